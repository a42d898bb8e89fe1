"""The Kwiat lab's newer files: JSON with named kets, and a record for each projector."""

from collections.abc import Mapping
from typing import Any

from certsep.model.counts import Tally
from certsep.model.errors import InputError, at
from certsep.model.exact import Exact
from certsep.model.wording import quoted
from certsep.read.meaning.counts.assembly import require_size
from certsep.read.meaning.counts.kwiat import (
    KwiatRow,
    is_off,
    kwiat_tally,
    option_key,
    option_notes,
    read_projector,
)
from certsep.read.meaning.counts.numbers import read_count, read_factor
from certsep.read.notation.words import MAX_QUBITS
from certsep.read.numbers.dims import Dims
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
        if key not in ("basis", "counts", *_FACTORS):
            raise InputError(f"{quoted(str(key))} is unknown, and may change what the counts mean; remove it")
    for key in _FACTORS:
        if (key in record) != (key in first):
            raise InputError(f"only some records have {quoted(key)}; give it in all of them, or in none")
    names = list(map(str, record["basis"]))
    if len(names) != qubits or not projectors.keys() >= set(names):
        raise InputError(f"its basis must name {qubits} of the 'measurement_states'; correct it")
    if len(record["counts"]) != qubits + 1:
        raise InputError(f"its counts must be {qubits} singles and then the coincidences; correct them")
    time, intensity = (read_factor(record.get(key, 1), quoted(key)) for key in _FACTORS)
    count = read_count(record["counts"][-1])
    return KwiatRow(place, tuple(projectors[name] for name in names), (count,), time, intensity)


def kwiat_json_tally(tree: Mapping[Any, Any], dims: Dims | None) -> Tally:
    for key in _STRUCTURE:
        if key not in tree:
            raise InputError(f"this is the Kwiat lab's format, but {quoted(key)} is missing; add it")
    with at("'n_detectors_per_qubit'"):
        if read_count(tree["n_detectors_per_qubit"]) != 1:
            raise InputError("only 1 is read from JSON; for 2, give tomo_input or a table of Pauli settings")
    with at("'n_qubits'"):
        if not 2 <= (qubits := read_count(tree["n_qubits"])) <= MAX_QUBITS:
            raise InputError(f"it is {qubits}; use 2 to {MAX_QUBITS} qubits")
    notes, drift_is_off = [], False
    for key, value in tree.items():
        with at(quoted(str(key))):
            notes += [] if key in _STRUCTURE else option_notes(str(key), value)
        drift_is_off |= option_key(key) == "dodriftcorrection" and is_off(value)
    projectors, records, rows = _projectors(tree["measurement_states"]), tree["data"], []
    if not isinstance(records, list | tuple) or not records:
        raise InputError("'data' holds no records; give one for each projector")
    require_size(len(records), (2,) * qubits)
    for number, record in enumerate(records, 1):
        with at(place := f"record {number}"):
            rows.append(_row(place, record, records[0], qubits, projectors))
    return kwiat_tally(rows, dims, notes, drift_is_off)
