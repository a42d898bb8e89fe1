"""Do raw counts prove entanglement, and with what p-value? See Lemmas 17 to 19, and 30 to 32."""

from __future__ import annotations

import copy
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from certsep.model.certificates import FORMAT, version_of
from certsep.model.counts import Numbers, Tally
from certsep.model.errors import InputError
from certsep.model.exact import Json
from certsep.model.proofs import Mixture, WitnessBound
from certsep.model.rationals import decimal, round_down, round_up, spell
from certsep.model.separability import Separability
from certsep.model.weights import NOISE_LEVELS, Price, Weightings
from certsep.model.wording import option
from certsep.prove import evidence
from certsep.questions.question import UNDECIDED, Bracket, Question

DIGITS = 7  # of the bracket's ends
NARROW = Fraction(99, 100)  # of `upper`: a `lower` that high is not worth raising

Shift = Callable[["Counts", Mixture], Numbers | None]


@dataclass(frozen=True)
class Fit:
    """A state, the distributions within the imprecision that stand in for its own, and a bound on its G."""

    mixture: Mixture
    shifted: Numbers | None
    log_ratio: Fraction

    def to_json(self, key: str) -> Json:
        hint = {f"{key}_shifted": self.shifted.to_json()} if self.shifted else {}
        return {key: self.mixture.to_json()} | hint


class Counts(Question):
    """`test` has the problem's `target`, `witness` or `tests`, if any. The best witness has the least p.

    `shift` guesses the distributions within the imprecision of a state's that are likeliest.
    """

    def __init__(
        self,
        tally: Tally,
        significance: Fraction,
        test: Json,
        separability: Separability,
        shift: Shift,
        imprecision: Fraction,
    ) -> None:
        problem = {"question": "counts", "imprecision": spell(imprecision), **tally.to_json(), **test}
        super().__init__(problem, {"significance": significance}, separability)
        self.tally, self.significance, self.imprecision = tally, significance, imprecision + tally.radius
        self.weightings, self._shift = Weightings(tally, test), shift
        self.physical: Fit | None = None
        self.lower, self.p_value = Fraction(0), Fraction(1)
        fit = self._fit(self.mixture)
        assert fit, "I/D gives every outcome"
        self.separable = self.white = fit

    def with_test(self, test: Json) -> Counts:
        """For its claims alone."""
        other = copy.copy(self)
        other.weightings = Weightings(self.tally, test)
        return other

    @property
    def request(self) -> Json:
        """Work for one list of tests is work for another, as far as it is allowed there."""
        return {key: value for key, value in self.problem.items() if key != "tests"}

    def weights(self, choice: Json) -> Numbers:
        weights = self.weightings.weights(choice)
        if weights is None:
            raise InputError(f"the target gives none of the outcomes measured; check {option('target')}")
        return weights

    def _fit(self, mixture: Mixture) -> Fit | None:
        """A long list of shifted distributions is written only if the state's own are outside the region."""

        def bounded(shifted: Numbers | None) -> Fit | None:
            log_ratio = evidence.log_ratio_above(self.tally, mixture.state, self.imprecision, shifted)
            return None if log_ratio is None else Fit(mixture, shifted, round_up(log_ratio, DIGITS))

        own = bounded(None) if self.tally.is_large else None
        if own and self.in_region(own.log_ratio):
            return own
        shifted = self._shift(self, mixture)
        return (bounded(shifted) if shifted else None) or own or bounded(None)

    def in_region(self, log_ratio: Fraction) -> bool:
        return evidence.in_region(log_ratio, self.tally.freedom, self.significance)

    def would_gain(self, lower: Fraction | float, price: Price) -> bool:
        return (evidence.p_value(Fraction(lower), price), -lower) < (self.p_value, -self.lower)

    @property
    def is_significant(self) -> bool:
        return self.p_value <= self.significance

    def bracket(self) -> Bracket:
        return self.lower, self.separable.log_ratio

    def verdict(self, lower: Fraction, upper: Fraction) -> str:
        if self.is_significant:
            return "entangled"
        return "consistent" if self.in_region(upper) and not self.tally.is_random else UNDECIDED

    @property
    def decided(self) -> bool:
        return self.verdict(*self.bracket()) != UNDECIDED

    @property
    def settled(self) -> bool:
        """The p-value matters as well as the verdict."""
        return self.decided and self.lower >= NARROW * self.separable.log_ratio

    def offer_mixture(self, mixture: Mixture) -> None:
        fit = self._fit(mixture)
        if fit and fit.log_ratio < self.separable.log_ratio:
            self.mixture, self.separable = mixture, fit

    def restore_mixture(self, mixture: Mixture, lower: Fraction) -> None:
        self.offer_mixture(mixture)

    def saved(self) -> Json:
        return super().saved() | ({"physical": self.physical.mixture.to_json()} if self.physical else {})

    def restore(self, work: Json) -> None:
        if "physical" in work:
            self.offer_physical(Mixture.from_json(self.separability.unrestricted(), work["physical"]))
        super().restore(work)

    def offer_physical(self, mixture: Mixture) -> None:
        """Keep a quantum state if it is in the confidence region. No witness counts without one."""
        fit = self._fit(mixture)
        if fit and self.in_region(fit.log_ratio):
            self.physical = fit

    def claim_for(self, choice: Json, divisor: Fraction) -> WitnessBound:
        operator = evidence.evidence_operator(self.tally, self.weights(choice), divisor, self.imprecision)
        return WitnessBound(operator, choice=choice | {"divisor": spell(divisor)})

    def _choice(self, witness: WitnessBound) -> Json:
        """A checkpoint of version 2 lists the divisor and then the weights, even those of a target."""
        if not witness.coefficients:
            return witness.choice
        divisor, *weights = map(spell, witness.coefficients)
        levels = ({"level": level} for level in range(len(NOISE_LEVELS) * self.weightings.is_fixed))
        matching = (choice for choice in levels if self.weights(choice).to_json() == weights)
        return {"divisor": divisor} | next(matching, {"weights": weights})

    def offer_witness(self, witness: WitnessBound) -> None:
        """Where the effects sum to I, the divisor takes up the bound.

        That leaves bI − A as it is, and with it every proof by boxes or squares.
        """
        choice = self._choice(witness)
        divisor, weights = Fraction(choice["divisor"]), self.weightings.weights(choice)
        if not self.tally.poisson:
            divisor += witness.bound
            witness = replace(witness, operator=witness.operator.shifted(-witness.bound), bound=Fraction(0))
        if not (self.physical and weights and witness.bound <= 0 < divisor):
            return
        shown, price = evidence.log_ratio_below(self.tally, weights, divisor), self.weightings.price(choice)
        if shown is None or not self.would_gain(lower := round_down(shown, DIGITS), price):
            return
        if witness.operator == evidence.evidence_operator(self.tally, weights, divisor, self.imprecision):
            self.witness = replace(witness, coefficients=(), choice=choice | {"divisor": spell(divisor)})
            self.lower, self.p_value = lower, evidence.p_value(lower, price)

    def proof(self) -> Json:
        proof = self.separable.to_json("mixture")
        if self.witness and self.physical:
            proof |= {"witness": self.witness.to_json()} | self.physical.to_json("physical")
        return proof

    def certificate(self) -> Json:
        proof, (lower, upper) = self.proof(), self.bracket()
        claim = {"verdict": self.verdict(lower, upper), "lower": decimal(lower), "upper": decimal(upper)}
        claim |= {"p_value": decimal(self.p_value), "significance": decimal(self.significance)}
        head = {"format": FORMAT, "version": version_of(proof, self.problem)}
        return head | {"problem": self.problem, "claim": claim, "proof": proof}

    def explanation(self, out_of_time: bool) -> str | None:
        return (
            " ".join(filter(None, [None if out_of_time else self._why_undecided(), self._advice()])) or None
        )

    def _why_undecided(self) -> str | None:
        if self.decided:
            return None
        another = "To report another test of the same counts, double its p-value."
        if self.tally.is_random:
            return "The test is not significant yet. With random settings you may add shots, and ask again."
        if "fitted" not in self.weightings.tests:
            fixer = next((key for key in ("target", "witness") if key in self.problem), None)
            test = f"test that this {fixer} fixes" if fixer else "coded test"
            found = "no separable state was found in the confidence region"
            return f"The {test} is not significant, and {found}. {another}"
        return (
            "The least G of a separable state is too near the edge of the confidence region to tell the side."
        )

    def _advice(self) -> str | None:
        """Fitted weights can do what no witness can, so for them it is given only if p paid half of G."""
        if self.weightings.is_fixed or not self.witness or self.p_value == evidence.LEAST_P_VALUE:
            return None
        kept = self.lower if "code" in self.witness.choice else self.lower / 2
        fixed = evidence.p_value(kept, Weightings.FIXED)
        if fixed > self.significance or fixed >= self.p_value:
            return None
        return (
            "This witness was chosen after the counts, and p pays for that. Fixed beforehand, it would have"
            f" been {'stronger' if self.is_significant else 'significant'}. For new counts, and never for"
            f" these, give this certificate as {option('witness')}."
        )
