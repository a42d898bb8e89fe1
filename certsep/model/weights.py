"""The weights that a test allows, and what each choice costs: "counts" in docs/certificate-format.md.

A *choice* holds the keys of a witness that select its weights: `weights`, or `level`, or `code` and `level`.
"""

from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from certsep.model import codes
from certsep.model.counts import Numbers, Tally
from certsep.model.effects import Array
from certsep.model.exact import Exact, Integers, Json
from certsep.model.rows import word_entries

NOISE_LEVELS = (1, 4, 8, 16, 24, 32, 40, 48, 56, 60, 62, 63)  # the format's
LEVEL_UNIT, WEIGHT_UNIT = 64, 2**20  # likewise


class Price(NamedTuple):
    """p is `factor` times e^(−g), or times the tail of Lemma 18 if there is a `freedom`."""

    factor: int
    freedom: int = 0


def _scaled(values: Integers, traces: Integers) -> Integers:
    """2²⁰·w/M rounded down, for w = value/trace and the largest |w|. Nothing if that is 0."""
    finer = 2 * int(traces.max()).bit_length()  # so that ratios which differ still do when rounded
    best = int(np.argmax((np.abs(values) << finer) // traces))
    if not values[best]:
        return values[:0]
    return np.asarray(values * (WEIGHT_UNIT * traces[best]) // (traces * abs(values[best])))


def centred(tally: Tally, scores: Array) -> Array:
    """The y of "Weights from scores", from its z. Both are of machine integers."""
    offsets = scores - tally.repeated(tally.sums(scores) // tally.lengths)
    variances = tally.sums(np.square(offsets).astype(np.uint64)) // tally.lengths.astype(np.uint64)
    return np.asarray(offsets - tally.repeated(variances.astype(np.int64) // (2 * WEIGHT_UNIT)))


def word_shares(tally: Tally) -> Numbers:
    """The share of each Pauli word, by its place."""
    shares = tally.shares * len(tally.settings) if tally.poisson else tally.shares
    given = Exact.from_fractions(np.array([share * each.time for share, each in zip(shares, tally.settings)]))
    totals = np.zeros((4,) * len(tally.dims), dtype=object)
    for setting, share in zip(tally.settings, given.re):
        totals[tuple(codes.AXES[letter] for letter in setting.label)] += share
    for party in range(totals.ndim):
        np.moveaxis(totals, party, 0)[0] = totals.sum(axis=party)
    return Numbers(totals.ravel(), given.denominator)


class Weightings:
    FIXED = Price(len(NOISE_LEVELS))

    def __init__(self, tally: Tally, problem: Json) -> None:
        self.tally, self._problem = tally, problem
        self.is_fixed = "target" in problem or "witness" in problem
        self.tests: list[str] = [] if self.is_fixed else problem.get("tests", ["fitted"])

    def price(self, choice: Json) -> Price:
        if self.is_fixed:
            return self.FIXED
        if "code" in choice:
            return Price(
                len(self.tests) * len(NOISE_LEVELS) * codes.cost(choice["code"], len(self.tally.dims))
            )
        return Price(len(self.tests), self.tally.freedom)

    def weights(self, choice: Json) -> Numbers | None:
        """None if the test does not allow this choice, or if it gives no weights."""
        if "weights" in choice:
            return Numbers.from_json(choice["weights"]) if "fitted" in self.tests else None
        level = NOISE_LEVELS[choice["level"]]
        if "code" in choice:
            offsets = self._offsets(self._coded_scores(choice["code"])) if "coded" in self.tests else None
        elif "target" in self._problem:
            return self._of_target(level)
        else:
            offsets = self._fixed_offsets if self.is_fixed else None
        if offsets is None:
            return None
        unit = LEVEL_UNIT * max(1, -int(offsets.min()))
        return Numbers((unit + (LEVEL_UNIT - level) * offsets).astype(object), unit)

    def _offsets(self, scores: Exact) -> Array | None:
        scaled = _scaled(self.tally.effects.expectations(scores), self.tally.effects.traces)
        return centred(self.tally, scaled.astype(np.int64)) if len(scaled) else None

    @cached_property
    def _fixed_offsets(self) -> Array | None:
        return self._offsets(Exact.from_json(self._problem["witness"]["scores"]))

    def _coded_scores(self, code: Json) -> Exact:
        dims, shares, terms = self.tally.dims, word_shares(self.tally).numerators, []
        for place, a in codes.coefficients(code, len(dims)).items():
            if shares[place]:
                places, entries = word_entries(tuple(codes.word_at(place, len(dims))), dims)
                terms.append((places, Exact.rounded(entries, 0) * Fraction(a, shares[place])))
        return Exact.scattered(2 ** len(dims), terms)

    @cached_property
    def _target_scores(self) -> tuple[Integers, list[Fraction]] | None:
        """Each outcome's s and each sample's Σ s·(t + u)/2, in units of 2⁻²⁰."""
        effects, scores, means = self.tally.effects, [], []
        aimed = np.maximum(effects.expectations(Exact.from_json(self._problem["target"]["matrix"])), 0)
        for sample in self.tally.samples:
            t, u = aimed[sample], effects.traces[sample]
            scores.append(s := _scaled(t, u))
            if not len(s):
                return None
            means.append((Fraction(s @ t, t.sum()) + Fraction(s @ u, u.sum())) / 2)
        return np.concatenate(scores), means

    def _of_target(self, level: int) -> Numbers | None:
        if self._target_scores is None:
            return None
        (scores, means), rest, parts = self._target_scores, LEVEL_UNIT - level, []
        for sample, mean in zip(self.tally.samples, means):
            top, bottom = (level * WEIGHT_UNIT + rest * mean).as_integer_ratio()
            twice = 2 * WEIGHT_UNIT * bottom
            parts.append((scores[sample] * (rest * twice) + (level * WEIGHT_UNIT * twice + top)) // (2 * top))
        return Numbers(np.concatenate(parts), WEIGHT_UNIT)
