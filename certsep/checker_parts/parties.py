"""Parties and words ("Parties and partitions", Lemma 21)."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from math import prod
from typing import Any

from certsep.checker_parts.limits import MAX_DIMENSION, MAX_PARTIES, require
from certsep.checker_parts.matrices import Array, joined, picked
from certsep.checker_parts.reading import choice, fields, index, items

# A partition is held as its layout. For each group, the layout lists what each of the group's basis
# vectors adds to an index of the whole space. For 2x3, the layout of [[0], [1]] is [[0, 3], [0, 1, 2]].
Layout = list[list[int]]
Partition = list[list[int]]  # the parties of each group
Factor = tuple[str, int, int]  # a letter, and the levels j and k
Entry = tuple[int, int, int]  # a position in an Array, and the real and imaginary parts there

POWERS_OF_I = [(1, 0), (0, 1), (-1, 0), (0, -1)]
SEPARABILITY_KEYS: dict[str, tuple[list[str], list[str]]] = {  # for each kind: required, and optional
    "full": ([], []),
    "partition": (["groups"], []),
    "genuine": ([], ["groups"]),
    "k-separable": (["k"], []),
    "depth": (["k"], []),
    "schmidt": (["k"], ["groups"]),
}


def read_dims(value: Any) -> list[int]:
    dims = [index(d, "a dimension", 2, MAX_DIMENSION // 2) for d in items(value, "dims", 2, MAX_PARTIES)]
    require(prod(dims) <= MAX_DIMENSION, f"the total dimension exceeds {MAX_DIMENSION}")
    return dims


def read_partitions(separability: Any, parties: int, version: int) -> list[Partition]:
    """List the partitions. Each has two groups or more, which Lemma 2 needs."""
    kind = choice(separability, "separability", "kind", SEPARABILITY_KEYS)
    required, optional = SEPARABILITY_KEYS[kind]
    fields(separability, "separability", ["kind", *required], optional)
    is_first = kind in ("full", "partition") or separability == {"kind": "genuine"}
    require(is_first or version >= 2, "this kind of separability needs version 2")
    groups = [[party] for party in range(parties)]
    if "groups" in separability:
        groups = read_groups(separability["groups"], parties)
    if kind == "genuine":
        return bipartitions(groups)
    if kind == "k-separable":
        k = index(separability["k"], "k", 2, parties)
        return [partition for partition in all_partitions(parties) if len(partition) == k]
    if kind == "depth":
        k = index(separability["k"], "k", 1, parties - 1)
        return [partition for partition in all_partitions(parties) if coarsest_of_depth(partition, k)]
    return [groups]


def read_groups(value: Any, parties: int) -> Partition:
    groups = []
    for listed in items(value, "groups", 2, parties):
        group = [index(party, "a party", 0, parties - 1) for party in items(listed, "a group", 1, parties)]
        require(group == sorted(group), "a group is not ascending")
        groups.append(group)
    require(sorted(joined(groups)) == list(range(parties)), "the groups must hold each party once")
    return groups


def read_rank(separability: Any, layout: Layout) -> int:
    if separability["kind"] != "schmidt":
        return 1
    require(len(layout) == 2, "a Schmidt number needs exactly two groups")
    return index(separability["k"], "k", 2, min(map(len, layout)) - 1)


def bipartitions(groups: Partition) -> list[Partition]:
    """Every way to put the groups on two sides, with the first group on the first side."""
    partitions = []
    for mask in range(1, 2 ** (len(groups) - 1)):
        second = [group for place, group in enumerate(groups[1:]) if (mask >> place) & 1]
        first = [group for group in groups if group not in second]
        partitions.append([sorted(joined(first)), sorted(joined(second))])
    return partitions


def all_partitions(parties: int) -> list[Partition]:
    """Each party in turn joins each group that there is, or else starts a new one."""
    partitions: list[Partition] = [[]]
    for party in range(parties):
        partitions = [
            [*groups[:place], [*group, party], *groups[place + 1 :]]
            for groups in partitions
            for place, group in enumerate([*groups, []])
        ]
    return partitions


def coarsest_of_depth(partition: Partition, depth: int) -> bool:
    """Whether no group has over `depth` parties, but the two smallest together have."""
    sizes = sorted(map(len, partition))
    return sizes[-1] <= depth < sum(sizes[:2])


def kronecker_sums(lists: Iterable[list[int]]) -> list[int]:
    """Every sum of one entry from each list, in the order of the Kronecker product."""
    return [sum(entries) for entries in product(*lists)]


def offsets(dims: list[int], group: Iterable[int]) -> list[int]:
    """For each basis vector of these parties, what it adds to an index of the whole space."""
    of_parties = []
    for party in group:
        stride = prod(dims[party + 1 :])
        of_parties.append([level * stride for level in range(dims[party])])
    return kronecker_sums(of_parties)


def all_apart(dims: list[int]) -> Layout:
    """The layout in which each party is a group."""
    return [offsets(dims, [party]) for party in range(len(dims))]


def in_group_order(matrix: Array, layout: Layout) -> Array:
    """The same operator, in the Kronecker basis of the groups."""
    basis = kronecker_sums(layout)
    size = len(basis)
    return picked(matrix, [row * size + column for row in basis for column in basis])


def factor_entries(factor: Factor, places: list[int]) -> list[tuple[int, int, int]]:
    """List (row, column, power) for each non-zero entry of a factor, which is i**power."""
    letter, j, k = factor
    first, second = places[j], places[k]
    if letter == "P":
        return [(first, first, 0)]
    if letter == "X":
        return [(first, second, 0), (second, first, 0)]
    if letter == "Y":
        return [(first, second, 3), (second, first, 1)]
    if letter == "Z":
        return [(first, first, 0), (second, second, 2)]
    return [(place, place, 0) for place in places]  # I


def word_entries(word: Iterable[Factor], layout: Layout, size: int) -> list[Entry]:
    """List the non-zero entries of the product of one factor for each group."""
    powers = [(0, 0)]  # (position, power) for the product so far
    for factor, places in zip(word, layout):
        of_factor = factor_entries(factor, places)
        powers = [
            (position + row * size + column, power + factor_power)
            for position, power in powers
            for row, column, factor_power in of_factor
        ]
    entries = []
    for position, power in powers:
        real, imag = POWERS_OF_I[power % 4]
        entries.append((position, real, imag))
    return entries


def sparse_inner(entries: list[Entry], matrix: Array) -> int:
    """The numerator of tr(AB), for a Hermitian A given by its entries and a Hermitian B."""
    total = 0
    for position, real, imag in entries:
        total += real * matrix.real[position] + imag * matrix.imag[position]
    return total
