"""Raw counts: what was measured, and how often each outcome came, as in docs/certificate-format.md."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from certsep.model.effects import Array, Effects, Outcomes
from certsep.model.exact import Exact, Floats, Integers, Json
from certsep.model.parties import Indices
from certsep.model.rationals import spell

MAX_SETTINGS = 2**14
MAX_OUTCOMES = 2**21  # of all the settings together
FEW_SETTINGS, FEW_OUTCOMES = 2**12, 2**16  # up to these, a certificate lists the counts that are 0 too
MAX_COUNT = 10**15
MAX_ENTRIES = 2**24  # settings that hold matrices, times D², which the search holds in memory

# A qubit's projectors, by their kets, and its measurements, by the projectors of the outcomes 0 and 1.
KETS = {"H": (1, 0), "V": (0, 1), "D": (1, 1), "A": (1, -1), "R": (1, 1j), "L": (1, -1j)}
BASES = {"Z": "HV", "X": "DA", "Y": "RL"}

# A letter of BASES or KETS, `I` for a party that is not measured, or a list of effects.
Measurement = str | tuple[Exact, ...]
Readout = tuple[Fraction, Fraction]  # p(1|0) and p(0|1)


class Numbers(NamedTuple):
    """A list over the outcomes, over one denominator."""

    numerators: Integers
    denominator: int = 1

    @staticmethod
    def from_json(texts: Sequence[str]) -> Numbers:
        values = {text: Fraction(text) for text in set(texts)}
        common = math.lcm(*(value.denominator for value in values.values()))
        numerators = {text: int(value * common) for text, value in values.items()}
        return Numbers(np.array([numerators[text] for text in texts], dtype=object), common)

    def to_json(self) -> list[str]:
        texts = {each: spell(Fraction(each, self.denominator)) for each in set(self.numerators)}
        return [texts[each] for each in self.numerators]

    def to_floats(self) -> Floats:
        return np.asarray(self.numerators / self.denominator, dtype=float)


def _table(effects: Sequence[Exact]) -> Exact:
    common = math.lcm(*(effect.denominator for effect in effects))
    re = np.array([effect.re.ravel() * (common // effect.denominator) for effect in effects])
    im = np.array([effect.im.ravel() * (common // effect.denominator) for effect in effects])
    return Exact(re, im, common)


@lru_cache(maxsize=256)
def _lettered(letter: str, size: int, readout: Readout | None) -> Exact:
    if letter == "I":
        return _table([Exact.identity(size)])
    kets = [Exact.rounded(KETS[name], 0) for name in BASES.get(letter, letter)]
    effects = [ket.outer() * (1 / ket.norm_squared()) for ket in kets]
    if readout and letter in BASES:
        (zero, one), (up, down) = effects, readout
        effects = [zero * (1 - up) + one * down, zero * up + one * (1 - down)]
    return _table(effects)


@dataclass(frozen=True)
class Setting:
    """One measurement for each party, or a single one on the whole space.

    `counts` has an entry for every outcome, seen or not, with the last party's fastest. Each effect is
    multiplied by `time`.
    """

    dims: tuple[int, ...]
    measurements: tuple[Measurement, ...]
    counts: tuple[int, ...]
    time: Fraction = Fraction(1)
    chance: Fraction | None = None  # of being drawn for a shot, if the settings were random

    @property
    def sizes(self) -> tuple[int, ...]:
        """The dimension that each measurement acts on."""
        return self.dims if len(self.measurements) > 1 else (math.prod(self.dims),)

    @property
    def shape(self) -> list[int]:
        """The number of outcomes of each measurement."""
        return [len(BASES.get(each, each) if isinstance(each, str) else each) for each in self.measurements]

    def untimed_tables(self, readout: Sequence[Readout] = ()) -> list[Exact]:
        """For each measurement, its effects flattened, as rows."""
        return [
            _lettered(each, size, readout[party] if readout else None)
            if isinstance(each, str)
            else _table(each)
            for party, (each, size) in enumerate(zip(self.measurements, self.sizes))
        ]

    @property
    def tables(self) -> list[Exact]:
        """Likewise, with no readout errors, and with the time in the first."""
        first, *rest = self.untimed_tables()
        return [first * self.time, *rest]

    def operator(self, coefficients: Sequence[Fraction]) -> Exact:
        """Σ coefficient·E over the outcomes."""
        lifted = Exact.from_fractions(np.array(coefficients, dtype=object))
        return Tally((self,)).effects.operator(lifted.re) * Fraction(1, lifted.denominator)

    @property
    def label(self) -> str:
        """Such as XZ or HD, with * for each measurement that is given by matrices."""
        return "".join(each if isinstance(each, str) else "*" for each in self.measurements)

    @staticmethod
    def from_json(dims: tuple[int, ...], data: Json) -> Setting:
        measurements = tuple(
            each if isinstance(each, str) else tuple(map(Exact.from_json, each))
            for each in data["measurements"]
        )
        chance = Fraction(data["chance"]) if "chance" in data else None
        setting = Setting(dims, measurements, (), Fraction(data.get("time", 1)), chance)
        counts = [0] * math.prod(setting.shape)
        for outcome, count in zip(data.get("outcomes", range(len(counts))), data["counts"]):
            counts[outcome] = int(count)
        return replace(setting, counts=tuple(counts))

    def to_json(self, is_sparse: bool = False) -> Json:
        measurements = [
            each if isinstance(each, str) else [effect.to_json() for effect in each]
            for each in self.measurements
        ]
        data: Json = {"measurements": measurements}
        if is_sparse:
            data["outcomes"] = list(itertools.compress(itertools.count(), self.counts))
        data["counts"] = list(map(str, filter(None, self.counts) if is_sparse else self.counts))
        data |= {"time": spell(self.time)} if self.time != 1 else {}
        return data | ({"chance": spell(self.chance)} if self.chance else {})


@dataclass(frozen=True)
class Tally:
    """All the counts of an experiment. Every effect is positive semidefinite, and not zero.

    Unless it is `poisson`, each measurement's effects sum to I, each time is 1, and each setting has a count
    or a chance. With `poisson`, all outcomes share one unknown rate. `radius` bounds, in total variation,
    how far rounding the effects has moved any distribution of outcomes.
    """

    settings: tuple[Setting, ...]
    poisson: bool = False
    radius: Fraction = Fraction(0)
    name: str = "counts"
    notes: tuple[str, ...] = ()
    from_the_right: bool = False  # party A was the last letter and bit of the input
    readout: tuple[Readout, ...] = ()  # of each party, if they are known

    @property
    def dims(self) -> tuple[int, ...]:
        return self.settings[0].dims

    @cached_property
    def counts(self) -> list[int]:
        """Of every outcome, setting after setting. Other lists over the outcomes have this order."""
        return [count for setting in self.settings for count in setting.counts]

    @cached_property
    def spans(self) -> list[slice]:
        """The outcomes of each setting."""
        ends = itertools.accumulate((len(setting.counts) for setting in self.settings), initial=0)
        return [slice(*pair) for pair in itertools.pairwise(ends)]

    @property
    def samples(self) -> list[slice]:
        """The outcomes of each multinomial sample."""
        return [slice(0, len(self.counts))] if self.poisson else self.spans

    @property
    def is_random(self) -> bool:
        return self.settings[0].chance is not None

    @property
    def is_large(self) -> bool:
        """Past what version 2 of the format holds."""
        return len(self.settings) > FEW_SETTINGS or len(self.counts) > FEW_OUTCOMES

    @property
    def has_codes(self) -> bool:
        """Whether every party is a qubit, and has a letter in every setting."""
        labels = (setting.label for setting in self.settings)
        return set(self.dims) == {2} and all(
            len(each) == len(self.dims) and "*" not in each for each in labels
        )

    @property
    def freedom(self) -> int:
        """K: the outcomes, less one for each total that is fixed."""
        return len(self.counts) - (1 if self.is_random else len(self.samples))

    @cached_property
    def totals(self) -> list[int]:
        return [sum(self.counts[sample]) for sample in self.samples]

    @cached_property
    def shots(self) -> int:
        return sum(self.totals)

    @cached_property
    def shares(self) -> list[Fraction]:
        """Of each sample: its chance, or else its part of the shots."""
        return [each.chance or Fraction(total, self.shots) for each, total in zip(self.settings, self.totals)]

    @cached_property
    def starts(self) -> Indices:
        """Of the samples."""
        return np.array([sample.start for sample in self.samples])

    def sums(self, values: Array) -> Array:
        """From a list over the outcomes, one over the samples."""
        return np.asarray(np.add.reduceat(values, self.starts))

    def spreads(self, values: Array) -> Array:
        """Each sample's largest value less its smallest."""
        return np.asarray(np.maximum.reduceat(values, self.starts) - np.minimum.reduceat(values, self.starts))

    @cached_property
    def lengths(self) -> Indices:
        return np.diff(self.starts, append=len(self.counts))

    def repeated(self, values: Array) -> Array:
        """From a list over the samples, one over the outcomes."""
        return np.repeat(values, self.lengths)

    @cached_property
    def effects(self) -> Effects:
        return Effects(
            [
                Outcomes(setting.sizes, setting.untimed_tables(self.readout), setting.time, span)
                for setting, span in zip(self.settings, self.spans)
            ]
        )

    def distributions(self, state: Exact) -> list[Fraction]:
        """The probability of each outcome within its sample."""
        values = self.effects.expectations(state)
        return [Fraction(value, total or 1) for value, total in zip(values, self.repeated(self.sums(values)))]

    @staticmethod
    def of_problem(problem: Json) -> Tally:
        settings = tuple(Setting.from_json(tuple(problem["dims"]), each) for each in problem["settings"])
        readout = tuple((Fraction(up), Fraction(down)) for up, down in problem.get("readout", ()))
        is_poisson = problem["statistics"] == "poisson"
        return Tally(settings, is_poisson, Fraction(problem["radius"]), readout=readout)

    def to_json(self) -> Json:
        readout = {"readout": [list(map(spell, pair)) for pair in self.readout]} if self.readout else {}
        is_sparse = self.is_large
        return {
            "radius": spell(self.radius),
            "statistics": "poisson" if self.poisson else "multinomial",
            **readout,
            "settings": [setting.to_json(is_sparse) for setting in self.settings],
        }
