"""Unextendible product bases, their projectors, and the PPT entangled states on their complements."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from certsep.model.errors import InputError
from certsep.model.exact import MAX_DIMENSION, Exact, Operator
from certsep.states.matrices import enclosed, normalised, projector, root_down, state, total
from certsep.states.parameters import Parameter, label, local_dimension, whole, within_limit


def _complement(basis: Operator, name: str) -> Operator:
    """The state on the complement of a projector. Its rank is at least 1, so the radius still holds."""
    return replace(basis, matrix=normalised(Exact.identity(len(basis.matrix)) - basis.matrix), name=name)


def tiles_basis() -> tuple[Operator, ...]:
    """The five rank-one projectors of the Tiles basis."""
    kets = [
        ([1, 0, 0], [1, -1, 0]),
        ([1, -1, 0], [0, 0, 1]),
        ([0, 0, 1], [0, 1, -1]),
        ([0, 1, -1], [1, 0, 0]),
        ([1, 1, 1], [1, 1, 1]),
    ]
    return tuple(Operator(projector(*pair), (3, 3), name=f"tile{n}") for n, pair in enumerate(kets, 1))


def tiles_projector() -> Operator:
    """The projector on the span of the Tiles basis."""
    return Operator(total(tile.matrix for tile in tiles_basis()), (3, 3), name="tiles-projector")


def tiles() -> Operator:
    """The 3×3 state on the complement of the Tiles basis."""
    return _complement(tiles_projector(), "tiles")


def pyramid_projector() -> Operator:
    """The projector on the five v(j) ⊗ v(2j), with v(j) = (cos 2πj/5, sin 2πj/5, √(1 + √5)/2).

    Each coordinate of 4·v(j) is off by under 3e-50, so the sum of the five projectors is off by under
    1e-48. Rounding to multiples of 1e-42 adds under 9e-42, and restoring the trace as much again.
    """
    five = root_down(5, 50)
    height, near, far = (root_down(x, 50) for x in (4 + 4 * five, 10 + 2 * five, 10 - 2 * five))
    corners = [(4, 0), (five - 1, near), (-five - 1, far), (-five - 1, -far), (five - 1, -near)]
    kets = [np.array([x, y, height], dtype=object) for x, y in corners]
    fine = total(projector(kets[j], kets[2 * j % 5]) for j in range(5))
    scale = 10**42
    entries = fine.re * scale // fine.denominator
    entries[0, 0] += 5 * scale - entries.trace()
    return enclosed(Exact(entries, fine.im, scale), (3, 3), "pyramid-projector")


def pyramid() -> Operator:
    """The 3×3 state on the complement of the Pyramid basis."""
    return _complement(pyramid_projector(), "pyramid")


def shifts_projector() -> Operator:
    """The projector on |01+⟩, |1+0⟩, |+01⟩ and |−−−⟩."""
    zero, one, plus, minus = [1, 0], [0, 1], [1, 1], [1, -1]
    kets = [(zero, one, plus), (one, plus, zero), (plus, zero, one), (minus, minus, minus)]
    return Operator(total(projector(*triple) for triple in kets), (2, 2, 2), name="shifts-projector")


def shifts() -> Operator:
    """The three-qubit state on the complement of the Shifts basis."""
    return _complement(shifts_projector(), "shifts")


def _tiled(dims: tuple[int, int], pieces: list[list[tuple[int, int]]], name: str) -> Operator:
    """The state on the vectors that are constant on each tile of the grid and sum to zero.

    That is the complement of the basis of non-constant Fourier vectors on each tile, with the all-ones
    stopper. So no root of unity is needed.
    """
    size = dims[0] * dims[1]
    entries = np.full((size, size), Fraction(-1, size), dtype=object)
    for piece in pieces:
        cells = [row * dims[1] + column for row, column in piece]
        entries[np.ix_(cells, cells)] += Fraction(1, len(cells))
    return state(Exact.from_fractions(entries), dims, name)


def gentiles(d: Parameter, e: Parameter | None = None) -> Operator:
    """The d×e state on the complement of the GenTiles2 basis, of rank 2d − 1. By default e = d."""
    rows = local_dimension(d, 4 if e is None else 3)
    columns = rows if e is None else whole(e, "e", max(rows, 4), MAX_DIMENSION // 3)
    within_limit((rows, columns))
    short = [[(j, j), ((j + 1) % rows, j)] for j in range(rows)]
    long = [[(j, k) for k in range(columns) if k not in (j, (j - 1) % rows)] for j in range(rows)]
    return _tiled((rows, columns), short + long, f"gentiles-{rows}x{columns}")


def gentiles1(d: Parameter) -> Operator:
    """The d×d state on the complement of the GenTiles1 basis, of rank 2d − 1, for even d."""
    size = local_dimension(d, 4)
    if size % 2:
        raise InputError(f"d must be even, not {size}; gentiles takes odd sizes too")
    across = [[(k, (k + 1 + j) % size) for j in range(size // 2)] for k in range(size)]
    down = [[((k + j) % size, k) for j in range(size // 2)] for k in range(size)]
    return _tiled((size, size), across + down, label("gentiles1", size))
