"""A certificate's witness, exactly: its operator, its bound, and the violation that rounding must keep."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from certsep.model.certificates import operator_of
from certsep.model.exact import Json
from certsep.prove.physical import LARGEST_ALLOWANCE
from certsep.report.claims import stated
from certsep.report.claims.statement import Form
from certsep.report.parts.data import data_of
from certsep.report.spelling.numerals import above, below, digits_to_resolve


@dataclass(frozen=True)
class Target:
    """The bound b of a witness, its value on the input, and how far rounding may move the bound.

    The value is tr(Aρ); for a threshold, at V = upper; for data, the least within the error bars. An input
    that is not quite a state has trace norm up to `spread`, so rounding moves the value that much more.
    """

    bound: Fraction
    value: Fraction | None
    budget: Fraction
    spread: Fraction

    @staticmethod
    def of(certificate: Json) -> Target:
        """The budget is a small share of the violation or, where there is none, of the bracket's width.

        The coefficients move the bound and the value by one budget each, and printing them does the same.
        """
        s, bound = stated(certificate), Fraction(certificate["proof"]["witness"]["bound"])
        value, spread = None, Fraction(1)
        margin = Fraction(s.claim["upper"]) - Fraction(s.claim["lower"])
        if s.form is Form.ROWS:
            pairs = zip(map(Fraction, certificate["proof"]["witness"]["coefficients"]), data_of(certificate))
            value = sum((c * datum.value - abs(c) * datum.error for c, datum in pairs), Fraction(0))
            margin = value - bound
        elif s.form is Form.STATE:
            centre, ball = s.detected()
            value = operator_of(certificate).inner(centre)
            margin = value - bound - (ball if ball < value - bound else 0)
            spread += 16 * (s.exact_radius + LARGEST_ALLOWANCE)  # a state is that near, and √D is at most 16
        margin = margin or (abs(bound) or Fraction(1)) / 10**9
        return Target(bound, value, margin * s.rounding_share / spread, spread)

    def loosened(self, slack: Fraction) -> tuple[str, str | None]:
        """The bound and the value of any operator whose expectations are within `slack` of the witness's."""
        bound = above(self.bound + slack, digits_to_resolve(self.bound + slack, self.budget))
        if self.value is None:
            return bound, None
        value = self.value - slack * self.spread
        return bound, below(value, digits_to_resolve(value, self.budget))
