"""Where a family of states is entangled (Lemma 27)."""

from functools import cached_property
from typing import Any

import numpy as np

from certsep.model.parametric.cells import ranges_of
from certsep.model.regions import cells_of
from certsep.report.claims.families import family_lines
from certsep.report.claims.sentences import Sentence, lines
from certsep.report.claims.statement import Statement
from certsep.report.parts.sweeps import SweepReport
from certsep.report.spelling import tex
from certsep.report.spelling.listing import cut
from certsep.report.spelling.numerals import counted, double_above, double_below

_REGIONS, _TYPESET_REGIONS = 40, 24


class Stated(Statement):
    has_mixture = False
    panels = {"diagram": "diagram"}

    @cached_property
    def report(self) -> SweepReport:
        return SweepReport(self)

    @cached_property
    def symbols(self) -> list[str]:
        return [tex.parameter(each.name) for each in self.report.family.parameters]

    @property
    def member(self) -> str:
        return r"\rho(" + r",\allowbreak ".join(self.symbols) + ")"

    def subject(self, hint: str) -> list[str]:
        ranges = " and ".join(
            rf"${tex.number(low)} \le {name} \le {tex.number(high)}$"
            for (low, _, high), name in zip(self.report.ranges, self.symbols)
        )
        ranges += rf" with ${' + '.join(self.symbols)} \le 1$" * self.report.family.triangle
        return family_lines(self.report.family, self.member, ranges)

    def findings(self) -> list[Sentence]:
        report = self.report
        share = f"the share of the range on which this {self.dims} family is {report.counted_as}"
        has_both = "inseparable" in report.shares and "unphysical" in report.shares
        excluded = " What is proved to be no state is not counted." * has_both
        found = self.bracketed(Sentence(f"{share} is in [{self.lower}, {self.upper}].{excluded}"))
        found.append(Sentence(self._map(), self._typeset_map()))
        if self.lower != "1":
            symbol = "f" if "f" not in self.symbols else r"\mathcal{F}"
            what = tex.words(report.counted_as)
            opening = f"The fraction ${symbol}$ of the range on which it is {what} satisfies"
            found.append(Sentence(tex=lines(self.between(opening, symbol), excluded.strip())))
        return found + self.ball("state", Sentence("a member", f"${self.member}$"))

    def _map(self) -> str:
        report, regions = self.report, self.report.map_lines()
        ranges = " and ".join(" <= ".join(each) for each in report.ranges)
        ranges += ", with a sum of at most 1" * report.family.triangle
        where = (
            "holds at every point" if report.intervals() else "is proved on whole cells, which --plot draws"
        )
        hidden = len(regions) - _REGIONS
        more = f"  ... and {counted(hidden, 'more region')}, in --json" * (hidden > 0)
        return lines(f"The range is {ranges}. Each verdict {where}:", *regions[:_REGIONS], more)

    def _typeset_map(self) -> str:
        report, claims = self.report, []
        proved = [interval for interval in report.intervals() if interval[0] != "undecided"]
        for kind in (kind for kind in report.shares if kind != "undecided"):
            spans = [
                rf"${tex.number(start)} \le {self.symbols[0]} \le {tex.number(end)}$"
                for each, start, end in proved[:_TYPESET_REGIONS]
                if each == kind
            ]
            share = rf"on at least ${report.percent(kind)}\%$ of the range"
            claims.append(
                f"{tex.words(report.name(kind))} " + ("for " + " and for ".join(spans) if spans else share)
            )
        is_partial = len(self.symbols) > 1 or len(proved) > _TYPESET_REGIONS
        said = [f"Then ${self.member}$ is", ";\n".join(claims) + "."] * bool(claims)
        return lines(*said, "The certificate lists every region." * is_partial)

    def title(self) -> str:
        return f"Certified phase diagram of a {self.dims} family"

    def proof_phrase(self) -> str:
        proof = self.certificate["proof"]
        shared = [counted(len(proof["witnesses"]), "witness", "witnesses")] * bool(proof["witnesses"])
        shared += [counted(len(proof["mixtures"]), "mixture")] * bool(proof["mixtures"])
        return counted(len(proof["cells"]), "cell") + f", which share {' and '.join(shared)}" * bool(shared)

    def sections(self) -> dict[str, list[str]]:
        return {"Family": cut(self.report.family_lines(), "more line"), "Proof": [f"{self.proof_phrase()}."]}

    def arrays(self) -> dict[str, Any]:
        """Each cell's ends, indexed (cell, parameter) and rounded inward."""
        cells = cells_of(self.certificate)
        boxes = [ranges_of(self.report.family, cell) for cell, _ in cells]
        return {
            "labels": np.array([kind for _, kind in cells]),
            "starts": np.array([[double_above(side.low) for side in box] for box in boxes]),
            "ends": np.array([[double_below(side.high) for side in box] for box in boxes]),
        }
