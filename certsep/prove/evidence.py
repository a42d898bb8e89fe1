"""From weights on the outcomes to a p-value, and from a state to its G. Lemmas 17 to 19, rounded outward."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction

from certsep.model.counts import Tally
from certsep.model.exact import Exact
from certsep.model.precision import ball_ends, ball_of, working_precision
from certsep.model.rationals import round_up

NOISE_LEVELS = [Fraction(n, 64) for n in (1, 4, 8, 16, 24, 32, 40, 48, 56, 60, 62, 63)]  # the format's
WEIGHT_UNIT = 2**20  # likewise
LEAST_P_VALUE = Fraction(1, 10**300)
P_DIGITS = 3
BITS = 192
ROOM = Fraction(1, 10**12)  # is left for the checker's own logarithms, which are far finer than this


def _log_sum(terms: Iterable[tuple[int, Fraction]]) -> tuple[Fraction, Fraction]:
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


def p_value(g: Fraction, freedom: int, fixed: bool) -> Fraction:
    """Never below the bound of Lemma 18 or, for weights that a target has `fixed`, of Lemma 19."""
    from flint import ctx

    logarithm = _log_sum([(1, Fraction(len(NOISE_LEVELS)))])[1] - g if fixed else _log_tail(g, freedom)[1]
    if logarithm < _log_sum([(1, LEAST_P_VALUE)])[0]:
        return LEAST_P_VALUE
    with working_precision(ctx, BITS):
        upper = ball_ends(ball_of(logarithm + ROOM).exp())[1]
    return min(round_up(upper, P_DIGITS), Fraction(1))


def log_ratio_above(
    tally: Tally, state: Exact, imprecision: Fraction, shifted: Sequence[Fraction] | None
) -> Fraction | None:
    """Never below the G of the state. None if `shifted` is too far from it, or G is infinite."""
    own = tally.distributions(state)
    used, terms = tally.normalised(shifted) if shifted else own, []
    for sample in tally.samples:
        moved = sum(abs(p - q) for p, q in zip(own[sample], used[sample])) if shifted else 0
        if moved > 2 * imprecision or not any(own[sample]):
            return None
        shots = sum(tally.counts[sample])
        seen = [(count, q) for count, q in zip(tally.counts[sample], used[sample]) if count]
        if not all(q.numerator > 0 for _, q in seen):
            return None
        terms += [(-shots, Fraction(shots)), *((-count, q) for count, q in seen)]
    terms += [(count * times, Fraction(count)) for count, times in Counter(tally.counts).items() if count]
    return _log_sum(terms)[1]


def log_ratio_below(tally: Tally, weights: Sequence[Fraction], divisor: Fraction) -> Fraction:
    """Never above Σ n·log(r/c). The weights of the outcomes that were seen must be positive."""
    return _log_sum((count, weight / divisor) for count, weight in zip(tally.counts, weights) if count)[0]


def evidence_operator(
    tally: Tally, weights: Sequence[Fraction], divisor: Fraction, imprecision: Fraction
) -> Exact:
    """The A of Lemma 17, which must be at most 0 on the separable set."""
    coefficients, all_shots = [], sum(tally.counts)
    for sample in tally.samples:
        share = Fraction(sum(tally.counts[sample]), all_shots)
        offset = imprecision * (max(weights[sample]) - min(weights[sample])) - divisor
        coefficients += [share * (weight + offset) for weight in weights[sample]]
    return tally.operator(coefficients)


def target_weights(tally: Tally, target: Exact) -> list[list[Fraction]] | None:
    """For each noise level, the format's weights. None if the target gives no outcome of some sample."""
    aimed, uniform = tally.distributions(target), tally.distributions(Exact.identity(len(target)))
    levels: list[list[Fraction]] = [[] for _ in NOISE_LEVELS]
    for sample in tally.samples:
        ratios = [t / u for t, u in zip(aimed[sample], uniform[sample])]
        if not (highest := max(ratios)):
            return None
        scores = [Fraction(WEIGHT_UNIT * ratio // highest, WEIGHT_UNIT) for ratio in ratios]
        mean = sum(score * (t + u) / 2 for score, t, u in zip(scores, aimed[sample], uniform[sample]))
        for weights, level in zip(levels, NOISE_LEVELS):
            exact = {
                score: (level + (1 - level) * score) / (level + (1 - level) * mean) for score in set(scores)
            }
            rounded = {
                score: Fraction(int(x * WEIGHT_UNIT + Fraction(1, 2)), WEIGHT_UNIT)
                for score, x in exact.items()
            }
            weights += [rounded[score] for score in scores]
    return levels
