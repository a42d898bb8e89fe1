"""Other libraries' objects and their prints keep what they say about the parties."""

import numpy as np
import pytest
from read.samples import exact, refusal, written

import certsep
from certsep import InputError, InvalidCertificate
from certsep.read.meaning.counts.tally import read_counts
from certsep.read.operators import read_observable, read_state

pandas = pytest.importorskip("pandas")
qutip = pytest.importorskip("qutip")
info = pytest.importorskip("qiskit.quantum_info")
primitives = pytest.importorskip("qiskit.primitives")

KET = np.array([1, 2j, 0, -1, 3, 1 + 1j])
RHO = np.outer(KET, KET.conj()) + np.eye(6)
QUTIP_KET = qutip.Qobj(KET, dims=[[2, 3], [1, 1]])
OBJECTS = {
    "ket": QUTIP_KET,
    "bra": QUTIP_KET.dag(),
    "oper": qutip.Qobj(RHO, dims=[[3, 2], [3, 2]]),
    "oper between spaces": qutip.Qobj(RHO, dims=[[3, 2], [2, 3]]),
    "operator-ket": qutip.operator_to_vector(qutip.qeye(2)),
    "super": qutip.to_super(qutip.sigmaz()),
    "Statevector": info.Statevector(KET, dims=(2, 3)),
    "DensityMatrix": info.DensityMatrix(RHO, dims=(3, 2)),
    "Operator": info.Operator(RHO, input_dims=(3, 2), output_dims=(3, 2)),
    "Operator between spaces": info.Operator(RHO, input_dims=(3, 2), output_dims=(2, 3)),
    "Pauli": info.Pauli("XY"),
    "negative Pauli": info.Pauli("-ZI"),
    "SparsePauliOp": info.SparsePauliOp(["II", "ZI", "XX", "YY"], [1, 0.25, 0.25, -0.25]),
    "StabilizerState": info.StabilizerState(info.Pauli("XI")),
    "Choi": info.Choi(info.Operator(np.eye(2))),
    "SuperOp": info.SuperOp(info.Operator(np.eye(2))),
    "PTM": info.PTM(info.Operator(np.eye(2))),
    "Chi": info.Chi(info.Operator(np.eye(2))),
}


def problem(read, source):
    try:
        found = read(source)
    except InputError:
        return None
    return found.dims, found.matrix


@pytest.mark.parametrize("read", [read_state, read_observable])
@pytest.mark.parametrize("spell", [repr, str])
@pytest.mark.parametrize("name", OBJECTS)
def test_a_print_gives_the_objects_problem_or_a_refusal(tmp_path, name, spell, read):
    printed = problem(read, written(tmp_path, spell(OBJECTS[name])))
    assert printed in (None, problem(read, OBJECTS[name]))


@pytest.mark.parametrize("name", ["oper between spaces", "Operator between spaces"])
def test_an_operator_between_two_spaces(name):
    assert "space" in refusal(OBJECTS[name])


def test_one_system_is_not_split_in_silence(tmp_path):
    spin = qutip.spin_coherent(4, np.pi / 2, 0)
    for source in (spin, written(tmp_path, str(spin)), info.Statevector(spin.full().ravel())):
        assert any("Warning" in note and "one system" in note for note in read_state(source).notes)
        assert not any("one system" in note for note in read_state(source, dims="3x3").notes)


def test_the_notes_say_which_qubit_each_party_is():
    state = read_state(info.Statevector.from_label("001"))
    assert "A is qubit 2, B is qubit 1, C is qubit 0" in " ".join(state.notes)
    tally = read_counts({"ZZZ": {"001": 5}}, bit_order="right")
    assert "A is qubit 0, B is qubit 1, C is qubit 2" in " ".join(tally.notes)


@pytest.mark.parametrize(("order", "cut"), [("right", "A|BC"), ("left", "AB|C")])
def test_a_qiskit_target_is_matched_with_its_counts(order, cut):
    pair = info.Statevector(np.array([1, 0, 0, 1, 0, 0, 0, 0]) / 2**0.5)  # qubits 0 and 1
    agree = {"000": 490, "001": 10, "010": 10, "011": 490}
    counts = {"ZXX": agree, "ZZZ": agree, "ZYY": {"000": 10, "001": 490, "010": 490, "011": 10}}
    result = certsep.counts(counts, target=pair, bit_order=order, partition=cut)
    assert result.verdict == "entangled"
    certsep.verify(result.certificate, state=counts, target=pair, bit_order=order)
    with pytest.raises(InvalidCertificate, match="target"):
        certsep.verify(result.certificate, state=counts, target=pair.reverse_qargs(), bit_order=order)


@pytest.mark.parametrize(
    "index",
    [
        ["HH", "HV", "VV", "VH"],
        [0, 1, 3, 2],
        pandas.MultiIndex.from_tuples([(0, 0), (0, 1), (1, 1), (1, 0)]),
        pandas.MultiIndex.from_tuples([("H", "H"), ("V", "V"), ("H", "V"), ("V", "H")]),
    ],
)
def test_labels_out_of_order(index):
    assert refusal(pandas.Series([1, 0, 0, 1], index=index))
    assert "reorder" in refusal(pandas.Series([1, 0, 0, -1], index=index))
    assert "reorder" in refusal(pandas.DataFrame(np.eye(4), index=index, columns=index))
    assert "reorder" in refusal(pandas.DataFrame({"psi": [1, 0, 0, -1]}, index=index))


def test_labels_in_order():
    basis = ["HH", "HV", "VH", "VV"]
    singlet = read_state(exact([0, 1, -1, 0])).matrix
    assert read_state(pandas.Series([0, 1, -1, 0], index=basis)).matrix == singlet
    assert read_state(pandas.Series([0, 1, -1, 0])).matrix == singlet
    assert read_state(pandas.DataFrame(singlet.re, index=basis, columns=basis)).matrix == singlet
    assert "different orders" in refusal(pandas.DataFrame(singlet.re, index=basis, columns=basis[::-1]))
    assert "no product basis" in refusal(pandas.Series([1, 0, 0, 1], index=["XX", "YY", "ZZ", "XZ"]))


def test_experiments_are_not_pooled():
    bits = primitives.BitArray.from_counts([{"00": 5, "11": 5}, {"01": 5, "10": 5}], 2)
    with pytest.raises(InputError, match="2 experiments"):
        read_counts({"ZZ": bits}, bit_order="right")
    assert read_counts({"ZZ": bits[0]}, bit_order="right").counts == [5, 0, 0, 5]


def test_shots_are_not_counts():
    assert read_counts({"ZZ": ["11", "00", "11", "11"]}).counts == [1, 0, 0, 3]
    with pytest.raises(InputError, match="one for each shot"):
        read_counts({"ZZ": ["11", "10", "11", "11"]})
    assert read_counts({"ZZ": ["11", "0", "2", "11"]}).counts == [11, 0, 2, 11]
