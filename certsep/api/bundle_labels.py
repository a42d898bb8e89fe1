"""What a bundle says of a problem beyond its numbers: the built-in that it is, and the file that it is from.

Only certsep has the built-ins and the readers to confirm such a label. check.py marks it as the author's.
"""

import contextlib
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from certsep import InvalidCertificate
from certsep.api.confirming import confirm, readings
from certsep.check import matrices_of
from certsep.model.errors import InputError
from certsep.model.exact import Exact, Json
from certsep.model.notes import notes_to
from certsep.states.recognition import BuiltIn, as_built_in, family_names, recognised

_BUILT_IN = re.compile(r"(\S+)\.txt is the built-in (\S+?)(, at visibility .+)?")
_FAMILY = "family"


@contextlib.contextmanager
def unpacked(inputs: Mapping[str, bytes]) -> Iterator[dict[str, Path]]:
    """The inputs as files in one folder, for the readers. A table may name a matrix beside it."""
    if not inputs:
        yield {}
        return
    with tempfile.TemporaryDirectory() as folder:
        paths = {}
        for name, content in inputs.items():
            path = Path(folder, name.rpartition("/")[2])
            with contextlib.suppress(OSError), open(path, "xb") as stream:
                stream.write(content)
                paths[name] = path
        yield paths


def built_in_labels(problem: Json, hint: str) -> list[str]:
    """`hint` is the certificate's name, which chooses among the names of one state."""
    labels = _family_labels(problem)
    for part, stored in matrices_of(problem).items():
        if found := recognised(Exact.from_json(stored), tuple(problem["dims"]), _radius(problem, part), hint):
            labels.append(_sentence(part, found))
    return labels


def _family_labels(problem: Json) -> list[str]:
    names = family_names(problem) if "components" in problem else ()
    return [_sentence(_FAMILY, BuiltIn(name, problem["visibility"])) for name in names]


def _sentence(part: str, found: BuiltIn) -> str:
    return f"{part}.txt is the built-in {found.name}" + f", at visibility {found.visibility}" * (
        found.visibility != "1"
    )


def _radius(problem: Json, part: str) -> Fraction:
    return Fraction(problem["radius"] if part == "matrix" else 0)


def _is_built_in(problem: Json, part: str, name: str, label: str) -> bool:
    if part == _FAMILY:
        return label in _family_labels(problem)
    stored = matrices_of(problem).get(part)
    if stored is None:
        return False
    found = as_built_in(name, Exact.from_json(stored), tuple(problem["dims"]), _radius(problem, part))
    return found is not None and label == _sentence(part, found)


def _agrees(certificate: Json, arguments: dict[str, Any]) -> bool:
    try:
        with notes_to(lambda line: None):
            confirm(certificate, **arguments)
    except (InputError, InvalidCertificate):
        return False
    return True


def input_label(certificate: Json, name: str, path: Path) -> str | None:
    """What the input holds of the certificate's problem, if anything, when it is read with no options."""
    possible = readings(certificate["problem"], path).items()
    return next((f"{name} {what}" for what, arguments in possible if _agrees(certificate, arguments)), None)


def sorted_labels(
    certificate: Json, labels: Sequence[str], inputs: Mapping[str, Path]
) -> tuple[list[str], list[str]]:
    """The labels that are true, and those that stay the author's word. A false built-in makes it invalid.

    An input that does not agree is no such fault: its reader may not be installed here.
    """
    problem = certificate["problem"]
    confirmed: list[str] = []
    unconfirmed: list[str] = []
    for label in dict.fromkeys(labels):
        name, _, what = label.partition(" ")
        whole = f"{label}, at visibility {problem.get('visibility')}"
        if whole in _family_labels(problem):  # certsep 0.1.0 left the visibility out
            unconfirmed.append(f"{label} (INCOMPLETE: {whole})")
        elif match := _BUILT_IN.fullmatch(label):
            if not _is_built_in(problem, match[1], match[2], label):
                raise InvalidCertificate(f"the proof holds, but this label is false: {label:.200}")
            confirmed.append(label)
        elif name in inputs and (arguments := readings(problem, inputs[name]).get(what)):
            if _agrees(certificate, arguments):
                confirmed.append(label)
            else:
                failed = "that file gives another problem, or cannot be read here; verify --state says which"
                unconfirmed.append(f"{label} (FAILED THE COMPARISON: {failed})")
        else:
            unconfirmed.append(label)
    return confirmed, unconfirmed
