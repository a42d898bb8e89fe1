"""What `decide` and `measured` share: the distance from a state, or from data, to the separable set."""

import abc
from fractions import Fraction

from certsep.model.exact import Json
from certsep.model.proofs import Mixture, WitnessBound
from certsep.model.rationals import decimal_step, floor_to, round_down, sqrt_up
from certsep.model.separability import Separability
from certsep.model.wording import option
from certsep.prove.physical import allowance
from certsep.questions.question import Bracket, Question

GAP_DIGITS = 45  # of a witness's gap, far more than any width that can be proved
WIDTH_TO_SPARE = Fraction(11, 10)  # a width that is suggested leaves this room over the one reached


class DistanceQuestion(Question):
    """Entanglement needs `lower` above `floor`. Distances of the size of `scale` are typical.

    `physical` is the quantum state near the input that a witness needs (Lemma 9).
    """

    def __init__(
        self,
        problem: Json,
        goals: dict[str, Fraction],
        separability: Separability,
        floor: Fraction = Fraction(0),
        scale: Fraction = Fraction(1),
    ) -> None:
        super().__init__(problem, goals, separability)
        self.floor, self.scale = floor, scale
        self.physical: Mixture | None = None
        self.lower, self.upper = Fraction(0), sqrt_up(self.squared_distance(self.mixture))

    @abc.abstractmethod
    def squared_distance(self, mixture: Mixture) -> Fraction: ...

    @abc.abstractmethod
    def value(self, witness: WitnessBound) -> Fraction | None:
        """The least value of the witness on the input; None unless it is properly normalised."""

    @abc.abstractmethod
    def quantum_state(self, allowed: Fraction) -> Mixture:
        """A guess at a quantum state that misses the input by no more than is allowed."""

    def bracket(self) -> Bracket:
        return self.lower, self.upper

    def offer_mixture(self, mixture: Mixture) -> None:
        upper = sqrt_up(self.squared_distance(mixture))
        if upper < self.upper:
            self.mixture, self.upper = mixture, upper

    def restore_mixture(self, mixture: Mixture, lower: Fraction) -> None:
        self.offer_mixture(mixture)

    def offer_witness(self, witness: WitnessBound) -> None:
        value = self.value(witness)
        if value is None:
            return
        lower = round_down(value - witness.bound, GAP_DIGITS)
        if lower > self.lower and self.is_physical(allowance(lower - self.floor)):
            self.witness, self.lower = witness, lower

    def is_physical(self, allowed: Fraction) -> bool:
        """Whether `physical` is, or can be made, a quantum state that misses the input by at most this."""
        reach = (self.floor + allowed) ** 2
        if self.physical is None or self.squared_distance(self.physical) > reach:
            guess = self.quantum_state(allowed)
            if self.squared_distance(guess) > reach:
                return False
            self.physical = guess
        return True

    def rounded_bracket(self) -> Bracket:
        """`lower` keeps at least half of its lead over the floor."""
        lower, upper = super().rounded_bracket()
        if self.lower > self.floor:
            lower = max(lower, floor_to(self.lower, decimal_step(self.lower - self.floor, 2)))
        return lower, upper

    def proof(self) -> Json:
        proof = {"mixture": self.mixture.to_json()}
        if self.witness and self.physical:
            proof |= {"witness": self.witness.to_json(), "physical": self.physical.to_json()}
        return proof

    def explanation(self, out_of_time: bool) -> str | None:
        if self.settled:
            return None
        if self.floor and self.upper < self.floor + self.goals["delta"] and not out_of_time:
            return self.blame_radius("width", self.upper * WIDTH_TO_SPARE)
        if self.lower > self.floor:
            return "The bracket proves entanglement, but is wider than was asked."
        if out_of_time:
            return None
        return f"The search stalled; a larger {option('delta')} or another {option('seed')} may settle it."
