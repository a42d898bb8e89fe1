"""The likeliest mixture for raw counts, and the divisor that makes weights into a witness."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from certsep.model.exact import Complexes, Floats
from certsep.model.floats.guesses import FloatMixture
from certsep.model.floats.products import ProductStates, join
from certsep.model.separability import Separability
from certsep.runtime.clock import Clock
from certsep.search.counts.likelihood import Likelihood
from certsep.search.mixtures.descent import descend
from certsep.search.products.maxima import local_maxima
from certsep.search.products.seesaw import sweep

STEPS = 400  # of descent, in a round
MOST_FIRST_TERMS = 48  # later rounds add what is missing
FEWEST_TERMS = 2  # for each partition
NEWCOMERS, NEWCOMER_SHARE = 8, 0.01  # product states that a round takes in, and the most weight that they get
FAINT = 1e-9  # a lighter term is dropped
FINEST_NATS = 1e-3
STARTS = 32  # of the see-saw
RATIO_STEPS = 6  # of Dinkelbach's iteration, which converges as Newton's method does


@dataclass(frozen=True)
class Bet:
    """Weights, the least divisor that the product states found allow, and the G that they then show.

    `maxima` are those product states. `rate` is by how much a unit of the divisor lowers the operator there.
    """

    weights: Floats
    divisor: float
    log_ratio: float
    maxima: ProductStates
    rate: float

    def reach(self, critical: float, likelihood: Likelihood) -> float:
        """The imprecision at which these weights show just the critical G."""
        room = self.divisor * math.expm1((self.log_ratio - critical) / likelihood.shots)
        return likelihood.imprecision + room / max(likelihood.spread(self.weights), FAINT)


def bet_on(
    likelihood: Likelihood, weights: Floats, known: ProductStates, accuracy: float, rng: np.random.Generator
) -> Bet:
    """The divisor is the greatest ratio of two observables on product states. `accuracy` is in G."""
    below = likelihood.total
    above = likelihood.operator(weights) + likelihood.imprecision * likelihood.spread(weights) * below
    divisor, fine = float(np.trace(above).real / np.trace(below).real), accuracy / likelihood.shots
    is_multiple_of_identity = np.allclose(below, below[0, 0] * np.eye(len(below)), rtol=0)
    rate = 1.0
    for _ in range(1 if is_multiple_of_identity else RATIO_STEPS):
        known = maxima(above - divisor * below, known, fine, rng)
        rates = known.values(below)
        needed = known.values(above) / np.maximum(rates, FAINT)
        gain, rate = float(needed.max()) - divisor, float(rates[needed.argmax()])
        divisor += max(gain, 0)
        if gain < fine:
            break
    return Bet(weights, divisor, likelihood.evidence(weights, divisor), known, rate)


def ratios(likelihood: Likelihood, weights: Floats, products: ProductStates) -> Floats:
    """The divisor that each product state calls for."""
    means = products.values(likelihood.operator(weights)) / np.maximum(
        products.values(likelihood.total), FAINT
    )
    return means + likelihood.imprecision * likelihood.spread(weights)


def maxima(
    operator: Complexes, known: ProductStates, accuracy: float, rng: np.random.Generator
) -> ProductStates:
    separability = known.separability
    if separability.group_count == 1:  # the maximum is an eigenvector
        return sweep(operator, ProductStates.random(separability, 1, rng), 1)
    return local_maxima(operator, known[:STARTS], STARTS, accuracy, rng)


class Likeliest:
    """Rounds of descent on G. Each takes in the product states that the last one's weights favour."""

    def __init__(
        self, likelihood: Likelihood, separability: Separability, rng: np.random.Generator, clock: Clock
    ) -> None:
        self.likelihood, self.rng, self.clock = likelihood, rng, clock
        terms = separability.dimension * (1 if separability.group_count == 1 else 2)
        count = max(FEWEST_TERMS, min(terms, MOST_FIRST_TERMS) // len(separability.partitions))
        products = ProductStates.random(separability, count, rng)
        self.mixture = FloatMixture(products, np.ones(len(products)), 1.0).normalised()

    @property
    def log_ratio(self) -> float:
        return self.likelihood.log_ratio(self.mixture)

    def descend(self, enough: float) -> None:
        """A round, which ends early once G is below `enough`."""
        self.clock.check()
        close = self.likelihood.distance_of(enough)
        moved = descend(self.mixture, self.likelihood, close, STEPS, self.clock)
        kept = moved.weights > FAINT
        self.mixture = replace(moved, products=moved.products[kept], weights=moved.weights[kept])

    def bet(self, accuracy: float) -> Bet:
        """On the weights that this mixture gives. They are the best of all if it is the likeliest."""
        self.clock.oracle_calls += 1
        likelihood, mixture = self.likelihood, self.mixture
        weights = likelihood.weights(likelihood.distributions(mixture.matrix()))
        return bet_on(likelihood, weights, mixture.products[np.argsort(-mixture.weights)], accuracy, self.rng)

    def take_in(self, bet: Bet) -> None:
        newcomers, mixture = bet.maxima[:NEWCOMERS], self.mixture
        share = min(NEWCOMER_SHARE, max(math.log(bet.divisor), FAINT)) / len(newcomers)
        weights = np.append(mixture.weights, np.full(len(newcomers), share))
        self.mixture = replace(
            mixture, products=join(mixture.products, newcomers), weights=weights
        ).normalised()
