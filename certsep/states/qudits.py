"""Named families of states of qudits."""

import math
from fractions import Fraction

import numpy as np

from certsep.model.errors import InputError
from certsep.model.exact import MAX_DIMENSION, Exact, Operator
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


def maximally_mixed(*dims: Parameter) -> Operator:
    """I/D, on two or more parties of the given dimensions."""
    if len(dims) < 2:
        raise InputError("give the dimensions of at least two parties")
    sizes = within_limit(tuple(whole(size, "a dimension", 2, MAX_DIMENSION // 2) for size in dims))
    return state(Exact.identity(math.prod(sizes)), sizes, "mixed-" + "x".join(map(str, sizes)))


def isotropic(d: Parameter, visibility: Parameter = 1) -> Operator:
    """V·|ψ₊⟩⟨ψ₊| + (1 − V)·I/d², with ψ₊ = Σ|jj⟩/√d. Entangled for V > 1/(d + 1)."""
    size = local_dimension(d)
    share = between(visibility, "the visibility", Fraction(-1, size**2 - 1), 1)
    matrix = (_maximally_entangled(size) * share).shifted((1 - share) / size**2)
    return state(matrix, (size, size), label("isotropic", size, *([] if share == 1 else [share])))


def werner(d: Parameter, weight: Parameter = 1) -> Operator:
    """The antisymmetric state with this weight, and the symmetric with the rest. Entangled above 1/2."""
    size = local_dimension(d)
    share = between(weight, "the weight", 0, 1)
    identity = Exact.identity(size**2)
    swap = identity.rearranged(lambda part: part[np.arange(size**2).reshape(size, size).T.ravel()])
    matrix = normalised(identity - swap) * share + normalised(identity + swap) * (1 - share)
    return state(matrix, (size, size), label("werner", size, *([] if share == 1 else [share])))


def _horodecki(x: Fraction, dims: tuple[int, int], chains: list[list[int]], corner: int) -> Operator:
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


def horodecki3x3(a: Parameter) -> Operator:
    """Horodecki's 3×3 state, PPT and entangled for 0 < a < 1."""
    return _horodecki(between(a, "a", 0, 1), (3, 3), [[0, 4, 8]], 6)


def horodecki2x4(b: Parameter) -> Operator:
    """Horodecki's 2×4 state, PPT and entangled for 0 < b < 1."""
    return _horodecki(between(b, "b", 0, 1), (2, 4), [[0, 5], [1, 6], [2, 7]], 4)


def alpha(alpha: Parameter) -> Operator:
    """(2·|ψ₊⟩⟨ψ₊| + α·σ₊ + (5 − α)·σ₋)/7. Separable for 2 ≤ α ≤ 3, and PPT for 1 ≤ α ≤ 4."""
    value = between(alpha, "alpha", 0, 5)
    by_shift = (Fraction(0), value / 3, (5 - value) / 3)
    diagonal = np.array([by_shift[(k - j) % 3] for j in range(3) for k in range(3)], dtype=object)
    matrix = _maximally_entangled(3) * 2 + Exact.from_fractions(np.diag(diagonal))
    return state(matrix, (3, 3), label("alpha", value))


def chessboard(*parameters: Parameter) -> Operator:
    """The 3×3 chessboard state with real a, b, c, d, m, n. It equals its partial transpose.

    Without parameters they are 1, −1, 2, 2, 1, 1, for which realignment shows entanglement.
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


def piani() -> Operator:
    """A PPT entangled 4×4 state: the even mixture of six pairs of Bell states, shared between two labs."""
    identity, z, x, y = (np.reshape(ket, (2, 2)) for ket in BELL_KETS)
    pairs = [(identity, y), (x, x), (y, z), (z, x), (z, y), (z, z)]
    return state(total(projector(np.kron(*pair).ravel()) for pair in pairs), (4, 4), "piani")
