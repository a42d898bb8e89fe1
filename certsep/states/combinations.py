"""Operators that take part in arithmetic: real multiples, sums and differences, with arrays too."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from numbers import Number
from typing import Any

import numpy as np

from certsep.model.errors import InputError
from certsep.model.exact import Operator
from certsep.model.rationals import round_up, spell
from certsep.model.wording import WARNING
from certsep.read.containers.objects import object_entries
from certsep.read.numbers.dims import spell_dims
from certsep.read.numbers.entries import Entries, Error, spell_shape
from certsep.read.numbers.reals import read_number

NAME = "combination"
_ENCLOSURE = Fraction(1, 10**20)  # a smaller radius encloses irrational entries; a larger is an error bar
_TERMS_SHOWN = 6
_METHODS: dict[Any, str] = {np.add: "add", np.subtract: "sub", np.multiply: "mul", np.divide: "truediv"}

Terms = tuple[tuple[Fraction, str], ...]  # weights and names


class Combinable(Operator):
    """An exact Hermitian matrix with its `dims` and `radius`, such as a built-in state.

    Real multiples, sums and differences stay exact, and a float means its shortest decimal. With NumPy's own
    arrays and numbers, as in ``U @ state``, a built-in acts as an array of doubles.
    """

    def trace(self) -> Fraction:
        """The exact trace."""
        return self.matrix.trace()

    def _is_array_beside(self, other: object) -> bool:
        """Programs rely on getting arrays from a built-in and NumPy."""
        return isinstance(other, np.ndarray | np.generic) and not isinstance(self, Combination)

    def __add__(self, other: Any) -> Any:
        return np.asarray(self) + other if self._is_array_beside(other) else _sum(self, other, 1, 1)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        return np.asarray(self) - other if self._is_array_beside(other) else _sum(self, other, 1, -1)

    def __rsub__(self, other: object) -> Combination:
        return _sum(self, other, -1, 1)

    def __neg__(self) -> Combination:
        return _multiple(self, Fraction(-1))

    def __pos__(self) -> Combinable:
        return self

    def __mul__(self, factor: Any) -> Any:
        if isinstance(factor, Operator):
            raise InputError("cannot multiply two operators with *; use np.kron(a, b) or a @ b")
        if self._is_array_beside(factor) or (isinstance(factor, np.ndarray) and factor.ndim):
            return np.asarray(self) * factor
        return _multiple(self, _number(factor, "a weight"))

    __rmul__ = __mul__

    def __truediv__(self, divisor: Any) -> Any:
        if self._is_array_beside(divisor):
            return np.asarray(self) / divisor
        number = _number(divisor, "a divisor")
        if not number:
            raise InputError(f"cannot divide {self.name} by zero; give another divisor")
        return _multiple(self, 1 / number)

    def __matmul__(self, other: Any) -> Any:
        return np.asarray(self) @ other

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        """Without this, a NumPy number or array on the left would round a combination to doubles."""
        is_plain = method == "__call__" and not options and isinstance(self, Combination)
        name = _METHODS.get(ufunc) if is_plain else None
        if name and inputs[0] is self:
            return getattr(self, f"__{name}__")(inputs[1])
        if name and name != "truediv":
            return getattr(self, f"__r{name}__")(inputs[0])
        if any(isinstance(each, Operator) for each in options.get("out", ())):
            return NotImplemented
        arrays = (np.asarray(each) if isinstance(each, Operator) else each for each in inputs)
        return getattr(ufunc, method)(*arrays, **options)


@dataclass(frozen=True)
class Combination(Combinable):
    """The result of arithmetic. It need not be a state until a question reads it, as it would an array."""

    parts: Entries | None = field(default=None, compare=False, repr=False)  # the radius, by its causes
    terms: Terms = field(default=(), compare=False, repr=False)

    @property
    def entries(self) -> Entries:
        """What a question reads, with a note that says what was combined."""
        shown = " + ".join(f"{spell(weight)}*{name}" for weight, name in self.terms[:_TERMS_SHOWN])
        more = len(self.terms) - _TERMS_SHOWN
        note = f"Combined {shown.replace('+ -', '- ')}{f' and {more} more' * (more > 0)}."
        return replace(_entries(self), dims=self.dims, notes=(note, *self.notes))


def _number(given: object, name: str) -> Fraction:
    return read_number(given[()] if isinstance(given, np.ndarray) else given, name)


def _radius(entries: Entries) -> Fraction:
    """By the triangle inequality. The rounding of short floats, such as 0.25, does not count."""
    rounding = entries.rounding.norm if entries.rounded or entries.digits else 0
    return round_up(entries.enclosure.norm + entries.bars.norm + rounding, 3)


def _entries(operator: Operator) -> Entries:
    parts = operator.parts if isinstance(operator, Combination) else None
    if parts and parts.values is operator.matrix and _radius(parts) == operator.radius:
        return parts  # unless `dataclasses.replace` has made them stale
    matrix, radius = operator.matrix, operator.radius
    # The states in a state's ball all have its trace.
    error = Error(radius) if matrix.trace() == 1 else Error.of_norm(radius, len(matrix))
    return Entries(matrix, enclosure=error) if radius < _ENCLOSURE else Entries(matrix, bars=error)


def _terms(operator: Operator) -> Terms:
    return operator.terms if isinstance(operator, Combination) else ((Fraction(1), operator.name),)


def _made(entries: Entries, dims: tuple[int, ...], terms: Terms, notes: tuple[str, ...]) -> Combination:
    """Of the parts' names, origins and notes, only the warnings still hold."""
    entries = replace(entries, values=entries.values.reduced())
    warnings = tuple(dict.fromkeys(note for note in notes if note.startswith(WARNING)))
    return Combination(entries.values, dims, _radius(entries), NAME, warnings, parts=entries, terms=terms)


def _multiple(operator: Operator, factor: Fraction) -> Combination:
    terms = tuple((weight * factor, name) for weight, name in _terms(operator))
    return _made(_entries(operator).scaled(factor), operator.dims, terms, operator.notes)


def _operand(other: object, like: Operator) -> Operator:
    """An array has the parties of what it is added to, unless it knows its own."""
    if isinstance(other, Operator):
        return other
    size = len(like.matrix)
    if isinstance(other, Number | str) or getattr(other, "shape", None) == ():
        raise InputError(f"only a matrix can be added to {like.name}; for a number c, add c*np.eye({size})")
    entries = object_entries(other)
    if entries.values.shape != like.matrix.shape:
        is_ket = len(entries.values.shape) == 1
        what = "a ket" if is_ket else f"a {spell_shape(entries.values.shape)} matrix"
        raise InputError(
            f"cannot add {what} to an operator with dims {spell_dims(like.dims)}; "
            f"give a {size}x{size} matrix{', such as np.outer(ket, ket.conj())' * is_ket}"
        )
    return _made(entries, entries.dims or like.dims, ((Fraction(1), "array"),), entries.notes)


def _sum(operator: Operator, other: object, sign: int, other_sign: int) -> Combination:
    first = _multiple(operator, Fraction(sign))
    if isinstance(other, int | float | Fraction | np.number) and other == 0:  # where `sum` starts
        return first
    second = _multiple(_operand(other, operator), Fraction(other_sign))
    if first.dims != second.dims:
        raise InputError(
            f"cannot combine operators with dims {spell_dims(first.dims)} and {spell_dims(second.dims)}; "
            "give both the same parties"
        )
    one, two = _entries(first), _entries(second)
    total = Entries(
        one.values + two.values,
        rounding=one.rounding + two.rounding,
        enclosure=one.enclosure + two.enclosure,
        bars=one.bars + two.bars,
        rounded=one.rounded or two.rounded,
        digits=max(one.digits, two.digits),
        precision=max(one, two, key=lambda part: part.rounding.norm).precision,
        place=max(one.place, two.place),
    )
    return _made(total, first.dims, first.terms + second.terms, first.notes + second.notes)
