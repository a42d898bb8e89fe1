from fractions import Fraction

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from report.specimens import summed

from certsep.model.exact import Exact
from certsep.model.rows import word_matrix
from certsep.report.inequalities.words import LocalWords


def terms_of(matrix, dims):
    words = LocalWords.of(matrix, dims)
    return [(c, words.label(n)) for n, c in enumerate(words.coefficients)]


@settings(derandomize=True, deadline=None, max_examples=20)
@given(st.sampled_from([(2, 2), (2, 3), (4, 2), (3, 3), (2, 3, 2)]), st.integers(0, 999), st.integers(1, 99))
def test_the_words_sum_back_to_the_matrix(dims, seed, denominator):
    parts = np.random.default_rng(seed).integers(-50, 50, (2, np.prod(dims), np.prod(dims))).astype(object)
    matrix = Exact(*parts, denominator).hermitian_part()
    assert summed(terms_of(matrix, dims), dims) == matrix


def test_the_bell_state():
    bell = Exact.from_fractions([1, 0, 0, 1]).outer() * Fraction(1, 2)
    assert [(4 * c, word) for c, word in terms_of(bell, (2, 2))] == [
        (1, "II"),
        (1, "XX"),
        (-1, "YY"),
        (1, "ZZ"),
    ]


def test_the_largest_dimension():
    assert terms_of(word_matrix(tuple("XYZIIZYY"), (2,) * 8), (2,) * 8) == [(1, "XYZIIZYY")]
    assert terms_of(word_matrix(("Y3_12", "Z9_10"), (16, 16)), (16, 16)) == [(1, "Y3_12*Z9_10")]
