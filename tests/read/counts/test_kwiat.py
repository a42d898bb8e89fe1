"""The Kwiat lab's formats, on small files written here."""

from fractions import Fraction

import numpy as np
import pytest
from read.counts.tallies import by_label, read, refusal

from certsep.model.exact import Exact

ONE = "tomo_input = np.array([[1,0,0,50,1,0,0.7071,-0.7071j],\n  [1,0,0,7,0,1j,0.5,0.5]])\n"
TWO = "tomo_input=[[10,9,9,9,9,1,2,3,4,0,1,0.707,0+0.707j]]\n"


def newer(**changes):
    data = [{"basis": ["a", "b"], "counts": [9, 9, 5]}, {"basis": ["b", "b"], "counts": [9, 9, 6]}]
    states = {"a": [1, 0], "b": [1, "-1j"]}
    return {"n_qubits": 2, "n_detectors_per_qubit": 1, "measurement_states": states, "data": data} | changes


def test_kets_become_letters_whatever_their_scale_or_name():
    assert by_label(read(ONE)) == {"HL": (50,), "VD": (7,)}
    assert by_label(read(newer())) == {"HL": (5,), "LL": (6,)}


def test_a_plus_ket_of_v_swaps_the_outcomes():
    tally = read(TWO + "intensity=[0.9]\nconf['NDetectors'] = 2\n")
    assert by_label(tally) == {"ZY": (3, 4, 1, 2)} and not tally.poisson


def test_any_other_ket_is_exact():
    tally = read(TWO.replace("0,1,0.707,0+0.707j", "0.6,0.8j,1,0"))
    state = Exact.rounded(np.kron([3, 4j], [1, 0]), 0).outer()
    assert tally.distributions(state) == [1, 0, 0, 0] and tally.radius == 0


def test_times_and_intensities_scale_projectors():
    assert [each.time for each in read(ONE + "intensity=[1,0.9]").settings] == [1, Fraction(9, 10)]
    assert [each.time for each in read(ONE.replace("[1,0,0,7", "[3,0,0,7")).settings] == [1, 3]
    data = [record | {"relative_intensity": n} for n, record in enumerate(newer()["data"], 1)]
    assert [each.time for each in read(newer(data=data)).settings] == [1, 2]


def test_accidentals_stay_in():
    tally = read(ONE + "conf['Window'] = 2\nconf['DoAccidentalCorrection'] = 1")
    assert tally.counts == [50, 7] and "Subtracted no accidental" in " ".join(tally.notes)


def test_unequal_efficiencies_scale_the_ports():
    tally = read(TWO + "conf['Efficiency']=[1,1,0.9,1]")
    found = {each.label: (*each.counts, each.time) for each in tally.settings}
    assert tally.poisson and found == {"VR": (1, 10), "VL": (2, 10), "HR": (3, 9), "HL": (4, 10)}


def test_symmetric_crosstalk_mixes_the_effects():
    """The second photon's splitter errs a tenth of the time."""
    state = Exact.rounded(np.kron([0, 1], [1, 1j]), 0).outer()
    crosstalk = [[[1, 0], [0, 1]], [[0.9, 0.1], [0.1, 0.9]]]
    for matrix in (crosstalk, np.kron(*crosstalk).tolist()):
        tally = read(TWO + f"conf['Crosstalk']={matrix}")
        assert not tally.poisson and tally.distributions(state) == [Fraction(9, 10), Fraction(1, 10), 0, 0]
    one = read(newer(crosstalk=crosstalk))
    ket = Exact.rounded(np.kron([1, 0], [1, 1j]), 0)
    assert one.settings[0].operator([Fraction(1)]).inner(ket.outer()) == Fraction(2, 10)


def test_json_with_two_detectors():
    ports = {"VH": ([1, 2], 3), "HH": ([0, 2], 1), "HV": ([0, 3], 2), "VV": ([1, 3], 4)}
    data = [
        {"basis": list(kets), "detectors_used": used, "counts": [9, 9, count]}
        for kets, (used, count) in ports.items()
    ]
    tree = newer(n_detectors_per_qubit=2, measurement_states={"H": [1, 0], "V": [0, 1]}, data=data)
    assert by_label(read(tree)) == {"ZZ": (1, 2, 3, 4)}
    table = np.ones((4, 4))
    table[0, 3] = 0.5
    found = {
        s.label: (*s.counts, s.time) for s in read(tree | {"relative_efficiency": table.tolist()}).settings
    }
    assert found == {"HH": (1, 1), "HV": (2, 0.5), "VH": (3, 1), "VV": (4, 1)}


def test_a_long_line():
    rows = ",".join(f"[1,0,0,{n}.0000000000000000000000000000000000000000,1,0,1,0]" for n in range(300))
    assert read(f"tomo_input=[{rows},[1,0,0,1,0,1,0,1]]").counts == [299 * 300 // 2, 1]


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        (ONE + "print(1)", "line 3: 'print(1)' is no plain assignment"),
        (ONE + "intensity = np.ones(2)", "one intensity for each"),
        (ONE + "intensity=[1,0]", "give a positive number"),
        (ONE + "intensity=[1,2]\nconf['DoDriftCorrection']='no'", "drift correction is off"),
        (ONE.replace("[1,0,0,7", "[3,0,0,7") + "intensity=[1,2]", "so do the times"),
        (ONE + "conf['Crosstalk']=[[0.9,0.1],[0.1,0.9]]", "line 3: the crosstalk"),
        (TWO + "conf['Efficiency']=[1,0.9]", "efficiencies differ"),
        (ONE + f"conf['Crosstalk']={(np.eye(4) + np.eye(4, k=1) / 8).tolist()}", "only as a symmetric"),
        (TWO + "conf['Window']=[1,1,2,1]", "windows differ"),
        (TWO + "conf['NDetectors']=1", "makes NDetectors 2"),
        (TWO + "conf['Gain']=2", "'Gain' is unknown"),
        (TWO + TWO, "also set on line 1"),
        (ONE.replace(",7,", ",-7,"), "line 1, row 2: the count '-7' is negative"),
        (ONE.replace(",7,", ","), "row 2 has 7 entries"),
        (ONE.replace("0,1j", "0,0"), "a ket is zero"),
        (newer(n_detectors_per_qubit=2), "one record for each of its 4 outcomes"),
        (newer(relative_efficiency=[[1, 0.5], [1, 1]]), "efficiencies differ"),
        (newer(data=[{"basis": ["a", "c"], "counts": [0, 0, 1]}]), "record 1: its basis"),
        (newer(data=[{"basis": ["a", "a"], "counts": [0, 0, 1], "accidentals": 1}]), "'accidentals'"),
    ],
)
def test_refusals(source, reason):
    assert reason in refusal(source)
