"""From labelled runs to a tally: either Pauli settings or polarisation projectors, never both."""

from fractions import Fraction

from certsep.model.counts import BASES, KETS, Setting, Tally
from certsep.model.errors import InputError, at
from certsep.model.wording import option
from certsep.read.meaning.counts.assembly import Placed, assembled, require_size
from certsep.read.meaning.counts.letters import is_projector, letters_of, qubit_dims, read_label
from certsep.read.meaning.counts.outcomes import Spelling, marks_of
from certsep.read.meaning.counts.parties import with_options
from certsep.read.meaning.counts.paulis import pauli_tally
from certsep.read.meaning.counts.runs import Log, Run
from certsep.read.notation.kets import CIRCULAR
from certsep.read.notation.words import MAX_QUBITS

_BASIS = {ket: basis for basis, kets in BASES.items() for ket in kets}


def _name_ports(log: Log) -> None:
    """A basis named by its transmitted kets, with outcomes such as TR, becomes a Pauli setting with bits."""
    if not any("T" in (seen.outcome or "") for seen in log.runs[0].seen):
        return
    for run in log.runs:
        kets = letters_of(run.label)
        ports = [seen.outcome or "" for seen in run.seen]
        if (
            not kets
            or not KETS.keys() >= set(kets)
            or any(p.strip("TR") or len(p) != len(kets) for p in ports)
        ):
            raise InputError(
                f"{run.place}: ports need the transmitted polarisations; write a basis such as HD, "
                "and T or R for each photon"
            )
        if log.draws is None and len(ports) < 2 ** len(kets):
            raise InputError(f"{run.place}: some ports have no count; give all of them, zeros too")
        run.label = "".join(_BASIS[ket] for ket in kets)
        run.swapped = tuple(ket != BASES[_BASIS[ket]][0] for ket in kets)
        run.seen = [
            seen._replace(outcome="".join(str(int((p == "R") ^ swap)) for p, swap in zip(each, run.swapped)))
            for seen, each in zip(run.seen, ports)
        ]
        if not {"R", "L"}.isdisjoint(kets):
            log.note(CIRCULAR)
    if log.request.random_settings:
        raise InputError("random settings need Pauli labels; write settings such as XZ, with bits")
    log.note("Took each basis as the polarisations that are transmitted, T, and R as the reflected port.")


def _common_width(log: Log) -> int:
    """The qubits that one letter stands for: as many as every outcome has bits."""
    widths = {
        len(run.seen).bit_length() - 1 if outcome is None else len(marks_of(outcome, "X", Spelling()))
        for run in log.runs
        for outcome in {seen.outcome for seen in run.seen}
    }
    is_hex = any(str(seen.outcome).startswith("0x") for run in log.runs for seen in run.seen[:1])
    if len(widths) != 1 or is_hex:
        raise InputError(
            "the outcomes do not show how many qubits there are; write a letter for each, as in XX"
        )
    log.note("Took a single letter as the basis of every qubit.")
    return widths.pop()


def _labels(log: Log) -> list[str]:
    labels: list[str] = []
    width = 0
    for run in log.runs:
        with at(run.place):
            if (letter := letters_of(run.label)) in BASES:
                width = width or _common_width(log)
                run.label = letter * max(width, 1)
            labels.append(run.label if log.width else read_label(run.label))
            first, last = labels[0], labels[-1]
            if len(last) != len(first):
                raise InputError(
                    f"{last:.40} and {first:.40} differ in length; write one letter for each party"
                )
            if is_projector(last) != is_projector(first):
                raise InputError(
                    f"{last:.40} and {first:.40} mix projectors with complete settings, which share no one "
                    "rate; give one kind alone"
                )
    return labels


def _projector(run: Run, letters: str, is_timed: bool, is_scaled: bool) -> Placed:
    with at(run.place):
        if len(run.seen) != 1 or run.seen[0].outcome is not None:
            raise InputError(
                f"the projector {letters} has one count; give that alone, or a setting such as XZ"
            )
        if run.shots is not None:
            raise InputError("projectors are read as Poisson counts, with no shots; give an integration_time")
        for name, is_missing in [
            ("time", is_timed and run.time is None),
            ("efficiency", is_scaled and run.efficiency is None),
        ]:
            if is_missing:
                raise InputError(f"the {name} is missing; give one for every projector, or for none")
    time = (run.time or Fraction(1)) * (run.efficiency or 1)
    return Placed(run.place, Setting((2,) * len(letters), tuple(letters), (run.total,), time))


def _projectors(log: Log, labels: list[str]) -> Tally:
    log.request.refuse_bit_order()
    if len(labels[0]) > MAX_QUBITS:
        raise InputError(f"the projectors are on {len(labels[0])} qubit(s); use 2 to {MAX_QUBITS}")
    require_size(len(set(labels)))
    if log.shots is not None:
        raise InputError("projectors are read as Poisson counts, with no shots; give an integration_time")
    is_timed = any(run.time is not None for run in log.runs)
    is_scaled = any(run.efficiency is not None for run in log.runs)
    log.note("Scaled each projector by its time." if is_timed else "Took all the integration times as equal.")
    if is_scaled:
        log.note("Scaled each projector by its efficiency, taken as exactly known.")
    if not {"R", "L"}.isdisjoint("".join(labels)):
        log.note(CIRCULAR)
    placed = [_projector(run, letters, is_timed, is_scaled) for run, letters in zip(log.runs, labels)]
    return with_options(assembled(placed, True, log.notes), log.request)


def lettered_tally(log: Log) -> Tally:
    if not log.runs:
        raise InputError('there are no counts; write them as in {"XZ": {"00": 950, "11": 930}}')
    _name_ports(log)
    labels, dims = _labels(log), log.request.dims
    width = log.width or len(labels[0])
    if dims and len(dims) == width and max(dims) > 2:
        raise InputError(
            f"these letters are of {width} qubits, not of qudits; leave out {option('dims')}, or give "
            'each basis with its effects, as in {"bases": {"F": effects}, "counts": {"F,F": {"0,2": 5}}}'
        )
    if dims != (2,) * len(log.request.kept(width)):
        qubit_dims(width, dims)
    return _projectors(log, labels) if is_projector(labels[0]) else pauli_tally(log, labels)
