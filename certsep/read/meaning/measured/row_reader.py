"""One line of data, turned into a row. Whatever could be read in two ways is refused."""

import re
from dataclasses import dataclass
from fractions import Fraction

from certsep.model.errors import InputError, UnknownColumns
from certsep.model.wording import quoted
from certsep.read.containers.tables.cells import separator_of, split_cells
from certsep.read.containers.text.separators import pointed
from certsep.read.meaning.measured.columns import Columns
from certsep.read.meaning.measured.rows import FILE, Datum, built_in_observable
from certsep.read.notation.bloch import BLOCH_WORD, is_bloch
from certsep.read.notation.kets import KET
from certsep.read.notation.numerals import looks_numeric
from certsep.read.notation.operators import is_sum
from certsep.read.notation.words import WORD_IN_A_SUM, is_word, polarisations, signed
from certsep.read.numbers.error_bars import read_measurement

MISSING_ERROR = "the error is missing; fill it in, with 0 for an exact value"

_NO_HEADER = Columns(("observable", "value", "error"), "", 0, 1, 2)
_NUMERIC = re.compile(r"(?![0-9]+-[0-9]+-)(?=.*\d)[-+−–±.,/()%\d\seE]+")  # but not a date
_TERM = rf"(?:[0-9./]++ *+\*? *+)?{WORD_IN_A_SUM.pattern}"
_SPACED_SUM = re.compile(rf"^\s*+[-+(]*+{_TERM}(?: *+[-+−] *+{_TERM})++(?:\)[*/][\w.()]++)?")
_UNQUOTED_BLOCH = re.compile(rf'"[^"]*"|(?<![^\s,;|])({BLOCH_WORD.pattern})(?![^\s,;|])')
_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2},\d{3}(?!\d)")


def _cells(line: str, columns: Columns) -> tuple[list[str], str]:
    line = _UNQUOTED_BLOCH.sub(
        lambda cell: f'"{cell[1]}"' if cell[1] else cell[0], line
    )  # B(0,0) is one cell
    loose = columns.separator in ("", " ") and columns.observable == 0
    if loose:  # the blanks in XX + ZZ separate no cells
        line = _SPACED_SUM.sub(lambda terms: f'"{terms[0].strip()}"', line)
    separator = separator_of(line, None if loose else columns.separator)
    cells = split_cells(line, separator)
    start = columns.observable
    while separator == " " and len(cells) > start + 1 and all(map(is_word, cells[start : start + 2])):
        cells[start : start + 2] = [" ".join(cells[start : start + 2])]
    if separator == "\t" and len(cells) > len(columns.names) and all(columns.names):  # tabs for alignment
        cells = [cell for cell in cells if cell]
    return cells, separator


def is_observable(text: str) -> bool:
    try:
        return bool(
            is_word(text)
            or is_bloch(text)
            or is_sum(text)
            or FILE.fullmatch(text)
            or KET.search(text)
            or built_in_observable(text)
        )
    except InputError:
        return False


def require_plausible_error(observable: object, width: Fraction) -> None:
    """Where no name calls a number the error, it may be a count of shots."""
    if isinstance(observable, str) and (is_word(observable) or is_bloch(observable)) and width > 2:
        raise InputError("the error is above 2, the whole range of a word; correct it, or add a header")


def looks_like_row(line: str) -> bool:
    """Whether the line is meant as a row of a table without a header, correct or not."""
    cells, separator = _cells(line.replace('"', "") if line.count('"') % 2 else line, _NO_HEADER)
    if (
        cells
        and is_word(cells[0])
        and len(cells[0]) > 1
        and separator != " "
        and not polarisations(signed(cells[0])[1])
    ):
        return True
    names = [cell for cell in cells if cell and not _NUMERIC.fullmatch(cell)]
    return len(names) == 1 and len(cells) > 1 and is_observable(names[0])


@dataclass
class RowReader:
    """Reads the rows of one table in turn. Earlier rows show the table's habits."""

    header: Columns | None = None
    count: int = 0
    points_seen: bool = False
    errors_seen: bool = False

    def fits(self, line: str) -> bool:
        """Whether the line has an observable where the header puts one."""
        columns = self.header or _NO_HEADER
        fitting = looks_numeric if columns.is_scan else is_observable
        return any(map(fitting, _cells(line, columns)[0][columns.observable :][:1]))

    def read(self, number: int, line: str) -> Datum:
        columns = self.header or _NO_HEADER
        cells, separator = _cells(line, columns)
        numbers = [n for n in (columns.value, columns.error) if n is not None and n < len(cells)]
        self.points_seen |= any("." in cells[n] for n in numbers)
        if separator == ",":
            self._refuse_split_number(cells, numbers)
        self._check_count(cells, separator, columns)
        cells += [""] * (len(columns.names) - len(cells))
        text, value = cells[columns.observable], cells[columns.value]
        error = "" if columns.error is None else cells[columns.error]
        if not text or not value:
            raise InputError(
                f"the {'value' if text else 'observable'} is missing; fill it in or remove the row"
            )
        columns.require_expectation(cells)
        for cell in (value, error):
            if not is_word(text) and _THOUSANDS.search(cell) and (self.points_seen or separator != ";"):
                raise InputError(f"the comma in {quoted(cell)} may mark thousands; use a decimal point only")
        centre, width = read_measurement(pointed(value), pointed(error) or None)
        if width is None:
            self._refuse_lost_error(cells, columns)
        elif self.header is None:
            require_plausible_error(text, width)
        self.errors_seen |= bool(error)
        self.count += 1
        return Datum(columns.observable_of(text), centre, width, f"line {number}", number)

    def _refuse_split_number(self, cells: list[str], numbers: list[int]) -> None:
        """Refuse XX,0,95. A zero after the comma gives the same value either way."""
        tail = r"0*[1-9]\d*(?:\s*[(±+].*)?" if self.header else r"0*[1-9]\d*(?:\s*[(±+eE].*)?"
        for n in numbers:
            neighbour = cells[n + 1] if n + 1 < len(cells) else ""
            is_count = self.header and n + 1 in self.header.counts and not neighbour.startswith("0")
            split = re.search(r"^[-+−–]?\d+$|[±/(-]\s*0$", cells[n]) and re.fullmatch(tail, neighbour)
            if split and not (is_count and self.points_seen):
                raise InputError(
                    f"{quoted(cells[n] + ',' + neighbour)} may be one number with a decimal comma; "
                    "write numbers with a decimal point, or separate the columns with ;"
                )

    def _check_count(self, cells: list[str], separator: str, columns: Columns) -> None:
        """With spaces, a missing cell would shift its neighbours into the wrong columns."""
        count, expected = len(cells), len(columns.names)
        if count > expected or (
            separator == " " and count < expected and expected > 2 + (columns.error is not None)
        ):
            names = ", ".join(columns.names)[:80]
            raise InputError(
                f"there are {count} cells, but the columns are {names}; "
                "name every column in a header, and quote any cell that holds the separator"
            )

    def _refuse_lost_error(self, cells: list[str], columns: Columns) -> None:
        if columns.error is not None and (self.header or self.errors_seen):
            raise InputError(MISSING_ERROR)
        for n in columns.unknown:
            if _NUMERIC.fullmatch(cells[n]):
                raise UnknownColumns(
                    f"column {n + 1}, {quoted(columns.names[n])}, holds a number that may be the error; "
                    "name it error if so, and otherwise remove it or add an error column"
                )
