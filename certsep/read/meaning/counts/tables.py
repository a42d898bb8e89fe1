"""Counts in a table of text: long, wide, or one projector to a line."""

import re
from collections.abc import Iterable, Iterator

from certsep.model.errors import InputError, UnknownColumns, at
from certsep.model.wording import quoted
from certsep.read.containers.tables.cells import SEPARATORS, comment_text, is_empty, separator_of, split_cells
from certsep.read.containers.tables.lines import MAX_LINE
from certsep.read.meaning.counts.columns import Columns, is_grid, label_columns
from certsep.read.meaning.counts.headings import mentions_labels, role_of
from certsep.read.meaning.counts.letters import is_label, is_projector, letters_of
from certsep.read.meaning.counts.outcomes import heads_an_outcome, is_outcome
from certsep.read.meaning.counts.records import Record, add_records
from certsep.read.meaning.counts.runs import Log

_HEADERS = "setting,outcome,counts or setting,00,01,10,11 or projector,counts"
_LONGEST_HEADER = 2000  # characters, unless it has a name such as `setting`
_CELL = r"[A-Za-z0-9+-][A-Za-z0-9+.:-]*+"  # holds no separator, blank or remark


def _header(line: str, known: list[str] | None) -> tuple[list[str], str] | None:
    """The names and the separator, if the line is a header. `known` are those of the rows above.

    An empty corner heads the labels, except that in a long table it repeats the label above.
    """
    is_unlikely = known is not None or len(line) > _LONGEST_HEADER
    if line.count('"') % 2 or (
        is_unlikely and line.lstrip("\"' ")[:1].isalnum() and not mentions_labels(line)
    ):
        return None
    has_corner = "outcome" not in map(role_of, known or ())
    for separator in SEPARATORS:
        names = split_cells(line, separator)
        if not names[1:]:
            continue
        found = list(map(role_of, names))
        if "label" not in found and has_corner:
            if not names[0] and all(map(heads_an_outcome, names[1:])):
                return ["setting", *names[1:]], separator
            if is_grid(names[1:]) and re.fullmatch(r"|(?i:a|alice) ?[/\\] ?(?i:b|bob)", names[0]):
                return ["projector", *names[1:]], separator
        has_numbers = "counts" in found or "outcome" in found or any(map(is_outcome, names))
        if "label" in found and (has_numbers or separator != " "):
            return names, separator
        labels = label_columns(names)
        if labels and (has_numbers or len(labels) > 1 < len(names) - len(labels)) and separator != " ":
            return names, separator
    return None


def _plain_row(names: list[str], separator: str) -> re.Pattern[str]:
    """Rows that need only be split: every cell is filled and plain, and the label is in capitals."""
    labels = label_columns(names) or [name for name in names if role_of(name) == "label"]
    cells = ("[IXYZ]++" if name in labels else _CELL for name in names)
    blanks = "" if separator == " " else " *+"
    padded = (f'{blanks}(?:"{cell}"|{cell}){blanks}' for cell in cells)
    is_plain = len(set(names)) == len(names) and all(names[1:])
    return re.compile(re.escape(separator).join(padded) if is_plain else "(?!)")


def _implied_header(cells: list[str]) -> list[str]:
    """Only two kinds of row can be read in one way alone: HD,500 and XZ,01,500."""
    letters = letters_of(cells[0])
    if len(cells) == 2 and is_projector(letters):
        return ["projector", "counts"]
    if len(cells) == 3 and set(letters) <= set("XYZ") and is_outcome(cells[1]):
        return ["setting", "outcome", "counts"]
    raise UnknownColumns(f"the columns have no names; add a header such as {_HEADERS}")


def _record(names: list[str], cells: list[str], separator: str) -> dict[str, str]:
    if len(cells) > len(names) or (separator == " " and len(cells) < len(names)):
        raise InputError(
            f"there are {len(cells)} cells, but {len(names)} columns; name every column in a header, "
            "and write numbers with no mark for thousands"
        )
    filled = [(name, cell) for name, cell in zip(names, cells + [""] * len(names)) if name or cell]
    record = dict(filled)
    if len(record) < len(filled):
        raise InputError("two columns have the same name; keep one")
    if "" in record and names[0]:
        raise InputError("a column has no name; name it, or remove it")
    return record


def _records(lines: Iterable[tuple[int, str]], log: Log) -> Iterator[Record]:
    """Lines above a header are titles, unless they start as a row does. A header may be a comment."""
    header: tuple[list[str], str] | None = None
    title, has_rows, plain = "", False, None
    for number, line in lines:
        if header and plain and plain.fullmatch(line):
            cells = line.replace('"', "").replace(header[1], " ").split()
            yield f"line {number}", dict(zip(header[0], cells))
            continue
        with at(place := f"line {number}"):
            if len(line) > MAX_LINE:
                raise InputError(f"it is longer than {MAX_LINE:,} characters; put one row on each line")
            comment = comment_text(line)
            if is_empty(line):
                continue
            found = _header(line if comment is None else comment, header[0] if header and has_rows else None)
            if found and not has_rows and (comment is None or not header):
                Columns.of(tuple(found[0]))
                header, title = found, ""
            elif found and comment is None:
                if found != header:
                    raise InputError("this header differs from what came before; keep one, at the top")
            elif comment is not None:
                log.remark(comment)
            elif header or is_label(
                re.split(r"[;,|\t]|(?<!\s)\s++(?=[-+\d])", line.strip(' \t|;,"'))[0].strip('"')
            ):
                if title:
                    raise UnknownColumns(
                        f"{title} is neither a row nor a header; put # in front if it is a title"
                    )
                separator = header[1] if header else separator_of(line, None)
                cells = split_cells(line, separator)
                if header and cells == header[0]:
                    continue
                header, has_rows = header or (_implied_header(cells), separator), True
                plain = plain or _plain_row(*header)
                if " #" in line:
                    log.remark(line.partition(" #")[2])
                record = _record(header[0], cells, separator)
                yield place, record
            else:
                log.remark(line)
                title = title or f"{quoted(line.strip())} on {place}"
    if not has_rows:
        raise UnknownColumns(f"there is no table of counts; write rows under a header such as {_HEADERS}")


def table_log(lines: Iterable[tuple[int, str]], log: Log) -> Log:
    log.is_table = True
    add_records(_records(lines, log), log)
    return log
