"""A witness as a matrix with short entries, and a bound that is true of that matrix."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from certsep.model.certificates import operator_of
from certsep.model.exact import Exact, Json, mapped
from certsep.model.rationals import ceil_to, decimal_step, sqrt_up
from certsep.report.numerals import MOST_DIGITS
from certsep.report.witness import Target


@dataclass(frozen=True)
class RoundedWitness:
    """tr(operator·σ) ≤ bound on the separable set. Both are multiples of `step`, a power of ten."""

    operator: Exact
    bound: Fraction
    step: Fraction
    value: Fraction | None  # at most the operator's value on the input, as in `Target`

    @staticmethod
    def of(certificate: Json) -> RoundedWitness:
        """Changing A by Δ moves tr(Aσ) by at most ‖Δ‖, and the bound pays for that."""
        exact, target = operator_of(certificate), Target.of(certificate)
        largest = max(Fraction(exact.largest_numerator(), exact.denominator), abs(target.bound))
        for digits in range(3, MOST_DIGITS + 1):
            step = decimal_step(largest or Fraction(1), digits)
            if step > 2 * target.budget and digits < MOST_DIGITS:
                continue
            rounded = _nearest_multiples(exact, step)
            slack = sqrt_up((rounded - exact).norm_squared(), 3)
            if slack <= target.budget:
                break
        value = None if target.value is None else target.value - slack * target.spread
        return RoundedWitness(rounded, ceil_to(target.bound + slack, step), step, value)

    @property
    def usual(self) -> Exact:
        """W = bI − A, which is non-negative on the separable set."""
        return (-self.operator).shifted(self.bound)


def _nearest_multiples(matrix: Exact, step: Fraction) -> Exact:
    """Ties go to the even multiple, so a Hermitian matrix stays Hermitian."""
    unit = step * matrix.denominator
    re, im = (mapped(lambda entry: round(entry / unit), part) for part in (matrix.re, matrix.im))
    return Exact(re, im) * step
