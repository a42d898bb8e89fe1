"""Whether raw counts prove entanglement, and with what p-value (Lemmas 17 to 19, and 30 to 32)."""

from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from certsep.model.exact import Exact, Json
from certsep.model.rationals import decimal, spell
from certsep.model.wording import NEAR_THE_ERROR, NEAR_THE_ERROR_WARNING, printable
from certsep.report.claims.sentences import Sentence, lines, say
from certsep.report.claims.statement import Statement
from certsep.report.claims.subjects import RECORDED, Matrix, space
from certsep.report.parts.counts import CountsReport
from certsep.report.spelling import tex
from certsep.report.spelling.listing import cut, matrix_lines
from certsep.report.spelling.numerals import double_above, echoed, stated_above, stated_below
from certsep.report.spelling.user_text import basis_labels

_TARGET_PLACES = 4
_LONGEST_LABEL = 60


class Stated(Statement):
    panels = {"bracket": "bracket", "outcomes": "outcomes", "witness": "outcome weights"}

    def __init__(self, certificate: Json) -> None:
        super().__init__(certificate)
        self.report, self.radius = CountsReport(certificate), ""  # the radius is among the assumptions
        self.p_value = stated_above(self.claim["p_value"])
        self.significance = echoed(self.claim["significance"])

    @cached_property
    def target(self) -> Matrix | None:
        target = self.problem.get("target")
        return target and Matrix.of(target["matrix"], self.separability.dims)

    @property
    def proves_entanglement(self) -> bool:
        return self.verdict == "entangled"

    def subject(self, hint: str) -> list[str]:
        data = f"Take the {self.report.size} on {space(self.separability.dims)} {RECORDED}."
        return [data, *(self.target.introduced(r"\tau") if self.target else ())]

    def assumptions(self) -> list[Sentence]:
        report = self.report
        clauses = self._sampling()
        if report.tally.readout:
            errors = "; ".join(f"${spell(up)}$ and ${spell(down)}$" for up, down in report.tally.readout)
            caution = "overstating them inflates the evidence"
            clauses += [f"the qubits' readout errors $p(1|0)$ and $p(0|1)$ are {errors} ({caution})"]
        if Fraction(report.imprecision) or report.rounding:
            scope = "all the outcomes together" if report.tally.poisson else "each setting's outcomes"
            limit = f"${report.imprecision}$" + f", plus ${decimal(report.rounding)}$ for rounding" * bool(
                report.rounding
            )
            clauses += [f"the imprecision of {scope}, in total variation, is at most {limit}"]
        else:
            clauses += ["the measurements are ideal, with an imprecision of 0"]
        assumed = list(map(say, clauses))
        if self.target:
            chosen = "was chosen before the counts (the author's statement)"
            assumed.append(
                Sentence(
                    f"the target, {self._target_name(self.target)}, {chosen}",
                    rf"the target, $\tau$, {chosen}",
                )
            )
        if "witness" in self.problem:
            label = f'"{printable(self.problem["witness"]["name"]):.{_LONGEST_LABEL}}"'
            chosen = "was chosen before the counts (the author's statement)"
            assumed.append(
                Sentence(f"the witness, which the author labels {label}, {chosen}", f"the witness {chosen}")
            )
        tests = self.problem.get("tests", ["fitted"])
        test = "" if self.target or "witness" in self.problem else f"the test ({' and '.join(tests)}), "
        return [
            *assumed,
            say(f"{test}the parties and the kind of separability were chosen before the counts"),
        ]

    def _sampling(self) -> list[str]:
        if self.report.tally.is_random:
            return [
                "each shot's setting was drawn afresh, with the stated chances, from a list fixed beforehand",
                "that draw was independent of the past and of that shot's state",
                "every shot was recorded (the source may drift, and the run may stop at will)",
            ]
        identical = "the copies are independent and identical, across all the settings"
        if not self.report.tally.poisson:
            return [identical, "the settings and their totals were fixed in advance"]
        poisson = "the counts are Poisson, with one constant rate and no background subtracted"
        return [identical, "the settings and times were fixed in advance", poisson]

    @cached_property
    def warnings(self) -> list[Sentence]:
        is_near = self.certificate.get("input", {}).get("imprecision") == NEAR_THE_ERROR
        return [say(NEAR_THE_ERROR_WARNING)] * is_near

    @cached_property
    def _unless(self) -> str:
        """The condition, where the imprecision is no calibration. Rounding it down weakens the claim."""
        if "imprecision" not in self.certificate.get("input", {}):
            return ""
        share = Fraction(stated_below(self.problem["imprecision"]))
        return f", unless the measurement errs by more than {decimal(100 * share)}% in total variation"

    def _target_name(self, target: Matrix) -> str:
        """The author's label stands for the target only if it is the name of that very state."""
        label = self.problem["target"]["name"]
        quoted = f'"{printable(label):.{_LONGEST_LABEL}}"'
        return quoted if target.is_called(label) else f"a {target.noun} that the author labels {quoted}"

    def findings(self) -> list[Sentence]:
        size, dims, p_value = self.report.size, self.dims, self.p_value
        chance = lines(
            f"Any {tex.words(self.state)} gives evidence this strong with probability",
            rf"$p \le {tex.number(p_value)}$.",
        )
        against = f"p <= {p_value}, against the significance {self.significance}."
        level = f"at the significance ${tex.number(self.significance)}$"
        if self.verdict == "entangled":
            claimed = f"p <= {p_value}{self._unless}"
            found = [
                Sentence(f"the source of these {size} ({dims}) is {self.entangled}, with {claimed}."),
                Sentence(f"No {self.state} gives evidence this strong more often than that.", chance),
                Sentence(
                    f"The significance asked for was {self.significance}.",
                    f"So the source is {tex.words(self.entangled)}, {level}{tex.words(self._unless)}.",
                ),
            ]
        elif self.verdict == "consistent":
            found = [
                Sentence(
                    f"an explicit {self.state} ({dims}) fits these {size}.",
                    f"Some {tex.words(self.state)} lies in the confidence region, {level}.",
                ),
                Sentence(
                    f"This does not mean separable: the source may still be {self.beyond}.",
                    f"This does not mean that the source is {tex.words(self.separable)}.",
                ),
                Sentence(f"The test proves only {against}"),
            ]
        else:
            found = [Sentence(f"the run ended without a verdict on these {size} ({dims}).")]
            found.append(Sentence(f"Still proved: {against}", chance))
        ratio = "The least log-likelihood ratio"
        text = f"{ratio} G, of the frequencies to the {self.states}, is in [{self.lower}, {self.upper}] nats."
        opening = lines(
            f"{ratio} $G$ of the frequencies to the {tex.words(self.states)},", "in nats, satisfies"
        )
        found.append(Sentence(text, self.between(opening, "G")))
        return found + self._of_target()

    def _of_target(self) -> list[Sentence]:
        """Any matrix gives weights, and the test needs only that they were fixed beforehand."""
        if not (self.target and self.target.is_indefinite):
            return []
        caveat = self.target.caveat(Sentence("The target", r"The target $\tau$"))
        return [*caveat, say("It only fixes the weights of the test.")]

    def title(self) -> str:
        if self.verdict == "consistent":
            return f"A {self.state} fits the data ({self.dims})\nThis does not mean separable"
        condition = self._unless.replace(", ", ",\n", 1).removesuffix(" in total variation")
        p_value = self.p_value.replace("-", "−")
        return f"The {self.dims} source is {self.entangled}, with p ≤ {p_value}{condition}"

    @property
    def quantity(self) -> str:
        return f"least log-likelihood ratio $G$ of {self.states} (nats)"

    def mixture_role(self) -> str:
        return f"Its log-likelihood ratio G is at most {self.upper}."

    def sections(self) -> dict[str, list[str]]:
        order = "A setting's outcomes are in binary order, with 0 for +1 and the last party fastest."
        sections = {"Counts": [order, *cut(self.report.count_lines(), "more setting")]}
        if self.target:
            scale = 10**_TARGET_PLACES
            rounded = Exact.rounded(self.target.exact.to_complex() * scale, 0) * Fraction(1, scale)
            shown = matrix_lines("target", rounded, basis_labels(self.separability.dims))[1:]
            sections["Target, to four places"] = shown or [
                "It is too large to print; checker.py --matrix does."
            ]
        if self.has_witness:
            sections["Witness"] = [
                f"On every {self.state}, the mean weight r of a count is at most 1,"
                " even with the imprecision.",
                f"The counts give a sum of log r of at least {self.lower}."
                " The weights below are approximate.",
                self.report.weight_origin(),
                *cut(self.report.weight_lines(), "more setting"),
            ]
        return sections

    def arrays(self) -> dict[str, Any]:
        report = self.report
        arrays = {"p_value": double_above(Fraction(self.claim["p_value"]))}
        weights = {"outcome_weights": report.weights.to_floats()} if report.weights else {}
        return {
            **arrays,
            "labels": np.array([report.label(outcome) for outcome in range(len(report.tally.counts))]),
            "counts": np.array(report.tally.counts),
            **weights,
        }
