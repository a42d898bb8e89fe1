"""The witness of raw counts, as a short sum of words."""

import itertools
from dataclasses import replace
from fractions import Fraction

import numpy as np

from certsep.model.certificates import operator_of
from certsep.model.exact import Json
from certsep.model.separability import Separability
from certsep.report.inequalities.inequality import Inequality
from certsep.report.inequalities.short import Sum, Whole, shortest
from certsep.report.inequalities.words import LocalWords
from certsep.report.parts.counts import CountsReport


def counts_inequality(certificate: Json, limit: int) -> Inequality | None:
    """The witness of raw counts, as short as leaves it some of its lead. Counts prove no value for it."""
    report = CountsReport(certificate)
    tally, witness, weights = report.tally, certificate["proof"]["witness"], report.weights
    assert weights
    words = LocalWords.of(operator_of(certificate), tally.dims)
    is_constant = [set(words.word(n)) == {"I"} for n in range(len(words.coefficients))]
    coefficients = [Fraction(0) if flag else c for c, flag in zip(words.coefficients, is_constant)]
    bound = Fraction(witness["bound"]) - sum(itertools.compress(words.coefficients, is_constant))
    mean_weight = Fraction(weights.numerators @ np.array(tally.counts, dtype=object), weights.denominator)
    lead = (mean_weight / tally.shots - 1) * Fraction(witness["divisor"])
    largest, mass = max(map(abs, coefficients), default=0), sum(map(abs, coefficients))

    def value(whole: Whole) -> Fraction:
        scale = max(map(abs, whole.values())) / Fraction(largest)
        moved = sum(abs(k - scale * coefficients[n]) - abs(scale * coefficients[n]) for n, k in whole.items())
        return scale * (bound + lead - mass) - moved

    given = Sum(
        coefficients,
        [1] * len(coefficients),
        bound,
        words.label,
        words.word,
        value,
        lambda whole: Fraction(0),
        Separability.of_problem(certificate["problem"]),
    )
    found = shortest(given, limit)
    return found and replace(found, value=None)
