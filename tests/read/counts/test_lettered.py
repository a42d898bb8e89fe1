"""What labels and bits mean, and how runs are put together."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from certified import SEEDS, quick
from hypothesis import given
from read.counts.tallies import by_label, read, refusal

from certsep.model.exact import Exact


def test_zero_is_the_outcome_plus_one():
    """|+i⟩|1⟩ always gives 01 in the setting YZ."""
    tally, state = read({"YZ": {"01": 1}}), Exact.rounded(np.kron([1, 1j], [0, 1]), 0).outer()
    assert tally.distributions(state) == tally.counts


@quick(25)
@given(SEEDS)
def test_reading_from_the_right_is_reading_the_mirror_image(seed):
    random = np.random.default_rng(seed)
    label = "".join(random.permutation([*random.choice(list("XYZI"), 2), "X"]))
    counts = {"".join(bits): int(random.integers(1, 99)) for bits in itertools.product("01", repeat=3)}
    mirrored = {label[::-1]: {bits[::-1]: count for bits, count in counts.items()}}
    assert read({label: counts}).settings == read(mirrored, bit_order="right").settings


def test_an_idle_qubit():
    assert read({"ZI": {"0": 3, "1": 7}}).counts == read({"ZI": {"00": 1, "01": 2, "10": 7}}).counts == [3, 7]
    assert "differ in length" in refusal({"ZI": {"0": 3, "11": 7}})


def test_lists_follow_the_bit_order():
    assert by_label(read({"XZ": [1, 2, 3, 4]}, bit_order="right")) == {"ZX": (1, 3, 2, 4)}


@pytest.mark.parametrize(
    "tree",
    [
        {"XZ": {"0x1": 5}},
        {"XZ": {"0 1": 5}},
        {"XZ": {"01": 5}, "backend": "ibm_kyiv"},
        {"XZ": {"01": 5}, "bit_order": "right"},
        {"results": [{"shots": 5, "data": {"counts": {"0x1": 5}}, "header": {"name": "XZ"}}]},
    ],
)
def test_the_order_of_qiskit_is_never_guessed(tree):
    assert "bit_order='right'" in refusal(tree)
    assert by_label(read(tree, bit_order="right")) == {"ZX": (0, 0, 5, 0)}
    assert by_label(read(tree, bit_order="left")) == {"XZ": (0, 5, 0, 0)}


def test_objects_of_qiskit():
    """Qubit 0 is |1⟩, measured in Z. Qubit 1 is |+⟩, measured in X."""
    qiskit = pytest.importorskip("qiskit")
    from qiskit.primitives import StatevectorSampler
    from qiskit.providers.basic_provider import BasicSimulator

    circuit = qiskit.QuantumCircuit(2, name="XZ")
    circuit.x(0)
    circuit.measure_all()
    result = BasicSimulator().run(circuit, shots=5).result()
    bits = StatevectorSampler().run([circuit], shots=5).result()[0].data.meas
    for source in (result, {"XZ": result.get_counts()}, {"XZ": bits}):
        assert "bit_order" in refusal(source)
        assert by_label(read(source, bit_order="right")) == {"ZX": (0, 0, 5, 0)}


def test_repeats_are_added_up():
    assert by_label(read([("XZ", [1, 2, 3, 4]), ("XZ", {"01": 5})])) == {"XZ": (1, 7, 3, 4)}
    tally = read("projector,counts,time (s)\nHH,5,0.5\nVV,0,2\nHH,7,1\n")
    assert [(each.counts, each.time) for each in tally.settings] == [((12,), Fraction(3, 2)), ((0,), 2)]
    assert [each.time for each in read("HH,5\nVV,0\nHH,7\n").settings] == [2, 1]


def test_an_empty_setting_is_left_out():
    tally = read({"XX": {}, "YY": [0, 0, 0, 0], "ZZ": {"00": 1}})
    assert list(by_label(tally)) == ["ZZ"] and "no counts: 'XX', 'YY'" in tally.notes[-1]


@pytest.mark.parametrize(
    ("tree", "reason"),
    [
        ({"XZ": {"000": 1}}, "has 3 bit(s)"),
        ({"XZ": {"0": 1, "11": 1}}, "has 1 bit(s)"),
        ({"XZ": {"02": 1}}, "no outcome of XZ"),
        ({"XZ": {"00": 1, "++": 1}}, "also given"),
        ({"XZ": [1, 2, 3]}, "4 outcomes, but 3"),
        ({"XZ": [1, 2, 3, 4], "XZZ": {}}, "differ in length"),
        ({"XZ": [1, 2, 3, 4], "HH": 5}, "mix projectors with complete settings"),
        ({"HH": {"00": 5}}, "has one count"),
        ({"HH": 5}, "only one possible outcome"),
        ({"HH": 0, "VV": 0}, "every count is zero"),
        ({"HH": {"counts": 5, "time": 2}, "VV": 5}, "time is missing"),
        ([("HH", 5), ("VV", 1), ("HH", 5)], "row 3: it repeats row 1"),
        ([("HH", 10**15), ("VV", 1), ("HH", 5)], "adds up to more than"),
        ({"X" * 9: {}}, "9 qubit(s)"),
        ({"".join(word): {} for word in itertools.product(*["IXYZ"] * 7, "XY")}, "the limit is 16,384"),
    ],
)
def test_refusals(tree, reason):
    assert reason in refusal(tree)


def test_projectors_have_no_bit_order():
    assert "no bit strings" in refusal({"HH": 5, "HV": 1}, bit_order="right")
