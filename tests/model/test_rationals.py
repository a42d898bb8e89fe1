from fractions import Fraction

from certified import quick
from hypothesis import given
from hypothesis import strategies as st

from certsep.model.rationals import power_of_four, round_down, round_up, spell, sqrt_up

SCALED = st.builds(
    lambda x, e: x * Fraction(10) ** e, st.fractions(max_denominator=10**12), st.integers(-200, 200)
)


@quick(200)
@given(SCALED, st.integers(1, 45))
def test_rounding_is_outward_and_tight(value, digits):
    low, high = round_down(value, digits), round_up(value, digits)
    assert low <= value <= high and high - low <= abs(value) * Fraction(10) ** (1 - digits)
    assert [Fraction(spell(x)) for x in (low, value, high)] == [low, value, high]


@quick(200)
@given(SCALED.map(abs).filter(bool))
def test_roots_and_powers(value):
    assert value <= sqrt_up(value) ** 2 <= value * (1 + Fraction(1, 10**37))
    assert power_of_four(value) <= value < 4 * power_of_four(value)
