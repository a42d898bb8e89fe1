"""The README.txt of a bundle."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from certsep.model.version import VERSION

PREFIX_DIGITS = 12  # of a SHA-256, as a manuscript prints it
LABELS_HEADING = "# The author's labels. check.py does not confirm them, and no proof rests on them."

_OPENING = """\
Certificates of entanglement and separability
=============================================

Each certificate holds a problem, a claim about it and a proof, all in exact
numbers. To check them all, unpack this archive, and in its folder run:

    python check.py

That needs Python 3.11 or later and nothing else. It first says about how long
it will take. Its last line starts with VALID (exit status 0) if every proof
holds and the files in problems/ show exactly what was proved. INVALID means
that a proof or a file is wrong. UNCHECKED means that a check was too costly,
and --no-limit then runs it.

What is here
------------

problems/     for each certificate, its matrix or data in a readable form.
              Compare these with the paper.
checker.py    checks one proof, in exact arithmetic.
check.py      runs checker.py, and compares problems/ and the hashes.
docs/         the format of a certificate, and the proofs of its rules.
SHA256SUMS    the files' hashes, also for `sha256sum -c SHA256SUMS`.
{inputs}
What to trust
-------------

The check does not rely on certsep, the program that found the proofs (this
bundle is from version {version}). The only code to trust is these two files:

{hashes}

Names and labels are the author's word. So is this README: rely on the claims
that check.py prints. If you have certsep, `certsep verify` on this archive
checks it without running any of its code, and also confirms the labels that
name a built-in state or a file in inputs/.
"""

_FORMAL = """
A checker that is proved correct
--------------------------------

In place of checker.py and the lemmas, you may trust only formal/Spec.v, which
defines a separable state and each claim. With Coq 8.16, Coquelicot and Zarith:

    make -C formal checker audit
    ulimit -s hard
    gzip -dcf CERTIFICATE | formal/checker

That prints the problem and the claim, and ends with PROVED.
"""


class Entry(NamedTuple):
    """One certificate of a bundle."""

    name: str
    sha256: str
    claim: str
    readable: Sequence[str]
    labels: Sequence[str]


def readme(
    entries: Sequence[Entry], inputs: Sequence[str], code_hashes: Mapping[str, str], formal: bool
) -> str:
    listed = "".join(f"                {name}\n" for name in inputs)
    text = _OPENING.format(
        inputs=f"inputs/       the author's own files. check.py checks only their hashes.\n{listed}"
        * bool(inputs),
        version=VERSION,
        hashes="\n".join(f"{digest}  {name}" for name, digest in code_hashes.items()),
    )
    text += _FORMAL * formal
    for entry in entries:
        lines = [entry.name, "-" * len(entry.name), f"SHA-256: {entry.sha256}", "", entry.claim, ""]
        lines += [f"Read: {name}" for name in entry.readable]
        lines += [f"The author's label: {label}" for label in entry.labels]
        lines += ["", "To check this one alone:", "", f"    python check.py {entry.sha256[:PREFIX_DIGITS]}"]
        text += "\n\n" + "\n".join(lines) + "\n"
    return text
