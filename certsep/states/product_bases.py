"""Unextendible product bases, their projectors, and the PPT entangled states on their complements."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from certsep.model.errors import InputError
from certsep.model.exact import MAX_DIMENSION, Exact
from certsep.states.combinations import Combinable
from certsep.states.matrices import enclosed, normalised, projector, root_down, state, total
from certsep.states.parameters import Parameter, label, local_dimension, whole, within_limit


def _complement(basis: Combinable, name: str) -> Combinable:
    """The state on the complement of a projector. Its rank is at least 1, so the radius still holds."""
    return replace(basis, matrix=normalised(Exact.identity(len(basis.matrix)) - basis.matrix), name=name)


def tiles_basis() -> tuple[Combinable, ...]:
    """The five rank-one projectors of the Tiles basis.

    Returns
    -------
    tuple of Combinable
        Five exact projectors, each with dims (3, 3).

    Examples
    --------
    >>> from certsep import states
    >>> sum(states.tiles_basis()).matrix == states.tiles_projector().matrix
    True
    """
    kets = [
        ([1, 0, 0], [1, -1, 0]),
        ([1, -1, 0], [0, 0, 1]),
        ([0, 0, 1], [0, 1, -1]),
        ([0, 1, -1], [1, 0, 0]),
        ([1, 1, 1], [1, 1, 1]),
    ]
    return tuple(Combinable(projector(*pair), (3, 3), name=f"tile{n}") for n, pair in enumerate(kets, 1))


def tiles_projector() -> Combinable:
    """The projector on the span of the Tiles basis.

    Returns
    -------
    Combinable
        The exact projector, of rank 5, with dims (3, 3).

    Examples
    --------
    >>> from certsep import states
    >>> print(states.tiles_projector().trace())
    5
    """
    return Combinable(total(tile.matrix for tile in tiles_basis()), (3, 3), name="tiles-projector")


def tiles() -> Combinable:
    """The 3×3 state on the complement of the Tiles basis.

    Returns
    -------
    Combinable
        The exact density matrix, with dims (3, 3). It is PPT and entangled.

    Examples
    --------
    >>> import numpy as np
    >>> from certsep import states
    >>> int(np.linalg.matrix_rank(states.tiles()))
    4
    """
    return _complement(tiles_projector(), "tiles")


def pyramid_projector() -> Combinable:
    """The projector on the five v(j) ⊗ v(2j), with v(j) = (cos 2πj/5, sin 2πj/5, √(1 + √5)/2).

    Each coordinate of 4·v(j) is off by under 3e-50, so the sum of the five projectors is off by under
    1e-48. Rounding to multiples of 1e-42 adds under 9e-42, and restoring the trace as much again.

    Returns
    -------
    Combinable
        The projector, of rank 5, with dims (3, 3) and radius 1e-40.

    Examples
    --------
    >>> from certsep import states
    >>> print(states.pyramid_projector().trace())
    5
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


def pyramid() -> Combinable:
    """The 3×3 state on the complement of the Pyramid basis.

    Returns
    -------
    Combinable
        The density matrix, with dims (3, 3) and radius 1e-40. It is PPT and entangled.

    Examples
    --------
    >>> from certsep import states
    >>> float(states.pyramid().radius)
    1e-40
    """
    return _complement(pyramid_projector(), "pyramid")


def shifts_projector() -> Combinable:
    """The projector on |01+⟩, |1+0⟩, |+01⟩ and |−−−⟩.

    Returns
    -------
    Combinable
        The exact projector, of rank 4, with dims (2, 2, 2).

    Examples
    --------
    >>> from certsep import states
    >>> print(states.shifts_projector().trace())
    4
    """
    zero, one, plus, minus = [1, 0], [0, 1], [1, 1], [1, -1]
    kets = [(zero, one, plus), (one, plus, zero), (plus, zero, one), (minus, minus, minus)]
    return Combinable(total(projector(*triple) for triple in kets), (2, 2, 2), name="shifts-projector")


def shifts() -> Combinable:
    """The three-qubit state on the complement of the Shifts basis.

    Returns
    -------
    Combinable
        The exact density matrix, with dims (2, 2, 2). It is entangled, though no single cut is.

    Examples
    --------
    >>> import numpy as np
    >>> from certsep import states
    >>> int(np.linalg.matrix_rank(states.shifts()))
    4
    """
    return _complement(shifts_projector(), "shifts")


def _tiled(dims: tuple[int, int], pieces: list[list[tuple[int, int]]], name: str) -> Combinable:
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


def gentiles(d: Parameter, e: Parameter | None = None) -> Combinable:
    """The d×e state on the complement of the GenTiles2 basis, of rank 2d − 1. By default e = d.

    Parameters
    ----------
    d : int
        The dimension of the first party: at least 3, or at least 4 if `e` is left out.
    e : int, optional
        That of the second: at least 4 and at least d, with d·e at most 256.

    Returns
    -------
    Combinable
        The exact density matrix, with dims (d, e). It is PPT and entangled.

    Examples
    --------
    >>> import numpy as np
    >>> from certsep import states
    >>> int(np.linalg.matrix_rank(states.gentiles(3, 4)))
    5
    """
    rows = local_dimension(d, 4 if e is None else 3)
    columns = rows if e is None else whole(e, "e", max(rows, 4), MAX_DIMENSION // 3)
    within_limit((rows, columns))
    short = [[(j, j), ((j + 1) % rows, j)] for j in range(rows)]
    long = [[(j, k) for k in range(columns) if k not in (j, (j - 1) % rows)] for j in range(rows)]
    return _tiled((rows, columns), short + long, f"gentiles-{rows}x{columns}")


def gentiles1(d: Parameter) -> Combinable:
    """The d×d state on the complement of the GenTiles1 basis, of rank 2d − 1, for even d.

    Parameters
    ----------
    d : int
        The dimension of each party: even, from 4 to 16.

    Returns
    -------
    Combinable
        The exact density matrix, with dims (d, d). It is PPT and entangled.

    Examples
    --------
    >>> import numpy as np
    >>> from certsep import states
    >>> int(np.linalg.matrix_rank(states.gentiles1(4)))
    7
    """
    size = local_dimension(d, 4)
    if size % 2:
        raise InputError(f"d must be even, not {size}; gentiles takes odd sizes too")
    across = [[(k, (k + 1 + j) % size) for j in range(size // 2)] for k in range(size)]
    down = [[((k + j) % size, k) for j in range(size // 2)] for k in range(size)]
    return _tiled((size, size), across + down, label("gentiles1", size))
