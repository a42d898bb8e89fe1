"""A witness as an inequality with short coefficients, which is still true as it is printed."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from certsep.model.certificates import operator_of
from certsep.model.exact import Json
from certsep.model.rationals import decimal, decimal_step, spell
from certsep.report.inequalities.witness import Target
from certsep.report.inequalities.words import LocalWords
from certsep.report.parts.data import data_of
from certsep.report.spelling.numerals import MOST_DIGITS
from certsep.report.spelling.user_text import row_labels

_SIMPLE = 200  # the largest numerator and denominator of a coefficient that is printed exactly


@dataclass(frozen=True)
class Inequality:
    """Σ coefficient·⟨observable⟩ ≤ bound on the separable set, and ≥ value on the state or the data.

    The sum runs over `terms` and over `hidden` further terms, which keep their exact coefficients.
    """

    terms: list[tuple[str, str]]
    hidden: int
    bound: str
    value: str | None
    reason: str = ""  # why the bound holds, if it does not rest on the certificate's

    @property
    def violated(self) -> bool:
        """Whether the numbers as printed show a violation."""
        return self.value is not None and Fraction(self.value) > Fraction(self.bound)

    def signed_terms(self, spelled: Callable[[str, str], str], minus: str = "-") -> list[str]:
        """Each term with its sign in front, as `spelled(size of the coefficient, label)`."""
        pieces: list[str] = []
        for coefficient, label in self.terms:
            negative = coefficient.startswith("-")
            sign = (f"{minus} " if negative else "+ ") if pieces else minus * negative
            pieces.append(sign + spelled(coefficient.lstrip("-"), label))
        return pieces or ["0"]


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
    spelled = decimal
    if not rest and all(_is_simple(coefficients[n]) for n in shown):  # 1/18, and not 0.0555555555556
        rounded, slack, spelled = {n: coefficients[n] for n in shown}, Fraction(0), spell
    order = sorted(rounded, key=lambda n: (-abs(rounded[n]) * reaches[n], rounded[n] < 0))
    terms = [(spelled(rounded[n]), label(n)) for n in order if rounded[n]]
    return Inequality(terms, hidden, *target.loosened(slack))


def _is_simple(value: Fraction) -> bool:
    return max(abs(value.numerator), value.denominator) <= _SIMPLE


def measured_inequality(certificate: Json, limit: int) -> Inequality:
    """The witness of measured data, as a combination of the measured observables."""
    coefficients = [Fraction(c) for c in certificate["proof"]["witness"]["coefficients"]]
    labels = row_labels(certificate["problem"]["rows"])
    reaches = [datum.reach for datum in data_of(certificate)]
    return shortened(coefficients, reaches, labels.__getitem__, Target.of(certificate), limit)


def local_inequality(certificate: Json, limit: int) -> Inequality:
    """The witness as a sum of words. Each word has operator norm 1."""
    words = LocalWords.of(operator_of(certificate), tuple(certificate["problem"]["dims"]))
    reaches = [1] * len(words.coefficients)
    return shortened(words.coefficients, reaches, words.label, Target.of(certificate), limit)
