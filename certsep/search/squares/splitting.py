"""Sums of squares by a first-order method: Douglas–Rachford splitting between the cones and the moments.

A step costs one eigendecomposition of each block, and needs no symmetry. Every iterate gives a bound, so the
caller halts as soon as one is good enough.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from certsep.model.exact import Floats
from certsep.runtime.clock import Clock
from certsep.search.squares.anderson import Anderson
from certsep.search.squares.moments import Entries, Maps, MomentMaps, Response
from certsep.search.squares.objectives import Objective
from certsep.search.squares.projectors import ProjectorMaps
from certsep.search.squares.relaxations import Design, Moments, Relaxation, Wedges
from certsep.search.squares.wedges import WedgeMaps

STEPS = 5  # between two looks at the bound, which costs a third of a step
FIRST_WEIGHT = 10.0  # of the objective, against the distance moved
IMBALANCE = 2.0  # the weight is reset when the squares are this many times off the objective's balance
FIRST_REBALANCE, REBALANCE_GROWTH = 1, 1.3  # looks before the first reset; later ones grow rarer, to converge
FEWEST_LOOKS = 8  # before then, the iterates say little about where they will end
HOPE = 3  # times what the later half of the looks gained, is the most that is thought still to come
MOST_RESCALING = 10.0  # in one reset

# Fits to measured seconds: for a step, for each stack of sectors, each entry, and each cube of an order.
STEP_SECONDS, STACK_SECONDS, ENTRY_SECONDS, CUBE_SECONDS = 1.5e-4, 3e-5, 1e-7, 4e-10


def step_seconds(relaxations: Sequence[Relaxation]) -> float:
    """A rough cost of STEPS steps."""
    seconds = STEP_SECONDS
    for each in relaxations:
        arithmetic = ENTRY_SECONDS * (each.orders**2).sum() + CUBE_SECONDS * (each.orders**3).sum()
        seconds += STACK_SECONDS * 2 * len(set(each.orders)) + each.arithmetic * arithmetic
    return STEPS * seconds


def _maps_of(relaxation: Relaxation) -> Maps:
    if isinstance(relaxation, Wedges):
        return WedgeMaps(relaxation)
    return MomentMaps(relaxation) if isinstance(relaxation, Moments) else ProjectorMaps(relaxation)


@dataclass(frozen=True)
class _Best:
    score: float
    operator: Entries
    coefficients: Floats
    squares: list[Entries]


class Splitting:
    """`score` is the best that any iterate has proved, in floats; `estimate` guesses the best there is.

    `state` is the latest guess at the optimum.
    """

    def __init__(self, relaxations: Sequence[Relaxation], objective: Objective) -> None:
        self.maps, self.objective = list(map(_maps_of, relaxations)), objective
        self._response, self._weight = Response(self.maps), FIRST_WEIGHT
        symmetry = relaxations[0].symmetry
        identity = np.eye(symmetry.dimension, dtype=float if symmetry.real else complex)
        starts = [each.forward(each.mixed(identity)) / len(self.maps) for each in self.maps]
        self._point, self._ends = np.concatenate(starts), np.cumsum(list(map(len, starts)))[:-1]
        self._anderson = Anderson(len(self._point.view(float)))
        self._best: _Best | None = None
        self._scores: list[float] = []
        self._next_rebalance = float(FIRST_REBALANCE)
        self.state, self.estimate = identity / len(identity), math.inf

    @property
    def score(self) -> float:
        return self._best.score if self._best else -math.inf

    @property
    def ceiling(self) -> float:
        """No score is likely to exceed this."""
        if len(self._scores) < FEWEST_LOOKS or self.score == -math.inf:
            return math.inf
        gain = self.score - self._scores[len(self._scores) // 2 - 1]
        return self.score + abs(self.estimate - self.score) + HOPE * gain

    def advance(self, clock: Clock) -> None:
        """Take a few steps, and look at the bound."""
        for _ in range(STEPS):
            clock.check()
            point = self._point
            squares = [
                each.negative_part(piece) for each, piece in zip(self.maps, np.split(point, self._ends))
            ]
            negative = np.concatenate(squares)
            positive = point + negative
            multiplier, moments = self._linear_step(positive + negative)
            move = np.concatenate([each.forward(x) for each, x in zip(self.maps, moments)]) - positive
            self._point = self._anderson.next(point.view(float), move.view(float)).view(point.dtype)
        self.state = self._state(moments)
        self.estimate = self.objective.estimate(self.state)
        self._look(multiplier, squares)
        self._rebalance(positive, negative)

    def design(self, negligible: float) -> Design | None:
        """The best witness so far with its squares, less any that are negligible."""
        if self._best is None:
            return None
        blocks = [each.factors(squares, negligible) for each, squares in zip(self.maps, self._best.squares)]
        return Design(self._best.operator.astype(complex), self._best.coefficients, blocks)

    def _state(self, moments: list[Entries]) -> Entries:
        return np.asarray(sum(each.state(x) for each, x in zip(self.maps, moments)))

    def _linear_step(self, blocks: Entries) -> tuple[Entries, list[Entries]]:
        """The moments nearest these blocks, under the objective's pull."""
        means = [each.nearest(piece) for each, piece in zip(self.maps, np.split(blocks, self._ends))]
        multiplier = self.objective.multiplier(self._state(means), self._response, self._weight)
        moves = [each.move(multiplier) for each in self.maps]
        return multiplier, [mean + move for mean, move in zip(means, moves)]

    def _look(self, multiplier: Entries, squares: list[Entries]) -> None:
        operator, coefficients, factor = self.objective.witness(multiplier)
        squares = [entries / factor for entries in squares]
        bound = max(each.bound(operator, entries) for each, entries in zip(self.maps, squares))
        score = self.objective.score(coefficients, bound)
        if score > self.score:
            self._best = _Best(score, operator, coefficients, squares)
        self._scores.append(self.score)

    def _rebalance(self, positive: Entries, negative: Entries) -> None:
        """The squares scale with the objective's weight. Keep them in balance with the moments."""
        if len(self._scores) < self._next_rebalance:
            return
        wanted = self.objective.balance * float(np.linalg.norm(positive))
        actual = float(np.linalg.norm(negative))
        factor = max(wanted / max(actual, wanted / MOST_RESCALING), 1 / MOST_RESCALING)
        if not 1 / IMBALANCE < factor < IMBALANCE:
            self._weight *= factor
            self._point = positive - factor * negative
            self._anderson.forget()
            self._next_rebalance = REBALANCE_GROWTH * len(self._scores) + 1
