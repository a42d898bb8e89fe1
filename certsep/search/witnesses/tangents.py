"""Witnesses along the line V·ρ + (1 − V)·N, and the one that vanishes at the least V."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from certsep.model.exact import Complexes
from certsep.model.floats.products import ProductStates
from certsep.search.mixtures.nearest import Candidate, NearestMixture
from certsep.search.targets import Target, unflatten

STAND_OFF = 2e-3  # from the line, along the witness: a distance whose direction doubles resolve well
MAX_STEPS = 40  # the crossing gains about a digit a step, so more would be cycling
FIRST_GAIN = 1e-2  # in V, expected of the first step; each later one is expected to gain
GAIN_FALLS = 10  # this many times less
STEP_PRECISION = 1e-3  # of the expected gain, is how well each step is solved; but no better than
LAST_PRECISION = 0.25  # of the accuracy asked
UNREACHABLE = 1e-13  # a distance at which the target turns out to be separable


@dataclass(frozen=True)
class Tangent:
    """A unit traceless witness, whose value rises by `slope` per unit of V.

    `peak` is its highest value on the local `maxima` that were found.
    """

    operator: Complexes
    peak: float
    at_noise: float
    slope: float
    maxima: ProductStates

    def crossing(self, share: float = 0) -> float:
        """Where the witness meets its peak, on states from which a share of I/D is first taken away."""
        return (self.peak * (1 - share) - self.at_noise) / self.slope if self.slope > 0 else math.inf


def _within(allowed: float) -> Callable[[Candidate], bool]:
    return lambda candidate: candidate.distance - candidate.gap < allowed


@dataclass(frozen=True)
class Line:
    state: Complexes
    noise: Complexes

    def at(self, visibility: float) -> Complexes:
        return visibility * self.state + (1 - visibility) * self.noise

    def tangent(self, operator: Complexes, maxima: ProductStates) -> Tangent:
        at_state, at_noise = (float(np.vdot(operator, end).real) for end in (self.state, self.noise))
        return Tangent(operator, float(maxima.values(operator).max()), at_noise, at_state - at_noise, maxima)

    def sharpened(self, tangent: Tangent, nearest: NearestMixture, accuracy: float) -> Tangent:
        """Lower the crossing until it gains less than `accuracy`, by the method of multipliers.

        Each step aims at the crossing, moved out along the witness. Aiming at the line itself would leave a
        tiny distance, whose direction doubles cannot resolve.
        """
        gain = FIRST_GAIN
        for _ in range(MAX_STEPS):
            nearest.target = Target.of_state(
                self.at(min(tangent.crossing(), 1)) + STAND_OFF * tangent.operator
            )
            allowed = max(STEP_PRECISION * gain, LAST_PRECISION * accuracy) * tangent.slope
            found = nearest.pursue(UNREACHABLE, _within(allowed))
            if found is None:
                break
            trial = self.tangent(unflatten(found.coefficients), found.maxima)
            improvement = tangent.crossing() - trial.crossing()
            tangent = trial if improvement > 0 else tangent
            if improvement < accuracy and STEP_PRECISION * gain <= LAST_PRECISION * accuracy:
                break
            gain = min(gain / GAIN_FALLS, max(improvement, 0))
        return tangent
