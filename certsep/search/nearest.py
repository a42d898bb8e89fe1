"""The nearest separable point to a target, and the witness that points away from it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from certsep.model.clock import Clock
from certsep.model.exact import Floats
from certsep.search.atoms import Atoms, join
from certsep.search.blends import Blend, reweighed, shifted_towards
from certsep.search.polish import polish
from certsep.search.seesaw import climb, ranked, sweep
from certsep.search.targets import Target

MAX_ENTRIES = 2**23
PATIENCE = 10
EASY_STEPS = 4
EASY_ATOMS = 36


@dataclass(frozen=True)
class Candidate:
    """A unit witness with the highest value found on product states. Nothing here is proved."""

    coefficients: Floats
    distance: float
    peak: float
    gap: float
    summits: Atoms


class Nearest:
    """Each step adds the product states that the current witness favours, reweighs, then polishes."""

    def __init__(self, target: Target, start: Blend, rng: np.random.Generator, clock: Clock) -> None:
        self.target, self.blend, self.rng, self.clock = target, start, rng, clock
        self.history: list[float] = []
        self.steps = 0

    @property
    def shortfall(self) -> Floats:
        return self.target.shortfall(self.blend.normalised().point(self.target))

    @property
    def distance(self) -> float:
        return float(np.linalg.norm(self.shortfall))

    def candidate(self) -> Candidate:
        """The witness that points from the mixture to the target, tried against many local maxima."""
        self.clock.oracle_calls += 1
        coefficients = self.shortfall / (self.distance or 1.0)
        operator, atoms = self.target.operator(coefficients), self.blend.atoms
        count = max(
            4, min(12 + 2 * len(operator), 2**21 // operator.size) // len(atoms.separability.partitions)
        )
        starts = sweep(operator, Atoms.random(atoms.separability, count, self.rng), 4)
        known = ranked(operator, atoms)[: 2**21 // operator.size]
        summits = ranked(
            operator,
            climb(operator, join(starts, known), 12 if len(operator) <= 64 else 1, 1e-3 * self.distance),
        )
        peak = float(summits.values(operator)[0])
        gap = float(coefficients @ self.target.corner(coefficients)) - peak
        return Candidate(coefficients, self.distance, peak, gap, summits[summits.distinct(1e-6)])

    def step(self, newcomers: Atoms, goal: float) -> None:
        """Take in these atoms, and polish until the distance is below `goal` or stops falling."""
        self.clock.check()
        room = max(8, MAX_ENTRIES // self.target.dimension**2 - len(self.blend.atoms))
        atoms, self.steps = join(self.blend.atoms, newcomers[:room]), self.steps + 1
        if (
            len(newcomers)
            and self.steps <= EASY_STEPS
            and len(atoms) <= EASY_ATOMS
            and self.target.dimension <= 16
        ):
            blend = shifted_towards(
                self.blend, newcomers, self.target
            )  # an easy state never waits for SciPy to load
        else:
            blend = reweighed(atoms, self.target) or self.blend
        blend = polish(blend, self.target, goal / 2, 8, self.clock)
        before, after = (np.linalg.norm(each.residual(self.target)) for each in (self.blend, blend))
        self.blend = blend if after < before * (1 + 1e-9) else self.blend
        self.history.append(self.distance)

    def pursue(self, close: float, deep: Callable[[Candidate], bool]) -> Candidate | None:
        """Step until the distance is below `close` (None), or a candidate is `deep` or the best to be had."""
        self.history, gaps = [], []
        while self.distance >= close:
            candidate = self.candidate()
            gaps.append(max(self.distance - candidate.gap, 0))
            stalled = len(gaps) > PATIENCE and min(gaps[-PATIENCE:]) > 0.8 * min(gaps[:-PATIENCE])
            if deep(candidate) or (stalled and self.distance > 0.8 * self.history[-PATIENCE]):
                return candidate
            self.step(candidate.summits, close)
        return None
