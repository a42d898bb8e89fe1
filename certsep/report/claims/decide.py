"""Whether a state is entangled, and its distance from the separable set (Lemma 5)."""

from fractions import Fraction
from functools import cached_property

from certsep.prove.physical import LARGEST_ALLOWANCE, SHARE_OF_GAP
from certsep.report.claims.sentences import Sentence, say
from certsep.report.claims.statement import Form, Statement
from certsep.report.claims.subjects import Matrix
from certsep.report.spelling import tex
from certsep.report.spelling.numerals import above

RHO = say("$rho$")


class Stated(Statement):
    form = Form.STATE

    @cached_property
    def rho(self) -> Matrix:
        return Matrix.of(self.problem["matrix"], self.separability.dims, self.verdict == "separable")

    @property
    def proves_entanglement(self) -> bool:
        return Fraction(self.claim["lower"]) > self.exact_radius

    def subject(self, hint: str) -> list[str]:
        return self.rho.introduced(r"\rho", hint)

    def names(self) -> list[str]:
        return self.rho.names()

    def findings(self) -> list[Sentence]:
        channel = "that channel" if self.rho.is_state else "every channel whose Choi state is that near"
        is_decided = self.verdict == "separable" or self.proves_entanglement
        meaning = f"So {channel} {self.breaks(self.verdict == 'separable')}."
        return self._of_the_state() + self.of_the_channel(*[meaning] * is_decided)

    def _of_the_state(self) -> list[Sentence]:
        this = f"this {self.dims} {self.rho.noun}"
        distance = f"Frobenius distance from the {self.states} is in [{self.lower}, {self.upper}]."
        typeset = self.between(
            rf"The Frobenius distance from $\rho$ to {self.the_set} satisfies",
            r"\min_{\sigma \in \mathcal{S}} \lVert \rho - \sigma \rVert_F",
        )
        if self.verdict == "separable":
            return [*self._is(this, self.separable, ", exactly"), Sentence(f"Its {distance}")]
        if self.verdict == "entangled":
            found = [*self._entangled(this), Sentence(f"Its {distance}", typeset)]
        elif self.verdict == "near-separable":
            plus = f" plus the radius, {self.radius_above}" * bool(self.radius)
            doubt = "The state itself" if self.rho.is_state else "A state near it"
            by = "that distance" if self.rho.is_state else "that and its own distance from the matrix"
            found = [
                Sentence(f"an explicit {self.state} is within {self.upper} of {this}."),
                Sentence(f"Their distance is below delta = {self.delta}{plus}."),
                Sentence(f"Its {distance}", typeset),
                Sentence(f"{doubt} may still be {self.beyond}, but by no more than {by}."),
            ]
        else:
            found = [Sentence(f"the run ended without a verdict on {this}.")]
            found.append(Sentence(f"Still proved: its {distance}", typeset))
            if self.proves_entanglement:
                found += self._entangled(f"the {self.rho.noun}", "Therefore ")
            elif self.radius:
                found.append(
                    Sentence(f"A state within radius {self.radius} of it may be that much nearer or farther.")
                )
        return found + self.rho.caveat(Sentence("The matrix itself", r"The matrix $\rho$ itself"))

    def _is(self, this: str, what: str, ending: str = "") -> list[Sentence]:
        ball = f"So is every state within radius {self.radius} of it (Frobenius norm)."
        return [
            Sentence(f"{this} is {what}{ending}.", rf"Then $\rho$ is {tex.words(what)}."),
            *(Sentence(ball, each.tex) for each in self.ball("state", RHO)),
        ]

    def _entangled(self, this: str, opening: str = "") -> list[Sentence]:
        if self.rho.is_state:
            return self._is(opening + this, self.entangled)
        # With no radius, the states meant are those within the allowance, which the gap exceeds (Lemma 9).
        reach = self.radius or above(min(LARGEST_ALLOWANCE, SHARE_OF_GAP * Fraction(self.claim["lower"])), 2)
        text = f"{opening}every state within radius {reach} of {this} (Frobenius norm) is {self.entangled}."
        typeset = say(f"Then every state within Frobenius distance ${reach}$ of $rho$ is {self.entangled}.")
        return [Sentence(text, typeset.tex)]

    def title(self) -> str:
        if self.verdict == "near-separable":
            return f"The {self.dims} {self.rho.noun} is close to a {self.state}"
        subject = (
            f"The {self.dims} state" if self.rho.is_state else f"Every state near the {self.dims} matrix"
        )
        return f"{subject} is {self.separable if self.verdict == 'separable' else self.entangled}"

    @property
    def quantity(self) -> str:
        return rf"Frobenius distance from $\rho$ to the {self.states}"

    def mixture_role(self) -> str:
        return "" if self.verdict == "separable" else f"It is within {self.upper} of rho."
