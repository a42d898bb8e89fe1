"""The strategy for `bound`: climb to the highest product state, and have the oracle prove a little more."""

from fractions import Fraction

import numpy as np

from certsep.model.floats.guesses import FloatMixture
from certsep.model.floats.products import ProductStates
from certsep.model.proofs import WitnessBound
from certsep.model.rationals import decimal_step, floor_to
from certsep.prove.jobs import BoundJob
from certsep.prove.mixtures import rounded
from certsep.questions.bound import Bound
from certsep.search.products.maxima import local_maxima
from certsep.strategies.bound.boxes import Refuted
from certsep.strategies.bound.oracle import prove_claim
from certsep.strategies.run import Run

SLACK = Fraction(9, 10)  # of the width that the radius leaves; the rest is for rounding
BASE_STARTS = 16  # random starts, and two more for each dimension
ROUNDING_SHARE = 1e-3  # of the slack, may be lost to rounding the product state
RESOLVED, TIE = 1e-14, 1e-13  # below this accuracy, maxima that doubles put this close are compared exactly


def maximise(question: Bound, run: Run) -> None:
    operator, separability = question.normalised, question.separability
    room = question.goals["width"] - 2 * question.radius
    slack = max(room * SLACK if room > 0 else question.radius, question.finest)
    accuracy = operator.width_in_units(slack)

    def claimed() -> Fraction:
        return floor_to(question.reached + slack, decimal_step(slack, 3))

    run.clock.stage, starts = "see-saw", BASE_STARTS + 2 * separability.dimension
    _offer_maxima(
        question,
        local_maxima(operator.unit, ProductStates.none(separability), starts, accuracy, run.rng, run.clock),
        accuracy,
    )
    job = run.job or BoundJob(separability, WitnessBound(question.operator, claimed()), question.reached)
    while not question.settled:
        job.relax(claimed(), question.reached)
        try:
            prove_claim(job, question, run)
            return
        except Refuted as refutation:
            _offer_maxima(question, refutation.products, accuracy)


def _offer_maxima(question: Bound, found: ProductStates, accuracy: float) -> None:
    values, accuracy = found.values(question.normalised.unit), ROUNDING_SHARE * accuracy
    for row in np.flatnonzero(values >= values.max() - TIE) if accuracy < RESOLVED else [values.argmax()]:
        question.offer_mixture(rounded(FloatMixture(found[[row]], np.ones(1), 0), accuracy))
