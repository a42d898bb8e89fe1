"""The states of qudits.py with formulas in place of their numbers.

Each formula is an atom of model/parametric/formulas.py: a name, a number, or a sum in brackets.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from certsep.model.exact import Exact, Operator
from certsep.model.parametric.families import Component
from certsep.states import qudits
from certsep.states.matrices import normalised
from certsep.states.parameters import Parameter

Built = tuple[tuple[int, ...], list[Component]]  # the dims, and what sums to a multiple of the state


class Definition(NamedTuple):
    """`build` takes `sizes` whole numbers, and then `formulas` formulas."""

    usage: str
    build: Callable[..., Built]
    sizes: int
    formulas: int


def _ket(weight: str, amplitudes: dict[int, str]) -> Component:
    return Component(weight, ket=tuple((index, real, "0") for index, real in sorted(amplitudes.items())))


def _segment(family: Callable[[Parameter, int], Operator], d: Parameter, share: str) -> Built:
    """An affine family, from its members at 1 and at 0."""
    one, zero = family(d, 1), family(d, 0)
    return one.dims, [Component(share, matrix=one.matrix), Component(f"1-{share}", matrix=zero.matrix)]


def isotropic(d: Parameter, visibility: str) -> Built:
    """V·|ψ₊⟩⟨ψ₊| + (1 − V)·I/d²."""
    return _segment(qudits.isotropic, d, visibility)


def werner(d: Parameter, weight: str) -> Built:
    """The antisymmetric state with this weight, and the symmetric with the rest."""
    return _segment(qudits.werner, d, weight)


def alpha(a: str) -> Built:
    """(2·|ψ₊⟩⟨ψ₊| + α·σ₊ + (5 − α)·σ₋)/7, where σ± is the even mixture of the |j, j ± 1⟩."""
    plus, minus = (
        normalised(Exact.from_fractions(np.diag(np.roll(np.eye(3, dtype=int), shift, axis=1).ravel())))
        for shift in (1, -1)
    )
    return (3, 3), [
        Component("2/7", matrix=qudits.isotropic(3).matrix),
        Component(f"{a}/7", matrix=plus),
        Component(f"(5-{a})/7", matrix=minus),
    ]


def _horodecki(x: str, chains: list[list[int]], corner: int, last: int) -> list[Component]:
    """Weight x on the sum of each chain of basis kets, and one more ket on `corner` and `last`."""
    block = _ket("1", {corner: f"sqrt((1+{x})/2)", last: f"sqrt((1-{x})/2)"})
    return [*(_ket(x, dict.fromkeys(chain, "1")) for chain in chains), block]


def horodecki3x3(a: str) -> Built:
    """Horodecki's 3×3 state, times 8a + 1."""
    return (3, 3), _horodecki(a, [[0, 4, 8], [1], [2], [3], [5], [7]], corner=6, last=8)


def horodecki2x4(b: str) -> Built:
    """Horodecki's 2×4 state, times 7b + 1."""
    return (2, 4), _horodecki(b, [[0, 5], [1, 6], [2, 7], [3]], corner=4, last=7)


def chessboard(a: str, b: str, c: str, d: str, m: str, n: str) -> Built:
    """The four kets of the 3×3 chessboard state."""
    kets = [
        {0: m, 2: f"{a}*{c}/{n}", 4: n},
        {1: a, 3: b, 5: c},
        {0: n, 4: f"-{m}", 6: f"{a}*{d}/{m}"},
        {1: b, 3: f"-{a}", 7: d},
    ]
    return (3, 3), [_ket("1", ket) for ket in kets]
