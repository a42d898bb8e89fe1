"""A witness as a matrix with short entries, and a bound that is true of that matrix."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

from certsep.model.certificates import operator_of
from certsep.model.exact import Exact, Json, mapped
from certsep.model.rationals import ceil_to, decimal_step, sqrt_up
from certsep.report.claims import stated
from certsep.report.inequalities.witness import Target
from certsep.report.spelling.numerals import MOST_DIGITS

_WHOLE_DIGITS = 9  # no matrix with longer entries fits a column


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


def whole_witness(certificate: Json) -> tuple[Exact, Fraction] | None:
    """For `decide` and `threshold`: a W of small integers that detects the whole ball, and tr(Wρ) < 0.

    It is a rounded multiple of bI − A, plus as much of the identity as the rounding's Frobenius norm.
    """
    usual = (-operator_of(certificate)).shifted(Fraction(certificate["proof"]["witness"]["bound"]))
    (state, radius), largest = stated(certificate).detected(), usual.largest_numerator() or 1
    for unit in (leading * 10**digits for digits in range(_WHOLE_DIGITS) for leading in (1, 2, 4, 8)):
        scaled = Exact(usual.re, usual.im, largest) * unit
        rounded = _nearest_multiples(scaled, Fraction(1))
        whole = rounded.shifted(Fraction(math.ceil(sqrt_up((rounded - scaled).norm_squared(), 3))))
        traceless = whole.shifted(-whole.trace() / len(whole))  # the rest is the same on every state
        if (value := whole.inner(state)) + radius * sqrt_up(traceless.norm_squared()) < 0:
            return whole, value
    return None


def _nearest_multiples(matrix: Exact, step: Fraction) -> Exact:
    """Ties go to the even multiple, so a Hermitian matrix stays Hermitian."""
    unit = step * matrix.denominator
    re, im = (mapped(lambda entry: round(entry / unit), part) for part in (matrix.re, matrix.im))
    return Exact(re, im) * step
