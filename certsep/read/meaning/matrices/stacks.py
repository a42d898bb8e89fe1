"""The states that one variable holds: a single one, perhaps in two parts, or a stack."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from certsep.model.errors import InputError, at
from certsep.model.exact import MAX_DIMENSION, Exact
from certsep.model.wording import option, quoted
from certsep.read.containers.variables import LEAST_DIMENSION, MAX_VARIABLES, Index, Kind, Variable, unusable
from certsep.read.numbers.entries import Entries, spell_shape

_ROUGHLY_UNIT = Fraction(1, 20)  # no rounding excuses a squared length further than this from 1
_NEARLY_UNIT = Fraction(1, 500)  # and this near, it needs no excuse
_ROUNDED_SUM = Fraction(1, 50)  # four roundings in the second place
_NEARLY_HERMITIAN = Fraction(1, 10**6)  # relative to the norm


@dataclass(frozen=True)
class Stack:
    """States that are loaded one at a time. Most sources hold a stack of one."""

    name: str
    shape: tuple[int, ...]  # as the source holds it
    count: int
    load: Callable[[int], Entries]

    @staticmethod
    def require_place(index: object, count: int, shape: tuple[int, ...]) -> int:
        """The place of the state that the user asks for, among `count`."""
        if index is None and count > 1:
            raise InputError(
                f"the input is {spell_shape(shape)}, a stack of {count} states; choose one with "
                f"{option('index')}, or all with {option('each', True)}"
            )
        if index is None:
            return 0
        if isinstance(index, bool) or not isinstance(index, int | np.integer) or not 0 <= index < count:
            raise InputError(
                f"{option('index')} must be a whole number from 0 to {count - 1}, not {index!r:.40}"
            )
        return int(index)


def has_length_one(entries: Entries) -> bool:
    """Whether a vector is normalised, as far as its digits tell."""
    blur = 3 * (entries.rounding + entries.enclosure + entries.bars).norm
    return abs(entries.values.norm_squared() - 1) <= max(_NEARLY_UNIT, min(blur, _ROUGHLY_UNIT))


def sums_to_one(values: Exact) -> bool:
    """Whether a vector looks like probabilities, rounded to two digits or more."""
    is_unsigned = not values.im.any() and values.re.min() >= 0
    return is_unsigned and abs(Fraction(values.re.sum(), values.denominator) - 1) < _ROUNDED_SUM


def _along(variable: Variable, axis: int, cut: int | slice) -> Index:
    """The index that cuts one of the long axes."""
    place = [n for n, side in enumerate(variable.shape) if side != 1][axis]
    return tuple(cut if n == place else slice(None) for n in range(len(variable.shape)))


def _matrix_axis(variable: Variable) -> int | None:
    """The long axis along which square matrices are stacked."""
    if len(variable.sides) != 3:
        return None
    first, middle, last = variable.sides
    axes = [axis for axis, side in ((0, last), (-1, first)) if side == middle >= LEAST_DIMENSION]
    return axes[-1 if variable.by_columns else 0] if axes else None


def _ket_axis(variable: Variable) -> int | None:
    """The long axis of a table along which kets are stacked. Only their length tells them from counts."""
    sides = variable.sides
    if len(sides) != 2 or (sides[0] == sides[1] and variable.shape[2:] != (1,)):
        return None
    for axis in (-1, 0) if variable.by_columns else (0, -1):
        ends = (_along(variable, axis, n) for n in (0, sides[axis] - 1))
        with contextlib.suppress(InputError):
            if sides[~axis] >= LEAST_DIMENSION and all(has_length_one(variable.entries(end)) for end in ends):
                return axis
    return None


def _halves(variable: Variable) -> Iterator[tuple[str, Index, Index]]:
    """The ways in which a real array may hold the two parts of a complex matrix."""
    sides = variable.sides
    if len(sides) == 2 and sides[1] == 2 * sides[0] and LEAST_DIMENSION <= sides[0] <= MAX_DIMENSION:
        even, odd, left, right = slice(0, None, 2), slice(1, None, 2), slice(sides[0]), slice(sides[0], None)
        yield "the columns in turn", _along(variable, 1, even), _along(variable, 1, odd)
        yield "the left and right halves", _along(variable, 1, left), _along(variable, 1, right)
    elif (axis := _matrix_axis(variable)) is not None and sides[axis] == 2:
        yield "the two layers", _along(variable, axis, 0), _along(variable, axis, 1)


def _is_hermitian(entries: Entries) -> bool:
    """Up to rounding. Symmetric errors or a second state must not pass for a faint imaginary part."""
    values = entries.values
    skew = (values - values.dagger()).norm_squared() / 4
    blur = (entries.rounding + entries.enclosure + entries.bars).norm
    imaginary = Exact(values.im, values.im * 0, values.denominator)
    is_small = skew <= max(blur**2, _NEARLY_HERMITIAN**2 * values.norm_squared())
    return is_small and (imaginary + imaginary.dagger()).norm_squared() <= imaginary.norm_squared()


def _from_halves(variable: Variable) -> Entries | None:
    """The complex matrix in a real array, if just one reading is Hermitian."""
    readings = []
    for layout, real, imag in _halves(variable):
        with contextlib.suppress(InputError):
            entries = variable.entries(real).with_imaginary(variable.entries(imag))
            if _is_hermitian(entries):
                note = f"Read {layout} as real and imaginary parts, since only that is Hermitian."
                readings.append(entries.noted(note))
    return readings[0] if readings and readings[0].values == readings[-1].values else None


def _ket_in_two_parts(variable: Variable) -> Entries | None:
    """Two real columns, if they make a unit ket only together. A ket with its errors does not."""
    sides = variable.sides
    with contextlib.suppress(InputError):
        if len(sides) == 2 and min(sides) == 2 and LEAST_DIMENSION <= max(sides) <= MAX_DIMENSION:
            real, imag = (variable.entries(_along(variable, sides.index(2), n)) for n in (0, 1))
            ket, note = (
                real.with_imaginary(imag),
                "Read the two columns or rows as a ket's real and imaginary parts.",
            )
            is_alone = not imag.values.is_zero() and (has_length_one(real) or has_length_one(imag))
            return ket.noted(note) if has_length_one(ket) and not is_alone else None
    return None


def may_hold_states(variable: Variable) -> bool:
    """Whether an array with two long axes or more has the shape of a state or of a stack."""
    sides = variable.sides
    if len(sides) > 2:
        return any(a == b >= LEAST_DIMENSION for a, b in zip(sides, sides[1:])) or math.prod(sides) >= 16
    if _ket_in_two_parts(variable):
        return True
    is_square = sides[0] == sides[1] >= LEAST_DIMENSION
    return is_square or max(sides) == 2 * min(sides) >= 8 or _ket_axis(variable) is not None


def _single(variable: Variable) -> Entries:
    """Where the shape is that of two parts, a bad entry says more than the shape does."""
    if variable.kind is Kind.ARRAY:
        for layout, *parts in itertools.islice(_halves(variable), 1):
            with at(f"with {layout} as real and imaginary parts,", " "):
                for part in parts:
                    variable.entries(part)
    return variable.entries()


def stack_of(variable: Variable) -> Stack:
    name, shape = variable.name, variable.sides
    if variable.kind is Kind.ARRAY:
        if whole := _from_halves(variable) or _ket_in_two_parts(variable):
            return Stack(name, shape, 1, lambda _: whole)
        axis = _matrix_axis(variable) if len(shape) == 3 else _ket_axis(variable)
        if axis is not None:
            note = f"The states are stacked along the {'last' if axis else 'first'} axis."
            return Stack(
                name, shape, shape[axis], lambda n: variable.entries(_along(variable, axis, n)).noted(note)
            )
    return Stack(name, shape, 1, lambda _: _single(variable))


def _with_gaps(name: str, members: Sequence[Variable]) -> Sequence[Variable]:
    """Text and null are not reported, but the states after them must keep their indices."""
    placed = {member.place: member for member in members if member.place is not None}
    if len(placed) < len(members) or max(placed) >= MAX_VARIABLES:
        return members
    gap = unusable(name, Kind.OPAQUE, "this member of the list holds no numbers; choose another")
    return [placed.get(place, gap) for place in range(max(placed) + 1)]


def stack_of_members(name: str, members: Sequence[Variable]) -> Stack:
    """A list, such as a cell array. A member that is no state keeps its place, and is refused there."""
    members = _with_gaps(name, members)

    def load(place: int) -> Entries:
        inner = stack_of(members[place])
        if inner.count > 1:
            raise InputError(f"this member is itself a stack; choose it with {option('variable')}")
        return inner.load(0).noted(f"That is the member {quoted(members[place].name)}.")

    return Stack(name, (len(members), *members[0].sides), len(members), load)
