"""Counts in dictionaries and lists, whether Python holds them or JSON spells them."""

from collections.abc import Iterator, Mapping
from typing import Any

from certsep.model.errors import InputError, UnknownColumns, at
from certsep.model.wording import did_you_mean, option, quoted
from certsep.read.containers.tables.documents import is_text
from certsep.read.meaning.counts.headings import (
    qualifies_counts,
    require_raw_name,
    role_of,
    speaks_of_bit_order,
    unknown,
)
from certsep.read.meaning.counts.letters import is_label
from certsep.read.meaning.counts.numbers import read_count
from certsep.read.meaning.counts.records import Record, add_records, is_outcome, label_text
from certsep.read.meaning.counts.runs import Log
from certsep.read.numbers.entries import MAX_NESTING
from certsep.read.numbers.nested import is_list

_EXAMPLE = '{"XZ": {"00": 950, "11": 930}} or {"HH": 950, "HV": 50}'
_LISTED = 12  # tables in a message
_UNNAMED_COLUMNS = {2: ("setting", "counts"), 3: ("setting", "outcome", "counts")}


def _has_columns(tree: Mapping[Any, Any]) -> bool:
    roles = {role_of(key): value for key, value in tree.items()}
    return is_list(roles.get("label")) and (is_list(roles.get("counts")) or any(map(is_outcome, tree)))


def _is_table(tree: Any) -> bool:
    if isinstance(tree, Mapping):
        return any(is_label(key) and role_of(key) is None for key in tree) or _has_columns(tree)
    if not isinstance(tree, list | tuple) or not tree:
        return False
    if isinstance(tree[0], Mapping):
        return "label" in map(role_of, tree[0])
    return isinstance(tree[0], list | tuple) and any(
        is_label(c) or role_of(c) == "label" for c in tree[0][:1]
    )


def _members(tree: Any, path: str) -> Iterator[tuple[str, Any, Any]]:
    """The path, the key and the value of each member."""
    if isinstance(tree, Mapping):
        yield from ((f"{path}.{key}".lstrip("."), key, member) for key, member in tree.items())
    elif isinstance(tree, list | tuple):
        yield from ((f"{path}[{place}]", None, member) for place, member in enumerate(tree))


def _tables(tree: Any, path: str = "", depth: int = 0) -> Iterator[tuple[str, Any]]:
    if _is_table(tree):
        yield path, tree
    elif depth < MAX_NESTING:
        for name, _, member in _members(tree, path):
            yield from _tables(member, name, depth + 1)


def _take_in(key: Any, value: Any, log: Log, depth: int = 0) -> None:
    """Account for something that stands beside the counts. Unknown numbers are refused."""
    role = None if key is None else role_of(key)
    if value is None or value is False:
        return
    if key is not None and role is None:
        require_raw_name(key)
        if speaks_of_bit_order(str(key)):
            log.qiskit = log.qiskit or f"the input has the key {quoted(str(key))}"
            return
    if isinstance(value, Mapping | list | tuple) and depth < MAX_NESTING and role not in ("time", "clock"):
        for _, inner, member in _members(value, ""):
            _take_in(key if inner is None else inner, member, log, depth + 1)
    elif role == "shots":
        with at(quoted(str(key))):
            if log.shots not in (None, read_count(value)):
                raise InputError("it is given twice, with different values; put it in each setting's record")
            log.shots = read_count(value)
    elif is_text(value) or role == "ignored":
        log.remark(str(value))
    elif role not in ("time", "clock") or isinstance(value, Mapping) or is_list(value):
        raise unknown(key)


def _take_in_around(tree: Any, path: str, chosen: str, log: Log) -> None:
    """Everything on the way to the chosen table, and beside it, except other tables of counts."""
    for name, key, member in _members(tree, path):
        if name == chosen or chosen.startswith((f"{name}.", f"{name}[")):
            require_raw_name(key or "")
            log.remark(str(key or ""))
            if name != chosen:
                _take_in_around(member, name, chosen, log)
        elif not any(_tables(member)):
            _take_in(key, member, log)


def _chosen(tree: Any, variable: str | None, log: Log) -> Any:
    tables = dict(_tables(tree))
    if not tables:
        if isinstance(tree, Mapping) and tree and all(map(is_outcome, tree)):
            raise InputError(f"these counts name no setting; put them under one, as in {_EXAMPLE}")
        raise UnknownColumns(f"the input holds no counts by setting; write {_EXAMPLE}")
    for name in tables:
        if any(map(qualifies_counts, name.split("."))):
            raise InputError(
                f"the table {quoted(name)} may change what the counts mean; "
                "remove it, and give any times in the records, as integration_time"
            )
    if "" in tables and variable is not None:
        raise InputError(f"the counts have no named parts; leave out {option('variable')}")
    if variable is None and len(tables) == 1:
        (variable,) = tables
    if variable not in tables:
        absent = (
            f"there are no counts {quoted(variable)}{did_you_mean(variable, tables)}; " if variable else ""
        )
        names = ", ".join(map(quoted, list(tables)[:_LISTED]))
        raise InputError(f"{absent}the tables are {names}; choose one with {option('variable')}")
    if variable:
        _take_in_around(tree, "", variable, log)
        log.note(f"Read the counts in {quoted(variable)}.")
    return tables[variable]


def _by_label(table: Mapping[Any, Any], log: Log) -> Iterator[Record]:
    for key, value in table.items():
        if not is_label(key) or role_of(key) is not None:
            if not is_text(value) and role_of(key) is None and not speaks_of_bit_order(str(key)):
                require_raw_name(key)
                if str(key).lower() not in ("meta", "metadata"):
                    raise InputError(
                        f"{quoted(str(key))} is no setting such as XZ or projector such as HD; "
                        "correct it, or remove it"
                    )
            _take_in(key, value, log)
            continue
        place = quoted(label_text(key))
        if not isinstance(value, Mapping) or not {"counts", "shots", "time"} & set(map(role_of, value)):
            yield place, {"setting": key, "counts": value}
        elif "setting" in value:
            raise InputError(f"{place}: it names a second setting; keep one")
        else:
            yield place, {"setting": key, **value}


def _by_row(rows: Any) -> Iterator[Record]:
    header = None
    for number, row in enumerate(rows, 1):
        place = f"row {number}"
        if isinstance(row, Mapping):
            yield place, row
        elif number == 1 and role_of(row[0]) == "label":
            header = list(map(str, row))
        else:
            names = header or _UNNAMED_COLUMNS.get(len(row) if is_list(row) else 0)
            if not names or not is_list(row) or len(row) != len(names) or len(set(names)) < len(names):
                raise InputError(f'{place}: its cells do not fit the columns; write ["XZ", "01", 950]')
            yield place, dict(zip(names, row))


def _by_column(table: Mapping[Any, Any]) -> list[dict[Any, Any]]:
    columns = {key: value for key, value in table.items() if is_list(value)}
    if len(set(map(len, columns.values()))) > 1:
        raise InputError("the columns differ in length; give one entry for each row")
    return [{**table, **dict(zip(columns, cells))} for cells in zip(*columns.values())]


def tree_log(tree: Any, variable: str | None) -> Log:
    log = Log()
    table = _chosen(tree, variable, log)
    if not isinstance(table, Mapping):
        add_records(_by_row(table), log)
    else:
        add_records(_by_row(_by_column(table)) if _has_columns(table) else _by_label(table, log), log)
    return log


def frame_log(frame: Any) -> Log:
    """A pandas DataFrame or Series. An index of labels, or one with names, counts as columns."""
    if not hasattr(frame, "columns"):
        frame = frame.to_frame("counts" if frame.name is None else frame.name)
    if len(frame.columns) and all(map(is_label, frame.columns)) and not any(map(is_label, frame.index)):
        frame = frame.T
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif len(frame) and all(map(is_label, frame.index)):
        frame = frame.set_axis(list(frame.index)).reset_index(names="setting", allow_duplicates=True)
    if not frame.columns.is_unique:
        raise InputError("two columns have the same name; keep one")
    log = Log(is_table=True)
    add_records(_by_row(frame.to_dict("records")), log)
    return log
