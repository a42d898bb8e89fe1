"""The tables in a tree of dictionaries and lists, and their rows as records, whatever they are about."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, NamedTuple

from certsep.model.errors import InputError
from certsep.model.wording import did_you_mean, listed, option, quoted
from certsep.read.numbers.entries import MAX_NESTING
from certsep.read.numbers.nested import is_list

Dictionary = Mapping[Any, Any]
Test = Callable[[Any], object]


class Table(NamedTuple):
    content: Any
    around: tuple[Dictionary, ...] = ()  # the dictionaries that it lies in, from the nearest outwards


def members(tree: Any, path: str = "") -> Iterator[tuple[str, Any, Any]]:
    """The path, such as runs[0].values, the key and the value of each member."""
    if isinstance(tree, Mapping):
        yield from ((f"{path}.{key}".lstrip("."), key, member) for key, member in tree.items())
    elif isinstance(tree, list | tuple):
        yield from ((f"{path}[{place}]", None, member) for place, member in enumerate(tree))


def tables_within(
    tree: Any, is_table: Test, path: str = "", around: tuple[Dictionary, ...] = ()
) -> Iterator[tuple[str, Table]]:
    around = (tree if isinstance(tree, Mapping) else {}, *around)
    for name, _, member in members(tree, path) if len(around) <= MAX_NESTING else ():
        if is_table(member):
            yield name, Table(member, around)
        else:
            yield from tables_within(member, is_table, name, around)


def chosen_name(names: Collection[str], variable: str | None, noun: str = "table") -> str:
    """The one that is asked for, or else the only one."""
    if variable is None and len(names) == 1:
        return next(iter(names))
    if variable is None or variable not in names:
        absent = f"there is no {noun} {quoted(variable)}{did_you_mean(variable, names)}; " if variable else ""
        shown = listed(map(quoted, names)) or "none by name"
        raise InputError(f"{absent}the {noun}s are {shown}; choose one with {option('variable')}")
    return variable


def rows_of(table: Table, is_header: Test) -> Any:
    """Records, wherever the columns have names: as keys, in the first row, or beside the rows."""
    content, siblings = table.content, table.around[0] if table.around else {}
    if isinstance(content, Mapping):  # a single value beside the columns holds for every row
        columns = {key: value for key, value in content.items() if is_list(value)}
        if len(set(map(len, columns.values()))) > 1:
            raise InputError("the columns differ in length; give one entry for each row")
        return [{**content, **dict(zip(columns, cells))} for cells in zip(*columns.values())]
    header = next(
        (siblings[key] for key in ("columns", "header", "headers", "fields") if key in siblings), None
    )
    if len(content) > 1 and is_list(content[0]) and is_header(content[0]):
        header, *content = content
    if header is None or isinstance(content[0], Mapping):
        return content
    if not is_list(header) or any(not is_list(row) or len(row) != len(header) for row in content):
        raise InputError("a row is not as long as the header; give one cell for each column")
    return _named(list(map(str, header)), content)


def _named(header: list[Any], rows: Any) -> list[Dictionary]:
    if len(set(header)) < len(header):
        raise InputError("two columns have the same name; keep one")
    return [dict(zip(header, row)) for row in rows]


def frame_records(frame: Any, is_label: Test, label: str, value: str) -> list[Dictionary]:
    """A pandas DataFrame or Series. An index with names is columns, and one of labels is named `label`."""
    if not hasattr(frame, "columns"):
        frame = frame.to_frame(value if frame.name is None else frame.name)
    if len(frame.columns) and all(map(is_label, frame.columns)) and not any(map(is_label, frame.index)):
        frame = frame.T
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif len(frame) and all(map(is_label, frame.index)):
        frame = frame.set_axis(list(frame.index)).reset_index(names=label, allow_duplicates=True)
    return _named(list(frame.columns), frame.itertuples(index=False, name=None))
