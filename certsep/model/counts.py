"""Raw counts: what was measured, and how often each outcome came, as in docs/certificate-format.md."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

import numpy as np

from certsep.model.exact import Exact, Integers, Json
from certsep.model.rationals import spell

MAX_SETTINGS = 2**14
MAX_OUTCOMES = 2**21  # of all the settings together
MAX_COUNT = 10**15
MAX_ENTRIES = 2**24  # settings that hold matrices, times D², which the search holds in memory

# A qubit's projectors, by their kets, and its measurements, by the projectors of the outcomes 0 and 1.
KETS = {"H": (1, 0), "V": (0, 1), "D": (1, 1), "A": (1, -1), "R": (1, 1j), "L": (1, -1j)}
BASES = {"Z": "HV", "X": "DA", "Y": "RL"}

# A letter of BASES or KETS, `I` for a party that is not measured, or a list of effects.
Measurement = str | tuple[Exact, ...]


@cache
def _lettered(letter: str, size: int) -> tuple[Exact, ...]:
    if letter == "I":
        return (Exact.identity(size),)
    kets = [Exact.rounded(KETS[name], 0) for name in BASES.get(letter, letter)]
    return tuple(ket.outer() * (1 / ket.norm_squared()) for ket in kets)


def paired(dims: Sequence[int]) -> list[int]:
    """The order of a matrix's axes that puts each party's row index beside its column index."""
    return [axis for party in range(len(dims)) for axis in (party, party + len(dims))]


def _through(tensor: Integers, table: Integers) -> Integers:
    """Contract the first index with the rows of the table, and make its columns the last index."""
    return np.asarray(tensor.reshape(len(table), -1).T @ table)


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

    @cached_property
    def tables(self) -> list[Exact]:
        """For each measurement, its effects flattened, as rows. The first holds the time."""
        tables = []
        for each, size in zip(self.measurements, self.sizes):
            effects = _lettered(each, size) if isinstance(each, str) else each
            common = math.lcm(*(effect.denominator for effect in effects))
            re = np.array([effect.re.ravel() * (common // effect.denominator) for effect in effects])
            im = np.array([effect.im.ravel() * (common // effect.denominator) for effect in effects])
            tables.append(Exact(re, im, common))
        return [tables[0] * self.time, *tables[1:]]

    def expectations(self, matrix: Exact, begun: dict[object, Exact] | None = None) -> list[Fraction]:
        """tr(E·matrix) for each outcome. Settings that start with the same letters share work in `begun`."""
        begun = {} if begun is None or "*" in self.label else begun
        keys = [(self.time, self.label[:end], self.sizes) for end in range(len(self.tables) + 1)]
        if keys[0] not in begun:
            begun[keys[0]] = matrix.rearranged(
                lambda part: part.reshape(self.sizes * 2).transpose(paired(self.sizes))
            )
        for table, (before, after) in zip(self.tables, itertools.pairwise(keys)):
            if after not in begun:
                begun[after] = begun[before].combined(table.dagger(), _through)
        tensor = begun[keys[-1]]
        for key in begun.keys() - keys:
            del begun[key]
        return [Fraction(entry, tensor.denominator) for entry in tensor.re.ravel().tolist()]

    def operator(self, coefficients: Sequence[Fraction]) -> Exact:
        """Σ coefficient·E over the outcomes."""
        tensor, size = Exact.from_fractions(np.array(coefficients, dtype=object)), math.prod(self.dims)
        for table in self.tables:
            tensor = tensor.combined(table, _through)
        shape, order = np.repeat(self.sizes, 2), np.argsort(paired(self.sizes))
        return tensor.rearranged(lambda part: part.reshape(shape).transpose(order).reshape(size, size))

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
        return Setting(dims, measurements, tuple(map(int, data["counts"])), Fraction(data.get("time", 1)))

    def to_json(self) -> Json:
        measurements = [
            each if isinstance(each, str) else [effect.to_json() for effect in each]
            for each in self.measurements
        ]
        time = {"time": spell(self.time)} if self.time != 1 else {}
        return {"measurements": measurements, "counts": list(map(str, self.counts))} | time


@dataclass(frozen=True)
class Tally:
    """All the counts of an experiment. Every effect is positive semidefinite, and not zero.

    Unless it is `poisson`, each measurement's effects sum to I, each time is 1, and each setting has a count.
    With `poisson`, all outcomes share one unknown rate. `radius` bounds, in total variation, how far
    rounding the effects has moved any distribution of outcomes.
    """

    settings: tuple[Setting, ...]
    poisson: bool = False
    radius: Fraction = Fraction(0)
    name: str = "counts"
    notes: tuple[str, ...] = ()
    from_the_right: bool = False  # party A was the last letter and bit of the input
    readout: tuple[tuple[Fraction, Fraction], ...] = ()  # p(1|0) and p(0|1) of each party, if they are known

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
    def freedom(self) -> int:
        """K: the outcomes of each sample less one, summed."""
        return len(self.counts) - len(self.samples)

    def distributions(self, matrix: Exact) -> list[Fraction]:
        """The probability of each outcome within its sample. A negative expectation counts as 0."""
        begun: dict[object, Exact] = {}
        order = sorted(range(len(self.settings)), key=lambda place: self.settings[place].label)
        found = {place: self.settings[place].expectations(matrix, begun) for place in order}
        values = (value for place in sorted(found) for value in found[place])
        return self.normalised([value if value.numerator > 0 else Fraction(0) for value in values])

    def normalised(self, values: Sequence[Fraction]) -> list[Fraction]:
        """Each sample's values over their sum, unless that is 0."""
        shares: list[Fraction] = []
        for sample in self.samples:
            lifted = Exact.from_fractions(np.array(values[sample], dtype=object))
            total = lifted.re.sum() or lifted.denominator
            shares += (
                values[sample] if total == lifted.denominator else [Fraction(n, total) for n in lifted.re]
            )
        return shares

    def operator(self, coefficients: Sequence[Fraction]) -> Exact:
        """Σ coefficient·E over all the outcomes."""
        first, *rest = (
            setting.operator(coefficients[span]) for setting, span in zip(self.settings, self.spans)
        )
        return sum(rest, first).reduced()

    @staticmethod
    def of_problem(problem: Json) -> Tally:
        settings = tuple(Setting.from_json(tuple(problem["dims"]), each) for each in problem["settings"])
        return Tally(settings, problem["statistics"] == "poisson", Fraction(problem["radius"]))

    def to_json(self) -> Json:
        return {
            "radius": spell(self.radius),
            "statistics": "poisson" if self.poisson else "multinomial",
            "settings": [setting.to_json() for setting in self.settings],
        }
