"""Counts in dictionaries and lists, whether Python holds them or JSON spells them."""

from collections.abc import Iterator, Mapping
from typing import Any

from certsep.model.errors import InputError, UnknownColumns, at
from certsep.model.wording import option, quoted
from certsep.read.containers.objects import libraries_of
from certsep.read.containers.tables.documents import is_text
from certsep.read.containers.tables.trees import (
    Table,
    chosen_name,
    frame_records,
    members,
    rows_of,
    tables_within,
)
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
        for _, inner, member in members(value, ""):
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
    for name, key, member in members(tree, path):
        if name == chosen or chosen.startswith((f"{name}.", f"{name}[")):
            require_raw_name(key or "")
            log.remark(str(key or ""))
            if name != chosen:
                _take_in_around(member, name, chosen, log)
        elif not (_is_table(member) or any(tables_within(member, _is_table))):
            _take_in(key, member, log)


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


def _chosen(tree: Any, variable: str | None, log: Log) -> Any:
    if _is_table(tree):
        if variable is not None:
            raise InputError(f"the counts have no named parts; leave out {option('variable')}")
        return tree
    tables = dict(tables_within(tree, _is_table))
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
    name = chosen_name(tables, variable)
    _take_in_around(tree, "", name, log)
    log.note(f"Read the counts in {quoted(name)}.")
    return tables[name].content


def _by_row(rows: Any) -> Iterator[Record]:
    for number, row in enumerate(rows, 1):
        if not isinstance(row, Mapping) and not (is_list(row) and len(row) in _UNNAMED_COLUMNS):
            raise InputError(f'row {number}: its cells do not fit the columns; write ["XZ", "01", 950]')
        yield f"row {number}", row if isinstance(row, Mapping) else dict(zip(_UNNAMED_COLUMNS[len(row)], row))


def tree_log(tree: Any, variable: str | None) -> Log:
    log = Log(is_table="pandas" in libraries_of(tree))
    table = _chosen(
        frame_records(tree, is_label, "setting", "counts") if log.is_table else tree, variable, log
    )
    if isinstance(table, Mapping) and not _has_columns(table):
        add_records(_by_label(table, log), log)
    else:
        add_records(_by_row(rows_of(Table(table), lambda row: "label" in map(role_of, row))), log)
    return log
