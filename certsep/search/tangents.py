"""Witnesses along the line V·ρ + (1 − V)·N, and the one that vanishes at the least V."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from certsep.model.exact import Complexes
from certsep.search.atoms import Atoms
from certsep.search.nearest import Candidate, Nearest
from certsep.search.targets import Target, unflatten

STAND_OFF = 2e-3
MAX_STEPS = 40


@dataclass(frozen=True)
class Tangent:
    """A unit traceless witness and its peak on product states. Its value rises by `slope` per unit of V."""

    operator: Complexes
    peak: float
    at_noise: float
    slope: float
    summits: Atoms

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

    def tangent(self, operator: Complexes, summits: Atoms) -> Tangent:
        at_state, at_noise = (float(np.vdot(operator, end).real) for end in (self.state, self.noise))
        return Tangent(
            operator, float(summits.values(operator).max()), at_noise, at_state - at_noise, summits
        )

    def sharpened(self, tangent: Tangent, nearest: Nearest, accuracy: float) -> Tangent:
        """Lower the crossing until it gains less than `accuracy`, by the method of multipliers.

        Each step aims at the crossing, moved out along the witness. Aiming at the line itself would leave a
        tiny distance, whose direction doubles cannot resolve.
        """
        gain = 1e-2
        for _ in range(MAX_STEPS):
            nearest.target = Target.of_state(
                self.at(min(tangent.crossing(), 1)) + STAND_OFF * tangent.operator
            )
            allowed = max(gain / 1000, accuracy / 4) * tangent.slope
            found = nearest.pursue(1e-13, _within(allowed))
            if found is None:
                break
            trial = self.tangent(unflatten(found.coefficients), found.summits)
            improvement = tangent.crossing() - trial.crossing()
            tangent = trial if improvement > 0 else tangent
            if improvement < accuracy and gain / 1000 <= accuracy / 4:
                break
            gain = min(gain / 10, max(improvement, 0))
        return tangent
