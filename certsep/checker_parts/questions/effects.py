"""The settings of raw counts ("counts")."""

from __future__ import annotations

from fractions import Fraction
from math import lcm, prod
from typing import Any, NamedTuple

from certsep.checker_parts.cost import CALL_TIME, Cost, entrywise_cost, in_turn, number_bytes
from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import MAX_COUNT, MAX_OUTCOMES, quote, require
from certsep.checker_parts.matrices import (
    Array,
    array_bits,
    combine,
    identity,
    joined,
    numerator_over,
    picked,
    semidefinite,
    squared_distance,
    times,
    trace,
    transposed,
)
from certsep.checker_parts.parties import all_apart, kronecker_sums
from certsep.checker_parts.products import first_index_through, gram, product_cost
from certsep.checker_parts.reading import common_denominator, fields, integers, items, number, read_hermitian

# A list "over the outcomes" runs through all the outcomes of the first setting, then of the second, and
# so on. A *sample* is the range in such a list that makes one multinomial draw.

QUBIT_KETS = {  # the real parts, and the imaginary parts
    "H": ([1, 0], [0, 0]),
    "V": ([0, 1], [0, 0]),
    "D": ([1, 1], [0, 0]),
    "A": ([1, -1], [0, 0]),
    "R": ([1, 0], [0, 1]),
    "L": ([1, 0], [0, -1]),
}
QUBIT_BASES = {"Z": "HV", "X": "DA", "Y": "RL"}


class Counted(NamedTuple):
    """One setting of the experiment. An outcome's effect is `time` times one effect of each measurement."""

    measurements: list[list[Array]]
    time: Fraction
    counts: list[int]


def read_counted(value: Any, poisson: bool, setting: Setting) -> Counted:
    fields(value, "a setting", ["measurements", "counts"], ["time"] if poisson else [])
    is_whole = type(value["measurements"]) is list and len(value["measurements"]) == 1
    sizes = [setting.size] if is_whole else setting.dims
    listed = items(value["measurements"], "measurements (one, or one a party)", len(sizes))
    measurements = [read_measurement(each, size, setting) for each, size in zip(listed, sizes)]
    time = number(value.get("time", "1"), "a time")
    require(time > 0, "a time must be positive")
    outcomes = prod(map(len, measurements))
    counts = integers(items(value["counts"], "counts (one an outcome)", outcomes), "counts")
    require(min(counts) >= 0, "a count is negative")
    require(max(counts) <= MAX_COUNT, "a count exceeds 10^15")
    return Counted(measurements, time, counts)


def read_measurement(value: Any, size: int, setting: Setting) -> list[Array]:
    """Return the effects, over one denominator."""
    if value == "I":
        return [identity(size)]
    if type(value) is str:
        known = size == 2 and (value in QUBIT_KETS or value in QUBIT_BASES)
        require(known, f"a setting has the unknown measurement {quote(value)}")
        projectors = [gram(Array(*QUBIT_KETS[name], 1), 2) for name in QUBIT_BASES.get(value, value)]
        effects = [combine((1 / trace(projector), projector)) for projector in projectors]
    else:
        listed = items(value, "a measurement", 1, MAX_OUTCOMES)
        effects = [read_hermitian(each, "an effect", size) for each in listed]
    common = common_denominator((effect.denominator for effect in effects), "a measurement's effects")
    setting.meter.hold(2 * size**2 * len(effects) * number_bytes(common.bit_length()), "the effects")
    scales = [common // effect.denominator for effect in effects]
    return [Array(times(k, e.real), times(k, e.imag), common) for k, e in zip(scales, effects)]


def check_effects(counted: Counted, poisson: bool) -> None:
    for effects in counted.measurements:
        for effect in effects:
            require(semidefinite(effect), "an effect is not positive semidefinite")
            require(trace(effect) != 0, "an effect is zero")
        if not poisson:
            total = combine(*((1, effect) for effect in effects))
            require(squared_distance(total, identity(total.order)) == 0, "the effects do not sum to I")


def entry_order(counted: Counted) -> list[int]:
    """The positions in a matrix, ordered by each measurement's row and column, with the first slowest."""
    sizes = [effects[0].order for effects in counted.measurements]
    size = prod(sizes)
    return kronecker_sums([j * size + k for j in places for k in places] for places in all_apart(sizes))


def effect_table(effects: list[Array]) -> Array:
    """The matrix with a row for each effect."""
    real, imag = joined(effect.real for effect in effects), joined(effect.imag for effect in effects)
    return Array(real, imag, effects[0].denominator)


def expectations(counted: Counted, matrix: Array) -> list[Fraction]:
    """Return tr(E * matrix), the sum of conj(E[j, k]) * matrix[j, k], for each outcome's effect E."""
    tensor = picked(matrix, entry_order(counted))
    for effects in counted.measurements:
        table, entries = effect_table(effects), len(effects[0].real)
        real, imag = transposed(table.real, entries), transposed(table.imag, entries)
        tensor = first_index_through(tensor, Array(real, times(-1, imag), table.denominator), entries)
    return [counted.time * Fraction(entry, tensor.denominator) for entry in tensor.real]


def sum_of_effects(counted: Counted, coefficients: list[Fraction]) -> Array:
    """Return the sum of coefficient * E over the outcomes."""
    scaled = [counted.time * coefficient for coefficient in coefficients]
    common = lcm(*(each.denominator for each in scaled))
    tensor = Array([numerator_over(each, common) for each in scaled], [0] * len(scaled), common)
    for effects in counted.measurements:
        tensor = first_index_through(tensor, effect_table(effects), len(effects))
    order = entry_order(counted)
    return picked(tensor, sorted(range(len(order)), key=order.__getitem__))


def contraction_cost(counted: Counted, bits: int) -> Cost:
    """For `expectations` or `sum_of_effects`, on numbers of this length."""
    entries = prod(len(effects[0].real) for effects in counted.measurements)
    steps = [entrywise_cost(entries, bits, 0)]
    for effects in counted.measurements:
        rest, effect_bits = entries // len(effects[0].real), max(map(array_bits, effects))
        steps.append(product_cost(2 * len(effects), 2 * len(effects[0].real), rest, effect_bits, bits))
        steps.append(Cost(2 * CALL_TIME, 0))
        entries, bits = rest * len(effects), bits + effect_bits
    return in_turn(*steps)
