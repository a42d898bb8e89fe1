"""Logarithms (Lemma 20)."""

from __future__ import annotations

from fractions import Fraction

LOG_UNIT = 2**120
LOG_TERMS = 40
LOG_ERROR = 400  # in units of 1/LOG_UNIT


def log_of_mantissa(m: Fraction) -> int:
    """Return LOG_UNIT * log m to within LOG_ERROR, for 1 <= m <= 2, as 2 (z + z^3/3 + z^5/5 + ...)."""
    z = (m.numerator - m.denominator) * LOG_UNIT // (m.numerator + m.denominator)
    power, total = z, 0
    for term in range(LOG_TERMS):
        total += power // (2 * term + 1)
        power = power * z * z // LOG_UNIT**2
    return 2 * total


LOG_OF_TWO = log_of_mantissa(Fraction(2))


def log_bounds(x: Fraction) -> tuple[Fraction, Fraction]:
    """Return a lower and an upper bound on the natural logarithm of a positive x."""
    exponent = x.numerator.bit_length() - x.denominator.bit_length()
    if x < Fraction(2) ** exponent:
        exponent -= 1
    estimate = exponent * LOG_OF_TWO + log_of_mantissa(x / Fraction(2) ** exponent)
    error = (abs(exponent) + 1) * LOG_ERROR
    return Fraction(estimate - error, LOG_UNIT), Fraction(estimate + error, LOG_UNIT)


def log_below(x: Fraction) -> Fraction:
    return log_bounds(x)[0]


def log_above(x: Fraction) -> Fraction:
    return log_bounds(x)[1]


def log_tail_bounds(g: Fraction, freedom: int) -> tuple[Fraction, Fraction]:
    """Bound the logarithm of T(g), which is exp(K - g) * (g/K)^K if g > K, and otherwise 1."""
    if g <= freedom:
        return Fraction(0), Fraction(0)
    below, above = log_bounds(g / freedom)
    return freedom - g + freedom * below, freedom - g + freedom * above
