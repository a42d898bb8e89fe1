"""An exact operator of any size, with a copy on the scale where floats serve."""

import math
from fractions import Fraction
from functools import cached_property

from certsep.model.exact import Complexes, Exact
from certsep.model.rationals import capped, power_of_four

FAR = 1e9  # in units, beyond any value of a normalised operator; larger values are clipped to it


class NormalisedOperator:
    """operator = offset·I + scale·unit. `unit` is traceless, and its largest entry is from 1 to 4.

    `scale` is the square of the rational `root`, so that the factors of squares rescale exactly.
    """

    def __init__(self, operator: Exact) -> None:
        self.operator, self.offset = operator, operator.trace() / len(operator)
        self.traceless = operator.shifted(-self.offset)
        largest = self.traceless.largest_numerator()
        self.scale = power_of_four(Fraction(largest, self.traceless.denominator) or Fraction(1))
        self.root = Fraction(math.isqrt(self.scale.numerator), math.isqrt(self.scale.denominator))

    @cached_property
    def unit(self) -> Complexes:
        return (self.traceless * (1 / self.scale)).to_complex()

    def in_units(self, value: Fraction) -> float:
        """The value of `unit` on a state where the operator has this value."""
        return capped((value - self.offset) / self.scale, FAR)

    def from_units(self, value: float) -> Fraction:
        return self.offset + self.scale * Fraction(value)

    def width_in_units(self, width: Fraction) -> float:
        """A difference of values, in units, and at most 1."""
        return capped(width / self.scale)
