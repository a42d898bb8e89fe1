"""The samples of raw counts: their distributions, operators and sums of logarithms (Lemma 17)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate, pairwise
from math import lcm, prod
from typing import Any, NamedTuple

from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import MAX_OUTCOMES, MAX_SETTINGS, OLDER_LIMITS, require
from certsep.checker_parts.logarithms import log_bounds
from certsep.checker_parts.matrices import Array, combine, joined, numerator_over, times
from certsep.checker_parts.questions.contractions import (
    contracted,
    contraction_cost,
    flattened,
    shapes,
    summed,
    unflattened,
)
from certsep.checker_parts.questions.effects import Counted, SettingReader
from certsep.checker_parts.reading import choice, common_denominator, items, non_negative

# A list "over the outcomes" runs through all the outcomes of the first setting, then of the second, and
# so on. A *sample* is the range in such a list that makes one multinomial draw.

FACTORS_AT_ONCE = 16  # a logarithm costs far more than a product


class Shares(NamedTuple):
    """A list over the outcomes, over one denominator."""

    numerators: list[int]
    denominator: int


class Experiment:
    """All the settings, with their counts."""

    def __init__(self, problem: Any, setting: Setting) -> None:
        self.setting = setting
        self.poisson = choice(problem, "the problem", "statistics", ["multinomial", "poisson"]) == "poisson"
        self.imprecision = non_negative(problem["imprecision"], "imprecision") + setting.radius
        most_settings, most_outcomes = (MAX_SETTINGS, MAX_OUTCOMES) if setting.version >= 3 else OLDER_LIMITS
        reader = SettingReader(problem, self.poisson, setting)
        self.settings: list[Counted] = []
        self.counts: list[int] = []
        for listed in items(problem["settings"], "settings", 1, most_settings):
            self.settings.append(reader.read(listed))
            self.counts += self.settings[-1].counts
            reason = f"there are more than 2^{most_outcomes.bit_length() - 1} outcomes"
            require(len(self.counts) <= most_outcomes, reason)
        ends = accumulate((len(counted.counts) for counted in self.settings), initial=0)
        self.spans = [slice(*pair) for pair in pairwise(ends)]  # of each setting
        self.samples = [slice(0, len(self.counts))] if self.poisson else self.spans
        self.shots = sum(self.counts)

        chances = [counted.chance for counted in self.settings if counted.chance]
        own = [prod(each.effects[0].denominator for each in c.measurements) for c in self.settings]
        given = [each.denominator for each in [*chances, *(counted.time for counted in self.settings)]]
        common_denominator(given + own, "the settings")
        # An outcome's effect is its setting's scale times the numerators of the measurements' effects.
        scales = [counted.time / denominator for counted, denominator in zip(self.settings, own)]
        self.denominator = lcm(*{scale.denominator for scale in scales})
        self.scales = [numerator_over(scale, self.denominator) for scale in scales]
        self.scale_bits = (
            max(self.scales) * max(own) * lcm(*{each.denominator for each in chances})
        ).bit_length()
        self.measurements = {id(each): each for c in self.settings for each in c.measurements}.values()

        self.is_random = bool(chances)
        if self.is_random:
            require(len(chances) == len(self.settings), "every setting must have a chance, or none")
            require(sum(chances) == 1, "the chances must sum to 1")
            require(self.shots > 0, "there are no counts")
        else:
            require(all(any(self.counts[sample]) for sample in self.samples), "a sample has no counts")
        self.shares = chances or [Fraction(sum(self.counts[each]), self.shots) for each in self.samples]
        self.freedom = len(self.counts) - (1 if self.is_random else len(self.samples))  # K, seen or not
        require(self.freedom > 0, "no sample has two outcomes")

    def expectations(self, matrix: Array) -> list[int]:
        """Return tr(E * matrix) for each outcome's effect E, all times one positive number."""
        found: dict[int, list[int]] = {}
        for sizes, branch in shapes(self.settings):
            scale = 2 ** (len(self.setting.dims) - len(sizes))  # so that both shapes have one denominator
            for place, values in contracted(times(scale, flattened(matrix, sizes)), branch, len(sizes)):
                found[place] = times(self.scales[place], values)
        self.setting.meter.advance(contraction_cost(self.settings, matrix.bits).time)
        return joined(found[place] for place in range(len(self.settings)))

    def operator(self, weights: Shares, divisor: Fraction) -> Array:
        """Return the sum of share * (r + epsilon * spread - c) * E. A share is n_s/N, or the chance."""
        share_unit = lcm(*{share.denominator for share in self.shares})
        unit = self.imprecision.denominator * divisor.denominator
        coefficients = []  # over share_unit * unit * weights.denominator
        for sample, share in zip(self.samples, self.shares):
            r, factor = weights.numerators[sample], numerator_over(share, share_unit)
            offset = self.imprecision * (max(r) - min(r)) - divisor * weights.denominator
            slope, intercept = factor * unit, factor * numerator_over(offset, unit)
            coefficients += [slope * weight + intercept for weight in r]
        scaled = [times(scale, coefficients[span]) for scale, span in zip(self.scales, self.spans)]
        denominator = share_unit * unit * weights.denominator * self.denominator
        forms = ((summed(scaled, branch, len(sizes)), sizes) for sizes, branch in shapes(self.settings))
        return combine(*((1, unflattened(form, denominator, sizes)) for form, sizes in forms))

    def distribution(self, values: list[int], sample: slice) -> tuple[list[int], int]:
        """A sample's values and their sum. Only a target may have a negative value, which counts as 0."""
        own = [value if value > 0 else 0 for value in values[sample]]
        require(any(own), "a distribution is zero on a whole sample")
        return own, sum(own)

    def log_ratio_above(self, state: Array, shifted: Shares | None) -> Fraction:
        """Bound the G of a state from above, by the sum of n log(f/q) for one q that is allowed."""
        values, total = self.expectations(state), Fraction(0)
        for sample, share in zip(self.samples, self.shares):
            q, q_sum = p, p_sum = self.distribution(values, sample)
            if shifted is not None:
                q, q_sum = self.distribution(shifted.numerators, sample)
                variation = Fraction(sum(abs(x * q_sum - y * p_sum) for x, y in zip(p, q)), 2 * p_sum * q_sum)
                require(
                    variation <= self.imprecision, "a distribution is shifted by more than the imprecision"
                )
            seen = [(count, y) for count, y in zip(self.counts[sample], q) if count]
            require(all(y for _, y in seen), "a state gives probability 0 to an outcome that was seen")
            top, bottom = (q_sum / (self.shots * share)).as_integer_ratio()
            total += log_sum_bounds((count, count * top, y * bottom) for count, y in seen)[1]
        return total

    def evidence_below(self, weights: Shares, divisor: Fraction) -> Fraction:
        """Bound the sum of n log(r/c) from below."""
        seen = [(count, weight) for count, weight in zip(self.counts, weights.numerators) if count]
        require(all(weight > 0 for _, weight in seen), "an outcome that was seen has weight 0")
        bottom, top = (divisor * weights.denominator).as_integer_ratio()
        return log_sum_bounds((count, weight * top, bottom) for count, weight in seen)[0]


def log_sum_bounds(terms: Iterable[tuple[int, int, int]]) -> tuple[Fraction, Fraction]:
    """Bound the sum of n log(top/bottom), for positive integers. Terms with one n share a logarithm."""
    by_count = defaultdict(list)
    for count, top, bottom in terms:
        by_count[count].append((top, bottom))
    below = above = Fraction(0)
    for count, ratios in by_count.items():
        for start in range(0, len(ratios), FACTORS_AT_ONCE):
            tops, bottoms = zip(*ratios[start : start + FACTORS_AT_ONCE])
            low, high = log_bounds(Fraction(prod(tops), prod(bottoms)))
            below, above = below + count * low, above + count * high
    return below, above
