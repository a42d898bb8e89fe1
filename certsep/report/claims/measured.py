"""Whether measured values prove entanglement (Lemma 8)."""

from fractions import Fraction
from typing import Any

import numpy as np

from certsep.model.exact import Json
from certsep.report.claims.sentences import Sentence, say
from certsep.report.claims.statement import Form, Statement
from certsep.report.claims.subjects import RECORDED, space
from certsep.report.parts.data import data_of
from certsep.report.spelling import tex
from certsep.report.spelling.listing import cut
from certsep.report.spelling.numerals import counted, echoed
from certsep.report.spelling.user_text import row_labels, row_symbols

_TYPESET_ROWS = 24


class Stated(Statement):
    form = Form.ROWS
    panels = {"bracket": "bracket", "data": "rows", "witness": "coefficients"}
    violator = Sentence("the data, within the error bars", "the data give")

    def __init__(self, certificate: Json) -> None:
        super().__init__(certificate)
        self.rows: list[Json] = self.problem["rows"]
        self.has_matrices = any("name" in row for row in self.rows)
        self.radius *= self.has_matrices

    @property
    def proves_entanglement(self) -> bool:
        return Fraction(self.claim["lower"]) > 0

    def subject(self, hint: str) -> list[str]:
        recorded = "The certificate records the matrix of the observable $O_n$ in row $n$."
        widened = f"Its error bar is widened by ${tex.number(echoed(self.problem['radius']))}$."
        return self._values() + [recorded] * self.has_matrices + [widened] * bool(self.radius)

    def _values(self) -> list[str]:
        rows, where = self.rows, space(self.separability.dims)
        if len(rows) > _TYPESET_ROWS:
            return [f"Take the {len(rows):,} expectation values on {where}, with error bars, {RECORDED}."]
        symbols, labels = row_symbols(rows), row_labels(rows)
        *first, last = [
            rf"\langle {symbols[each]}\rangle = {tex.number(echoed(row['value']))}"
            + rf" \pm {tex.number(echoed(row['error']))}" * bool(Fraction(row["error"]))
            for each, row in zip(labels, rows)
        ]
        names = {symbols[each]: each[1:].rpartition('"')[0] for each in labels if each.startswith('"')}
        named = ", ".join(f"${symbol}$ is labelled {tex.typewriter(name)}" for symbol, name in names.items())
        listed = [f"Take these expectation values on {where}:", *tex.display(*first, f"{last}.")]
        return listed + [f"Here {named}."] * bool(named)

    def findings(self) -> list[Sentence]:
        data = f"the {counted(len(self.rows), 'measured value')}"
        ends = f"[{self.lower}, {self.upper}]"
        bracket = f"distance from the data's error bars to what {self.states} give is in {ends}."
        proved = Sentence(
            f"Every {self.dims} state that fits the data is {self.entangled}.",
            f"Every state that gives these values, within the error bars, is {tex.words(self.entangled)}.",
        )
        if self.verdict == "entangled":
            found = [Sentence(f"no {self.state} gives {data}, within the error bars."), proved]
            found.append(Sentence(f"The {bracket}"))
        elif self.verdict == "consistent":
            within = say(f"within the error bars plus ${self.delta}$.")
            found = [
                Sentence(
                    f"an explicit {self.state} ({self.dims}) fits {data}, {within.text}",
                    f"Some {tex.words(self.state)} gives these values, {within.tex}",
                ),
                Sentence(
                    f"This does not mean separable: the measured state may still be {self.beyond}.",
                    f"This does not mean that the measured state is {tex.words(self.separable)}.",
                ),
                Sentence("Other observables, or smaller error bars, may show it."),
                Sentence(f"The {bracket}"),
            ]
        else:
            values = f"the error bars to the values of {tex.words(self.states)}"
            typeset = self.between(f"The Euclidean distance $d$ from {values} satisfies", "d")
            found = [Sentence(f"the run ended without a verdict on {data} ({self.dims}).")]
            found += [Sentence(f"Still proved: the {bracket}", typeset), *[proved] * self.proves_entanglement]
        radius = self.radius if self.proves_entanglement else self.radius_above
        widened = f"Each observable given as a matrix has its error bar widened by the radius, {radius}."
        return found + [Sentence(widened)] * bool(self.radius)

    def title(self) -> str:
        if self.verdict == "consistent":
            return f"A {self.state} fits the data ({self.dims})\nThis does not mean separable"
        return f"The measured {self.dims} state is {self.entangled}"

    @property
    def quantity(self) -> str:
        return f"distance from the error bars to the {self.states}"

    def mixture_role(self) -> str:
        return f"Its expectation values are within {self.upper} of the data's error bars."

    def sections(self) -> dict[str, list[str]]:
        listed = [
            f"  <{label}> = {echoed(row['value'])}"
            + f" +- {echoed(row['error'])}" * bool(Fraction(row["error"]))
            for label, row in zip(row_labels(self.rows), self.rows)
        ]
        return {"Data": cut(listed, "more row")}

    def arrays(self) -> dict[str, Any]:
        data = data_of(self.certificate)
        return {
            "labels": np.array(row_labels(self.rows)),
            "values": np.array([float(datum.value) for datum in data]),
            "errors": np.array([float(datum.error) for datum in data]),
        }
