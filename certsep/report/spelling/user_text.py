"""A user's text, such as the name of a row or a file, made safe to print."""

import itertools

from certsep.model.exact import Json
from certsep.model.rows import spell_word
from certsep.model.wording import printable
from certsep.report.spelling import tex


def row_labels(rows: list[Json]) -> list[str]:
    """A label for each row of data. Names are quoted, and numbered where two are the same."""
    names = [printable(row["name"][:40]) + "..." * (len(row["name"]) > 40) for row in rows if "name" in row]
    repeated = len(set(names)) < len(names)
    pending = iter(names)
    return [
        spell_word(tuple(row["word"]))
        if "word" in row
        else f'"{next(pending)}"' + f" (row {place})" * repeated
        for place, row in enumerate(rows, 1)
    ]


def basis_labels(dims: tuple[int, ...]) -> list[str]:
    """The levels of each basis state, as in 012, or 1,12 where a level has two digits."""
    comma = "," * (max(dims) > 10)
    return [comma.join(map(str, levels)) for levels in itertools.product(*map(range, dims))]


def row_symbols(rows: list[Json]) -> dict[str, str]:
    """For each row's label, its word, or O with the row's number."""
    return {
        label: tex.observable(label) if "word" in row else f"O_{{{place}}}"
        for place, (label, row) in enumerate(zip(row_labels(rows), rows), 1)
    }
