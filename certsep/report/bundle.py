"""One archive for a paper's supplementary material: certificates, the checker, and a note."""

import hashlib
import io
import itertools
import re
import unicodedata
import zipfile
from collections.abc import Sequence
from importlib import resources

from certsep.model.errors import InputError
from certsep.model.exact import Json
from certsep.model.files import PathLike, write_atomically
from certsep.report.statement import statement
from certsep.report.suffixes import writable_kind

_NOTE = """\
Certificates of entanglement and separability
=============================================

Each certificate holds a problem, a claim about it and a proof, all in exact
numbers. checker.py checks the proof in exact arithmetic. It needs Python 3.11
or later and nothing else. Unpack this archive, and in its folder run:

{commands}

The checker prints the claim and the file's SHA-256. Its last line starts with
VALID (exit status 0) if the proof holds, and with INVALID otherwise. It does
not rely on certsep, the program that found the proofs: checker.py is the only
code to trust. The matrix or the data that a claim is about are under "problem"
in the certificate, which is JSON (gzipped if its name ends in .gz).

SHA256SUMS lists the files' hashes, for `sha256sum -c SHA256SUMS`.
checker.py has the SHA-256 {checker}.
"""


def bundle(certificates: Sequence[tuple[str, bytes, Json]], path: PathLike) -> None:
    """Write a reproducible zip, given each file's name, its bytes and the valid certificate in it."""
    writable_kind(path, ("zip",), "a bundle")
    if not certificates:
        raise InputError("there is nothing to bundle; give at least one certificate")
    files: dict[str, bytes] = {}
    claims: dict[str, str] = {}
    for given, content, certificate in certificates:
        name = _free_name(given, content, files)
        files[name], claims[name] = content, statement(certificate)
    files["checker.py"] = resources.files("certsep").joinpath("checker.py").read_bytes()
    sums = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    commands = "\n".join(f"    python checker.py {name}" for name in claims)
    note = _NOTE.format(commands=commands, checker=sums["checker.py"])
    for name, claim in claims.items():
        note += f"\n\n{name}\n{'-' * len(name)}\nSHA-256: {sums[name]}\n\n{claim}\n"
    listing = "".join(f"{digest}  {name}\n" for name, digest in sums.items())
    write_atomically(path, _zipped({"README.txt": note.encode(), "SHA256SUMS": listing.encode(), **files}))


def _free_name(given: str, content: bytes, files: dict[str, bytes]) -> str:
    """A plain name that needs no quoting, and that no other content has, even where letter case is ignored.

    It ends in .json or .gz, so it can neither replace the checker nor be imported by it.
    """
    base = unicodedata.normalize("NFC", re.split(r"[/\\]", given)[-1])
    plain = re.sub(r"[^\w.+-]", "_", base).lstrip(".-")
    ending = re.search(r"(\.cert)?(\.json(\.gz)?|\.gz)$", plain)
    stem, suffix = (plain[: ending.start()], ending[0]) if ending else (plain, ".json")
    stem = stem.encode()[:200].decode(errors="ignore") or "certificate"
    taken = {name.casefold() for name in files}
    names = (stem + f"-{n}" * (n > 1) + suffix for n in itertools.count(1))
    return next(name for name in names if name.casefold() not in taken or files.get(name) == content)


def _zipped(files: dict[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name, date_time=(1980, 1, 1, 0, 0, 0))
            entry.create_system, entry.external_attr = 3, 0o100644 << 16  # an ordinary Unix file
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
