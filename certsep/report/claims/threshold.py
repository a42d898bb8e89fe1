"""The visibility at which a state mixed with noise stops being separable (Lemma 7)."""

from fractions import Fraction
from functools import cached_property

from certsep.model.certificates import operator_of
from certsep.model.exact import Exact, Json
from certsep.prove.physical import LARGEST_ALLOWANCE
from certsep.report.claims.sentences import Sentence, say
from certsep.report.claims.statement import Axis, Form, Statement
from certsep.report.claims.subjects import Matrix
from certsep.report.spelling import tex
from certsep.report.spelling.numerals import below


class Stated(Statement):
    axis, form = Axis.VISIBILITY, Form.STATE
    rounding_share = Fraction(1, 5)  # since the violation at `upper` is next to nothing, by design

    def __init__(self, certificate: Json) -> None:
        super().__init__(certificate)
        self.has_noise = "noise" in self.problem
        self.noise = "N" if self.has_noise else f"I/{self.separability.dimension}"
        self.violator = Sentence(
            f"the mixture at V = {self.upper}", rf"$\rho_V$ at $V = {tex.number(self.upper)}$ gives"
        )

    @cached_property
    def rho(self) -> Matrix:
        return Matrix.of(self.problem["matrix"], self.separability.dims, self.verdict == "separable")

    @cached_property
    def gap(self) -> Fraction:
        """Every state nearer than this to ρ violates the witness, whose norm is at most 1."""
        bound = Fraction(self.certificate["proof"]["witness"]["bound"])
        return operator_of(self.certificate).inner(self.rho.exact) - bound

    @property
    def proves_entanglement(self) -> bool:
        """A state is known only within the radius and the allowance (Lemma 9), and must be detected too."""
        return self.has_witness and (self.rho.is_state or self.gap > self.exact_radius + LARGEST_ALLOWANCE)

    def subject(self, hint: str) -> list[str]:
        introduced = self.rho.introduced(r"\rho", hint)
        if self.has_noise:
            introduced += Matrix.of(self.problem["noise"], self.separability.dims, True).introduced("N")
        return introduced

    def names(self) -> list[str]:
        return self.rho.names()

    def findings(self) -> list[Sentence]:
        mixture = f"V rho + (1 - V) {self.noise}"
        bracket = f"the largest V at which {mixture} is {self.separable} is in [{self.lower}, {self.upper}]."
        given = Sentence(
            f"rho is the given {self.dims} {self.rho.noun}" + ", and N the given noise" * self.has_noise + "."
        )
        low = say(f"is {self.separable} for $0 <= V <= {self.lower}$.")
        typeset = rf"Then $\rho_V = V\rho + (1 - V)\,{self.noise}$ {low.tex}"
        if self.verdict == "separable":
            headline = f"this {self.dims} state is {self.separable} even at visibility V = 1."
            found = [Sentence(headline, typeset), Sentence(f"So {bracket}"), given]
        else:
            found = [*self.bracketed(Sentence(bracket)), given, Sentence(f"The mixture {low.text}", typeset)]
            found.append(self._high())
        found += self.ball("state", say("$rho$"))
        found += self.rho.caveat(Sentence("The given matrix", r"The matrix $\rho$")) + self._nearby()
        return found + self.of_the_channel(*self._channel())

    def _channel(self) -> list[str]:
        """White noise is the Choi state of the channel that depolarises completely."""
        if self.has_noise:
            return []
        low = (
            f"Mixed with the completely depolarising channel, it {self.breaks(True)} for $V <= {self.lower}$."
        )
        high = f"It {self.breaks(False)} for ${self.upper} <= V <= 1$."
        return [low, *[high] * (self.has_witness and self.rho.is_state)]

    def _high(self) -> Sentence:
        if not self.has_witness:
            return Sentence("No entanglement is proved, at any V.")
        what = self.entangled if self.rho.is_state else f"not {self.separable}"
        return say(f"It is {what} for ${self.upper} <= V <= 1$.")

    def _nearby(self) -> list[Sentence]:
        """What follows for states, where ρ is none."""
        if self.rho.is_state or not self.has_witness:
            return []
        if not self.proves_entanglement:
            return [say("No entanglement is proved: the mixture may fail only by being no state.")]
        if self.radius:
            return [say(f"For any state within the radius, the mixture is {self.entangled} at those $V$.")]
        reach = below(LARGEST_ALLOWANCE)
        return [say(f"Every state within Frobenius distance ${reach}$ of it is {self.entangled}.")]

    def title(self) -> str:
        if self.verdict == "separable":
            return f"The {self.dims} state is {self.separable}"
        return f"Certified noise threshold of a {self.dims} {self.rho.noun}"

    @property
    def quantity(self) -> str:
        return rf"visibility $V$ in $V\rho + (1 - V)\,{self.noise}$"

    @property
    def covered(self) -> str:
        return f"The mixture at V = {self.lower}"

    def detected(self) -> tuple[Exact, Fraction]:
        state, visibility = self.rho.exact, Fraction(self.claim["upper"])
        white = Exact.identity(len(state)) * Fraction(1, len(state))
        noise = Exact.from_json(self.problem["noise"]) if self.has_noise else white
        return state * visibility + noise * (1 - visibility), visibility * self.exact_radius
