"""The log-likelihood ratio G of raw counts, as a function of the state, with its gradient."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from certsep.model.counts import Setting, Tally, paired
from certsep.model.exact import Complexes, Floats
from certsep.model.floats.guesses import FloatMixture
from certsep.model.parties import Indices

TINY = 1e-30  # stands in for a probability of 0, so that every ratio is finite
EDGE_STEPS = 100  # of bisection, for the edge of the confidence region


@dataclass(frozen=True)
class _Batch:
    """Settings of one shape. A table is indexed (setting, outcome, entry), and `places` likewise."""

    sizes: tuple[int, ...]
    tables: list[Complexes]
    places: Indices

    def expectations(self, state: Complexes) -> Floats:
        tensor = state.reshape(self.sizes * 2).transpose(paired(self.sizes))[None]
        for table in self.tables:
            rows = tensor.reshape(len(tensor), table.shape[2], -1)
            tensor = (table.conj() @ rows).swapaxes(1, 2)
        return np.asarray(tensor.real.reshape(self.places.shape))

    def operator(self, coefficients: Floats) -> Complexes:
        tensor, size = coefficients[self.places].astype(complex), math.prod(self.sizes)
        for table in self.tables:
            tensor = tensor.reshape(len(table), table.shape[1], -1).swapaxes(1, 2) @ table
        total = tensor.sum(axis=0).reshape(np.repeat(self.sizes, 2))
        return np.asarray(total.transpose(np.argsort(paired(self.sizes))).reshape(size, size))


def _batches(tally: Tally) -> list[_Batch]:
    alike: dict[object, list[tuple[Setting, slice]]] = defaultdict(list)
    for setting, span in zip(tally.settings, tally.spans):
        alike[tuple(table.shape for table in setting.tables)].append((setting, span))
    batches = []
    for members in alike.values():
        tables = zip(*([table.to_complex() for table in setting.tables] for setting, _ in members))
        places = np.array([np.arange(span.start, span.stop) for _, span in members])
        batches.append(_Batch(members[0][0].sizes, list(map(np.array, tables)), places))
    return batches


class Likelihood:
    """Arrays run over the outcomes. As a goal for descent, its distance is √(2G/N)."""

    def __init__(self, tally: Tally, imprecision: float) -> None:
        self.dimension, self.imprecision = math.prod(tally.dims), imprecision
        self.counts, self.freedom = np.array(tally.counts, dtype=float), tally.freedom
        self._batches = _batches(tally)
        self._starts = np.array([sample.start for sample in tally.samples])
        self._lengths = np.diff(self._starts, append=len(self.counts))
        self.shots, self._seen = float(self.counts.sum()), self.counts > 0
        self._totals = self._sums(self.counts)
        self._frequencies = self.counts / self._totals
        self._rows = [  # samples of one length, as the rows of an array of outcomes
            self._starts[self._lengths == length, None] + np.arange(length)
            for length in set(self._lengths.tolist())
        ]

    def _sums(self, values: Floats) -> Floats:
        """For each outcome, the sum over its sample."""
        return np.asarray(np.repeat(np.add.reduceat(values, self._starts), self._lengths))

    def expectations(self, state: Complexes) -> Floats:
        values = np.empty(len(self.counts))
        for batch in self._batches:
            values[batch.places] = batch.expectations(state)
        return np.asarray(np.maximum(values, TINY))

    def operator(self, coefficients: Floats) -> Complexes:
        """Σ (n/N)·coefficient·E, where n is the total of the outcome's sample."""
        weighted = coefficients * self._totals / self.shots
        return np.asarray(sum(batch.operator(weighted) for batch in self._batches))

    def allowance(self, weights: Floats) -> Floats:
        """What imprecision can add to each sample's mean weight."""
        spreads = np.maximum.reduceat(weights, self._starts) - np.minimum.reduceat(weights, self._starts)
        return np.asarray(self.imprecision * np.repeat(spreads, self._lengths))

    def distributions(self, state: Complexes) -> Floats:
        values = self.expectations(state)
        return values / self._sums(values)

    def weights(self, probabilities: Floats) -> Floats:
        """f/q, for the likeliest q within the imprecision: f/p, with its extremes clipped."""
        ratios = self._frequencies / probabilities
        for rows in self._rows if self.imprecision else ():
            ratios[rows] = _clipped(self._frequencies[rows], probabilities[rows], self.imprecision)
        return np.asarray(ratios)

    def shifted(self, probabilities: Floats) -> Floats:
        """That q. What the outcomes that were seen do not take goes to the others."""
        seen, weights = self._seen, self.weights(probabilities)
        shifted = np.where(seen, self._frequencies / np.maximum(weights, TINY), 0)
        unseen = np.where(seen, 0, probabilities)
        left = np.maximum(1 - self._sums(shifted), 0)
        return np.asarray(shifted + unseen * left / np.maximum(self._sums(unseen), TINY))

    def evidence(self, weights: Floats) -> float:
        """Σ n·log r."""
        return float(self.counts[self._seen] @ np.log(weights[self._seen]))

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

    def edge(self, significance: float) -> float:
        """The G at which the confidence region ends."""
        freedom, logarithm = self.freedom, math.log(significance)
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
