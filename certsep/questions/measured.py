"""Do measured expectation values prove entanglement? See Lemma 8."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from certsep.model.errors import InputError
from certsep.model.exact import Json
from certsep.model.proofs import Mixture, WitnessBound
from certsep.model.rationals import power_of_four, round_down, spell
from certsep.model.rows import Row, combination
from certsep.model.separability import Separability
from certsep.questions.distance import DistanceQuestion
from certsep.questions.question import UNDECIDED

LARGEST_DELTA = Fraction(1, 10**6)
_FLOAT_NOISE = Fraction(1, 10**13)
MAX_DIGITS = 3000  # of the rows' common denominator, which keeps a witness's numbers within the format's


class Measured(DistanceQuestion):
    """`fit` guesses a quantum state that misses the data by no more than it is given, or refuses the data."""

    def __init__(
        self,
        rows: Sequence[Row],
        delta: Fraction,
        separability: Separability,
        fit: Callable[["Measured", Fraction], Mixture],
    ) -> None:
        _require_short_denominator(rows)
        self.rows, self.radius, self._fit = rows, max(row.radius for row in rows), fit
        problem: Json = {"question": "measured", "radius": spell(self.radius)}
        problem |= {"rows": [row.to_json() for row in rows]}
        super().__init__(problem, {"delta": delta}, separability, scale=_scale(rows))

    def with_rows(self, wider: Sequence[Row]) -> "Measured":
        """The same question for the same rows with wider error bars. It starts from this one's proofs."""
        other = Measured(wider, self.goals["delta"], self.separability, self._fit)
        other.physical = self.physical
        other.offer_mixture(self.mixture)
        if self.witness:
            other.offer_witness(self.witness)
        return other

    def verdict(self, lower: Fraction, upper: Fraction) -> str:
        return "entangled" if lower > 0 else "consistent" if upper < self.goals["delta"] else UNDECIDED

    def squared_distance(self, mixture: Mixture) -> Fraction:
        misses = (
            abs(row.expectation(mixture.state) - row.value) - row.half_width(self.radius) for row in self.rows
        )
        return sum((miss**2 for miss in misses if miss > 0), Fraction(0))

    def value(self, witness: WitnessBound) -> Fraction | None:
        coefficients = witness.coefficients
        if len(coefficients) != len(self.rows) or sum(c * c for c in coefficients) > 1:
            return None
        if witness.operator != combination(self.rows, coefficients):
            return None
        terms = (
            c * row.value - abs(c) * row.half_width(self.radius) for row, c in zip(self.rows, coefficients)
        )
        return sum(terms, Fraction(0))

    def quantum_state(self, allowed: Fraction) -> Mixture:
        return self._fit(self, allowed)


def usual_delta(rows: Sequence[Row]) -> Fraction:
    """A misfit that the data cannot resolve: a hundredth of the finest error bar or exact value, at most."""
    sizes = (row.error or abs(row.value) for row in rows)
    return min([LARGEST_DELTA, *(round_down(size / 100, 1) for size in sizes if size > _FLOAT_NOISE)])


def _require_short_denominator(rows: Sequence[Row]) -> None:
    common, limit = 1, 10**MAX_DIGITS
    for row in rows:
        entries = row.entries[1].denominator
        common = math.lcm(common, row.value.denominator, row.error.denominator, entries)
        if common > limit:
            raise InputError(f"the rows' common denominator has over {MAX_DIGITS:,} digits; give decimals")


def _scale(rows: Sequence[Row]) -> Fraction:
    """A power of four near the largest entry of any observable."""
    entries = [row.entries[1] for row in rows]
    return power_of_four(max(Fraction(e.largest_numerator(), e.denominator) for e in entries) or Fraction(1))
