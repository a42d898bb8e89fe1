"""Qiskit's results of several circuits: a Result, a PrimitiveResult, or the data of qiskit-experiments."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from certsep.model.errors import InputError, at
from certsep.model.wording import command
from certsep.read.containers.objects import libraries_of
from certsep.read.containers.tables.results import pubs_of, undamaged
from certsep.read.meaning.counts.headings import role_of
from certsep.read.meaning.counts.letters import MAX_WIDTH, is_label, label_text, letters_of
from certsep.read.meaning.counts.libraries import register_counts
from certsep.read.meaning.counts.numbers import read_count
from certsep.read.meaning.counts.records import seen_in
from certsep.read.meaning.counts.runs import Log, Run, Seen

_INDEXED = "ZXY"  # the bases of PauliMeasurementBasis in qiskit-experiments


class Circuit(NamedTuple):
    counts: Any  # None if it failed
    metadata: Mapping[Any, Any]
    shots: Any = None
    name: Any = None
    slots: Any = None  # its classical bits


def _dictionary(value: Any) -> Mapping[Any, Any]:
    return value if isinstance(value, Mapping) else {}


def _of_result(result: Mapping[Any, Any]) -> Circuit:
    header = _dictionary(result.get("header"))
    counts = None if result.get("success") is False else result["data"].get("counts")
    metadata = _dictionary(header.get("metadata"))
    return Circuit(counts, metadata, result.get("shots"), header.get("name"), header.get("memory_slots"))


def _experiment_data(data: Any) -> Any:
    basis = getattr(getattr(data, "experiment", None), "_meas_circ_basis", None)
    if basis is not None and type(basis).__name__ != "PauliMeasurementBasis":
        raise InputError("the experiment has a measurement basis of its own; give its effects as matrices")
    if not (records := data.data()):
        raise InputError("the experiment has no data; wait for them with block_for_results()")
    return records


def qiskit_circuits(tree: Any) -> list[Circuit] | None:
    """The circuits, if this is one of Qiskit's results."""
    if (pubs := pubs_of(tree)) is not None:
        circuits = []
        for number, (fields, metadata) in enumerate(pubs, 1):
            if "evs" in fields:
                raise InputError(f"these are an Estimator's values; give them to {command('measured')}")
            with at(f"circuit {number}"), undamaged("Qiskit"):
                counts = register_counts(fields)
            circuits.append(Circuit(counts, _dictionary(metadata.get("circuit_metadata")), counts.total()))
        return circuits
    if "qiskit_experiments" in libraries_of(tree) and hasattr(tree, "data"):
        tree = _experiment_data(tree)
    elif "qiskit" in libraries_of(tree) and hasattr(tree, "results"):
        tree = tree.to_dict()
    elif isinstance(tree, Mapping) and tree.get("__type__") == "Result":
        tree = tree.get("__value__")
    results = tree.get("results") if isinstance(tree, Mapping) else None
    if isinstance(results, list) and results:
        is_result = all(isinstance(_dictionary(each).get("data"), Mapping) for each in results)
        return list(map(_of_result, results)) if is_result else None
    if isinstance(tree, list) and tree and "m_idx" in _dictionary(_dictionary(tree[0]).get("metadata")):
        records = map(_dictionary, tree)
        return [Circuit(r.get("counts"), _dictionary(r.get("metadata")), r.get("shots")) for r in records]
    return None


def _tomography(metadata: Mapping[Any, Any], seen: list[Seen], log: Log) -> tuple[str, list[Seen]]:
    """`m_idx` and `clbits` list qubit 0 first. The circuit's other bits are summed over."""
    if metadata.get("p_idx") or metadata.get("cond_clbits"):
        raise InputError("it prepares several states, or is conditional; give the tomography of one state")
    with undamaged("qiskit-experiments"):
        letters = "".join(_INDEXED[read_count(index)] for index in metadata["m_idx"])[::-1]
        places = [-1 - read_count(bit) for bit in metadata.get("clbits", range(len(letters)))][::-1]
        counts = Counter[str]()
        for _, outcome, events in seen:
            bits = str(outcome).replace(" ", "")
            bits = f"{int(bits, 16):0{-min(places)}b}" if bits.startswith("0x") else bits
            counts["".join(bits[place] for place in places)] += events
    log.note("Read m_idx as qiskit-experiments' Pauli basis: 0 is Z, 1 is X and 2 is Y, with qubit 0 first.")
    return letters, [Seen(seen[0].place, *each) for each in counts.items()]


def _named(circuit: Circuit, seen: list[Seen]) -> tuple[str, list[Seen]]:
    stated = [value for key, value in circuit.metadata.items() if role_of(key) == "label"]
    stated += [circuit.name] if is_label(circuit.name) else []
    settings = {letters_of(label_text(label)) for label in stated}
    if len(settings) != 1 or "" in settings:
        raise InputError(
            "the circuit does not name one setting; put its Pauli label in its metadata, as in "
            '{"setting": "XZ"}, or give each circuit\'s counts under their setting'
        )
    (letters,) = settings
    if circuit.slots is None:
        return letters, seen
    slots = read_count(circuit.slots)
    if slots not in (len(letters), len(letters) - letters.count("I")) or slots > MAX_WIDTH:
        raise InputError(
            f"the circuit's classical bits do not match {letters:.40}; keep one bit for each qubit"
        )
    with undamaged("Qiskit"):
        return letters, [
            each._replace(outcome=f"{int(key, 16):0{slots}b}")
            if (key := str(each.outcome))[:2] == "0x"
            else each
            for each in seen
        ]


def result_log(circuits: list[Circuit], log: Log) -> Log:
    log.qiskit, log.is_one_job, log.has_circuits = "this is a Qiskit result", True, True
    for number, circuit in enumerate(circuits, 1):
        with at(place := f"circuit {number}"):
            if not isinstance(circuit.counts, Mapping):
                raise InputError("it failed or has no counts; run it again, or remove it")
            seen = seen_in(circuit.counts, place, log)
            is_indexed = "m_idx" in circuit.metadata and "label" not in map(role_of, circuit.metadata)
            letters, seen = _tomography(circuit.metadata, seen, log) if is_indexed else _named(circuit, seen)
            log.add(
                Run(place, letters, seen, shots=None if circuit.shots is None else read_count(circuit.shots))
            )
            log.request.tick(log.runs[-1].total)
    return log
