"""From the outcomes of a Pauli setting, however they are written, to bits."""

import functools
import re
from typing import Any, NamedTuple

from certsep.model.counts import BASES
from certsep.model.errors import InputError, at
from certsep.model.wording import WARNING, quoted
from certsep.read.meaning.counts.runs import Log, Run
from certsep.read.numbers.nested import is_list

_OUTCOME = re.compile(r"[01 ]+|[-+− ]+|(?:[-+−]1[ ,]*)+|0x[0-9a-fA-F]+|[HVDARL]{2,}")
_MARKED = re.compile(r"\|(.+)[>⟩]|(?i:n|c|counts?)(?:_?([-+01]+|[TR]{2,})|\((.+)\))|[(\[](.+,.*)[)\]]")
_HEX = re.compile("0x[0-9a-fA-F]{1,250}")
_NUMBER = re.compile("0|[1-9][0-9]{0,301}")
_REGISTERS = re.compile("[01]+(?: [01]+)+")
_IDLE = "01+-Ix_"  # what may stand under an I


@functools.lru_cache(2**12)
def _unmarked(text: str) -> str:
    marked = _MARKED.fullmatch(text.strip())
    return next(filter(None, marked.groups())) if marked else text.strip()


def bare(name: Any) -> str:
    """An outcome without the marks of |01>, N_01 or C(01). One given party by party gets commas."""
    if not isinstance(name, str) and is_list(name):
        return ",".join(map(str, name))
    return _unmarked(str(name))


def is_outcome(name: object) -> bool:
    return bool(_OUTCOME.fullmatch(bare(name)))


def heads_an_outcome(name: object) -> bool:
    """Whether a column of this name holds one outcome's counts. It may be numbered, or name ports."""
    return is_outcome(name) or bool(re.fullmatch("[0-9]{1,3}|[TR]{2,}", bare(name)))


class Spelling(NamedTuple):
    """What only all the outcomes of an input together can show."""

    is_padded: bool = False  # a spreadsheet has written 01 as 1
    is_numbered: bool = False  # 2 is 10
    is_signed: bool = False  # in 1,-1 the 1 is +1, and no bit
    doubt: str = ""  # why the bits may run from the right


def spelling_of(log: Log, qubits: int) -> Spelling:
    """Lost zeros need an outcome with all its bits: 10 is past the last number of two qubits' outcomes."""
    outcomes = dict.fromkeys(
        seen.outcome for run in log.runs for seen in run.seen if seen.outcome is not None
    )
    lengths = set(map(len, outcomes))
    are_numbers = all(map(_NUMBER.fullmatch, outcomes))
    is_numbered = are_numbers and any(outcome.strip("01") for outcome in outcomes)
    is_padded = (
        log.is_table and are_numbers and not is_numbered and len(lengths) > 1 and max(lengths) == qubits
    )
    is_signed = any("," in outcome and "-1" in outcome.replace("−", "-") for outcome in outcomes)
    keys = (key for key in outcomes if _HEX.fullmatch(key) or _REGISTERS.fullmatch(key))
    doubt = log.qiskit or next((f"the outcome {quoted(key)} is written as Qiskit does" for key in keys), "")
    if is_padded:
        log.note("Restored the leading zeros of the outcomes, which a spreadsheet drops.")
    if is_numbered:
        log.note("Took the outcomes as numbered from 0, and wrote each number in binary under the letters.")
        if "0" not in outcomes:
            log.note(f"{WARNING}no outcome has the number 0, so they may be numbered from 1.")
    return Spelling(is_padded, is_numbered, is_signed, doubt or "the outcomes are numbered" * is_numbered)


def marks_of(outcome: str, letters: str, spelling: Spelling) -> str:
    """One character for each qubit, or for each that is measured."""
    if spelling.is_padded or spelling.is_numbered or _HEX.fullmatch(outcome):
        if "I" in letters:
            raise InputError(f"{quoted(outcome)} may or may not have a bit under I; write out all its bits")
        number = int(outcome, 2 if spelling.is_padded else 0)
        if spelling.is_numbered and number >> len(letters):
            raise InputError(f"{letters} has no outcome {quoted(outcome)}; number the outcomes from 0")
        return f"{number:0{len(letters)}b}"
    outcome = outcome.replace("−", "-")
    if re.fullmatch("(?:[-+]1[ ,]*)+", outcome):
        return re.sub("[^-+]", "", outcome)
    outcome = outcome.replace(" ", "")
    if not re.fullmatch("(?:(?:[-+]1|[^,])(?:,|$))+", outcome) or "," not in outcome:
        return outcome
    return "".join(
        "+" if spelling.is_signed and cell == "1" else cell[0] for cell in outcome.split(",") if cell
    )


def require_length(marks: str, letters: str) -> None:
    if len(marks) not in (len(letters), len(letters) - letters.count("I")):
        raise InputError(
            f"the outcome {quoted(marks)} has {len(marks)} bit(s), but the setting is {letters:.40}; write "
            "one bit for each qubit, and store outcomes as text, which keeps their leading zeros"
        )


def _bits(marks: str, letters: str) -> str:
    """The bits of the measured qubits."""
    measured = letters.replace("I", "")
    require_length(marks, letters)
    if len(marks) > len(measured) and all(m in _IDLE for m, letter in zip(marks, letters) if letter == "I"):
        marks = "".join(mark for mark, letter in zip(marks, letters) if letter != "I")
    if len(marks) == len(measured):
        if not marks.strip("01") or not marks.strip("+-"):
            return marks.replace("+", "0").replace("-", "1")
        if all(mark in BASES[letter] for mark, letter in zip(marks, measured)):
            return "".join(str(BASES[letter].index(mark)) for mark, letter in zip(marks, measured))
    raise InputError(
        f"{quoted(marks)} is no outcome of {letters:.40}; write bits such as 01, or signs such as +-"
    )


def counts_of(run: Run, letters: str, spelling: Spelling, may_repeat: bool) -> dict[str, int]:
    """By the bits of the measured qubits, as they are written. Those that differ under an I are added up."""
    width = len(letters) - letters.count("I")
    is_listed = any(seen.outcome is None for seen in run.seen)
    if is_listed and len(run.seen) != 2**width:
        raise InputError(
            f"{run.place}: {letters:.40} has {2**width if width < 30 else f'2^{width}'} outcomes, but "
            f'{len(run.seen)} count(s) are listed; give one for each, or name them as in {{"00": 950}}'
        )
    are_numbers = spelling.is_numbered or spelling.is_padded
    counts, places, length = dict[str, int](), dict[str, str](), 0
    for index, (place, outcome, events) in enumerate(run.seen):
        marks = bits = f"{index:0{width}b}" if outcome is None else outcome
        if outcome is not None and (are_numbers or len(outcome) != width or outcome.strip("01")):
            with at(place):
                marks = marks_of(outcome, letters, spelling)
                bits = _bits(marks, letters)
        length = length or len(marks)
        if len(marks) != length:
            raise InputError(
                f"{place}: the outcomes of {letters:.40} differ in length; write them all in one way"
            )
        key = bits if length == width else marks.replace("+", "0").replace("-", "1")
        if key in places and not may_repeat:
            raise InputError(
                f"{place}: the outcome {quoted(marks)} of {letters:.40} is also given at {places[key]}; "
                "keep one, or add them up if they are separate runs"
            )
        places[key] = place
        if events:
            counts[bits] = counts.get(bits, 0) + events
    return counts
