"""The log-likelihood ratio G of raw counts, as a function of the state, with its gradient."""

from __future__ import annotations

import copy
import math
from functools import cached_property

import numpy as np

from certsep.model.counts import Tally
from certsep.model.exact import Complexes, Floats
from certsep.model.floats.guesses import FloatMixture
from certsep.model.weights import Price

TINY = 1e-30  # stands in for a probability of 0, so that every ratio is finite
EDGE_STEPS = 100  # of bisection, for the edge of the confidence region


class Likelihood:
    """Arrays run over the outcomes. As a goal for descent, its distance is √(2G/N)."""

    def __init__(self, tally: Tally, imprecision: float) -> None:
        self.tally, self.dimension, self.imprecision = tally, math.prod(tally.dims), imprecision
        self.counts, self.freedom = np.array(tally.counts, dtype=float), tally.freedom
        self.shots, self._seen = float(tally.shots), np.flatnonzero(self.counts)
        self._shares = tally.repeated(np.array(tally.shares, dtype=float))
        totals = self._sums(self.counts)
        self._frequencies = self.counts / np.maximum(totals, 1)
        self._luck = totals / (self._shares * self.shots)  # 1, unless the settings were drawn at random
        self._rows = [  # samples of one length, as the rows of an array of outcomes
            tally.starts[tally.lengths == length, None] + np.arange(length)
            for length in set(tally.lengths.tolist())
        ]

    def within(self, imprecision: float) -> Likelihood:
        other = copy.copy(self)
        other.imprecision = imprecision
        return other

    def _sums(self, values: Floats) -> Floats:
        """For each outcome, the sum over its sample."""
        return self.tally.repeated(self.tally.sums(values))

    def expectations(self, state: Complexes) -> Floats:
        return np.asarray(np.maximum(self.tally.effects.float_expectations(state), TINY))

    @cached_property
    def traces(self) -> Floats:
        return self.expectations(np.eye(self.dimension, dtype=complex))

    def scores(self, matrix: Complexes) -> Floats:
        """tr(E·matrix)/tr E."""
        return self.tally.effects.float_expectations(matrix) / self.traces

    def operator(self, coefficients: Floats) -> Complexes:
        """Σ share·coefficient·E, with the share of the outcome's sample."""
        return self.tally.effects.float_operator(coefficients * self._shares)

    @cached_property
    def total(self) -> Complexes:
        return self.operator(np.ones(len(self.counts)))

    def spread(self, weights: Floats) -> float:
        """What a unit of imprecision can add to the mean weight."""
        return float(self.tally.spreads(weights) @ self._shares[self.tally.starts])

    def expected(self, state: Complexes) -> Floats:
        """The mean counts."""
        return self.distributions(state) * self._sums(self.counts)

    def distributions(self, state: Complexes) -> Floats:
        values = self.expectations(state)
        return values / self._sums(values)

    def weights(self, probabilities: Floats) -> Floats:
        """f/q, for the likeliest q within the imprecision."""
        return self._ratios(probabilities) * self._luck

    def _ratios(self, probabilities: Floats) -> Floats:
        """Likewise, for the frequencies within each sample: f/p, with its extremes clipped."""
        ratios = self._frequencies / probabilities
        for rows in self._rows if self.imprecision else ():
            ratios[rows] = _clipped(self._frequencies[rows], probabilities[rows], self.imprecision)
        return np.asarray(ratios)

    def shifted(self, probabilities: Floats) -> Floats:
        """That q. What the outcomes that were seen do not take goes to the others."""
        seen, weights = self.counts > 0, self._ratios(probabilities)
        shifted = np.where(seen, self._frequencies / np.maximum(weights, TINY), 0)
        unseen = np.where(seen, 0, probabilities)
        left = np.maximum(1 - self._sums(shifted), 0)
        return np.asarray(shifted + unseen * left / np.maximum(self._sums(unseen), TINY))

    def evidence(self, weights: Floats, divisor: float = 1.0) -> float:
        """Σ n·log(r/c)."""
        return float(self.counts[self._seen] @ np.log(weights[self._seen] / divisor))

    def log_ratio(self, mixture: FloatMixture) -> float:
        return max(self.evidence(self.weights(self.distributions(mixture.matrix()))), 0)

    def distance(self, mixture: FloatMixture) -> float:
        return self.distance_of(self.log_ratio(mixture))

    def distance_of(self, log_ratio: float) -> float:
        return math.sqrt(2 * max(log_ratio, 0) / self.shots)

    def pull(self, state: Complexes) -> tuple[float, Complexes]:
        values = self.expectations(state)
        rates = self._sums(values)
        weights = self.weights(values / rates)
        means = self._sums(weights * values) / rates
        return self.distance_of(self.evidence(weights)), self.operator((weights - means) / rates)

    def edge(self, significance: float, price: Price | None = None) -> float:
        """The G from which a test is significant; or with no price, at which the confidence region ends."""
        factor, freedom = price or Price(1, self.freedom)
        logarithm = math.log(significance) - math.log(factor)
        if not freedom:
            return -logarithm
        low, high = float(freedom), 4.0 * (freedom - logarithm)
        for _ in range(EDGE_STEPS):
            middle = (low + high) / 2
            is_inside = freedom - middle + freedom * math.log(middle / freedom) > logarithm
            low, high = (middle, high) if is_inside else (low, middle)
        return low


def _clipped(frequencies: Floats, probabilities: Floats, imprecision: float) -> Floats:
    """Row by row. The imprecision moves from the outcomes of least f/p to those of greatest."""
    ratios = frequencies / probabilities
    order = np.argsort(ratios, axis=1)
    f, p = (np.take_along_axis(each, order, axis=1) for each in (frequencies, probabilities))
    ceiling = (f[:, ::-1].cumsum(axis=1) / (p[:, ::-1].cumsum(axis=1) + imprecision)).max(axis=1)
    spare = p.cumsum(axis=1) - imprecision
    floor = np.where(spare > 0, f.cumsum(axis=1) / np.maximum(spare, TINY), np.inf).min(axis=1)
    return np.asarray(np.clip(ratios, np.minimum(floor, 1)[:, None], np.maximum(ceiling, 1)[:, None]))
