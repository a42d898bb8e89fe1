"""The witness as a physicist writes it, with the shortest coefficients that still prove the claim."""

import heapq
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from certsep.model.certificates import operator_of
from certsep.model.exact import Exact, Json
from certsep.model.rationals import ceil_to, decimal, decimal_step, floor_to, sqrt_up
from certsep.model.rows import Word, word_entries
from certsep.model.separability import Separability
from certsep.report.claims import stated
from certsep.report.claims.statement import Form
from certsep.report.inequalities.direct import DirectBound, direct_bound, matrix_of
from certsep.report.inequalities.inequality import Inequality, local_inequality, measured_inequality
from certsep.report.inequalities.words import LocalWords
from certsep.report.parts.data import data_of
from certsep.report.spelling.numerals import MOST_DIGITS
from certsep.report.spelling.user_text import row_labels

_LARGEST_WHOLE = 12  # the largest coefficient of a sum that is written in integers
_UNITS = (*range(1, _LARGEST_WHOLE + 1), *(10**digits for digits in range(2, MOST_DIGITS)))

Whole = dict[int, int]  # for each term that is kept, its integer coefficient


@dataclass(frozen=True)
class Sum:
    """Σ coefficient·⟨observable⟩ ≤ bound on the separable set, with the input that violates it."""

    coefficients: Sequence[Fraction]
    norms: Sequence[Fraction | int]  # at least each observable's operator norm
    bound: Fraction
    label: Callable[[int], str]
    word: Callable[[int], Word | None]  # None for an observable that is given as a matrix
    value: Callable[[Whole], Fraction]  # the least of such a sum on the input
    ball: Callable[[Whole], Fraction]  # how much less it may be within the radius
    separability: Separability


def short_inequality(certificate: Json, limit: int) -> Inequality:
    """In the measured observables, or else in words. The statement must have a form.

    It is violated wherever the claim says that there is entanglement: on the whole ball, at V = upper, or
    anywhere within the error bars. If no sum of `limit` terms is, the certificate's own sum is rounded.
    """
    form = stated(certificate).form
    if form is Form.ROWS:
        return shortest(_of_rows(certificate), limit) or measured_inequality(certificate, limit)
    if form is Form.OBSERVABLE:  # the observable is the user's, so it keeps its scale
        return local_inequality(certificate, limit)
    return shortest(_of_words(certificate), limit) or local_inequality(certificate, limit)


def _of_rows(certificate: Json) -> Sum:
    witness, rows, data = (
        certificate["proof"]["witness"],
        certificate["problem"]["rows"],
        data_of(certificate),
    )

    def value(whole: Whole) -> Fraction:
        return sum((k * data[n].value - abs(k) * data[n].error for n, k in whole.items()), Fraction(0))

    return Sum(
        [Fraction(c) for c in witness["coefficients"]],
        [datum.norm for datum in data],
        Fraction(witness["bound"]),
        row_labels(rows).__getitem__,
        lambda n: tuple(rows[n]["word"]) if "word" in rows[n] else None,
        value,
        lambda whole: Fraction(0),
        Separability.of_problem(certificate["problem"]),
    )


def _of_words(certificate: Json) -> Sum:
    dims, (state, radius) = tuple(certificate["problem"]["dims"]), stated(certificate).detected()
    words = LocalWords.of(operator_of(certificate), dims)
    mean = cache(lambda n: _mean(state, words.word(n), dims))

    def ball(whole: Whole) -> Fraction:
        if not radius:
            return radius
        return radius * sqrt_up(
            matrix_of([(k, words.word(n)) for n, k in whole.items()], dims).norm_squared()
        )

    return Sum(
        words.coefficients,
        [1] * len(words.coefficients),
        Fraction(certificate["proof"]["witness"]["bound"]),
        words.label,
        words.word,
        lambda whole: sum((k * mean(n) for n, k in whole.items()), Fraction(0)),
        ball,
        Separability.of_problem(certificate["problem"]),
    )


def _mean(state: Exact, word: Word, dims: tuple[int, ...]) -> Fraction:
    places, entries = word_entries(word, dims)
    parts = zip(entries, state.re.ravel()[places], state.im.ravel()[places])
    return Fraction(sum(int(z.real) * re + int(z.imag) * im for z, re, im in parts), state.denominator)


def shortest(given: Sum, limit: int) -> Inequality | None:
    """Scale the largest coefficient to each of `_UNITS` in turn, and round them all to integers.

    Changing a coefficient by d moves the sum by at most |d| times its norm, and the bound pays for that.
    """
    coefficients, norms = given.coefficients, given.norms
    sizes = {n: abs(c) * norm for n, (c, norm) in enumerate(zip(coefficients, norms)) if c and norm}
    kept = heapq.nlargest(limit, sizes, key=sizes.__getitem__)
    if not kept:
        return None
    dropped = sum(sizes.values()) - sum(sizes[n] for n in kept)
    largest = max(abs(coefficients[n]) for n in kept)
    for unit in _UNITS:
        scale = unit / largest
        whole = {n: round(coefficients[n] * scale) for n in kept}
        slack = sum(abs(k - coefficients[n] * scale) * norms[n] for n, k in whole.items())
        whole = {n: k for n, k in whole.items() if k}
        value, proved = given.value(whole), DirectBound(scale * (given.bound + dropped) + slack, "")
        terms = [(k, word) for n, k in whole.items() if (word := given.word(n))]
        if unit <= _LARGEST_WHOLE and len(terms) == len(whole):
            proved = direct_bound(terms, given.separability, min(proved.bound, value)) or proved
        if value > proved.bound and (margin := value - given.ball(whole) - proved.bound) > 0:
            return _printed(given, whole, 1 if unit <= _LARGEST_WHOLE else unit, proved, value, margin)
    return None


def _printed(
    given: Sum, whole: Whole, divisor: int, proved: DirectBound, value: Fraction, margin: Fraction
) -> Inequality:
    """Largest terms first, and plus before minus. Each side gives up at most a hundredth of the margin."""
    step = decimal_step(min(margin, abs(proved.bound) or margin) / divisor, 3)
    order = sorted(whole, key=lambda n: (-abs(whole[n]), whole[n] < 0, n))
    terms = [(decimal(Fraction(whole[n], divisor)), given.label(n)) for n in order]
    bound, least = ceil_to(proved.bound / divisor, step), floor_to(value / divisor, step)
    return Inequality(terms, 0, decimal(bound), decimal(least), proved.reason)
