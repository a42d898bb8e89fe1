"""A witness as an inequality with short coefficients, which is still true as it is printed."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from certsep.model.exact import Exact, Json
from certsep.model.rationals import decimal_step, sqrt_up
from certsep.report.labels import row_labels
from certsep.report.numerals import MOST_DIGITS, above, below, decimal, digits_to_resolve


@dataclass(frozen=True)
class Inequality:
    """Σ coefficient·⟨observable⟩ ≤ bound on the separable set, and ≥ value on the state or the data.

    The sum runs over `terms` and over `hidden` further terms, which keep their exact coefficients.
    """

    terms: list[tuple[str, str]]
    hidden: int
    bound: str
    value: str | None

    def signed_terms(self, spelled: Callable[[str, str], str]) -> list[str]:
        """Each term with its sign in front, as `spelled(size of the coefficient, label)`."""
        pieces = []
        for coefficient, label in self.terms:
            negative = coefficient.startswith("-")
            sign = ("- " if negative else "+ ") if pieces else "-" * negative
            pieces.append(sign + spelled(coefficient.lstrip("-"), label))
        return pieces or ["0"]


@dataclass(frozen=True)
class Target:
    """The exact bound b and value of a witness, and how far rounding may move either."""

    bound: Fraction
    value: Fraction | None
    budget: Fraction

    @staticmethod
    def of(bound: Fraction, value: Fraction | None, margin: Fraction) -> Target:
        """Rounding may spend a thousandth of `margin`, which is the violation or the bracket's width."""
        return Target(
            bound, value, (margin if margin > 0 else abs(bound) / 10**9 or Fraction(1, 10**9)) / 1000
        )

    def loosened(self, slack: Fraction) -> tuple[str, str | None]:
        """The bound and the value of any operator whose expectations are within `slack` of the witness's."""
        bound = above(self.bound + slack, digits_to_resolve(self.bound + slack, self.budget))
        if self.value is None:
            return bound, None
        return bound, below(self.value - slack, digits_to_resolve(self.value - slack, self.budget))


def shortened(
    coefficients: Sequence[Fraction],
    reaches: Sequence[Fraction | int],
    label: Callable[[int], str],
    target: Target,
    limit: int,
) -> Inequality:
    """Round the `limit` largest terms. `reaches[i]` must bound |⟨observable i⟩| on states and on the data.

    Changing a coefficient by d moves the sum by at most |d|·reach, and the bound pays for that. The other
    terms are dropped, and paid for in the same way, only if they are negligible.
    """
    sizes = {n: abs(c) * reach for n, (c, reach) in enumerate(zip(coefficients, reaches)) if c and reach}
    shown = sorted(heapq.nlargest(limit, sizes, key=sizes.__getitem__))
    rest = sum(sizes.values(), Fraction(0)) - sum(sizes[n] for n in shown)
    hidden, dropped = (len(sizes) - len(shown), Fraction(0)) if rest > target.budget / 2 else (0, rest)
    largest = max((sizes[n] for n in shown), default=Fraction(1))
    for digits in range(4, MOST_DIGITS + 1):
        steps = {n: decimal_step(largest / reaches[n], digits) for n in shown}
        rounded = {n: round(coefficients[n] / step) * step for n, step in steps.items()}
        slack = dropped + sum(abs(c - coefficients[n]) * reaches[n] for n, c in rounded.items())
        if slack <= target.budget:
            break
    terms = [(decimal(c), label(n)) for n, c in rounded.items() if c]
    return Inequality(terms, hidden, *target.loosened(slack))


def measured_inequality(certificate: Json, limit: int) -> Inequality:
    """The witness of measured data, as a combination of the measured observables."""
    problem, witness = certificate["problem"], certificate["proof"]["witness"]
    coefficients = [Fraction(c) for c in witness["coefficients"]]
    least, reaches = Fraction(0), []
    for c, row in zip(coefficients, problem["rows"]):
        value, error, norm = Fraction(row["value"]), Fraction(row["error"]), Fraction(1)
        if "matrix" in row:
            error += Fraction(problem["radius"])
            norm = sqrt_up(Exact.from_json(row["matrix"]).norm_squared(), 3)
        least += c * value - abs(c) * error
        reaches.append(max(norm, abs(value) + error))
    bound = Fraction(witness["bound"])
    labels = row_labels(problem["rows"])
    return shortened(coefficients, reaches, labels.__getitem__, Target.of(bound, least, least - bound), limit)
