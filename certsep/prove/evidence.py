"""From weights on the outcomes to a p-value, and from a state to its G, rounded outward."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from certsep.model.counts import Numbers, Tally
from certsep.model.exact import Exact
from certsep.model.precision import ball_ends, ball_of, working_precision
from certsep.model.rationals import round_up
from certsep.model.weights import Price

LEAST_P_VALUE = Fraction(1, 10**300)
P_DIGITS = 3
BITS = 192
ROOM = Fraction(1, 10**12)  # is left for the checker's own logarithms, which are far finer than this


def _log_sum(terms: Iterable[tuple[int, Fraction | int]]) -> tuple[Fraction, Fraction]:
    """Bounds on Σ n·log x."""
    from flint import arb, ctx

    merged: Counter[tuple[int, int]] = Counter()
    for count, x in terms:
        merged[x.numerator, x.denominator] += count
    with working_precision(ctx, BITS):
        logs = (count * (arb(top) / bottom).log() for (top, bottom), count in merged.items() if count)
        lower, upper = ball_ends(sum(logs, arb(0)))
    return lower - ROOM, upper + ROOM


def _log_tail(g: Fraction, freedom: int) -> tuple[Fraction, Fraction]:
    if g <= freedom:
        return Fraction(0), Fraction(0)
    lower, upper = _log_sum([(freedom, g / freedom)])
    return freedom - g + lower, freedom - g + upper


def in_region(g: Fraction, freedom: int, significance: Fraction) -> bool:
    """True only if a state whose G is at most g lies in the confidence region."""
    return _log_tail(g, freedom)[0] > _log_sum([(1, significance)])[1]


def p_value(g: Fraction, price: Price) -> Fraction:
    """Never below the bound of Lemma 18, 19 or 30."""
    from flint import ctx

    logarithm = _log_sum([(1, price.factor)])[1] + (_log_tail(g, price.freedom)[1] if price.freedom else -g)
    if logarithm >= 0:
        return Fraction(1)
    if logarithm < _log_sum([(1, LEAST_P_VALUE)])[0]:
        return LEAST_P_VALUE
    with working_precision(ctx, BITS):
        upper = ball_ends(ball_of(logarithm + ROOM).exp())[1]
    return min(round_up(upper, P_DIGITS), Fraction(1))


def log_ratio_above(
    tally: Tally, state: Exact, imprecision: Fraction, shifted: Numbers | None
) -> Fraction | None:
    """Never below the G of the state. None if `shifted` is too far from it, or G is infinite."""
    own = tally.effects.expectations(state)
    used = shifted.numerators if shifted else own
    own_sums, sums = tally.sums(own), tally.sums(used)
    seen = [(-count, q) for count, q in zip(tally.counts, used) if count]
    if min(*own_sums, *sums, *(q for _, q in seen)) <= 0:
        return None
    if shifted:
        moved = tally.sums(np.abs(own * tally.repeated(sums) - used * tally.repeated(own_sums)))
        if any(moved > own_sums * sums * (2 * imprecision)):
            return None
    scales = [(n, total / (tally.shots * share)) for n, total, share in zip(tally.totals, sums, tally.shares)]
    frequencies = [(count * times, count) for count, times in Counter(tally.counts).items()]
    return _log_sum([*seen, *scales, *frequencies])[1]


def log_ratio_below(tally: Tally, weights: Numbers, divisor: Fraction) -> Fraction | None:
    """Never above Σ n·log(r/c). None if a weight is negative, or 0 for an outcome that was seen."""
    seen = [(count, weight) for count, weight in zip(tally.counts, weights.numerators) if count]
    if weights.numerators.min() < 0 or not all(weight for _, weight in seen):
        return None
    return _log_sum([*seen, (-tally.shots, divisor * weights.denominator)])[0]


def evidence_operator(tally: Tally, weights: Numbers, divisor: Fraction, imprecision: Fraction) -> Exact:
    """The A of Lemma 17, which must be at most 0 on the separable set."""
    shares = np.array(tally.shares, dtype=object)
    offsets = tally.spreads(weights.numerators) * imprecision - divisor * weights.denominator
    line = Exact.from_fractions([shares, shares * offsets])
    coefficients = weights.numerators * tally.repeated(line.re[0]) + tally.repeated(line.re[1])
    return (
        tally.effects.operator(coefficients) * Fraction(1, line.denominator * weights.denominator)
    ).reduced()
