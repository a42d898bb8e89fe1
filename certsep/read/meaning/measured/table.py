"""Tables of measured expectation values, read row by row. docs/tables.md gives the format."""

import contextlib
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from certsep.model.errors import InputError, UnknownColumns, at
from certsep.model.rows import Row
from certsep.model.wording import command, quoted
from certsep.read.containers.tables.cells import comment_text, is_empty
from certsep.read.containers.tables.documents import document_of, is_text
from certsep.read.containers.tables.roles import Record, Roles, read_roles, suggesting_roles, with_roles
from certsep.read.containers.text.arrays import Expected
from certsep.read.meaning.counts.tally import refuse_raw_counts
from certsep.read.meaning.matrices.built_in import shadows_built_in
from certsep.read.meaning.matrices.sources import Source
from certsep.read.meaning.matrices.stacks import has_length_one
from certsep.read.meaning.measured.columns import is_error_name, is_harmless, read_header
from certsep.read.meaning.measured.records import record_data
from certsep.read.meaning.measured.row_reader import RowReader, is_observable, looks_like_row
from certsep.read.meaning.measured.rows import Datum, rows_of
from certsep.read.numbers.dims import parse_dims

MAX_TITLE_LINES = 100

_OTHER_UNIT = re.compile(
    r"(?i)(?:(?:units?|multiples?) of|\bin|/) ?(?:pi\b|π)|\bdeg(?:rees?)?\b|°(?! ?[CF]\b)"
)


@dataclass
class _Table:
    """Tells titles, comments, the header and rows apart."""

    rows: RowReader
    settled: bool = False  # a header or a row has come, so no title can
    doubt: str | None = None  # about a line above, which only a header can show to be a title
    titles: int = 0
    names_a_unit: bool = False  # a title or a comment speaks of degrees, or of units of π

    def take(self, number: int, line: str) -> Datum | None:
        """The row on this line, or None if the line has another purpose."""
        if is_empty(line):
            return None
        comment = comment_text(line)
        if comment is not None or not self.settled:
            self.names_a_unit |= bool(_OTHER_UNIT.search(line))
        if comment is not None:
            if not self.settled:
                self._comment(number, comment)
            return None
        with at(f"line {number}"):
            if not self._is_row(number, line):
                return None
            if self.names_a_unit and self.rows.header and self.rows.header.phase_unit == "":
                raise InputError(
                    "a remark above may give the phases' unit; state it in the header, "
                    "as phase (rad), phase (deg) or phase/pi"
                )
            if self.doubt is None:
                self.settled = True
                return self.rows.read(number, line)
        raise UnknownColumns(self.doubt)

    def _comment(self, number: int, comment: str) -> None:
        """NumPy and gnuplot write the header as a comment. It holds unless a plain header follows."""
        try:
            header = read_header(re.sub(r"^\s*(\w+:\s)?", "", comment))
        except InputError as error:
            self.doubt = f"line {number}: {error}"
            return
        self.rows.header = header or self.rows.header

    def _is_row(self, number: int, line: str) -> bool:
        """Take note of a header or a title, and leave every other line to be read as a row."""
        if looks_like_row(line):
            return True
        if header := read_header(line):
            was_scan = self.rows.header is not None and self.rows.header.is_scan
            if self.rows.count and header != self.rows.header and header.is_scan == was_scan:
                raise InputError("this header differs from what came before; keep one header, at the top")
            self.rows.header, self.settled, self.doubt = header, True, None
            return False
        if self.settled or (self.rows.header and self.rows.fits(line)):
            return True
        self.titles += 1
        self.doubt = self.doubt or (
            f"line {number}: {quoted(line.strip())} is neither a row such as XX,0.95,0.02 nor a header such "
            "as observable,value,error; correct it, or put # in front if it is a title"
        )
        return self.titles > MAX_TITLE_LINES


def _text_data(lines: Iterable[tuple[int, str]]) -> Iterator[Datum]:
    table = _Table(RowReader())
    for number, line in lines:
        if datum := table.take(number, line):
            yield datum
    if not table.rows.count:
        raise UnknownColumns(
            table.doubt or "the table has no rows; write one such as XX,0.95,0.02 on each line"
        )


def _heading(role: str) -> str | None:
    return role if re.fullmatch("observable|value|error|parity|phase(/(deg|rad|pi))?", role) else None


def _guessed_roles(record: Record) -> Roles:
    observables = [name for name, cell in record.items() if isinstance(cell, str) and is_observable(cell)]
    numbers = [name for name, cell in record.items() if not is_text(cell) and not is_harmless(name)]
    errors = [name for name in numbers if is_error_name(name)]
    values = [name for name in numbers if name not in errors]
    return (
        dict(zip(("observable", "value", "error"), [*observables[:1], *values[:1], *errors, *values[1:]]))
        if observables
        else {}
    )


def _data(source: object, variable: str | None, columns: object) -> Iterator[Datum]:
    document = document_of(source, variable)
    if columns is not None:
        document = with_roles(
            document, read_roles(columns, _heading, "observable, value, error, phase, parity")
        )
    with suggesting_roles(document, _guessed_roles) as watched:
        for datum in (
            _text_data(watched.lines) if watched.lines else record_data(watched.tree, watched.variable)
        ):
            yield datum._replace(notes=(*datum.notes, *document.notes))


def _holds_a_state(source: object) -> bool:
    """Whether `decide` would find a square matrix, or a ket that says that it is one."""
    if isinstance(source, str | os.PathLike) and not os.path.isfile(source):
        return isinstance(source, str) and shadows_built_in(source, is_state=True)
    with contextlib.suppress(InputError), contextlib.ExitStack() as stack:
        opened = Source.opened(source, None, Expected(), stack)
        entries = opened.entries(0)
        return len(entries.values.shape) == 2 or not opened.choice.is_bare or has_length_one(entries)
    return False


def read_rows(
    source: object,
    dims: str | Sequence[int] | None = None,
    variable: str | None = None,
    columns: object = None,
) -> Iterator[Row]:
    """The rows of a path, of "-", of an open stream, or of a dictionary or a list.

    Those of a text come each as soon as its line has ended. Without dims, the first row settles them. Matrix
    files are found from the table's folder, or from the current one. `variable` picks a sheet or a member.
    Bad input raises InputError when the iteration reaches it.
    """
    folder = Path(os.fsdecode(source)).parent if isinstance(source, str | os.PathLike) else Path()
    parties, count = None if dims is None else parse_dims(dims), 0
    try:
        for count, row in enumerate(rows_of(_data(source, variable, columns), parties, folder), 1):  # noqa: B007
            yield row
    except InputError:
        if not count:
            refuse_raw_counts(source)
        if count or not _holds_a_state(source):
            raise
        raise InputError(
            f"this is a matrix or a ket, not a table of measured values; give it to {command('decide')}"
        ) from None
