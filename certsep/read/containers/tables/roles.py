"""The option `columns`, with which a lab says what its table means. It gives the table our own headings."""

import contextlib
import itertools
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from certsep.model.errors import InputError, UnknownColumns, at
from certsep.model.wording import listed, option, quoted
from certsep.read.containers.tables.cells import SEPARATORS, comment_text, is_empty, split_cells
from certsep.read.containers.tables.documents import Document, Lines
from certsep.read.containers.tables.trees import (
    Dictionary,
    Table,
    chosen_name,
    rows_of,
    tables_within,
)
from certsep.read.notation.numerals import looks_numeric

Roles = dict[str, str]  # the user's name for each of our headings
Record = Dictionary

_SAMPLE_LINES = 30  # which are kept, to suggest the option
_MOST_LINES = 10_000  # of a small table
_UNIT = re.compile(r"(?i)deg|°|pi\b|π")


def read_roles(given: object, heading_of: Callable[[str], str | None], known: str) -> Roles:
    """From "value=Mean,error=SEM" or a dictionary. `heading_of` gives our heading for a role."""
    pairs: Any = [pair.partition("=")[::2] for pair in given.split(",")] if isinstance(given, str) else None
    pairs = list(given.items()) if isinstance(given, Mapping) else pairs
    if not pairs or not all(isinstance(role, str) and str(name).strip() for role, name in pairs):
        raise InputError(f"cannot read {option('columns')}; write ROLE=NAME,ROLE=NAME with the roles {known}")
    roles: Roles = {}
    for role, name in pairs:
        heading = heading_of(role.strip())
        if heading is None or heading in roles or str(name).strip() in roles.values():
            raise InputError(
                f"{option('columns')} has an unknown role or a repeat at {quoted(f'{role}={name}')}; "
                f"give each of {known} at most once"
            )
        if heading == "phase" and _UNIT.search(str(name)):
            raise InputError(f"{quoted(name)} has a unit; give it the role phase/deg or phase/pi")
        roles[heading] = str(name).strip()
    return roles


def _places(roles: Roles, names: Sequence[object]) -> list[list[int]] | None:
    """The columns of each role, if these are the headings. A+B joins two of them."""
    headings = [str(name).strip() for name in names]
    wanted = [[name] if name in headings else name.split("+") for name in roles.values()]
    if not all(name in headings for each in wanted for name in each):
        return None
    if twice := [name for each in wanted for name in each if headings.count(name) > 1]:
        raise InputError(f"two columns are named {quoted(twice[0])}; rename one")
    return [list(map(headings.index, each)) for each in wanted]


def _picked(cells: Sequence[Any], places: list[list[int]]) -> list[Any]:
    cells = [*cells, *[""] * max(map(max, places))]
    return ["".join(str(cells[n]) for n in each) if each[1:] else cells[each[0]] for each in places]


def _ignoring(names: Sequence[object], places: list[list[int]]) -> list[str]:
    others = [
        str(name) for n, name in enumerate(names) if name != "" and not any(n in each for each in places)
    ]
    return [f"Ignored {listed(map(quoted, others))}."] * bool(others)


def _missing(roles: Roles) -> InputError:
    return InputError(
        f"no table has all of {', '.join(map(quoted, roles.values()))}; correct {option('columns')}"
    )


def _renamed_lines(lines: Lines, roles: Roles, notes: list[str]) -> Lines:
    """Whatever stands above the header becomes a comment."""
    names: list[str] = []
    for number, line in lines:
        comment = comment_text(line)
        if not names:
            for separator in SEPARATORS if line.count('"') % 2 == 0 else "":
                cells = split_cells(line if comment is None else comment, separator)
                if places := _places(roles, cells):
                    names, joint = cells, "\t" if separator == " " else separator
                    notes += _ignoring(names, places)
                    yield number, joint.join(roles)
                    break
            else:
                yield number, f"# {line}"
        elif comment is not None or is_empty(line):
            yield number, line
        else:
            with at(f"line {number}"):
                cells = split_cells(line, separator)
                if len(cells) > len(names) or (separator == " " and len(cells) < len(names)):
                    raise InputError(f"there are {len(cells)} cells, but {len(names)} columns; correct it")
            if cells != names and places:
                yield number, joint.join(f'"{cell}"' for cell in _picked(cells, places))
    if not names:
        raise _missing(roles)


def _records(tree: Any) -> list[Dictionary]:
    """The rows of anything that is a table with named columns."""
    if hasattr(tree, "reset_index"):
        return list(tree.reset_index(drop=type(tree.index).__name__ == "RangeIndex").to_dict("records"))
    with contextlib.suppress(InputError):
        rows = (
            rows_of(Table(tree), lambda row: True)
            if isinstance(tree, Mapping | list | tuple) and tree
            else []
        )
        if all(isinstance(row, Mapping) for row in rows):
            return list(rows)
    return []


def _tables(tree: Any, fits: Callable[[Dictionary], object]) -> dict[str, list[Dictionary]]:
    """Those whose first row fits."""

    def is_table(value: Any) -> bool:
        return any(map(fits, _records(value)[:1]))

    found = [("", Table(tree))] if is_table(tree) else tables_within(tree, is_table)
    return {name: _records(table.content) for name, table in found}


def with_roles(document: Document, roles: Roles) -> Document:
    if document.lines:
        return Document(_renamed_lines(document.lines, roles, document.notes), notes=document.notes)
    tables = _tables(document.tree, lambda record: _places(roles, list(record)))
    renamed, notes = [], list[str]()
    for record in tables[chosen_name(tables, document.variable)] if tables else [{}]:
        if not (places := _places(roles, list(record))):
            raise _missing(roles)
        renamed.append(dict(zip(roles, _picked(list(record.values()), places))))
        notes = notes or _ignoring(list(record), places)
    return Document(tree=renamed, notes=notes)


def named_rows(
    document: Document, headings: Sequence[str], heading_of: Callable[[object], str | None]
) -> list[list[Any]]:
    """The cells of a small table under the headings that `heading_of` finds. Other columns are ignored."""

    def places(names: Sequence[object]) -> list[list[int]] | None:
        return _places(dict(zip(headings, headings)), [heading_of(name) or "" for name in names])

    if not document.lines:
        tables = _tables(document.tree, lambda record: places(list(record)))
        records = tables[chosen_name(tables, None)] if tables else []
        rows = [(places(list(record)), list(record.values())) for record in records]
    else:
        names, rows = list[str](), []
        for number, line in itertools.islice(document.lines, _MOST_LINES):
            comment = comment_text(line)
            if not names and line.count('"') % 2 == 0:
                splits = ((split_cells(line if comment is None else comment, s), s) for s in SEPARATORS)
                names, separator = next((split for split in splits if places(split[0])), ([], ""))
            elif names and comment is None and not is_empty(line):
                with at(f"line {number}"):
                    cells = split_cells(line, separator)
                    if len(cells) > len(names) or (separator == " " and len(cells) < len(names)):
                        raise InputError(
                            f"there are {len(cells)} cells, but {len(names)} columns; correct it"
                        )
                rows += [(places(names), cells)] * (cells != names)
        if next(document.lines, None):
            raise InputError(f"the table has more than {_MOST_LINES:,} lines; give one for each qubit")
    if not rows or not all(found for found, _ in rows):
        raise InputError(f"there is no table with these columns; write rows under {','.join(headings)}")
    return [_picked(cells, found) for found, cells in rows if found]


def _first_record(lines: list[str]) -> Record:
    """The first row that has a number, under as many headings."""
    lines = [comment_text(line) or line for line in lines if not is_empty(line) and line.count('"') % 2 == 0]
    for above, line in zip(lines, lines[1:]):
        for separator in SEPARATORS:
            names, cells = split_cells(above, separator), split_cells(line, separator)
            if (
                1 < len(names) == len(cells)
                and any(map(looks_numeric, cells))
                and not all(map(looks_numeric, names))
            ):
                return dict(zip(names, cells))
    return {}


@contextlib.contextmanager
def suggesting_roles(document: Document, guess: Callable[[Record], Roles]) -> Iterator[Document]:
    """Within this, a refusal that the option would settle shows it, with the table's own headings."""
    seen: list[str] = []

    def watched(lines: Lines) -> Lines:
        for number, line in itertools.islice(lines, _SAMPLE_LINES):
            seen.append(line)
            yield number, line

    try:
        yield Document(
            document.lines and itertools.chain(watched(document.lines), document.lines),
            document.tree,
            document.variable,
        )
    except UnknownColumns as error:
        with contextlib.suppress(InputError):
            seen += [line for _, line in itertools.islice(document.lines or (), 1)]
        record = _first_record(seen) or next((rows[0] for rows in _tables(document.tree, bool).values()), {})
        roles = guess(
            {str(name): cell for name, cell in record.items() if name != "" and "," not in str(name)}
        )
        if len(roles) < 2:
            raise
        flag = option("columns", ",".join(f"{role}={name}" for role, name in roles.items()))
        raise InputError(f"{error}. Or say what the columns mean, as in {flag}") from None
