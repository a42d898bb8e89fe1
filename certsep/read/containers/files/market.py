"""Matrix Market files. SciPy's reader would round the decimals to doubles, and rejects some real headers."""

import re
from collections.abc import Iterator

from certsep.model.errors import InputError
from certsep.read.containers.variables import Variable, of_lists
from certsep.read.numbers.entries import checked_shape

BANNER = re.compile(r"\s*+%{1,2} ?MatrixMarket", re.IGNORECASE)

_MIRROR = {"general": None, "symmetric": (1, 1), "hermitian": (1, -1), "skew-symmetric": (-1, -1)}


def _signed(word: str, sign: int) -> str:
    return word if sign > 0 else word[1:] if word.startswith("-") else "-" + word.removeprefix("+")


def _cell(words: list[str]) -> str:
    return words[0] if len(words) == 1 else f"({words[0]},{words[1]})"


def _integers(words: list[str], count: int, line: int) -> list[int]:
    if len(words) != count or not all(re.fullmatch("[0-9]{1,18}", word) for word in words):
        raise InputError(f"line {line} should start with {count} whole numbers; export the matrix again")
    return [int(word) for word in words]


def _stored(rows: int, columns: int, symmetry: str) -> Iterator[tuple[int, int]]:
    """The places of an array file: column by column, and only the lower triangle if there is a symmetry."""
    for column in range(columns):
        first = 0 if symmetry == "general" else column + (symmetry == "skew-symmetric")
        yield from ((row, column) for row in range(first, rows))


def market_variable(text: str) -> Variable:
    lines = [(number, line.split()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    header = [word.lower() for word in lines[0][1]][-3:]
    lines = [(number, words) for number, words in lines if not words[0].startswith("%")]
    if len(header) < 3 or header[0] not in ("array", "coordinate") or header[2] not in _MIRROR or not lines:
        raise InputError("the Matrix Market header is incomplete; export the matrix again")
    layout, field, symmetry = header
    if field not in ("real", "float", "double", "integer", "unsigned-integer", "complex"):
        raise InputError("the Matrix Market file holds no values; export it as real, integer or complex")
    indices = 2 if layout == "coordinate" else 0
    (number, words), *body = lines
    rows, columns, *count = _integers(words, 3 if indices else 2, number)
    checked_shape((rows, columns))
    mirror = _MIRROR[symmetry]
    if mirror and rows != columns:
        raise InputError(f"the header says {symmetry} but the matrix is not square; correct the header")
    places = list(_stored(rows, columns, symmetry))
    expected = count[0] if count else len(places)
    if len(body) != expected:
        raise InputError(f"the header promises {expected} entries but {len(body)} follow; export it again")

    cells: dict[tuple[int, int], str] = {}
    for index, (number, words) in enumerate(body):
        if len(words) != indices + 1 + (field == "complex"):
            raise InputError(f"line {number} has {len(words)} numbers, against its header; export it again")
        row, column = (n - 1 for n in _integers(words[:2], 2, number)) if indices else places[index]
        if not (0 <= row < rows and 0 <= column < columns) or (row, column) in cells:
            raise InputError(f"line {number} repeats an entry or lies outside the matrix; count from 1")
        cells[row, column] = _cell(words[indices:])
        if mirror and row != column:
            cells[column, row] = _cell(list(map(_signed, words[indices:], mirror)))
    return of_lists("", [[cells.get((row, column), "0") for column in range(columns)] for row in range(rows)])
