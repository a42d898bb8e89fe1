"""Splitting the lines of a table into cells: the separator, the decimal mark, and MATLAB's column blocks."""

import itertools
import re
from typing import NamedTuple

from certsep.model.errors import InputError
from certsep.model.wording import quoted
from certsep.read.notation.numerals import looks_numeric
from certsep.read.notation.rows import spaced_cells, split_outside, unquoted, with_padding_closed


class Row(NamedTuple):
    line: int
    cells: list[str]


_BLOCK = re.compile(r"\s*Columns? ([0-9]{1,4})(?: (?:through|and|to) ([0-9]{1,4}))?:?\s*")
_COMMA_DECIMAL = re.compile(r"\s*[+-]?[0-9]+(,[0-9]+)?([eE][+-]?[0-9]+)?\s*")


def _separator(lines: list[str]) -> str:
    """The separator of the lines that hold numbers; empty for blanks."""
    lines = [line.rstrip(" \t;,|") for line in lines[-300:]]
    lines = [line for line in lines if re.search(r"""(^|[\s;,|"'(])[-+]?\.?[0-9]""", line)] or lines
    sample = sorted(lines, key=lambda line: -len(re.findall("[0-9]+", line[:2000])))[: len(lines) // 2 + 1][
        :9
    ]

    def is_common(separator: str) -> bool:
        return 2 * sum(len(split_outside(line, separator)) > 1 for line in sample) > len(sample)

    if is_common(";"):
        return ";"
    if all(re.search(r"[0-9] *\| *[-+.0-9]", line) for line in sample):
        return "|"
    has_list_commas = is_common(",") and any(re.search(r",\s", line) for line in sample)
    if is_common("\t") and not has_list_commas:
        is_aligned = any(re.search(r"\S *\t *\t|[0-9.] +[-+]?[0-9.]+(?:\s|$)", line) for line in sample)
        return "" if is_aligned else "\t"
    if not is_common(","):
        return ""
    if not has_list_commas and all(re.search(r"[0-9] +[-+]?[0-9]", line) for line in sample):
        return ""
    commas = [line for line in lines if "," in line]
    is_column = all(map(_COMMA_DECIMAL.fullmatch, commas)) and (
        any(line.strip().lstrip("-").isdigit() for line in lines)
        or any(re.search(",0[0-9]", x) for x in commas)
    )
    return "" if is_column else ","


def pointed(cell: str) -> str:
    """With a decimal point for a comma. What is no number either way stays as typed, to be quoted."""
    return (
        cell if re.search(r"[0-9],[0-9]*,|,[0-9]*+[^-+0-9eEijI ±()/*\\−–]", cell) else cell.replace(",", ".")
    )


def with_decimal_points(rows: list[Row]) -> tuple[list[Row], bool]:
    """Turn decimal commas into points, and say whether there were any. Refuse what may be thousands."""

    def has_comma(cell: str) -> bool:
        return "," in cell and not re.search(r"[(\[](?![0-9]+\))|\{", cell) and looks_numeric(cell)

    commas = [(row.line, cell) for row in rows for cell in row.cells if has_comma(cell)]
    if not commas:
        return rows, False
    line, cell = commas[0]
    if any("." in cell for row in rows for cell in row.cells) or all(
        re.fullmatch(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+", cell) for _, cell in commas
    ):
        raise InputError(
            f"the comma in {quoted(cell)} on line {line} may mark decimals or thousands; write every number "
            "with a decimal point and no grouping"
        )
    return [Row(line, [pointed(c) if has_comma(c) else c for c in cells]) for line, cells in rows], True


def _side_by_side(lines: list[tuple[int, str]]) -> list[Row]:
    """Join the blocks that MATLAB and Octave head with "Columns 1 through 6"."""
    titles: list[Row] = []
    blocks: list[tuple[int, list[Row]]] = []
    last = 0
    for number, line in lines:
        if block := _BLOCK.fullmatch(line):
            if int(block[1]) != last + 1:
                raise InputError(f"line {number} skips or repeats columns; copy the whole matrix once")
            last = int(block[2] or block[1])
            blocks.append((last - int(block[1]) + 1, []))
        else:
            (blocks[-1][1] if blocks else titles).append(Row(number, spaced_cells(line)))
    for width, rows in blocks:
        if len(rows) != len(blocks[0][1]) or any(len(row.cells) != width for row in rows):
            raise InputError("the blocks of columns do not match their headings; copy the whole matrix")
    joined = zip(*(rows for _, rows in blocks))
    return titles + [Row(parts[0].line, [cell for part in parts for cell in part.cells]) for parts in joined]


def split_lines(text: str, first: int) -> list[Row]:
    """The cells of each line that has any, without empty cells at the end. `first` numbers the first line."""
    lines = [(n, line) for n, line in enumerate(text.split("\n"), first) if re.search(r'[^\s;,|"]', line)]
    if any(_BLOCK.fullmatch(line) for _, line in lines):
        return _side_by_side(lines)
    if len(lines) == 1 and re.search(r"[0-9] +[-+]?[0-9.]+ *;|,[^;,]+,[^;,]+;", lines[0][1]):
        lines = [(lines[0][0], row) for row in lines[0][1].split(";") if row.strip()]
    separator = _separator([line for _, line in lines])
    if not separator:
        cells = with_padding_closed([spaced_cells(line.rstrip(" \t;,")) for _, line in lines])
        return [Row(number, row) for (number, _), row in zip(lines, cells)]
    rows = []
    for number, line in lines:
        cells_of_line = [unquoted(cell) for cell in split_outside(line.rstrip(" \t;,"), separator)]
        while cells_of_line and not cells_of_line[-1]:
            cells_of_line.pop()
        rows.append(Row(number, cells_of_line))
    return [row for row in rows if row.cells]


def refuse_blank_cells(lines: list[int]) -> None:
    """The numbers of the lines of a column. Nothing checks a ket's length, so a gap may be an entry."""
    steps = [later - earlier for earlier, later in itertools.pairwise(lines)]
    if len(set(steps)) > 1:
        line = lines[steps.index(max(steps))] + 1
        raise InputError(f"line {line} of the column has no entry; write 0 there, or remove the line")
