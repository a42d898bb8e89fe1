"""The nearest separable point to a target, and the witness that points away from it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from certsep.model.exact import Floats
from certsep.model.floats.guesses import FloatMixture, exact_term_seconds
from certsep.model.floats.products import ProductStates, join
from certsep.model.rules.phases import Phases
from certsep.model.separability import Separability
from certsep.runtime.clock import Clock
from certsep.runtime.work import Work, finish
from certsep.search.mixtures.descent import descend, descent_seconds, random_mixture
from certsep.search.mixtures.polish import polish
from certsep.search.mixtures.weights import reweighed, shifted_towards
from certsep.search.products.maxima import SAME_STATE
from certsep.search.products.seesaw import climb, ranked, sweep
from certsep.search.targets import Target

NEWTON_DIMENSION = 36  # above this, least squares over D² equations is too slow, and descent takes over
QUICK_NEWTON_DIMENSION = 16  # above this, descent is the quicker for as long as it is going well
FIRST_DESCENT, DESCENT_STEPS = 16, 150  # from a random start before Newton's method, and in each later step
EXACT_SHARE = 0.25  # of the time limit, is the most that making a mixture exact may take
DESCENT_NEWCOMERS = 32  # product states that one step of descent takes in
FAINT = 1e-6  # times the distance: descent drops a lighter term
GOING_WELL = 0.6  # a step that shrinks the distance to this needs no new product states for the next
NEWTON_SECONDS, NEWTON_ENTRY_SECONDS = 8e-3, 3e-9  # a rough cost of a step, and of each D⁶ in it
MAX_FRAME_ENTRIES = 2**21  # starts times D², in the climb
FEWEST_STARTS, BASE_STARTS = 4, 12  # for each partition; in all, the base and two for each dimension
SWEEPS = 4  # of the see-saw, before Newton's method
CLIMB_STEPS, LARGE = 12, 64  # above this dimension a climb is one step, since each costs D³
CLIMB_GAIN = 1e-3  # of the distance: finer maxima would not change the next step
POLISH_STEPS = 8  # after that, new product states help more than further polishing
PATIENCE, PROGRESS = 10, 0.8  # the search has stalled if so many steps do not shrink its error to this
ROUNDING = 1e-9  # relative: a step that loses no more than this is kept, for its new terms

# An easy state is solved by line searches, and never waits for SciPy to load.
EASY_STEPS, EASY_TERMS, EASY_DIMENSION = 4, 36, 16


@dataclass(frozen=True)
class Candidate:
    """A unit witness, the local maxima that were found for it, and its gap above the highest of them."""

    coefficients: Floats
    distance: float
    gap: float
    maxima: ProductStates


def gap_of_at_least(share: float) -> Callable[[Candidate], bool]:
    """Accepts a witness whose gap is this share of the distance. The best witness has all of it."""
    return lambda candidate: candidate.gap > share * candidate.distance


class NearestMixture:
    """Each step adds the product states that the current witness favours, then moves all the terms.

    Small mixtures are reweighed and polished by Newton's method. Large or averaged ones move by descent.
    """

    def __init__(self, target: Target, start: FloatMixture, rng: np.random.Generator, clock: Clock) -> None:
        self.target, self.mixture, self.rng, self.clock = target, start, rng, clock
        self._steps, self._going_well = 0, False

    @staticmethod
    def from_random_start(
        target: Target, separability: Separability, phases: Phases, rng: np.random.Generator, clock: Clock
    ) -> NearestMixture:
        """With all the terms that it may need, which is quickest when the target is separable."""
        start = random_mixture(target, separability, phases, rng, EXACT_SHARE * clock.limit)
        nearest = NearestMixture(target, start, rng, clock)
        nearest._reserve()
        nearest.mixture = descend(start, target, 0, FIRST_DESCENT, clock)
        nearest._going_well = True
        return nearest

    @property
    def by_descent(self) -> bool:
        largest = QUICK_NEWTON_DIMENSION if self._going_well else NEWTON_DIMENSION
        return bool(self.mixture.phases) or self.target.dimension > largest

    @property
    def step_seconds(self) -> float:
        """A rough cost."""
        if self.by_descent:
            return DESCENT_STEPS * descent_seconds(self.mixture)
        return NEWTON_SECONDS + NEWTON_ENTRY_SECONDS * self.target.dimension**2 * len(self.target.values) ** 2

    @property
    def distance(self) -> float:
        return self.target.distance(self.mixture)

    def candidate(self) -> Candidate:
        """The witness that points from the mixture to the target, tried against many local maxima."""
        self.clock.oracle_calls += 1
        shortfall = self.target.shortfall(self.target.point(self.mixture.normalised()))
        distance = float(np.linalg.norm(shortfall))
        coefficients = shortfall / (distance or 1.0)
        operator, separability = self.target.operator(coefficients), self.mixture.separability
        affordable = MAX_FRAME_ENTRIES // operator.size
        count = min(BASE_STARTS + 2 * len(operator), affordable) // len(separability.partitions)
        if separability.group_count == 1:  # the maximum is an eigenvector
            maxima = sweep(operator, ProductStates.random(separability, 1, self.rng), 1)
        else:
            fresh = ProductStates.random(separability, max(FEWEST_STARTS, count), self.rng)
            starts = join(
                sweep(operator, fresh, SWEEPS, self.clock),
                ranked(operator, self.mixture.products)[:affordable],
            )
            steps = CLIMB_STEPS if len(operator) <= LARGE else 1
            maxima = ranked(operator, climb(operator, starts, steps, CLIMB_GAIN * distance, self.clock))
        gap = float(coefficients @ self.target.corner(coefficients) - maxima.values(operator)[0])
        return Candidate(coefficients, distance, gap, maxima[maxima.distinct(SAME_STATE)])

    def step(self, newcomers: ProductStates, goal: float) -> None:
        """Take in these product states, and move until the distance is below `goal` or stops falling."""
        self._reserve()
        self.clock.check()
        self._steps += 1
        target, distance = self.target, self.distance
        moved = self._descended(newcomers, goal) if self.by_descent else self._polished(newcomers, goal)
        before, after = (np.linalg.norm(target.residual(each)) for each in (self.mixture, moved))
        if after < before * (1 + ROUNDING):
            self.mixture = moved
        self._going_well = (self._going_well or self.by_descent) and self.distance < GOING_WELL * distance

    def _reserve(self) -> None:
        seconds = len(self.mixture.products) * exact_term_seconds(self.mixture.separability)
        self.clock.reserved = max(self.clock.reserved, seconds)

    def _descended(self, newcomers: ProductStates, goal: float) -> FloatMixture:
        kept = self.mixture.weights > FAINT * self.distance
        mixture = replace(
            self.mixture, products=self.mixture.products[kept], weights=self.mixture.weights[kept]
        )
        if len(newcomers):
            mixture = shifted_towards(mixture, newcomers[:DESCENT_NEWCOMERS], self.target)
        return descend(mixture, self.target, goal, DESCENT_STEPS, self.clock)

    def _polished(self, newcomers: ProductStates, goal: float) -> FloatMixture:
        target, mixture = self.target, self.mixture
        products = join(mixture.products, newcomers)
        is_easy = (
            self._steps <= EASY_STEPS and len(products) <= EASY_TERMS and target.dimension <= EASY_DIMENSION
        )
        if is_easy and len(newcomers):
            mixture = shifted_towards(mixture, newcomers, target)
        elif len(newcomers):
            mixture = reweighed(products, target) or mixture
        return polish(mixture, target, goal / 2, POLISH_STEPS, self.clock)

    def approach(self, close: float, accepts: Callable[[Candidate], bool]) -> Work[Candidate | None]:
        """Step until the distance is below `close` (None), or a candidate is accepted or stalls."""
        distances, errors = [], []
        while self.distance >= close:
            yield self.step_seconds
            if self._going_well:
                self.step(self.mixture.products[:0], close)
                continue
            self.clock.check()
            candidate = self.candidate()
            distances.append(candidate.distance)
            errors.append(max(candidate.distance - candidate.gap, 0))
            if accepts(candidate) or (_stalled(errors) and distances[-1] > PROGRESS * distances[-PATIENCE]):
                return candidate
            self.step(candidate.maxima, close)
        return None

    def pursue(self, close: float, accepts: Callable[[Candidate], bool]) -> Candidate | None:
        """`approach`, without a pause."""
        return finish(self.approach(close, accepts))


def _stalled(errors: list[float]) -> bool:
    return len(errors) > PATIENCE and min(errors[-PATIENCE:]) > PROGRESS * min(errors[:-PATIENCE])
