"""A certificate about raw counts: its outcomes and their weights."""

from __future__ import annotations

import bisect
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from certsep.model.counts import Numbers, Setting, Tally
from certsep.model.exact import Json
from certsep.model.rationals import round_up
from certsep.model.weights import LEVEL_UNIT, NOISE_LEVELS, Weightings
from certsep.report.spelling.numerals import about, counted, stated_above

LISTED_OUTCOMES = 16  # of a setting


@dataclass(frozen=True)
class CountsReport:
    certificate: Json

    @cached_property
    def tally(self) -> Tally:
        return Tally.of_problem(self.certificate["problem"])

    @property
    def size(self) -> str:
        """Such as "1,800 counts in 9 settings"."""
        noun = "projector" if self.tally.poisson else "setting"
        number = len(self.tally.counts if self.tally.poisson else self.tally.settings)
        return f"{counted(sum(self.tally.counts), 'count')} in {counted(number, noun)}"

    @property
    def imprecision(self) -> str:
        return stated_above(self.certificate["problem"]["imprecision"])

    @property
    def rounding(self) -> Fraction:
        return round_up(self.tally.radius, 2) if self.tally.radius else Fraction(0)

    @cached_property
    def weights(self) -> Numbers | None:
        """The witness's, over its divisor."""
        witness = self.certificate["proof"].get("witness")
        weights = witness and Weightings(self.tally, self.certificate["problem"]).weights(witness)
        if not weights:
            return None
        divisor = Fraction(witness["divisor"])
        return Numbers(weights.numerators * divisor.denominator, weights.denominator * divisor.numerator)

    def label(self, outcome: int) -> str:
        """Such as "XZ 01": a digit for each party that has several outcomes."""
        place = bisect.bisect(self._starts, outcome) - 1
        setting = self.tally.settings[place]
        shape = [length for length in setting.shape if length > 1]
        digits = np.unravel_index(outcome - self._starts[place], shape) if shape else ()
        return (
            f"{_name(setting, place + 1)} {(',' * (max(setting.shape) > 10)).join(map(str, digits))}".strip()
        )

    @cached_property
    def _starts(self) -> list[int]:
        return [span.start for span in self.tally.spans]

    def count_lines(self) -> list[str]:
        return self._lines(lambda outcome: f"{self.tally.counts[outcome]}")

    def weight_lines(self) -> list[str]:
        numerators, denominator = self.weights or ([], 1)
        return self._lines(lambda outcome: about(Fraction(numerators[outcome], denominator), 4))

    def weight_origin(self) -> str:
        problem, witness = self.certificate["problem"], self.certificate["proof"]["witness"]
        if "weights" in witness:
            return f"They were fitted to the counts, with K = {self.tally.freedom} degrees of freedom."
        level = f"at the noise level {Fraction(NOISE_LEVELS[witness['level']], LEVEL_UNIT)}"
        if "code" not in witness:
            return f"They come from the {'target' if 'target' in problem else 'witness'}, {level}."
        factor = about(Fraction(Weightings(self.tally, problem).price(witness).factor), 2)
        return f"They come from a code, {level}. For that choice, p pays a factor of about {factor}."

    def _lines(self, spelled: Callable[[int], str]) -> list[str]:
        lines = []
        for number, (setting, span) in enumerate(zip(self.tally.settings, self.tally.spans), 1):
            shown = list(map(spelled, range(span.start, span.stop)[:LISTED_OUTCOMES]))
            shown += ["..."] * (len(setting.counts) > LISTED_OUTCOMES)
            lines.append(f"  {_name(setting, number)}: {' '.join(shown)}")
        return lines


def _name(setting: Setting, number: int) -> str:
    return f"setting {number}" if "*" in setting.label else setting.label
