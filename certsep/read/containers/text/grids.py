"""Tables of numbers, among their titles and labels."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from certsep.model.errors import InputError
from certsep.model.wording import quoted
from certsep.read.containers.text.bases import check_labels, is_index, labelled_vector
from certsep.read.containers.text.sections import DATE, LINE_START, NUMBER
from certsep.read.containers.text.separators import Row, refuse_blank_cells, with_decimal_points
from certsep.read.containers.variables import (
    LEAST_DIMENSION,
    Kind,
    Variable,
    measured_values,
    of_lists,
    unusable,
)
from certsep.read.notation.numerals import looks_numeric
from certsep.read.notation.operators import is_sum
from certsep.read.notation.words import is_word

_SAMPLE_CELLS = 8  # at the start of a row, which show whether it holds numbers
_SAMPLE_LINES = 300  # which show whether a text lists measured values
_MOST_COLUMNS = 10  # of numbers in a table of measured values
_LISTED = 6  # skipped lines in a note

_BROKEN_ENTRY = re.compile(
    r"^[-+.]?\d\S*$|^[^=:]*[.,]\d+$|[√/]\S*\d\S*$|^(?:n/?a|null|none|missing|[-?]+)$", re.IGNORECASE
)
_FORMULA = re.compile(r"-\w+|\\.*|\S*\w[*^]\S+|\w{1,5} ?[-+/] ?\w|\w{1,2}[-+/]\w+|[A-Za-z]\w*[(\[]\S*[)\]]")
_NUMBERS_IN_PROSE = re.compile(
    r"(?:(?:^|[\s,;:=(\[]+)[-+]?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?[ij]?(?![-/:\w.])){4}"
)
_COUNTED_NOUN = re.compile(r"[0-9]+ [A-Za-z]{3,}$")  # as in: 2 qubits
_RE_AND_IM = re.compile(r"re(al)?\b.* im(ag|aginary)?\b.*")
_IDENTIFIER = re.compile(r"[^\W\d]\w*")


def _is_data(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell][:_SAMPLE_CELLS]
    if len(cells) <= 2:  # a label and a value
        return bool(cells) and looks_numeric(cells[-1])
    return 2 * sum(map(looks_numeric, cells)) > len(cells)


def _is_all_numbers(row: Row) -> bool:
    return _is_data(row) and all(
        looks_numeric(cell) and not DATE.match(cell) and not _COUNTED_NOUN.match(cell)
        for cell in row.cells
        if cell
    )


def _ragged(row: Row, width: int) -> InputError:
    if not _is_data(row):
        return InputError(
            f"line {row.line}, {quoted(' '.join(row.cells))}, is not a row of numbers; remove it"
        )
    return InputError(
        f"line {row.line} has {len(row.cells)} entries but most have {width}; make the rows equally long"
    )


def _starts_with_numbered_header(body: list[list[str]]) -> bool:
    """Whether the first row counts the columns, as pandas writes it, and so is no row of the matrix."""
    first, *rest = body
    numbers = first if looks_numeric(first[0]) else first[1:]
    is_counting = is_index(numbers) or (not first[0] and is_index([cells[0] for cells in rest]))
    is_over_a_ket = len(rest) == 1 and numbers is first
    return bool(rest) and is_counting and (len(rest) == len(numbers) or is_over_a_ket)


def _has_side_labels(header: list[str], body: list[list[str]], is_split: bool) -> bool:
    """Whether the first column holds words, or counts the rows of a square matrix or of a ket."""
    sides, width = [cells[0] for cells in body], len(body[0])
    is_ket = width == 3 if is_split else width == 2 and bool(header)
    is_counted = is_index(sides) and (width == len(body) + 1 or is_ket or (width == 2 and sides[0] == "00"))
    return width > 1 and (is_counted or 2 * sum(map(looks_numeric, sides)) < len(sides))


def _has_remarks(body: list[list[str]]) -> bool:
    """Whether a column of text follows a square matrix."""
    is_text = not any(looks_numeric(cells[-1].lstrip("±+/-")) for cells in body)
    return is_text and len(body[0]) - 1 == len(body) >= LEAST_DIMENSION


def _without_labels(header: list[str], body: list[list[str]]) -> tuple[list[Any], list[str], list[str]]:
    """The numbers of the body, given the line above it; the rows' labels; and notes on what was dropped."""
    indent = min(next(n for n, cell in enumerate(cells) if cell) for cells in body)  # empty columns
    body = [cells[indent:] for cells in body]
    labels: list[str] = []
    notes = []
    if _starts_with_numbered_header(body):
        header, body = body[0], body[1:]
        notes.append("Took the first row as labels.")
    if len(body) > LEAST_DIMENSION and body[0] == ["", "0"]:  # a pandas Series
        header, body = ["index", "value"], body[1:]
    is_split = bool(_RE_AND_IM.fullmatch(" ".join(header[-2:]).lower()))
    if _has_side_labels(header, body, is_split):
        labels, body = [cells[0] for cells in body], [cells[1:] for cells in body]
        notes.insert(0, "Took the first column as labels.")
    header = [cell for cell in header if cell]
    if _has_remarks(body):
        labels, body = labels or [cells[-1] for cells in body], [cells[:-1] for cells in body]
        header = header[:-1] if len(header) > len(body) else header
        notes.append("Skipped the last column, which holds text.")
    width = len(body[0])
    check_labels(labels, header[-width:] if width > 2 and len(header) in (width, width + 1) else [])
    return [[pair] for pair in body] if is_split and width == 2 else body, labels, notes


def _may_be_skipped(row: Row, width: int, height: int, is_above: bool) -> bool:
    """Whether a line outside the table is a title or a footer, and not a row gone wrong."""
    is_size = width > 2 and row.cells in ([str(width)], [str(width)] * 2)
    if is_above and (is_size or (len(row.cells) == width - 1 and is_index(row.cells))):
        return True
    if _is_all_numbers(row):
        return False
    if width > 2 and height > 1:
        return True
    # Nothing checks the length of a ket, so beside one only plain words may be passed over.
    start = row.cells[0][:LINE_START]
    texts = [start, " ".join(row.cells)[:LINE_START]] if width == 1 else [start]
    if _FORMULA.fullmatch(start) or any(map(_BROKEN_ENTRY.search, texts)):
        return False
    return is_above or len(row.cells) > width or " " in start


def _is_observable(cell: str) -> bool:
    return len(cell) > 1 and (is_word(cell) or (not looks_numeric(cell) and is_sum(cell)))


def _is_measurement(line: str) -> bool:
    """An observable with a value and a few numbers more. HH with four numbers is a row of a matrix."""
    cells = re.split(r"""[\s,;|"']+""", line[:LINE_START].strip())
    words = list(filter(_is_observable, cells[:_SAMPLE_CELLS]))
    if len(words) != 1:
        return False
    count = sum(looks_numeric(cell) and not is_sum(cell) for cell in cells)
    return 0 < count < (LEAST_DIMENSION if set(words[0]) <= set("HV") else _MOST_COLUMNS)


def lists_observables(text: str) -> bool:
    """Whether most lines with a number are those of a table of measured values."""
    lines = [line for line in text.split("\n")[:_SAMPLE_LINES] if NUMBER.search(line[:LINE_START])]
    return 2 * sum(map(_is_measurement, lines)) > len(lines)


def _is_measured(variable: Variable, labels: list[str], body: list[Row]) -> bool:
    """A square matrix, and a ket in the basis of H and V, may have labels that are words too."""
    sides = variable.sides
    is_square = len(sides) == 2 and sides[0] == sides[1] >= LEAST_DIMENSION
    is_ket = len(sides) == 1 and bool(labels) and set("".join(labels)) <= set("HV|>")
    return not (is_square or is_ket) and lists_observables("\n".join(" ".join(row.cells) for row in body))


def _vector(variable: Variable, header: list[str], labels: list[str], cells: list[Any]) -> Variable:
    """The header labels the entries of a row, and names a column."""
    if len(cells) == 1 and len(header) == variable.size:
        if all(set(heading) <= set("IXYZ") for heading in header):
            return measured_values(variable.name)
        return labelled_vector(variable, header, cells[0])
    header = [cell for cell in header if cell]
    if not variable.name and len(header) == 1 + bool(labels) and _IDENTIFIER.fullmatch(header[-1]):
        variable = replace(variable, name=header[-1])
    return labelled_vector(variable, labels, [row[0] for row in cells]) if labels else variable


def _aside(row: Row) -> Iterator[Variable]:
    """A skipped line with a list of numbers in it."""
    text = " ".join(row.cells)[:LINE_START]
    if _NUMBERS_IN_PROSE.search(text) and not is_index(list(filter(looks_numeric, row.cells))):
        word = _IDENTIFIER.match(text)
        reason = f"line {row.line} has words and numbers together; put its numbers in brackets after name ="
        yield unusable(word[0] if word else f"line {row.line}", Kind.OPAQUE, reason)


def _parted(rows: list[Row]) -> tuple[list[Row], list[Row], list[Row]]:
    """The titles, the table and the footers. The table's width is the one that holds the most rows."""
    widths = Counter(len(row.cells) for row in rows if _is_data(row))
    if not widths:
        raise InputError("there are no numbers to read; give a square matrix or a ket")
    # Rows too short for a matrix count for less, so that a few lone numbers do not outvote one.
    width = max(widths, key=lambda width: (widths[width] * min(width, LEAST_DIMENSION), width))
    fitting = [index for index, row in enumerate(rows) if len(row.cells) == width and _is_data(row)]
    above, body, below = rows[: fitting[0]], rows[fitting[0] : fitting[-1] + 1], rows[fitting[-1] + 1 :]
    for row in body:
        if len(row.cells) != width or not any(map(looks_numeric, row.cells)):
            raise _ragged(row, width)
    for row in (*above, *below):
        if not _may_be_skipped(row, width, len(body), row.line < body[0].line):
            raise _ragged(row, width)
    return above, body, below


def _skipped_note(rows: list[Row]) -> str:
    shown = ", ".join(str(row.line) for row in rows[:_LISTED])
    more = " and others" if len(rows) > _LISTED else ""
    return f"Skipped {'lines' if rows[1:] else 'line'} {shown}{more}, as titles or labels."


def grid_variables(name: str, rows: list[Row]) -> list[Variable]:
    """The table, and then whatever else has numbers in the lines around it."""
    above, body, below = _parted(rows)
    body, had_commas = with_decimal_points(body)
    header = above[-1].cells if above else []
    cells, labels, notes = _without_labels(header, [row.cells for row in body])
    if above or below:
        notes.insert(0, _skipped_note(above + below))
    if had_commas:
        notes.append("Read commas as decimal marks.")
    variable = of_lists(name, cells).noted(*notes)
    if _is_measured(variable, labels, body):
        return [measured_values(name)]
    if len(variable.sides) == 1:
        if not labels:
            refuse_blank_cells([row.line for row in body[-len(cells) :]])
        variable = _vector(variable, header, labels, cells)
    return [variable, *(aside for row in above + below for aside in _aside(row))]
