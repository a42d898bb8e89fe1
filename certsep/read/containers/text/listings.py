"""Matrices whose entries each state their place: a sparse display, and tables with one state in each row."""

import math
import re
from dataclasses import replace

from certsep.model.errors import InputError
from certsep.model.wording import option
from certsep.read.containers.text.separators import Row
from certsep.read.containers.variables import MAX_VARIABLES, Variable, of_lists, too_many
from certsep.read.numbers.dims import Dims

_SPARSE = re.compile(
    r"^[ \t]*+\( *+([0-9]{1,3}), *+([0-9]{1,3})\)(?:[ \t]*+->)?[ \t]++([-+(.0-9].*)$", re.MULTILINE
)
_HEADING = re.compile(
    r"(?i)(re|im)?(?:al|ag)?[ _(]*+(?:rho|ρ|r|dm)?[ _(\[]*+"
    r"(?:([0-9])([0-9])|([0-9]{1,3})[_, ]+([0-9]{1,3}))[)\]]*+(?:[ _](re|im)(?:al|ag)?)?"
)


def _first_index(indices: set[int], size: int) -> int:
    first = 0 if 0 in indices else 1
    if (first == 1 and size not in indices) or max(indices) >= size + first:
        raise InputError(
            f"the places count neither plainly from 0 nor from 1 to {size}; give the full matrix"
        )
    return first


def sparse_variable(name: str, text: str, dims: Dims | None) -> Variable | None:
    """Lines such as (1,4) 0.31, as MATLAB, Octave and SciPy print them. Zero rows at the end do not show."""
    found = _SPARSE.findall(text)
    if not found or any(re.match(r"\s*+[-+(.0-9]", line) for line in _SPARSE.sub("", text).split("\n")):
        return None
    if dims is None:
        raise InputError(f"a sparse display does not show the size of the matrix; give {option('dims')}")
    entries, size = {(int(row), int(column)): value.strip() for row, column, value in found}, math.prod(dims)
    if len(entries) < len(found):
        raise InputError("the sparse display gives one place twice; print one matrix")
    is_ket = len({column for _, column in entries}) == 1 < len(entries)
    first = _first_index({index for place in entries for index in place}, size)
    places = range(first, first + size)
    columns = [int(found[0][1])] if is_ket else places
    cells = [[entries.get((row, column), "0") for column in columns] for row in places]
    return of_lists(name, cells).noted(f"Read a sparse display, whose places count from {first}.")


def row_variables(name: str, rows: list[Row]) -> list[Variable]:
    """One matrix for each row, if the headings name all its entries, as Re_rho_01 and Im_rho_01 do."""
    columns = {}
    for column, heading in enumerate(rows[0].cells if rows[1:] else ()):
        if (found := _HEADING.fullmatch(heading)) and not heading.isdecimal():
            columns[
                (found[1] or found[6] or "").lower(), int(found[2] or found[4]), int(found[3] or found[5])
            ] = column
    parts, indices = (
        sorted({key[0] for key in columns}),
        sorted({index for key in columns for index in key[1:]}),
    )
    is_whole = (
        len(columns)
        == len(parts) * len(indices) ** 2
        == sum(map(bool, map(_HEADING.fullmatch, rows[0].cells if rows else ())))
    )
    if (
        not is_whole
        or parts not in ([""], ["im", "re"])
        or len(indices) < 4
        or indices[-1] - indices[0] >= len(indices)
    ):
        return []
    if len(rows) > MAX_VARIABLES:
        raise too_many()

    def matrix(place: int, row: Row) -> Variable:
        if len(row.cells) != len(rows[0].cells):
            raise InputError(
                f"line {row.line} has {len(row.cells)} cells, but the header {len(rows[0].cells)}; correct it"
            )
        pairs = [[[row.cells[columns[part, j, k]] for part in parts[::-1]] for k in indices] for j in indices]
        cells = pairs if parts[1:] else [[entry for (entry,) in line] for line in pairs]
        variable = of_lists(f"{name or 'rho'}[{place}]", cells).noted(
            f"Read line {row.line} as a matrix, by its headings."
        )
        return replace(variable, series=name or "rho", place=place)

    return [matrix(place, row) for place, row in enumerate(rows[1:])]
