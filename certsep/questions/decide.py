"""Is a state entangled or separable, and how far is it from the separable set? See Lemma 5."""

from fractions import Fraction

from certsep.model.exact import Operator
from certsep.model.proofs import Mixture, WitnessBound
from certsep.model.rationals import spell
from certsep.model.separability import Separability
from certsep.prove.mixtures import covers
from certsep.prove.physical import nearest_state
from certsep.prove.witnesses import is_admissible
from certsep.questions.distance import DistanceQuestion
from certsep.questions.question import UNDECIDED


class Decide(DistanceQuestion):
    """`covered` says that the mixture proves the state, and all its radius, separable."""

    def __init__(self, state: Operator, goals: dict[str, Fraction], separability: Separability) -> None:
        self.state, self.floats, self.covered = state, state.matrix.to_complex(), False
        problem = {"question": "decide", "radius": spell(state.radius), "matrix": state.matrix.to_json()}
        super().__init__(problem, goals, separability, state.radius)

    def verdict(self, lower: Fraction, upper: Fraction) -> str:
        if self.covered:
            return "separable"
        if upper - lower > self.goals.get("width", upper):
            return UNDECIDED
        if lower > self.floor:
            return "entangled"
        return "near-separable" if upper < self.goals["delta"] + self.floor else UNDECIDED

    def squared_distance(self, mixture: Mixture) -> Fraction:
        return (self.state.matrix - mixture.state).norm_squared()

    def value(self, witness: WitnessBound) -> Fraction | None:
        return witness.operator.inner(self.state.matrix) if is_admissible(witness.operator) else None

    @property
    def final(self) -> bool:
        """`near-separable` may yet become `separable` or `entangled`."""
        return self.verdict(*self.bracket()) in ("separable", "entangled")

    @property
    def shown(self) -> str:
        """What is proved of the state, whatever the width."""
        return "separable" if self.covered else "entangled" if self.lower > self.floor else UNDECIDED

    def quantum_state(self, allowed: Fraction) -> Mixture:
        return nearest_state(self.floats, self.separability, allowed)

    def offer_cover(self, mixture: Mixture | None) -> None:
        if mixture and covers(mixture, self.state.matrix, self.floor):
            self.mixture, self.upper, self.covered = mixture, Fraction(0), True

    def restore_mixture(self, mixture: Mixture, lower: Fraction) -> None:
        super().restore_mixture(mixture, lower)
        self.offer_cover(mixture)
