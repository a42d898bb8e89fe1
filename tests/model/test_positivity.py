from fractions import Fraction

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from read.samples import exact, random_state

from certsep.model.exact import Exact
from certsep.model.positivity import certainly_semidefinite


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.integers(0, 999), st.integers(1, 5), st.integers(1, 200))
def test_a_singular_gram_matrix_is_on_the_boundary(seed, rank, digits):
    gram, _ = random_state(seed, 6, rank)
    assert certainly_semidefinite(gram)
    assert certainly_semidefinite(gram.shifted(Fraction(1, 10**digits)))
    assert not certainly_semidefinite(gram.shifted(Fraction(-1, 10**digits)))


def test_a_zero_pivot_with_a_tiny_neighbour_is_indefinite():
    assert not certainly_semidefinite(exact([[1, 0], [0, 0]]) + exact([[0, 1j], [-1j, 0]], 10**40))


def test_an_eigenvalue_that_vanishes_modulo_the_prime_is_not_overlooked():
    assert not certainly_semidefinite(
        exact([[1, 0], [0, 0]]) * 10**40 - exact([[0, 0], [0, 1]]) * (2**61 - 1)
    )


def test_a_pure_state_and_its_near_misses():
    pure = Exact.rounded([3, 1j, -2, 0], 0).outer()
    dent = Exact.rounded(np.diag([0, 0, 0, 1]), 0) * Fraction(1, 10**40)
    assert certainly_semidefinite(pure) and certainly_semidefinite(pure + dent)
    assert not certainly_semidefinite(pure - dent) and not certainly_semidefinite(-pure)
