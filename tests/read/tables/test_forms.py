"""The forms in which people hold measured values, each against matrices written out here."""

import io
import json
from fractions import Fraction
from functools import reduce

import numpy as np
import pandas
import pytest
from read.samples import workbook

import certsep
from certsep.model.errors import InputError
from certsep.read.meaning.measured.table import read_rows
from certsep.read.operators import read_observable

FACTORS = {
    "I": np.eye(2),
    "X": np.array([[0, 1], [1, 0]]),
    "Y": np.array([[0, -1j], [1j, 0]]),
    "Z": np.diag([1, -1]),
}
KETS = {"H": [1, 0], "V": [0, 1], "D": [1, 1], "A": [1, -1], "R": [1, 1j], "L": [1, -1j]}
FACTORS |= {name: np.outer(ket, np.conj(ket)) / np.vdot(ket, ket) for name, ket in KETS.items()}
BOTH = [("XX", Fraction(19, 20), Fraction(1, 50)), ("ZY", Fraction(-1, 2), Fraction(1, 10))]
RECORDS = [
    {"observable": "XX", "value": 0.95, "error": 0.02},
    {"observable": "ZY", "value": -0.5, "error": 0.1},
]
TREES = [
    {"XX": [0.95, 0.02], "ZY": [-0.5, 0.1]},
    {"XX": "0.95(2)", "ZY": "-0.5 ± 0.1", "shots": 100, "device": "fridge"},
    {"XX": {"mean": 0.95, "std": 0.02}, "ZY": {"mean": -0.5, "std": 0.1, "shots": 9}},
    {"qubits": [3, 5], "values": {"XX": 0.95, "ZY": -0.5}, "errors": {"ZY": 0.1, "XX": 0.02}},
    {"run": {"data": RECORDS}, "shots": 100},
    {"pauli": ["XX", "ZY"], "value": [0.95, -0.5], "error": [0.02, 0.1]},
    [["XX", 0.95, 0.02], ["ZY", -0.5, 0.1]],
    [["error", "observable", "value"], [0.02, "XX", 0.95], [0.1, "ZY", -0.5]],
    RECORDS,
    {"values": {"XX": 0.95, "ZY": -0.5}, "sigma": {"XX": 0.02, "ZY": 0.1}},
    {"columns": ["observable", "error", "value"], "data": [["XX", 0.02, 0.95], ["ZY", 0.1, -0.5]]},
]


def word(letters):
    return reduce(np.kron, [FACTORS[letter] for letter in letters])


def rows(text, dims=None):
    return list(read_rows(io.StringIO(text), dims))


def summary(source):
    return [(row.name, row.value, row.error) for row in read_rows(source)]


@pytest.mark.parametrize("tree", TREES)
def test_dictionaries_and_lists(tree):
    assert summary(tree) == summary(io.StringIO(repr(tree))) == BOTH
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        assert summary(io.BytesIO(json.dumps(tree, indent=1, ensure_ascii=False).encode(encoding))) == BOTH


def test_a_sheet_of_words_is_passed_over():
    book = workbook(notes=[["Read me"]], data=[["XX", 0.95, 0.02], ["ZY", -0.5, 0.1]])
    assert summary(io.BytesIO(book)) == BOTH


def test_data_frames():
    frame = pandas.DataFrame(RECORDS)
    assert summary(frame) == summary(frame.set_index("observable")) == BOTH


@pytest.mark.parametrize(
    ("tree", "cause"),
    [
        ({"XX": 0.9, "XQ": 0.9}, "'XQ' is no word"),
        ({"XX": 0.9, "error": 0.1}, "may be errors"),
        ({"values": {"XX": 0.9}, "std": [0.1]}, "may be errors"),
        ({"values": {"XX": 0.9, "ZZ": 0.9}, "errors": {"XX": 0.1}}, "'ZZ': the error is missing"),
        ({"XX": [0.9, 0.1], "ZZ": 0.9}, "'ZZ': the error is missing"),
        ({"XX": {"value": 0.9, "eror": 0.1}}, "may be the error"),
        ({"ZZ": {"00": 950, "11": 950}}, "counts"),
        ({"ideal": {"XX": 1}, "raw": {"XX": 0.9}}, "'ideal', 'raw'; choose one"),
        ([["XX", 0.9, 0.1, 100]], "row 1"),
        ({"XX": None}, "must be a number"),
        ([], "no rows"),
        ({"XX": 0.9, "error": "±0.1"}, "may be errors"),
        ({"XX": 90, "unit": "percent"}, "change what the values mean"),
        ({"values": {"XX": 0.9}, "rel_errors": {"XX": 0.1}}, "may be errors"),
        ({"data": {"values": {"XX": 0.9}}, "errors": {"XX": 0.1}}, "may be errors"),
        ({"values": {"XX": 0.9}, "meta": {"error": 0.1}}, "may be errors"),
        ({"values": {"XX": 0.9}, "errors": {"XX": 0.1, "ZZ": 0.1}}, "no value"),
        ({"ideal": {"XX": 1, "ZZ": 1}, "measured": [0.5, 0.4]}, "may not hold measured"),
        ({"weights": {"XX": 1, "ZZ": 1}, "value": 0.3}, "may not hold measured"),
        ({"a": {"XX+ZZ": 1.9}, "b": {"XX": 0.1}}, "choose one"),
        ({"XX": {"observable": "ZZ", "value": 0.9}}, "second observable"),
        ({"XX": 0.9, "xi": 0.3}, "'xi' is no word"),
        ([["XX", 0.9, 1000]], "above 2"),
        ([{"basis": "XX", "outcome": "00", "value": 0.45, "error": 0.1}], "outcome"),
    ],
)
def test_unclear_dictionaries_and_lists(tree, cause):
    with pytest.raises(InputError, match=cause):
        summary(tree)


@pytest.mark.parametrize("separator", [",", ";", "\t", "  "])
@pytest.mark.parametrize("header", ["", "Run 5\nobservable{0}value{0}error\n"])
@pytest.mark.parametrize(
    ("typed", "matrix"),
    [
        *(
            (typed, word("XZ"))
            for typed in ("σx⊗σz", "σ_x σ_z", r"\sigma_x\otimes\sigma_z", "sigma_X*sigma_Z", "σ1⊗σ3")
        ),
        *((typed, word("XIZ")) for typed in ("+X_Z", "x_z", "X0*Z2", "Z2 X0", "σx⊗σ0⊗σz")),
        *((typed, word(typed.upper())) for typed in ("HV", "hv", "DA", "RL", "HIR")),
        *(
            (typed, word("XX") + word("ZZ") - word("YY") / 2)
            for typed in ("XX+ZZ-0.5*YY", "xx + zz - 1/2 yy", "X0X1+Z0Z1-0.5Y0Y1")
        ),
        ("(XX-ZI)/2", (word("XX") - word("ZI")) / 2),
        ("HH+VV", word("HH") + word("VV")),
        ("Z⊗(X+Z)+1", word("ZX") + word("ZZ") + word("II")),
    ],
)
def test_observables(separator, header, typed, matrix):
    text = header.format(separator) + separator.join([typed, "0.25", "0.1"])
    (row,) = rows(text, (2,) * int(np.log2(len(matrix))))
    assert np.array_equal(row.to_complex(), matrix) and (row.value, row.radius) == (0.25, 0)


def test_an_irrational_coefficient_is_enclosed():
    (row,) = rows("(XX+ZZ)/sqrt(2),1.2,0.1")
    assert np.allclose(row.to_complex(), (word("XX") + word("ZZ")) / np.sqrt(2)) and 0 < row.radius < 1e-60


@pytest.mark.parametrize(
    ("text", "dims", "names"),
    [
        ("Z1,0.1\nX0X1,0.5", "2x2", ["IZ", "XX"]),
        ("Z1,0.1\nX1X2,0.5", "2x2", ["ZI", "XX"]),
        ("σ1z,0.1\nσ_1^x σ_2^y,0.5", "2x2", ["ZI", "XY"]),
        ("Z1,0.1\nX0X2,0.5", None, ["IZI", "XIX"]),
        ("Z1,0.1\nXXX,0.5\nZ3,0", None, ["ZII", "XXX", "IIZ"]),
    ],
)
def test_qubit_numbers_are_settled_by_the_whole_table(text, dims, names):
    assert [row.name for row in rows(text, dims)] == names


@pytest.mark.parametrize(
    ("text", "dims", "cause"),
    [
        ("X1X2,0.5", "2x2x2", "from 0 or from 1"),
        ("X1X2,0.5", None, "how many qubits"),
        ("X0X3,0.5", None, "how many qubits"),
        ("X0X1,0.5\nZ2,0.1", "2x2", "do not fit"),
        ("X0Z0,0.5", "2x2", "twice"),
        ("X0X1,0.5", "3x3", "dimension 3"),
        ("observable,value\n+iXX,0.5", None, "no word"),
        ("XX+ZZZ,0.5", None, "3 factor"),
        ("HH,0.5", "3x3", "dimension 3"),
        ("HHH,0.5\nall,1.0", None, "no word"),
        ("observable,value\nσ1·σ2,-0.9", None, "no word"),
        ("observable,value\ni*XX,0.5", None, "not Hermitian"),
        ("basis,probability\nXX,0.95", None, "no probability"),
        ("basis,correlation\nHV,0.95", None, "projector"),
        ("basis,outcome,value\nXX,++,0.45", None, "outcome"),
    ],
)
def test_unclear_observables(text, dims, cause):
    with pytest.raises(InputError, match=cause):
        rows(text, dims)


@pytest.mark.parametrize("title", ["Hall,3", "David 2024", "{run 3}"])
def test_titles_that_resemble_data(title):
    assert [row.name for row in rows(f"{title}\nobservable,value\nXX,0.9")] == ["XX"]


def test_an_experiment_remembers_the_numbering():
    experiment = certsep.Experiment("2x2")
    with pytest.raises(InputError, match="from 0 or from 1"):
        experiment.add("Z1", 0.1)
    experiment.add("X1X2", 0.9)
    experiment.add("Z1", 0.1)
    assert [row.name for row in experiment.rows] == ["XX", "ZI"]


def test_a_sum_is_an_observable_for_bound():
    assert np.array_equal(read_observable("XX+ZZ-0.5*YY"), word("XX") + word("ZZ") - word("YY") / 2)
    result = certsep.bound("XX+ZZ-0.5*YY")  # |a·b| ≤ 1 for two Bloch vectors
    assert result.lower <= 1 <= certsep.verify(result, "XX+ZZ-0.5*YY").upper < 1.00001
