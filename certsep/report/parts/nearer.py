"""The decomposition that a result hands out. Programs rebuild a separable state from it."""

import contextlib
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from certsep.model.certificates import Decomposition
from certsep.model.exact import Exact, Json
from certsep.model.floats.guesses import FloatMixture
from certsep.model.proofs import Mixture
from certsep.model.rationals import sqrt_up
from certsep.model.rules.phases import Phases
from certsep.prove.mixtures import rounded
from certsep.runtime.clock import Clock, Stopped
from certsep.runtime.workers import one_thread
from certsep.search.mixtures.nearest import NearestMixture
from certsep.search.targets import Target

LARGEST_DIMENSION = 16
CLOSE, CLOSEST = 1e-9, 1e-14  # the distance that is sought, unless δ is less; and what doubles can reach
SECONDS = 60


def _nearer(state: Exact, own: Mixture, close: float) -> Mixture:
    target, rng, clock = Target.of_state(state.to_complex()), np.random.default_rng(0), Clock(SECONDS)
    with one_thread():
        if own.terms and not own.phases:
            nearest = NearestMixture(target, FloatMixture.of(own), rng, clock)
        else:
            nearest = NearestMixture.from_random_start(target, own.separability, Phases(), rng, clock)
        with contextlib.suppress(Stopped):
            nearest.pursue(close / 2, lambda candidate: False)
    return rounded(nearest.mixture.normalised(), close / 4)


def decomposition_of(certificate: Json, delta: Fraction | None = None) -> Decomposition:
    found = Decomposition.of(certificate)
    if certificate["claim"]["verdict"] != "separable":
        return found
    state = Exact.from_json(certificate["problem"]["matrix"])

    def distance(mixture: Mixture) -> float:
        return math.nextafter(float(sqrt_up((state - mixture.state).norm_squared())), math.inf)

    close = max(CLOSEST, min(CLOSE, float(min(delta or 1, 1))))
    if len(state) <= LARGEST_DIMENSION and distance(found.exact) > close:
        nearer = min(found.exact, _nearer(state, found.exact, close), key=distance)
        found = Decomposition.of(certificate, nearer=nearer)
    return replace(found, distance=distance(found.mixture))
