"""The exact matrices from which named states are put together."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce

from numpy.typing import ArrayLike

from certsep.model.exact import Exact
from certsep.states.combinations import Combinable

ENCLOSURE_RADIUS = Fraction(1, 10**40)
ENCLOSURE_NOTE = "the irrational entries are enclosed: the exact matrix is within 1e-40 of the one used"


def root_down(square: Fraction | int, places: int) -> Fraction:
    """The square root if it is rational; otherwise a decimal below it by less than 10**-places."""
    guess = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    if guess**2 == square:
        return guess
    return Fraction(math.isqrt(math.floor(square * 100**places)), 10**places)


def total(matrices: Iterable[Exact]) -> Exact:
    return reduce(Exact.__add__, matrices)


def normalised(matrix: Exact) -> Exact:
    return (matrix * (1 / matrix.trace())).reduced()


def projector(*kets: ArrayLike) -> Exact:
    """The projector on the tensor product of real kets, which need not be normalised."""
    return normalised(reduce(Exact.kron, map(Exact.from_fractions, kets)).outer())


def state(matrix: Exact, dims: tuple[int, ...], name: str) -> Combinable:
    """The state that is proportional to a positive semidefinite matrix."""
    return Combinable(normalised(matrix), dims, name=name)


def enclosed(matrix: Exact, dims: tuple[int, ...], name: str) -> Combinable:
    """An operator known to lie within ENCLOSURE_RADIUS of `matrix`."""
    return Combinable(matrix.reduced(), dims, ENCLOSURE_RADIUS, name, (ENCLOSURE_NOTE,))
