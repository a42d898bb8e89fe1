"""Raw counts as the search sees them, and the way from its guesses back to exact ones."""

import math
from fractions import Fraction

import numpy as np

from certsep.model.floats.guesses import FloatMixture
from certsep.model.proofs import Mixture, WitnessBound
from certsep.model.rationals import ceil_to, decimal_step
from certsep.prove.mixtures import rounded
from certsep.questions.counts import Counts
from certsep.search.counts.likeliest import Bet
from certsep.search.counts.likelihood import Likelihood

LOST_NATS = 1e-3  # what rounding a mixture or a distribution may add to G
WEIGHT_SHARE = 0.02  # of a claim's slack, may be lost to rounding its weights
FINEST = 1e-14  # what doubles resolve in a probability or a weight


def likeliest_shift(likelihood: Likelihood, mixture: Mixture) -> list[Fraction] | None:
    """Distributions a hair inside the imprecision, so that they still are when rounded."""
    hair = max(LOST_NATS / likelihood.shots, FINEST * len(likelihood.counts))
    if likelihood.imprecision <= hair:
        return None
    own = likelihood.distributions(mixture.state.to_complex())
    shifted = own + (1 - hair / likelihood.imprecision) * (likelihood.shifted(own) - own)
    step = decimal_step(Fraction(hair / len(own)), 2)
    return [ceil_to(Fraction(value), step) for value in shifted]


def exact_mixture(guess: FloatMixture, likelihood: Likelihood) -> Mixture:
    """With a trace of I, which keeps every probability positive."""
    accuracy = max(LOST_NATS / likelihood.shots, FINEST)
    return rounded(guess.diluted(accuracy), accuracy)


def exact_weights(bet: Bet, slack: float, likelihood: Likelihood) -> list[Fraction]:
    """Rounded up, so that none that is positive becomes 0. `slack` is in nats."""
    step = decimal_step(Fraction(max(WEIGHT_SHARE * slack / likelihood.shots, FINEST)), 1)
    return [ceil_to(Fraction(weight), step) for weight in bet.weights]


def claim_with_slack(
    question: Counts, weights: list[Fraction], bet: Bet, slack: float, likelihood: Likelihood
) -> tuple[WitnessBound, Fraction]:
    """The claim that gives away this many nats, and its operator's highest value that is known."""
    room = bet.divisor * max(math.expm1(min(slack / likelihood.shots, 1)), FINEST)
    claim = question.claim_for(
        weights, ceil_to(Fraction(bet.divisor + room), decimal_step(Fraction(room), 3))
    )
    highest = float(np.max(bet.maxima.values(claim.operator.to_complex())))
    return claim, Fraction(min(highest, -room * bet.rate / 2))
