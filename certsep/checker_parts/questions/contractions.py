"""From a matrix to a number for each outcome of raw counts, and back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

from certsep.checker_parts.cost import CALL_TIME, Cost, entrywise_cost, multiplication_time, number_bytes
from certsep.checker_parts.matrices import (
    Array,
    array_bits,
    columns_of,
    joined,
    minus,
    picked,
    plus,
    rows_of,
    weighted_sum,
)
from certsep.checker_parts.parties import all_apart, kronecker_sums
from certsep.checker_parts.questions.effects import Counted, Measurement

# The *flat form* of a Hermitian matrix lists Re + Im of each entry, and tr(AB) is the dot product of two
# flat forms. With several parties, `flattened` is the linear map that takes a Kronecker product to the
# Kronecker product of the flat forms. It keeps dot products too, and the last party's index is fastest.
#
# The parties are contracted from the last to the first. Settings that end alike share those steps.

Branch = list[tuple[int, Counted]]  # settings of one shape that end alike, with their places


def entry_order(sizes: list[int]) -> list[int]:
    """The positions in a matrix, ordered by each party's row and column, with the first slowest."""
    size = prod(sizes)
    return kronecker_sums([j * size + k for j in places for k in places] for places in all_apart(sizes))


def turned(tensor: Array, sizes: list[int], forward: bool) -> Array:
    """For each party, X[j, k] becomes ((1 - i) X[j, k] + (1 + i) X[k, j]) / 2; or backward, with -i for i."""
    for size in reversed(sizes):  # the fastest index becomes the slowest, so in the end all are in order
        real, imag = columns_of(tensor.real, size**2), columns_of(tensor.imag, size**2)
        new_real, new_imag = [], []
        for j, k in product(range(size), repeat=2):
            x, y = (j * size + k, k * size + j) if forward else (k * size + j, j * size + k)
            new_real += plus(plus(real[x], real[y]), minus(imag[x], imag[y]))
            new_imag += plus(plus(imag[x], imag[y]), minus(real[y], real[x]))
        tensor = Array(new_real, new_imag, 2 * tensor.denominator)
    return tensor


def flattened(matrix: Array, sizes: list[int]) -> list[int]:
    """The numerators of the flat form, over the matrix's denominator times 2 for each party."""
    return turned(picked(matrix, entry_order(sizes)), sizes, forward=True).real


def unflattened(form: list[int], denominator: int, sizes: list[int]) -> Array:
    tensor, order = (
        turned(Array(form, [0] * len(form), denominator), sizes, forward=False),
        entry_order(sizes),
    )
    return picked(tensor, sorted(range(len(order)), key=order.__getitem__))


def flat_effects(measurement: Measurement) -> list[list[int]]:
    return [plus(effect.real, effect.imag) for effect in measurement.effects]


def shapes(settings: Sequence[Counted]) -> Iterator[tuple[list[int], Branch]]:
    """Those with a measurement for each party, and those with one on the whole space."""
    by_length = defaultdict(list)
    for place, counted in enumerate(settings):
        by_length[len(counted.measurements)].append((place, counted))
    for branch in by_length.values():
        yield [each.effects[0].order for each in branch[0][1].measurements], branch


def branches(branch: Branch, party: int) -> Iterator[tuple[Measurement, Branch]]:
    alike = defaultdict(list)
    for place, counted in branch:
        alike[id(counted.measurements[party])].append((place, counted))
    for members in alike.values():
        yield members[0][1].measurements[party], members


def contracted(tensor: list[int], branch: Branch, parties: int) -> Iterator[tuple[int, list[int]]]:
    """For each setting's place, the dot products of a flat form with its effects' numerators."""
    if not parties:
        yield from ((place, tensor) for place, _ in branch)
        return
    for measurement, members in branches(branch, parties - 1):
        slices = columns_of(tensor, len(measurement.effects[0].real))
        images = joined(weighted_sum(effect, slices) for effect in flat_effects(measurement))
        yield from contracted(images, members, parties - 1)


def summed(coefficients: Sequence[list[int]], branch: Branch, parties: int) -> list[int]:
    """The reverse: the flat form of the sum of each coefficient times its effect's numerator."""
    total: list[int] = []
    if not parties:
        return weighted_sum([1] * len(branch), [coefficients[place] for place, _ in branch])
    for measurement, members in branches(branch, parties - 1):
        images = summed(coefficients, members, parties - 1)
        slices = rows_of(images, len(images) // len(measurement.effects))
        entries = [weighted_sum(column, slices) for column in zip(*flat_effects(measurement))]
        part = joined(zip(*entries))
        total = plus(total, part) if total else part
    return total


def contraction_cost(settings: Sequence[Counted], bits: int) -> Cost:
    """For one pass either way, on numbers of this length."""
    time = memory = 0
    for sizes, whole in shapes(settings):
        passes = entrywise_cost(prod(sizes) ** 2, bits, 0)
        time, memory = time + len(sizes) * passes.time, max(memory, passes.memory)
        pending = [(whole, len(sizes), prod(sizes) ** 2, bits)]
        while pending:
            branch, parties, length, own_bits = pending.pop()
            for measurement, members in branches(branch, parties - 1) if parties else ():
                effects, effect_bits = len(measurement.effects), max(map(array_bits, measurement.effects))
                time += effects * (CALL_TIME + length * multiplication_time(own_bits, effect_bits))
                after = length // len(measurement.effects[0].real) * effects
                memory = max(memory, 2 * len(sizes) * after * number_bytes(own_bits + effect_bits))
                pending.append((members, parties - 1, after, own_bits + effect_bits))
    return Cost(time, memory)
