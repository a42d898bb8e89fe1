"""From the bit strings of a Pauli setting to a count for each of its outcomes."""

import re

from certsep.model.counts import BASES
from certsep.model.errors import InputError, at
from certsep.model.wording import quoted
from certsep.read.meaning.counts.runs import Log, Run

_HEX = re.compile("0x[0-9a-fA-F]{1,16}")
_REGISTERS = re.compile("[01]+(?: [01]+)+")
_IDLE = "01+-Ix_"  # what may stand under an I


def _outcomes(log: Log) -> list[str]:
    return [seen.outcome for run in log.runs for seen in run.seen if seen.outcome is not None]


def qiskit_sign(log: Log) -> str:
    """Why the bits may run from the right; or nothing."""
    keys = (key for key in _outcomes(log) if _HEX.fullmatch(key) or _REGISTERS.fullmatch(key))
    return log.qiskit or next((f"the outcome {quoted(key)} is written as Qiskit does" for key in keys), "")


def lost_zeros(log: Log, qubits: int) -> bool:
    """Whether a spreadsheet has taken every outcome for a number, and so written 01 as 1.

    One outcome must have all its bits: 10 is past the last index of two qubits, so these are no indices.
    """
    outcomes = _outcomes(log)
    lengths = set(map(len, outcomes))
    are_numbers = all(re.fullmatch("0|1[01]*", outcome) for outcome in outcomes)
    return log.is_table and are_numbers and len(lengths) > 1 and max(lengths) == qubits


def _marks(outcome: str, letters: str, pad: bool) -> str:
    """One character for each qubit, or for each that is measured."""
    if _HEX.fullmatch(outcome) or pad:
        if "I" in letters:
            raise InputError(f"{quoted(outcome)} may or may not have a bit under I; write out all its bits")
        return outcome.zfill(len(letters)) if pad else f"{int(outcome, 16):0{len(letters)}b}"
    outcome = outcome.replace("−", "-")
    if re.fullmatch("(?:[-+]1[ ,]*)+", outcome):
        return re.sub("[^-+]", "", outcome)
    return outcome.replace(" ", "")


def _bits(marks: str, letters: str) -> str:
    """The bits of the measured qubits."""
    measured = letters.replace("I", "")
    if len(marks) not in (len(letters), len(measured)):
        raise InputError(
            f"the outcome {quoted(marks)} has {len(marks)} bit(s), but the setting is {letters}; write one "
            "bit for each qubit, and store outcomes as text, which keeps their leading zeros"
        )
    if len(marks) == len(measured) and not marks.strip("01"):
        return marks
    if len(marks) > len(measured) and all(m in _IDLE for m, letter in zip(marks, letters) if letter == "I"):
        marks = "".join(mark for mark, letter in zip(marks, letters) if letter != "I")
    for pairs in (["01"] * len(measured), ["+-"] * len(measured), [BASES[letter] for letter in measured]):
        if len(marks) == len(pairs) and all(mark in pair for mark, pair in zip(marks, pairs)):
            return "".join(str(pair.index(mark)) for mark, pair in zip(marks, pairs))
    raise InputError(
        f"{quoted(marks)} is no outcome of {letters}; write bits such as 01, or signs such as +-"
    )


def counts_of(run: Run, letters: str, from_the_right: bool, pad: bool) -> tuple[int, ...]:
    """The counts in the order of `Setting`. Those that differ only under an I are added up."""
    width = len(letters.replace("I", ""))
    is_listed = any(seen.outcome is None for seen in run.seen)
    if is_listed and len(run.seen) != 2**width:
        raise InputError(
            f"{run.place}: {letters} has {2**width} outcomes, but {len(run.seen)} count(s) are listed; "
            'give one for each, or name them as in {"00": 950}'
        )
    counts, places = [0] * 2**width, dict[str, str]()
    for index, seen in enumerate(run.seen):
        with at(seen.place):
            marks = f"{index:0{width}b}" if seen.outcome is None else _marks(seen.outcome, letters, pad)
            bits = _bits(marks, letters)
            if len(marks) != len(next(iter(places), marks)):
                raise InputError(f"the outcomes of {letters} differ in length; write them all in one way")
            key = bits if len(marks) == width else marks.translate(str.maketrans("+-", "01"))
            if key in places:
                raise InputError(
                    f"the outcome {quoted(marks)} of {letters} is also given at {places[key]}; "
                    "keep one, or add them up if they are separate runs"
                )
        places[key] = seen.place
        counts[int(bits[::-1] if from_the_right else bits, 2)] += seen.count
    return tuple(counts)
