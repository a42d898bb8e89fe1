"""One circuit's result from Qiskit, Cirq, pytket or Braket, as an object or as its JSON, becomes counts."""

import math
import re
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from certsep.model.errors import InputError
from certsep.read.containers.objects import libraries_of
from certsep.read.containers.tables.results import Bits, bits_of, pubs_of, undamaged
from certsep.read.meaning.counts.numbers import read_count, whole_count
from certsep.read.meaning.counts.runs import Log
from certsep.read.meaning.counts.shots import spelled

_BRAKET = "braketSchemaHeader"


def _tallied(rows: Any) -> Counter[str]:
    return Counter(spelled(rows, "01", "shots"))


def register_counts(fields: Mapping[str, Any]) -> Counter[str]:
    """Of a Sampler's one register, with bit 0 last."""
    registers = [each for each in map(bits_of, fields.values()) if isinstance(each, Bits)]
    if len(registers) != 1 or len(fields) != 1:
        raise InputError(
            f"it has {len(registers)} registers of bits; give a Sampler's result with one, or each "
            'BitArray under its setting, as in {"XZ": pub.data.meas}'
        )
    array, width = registers[0]
    if (experiments := math.prod(array.shape[:-2])) != 1:
        raise InputError(
            f"this BitArray holds {experiments} experiments, one for each set of parameters; give one, "
            "as in bits[0]"
        )
    return _tallied(np.unpackbits(array.reshape(array.shape[-2:]), axis=1)[:, -width:])


def _qiskit(result: Any) -> Any:
    pubs = pubs_of(result)
    if pubs is not None and len(pubs) != 1:
        raise InputError(f"this result holds {len(pubs)} circuits; put each under its own setting")
    if pubs or bits_of(result):
        return register_counts(pubs[0].fields if pubs else {"": result})
    return result.get_counts() if hasattr(result, "get_counts") and len(result.results) == 1 else result


def cirq_records(result: Any) -> Any:
    return (
        result.get("records", result.get("measurements")) if isinstance(result, Mapping) else result.records
    )


def _cirq_bits(record: Any) -> Any:
    if isinstance(record, Mapping):
        if record["binary"] is not True:
            raise InputError("its outcomes are no bits; give the counts of qudits with their effects")
        shape = list(map(read_count, record["shape"]))
        packed = np.frombuffer(bytes.fromhex(record["packed_digits"]), np.uint8)
        record = np.unpackbits(packed)[: math.prod(shape)].reshape(shape)
    if record.ndim == 3 and record.shape[1] != 1:
        raise InputError(
            "a key is measured several times in each shot; give the last measurement its own key"
        )
    return record.reshape(len(record), record.shape[-1])


def _cirq(result: Any) -> Counter[str]:
    records = cirq_records(result)
    ordered = sorted(records, key=lambda key: re.sub("[0-9]+", lambda number: number[0].zfill(9), key))
    columns = list(map(_cirq_bits, records.values()))
    if ordered != list(records) or (len(columns) > 1 and any(each.shape[1] > 1 for each in columns)):
        raise InputError("its keys leave the order of the qubits open; measure them all under one key")
    return _tallied(np.hstack(columns))


def _pytket(result: Any) -> Counter[str]:
    """The stored columns follow `bits`. They are sorted, as `get_counts` sorts them."""
    stored = result if isinstance(result, Mapping) else result.to_dict()
    if len({name for name, _ in stored["bits"]}) != 1 or not stored.keys() & {"shots", "counts"}:
        raise InputError("it has not one register of bits; give result.get_counts(cbits), with party A first")
    if getattr(result, "_ppcirc", None) is not None:
        return Counter({"".join(map(str, bits)): n for bits, n in result.get_counts().items()})
    order = sorted(range(len(stored["bits"])), key=lambda n: list(map(read_count, stored["bits"][n][1])))

    def unpacked(outcomes: Mapping[str, Any]) -> Any:
        return np.unpackbits(np.array(outcomes["array"], dtype=np.uint8), axis=1)[:, order]

    if "shots" in stored:
        return _tallied(unpacked(stored["shots"]))
    counts = Counter[str]()
    for each in stored["counts"]:
        (outcome,) = _tallied(unpacked(each["outcome"]))
        counts[outcome] += read_count(each["count"])
    return counts


def _braket(result: Any) -> Mapping[str, int]:
    """Some devices return only probabilities, from which Braket makes up shots by rounding."""
    if isinstance(result, Mapping):
        qubits, rows = result["measuredQubits"], result.get("measurements")
        shares, shots = result.get("measurementProbabilities", {}), result["taskMetadata"]["shots"]
    else:
        qubits, shares, shots = (
            result.measured_qubits,
            result.measurement_probabilities,
            result.task_metadata.shots,
        )
        rows = result.measurements if result.measurements_copied_from_device else None
    if (numbers := list(map(read_count, qubits))) != sorted(numbers):
        raise InputError(
            "its qubits were not measured in rising order; give result.measurement_counts, under a setting "
            "whose letters follow result.measured_qubits"
        )
    if rows is not None:
        return _tallied(rows)
    counts = {outcome: whole_count(share, read_count(shots)) for outcome, share in shares.items()}
    if sum(counts.values()) != read_count(shots):
        raise InputError("its probabilities do not add up to 1; give raw counts, with no mitigation")
    return counts


_READERS: dict[str, Callable[[Any], Any]] = {
    "Qiskit": _qiskit,
    "Cirq": _cirq,
    "pytket": _pytket,
    "Braket": _braket,
}


def library_of(result: Any) -> str | None:
    if isinstance(result, str | int | list | tuple):
        return None
    if type(result) is dict:
        marks = {
            "Qiskit": {"__type__"},
            "Cirq": {"cirq_type"},
            "pytket": {"bits", "qubits"},
            "Braket": {_BRAKET},
        }
        return next((name for name, keys in marks.items() if keys <= result.keys()), None)
    libraries = libraries_of(result)
    return next((name for name in _READERS if name.lower() in libraries), None)


def library_counts(result: Any, log: Log) -> Any:
    """Counts by bit string, in the library's own order. Anything else is returned as it is."""
    library = library_of(result)
    if library is None:
        return result
    if library == "Qiskit":
        log.qiskit = log.qiskit or "these are Qiskit's counts"
    else:
        log.note(
            f"Took the bits in the order in which {library} lists them, the first under the first letter."
        )
    with undamaged(library):
        counts = _READERS[library](result)
    log.has_circuits = True
    return counts
