"""Intervals with rational ends. Arithmetic is exact until the numbers grow long, and then rounds outward.

Each result holds, with room to spare, the one that docs/certificate-format.md asks of a checker.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

from certsep.model.precision import ball_ends, ball_of, working_precision

LONG_BITS = 128  # of a denominator, past which an end is rounded
UNIT = 2**96  # ends are then multiples of its reciprocal, and so is the error of a function
LARGEST = 2**256  # the format's limit on any value
LARGEST_ARGUMENT = 64  # likewise, of exp, sin and cos
BALL_BITS = 256


class NotEnclosed(ArithmeticError):
    """A function's argument may leave its domain. The message names the fault, as in "a pole"."""


@dataclass(frozen=True, slots=True)
class Interval:
    low: Fraction
    high: Fraction

    @staticmethod
    def of(value: Fraction | int) -> Interval:
        return Interval(Fraction(value), Fraction(value))

    @staticmethod
    def outward(low: Fraction, high: Fraction) -> Interval:
        if low.denominator >> LONG_BITS:
            low = Fraction(math.floor(low * UNIT), UNIT)
        if high.denominator >> LONG_BITS:
            high = Fraction(math.ceil(high * UNIT), UNIT)
        if max(-low.numerator // low.denominator, high.numerator // high.denominator) >= LARGEST // 2:
            raise NotEnclosed("a value above 1e76")
        return Interval(low, high)

    @property
    def middle(self) -> Fraction:
        return (self.low + self.high) / 2

    @property
    def width(self) -> Fraction:
        return self.high - self.low

    @property
    def size(self) -> Fraction:
        return max(-self.low, self.high)

    def __bool__(self) -> bool:
        """False only for the single point 0."""
        return bool(self.low or self.high)

    def __add__(self, other: Interval) -> Interval:
        if not (self and other):
            return self or other
        return Interval.outward(self.low + other.low, self.high + other.high)

    def __neg__(self) -> Interval:
        return Interval(-self.high, -self.low)

    def __mul__(self, other: Interval) -> Interval:
        if not (self and other):
            return self and other
        ends = [a * b for a in {self.low, self.high} for b in {other.low, other.high}]
        return Interval.outward(min(ends), max(ends))

    def __pow__(self, exponent: int) -> Interval:
        ends = [self.low**exponent, self.high**exponent]
        ends += [Fraction(0)] * (exponent > 0 and self.low < 0 < self.high)
        return Interval.outward(min(ends), max(ends))

    def reciprocal(self) -> Interval:
        if self.low <= 0 <= self.high:
            raise NotEnclosed("a pole")
        return Interval.outward(1 / self.high, 1 / self.low)

    def sqrt(self) -> Interval:
        if self.low < 0:
            raise NotEnclosed("a negative root")
        return Interval(max(_at("sqrt", self.low).low, Fraction(0)), _at("sqrt", self.high).high)

    def log(self) -> Interval:
        if self.low <= 0:
            raise NotEnclosed("the logarithm of a number that is not positive")
        return Interval(_at("log", self.low).low, _at("log", self.high).high)

    def exp(self) -> Interval:
        self._require_modest()
        return Interval(_at("exp", self.low).low, _at("exp", self.high).high)

    def wave(self, name: str) -> Interval:
        """The sine or the cosine, whose slope is at most 1."""
        self._require_modest()
        middle = _at(name, self.middle)
        low, high = middle.low - self.width / 2, middle.high + self.width / 2
        return Interval.outward(max(low, Fraction(-1)), min(high, Fraction(1)))

    def _require_modest(self) -> None:
        if self.size > LARGEST_ARGUMENT:
            raise NotEnclosed(f"exp, sin or cos of a number above {LARGEST_ARGUMENT}")


def pi() -> Interval:
    return _at("acos", Fraction(-1))


def _at(name: str, argument: Fraction) -> Interval:
    from flint import ctx

    with working_precision(ctx, BALL_BITS):
        low, high = ball_ends(getattr(ball_of(argument), name)())
    return Interval(Fraction(math.floor(low * UNIT) - 1, UNIT), Fraction(math.ceil(high * UNIT) + 1, UNIT))
