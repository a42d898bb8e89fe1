"""Intervals ("Enclosures", Lemma 28)."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from certsep.checker_parts.limits import InvalidCertificate
from certsep.checker_parts.logarithms import log_above, log_below

ROUNDING_UNIT = 2**128  # an end whose denominator exceeds its square is rounded outward to this
LARGEST_VALUE = 2**256
LARGEST_ARGUMENT = 64  # of exp, sin and cos
SERIES_UNIT = 2**256


class NotEnclosed(InvalidCertificate):
    """A function's argument may leave its domain."""


class Interval(NamedTuple):
    low: Fraction
    high: Fraction


def point(value: Fraction | int) -> Interval:
    return Interval(Fraction(value), Fraction(value))


ZERO = point(0)


def in_domain(condition: bool, fault: str) -> None:
    if not condition:
        raise NotEnclosed(f"a cell's formulas may have {fault}")


def outward(low: Fraction, high: Fraction) -> Interval:
    if low.denominator > ROUNDING_UNIT**2:
        low = Fraction(low.numerator * ROUNDING_UNIT // low.denominator, ROUNDING_UNIT)
    if high.denominator > ROUNDING_UNIT**2:
        high = Fraction(-(-high.numerator * ROUNDING_UNIT // high.denominator), ROUNDING_UNIT)
    in_domain(-low < LARGEST_VALUE > high, "a value of 2^256 or more")
    return Interval(low, high)


def around(centre: Fraction, error: Fraction) -> Interval:
    return outward(centre - error, centre + error)


def interval_sum(x: Interval, y: Interval) -> Interval:
    if x is ZERO or y is ZERO:
        return y if x is ZERO else x
    return outward(x.low + y.low, x.high + y.high)


def interval_product(x: Interval, y: Interval) -> Interval:
    if x is ZERO or y is ZERO:
        return ZERO
    ends = [a * b for a in x for b in y]
    return outward(min(ends), max(ends))


def scaled(factor: int, x: Interval) -> Interval:
    return interval_product(point(factor), x)


def interval_power(x: Interval, exponent: int) -> Interval:
    ends = [x.low**exponent, x.high**exponent]
    if exponent > 0 and x.low < 0 < x.high:
        ends.append(Fraction(0))
    return outward(min(ends), max(ends))


def reciprocal(x: Interval) -> Interval:
    in_domain(x.low > 0 or x.high < 0, "a pole")
    return outward(1 / x.high, 1 / x.low)


def root_below(x: Fraction) -> Fraction:
    """Below the square root by less than 1/ROUNDING_UNIT, or equal to it."""
    return Fraction(isqrt(x.numerator * ROUNDING_UNIT**2 // x.denominator), ROUNDING_UNIT)


def root_above(x: Fraction) -> Fraction:
    return root_below(x) + Fraction(1, ROUNDING_UNIT)


def interval_root(x: Interval) -> Interval:
    in_domain(x.low >= 0, "a negative root")
    return Interval(root_below(x.low), root_above(x.high))


def interval_log(x: Interval) -> Interval:
    in_domain(x.low > 0, "the logarithm of a number that is not positive")
    return Interval(log_below(x.low), log_above(x.high))


def series(x: Fraction, signs: Sequence[int]) -> Interval:
    """Enclose the sum of signs[n % 4] * x^n / n!, for signs from -1 to 1."""
    in_domain(abs(x) <= LARGEST_ARGUMENT, "exp, sin or cos of a number above 64")
    size = abs(x.numerator) * SERIES_UNIT // x.denominator
    term, total, n = SERIES_UNIT, 0, 0
    while term:
        total += signs[n % 4] * (-term if x < 0 and n % 2 else term)
        n += 1
        term = term * size // (n * SERIES_UNIT)
    return around(Fraction(total, SERIES_UNIT), Fraction(1, ROUNDING_UNIT))


def interval_exp(x: Interval) -> Interval:
    return Interval(series(x.low, [1, 1, 1, 1]).low, series(x.high, [1, 1, 1, 1]).high)


def wave(x: Interval, signs: Sequence[int]) -> Interval:
    """The sine or the cosine. It moves by no more than its argument, and stays within -1 and 1."""
    middle, half_width = series((x.low + x.high) / 2, signs), (x.high - x.low) / 2
    return outward(max(middle.low - half_width, Fraction(-1)), min(middle.high + half_width, Fraction(1)))


def interval_sin(x: Interval) -> Interval:
    return wave(x, [0, 1, 0, -1])


def interval_cos(x: Interval) -> Interval:
    return wave(x, [1, 0, -1, 0])


FUNCTIONS = {
    "sqrt": interval_root,
    "exp": interval_exp,
    "log": interval_log,
    "sin": interval_sin,
    "cos": interval_cos,
}


def derivatives(name: str, x: Interval, value: Interval, n: int) -> tuple[Interval, Interval]:
    """Enclose f' and f'' on x, given an enclosure of f there."""
    if name == "^":
        return scaled(n, interval_power(x, n - 1)), scaled(n * (n - 1), interval_power(x, n - 2))
    if name == "reciprocal":
        return scaled(-1, interval_power(value, 2)), scaled(2, interval_power(value, 3))
    if name == "sqrt":
        first = reciprocal(scaled(2, value))
        return first, scaled(-2, interval_power(first, 3))
    if name == "log":
        return reciprocal(x), scaled(-1, interval_power(reciprocal(x), 2))
    if name == "exp":
        return value, value
    if name == "sin":
        return interval_cos(x), scaled(-1, value)
    return scaled(-1, interval_sin(x)), scaled(-1, value)
