"""The settings of raw counts ("counts", "Counts in version 3")."""

from __future__ import annotations

from fractions import Fraction
from math import lcm, prod
from typing import Any, NamedTuple

from certsep.checker_parts.cost import number_bytes
from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import MAX_COUNT, MAX_EFFECTS, MAX_OUTCOMES, quote, require
from certsep.checker_parts.matrices import (
    Array,
    combine,
    identity,
    semidefinite,
    squared_distance,
    times,
    trace,
)
from certsep.checker_parts.products import gram
from certsep.checker_parts.reading import (
    common_denominator,
    fields,
    index,
    integers,
    items,
    non_negative,
    number,
    read_hermitian,
)

QUBIT_KETS = {  # the real parts, and the imaginary parts
    "H": ([1, 0], [0, 0]),
    "V": ([0, 1], [0, 0]),
    "D": ([1, 1], [0, 0]),
    "A": ([1, -1], [0, 0]),
    "R": ([1, 0], [0, 1]),
    "L": ([1, 0], [0, -1]),
}
QUBIT_BASES = {"Z": "HV", "X": "DA", "Y": "RL"}


class Measurement(NamedTuple):
    effects: list[Array]  # over one denominator
    letter: str = ""  # if it has one


class Counted(NamedTuple):
    """One setting of the experiment. An outcome's effect is `time` times one effect of each measurement."""

    measurements: list[Measurement]
    time: Fraction
    counts: list[int]
    chance: Fraction | None = None


class SettingReader:
    """Settings that give a party the same letter share one Measurement, and so share work later."""

    def __init__(self, problem: Any, poisson: bool, setting: Setting) -> None:
        self.setting, self.lettered = setting, dict[tuple[int, int, str], Measurement]()
        self.optional = ["time"] if poisson else ["chance"] * (setting.version >= 3)
        self.optional += ["outcomes"] * (setting.version >= 3)
        self.readout = []
        if "readout" in problem:
            require(not poisson and set(setting.dims) == {2}, "readout needs multinomial counts of qubits")
            for pair in items(problem["readout"], "readout (one pair a party)", len(setting.dims)):
                errors = [non_negative(text, "a readout error") for text in items(pair, "a readout pair", 2)]
                require(sum(errors) < 1, "a qubit's readout errors must sum to less than 1")
                self.readout.append(errors)

    def read(self, value: Any) -> Counted:
        fields(value, "a setting", ["measurements", "counts"], self.optional)
        is_whole = type(value["measurements"]) is list and len(value["measurements"]) == 1
        sizes = [self.setting.size] if is_whole else self.setting.dims
        listed = items(value["measurements"], "measurements (one, or one a party)", len(sizes))
        measurements = [self.read_measurement(each, party, sizes[party]) for party, each in enumerate(listed)]
        time = number(value.get("time", "1"), "a time")
        require(time > 0, "a time must be positive")
        chance = number(value["chance"], "a chance") if "chance" in value else None
        require(chance is None or chance > 0, "a chance must be positive")
        counts = read_counts(value, prod(len(each.effects) for each in measurements))
        return Counted(measurements, time, counts, chance)

    def read_measurement(self, value: Any, party: int, size: int) -> Measurement:
        if type(value) is not str:
            listed = items(value, "a measurement", 1, MAX_EFFECTS)
            return Measurement(self.together([read_hermitian(each, "an effect", size) for each in listed]))
        if (party, size, value) not in self.lettered:
            effects, least = effects_of(value, size), 1
            if self.readout and value in QUBIT_BASES:
                (zero, one), (up, down) = effects, self.readout[party]
                effects = [combine((1 - up, zero), (down, one)), combine((up, zero), (1 - down, one))]
                least = 2 * lcm(up.denominator, down.denominator)
            self.lettered[party, size, value] = Measurement(self.together(effects, least), value)
        return self.lettered[party, size, value]

    def together(self, effects: list[Array], least: int = 1) -> list[Array]:
        """The effects over one denominator, which is a multiple of `least`."""
        common = common_denominator(
            [least, *(each.denominator for each in effects)], "a measurement's effects"
        )
        entries = 2 * len(effects[0].real) * len(effects)
        self.setting.meter.hold(entries * number_bytes(common.bit_length()), "the effects")
        scales = [common // effect.denominator for effect in effects]
        return [Array(times(k, e.real), times(k, e.imag), common) for k, e in zip(scales, effects)]


def effects_of(letter: str, size: int) -> list[Array]:
    if letter == "I":
        return [identity(size)]
    known = size == 2 and (letter in QUBIT_KETS or letter in QUBIT_BASES)
    require(known, f"a setting has the unknown measurement {quote(letter)}")
    projectors = [gram(Array(*QUBIT_KETS[name], 1), 2) for name in QUBIT_BASES.get(letter, letter)]
    return [combine((1 / trace(projector), projector)) for projector in projectors]


def read_counts(value: Any, outcomes: int) -> list[int]:
    """Return a count for every outcome, seen or not."""
    require(outcomes <= MAX_OUTCOMES, "a setting has more than 2^21 outcomes")
    places: Any = range(outcomes)
    if "outcomes" in value:
        places = [
            index(j, "an outcome", 0, outcomes - 1) for j in items(value["outcomes"], "outcomes", 0, outcomes)
        ]
        require(places == sorted(set(places)), "the outcomes must ascend")
    listed = items(value["counts"], "counts (one an outcome)", len(places))
    counts = [0] * outcomes
    for place, count in zip(places, integers(listed, "counts") if listed else []):
        require(count >= 0, "a count is negative")
        require(count <= MAX_COUNT, "a count exceeds 10^15")
        require(count or "outcomes" not in value, "an outcome that is listed must have been seen")
        counts[place] = count
    return counts


def check_measurement(measurement: Measurement, poisson: bool) -> None:
    for effect in measurement.effects:
        require(semidefinite(effect), "an effect is not positive semidefinite")
        require(trace(effect) != 0, "an effect is zero")
    if not poisson:
        total = combine(*((1, effect) for effect in measurement.effects))
        require(squared_distance(total, identity(total.order)) == 0, "the effects do not sum to I")
