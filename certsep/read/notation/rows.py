"""Splitting one row of text into its entries."""

import re
from collections.abc import Sequence

from certsep.read.numbers.scalars import DECIMAL

_REAL = re.compile(rf"[+-]?{DECIMAL}")
_IMAGINARY = re.compile(rf"[+-]{DECIMAL}[ij]")
_TIGHT = re.compile(rf"[+-]?{DECIMAL}[+-]{DECIMAL}j")
_BAR = re.compile(r"\([0-9]+\)")
_OPERATORS = {"+", "-", "*", "/", "//", "^", "**", "±", "+/-", "+-"}


def split_outside(text: str, separators: str) -> list[str]:
    """Split at each of the characters `separators` that is not inside brackets or double quotes."""
    pattern = f"[{re.escape(separators)}]"
    if not re.search(r'[(\["]', text):
        return re.split(pattern, text)
    pieces, start, depth, in_quotes = [], 0, 0, False
    for match in re.finditer(rf'[()\[\]"]|{pattern}', text):
        mark = match[0]
        if mark == '"':
            in_quotes = not in_quotes
        elif in_quotes:
            continue
        elif mark in "([":
            depth += 1
        elif mark in ")]":
            depth = max(depth - 1, 0)
        elif not depth:
            pieces.append(text[start : match.start()])
            start = match.end()
    return [*pieces, text[start:]]


def unquoted(cell: str) -> str:
    cell = cell.strip()
    if len(cell) > 1 and cell[0] == cell[-1] and cell[0] in "\"'":
        cell = cell[1:-1].strip()
    return "0" if cell == "⋅" else cell  # Julia prints a dot for the zeros of a sparse matrix


def spaced_cells(row: str) -> list[str]:
    """Entries between blanks, by MATLAB's rule: `1 - 2i` is one entry and `1 -2i` is two."""
    cells: list[list[str]] = []
    is_open = False
    for word in filter(None, split_outside(row, " \t\n")):
        is_unit = word in ("i", "j", "I", "im") and bool(cells) and cells[-1][-2:-1] in (["+"], ["-"])
        is_bar = word.startswith(("±", "+/-")) or bool(cells and _BAR.match(word) and "." in cells[-1][-1])
        if cells and (is_open or word in _OPERATORS or is_unit or is_bar):
            cells[-1].append(word)
        else:
            cells.append([word])
        is_open = word in _OPERATORS or (word[-1] in "+-*/" and word[0] not in "+-|<")
        is_open |= word.endswith(("±", "+/-"))
    return [unquoted(" ".join(words)) for words in cells]


def _rejoined(cells: list[str]) -> list[str] | None:
    joined: list[str] = []
    rest = iter(cells)
    for cell in rest:
        if _REAL.fullmatch(cell):
            imaginary = next(rest, "")
            if not _IMAGINARY.fullmatch(imaginary):
                return None
            cell += imaginary
        elif not _TIGHT.fullmatch(cell):
            return None
        joined.append(cell)
    return joined


def with_padding_closed(rows: Sequence[list[str]]) -> list[list[str]]:
    """Join NumPy's `0.5 +0.j`, but only if that leaves every entry with both parts, as NumPy prints them."""
    joined = [cells for cells in map(_rejoined, rows) if cells is not None]
    if len(joined) < len(rows) or (len(rows) == 1 and not any(map(_TIGHT.fullmatch, rows[0]))):
        return list(rows)
    return joined
