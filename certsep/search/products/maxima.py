"""The highest values of an operator on product states, from many starts. None is proved the highest."""

import numpy as np

from certsep.model.exact import Complexes
from certsep.model.floats.products import ProductStates, join
from certsep.runtime.clock import Clock
from certsep.search.products.seesaw import climb, ranked, sweep

MAX_ENTRIES = 2**22  # starts times D², since Newton's method holds a D×D frame for each
SWEEPS = 8  # bring a random start near a maximum, where Newton's method takes over
PRECISION = 1e-3  # of the accuracy asked, is the gain at which a climb stops
ROUGH_STEPS, ROUGH_GAIN = 15, 1e-9  # the first climb, of every start
ROUGH_ENOUGH = 1e-7  # a gain that the first climb resolves by itself
FINALISTS, FINE_STEPS, FINE_GAIN = 16, 60, 1e-15  # the second climb, long enough for a flat maximum
SAME_STATE = 1e-6  # the infidelity below which two maxima count as one

QUICK_STARTS, QUICK_KNOWN, QUICK_SWEEPS = 4, 2, 3  # suffice to beat the level for most centres
THOROUGH_STARTS = 12  # for the centres that resist those


def local_maxima(
    operator: Complexes,
    known: ProductStates,
    starts: int,
    accuracy: float,
    rng: np.random.Generator,
    clock: Clock | None = None,
) -> ProductStates:
    """The local maxima above the known states and some random starts, the highest first."""
    separability = known.separability
    count = max(2, min(starts, MAX_ENTRIES // operator.size) // len(separability.partitions))
    fresh = sweep(operator, ProductStates.random(separability, count, rng), SWEEPS, clock)
    return refined(operator, join(known, fresh), accuracy, clock)


def refined(
    operator: Complexes, starts: ProductStates, accuracy: float, clock: Clock | None = None
) -> ProductStates:
    """The local maxima above these states, well within `accuracy` or as precise as doubles allow."""
    gain = accuracy * PRECISION
    found = ranked(operator, climb(operator, starts, ROUGH_STEPS, max(gain, ROUGH_GAIN), clock))
    if clock and clock.overdue:
        return found[:FINALISTS]
    found = found[found.distinct(SAME_STATE)]
    if gain >= ROUGH_ENOUGH:
        return found
    best = climb(operator, found[:FINALISTS], FINE_STEPS, max(gain, FINE_GAIN), clock)
    return ranked(operator, climb(operator, best, 1, 0, clock))


def reaching(
    operator: Complexes,
    level: float,
    known: ProductStates,
    accuracy: float,
    rng: np.random.Generator,
    clock: Clock | None = None,
) -> ProductStates:
    """The highest product state found, by a search that halts as soon as one reaches `level`."""
    separability = known.separability
    fresh = ProductStates.random(separability, max(1, QUICK_STARTS // len(separability.partitions)), rng)
    found = sweep(operator, join(ranked(operator, known)[:QUICK_KNOWN], fresh), QUICK_SWEEPS, clock)
    if found.values(operator).max() < level:
        found = local_maxima(operator, found, THOROUGH_STARTS, accuracy, rng, clock)
    return ranked(operator, found)[:1]
