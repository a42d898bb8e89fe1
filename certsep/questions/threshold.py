"""The largest visibility at which a state, mixed with separable noise, is separable. See Lemma 7."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from certsep.model.errors import InputError
from certsep.model.exact import Exact, Json, Operator
from certsep.model.proofs import Mixture, WitnessBound
from certsep.model.rationals import capped, floor_to, round_up, spell
from certsep.model.separability import Separability
from certsep.prove.mixtures import ball_factor, covers
from certsep.prove.physical import LARGEST_ALLOWANCE, nearest_state
from certsep.prove.witnesses import is_admissible
from certsep.questions.question import UNDECIDED, Bracket, Question

HAIR = Fraction(1, 10**45)  # `upper` lies this far past the crossing, since the rule is strict
LOGGED_DIGITS = 12
NOTABLE_BLUR = 0.1  # of the width: a radius that moves the ends by more is blamed for a wide bracket


@dataclass(frozen=True)
class Noise:
    """`mixture` covers `matrix` with radius 0."""

    matrix: Exact
    mixture: Mixture
    white: bool = False


class Threshold(Question):
    """`log` is told of each end of the bracket as it is proved."""

    def __init__(
        self,
        state: Operator,
        noise: Noise,
        width: Fraction,
        separability: Separability,
        log: Callable[[str], None],
    ) -> None:
        problem = {"question": "threshold", "radius": spell(state.radius), "matrix": state.matrix.to_json()}
        problem |= {} if noise.white else {"noise": noise.matrix.to_json()}
        super().__init__(problem, {"width": width}, separability)
        self.state, self.noise, self.mixture, self._log = state, noise, noise.mixture, log
        self.lower, self.upper = Fraction(0), Fraction(1)
        self.physical: Mixture | None = None

    def at(self, visibility: Fraction) -> Exact:
        return self.state.matrix * visibility + self.noise.matrix * (1 - visibility)

    def bracket(self) -> Bracket:
        return self.lower, self.upper

    def rounded_bracket(self) -> Bracket:
        """The mixture covers the state at `lower` and no other, so that end stays as it is."""
        return self.lower, min(super().rounded_bracket()[1], Fraction(1))

    def verdict(self, lower: Fraction, upper: Fraction) -> str:
        if self.lower == 1:
            return "separable"
        return "bracketed" if upper - lower <= self.goals["width"] else UNDECIDED

    def offer_mixture(self, mixture: Mixture | None, visibility: Fraction) -> bool:
        if not (
            mixture
            and self.lower < visibility <= 1
            and covers(mixture, self.at(visibility), visibility * self.state.radius)
        ):
            return False
        self.mixture, self.lower = mixture, visibility
        self._log(f"separable at V = {spell(visibility)}, proved")
        return True

    def restore_mixture(self, mixture: Mixture, lower: Fraction) -> None:
        self.offer_mixture(mixture, lower)

    def offer_witness(self, witness: WitnessBound) -> None:
        """The witness detects every V above the one where its worst case meets its bound."""
        at_noise = witness.operator.inner(self.noise.matrix)
        slope = witness.operator.inner(self.state.matrix) - at_noise - self.state.radius
        if slope > 0 and is_admissible(witness.operator):
            upper = floor_to((witness.bound - at_noise) / slope, HAIR) + HAIR
            if upper < self.upper:
                self.physical = self.physical or self._physical()
                self.witness, self.upper = witness, upper
                self._log(f"entangled above V = {spell(round_up(upper, LOGGED_DIGITS))}, proved")

    @property
    def final(self) -> bool:
        """With no witness, the state itself may yet be proved separable."""
        return self.settled and (self.witness is not None or self.lower == 1)

    @property
    def shown(self) -> str:
        """What is proved of the state itself, at V = 1."""
        return "separable" if self.lower == 1 else "entangled" if self.witness else UNDECIDED

    def proof(self) -> Json:
        proof = {"mixture": self.mixture.to_json()}
        if not self.noise.white:
            proof["noise"] = self.noise.mixture.to_json()
        if self.witness and self.physical:
            proof |= {"witness": self.witness.to_json(), "physical": self.physical.to_json()}
        return proof

    def _physical(self) -> Mixture:
        """A quantum state within the radius of the input, up to the format's allowance (Lemma 9)."""
        matrix = self.state.matrix
        mixture = nearest_state(matrix.to_complex(), self.separability, LARGEST_ALLOWANCE)
        if (matrix - mixture.state).norm_squared() > (self.state.radius + LARGEST_ALLOWANCE) ** 2:
            raise InputError("no quantum state lies within the radius of this matrix; check the numbers")
        return mixture

    def explanation(self, out_of_time: bool) -> str | None:
        if self.settled or out_of_time:
            return None
        blur = (
            capped(self.upper * self.state.radius)
            * self.separability.dimension
            / ball_factor(self.separability)
        )
        if blur > NOTABLE_BLUR * self.goals["width"]:
            return self.blame_radius("width", min(2 * (self.upper - self.lower), Fraction(1)))
        return (
            "The bracket is wider than was asked: exact separability needs room inside the separable set,"
            " beyond the radius and the precision of doubles."
        )
