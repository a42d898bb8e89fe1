"""Boxes ("Boxes", Lemma 3)."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import product
from math import prod
from typing import Any

from certsep.checker_parts.cost import (
    CALL_TIME,
    DOUBTFUL_SHARE,
    MICROSECOND,
    NUMBER_BYTES,
    TABLE_TIME,
    TYPICAL_HALVINGS,
    Cost,
    entrywise_cost,
    multiplication_time,
    number_bytes,
)
from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import MAX_TEST_MATRICES, require
from certsep.checker_parts.matrices import Array, columns_of, gap_bits, gap_operator
from certsep.checker_parts.parties import Layout
from certsep.checker_parts.reading import fields, index, items
from certsep.checker_parts.rules.cone import KET_BITS, doubtful_vertices, uses_cone_rule
from certsep.checker_parts.rules.leaves import (
    CHUNK,
    REMEMBERED_BOXES,
    REMEMBERED_STEPS,
    all_definite,
    all_vertices,
    elimination_time,
    lead_images,
    leaf_bits,
    other_images,
    real_tensor,
)
from certsep.checker_parts.rules.trees import Box, Boxes, axes_of, check_trees, matrices_a_leaf, read_trees


def read_boxes(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> Boxes:
    fields(value, "a boxes proof", ["kind", "order", "trees"])
    order = read_order(value["order"], layout)
    sizes = [len(layout[group]) for group in order]
    require(matrices_a_leaf(sizes) <= MAX_TEST_MATRICES, "a leaf has more than 2^20 test matrices")
    proof = read_trees(value["trees"], order, prod(sizes[:-1]))
    setting.meter.charge(boxes_cost(proof.leaves, sizes, gap_bits(a, b)))
    return proof


def read_order(value: Any, layout: Layout) -> list[int]:
    groups = len(layout)
    order = [index(group, "a group", 0, groups - 1) for group in items(value, "order", groups)]
    require(len(set(order)) == groups, "order must be a permutation of the groups")
    return order


def check_boxes(proof: Boxes, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    """Require that every tree is complete, and that each of its leaves is outside or positive."""
    ordered = [layout[group] for group in proof.order]
    sizes = [len(places) for places in ordered]
    tensor = real_tensor(gap_operator(a, b), ordered)
    bits = gap_bits(a, b)
    charts = product(*(range(size) for size in sizes[:-1]))
    axes = sum(axes_of(size) for size in sizes[:-1])
    test = partial(positive, tensor, sizes)
    check_trees(proof, charts, axes, test, (leaf_time(sizes, bits), elimination_time(sizes, bits)), setting)


def positive(
    tensor: list[int], sizes: list[int], chart: Sequence[int], box: Box, tally: list[int] | None = None
) -> bool:
    """Whether every test matrix of a leaf is positive definite. `tally` counts those eliminated."""
    free = sizes[-1]
    axes = axes_of(sizes[0])
    slices = columns_of(tensor, sizes[0] ** 2)
    centre, edges = lead_images(slices, chart[0], box[:axes])
    chunks = doubtful_vertices(centre, edges, free) if uses_cone_rule(sizes) else all_vertices(centre, edges)
    for size, pick in zip(sizes[1:], chart[1:]):
        group_box = box[axes : axes + axes_of(size)]
        chunks = other_images(chunks, size, pick, group_box)
        axes += axes_of(size)
    for chunk in chunks:
        if tally is not None:
            tally.append(len(chunk) // free**2)
        if not all_definite(columns_of(chunk, free**2), free):
            return False
    return True


def leaf_time(sizes: list[int], w_bits: int) -> int:
    lead, *others, free = sizes
    bits = leaf_bits(sizes, w_bits)
    scaling = multiplication_time(bits, 2 * TYPICAL_HALVINGS)
    image = prod(sizes[1:]) ** 2  # numbers in the image of one control
    matrices: int = 2 ** axes_of(lead)
    time = len(sizes) * CALL_TIME + free**3 * MICROSECOND // 2
    time += (5 * lead**2 * image + 4 * lead**3) * scaling
    if uses_cone_rule(sizes):
        pencil, wide_bits = axes_of(lead) + 1, bits + 2 * KET_BITS
        time += 20 * free**3 * multiplication_time(bits, bits)
        time += (pencil * free) ** 2 * multiplication_time(wide_bits, wide_bits)
        time += 4 * matrices * multiplication_time(2 * wide_bits, 0)
        matrices //= DOUBTFUL_SHARE
        time += matrices * pencil * image * scaling
    else:
        time += matrices * image * scaling
    for size in others:
        image //= size**2
        matrices *= 3 ** axes_of(size)
        time += size * matrices * image * scaling + 3 ** axes_of(size) * size**2 * TABLE_TIME
    return time + matrices * elimination_time(sizes, w_bits)


def boxes_cost(leaves: int, sizes: list[int], w_bits: int) -> Cost:
    lead, *others, free = sizes
    bits = leaf_bits(sizes, w_bits)
    tensor = entrywise_cost(prod(sizes) ** 2, w_bits, 0)
    time = 2 ** len(sizes) * tensor.time + leaves * leaf_time(sizes, w_bits)
    chunk = min(CHUNK, matrices_a_leaf(sizes) * free**2) + prod(sizes[1:]) ** 2
    memory = tensor.memory + (axes_of(lead) + REMEMBERED_STEPS) * chunk * number_bytes(bits)
    memory += chunk * number_bytes(2 * free * bits)
    if uses_cone_rule(sizes):
        memory += 3 * 2 ** axes_of(lead) * number_bytes(2 * bits + 4 * KET_BITS)
    for size in others:
        remembered = min(leaves, REMEMBERED_BOXES) + 2
        memory += remembered * 3 ** axes_of(size) * size**2 * NUMBER_BYTES
    return Cost(time, memory)
