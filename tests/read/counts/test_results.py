"""The results of other libraries. In each, qubit 0 gives 1 in Z, and the next two give 0 in X and Y."""

import base64
import io
import json
import zlib
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from read.counts.tallies import by_label, read, refusal

from certsep.model.errors import InputError
from certsep.read.meaning.measured.table import read_rows

SAVED = Path(__file__).parent / "saved"
EXPECTED = {"ZXY": (0, 0, 0, 0, 5, 0, 0, 0)}


@pytest.mark.parametrize("name", ["cirq", "pytket", "braket"])
def test_saved_from_the_left(name):
    assert by_label(read(SAVED / f"{name}.json")) == EXPECTED


@pytest.mark.parametrize("name", ["sampler", "result"])
def test_saved_by_qiskit(name):
    assert by_label(read(SAVED / f"{name}.json", bit_order="right")) == EXPECTED
    assert "bit_order" in refusal(SAVED / f"{name}.json")


@pytest.mark.parametrize(
    ("array", "reason"), [(np.array([{}] * 5), "pickle"), (np.zeros((5, 2), np.uint8), "damaged")]
)
def test_a_saved_array_that_holds_no_bits(array, reason):
    tree, stream = json.loads((SAVED / "sampler.json").read_text()), io.BytesIO()
    np.save(stream, array)
    (field,) = tree["__value__"]["pub_results"][0]["__value__"]["data"]["__value__"]["fields"].values()
    field["__value__"]["array"]["__value__"] = base64.b64encode(zlib.compress(stream.getvalue())).decode()
    assert reason in refusal(tree, bit_order="right")


@pytest.mark.parametrize(
    ("slots", "counts"), [(2, {"0x2": 4, "0x3": 1, "0x1": 2}), (1, {"0x1": 5, "0x0": 2})]
)
def test_a_result_with_an_idle_qubit(slots, counts):
    result = {"data": {"counts": counts}, "header": {"name": "ZI", "memory_slots": slots}}
    assert by_label(read({"results": [result]}, bit_order="right")) == {"IZ": (2, 5)}


def test_a_sampler():
    qiskit = pytest.importorskip("qiskit")
    circuit = qiskit.QuantumCircuit(10, metadata={"setting": "ZZZZZZZYXZ"})
    circuit.x([0, 8])
    circuit.measure_all()
    result = qiskit.primitives.StatevectorSampler().run([circuit], shots=5).result()
    for source in (result, {"ZZZZZZZYXZ": result}, [("ZZZZZZZYXZ", result[0])]):
        assert by_label(read(source, bit_order="right", keep="ABC")) == EXPECTED
    assert by_label(read(result, bit_order="right", keep=[8, 9])) == {"ZZ": (0, 0, 5, 0)}
    assert "states the shots" in refusal(result, bit_order="right", keep="AB", random_settings=True)


def test_an_estimator():
    qiskit = pytest.importorskip("qiskit")
    circuit = qiskit.QuantumCircuit(3)
    circuit.x(0)
    words, estimator = ["IIZ", "ZII"], qiskit.primitives.StatevectorEstimator(seed=1)
    result = estimator.run([(circuit, words)]).result()
    for source in (SAVED / "estimator.json", (words, result), {"observables": words, "result": result}):
        assert [(row.name, row.value) for row in read_rows(source)] == [("IIZ", -1), ("ZII", 1)]
    operators = list(map(qiskit.quantum_info.SparsePauliOp, words))
    noisy = estimator.run([(circuit, operators)], precision=0.125).result()
    assert [row.error for row in read_rows((operators, noisy))] == [0.125, 0.125]
    with pytest.raises(InputError, match="an observable for each"):
        list(read_rows(result))
    assert "certsep.measured" in refusal(result)


def test_qiskit_experiments():
    """The state |1⟩|+⟩|+i⟩, from qubit 0 on, beside a bit of the circuit's own."""
    library = pytest.importorskip("qiskit_experiments.library")
    from qiskit import QuantumCircuit, transpile
    from qiskit.providers.basic_provider import BasicSimulator
    from qiskit_experiments.framework import ExperimentData

    circuit = QuantumCircuit(3, 1)
    circuit.x(0)
    circuit.h([1, 2])
    circuit.s(2)
    experiment = library.StateTomography(circuit, basis_indices=[[0, 1, 2]])
    circuits = transpile(experiment.circuits(), BasicSimulator())
    result, data = BasicSimulator().run(circuits, shots=5).result(), ExperimentData(experiment)
    data.add_data(result)
    for source in (data, data.data(), json.dumps(data.data()), result):
        assert by_label(read(source, bit_order="right")) == EXPECTED


def test_cirq():
    cirq = pytest.importorskip("cirq")
    qubits = cirq.LineQubit.range(3)

    def run(*measurements):
        return cirq.Simulator().run(cirq.Circuit(cirq.X(qubits[0]), cirq.Moment(measurements)), repetitions=5)

    joint = run(cirq.measure(*qubits, key="ZXY"))
    for source in (joint, [joint], {"ZXY": run(*cirq.measure_each(*qubits))}, cirq.to_json({"ZXY": joint})):
        assert by_label(read(source)) == EXPECTED
    assert by_label(read({"ZXY": joint.histogram(key="ZXY")}, bit_order="left")) == EXPECTED
    assert "order of the qubits" in refusal({"ZXY": run(*cirq.measure_each(*qubits[::-1]))})


def test_pytket():
    pytket = pytest.importorskip("pytket")
    from pytket.backends.backendresult import BackendResult
    from pytket.utils.outcomearray import OutcomeArray

    bits, shot = list(map(pytket.Bit, (2, 0, 1))), [[0, 1, 0]]
    shots = BackendResult(c_bits=bits, shots=OutcomeArray.from_readouts(shot * 5))
    counts = BackendResult(c_bits=bits, counts=Counter({OutcomeArray.from_readouts(shot): 5}))
    for source in (shots, counts, counts.to_dict(), counts.get_counts(), shots.get_shots()):
        assert by_label(read({"ZXY": source})) == EXPECTED


def test_braket():
    circuits, devices = pytest.importorskip("braket.circuits"), pytest.importorskip("braket.devices")

    def run(*measured):
        return (
            devices.LocalSimulator()
            .run(circuits.Circuit().x(0).i(1).i(2).measure(measured), shots=5)
            .result()
        )

    result = run(0, 1, 2)
    for source in (result, result.measurement_counts, result.measurements):
        assert by_label(read({"ZXY": source})) == EXPECTED
    assert "rising order" in refusal({"ZXY": run(2, 1, 0)})


def test_braket_with_probabilities_alone():
    result = json.loads((SAVED / "braket.json").read_text())["ZXY"] | {"measurements": None}
    assert by_label(read({"ZXY": result | {"measurementProbabilities": {"100": 1.0}}})) == EXPECTED
    assert "no mitigation" in refusal(
        {"ZXY": result | {"measurementProbabilities": {"100": 0.9, "000": 0.1}}}
    )
