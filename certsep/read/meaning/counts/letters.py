"""Labels of settings, such as XZI, and of projectors, such as HD."""

import functools
import re
from collections.abc import Sequence

from certsep.model.counts import BASES, KETS
from certsep.model.errors import InputError
from certsep.model.wording import option, quoted
from certsep.read.notation.words import polarisations, signed
from certsep.read.numbers.dims import Dims, spell_dims

MAX_WIDTH = 1000  # qubits of a record, of which only a few are kept

_PLAIN = re.compile("[IXYZ]+(?: [IXYZ]+)*")
_BASIS = re.compile(r"(?i)^basis[\s_-]*(?=[xyz]+$)|(?<=[xyz])[\s_-]*basis$")
_LONGEST = 200  # characters; eight factors in LaTeX are shorter


@functools.lru_cache(2**14)
def letters_of(label: str) -> str:
    """The plain capitals of a label; or nothing, for any other text and for a word with a minus."""
    if _PLAIN.fullmatch(label):
        return label.replace(" ", "")
    sign, bare = signed(_BASIS.sub("", label)) if len(label) <= _LONGEST else (1, "")
    letters = polarisations(bare) or re.sub(r"[\s*⊗,]", "", bare)
    return letters if sign > 0 and set(letters) <= {"I", *BASES, *KETS} else ""


def label_text(label: object) -> str:
    """A label, which may be given party by party, as in ("X", "Z")."""
    if isinstance(label, list | tuple) and all(isinstance(part, str) for part in label):
        return " ".join(label)
    return str(label)


def is_letter(key: object) -> bool:
    """Whether this is one letter: a basis for all the qubits, or the polarisation of a grid's row."""
    return isinstance(key, str) and letters_of(key) in (*BASES, *KETS)


def is_label(key: object) -> bool:
    if isinstance(key, tuple):
        return all(isinstance(part, str) for part in key) and is_label(" ".join(key))
    return isinstance(key, str) and len(letters_of(key)) > 1


def is_projector(letters: str) -> bool:
    return not KETS.keys().isdisjoint(letters)


def read_label(label: str) -> str:
    """The letters of a setting or a projector, one for each party."""
    letters = letters_of(label)
    if not letters or (is_projector(letters) and not BASES.keys().isdisjoint(letters)):
        raise InputError(
            f"{quoted(label)} is neither a setting such as XZ nor a projector such as HD; "
            "write one letter for each party, with I for one that is not measured"
        )
    if not 2 <= len(letters) <= MAX_WIDTH:
        raise InputError(f"{quoted(label)} is on {len(letters)} qubit(s); use 2 to {MAX_WIDTH:,}")
    if not letters.strip("I"):
        raise InputError(f"{quoted(label)} measures nothing; remove it")
    return letters


def qubit_dims(number: int, given: Sequence[int] | None) -> Dims:
    if given is not None and tuple(given) != (2,) * number:
        raise InputError(
            f"the counts are of {number} qubits, not of dims {spell_dims(given)}; "
            f"leave out {option('dims')}, and group qubits with {option('partition')}"
        )
    return (2,) * number
