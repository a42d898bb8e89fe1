from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certsep.model.errors import InputError
from certsep.model.rows import basis_factors, spell_word
from certsep.read.meaning.measured.rows import read_row
from certsep.read.notation.words import parse_word

seeded = settings(derandomize=True, deadline=None, max_examples=100)


@pytest.mark.parametrize(
    "text", ["XZI", "xzi", "X⊗Z⊗I", "X*Z*I", " X Z I ", "X ⊗ z ⊗ I", "<XZI>", "X01 Z0_1 I"]
)
def test_spellings_of_a_pauli_word(text):
    assert parse_word(text, (2, 2, 2)) == ("X", "Z", "I")


@pytest.mark.parametrize(
    ("text", "dims", "word"),
    [
        ("X0_1*P2", (3, 3), ("X0_1", "P2")),
        ("x01p2", (3, 3), ("X0_1", "P2")),
        ("Y*Z_12", (2, 3), ("Y", "Z1_2")),
        ("X110 P11", (12, 12), ("X1_10", "P11")),
        ("P1I", (2, 5), ("P1", "I")),
    ],
)
def test_qudit_words(text, dims, word):
    assert parse_word(text, dims) == word


@pytest.mark.parametrize(
    ("text", "dims", "cause"),
    [
        ("XQ", (2, 2), "not a word"), ("", (2, 2), "not a word"), ("-XX", (2, 2), "not a word"),
        ("XXX", (2, 2), "3 factor"), ("XX", (3, 3), "Xj_k"), ("Y1_0*I", (3, 3), "j < k"),
        ("P3*I", (3, 3), "P3"), ("X1 Z2", (2, 2), "X1"), ("I0*I", (2, 2), "I0"), ("X00_1*I", (3, 3), "X00_1"),
        ("P0P0", None, "dims="), ("X", None, "2 to 8"), ("X" * 9, None, "2 to 8"),
    ],
)  # fmt: skip
def test_bad_words(text, dims, cause):
    with pytest.raises(InputError, match=cause):
        parse_word(text, dims)


@seeded
@given(st.lists(st.integers(2, 16), min_size=2, max_size=3), st.data())
def test_spelling_round_trips(dims, data):
    word = tuple(data.draw(st.sampled_from([*basis_factors(d), f"P{d - 1}"])) for d in dims)
    assert parse_word(spell_word(word), dims) == word


@pytest.mark.parametrize(
    "text",
    [
        "0.95(2)", "0.950(20)", "0.95 (0.02)", ".95(2)", "0.95±0.02", "0.95 +/- 0.02", "0.95 +- 2e-2",
        "9.5(2)e-1", "9.5e-1(2)", "95(2)e-2", "(9.5 ± 0.2)e-1", "(9.5+/-0.2)e-01", "19/20 ± 1/50",
    ],
)  # fmt: skip
@pytest.mark.parametrize("error", [None, 0, 0.02, "±0.020"])
def test_values_with_error_bars(text, error):
    row = read_row("XX", text, error, (2, 2))
    assert (row.value, row.error) == (Fraction(19, 20), Fraction(1, 50))


@pytest.mark.parametrize(
    ("value", "error"),
    [
        ("0.95(2)", 0.03), ("0.95(2)", "0"), (0.9, -0.1), ("0.9 ± -0.1", None), ("0.95(2)(3)", None),
        ("0.9 ± 2%", None), ("0.9 ± 0.1 ± 0.1", None), (float("nan"), 0), (1j, 0), (None, 0), ("1e400", 0),
        ("9.5e-1(0.2)", None), ("0.9 ±", None), (0.9, False),
    ],
)  # fmt: skip
def test_bad_numbers(value, error):
    with pytest.raises(InputError):
        read_row("XX", value, error, (2, 2))


def test_a_sign_goes_to_the_value():
    row = read_row("−yy", "0.9", None, None)
    assert (row.name, row.word, row.value, row.error, row.dims) == (
        "YY",
        ("Y", "Y"),
        Fraction(-9, 10),
        0,
        (2, 2),
    )
    assert read_row(("Y", "Y"), -0.9, 0, "2x2") == row


def test_matrices_keep_their_scale(tmp_path):
    matrix = np.diag([1, 2, 3, 4, 5, 6])
    np.save(tmp_path / "levels.npy", matrix)
    for source in (matrix, matrix.tolist(), tmp_path / "levels.npy", str(tmp_path / "levels.npy")):
        row = read_row(source, 3, 0.5, (2, 3), "levels")
        assert np.array_equal(row.to_complex(), matrix)
        assert (row.name, row.word, row.radius, row.dims) == ("levels", None, 0, (2, 3))


def test_a_built_in_keeps_its_radius():
    assert 0 < read_row("pyramid-projector", 0, 0, (3, 3)).radius < 1e-30


@pytest.mark.parametrize("observable", ["XQ", "-", "", None, np.eye(3), np.triu(np.ones((4, 4), dtype=int))])
def test_bad_observables(observable):
    with pytest.raises(InputError):
        read_row(observable, 0, 0, (2, 2))
