"""A question of distance as the search sees it, and the way from its guesses back to exact ones."""

from fractions import Fraction
from functools import cached_property

from certsep.model.exact import Floats
from certsep.model.floats.guesses import FloatMixture
from certsep.model.floats.normalised import FAR
from certsep.model.proofs import WitnessBound
from certsep.model.rationals import capped
from certsep.prove.mixtures import rounded
from certsep.prove.witnesses import rounded_combination, rounded_witness
from certsep.questions.decide import Decide
from certsep.questions.distance import DistanceQuestion
from certsep.questions.measured import Measured
from certsep.questions.question import Question
from certsep.search.mixtures.nearest import NEWTON_DIMENSION
from certsep.search.row_targets import symmetry_of, target_of
from certsep.search.symmetry import Symmetry
from certsep.search.targets import Target, unflatten

FINEST = 2e-15  # the least distance that doubles resolve
COARSE = 1e-7  # a distance that the plain search reaches even on the boundary of the separable set
AIM = Fraction(9, 10)  # of δ or of the width, is aimed at; the rest is for rounding
ROUNDING_SHARE = 0.02  # of the accuracy that a mixture needs, may be lost to rounding it
DISTANCE_SHARE = 0.01  # of its distance, is accuracy enough for a mixture that settles nothing


class FloatProblem:
    """Lengths in floats are in units of the question's scale."""

    def __init__(self, question: DistanceQuestion) -> None:
        self.question = question
        self.floor = self.units(question.floor)
        self.width = self.units(question.goals.get("width", question.scale))

    @cached_property
    def target(self) -> Target:
        if isinstance(question := self.question, Measured):
            return target_of(question.rows, question.radius, question.scale)
        assert isinstance(question, Decide)
        return Target.of_state(question.floats)

    @cached_property
    def symmetry(self) -> Symmetry:
        if isinstance(question := self.question, Measured):
            return symmetry_of(question.rows)
        return Symmetry.of(question.separability.dims, unflatten(self.target.values))

    def units(self, length: Fraction) -> float:
        return capped(length / self.question.scale, FAR)

    @property
    def close(self) -> float:
        """A distance at which a mixture would settle the question."""
        question = self.question
        near = question.floor + question.goals["delta"] * AIM
        if "width" in question.goals:
            narrow = question.lower + question.goals["width"] * AIM
            near = narrow if question.lower > question.floor else min(near, narrow)
        return max(self.units(near), FINEST)

    def exact_witness(self, coefficients: Floats, accuracy: float, averaged: bool = True) -> WitnessBound:
        """The witness with these unit coefficients, rounded to about `accuracy`. It has no bound yet."""
        if isinstance(self.question, Measured):
            return rounded_combination(self.question.rows, coefficients, accuracy)
        operator = unflatten(coefficients)
        return WitnessBound(
            rounded_witness(self.symmetry.averaged(operator) if averaged else operator, accuracy)
        )

    def offer_mixture(self, guess: FloatMixture, close: float | None = None) -> None:
        """Round a mixture finely enough to keep it within `close`, by default the distance that settles."""
        question, distance = self.question, self.target.distance(guess)
        if distance > self.units(question.upper):
            return
        room = (self.close if close is None else close) - self.units(max(question.floor, question.lower))
        accuracy = min(self.width, max(room, DISTANCE_SHARE * distance))
        question.offer_mixture(rounded(guess.normalised(), ROUNDING_SHARE * accuracy))


def warm_start(question: Question) -> FloatMixture:
    """The question's best mixture, unless it is averaged and small: Newton's method would then do better."""
    if question.mixture.phases and question.separability.dimension <= NEWTON_DIMENSION:
        return FloatMixture.maximally_mixed(question.separability)
    return FloatMixture.of(question.mixture)
