"""Raw counts as the search sees them, and the way from its guesses back to exact ones."""

import math
from fractions import Fraction

import numpy as np

from certsep.model.counts import Numbers
from certsep.model.exact import Floats, Json, mapped
from certsep.model.floats.guesses import FloatMixture
from certsep.model.proofs import Mixture, WitnessBound
from certsep.model.rationals import ceil_to, decimal_step
from certsep.prove.mixtures import rounded
from certsep.questions.counts import Counts
from certsep.search.counts.likeliest import Bet, ratios
from certsep.search.counts.likelihood import Likelihood

LOST_NATS = 1e-3  # what rounding a mixture or a distribution may add to G
WEIGHT_SHARE = 0.02  # of a claim's slack, may be lost to rounding its weights
FINEST = 1e-14  # what doubles resolve in a probability or a weight


def likelihood_of(question: Counts) -> Likelihood:
    return Likelihood(question.tally, float(question.imprecision))


def _rounded_up(values: Floats, step: Fraction) -> Numbers:
    """For a power of ten. What is positive stays so."""
    return Numbers(mapped(int, np.ceil(values / float(step))) * step.numerator, step.denominator)


def likeliest_shift(question: Counts, mixture: Mixture) -> Numbers | None:
    """Distributions a hair inside the imprecision, so that they still are when rounded."""
    hair = max(LOST_NATS / question.tally.shots, FINEST * int(question.tally.lengths.max()))
    if question.imprecision <= hair:
        return None
    likelihood = likelihood_of(question)
    own = likelihood.distributions(mixture.state.to_complex())
    shifted = own + (1 - hair / likelihood.imprecision) * (likelihood.shifted(own) - own)
    return _rounded_up(shifted, decimal_step(Fraction(hair / question.tally.lengths.max()), 2))


def exact_mixture(guess: FloatMixture, likelihood: Likelihood) -> Mixture:
    """With a trace of I, which keeps every probability positive."""
    accuracy = max(LOST_NATS / likelihood.shots, FINEST)
    return rounded(guess.diluted(accuracy), accuracy)


def fitted_choice(bet: Bet, slack: float, likelihood: Likelihood) -> Json:
    """The bet's own weights. `slack` is in nats."""
    step = decimal_step(Fraction(max(WEIGHT_SHARE * slack / likelihood.shots, FINEST)), 1)
    return {"weights": _rounded_up(bet.weights, step).to_json()}


def claim_with_slack(question: Counts, choice: Json, bet: Bet, slack: float) -> tuple[WitnessBound, Fraction]:
    """The claim that gives away this many nats, and its operator's highest value that is known.

    The bet's weights are the choice's only up to rounding, so its divisor is first made to fit the latter.
    """
    weights, likelihood = question.weights(choice).to_floats(), likelihood_of(question)
    divisor = bet.divisor if "weights" in choice else float(ratios(likelihood, weights, bet.maxima).max())
    room = divisor * max(math.expm1(min(slack / likelihood.shots, 1)), FINEST)
    claim = question.claim_for(choice, ceil_to(Fraction(divisor + room), decimal_step(Fraction(room), 3)))
    highest = float(np.max(bet.maxima.values(claim.operator.to_complex())))
    return claim, Fraction(min(highest, -room * bet.rate / 2))
