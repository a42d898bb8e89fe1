"""Schmidt number: planes ("Planes", Lemma 23)."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from itertools import combinations, product
from math import comb, isqrt
from typing import Any

from certsep.checker_parts.cost import (
    CALL_TIME,
    DOUBTFUL_SHARE,
    MICROSECOND,
    TABLE_TIME,
    TYPICAL_HALVINGS,
    Cost,
    entrywise_cost,
    multiplication_time,
    number_bytes,
)
from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import require
from certsep.checker_parts.matrices import (
    Array,
    columns_of,
    gap_bits,
    gap_operator,
    identity,
    picked,
    times,
    with_adjoint,
)
from certsep.checker_parts.parties import Layout
from certsep.checker_parts.products import first_index_through, product_cost
from certsep.checker_parts.reading import fields
from certsep.checker_parts.rules.boxes import read_order
from certsep.checker_parts.rules.cone import KET_BITS, doubtful_vertices
from certsep.checker_parts.rules.leaves import CHUNK, all_definite, all_vertices, elimination_time, leaf_bits
from certsep.checker_parts.rules.trees import AXIS_NAMES, Box, Boxes, Chart, check_trees, read_trees

# A chart lists the k rows of an m x k frame that are fixed to the identity.

FEWEST_PLANE_CONE_AXES = 6  # these test matrices are large, so the cone rule pays sooner than for boxes


def read_planes(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> Boxes:
    fields(value, "a planes proof", ["kind", "order", "trees"])
    order = read_order(value["order"], layout)
    m, n = (len(layout[group]) for group in order)
    k = setting.rank
    require(2 * k * (m - k) <= len(AXIS_NAMES), "a plane has more than 20 axes")
    proof = read_trees(value["trees"], order, comb(m, k))
    setting.meter.charge(planes_cost(proof.leaves, m, n, k, gap_bits(a, b)))
    return proof


def check_planes(proof: Boxes, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    branched, free = (layout[group] for group in proof.order)
    m, n, k = len(branched), len(free), setting.rank
    indices = product(branched, branched, free, free)
    w = picked(gap_operator(a, b), [(i + p) * a.order + (j + q) for i, j, p, q in indices])
    times = plane_times(m, n, k, gap_bits(a, b))
    check_trees(
        proof, combinations(range(m), k), 2 * k * (m - k), partial(plane_positive, w, m), times, setting
    )


def plane_positive(w: Array, m: int, chart: Chart, box: Box, tally: list[int]) -> bool:
    """Whether both test matrices are positive definite at every vertex. w is indexed (i, j, p, q)."""
    frames = centre_and_edges(m, chart, box)
    for form in (identity(m), w):
        centre, *edges = frame_pencil(form, m, frames)
        size = isqrt(len(centre))
        uses_cone = len(box) >= FEWEST_PLANE_CONE_AXES
        for chunk in doubtful_vertices(centre, edges, size) if uses_cone else all_vertices(centre, edges):
            tally.append(len(chunk) // size**2)
            if not all_definite(columns_of(chunk, size**2), size):
                return False
    return True


def centre_and_edges(m: int, chart: Chart, box: Box) -> list[Array]:
    """The frame at the centre, then each half-width along its axis. All are scaled to integers."""
    k, depth = len(chart), max(halvings for _, halvings in box)
    centre = [0] * (2 * m * k)  # the real and the imaginary part of each entry in turn
    for column, row in enumerate(chart):
        centre[2 * (row * k + column)] = 1 << depth
    edges = []
    positions = [position for position in range(2 * m * k) if position // (2 * k) not in chart]
    for position, (c, halvings) in zip(positions, box):
        centre[position] = c << (depth - halvings)
        edge = [0] * (2 * m * k)
        edge[position] = 1 << (depth - halvings)
        edges.append(edge)
    return [Array(frame[0::2], frame[1::2], 1) for frame in [centre, *edges]]


def frame_pencil(form: Array, m: int, frames: list[Array]) -> list[list[int]]:
    """For each frame V, the real form of T + T*, where T = (C* x I) form (V x I) and C is the first frame."""
    centre = frames[0]
    k, n = len(centre.real) // m, form.order // m
    half = first_index_through(form, Array(centre.real, times(-1, centre.imag), 1), m)  # (j, p, q, r)
    rows = list(product(range(k), range(n)))
    positions = [((p * n + q) * k + r) * k + s for r, p in rows for s, q in rows]
    pencil = []
    for frame in frames:
        t = picked(first_index_through(half, frame, m), positions)  # from (p, q, r, s) to (r, p, s, q)
        both = with_adjoint(t)
        places = product(range(k * n), repeat=2)
        pencil.append(
            [x if row <= column else y for (row, column), x, y in zip(places, both.real, both.imag)]
        )
    return pencil


def plane_times(m: int, n: int, k: int, w_bits: int) -> tuple[int, int]:
    """For a leaf, and for eliminating one test matrix."""
    axes, size, bits = 2 * k * (m - k), k * n, leaf_bits([m, n], w_bits)
    elimination = elimination_time([m, size], w_bits)
    contraction = product_cost(2 * k, 2 * m, m * n * n, 2 * TYPICAL_HALVINGS, bits).time
    time = (axes + 2) * (4 * CALL_TIME + contraction + size**2 * TABLE_TIME)
    matrices = 2**axes
    if axes >= FEWEST_PLANE_CONE_AXES:
        time += (20 * size**3 + (axes * size) ** 2 + 8 * matrices) * multiplication_time(
            bits, bits + KET_BITS
        )
        matrices = matrices // DOUBTFUL_SHARE + 2
    return time + matrices * elimination + size**3 * MICROSECOND // 2, elimination


def planes_cost(leaves: int, m: int, n: int, k: int, w_bits: int) -> Cost:
    tensor, bits = entrywise_cost((m * n) ** 2, w_bits, 0), leaf_bits([m, n], w_bits)
    vertices = 3 * 2 ** (2 * k * (m - k)) * number_bytes(2 * bits + 4 * KET_BITS)
    memory = 2 * tensor.memory + vertices + (CHUNK + (k * n) ** 2) * number_bytes(2 * k * n * bits)
    return Cost(tensor.time + leaves * plane_times(m, n, k, w_bits)[0], memory)
