"""Lists of rows, whether Python holds them or a file spells them."""

from collections.abc import Callable
from typing import Any

from certsep.model.errors import InputError
from certsep.read.numbers.digits import scalar_entries
from certsep.read.numbers.entries import MAX_NESTING, Entries, checked_shape, position
from certsep.read.numbers.scalars import Scalar, paired


def nested_shape(data: object) -> tuple[int, ...]:
    """The shape that the first entry of each level suggests."""
    shape: list[int] = []
    while isinstance(data, list | tuple):
        if len(shape) == MAX_NESTING:
            raise InputError(f"the lists are nested more than {MAX_NESTING} deep; give a list of rows")
        shape.append(len(data))
        data = data[0] if data else None
    return tuple(shape)


def holds_pairs(shape: tuple[int, ...], in_kets: bool = False) -> bool:
    """Whether the innermost lists are [real, imaginary]."""
    ranks = (2, 3, 4) if in_kets else (3, 4)
    return len(shape) in ranks and shape[-1] == 2 and max(shape[-3:-1]) >= 4


def flattened(data: Any, shape: tuple[int, ...]) -> list[Any]:
    """The entries row by row, once every row is seen to fit the shape."""
    level = [data]
    for length in shape:
        for index, row in enumerate(level):
            found = len(row) if isinstance(row, list | tuple) else 1
            if found != length or not isinstance(row, list | tuple):
                raise InputError(
                    f"row {index + 1} has {found} entries but row 1 has {length}; make the rows equally long"
                )
        level = [entry for row in level for entry in row]
    return level


def nested_entries(data: Any, read: Callable[[Any], Scalar], pair_kets: bool = False) -> Entries:
    """Read each entry with `read`. With `pair_kets`, a list of pairs is a complex ket."""
    outer = nested_shape(data)
    pairs = holds_pairs(outer, pair_kets)
    outer = outer[:-1] if pairs else outer
    if len(outer) == 2 and max(outer) <= 1000:
        flattened(data, outer)  # name a short first row before its shape is blamed
    shape = checked_shape(outer)
    known: dict[str, Scalar] = {}

    def scalar(entry: Any) -> Scalar:
        if isinstance(entry, str):
            if entry not in known:
                known[entry] = read(entry)
            return known[entry]
        if not isinstance(entry, list | tuple):
            return read(entry)
        if not pairs or len(entry) != 2 or any(isinstance(part, list | tuple) for part in entry):
            raise InputError("is a list; give a list of rows of numbers")
        return paired(*map(scalar, entry))

    scalars = []
    for index, entry in enumerate(flattened(data, outer)):
        try:
            scalars.append(scalar(entry))
        except InputError as error:
            raise InputError(f"{position(index, shape)} {error}") from None
    entries = scalar_entries(scalars, shape)
    return entries.noted("Read each pair as a real and an imaginary part.") if pairs else entries


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0
