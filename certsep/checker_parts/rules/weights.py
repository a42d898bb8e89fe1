"""Weights that do not depend on the counts ("Weights from a target", "Weights from scores")."""

from __future__ import annotations

from certsep.checker_parts.limits import require
from certsep.checker_parts.matrices import Array, identity
from certsep.checker_parts.questions.samples import Experiment, Shares

NOISE_LEVELS = (1, 4, 8, 16, 24, 32, 40, 48, 56, 60, 62, 63)
LEVEL_UNIT = 64  # their denominator
WEIGHT_UNIT = 2**20  # scores are rounded to multiples of its reciprocal


def largest_ratio(tops: list[int], bottoms: list[int]) -> tuple[int, int]:
    """The largest |top|/bottom, for positive bottoms."""
    best_top, best_bottom = 0, 1
    for top, bottom in zip(map(abs, tops), bottoms):
        if top * best_bottom > best_top * bottom:
            best_top, best_bottom = top, bottom
    return best_top, best_bottom


def target_weights(experiment: Experiment, target: Array, level: int) -> Shares:
    aimed, uniform = experiment.expectations(target), experiment.expectations(identity(target.order))
    weights = []
    for sample in experiment.samples:
        (t, t_sum), (u, u_sum) = (experiment.distribution(each, sample) for each in (aimed, uniform))
        top, bottom = largest_ratio(t, u)
        scores = [WEIGHT_UNIT * x * bottom // (y * top) for x, y in zip(t, u)]
        bets = [level * WEIGHT_UNIT + (LEVEL_UNIT - level) * score for score in scores]
        mean = sum(bet * (x * u_sum + y * t_sum) for bet, x, y in zip(bets, t, u))  # over 2 * t_sum * u_sum
        scale = 2 * t_sum * u_sum * WEIGHT_UNIT
        weights += [(2 * scale * bet + mean) // (2 * mean) for bet in bets]
    return Shares(weights, WEIGHT_UNIT)


def score_weights(experiment: Experiment, scores: Array, level: int) -> Shares:
    values, traces = experiment.expectations(scores), experiment.expectations(identity(scores.order))
    top, bottom = largest_ratio(values, traces)
    require(top > 0, "every score is 0")
    centred = []
    for sample in experiment.samples:
        z = [WEIGHT_UNIT * x * bottom // (y * top) for x, y in zip(values[sample], traces[sample])]
        mean = sum(z) // len(z)
        variance = sum((each - mean) ** 2 for each in z) // len(z)
        offset = mean + variance // (2 * WEIGHT_UNIT)
        centred += [each - offset for each in z]
    unit = LEVEL_UNIT * max(1, -min(centred))
    return Shares([unit + (LEVEL_UNIT - level) * y for y in centred], unit)
