"""The extreme value of an observable on the separable set (Lemma 6)."""

from functools import cached_property

from certsep.model.exact import Json
from certsep.report.claims.sentences import Sentence, say
from certsep.report.claims.statement import Axis, Form, Statement
from certsep.report.claims.subjects import Matrix
from certsep.report.spelling import tex


class Stated(Statement):
    axis, form = Axis.SIGNED, Form.OBSERVABLE

    def __init__(self, certificate: Json) -> None:
        super().__init__(certificate)
        self.minimum = self.problem["sense"] == "min"
        self.mixture_is_below, self.extreme = not self.minimum, "minimum" if self.minimum else "maximum"

    @cached_property
    def observable(self) -> Matrix:
        return Matrix.of_observable(self.problem["matrix"], self.separability.dims)

    def subject(self, hint: str) -> list[str]:
        return self.observable.introduced("O", hint)

    def names(self) -> list[str]:
        return self.observable.names()

    def findings(self) -> list[Sentence]:
        extreme = rf"\{self.extreme[:3]}_{{\sigma \in \mathcal{{S}}}} \operatorname{{tr}}(O\sigma)"
        bracket = Sentence(
            f"the {self.extreme} of tr(O sigma) over {self.states} sigma is in [{self.lower}, {self.upper}].",
            self.between(f"Then, over {self.the_set},", extreme),
        )
        side, sign, end = ("below", "<", self.lower) if self.minimum else ("above", ">", self.upper)
        test = Sentence(
            f"O is the given {self.dims} observable. Any state with <O> {side} {end} is {self.entangled}.",
            rf"So every state $\rho$ with $\operatorname{{tr}}(O\rho) {sign} {tex.number(end)}$"
            f" is {tex.words(self.entangled)}.",
        )
        return [*self.bracketed(bracket), test, *self.ball("observable", say("$O$"))]

    def title(self) -> str:
        return f"Certified {self.extreme} of a {self.dims} observable"

    @property
    def quantity(self) -> str:
        return rf"{self.extreme} of $\mathrm{{tr}}(O\sigma)$ over {self.states}"

    def mixture_role(self) -> str:
        return f"It gives tr(O sigma) {f'<= {self.upper}' if self.minimum else f'>= {self.lower}'}."
