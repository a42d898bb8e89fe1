"""The greatest or least value of an observable on separable states. See Lemma 6."""

from fractions import Fraction

from certsep.model.exact import Json, Operator
from certsep.model.floats.normalised import NormalisedOperator
from certsep.model.proofs import Mixture, WitnessBound
from certsep.model.rationals import spell
from certsep.model.separability import Separability
from certsep.model.wording import option
from certsep.prove.schmidt import dominance_bound
from certsep.prove.squares import gershgorin_bound
from certsep.questions.question import UNDECIDED, Bracket, Question

FINEST = Fraction(1, 10**31)  # of the observable's size: boxes and extended precision both end here
WIDTH_OVER_RADIUS = 3  # the radius widens the bracket at both ends, and a proof needs some slack


class Bound(Question):
    """A minimum is the negated maximum of the negated observable. A separable state has `reached`."""

    def __init__(
        self, observable: Operator, least: bool, width: Fraction, separability: Separability
    ) -> None:
        problem: Json = {"question": "bound", "sense": "min" if least else "max"}
        problem |= {"radius": spell(observable.radius), "matrix": observable.matrix.to_json()}
        super().__init__(problem, {"width": width}, separability)
        self.least, self.radius = least, observable.radius
        self.operator = -observable.matrix if least else observable.matrix
        self.normalised = NormalisedOperator(self.operator)
        self.reached = self.operator.inner(self.mixture.state)
        rule = gershgorin_bound if separability.rank == 1 else dominance_bound
        shapes = {len(partition.groups): partition for partition in separability.partitions}
        at_once = {groups: rule(self.operator, partition) for groups, partition in shapes.items()}
        parts = [at_once[len(partition.groups)] for partition in separability.partitions]
        self._at_once = WitnessBound(self.operator).proved_by(parts)

    @property
    def finest(self) -> Fraction:
        """The least gap between `reached` and a bound that can be proved."""
        return Fraction(0) if self.normalised.traceless.is_zero() else FINEST * self.normalised.scale

    def bracket(self) -> Bracket:
        """Until a witness is offered, Gershgorin's bound stands in."""
        lower, upper = self.reached - self.radius, (self.witness or self._at_once).bound + self.radius
        return (-upper, -lower) if self.least else (lower, upper)

    def verdict(self, lower: Fraction, upper: Fraction) -> str:
        return "bracketed" if self.witness and upper - lower <= self.goals["width"] else UNDECIDED

    def restore_mixture(self, mixture: Mixture, lower: Fraction) -> None:
        self.offer_mixture(mixture)

    def offer_mixture(self, mixture: Mixture) -> None:
        value = self.operator.inner(mixture.state)
        if value > self.reached:
            self.mixture, self.reached = mixture, value

    def offer_witness(self, witness: WitnessBound) -> None:
        if witness.operator == self.operator and (not self.witness or witness.bound < self.witness.bound):
            self.witness = witness

    def proof(self) -> Json:
        stated = (self.witness or self._at_once).to_json()
        return {
            "mixture": self.mixture.to_json(),
            "witness": {key: stated[key] for key in ("bound", "proofs")},
        }

    def explanation(self, out_of_time: bool) -> str | None:
        room = self.goals["width"] - 2 * self.radius
        if room <= 0:
            return self.blame_radius("eps", WIDTH_OVER_RADIUS * self.radius)
        if room <= self.finest:
            return f"{option('eps')} is below 1e-30 of the observable's size, the finest that can be proved."
        return None
