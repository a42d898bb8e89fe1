"""What a certificate says: subject, kind of separability, radius, assumptions and claim."""

import abc
import enum
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any

from certsep.model.exact import Exact, Json
from certsep.model.separability import Separability
from certsep.model.wording import rounding_warning
from certsep.report.claims.sentences import Sentence, lines, say
from certsep.report.spelling import tex
from certsep.report.spelling.numerals import stated_above, stated_below
from certsep.report.spelling.set_names import names_of

UNFINISHED = "the run ended before the bracket was as narrow as was asked."


class Form(enum.Enum):
    """What a witness is an inequality for."""

    STATE = "an operator, which `detected` violates"
    OBSERVABLE = "the user's own operator, which nothing need violate"
    ROWS = "a sum of the measured observables, which their values violate"


class Axis(enum.Enum):
    """What the bracketed quantity can be."""

    SIZE = "at least 0"
    SIGNED = "any number"
    VISIBILITY = "from 0 to 1, with the separable states at the low end"


class Statement(abc.ABC):
    """Each string of a number is rounded, if it must be, in the direction that weakens the claim."""

    axis = Axis.SIZE
    form: Form | None = None  # None if `sections` shows any witness
    has_mixture = True  # whether the proof has one separable state
    mixture_is_below = False  # whether that state proves the lower end of the bracket
    # The panels of its figure, each with its drawing in figure/panels.py. The first is drawn by default.
    panels: Mapping[str, str] = {"bracket": "bracket", "witness": "operator"}
    violator = Sentence("rho", r"$\rho$ gives")  # what the witness's value is taken on
    rounding_share = Fraction(1, 100)  # of a violation, that may go to rounding the witness

    def __init__(self, certificate: Json) -> None:
        self.certificate, self.problem, self.claim = certificate, certificate["problem"], certificate["claim"]
        self.verdict: str = self.claim["verdict"]
        self.lower, self.upper = stated_below(self.claim["lower"]), stated_above(self.claim["upper"])
        self.delta = stated_above(self.claim.get("delta", ""))
        self.exact_radius = Fraction(self.problem["radius"])
        self.radius = stated_below(self.problem["radius"]) if self.exact_radius else ""
        self.radius_above = stated_above(self.problem["radius"])
        self.has_witness = "witness" in certificate["proof"]
        self.separability = Separability.of_problem(self.problem)
        self.dims = "x".join(map(str, self.separability.dims))
        names = names_of(self.separability)
        self.separable, self.entangled, self.state = names.separable, names.entangled, names.state
        self.beyond, self.states = names.beyond or names.entangled, names.state.replace("state", "states")

    @abc.abstractmethod
    def subject(self, hint: str) -> list[str]:
        """The start of a proposition. `hint` may suggest a built-in's name, which must then fit exactly."""

    @abc.abstractmethod
    def findings(self) -> list[Sentence]:
        """What is proved. The first text follows the verdict and a colon."""

    @abc.abstractmethod
    def title(self) -> str:
        """Of a figure, for any verdict but `undecided`."""

    def assumptions(self) -> list[Sentence]:
        """Clauses that follow "assume that"."""
        return []

    @cached_property
    def warnings(self) -> list[Sentence]:
        place = self.certificate.get("input", {}).get("last_digit")
        return [] if place is None else [say(rounding_warning(f"${stated_above(place)}$"))]

    def of_the_channel(self, *meanings: str) -> list[Sentence]:
        """If the author says that ρ is a Choi state: that, and what then follows for the channel."""
        if "channel" not in self.certificate.get("input", {}):
            return []
        opening = "$rho$ was given as the Choi state of a channel, with the input first."
        return list(map(say, [opening, *meanings]))

    def breaks(self, does: bool) -> str:
        """What a channel does if its Choi state is separable, or is not."""
        rank = self.separability.rank
        if rank > 1:
            return f"{'keeps no' if does else 'can keep a'} Schmidt number above {rank}"
        return "breaks entanglement" if does else "does not break entanglement"

    @property
    def proves_entanglement(self) -> bool:
        return False

    @property
    def quantity(self) -> str:
        """What the bracket holds, as the label of an axis."""
        return "certified bracket"

    def names(self) -> list[str]:
        """For `show`: which built-in the subject is."""
        return []

    def sections(self) -> dict[str, list[str]]:
        """For `show`: what only this question has, by title."""
        return {}

    def arrays(self) -> dict[str, Any]:
        """For `show --export`: what only this question has, by name."""
        return {}

    def proof_phrase(self) -> str:
        """What the proof holds, if it has no one mixture."""
        raise NotImplementedError

    def mixture_role(self) -> str:
        """What the separable state sigma shows. Empty if it makes up `covered`, with a ball around I/D."""
        return ""

    @property
    def covered(self) -> str:
        return "The state rho"

    def detected(self) -> tuple[Exact, Fraction]:
        """For `Form.STATE`: the centre and the radius of the ball that violates the witness."""
        return Exact.from_json(self.problem["matrix"]), self.exact_radius

    def bracketed(self, sentence: Sentence) -> list[Sentence]:
        """The headline of a question whose answer is its bracket."""
        if self.verdict != "undecided":
            return [sentence]
        return [Sentence(UNFINISHED), Sentence(f"Still proved: {sentence.text}", sentence.tex)]

    def between(self, opening: str, quantity: str) -> str:
        """The bracket in LaTeX, after the words that name its quantity."""
        formula = rf"{tex.number(self.lower)} \le {{{quantity}}} \le {tex.number(self.upper)}."
        return lines(opening, *tex.display(formula))

    def ball(self, noun: str, centre: Sentence) -> list[Sentence]:
        text = (
            f"The same holds for every {noun} within radius {self.radius} of {centre.text} (Frobenius norm)."
        )
        within = f"within Frobenius distance ${tex.number(self.radius)}$ of {centre.tex}"
        return [Sentence(text, f"The same holds for every {noun} {within}.")] * bool(self.radius)

    @property
    def the_set(self) -> str:
        return rf"the set $\mathcal{{S}}$ of {tex.words(self.states)}"
