from fractions import Fraction

import numpy as np
import pytest

from certsep.model.exact import Exact
from certsep.model.rows import Row, basis_factors, word_matrix


@pytest.mark.parametrize(
    ("factor", "matrix"),
    [
        ("I", np.eye(3)),
        ("P1", np.diag([0, 1, 0])),
        ("X0_2", [[0, 0, 1], [0, 0, 0], [1, 0, 0]]),
        ("Y1_2", [[0, 0, 0], [0, 0, -1j], [0, 1j, 0]]),
        ("Z0_2", np.diag([1, 0, -1])),
    ],
)
def test_the_first_party_is_the_leftmost_factor(factor, matrix):
    row = Row("row", Fraction(0), Fraction(0), (2, 3), word=("Y", factor))
    expected = np.kron([[0, -1j], [1j, 0]], matrix)
    assert np.array_equal(row.to_complex(), expected)
    assert row.operator() == Exact.from_floats(expected)


def test_pauli_algebra():
    assert word_matrix(("X", "X"), (2, 2)) @ word_matrix(("Z", "Z"), (2, 2)) == -word_matrix(
        ("Y", "Y"), (2, 2)
    )


@pytest.mark.parametrize("d", [2, 3, 4, 11])
def test_the_factors_are_a_basis_of_the_hermitian_matrices(d):
    names = basis_factors(d)
    matrices = np.array([word_matrix((name,), (d,)).to_complex() for name in names])
    assert names[0] == "I" and len(names) == d * d
    assert np.array_equal(matrices, matrices.conj().swapaxes(1, 2))
    assert np.linalg.matrix_rank(matrices.reshape(d * d, -1)) == d * d


def test_rows_of_a_certificate():
    numbers = (Fraction(-1, 3), Fraction(1, 50), (2, 2))
    spelled = {"value": "-1/3", "error": "0.02"}
    assert Row("XZ", *numbers, word=("X", "Z")).to_json() == {"word": ["X", "Z"], **spelled}
    matrix = {"re": np.eye(4, dtype=int).astype(str).tolist()}
    assert Row("one", *numbers, matrix=Exact.identity(4)).to_json() == {
        "name": "one",
        "matrix": matrix,
        **spelled,
    }


@pytest.mark.parametrize(
    "forms", [{}, {"word": ("X", "X"), "matrix": Exact.identity(4)}, {"matrix": Exact.identity(3)}]
)
def test_a_row_has_one_observable_that_fits(forms):
    with pytest.raises(ValueError, match="a row"):
        Row("row", Fraction(0), Fraction(0), (2, 2), **forms)
