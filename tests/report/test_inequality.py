from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from certsep.report.inequalities.inequality import shortened
from certsep.report.inequalities.witness import Target
from certsep.report.spelling.numerals import above, below


def sized(least, most):
    return st.builds(lambda x, e: x * Fraction(10) ** e, st.fractions(-9, 9), st.integers(least, most))


@settings(derandomize=True, deadline=None, max_examples=50)
@given(sized(-5000, 5000), st.integers(1, 40))
def test_numbers_of_any_size_round_outward(value, digits):
    low, high = Fraction(below(value, digits)), Fraction(above(value, digits))
    assert low <= value <= high and high - low <= abs(value) * Fraction(10) ** (1 - digits)


@settings(derandomize=True, deadline=None, max_examples=50)
@given(
    st.lists(st.tuples(sized(-20, 2), st.integers(1, 500)), min_size=1, max_size=8),
    sized(-3, 2),
    st.integers(0, 25),
    st.integers(1, 8),
)
def test_the_bound_pays_for_rounding_and_the_violation_survives(terms, bound, smallness, limit):
    coefficients, reaches = zip(*terms)
    gap = Fraction(1, 10**smallness)
    found = shortened(coefficients, reaches, str, Target(bound, bound + gap, gap / 5, Fraction(1)), limit)
    printed = {int(label): Fraction(c) for c, label in found.terms}
    ranked = sorted(range(len(terms)), key=lambda n: -abs(coefficients[n]) * reaches[n])
    printed |= {n: coefficients[n] for n in ranked[limit : limit + found.hidden]}
    worst = sum(abs(printed.get(n, 0) - c) * reach for n, (c, reach) in enumerate(terms))
    assert len(found.terms) <= limit
    assert bound + worst <= Fraction(found.bound) < Fraction(found.value) <= bound + gap - worst
