"""A certificate about raw counts: its outcomes and their weights."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from certsep.model.counts import BASES, Setting, Tally
from certsep.model.exact import Exact, Json
from certsep.model.rationals import round_up
from certsep.prove.evidence import NOISE_LEVELS, target_weights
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
    def weights(self) -> list[Fraction]:
        """The witness's, over its divisor. Empty if there is no witness."""
        witness = self.certificate["proof"].get("witness")
        if witness is None:
            return []
        if "level" in witness:
            levels = target_weights(
                self.tally, Exact.from_json(self.certificate["problem"]["target"]["matrix"])
            )
            weights = (levels or [])[witness["level"]]
        else:
            weights = list(map(Fraction, witness["weights"]))
        return [weight / Fraction(witness["divisor"]) for weight in weights]

    @cached_property
    def labels(self) -> list[str]:
        """For each outcome, such as "XZ 01"."""
        return [
            f"{_name(setting, number)} {outcome}".strip()
            for number, setting in enumerate(self.tally.settings, 1)
            for outcome in _outcomes(setting)
        ]

    def count_lines(self) -> list[str]:
        return self._lines([f"{count}" for count in self.tally.counts])

    def weight_lines(self) -> list[str]:
        return self._lines([about(weight, 4) for weight in self.weights])

    def weight_origin(self) -> str:
        level = self.certificate["proof"]["witness"].get("level")
        if level is None:
            return f"They were fitted to the counts, with K = {self.tally.freedom} degrees of freedom."
        return f"They come from the target, at the noise level {NOISE_LEVELS[level]}."

    def _lines(self, values: list[str]) -> list[str]:
        lines = []
        for number, (setting, span) in enumerate(zip(self.tally.settings, self.tally.spans), 1):
            shown = values[span][:LISTED_OUTCOMES] + ["..."] * (len(setting.counts) > LISTED_OUTCOMES)
            lines.append(f"  {_name(setting, number)}: {' '.join(shown)}")
        return lines


def _name(setting: Setting, number: int) -> str:
    return f"setting {number}" if "*" in setting.label else setting.label


def _outcomes(setting: Setting) -> list[str]:
    """A digit for each party that has several outcomes."""
    lengths = [len(BASES.get(each, each) if isinstance(each, str) else each) for each in setting.measurements]
    digits = [map(str, range(length)) if length > 1 else [""] for length in lengths]
    return [("," * (max(lengths) > 10)).join(filter(None, each)) for each in itertools.product(*digits)]
