"""The Kwiat lab's newer files: JSON with named kets, and a record for each projector."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from certsep.model.counts import Tally
from certsep.model.errors import InputError, at
from certsep.model.exact import Exact
from certsep.model.wording import quoted
from certsep.read.meaning.counts.assembly import require_size
from certsep.read.meaning.counts.kwiat import (
    KwiatRow,
    Optics,
    complement,
    kwiat_tally,
    read_projector,
)
from certsep.read.meaning.counts.numbers import read_count, read_factor
from certsep.read.meaning.counts.request import Request
from certsep.read.notation.words import MAX_QUBITS
from certsep.read.numbers.nested import is_list

_STRUCTURE = ("n_qubits", "n_detectors_per_qubit", "measurement_states", "data")
_FACTORS = ("integration_time", "relative_intensity")


def is_kwiat_json(tree: Any) -> bool:
    return isinstance(tree, Mapping) and ("measurement_states" in tree or "n_detectors_per_qubit" in tree)


def _projectors(states: Any) -> dict[str, Exact]:
    if not isinstance(states, Mapping):
        raise InputError("'measurement_states' must name the kets; write it as in {\"H\": [1, 0]}")
    projectors = {}
    for name, ket in states.items():
        with at(f"the state {quoted(str(name))}"):
            projectors[str(name)] = read_projector(ket)
    return projectors


def _row(place: str, record: Any, first: Any, qubits: int, projectors: dict[str, Exact]) -> KwiatRow:
    if not isinstance(record, Mapping) or not all(is_list(record.get(key)) for key in ("basis", "counts")):
        raise InputError('it needs the lists "basis" and "counts"; add them')
    for key in record:
        if key not in ("basis", "counts", "detectors_used", *_FACTORS):
            raise InputError(f"{quoted(str(key))} is unknown, and may change what the counts mean; remove it")
    for key in _FACTORS:
        if (key in record) != (key in first):
            raise InputError(f"only some records have {quoted(key)}; give it in all of them, or in none")
    names = list(map(str, record["basis"]))
    if len(names) != qubits or not projectors.keys() >= set(names):
        raise InputError(f"its basis must name {qubits} of the 'measurement_states'; correct it")
    if len(record["counts"]) not in (qubits + 1, 2**qubits - 1):
        raise InputError(
            f"its counts must be {2**qubits - 1}, from the singles up to the coincidence of all; correct them"
        )
    time, intensity = (read_factor(record.get(key, 1), quoted(key)) for key in _FACTORS)
    count = read_count(record["counts"][-1])
    return KwiatRow(place, tuple(projectors[name] for name in names), (count,), time, intensity)


def _efficiency(table: Any, record: Mapping[Any, Any]) -> Fraction:
    """The table has an axis for each photon, along which the detectors are numbered."""
    used = record.get("detectors_used")
    for detector in map(read_count, used if isinstance(used, list | tuple) else ()):
        table = table[detector] if is_list(table) and detector < len(table) else []
    if is_list(table):
        raise InputError(
            "its 'detectors_used' pick no entry of 'relative_efficiency'; name one for each photon"
        )
    return read_factor(table, "its efficiency")


def _simultaneous(rows: list[KwiatRow]) -> list[KwiatRow]:
    """With two detectors, the records of one basis were counted together. The first has the + outcomes."""
    groups: dict[tuple[str, ...], list[KwiatRow]] = {}
    for row in rows:
        basis = (min(repr(each.reduced().to_json()) for each in (p, complement(p))) for p in row.projectors)
        groups.setdefault(tuple(basis), []).append(row)
    joined = []
    for first, *others in groups.values():
        by_port = {
            tuple(own != plus for own, plus in zip(row.projectors, first.projectors)): row
            for row in (first, *others)
            if (row.time, row.intensity) == (first.time, first.intensity)
        }
        if not len(by_port) == 1 + len(others) == 2 ** len(first.projectors):
            raise InputError(
                f"{first.place}: with two detectors, its basis needs one record for each of its "
                f"{2 ** len(first.projectors)} outcomes, all of one time and intensity; complete them"
            )
        ordered = [by_port[port] for port in sorted(by_port)]
        efficiencies = tuple(each for row in ordered for each in row.efficiencies)
        joined.append(
            replace(first, counts=tuple(row.counts[0] for row in ordered), efficiencies=efficiencies)
        )
    return joined


def kwiat_json_tally(tree: Mapping[Any, Any], request: Request) -> Tally:
    for key in _STRUCTURE:
        if key not in tree:
            raise InputError(f"this is the Kwiat lab's format, but {quoted(key)} is missing; add it")
    with at("'n_detectors_per_qubit'"):
        if (detectors := read_count(tree["n_detectors_per_qubit"])) not in (1, 2):
            raise InputError(f"it is {detectors}; use 1 or 2")
    with at("'n_qubits'"):
        if not 2 <= (qubits := read_count(tree["n_qubits"])) <= MAX_QUBITS:
            raise InputError(f"it is {qubits}; use 2 to {MAX_QUBITS} qubits")
    optics, table = Optics(qubits, detectors), tree.get("relative_efficiency") if detectors == 2 else None
    for key, value in tree.items():
        with at(quoted(str(key))):
            if key not in _STRUCTURE and (table is None or key != "relative_efficiency"):
                optics.take(str(key), value)
    if optics.efficiencies or (detectors == 2 and optics.crosstalk is not None):
        raise InputError(
            "the records do not fix the order of the crosstalk or the efficiencies; give tomo_input"
        )
    projectors, records, rows = _projectors(tree["measurement_states"]), tree["data"], []
    if not isinstance(records, list | tuple) or not records:
        raise InputError("'data' holds no records; give one for each projector")
    require_size(len(records))
    for number, record in enumerate(records, 1):
        with at(place := f"record {number}"):
            rows.append(_row(place, record, records[0], qubits, projectors))
            if table is not None:
                rows[-1] = replace(rows[-1], efficiencies=(_efficiency(table, record),))
    return kwiat_tally(rows if detectors == 1 else _simultaneous(rows), optics, request)
