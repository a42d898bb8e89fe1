"""From labelled runs to a tally: either Pauli settings or polarisation projectors, never both."""

from dataclasses import replace
from fractions import Fraction

from certsep.model.counts import Setting, Tally
from certsep.model.errors import InputError, at
from certsep.model.wording import command, option
from certsep.read.meaning.counts.assembly import Placed, assembled, require_size
from certsep.read.meaning.counts.letters import is_projector, qubit_dims, read_label
from certsep.read.meaning.counts.outcomes import counts_of, lost_zeros, qiskit_sign
from certsep.read.meaning.counts.runs import Log, Run
from certsep.read.notation.kets import CIRCULAR
from certsep.read.numbers.dims import Dims, spell_places

_ORDERS = {
    None: "Read each bit under the letter in the same place, with party A first and 0 as the outcome +1.",
    "left": "Read letters and bits from the left: party A is the first, and 0 is the outcome +1.",
    "right": "Read both the letters of each setting and its bits from the right, as Qiskit writes them: "
    "party A is the last, and 0 is the outcome +1.",
}


def _labels(log: Log) -> list[str]:
    labels: list[str] = []
    for run in log.runs:
        with at(run.place):
            labels.append(read_label(run.label))
            first, last = labels[0], labels[-1]
            if len(last) != len(first):
                raise InputError(f"{last} and {first} differ in length; write one letter for each party")
            if is_projector(last) != is_projector(first):
                raise InputError(
                    f"{last} and {first} mix projectors with complete settings, which share no one rate; "
                    "give one kind alone"
                )
    return labels


def _projector(run: Run, letters: str, is_timed: bool) -> Placed:
    with at(run.place):
        if len(run.seen) != 1 or run.seen[0].outcome is not None:
            raise InputError(
                f"the projector {letters} has one count; give that alone, or a setting such as XZ"
            )
        if run.shots is not None:
            raise InputError("projectors are read as Poisson counts, with no shots; give an integration_time")
        if is_timed and run.time is None:
            raise InputError("the time is missing; give one for every projector, or for none")
    counts = (run.seen[0].count,)
    return Placed(run.place, Setting((2,) * len(letters), tuple(letters), counts, run.time or Fraction(1)))


def _projectors(log: Log, labels: list[str]) -> Tally:
    if log.shots is not None:
        raise InputError("projectors are read as Poisson counts, with no shots; give an integration_time")
    is_timed = any(run.time is not None for run in log.runs)
    log.note("Scaled each projector by its time." if is_timed else "Took all the integration times as equal.")
    if not {"R", "L"}.isdisjoint("".join(labels)):
        log.note(CIRCULAR)
    placed = [_projector(run, letters, is_timed) for run, letters in zip(log.runs, labels)]
    return assembled(placed, True, log.notes)


def _require_stated_totals(log: Log) -> None:
    totals = [sum(seen.count for seen in run.seen) for run in log.runs]
    for run, total in zip(log.runs, totals):
        for stated in (run.shots, None if log.shots == sum(totals) else log.shots):
            if stated not in (None, total):
                raise InputError(
                    f"{run.place}: the counts add up to {total:,}, but the shots are {stated:,}; "
                    "give every outcome, with none discarded"
                )


def _paulis(log: Log, labels: list[str], bit_order: str | None) -> Tally:
    if bit_order is None and (sign := qiskit_sign(log)):
        raise InputError(
            f"{sign}, so the bits may run from the right; give {option('bit_order', 'right')} if party A is "
            f"the last letter and the last bit, as in Qiskit, or {option('bit_order', 'left')} if the first"
        )
    log.note(_ORDERS[bit_order])
    if pad := lost_zeros(log, len(labels[0])):
        log.note("Restored the leading zeros of the outcomes, which a spreadsheet drops.")
    placed = []
    for run, letters in zip(log.runs, labels):
        if len(run.seen) == 1 and run.seen[0].outcome is None:
            raise InputError(
                f"{run.place}: the setting {letters} has one number; give a count for each outcome, "
                f"or give expectation values to {command('measured')}"
            )
        if run.seen and run.seen[0].outcome is None:
            log.note("Took each list of counts in binary order, as in 00, 01, 10, 11.")
        if run.time is not None:
            log.note("Did not use the times: each complete setting is judged by its own total.")
        counts = counts_of(run, letters, bit_order == "right", pad)
        ordered = letters[::-1] if bit_order == "right" else letters
        placed.append(Placed(run.place, Setting((2,) * len(letters), tuple(ordered), counts)))
    _require_stated_totals(log)
    if log.qiskit or bit_order == "right":
        qubits = range(len(labels[0]))
        log.note(
            f"In Qiskit's numbering, {spell_places('qubit', qubits[:: 1 if bit_order == 'right' else -1])}."
        )
    return replace(assembled(placed, False, log.notes), from_the_right=bit_order == "right")


def refuse_bit_order(bit_order: str | None) -> None:
    """For counts that have no bit strings, and so always run from the left."""
    if bit_order == "right":
        raise InputError(
            f"these counts have no bit strings, and party A is first; leave out {option('bit_order')}"
        )


def lettered_tally(log: Log, dims: Dims | None, bit_order: str | None) -> Tally:
    if not log.runs:
        raise InputError('there are no counts; write them as in {"XZ": {"00": 950, "11": 930}}')
    labels = _labels(log)
    require_size(len(set(labels)), qubit_dims(len(labels[0]), dims))
    if not is_projector(labels[0]):
        return _paulis(log, labels, bit_order)
    refuse_bit_order(bit_order)
    return _projectors(log, labels)
