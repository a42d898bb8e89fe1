"""What a reader reports: every variable that a source holds, whether or not it can be used."""

from __future__ import annotations

import enum
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, NamedTuple, NoReturn

from certsep.model.errors import InputError, at
from certsep.model.wording import command, quoted
from certsep.read.notation.numerals import text_scalar
from certsep.read.notation.operators import expanded
from certsep.read.notation.scope import mentions_a_parameter, parameters
from certsep.read.numbers.entries import Entries, checked_shape, long_sides, spell_shape
from certsep.read.numbers.floats import array_entries
from certsep.read.numbers.nested import flattened, holds_pairs, nested_entries, nested_shape
from certsep.read.numbers.scalars import Scalar

MAX_VARIABLES = 10_000
MAX_ENTRIES = 2**24  # of nested lists
DAMAGED = "it is damaged or cut short; save it again"
LEAST_DIMENSION = 4  # of two parties

Index = tuple[int | slice, ...]  # an entry for each axis, or none for the whole array


class Kind(enum.Enum):
    ARRAY = "an array"
    BROKEN = "unreadable"  # numbers that may be a state
    OPAQUE = "not an array"  # an object or a computation, which may hide anything
    TABLE = "a table"  # numbers under labels of their own, such as expectation values
    TEXT = "text"  # in a binary file; only a table has a use for it


@dataclass(frozen=True)
class Written:
    """An array's entries before they are read, for a family, whose entries are no numbers."""

    cells: Any  # nested lists
    factors: tuple[str, ...] = ()
    is_conjugated: bool = False
    dims: tuple[int, ...] | None = None
    notes: tuple[str, ...] = ()


class ChannelForm(NamedTuple):
    """How an array stands for a channel."""

    name: str  # a key of FORMS in channels.py
    dims: tuple[int, int] | None = None  # of the input and the output, if the source states them


def has_parameters(written: Written | None) -> bool:
    def mentions(cell: Any) -> bool:
        if isinstance(cell, list | tuple):
            return any(map(mentions, cell))
        return (
            mentions_a_parameter(cell) if isinstance(cell, str) else bool(getattr(cell, "free_symbols", ()))
        )

    return bool(written and parameters() and mentions([written.factors, written.cells]))


@dataclass(frozen=True)
class Variable:
    """The shape is known before the numbers are loaded. Unless it is an array, `load` says what is wrong."""

    name: str  # empty if the source gives none
    shape: tuple[int, ...]
    load: Callable[[Index], Entries]
    kind: Kind = Kind.ARRAY
    by_columns: bool = False  # from a program that stacks along the last axis
    series: str | None = None  # the list that it is a member of
    place: int | None = None  # in that list, from 0, if the list may have members that are not reported
    is_ket: bool = False  # its notation says so
    doubt: str = ""  # why a vector may be something other than a ket
    written: Written | None = None
    stored: Callable[[], Any] | None = None  # the whole NumPy array, for a column of a table
    channel: ChannelForm | None = None  # if its class or its print says so

    @property
    def sides(self) -> tuple[int, ...]:
        return long_sides(self.shape)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def outline(self) -> str:
        """Its shape or its kind, for a list of a file's variables."""
        return spell_shape(self.sides) if self.kind is Kind.ARRAY else self.kind.value

    def entries(self, index: Index = ()) -> Entries:
        """The part at `index`, which must be a ket or a square matrix within the limits."""
        if self.kind is Kind.ARRAY:
            cuts = zip(self.shape, index or (slice(None),) * len(self.shape))
            checked_shape([len(range(side)[cut]) for side, cut in cuts if isinstance(cut, slice)])
        return self.load(index)

    def then(self, change: Callable[[Entries], Entries], **alike: Any) -> Variable:
        """This variable, with a change to whatever is loaded. `alike` does the same to what is written.

        Without it, the entries must be numbers.
        """
        written = replace(self.written, **alike) if self.written and alike else None
        return replace(self, load=lambda index: change(self.load(index)), written=written)

    def noted(self, *notes: str) -> Variable:
        before = self.written.notes if self.written else ()
        return self.then(lambda entries: entries.noted(*notes), notes=(*before, *notes))

    def conjugated(self) -> Variable:
        return self.then(Entries.conjugated, is_conjugated=not (self.written and self.written.is_conjugated))

    def multiplied(self, factors: Sequence[str]) -> Variable:
        """With factors that are common to all entries, as in 1/4*[…]."""
        before = self.written.factors if self.written else ()
        return self.then(lambda entries: reduce(_times, factors, entries), factors=(*before, *factors))


def _times(entries: Entries, factor: str) -> Entries:
    """The factor's own digits are taken as exact: they cancel when a state is normalised."""
    with at("the common factor", " "):
        scale = text_scalar(factor)
    if scale.bar:
        raise InputError(f"the common factor {quoted(factor)} has an error bar; give the entries theirs")
    scaled = entries.scaled(scale.re.value, scale.im.value, scale.enclosure)
    return scaled.noted(f"Multiplied every entry by {quoted(factor)}.")


def of_formula(name: str, text: str, dims: tuple[int, ...] | None) -> Variable:
    """Kets, words and matrices in a formula, whether it was typed or stands in a file."""
    found = expanded(text, dims)
    if found.is_of_words:
        entries = found.exactly()
        return Variable(name, entries.values.shape, lambda index: entries)
    variable = of_lists(name, found.cells()).then(lambda e: replace(e, dims=found.dims), dims=found.dims)
    return replace(variable.noted(*found.notes), is_ket=found.is_ket)


def too_many() -> InputError:
    return InputError(f"the file holds more than {MAX_VARIABLES} variables; save the matrix on its own")


def unusable(name: str, kind: Kind, reason: object) -> Variable:
    """A variable that is refused for this reason, but only if it is the one that is needed."""

    def refuse(index: Index) -> NoReturn:
        raise InputError(str(reason))

    return Variable(name, (), refuse, kind)


def measured_values(name: str) -> Variable:
    reason = f"it is a table of measured values, not a matrix or a ket; give it to {command('measured')}"
    return unusable(name, Kind.TABLE, reason)


def of_array(name: str, array: Any, by_columns: bool = False) -> Variable:
    """A NumPy array of numbers."""
    return Variable(
        name,
        array.shape,
        lambda index: array_entries(array[index]),
        by_columns=by_columns,
        stored=lambda: array,
    )


def of_text(name: str, stored: Callable[[], Any]) -> Variable:
    return replace(unusable(name, Kind.TEXT, "it is text; choose another variable"), stored=stored)


def of_sparse(name: str, matrix: Any) -> Variable:
    """A SciPy sparse matrix, whose indices may have come from a file."""

    def whole() -> Any:
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
        return matrix.toarray()

    def load(index: Index) -> Entries:
        checked_shape(matrix.shape)
        return array_entries(whole()[index])

    return Variable(name, matrix.shape, load, stored=whole)


def of_lists(
    name: str,
    data: Any,
    read: Callable[[Any], Scalar] = text_scalar,
    *,
    pairs: bool = True,
    pair_kets: bool = False,
) -> Variable:
    """Nested lists of entries. With `pairs`, those of a matrix may be [re, im]; with `pair_kets`, a ket's."""
    shape = nested_shape(data)
    pairs = pairs and holds_pairs(shape, pair_kets)
    shape = shape[:-1] if pairs else shape
    if math.prod(shape) > MAX_ENTRIES:
        reason = f"the lists hold more than {MAX_ENTRIES:,} entries, the limit; give an array instead"
        return replace(unusable(name, Kind.ARRAY, reason), shape=shape)
    try:
        flattened(data, shape)
    except InputError as error:
        return unusable(name, Kind.BROKEN, error)
    return Variable(
        name, shape, lambda index: nested_entries(cut(data, index), read, pairs), written=Written(data)
    )


def cut(data: Any, index: Index) -> Any:
    """A part of nested lists."""
    if not index:
        return data
    first, rest = index[0], index[1:]
    return [cut(part, rest) for part in data[first]] if isinstance(first, slice) else cut(data[first], rest)
