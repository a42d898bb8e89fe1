"""What all questions share: the best proofs so far, and the certificate that they make."""

import abc
from fractions import Fraction

from certsep.model.certificates import FORMAT, version_of
from certsep.model.exact import Json
from certsep.model.proofs import Mixture, WitnessBound
from certsep.model.rationals import ceil_to, decimal_step, floor_to, round_up, spell
from certsep.model.separability import Separability
from certsep.model.wording import option

Bracket = tuple[Fraction, Fraction]
UNDECIDED = "undecided"
FEWEST_DIGITS, MOST_DIGITS = 3, 200  # of a bracket's width, that its ends are written to
FINEST_SHARE = Fraction(1, 100)  # of the width asked: a narrower bracket is written to no more digits


class Question(abc.ABC):
    """A strategy may guess as it likes: the bracket moves only when an offered proof passes exactly.

    `goals` holds the `delta` or `width` that was asked for.
    """

    def __init__(self, problem: Json, goals: dict[str, Fraction], separability: Separability) -> None:
        self.problem = {"question": problem["question"], "dims": list(separability.dims)}
        self.problem |= {"separability": separability.to_json(), **problem}
        self.goals, self.separability = goals, separability
        self.mixture = Mixture.maximally_mixed(separability)
        self.witness: WitnessBound | None = None

    @abc.abstractmethod
    def bracket(self) -> Bracket:
        """What the mixture and the witness prove."""

    @abc.abstractmethod
    def verdict(self, lower: Fraction, upper: Fraction) -> str: ...

    @abc.abstractmethod
    def offer_witness(self, witness: WitnessBound) -> None:
        """Keep a witness, whose bound must be proved, if it narrows the bracket."""

    @abc.abstractmethod
    def restore_mixture(self, mixture: Mixture, lower: Fraction) -> None:
        """Take a mixture from a checkpoint, where the bracket began at `lower`."""

    @abc.abstractmethod
    def proof(self) -> Json: ...

    @abc.abstractmethod
    def explanation(self, out_of_time: bool) -> str | None:
        """What the user should know about the verdict, once the work is over."""

    @property
    def settled(self) -> bool:
        return self.verdict(*self.bracket()) != UNDECIDED

    @property
    def final(self) -> bool:
        """Whether no further proof could give a better verdict."""
        return self.settled

    @property
    def request(self) -> Json:
        """What a checkpoint must be about."""
        return self.problem

    def saved(self) -> Json:
        """The work so far, for a checkpoint."""
        witness = {"witness": self.witness.to_json()} if self.witness else {}
        return {"lower": spell(self.bracket()[0]), "mixture": self.mixture.to_json()} | witness

    def restore(self, work: Json) -> None:
        self.restore_mixture(Mixture.from_json(self.separability, work["mixture"]), Fraction(work["lower"]))
        if "witness" in work:
            self.offer_witness(WitnessBound.from_json(work["witness"]))

    def blame_radius(self, keyword: str, within_reach: Fraction) -> str:
        """Say that the radius keeps the bracket wide, and name a width that it allows."""
        return (
            f"The radius, {self.problem['radius']}, is why the bracket is wider than was asked;"
            f" {option(keyword, float(round_up(within_reach, 2)))} can be reached."
        )

    def certificate(self) -> Json:
        proof = self.proof()
        lower, upper = self.rounded_bracket()
        verdict = self.verdict(lower, upper)
        claim = {"verdict": verdict, "lower": spell(lower), "upper": spell(upper)}
        if verdict in ("near-separable", "consistent"):
            claim["delta"] = spell(self.goals["delta"])
        if verdict != UNDECIDED and "width" in self.goals:
            claim["width"] = spell(self.goals["width"])
        head = {"format": FORMAT, "version": version_of(proof, self.problem)}
        return head | {"problem": self.problem, "claim": claim, "proof": proof}

    def rounded_bracket(self) -> Bracket:
        """The bracket rounded outward to short decimals that give the same verdict."""
        lower, upper = self.bracket()
        verdict = self.verdict(lower, upper)
        width = max(upper - lower, self.goals.get("width", Fraction(0)) * FINEST_SHARE)
        for digits in range(FEWEST_DIGITS, MOST_DIGITS):
            low, high = (
                decimal_step(min(size for size in (width, abs(end) or width) if size), digits)
                if width
                else Fraction(1)
                for end in (lower, upper)
            )
            rounded = floor_to(lower, low), ceil_to(upper, high)
            if self.verdict(*rounded) == verdict:
                return rounded
        return lower, upper
