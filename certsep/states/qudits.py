"""Named families of states of qudits."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeGuard

import numpy as np

from certsep.model.errors import InputError
from certsep.model.exact import MAX_DIMENSION, Exact
from certsep.read.numbers.dims import parse_dims
from certsep.states.combinations import Combinable
from certsep.states.matrices import enclosed, normalised, projector, root_down, state, total
from certsep.states.parameters import (
    Parameter,
    between,
    label,
    local_dimension,
    rational,
    whole,
    within_limit,
)
from certsep.states.qubits import BELL_KETS


def _maximally_entangled(size: int) -> Exact:
    return projector(np.eye(size, dtype=int).ravel())


def _is_list_of_dims(given: object) -> TypeGuard[str | Sequence[int]]:
    return isinstance(given, list | tuple) or (isinstance(given, str) and "x" in given)


def maximally_mixed(*dims: Parameter | Sequence[int]) -> Combinable:
    """I/D, on two or more parties of the given dimensions.

    Parameters
    ----------
    *dims : int
        The dimension of each party, with a product of at most 256. One tuple, or a string such as "3x3",
        works too.

    Returns
    -------
    Combinable
        The exact density matrix, with these dims.

    Examples
    --------
    >>> from certsep import states
    >>> states.mixed(2, 3).dims
    (2, 3)
    """
    given = parse_dims(dims[0]) if len(dims) == 1 and _is_list_of_dims(dims[0]) else dims
    if len(given) < 2:
        raise InputError("give the dimensions of at least two parties")
    sizes = within_limit(tuple(whole(str(size), "a dimension", 2, MAX_DIMENSION // 2) for size in given))
    return state(Exact.identity(math.prod(sizes)), sizes, "mixed-" + "x".join(map(str, sizes)))


mixed = maximally_mixed  # as the command line calls it


def isotropic(d: Parameter, visibility: Parameter = 1) -> Combinable:
    """V·|ψ₊⟩⟨ψ₊| + (1 − V)·I/d², with ψ₊ = Σ|jj⟩/√d. Entangled for V > 1/(d + 1).

    Parameters
    ----------
    d : int
        The dimension of each party, from 2 to 16.
    visibility : int, Fraction, str or float, default 1
        V, from −1/(d² − 1) to 1.

    Returns
    -------
    Combinable
        The exact density matrix, with dims (d, d).

    Examples
    --------
    >>> from certsep import states
    >>> states.isotropic(2).matrix == states.bell().matrix
    True
    """
    size = local_dimension(d)
    share = between(visibility, "the visibility", Fraction(-1, size**2 - 1), 1)
    matrix = (_maximally_entangled(size) * share).shifted((1 - share) / size**2)
    return state(matrix, (size, size), label("isotropic", size, *([] if share == 1 else [share])))


def werner(d: Parameter, weight: Parameter = 1) -> Combinable:
    """The antisymmetric state with this weight, and the symmetric with the rest. Entangled above 1/2.

    Parameters
    ----------
    d : int
        The dimension of each party, from 2 to 16.
    weight : int, Fraction, str or float, default 1
        The weight of the antisymmetric state, from 0 to 1.

    Returns
    -------
    Combinable
        The exact density matrix, with dims (d, d).

    Examples
    --------
    >>> from certsep import states
    >>> states.werner(2, "1/4").matrix == states.mixed(2, 2).matrix
    True
    """
    size = local_dimension(d)
    share = between(weight, "the weight", 0, 1)
    identity = Exact.identity(size**2)
    swap = identity.rearranged(lambda part: part[np.arange(size**2).reshape(size, size).T.ravel()])
    matrix = normalised(identity - swap) * share + normalised(identity + swap) * (1 - share)
    return state(matrix, (size, size), label("werner", size, *([] if share == 1 else [share])))


def _horodecki(x: Fraction, dims: tuple[int, int], chains: list[list[int]], corner: int) -> Combinable:
    """x on the diagonal and within each chain of indices, but for one block on `corner` and the last index.

    Only two entries are irrational. Each is low by under 1e-41, which keeps the matrix a PPT state.
    """
    entries = np.eye(math.prod(dims), dtype=object) * x
    for chain in chains:
        entries[np.ix_(chain, chain)] = x
    root = root_down(1 - x**2, 41)
    entries[corner, corner] = entries[-1, -1] = (1 + x) / 2
    entries[corner, -1] = entries[-1, corner] = root / 2
    build = state if root**2 == 1 - x**2 else enclosed
    return build(normalised(Exact.from_fractions(entries)), dims, label(f"horodecki{dims[0]}x{dims[1]}", x))


def horodecki3x3(a: Parameter) -> Combinable:
    """Horodecki's 3×3 state, PPT and entangled for 0 < a < 1.

    Parameters
    ----------
    a : int, Fraction, str or float
        From 0 to 1.

    Returns
    -------
    Combinable
        The density matrix, with dims (3, 3). Its radius is 1e-40 if the square root in it is irrational,
        and otherwise 0.

    Examples
    --------
    >>> from certsep import states
    >>> float(states.horodecki3x3(0.25).radius), float(states.horodecki3x3(0.6).radius)
    (1e-40, 0.0)
    """
    return _horodecki(between(a, "a", 0, 1), (3, 3), [[0, 4, 8]], 6)


def horodecki2x4(b: Parameter) -> Combinable:
    """Horodecki's 2×4 state, PPT and entangled for 0 < b < 1.

    Parameters
    ----------
    b : int, Fraction, str or float
        From 0 to 1.

    Returns
    -------
    Combinable
        The density matrix, with dims (2, 4). Its radius is 1e-40 if the square root in it is irrational,
        and otherwise 0.

    Examples
    --------
    >>> import numpy as np
    >>> from certsep import states
    >>> int(np.linalg.matrix_rank(states.horodecki2x4("1/4")))
    5
    """
    return _horodecki(between(b, "b", 0, 1), (2, 4), [[0, 5], [1, 6], [2, 7]], 4)


def alpha(alpha: Parameter) -> Combinable:
    """(2·|ψ₊⟩⟨ψ₊| + α·σ₊ + (5 − α)·σ₋)/7. Separable for 2 ≤ α ≤ 3, and PPT for 1 ≤ α ≤ 4.

    Parameters
    ----------
    alpha : int, Fraction, str or float
        α, from 0 to 5.

    Returns
    -------
    Combinable
        The exact density matrix, with dims (3, 3).

    Examples
    --------
    >>> from certsep import states
    >>> states.alpha(3.05) == states.alpha("61/20")
    True
    """
    value = between(alpha, "alpha", 0, 5)
    by_shift = (Fraction(0), value / 3, (5 - value) / 3)
    diagonal = np.array([by_shift[(k - j) % 3] for j in range(3) for k in range(3)], dtype=object)
    matrix = _maximally_entangled(3) * 2 + Exact.from_fractions(np.diag(diagonal))
    return state(matrix, (3, 3), label("alpha", value))


def chessboard(*parameters: Parameter) -> Combinable:
    """The 3×3 chessboard state with real a, b, c, d, m, n. It equals its partial transpose.

    Without parameters they are 1, −1, 2, 2, 1, 1, for which realignment shows entanglement.

    Parameters
    ----------
    *parameters : int, Fraction, str or float
        All six of a, b, c, d, m and n, or none. Neither m nor n may be zero.

    Returns
    -------
    Combinable
        The exact density matrix, with dims (3, 3).

    Examples
    --------
    >>> import numpy as np
    >>> from certsep import states
    >>> int(np.linalg.matrix_rank(states.chessboard(1, 2, 3, 4, 5, 6)))
    4
    """
    if len(parameters) not in (0, 6):
        raise InputError("give all six of a, b, c, d, m, n, or none")
    values = [rational(value, name) for value, name in zip(parameters or (1, -1, 2, 2, 1, 1), "abcdmn")]
    a, b, c, d, m, n = values
    if not m or not n:
        raise InputError("m and n must not be zero")
    kets = np.array(
        [
            [m, 0, a * c / n, 0, n, 0, 0, 0, 0],
            [0, a, 0, b, 0, c, 0, 0, 0],
            [n, 0, 0, 0, -m, 0, a * d / m, 0, 0],
            [0, b, 0, -a, 0, 0, 0, d, 0],
        ],
        dtype=object,
    )
    name = label("chessboard", *values[: len(parameters)])
    return state(Exact.from_fractions(kets.T @ kets), (3, 3), name)


def piani() -> Combinable:
    """A PPT entangled 4×4 state: the even mixture of six pairs of Bell states, shared between two labs.

    Returns
    -------
    Combinable
        The exact density matrix, with dims (4, 4).

    Examples
    --------
    >>> import numpy as np
    >>> from certsep import states
    >>> int(np.linalg.matrix_rank(states.piani()))
    6
    """
    identity, z, x, y = (np.reshape(ket, (2, 2)) for ket in BELL_KETS)
    pairs = [(identity, y), (x, x), (y, z), (z, x), (z, y), (z, z)]
    return state(total(projector(np.kron(*pair).ravel()) for pair in pairs), (4, 4), "piani")
