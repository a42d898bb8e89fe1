"""Counts in dictionaries and lists, whether Python holds them or JSON spells them."""

from collections.abc import Iterator, Mapping
from typing import Any

from certsep.model.errors import InputError, UnknownColumns
from certsep.model.wording import option, quoted
from certsep.read.containers.objects import libraries_of
from certsep.read.containers.tables.documents import is_text
from certsep.read.containers.tables.results import undamaged
from certsep.read.containers.tables.trees import (
    Table,
    chosen_name,
    frame_records,
    members,
    rows_of,
    tables_within,
)
from certsep.read.meaning.counts.beside import take_in
from certsep.read.meaning.counts.columns import is_grid, label_columns, names_a_setting
from certsep.read.meaning.counts.headings import (
    qualifies_counts,
    require_raw_name,
    require_unprocessed_name,
    role_of,
    speaks_of_bit_order,
)
from certsep.read.meaning.counts.letters import is_label, is_letter, label_text
from certsep.read.meaning.counts.libraries import cirq_records, library_of
from certsep.read.meaning.counts.outcomes import is_outcome
from certsep.read.meaning.counts.records import Record, add_records
from certsep.read.meaning.counts.runs import Log
from certsep.read.numbers.nested import is_list

_EXAMPLE = '{"XZ": {"00": 950, "11": 930}} or {"HH": 950, "HV": 50}'
_OF_A_RECORD = {"counts", "shots", "time", "frequencies"}
_UNNAMED_COLUMNS = {2: ("setting", "counts"), 3: ("setting", "outcome", "counts")}


def _has_columns(tree: Mapping[Any, Any]) -> bool:
    columns = {key: value for key, value in tree.items() if is_list(value)}
    has_numbers = {"counts", "outcome", "frequencies"} & set(map(role_of, columns))
    return names_a_setting(columns) and bool(has_numbers or any(map(is_outcome, tree)))


def _is_setting(key: Any, value: Any) -> bool:
    """One letter is a setting only above outcomes, or above a grid's polarisations."""
    if is_label(key):
        return role_of(key) is None
    if not is_letter(key):
        return False
    if isinstance(value, Mapping):
        return is_grid(value) or any(is_outcome(name) or role_of(name) == "counts" for name in value)
    return len(key) > 1 and not is_text(value)


def _is_header(row: Any) -> bool:
    return "label" in map(role_of, row) or (all(isinstance(c, str) for c in row) and bool(label_columns(row)))


def _is_table(tree: Any) -> bool:
    if isinstance(tree, Mapping):
        return any(_is_setting(*member) for member in tree.items()) or _has_columns(tree)
    if not isinstance(tree, list | tuple) or not tree:
        return False
    if isinstance(tree[0], Mapping):
        return names_a_setting(tree[0])
    return isinstance(tree[0], list | tuple) and any(
        is_label(c) or role_of(c) == "label" for c in tree[0][:1]
    )


def _take_in_around(tree: Any, path: str, chosen: str, log: Log, is_named: bool) -> None:
    """Everything on the way to the chosen table, and beside it, except other tables of counts."""
    for name, key, member in members(tree, path):
        if name == chosen or chosen.startswith((f"{name}.", f"{name}[")):
            is_shares = name == chosen and role_of(key) == "frequencies"
            (require_unprocessed_name if is_shares else require_raw_name)(key or "")
            log.remark(str(key or ""))
            if name != chosen:
                _take_in_around(member, name, chosen, log, is_named)
        elif not (_is_table(member) or any(tables_within(member, _is_table))):
            take_in(key, member, log, is_named)


def _by_label(table: Mapping[Any, Any], log: Log, column: str) -> Iterator[Record]:
    """What stands beside the settings comes first, since it may give the shots of their frequencies."""
    settings = {key: value for key, value in table.items() if _is_setting(key, value)}
    for key, value in table.items():
        if key in settings:
            continue
        if not is_text(value) and role_of(key) is None and not speaks_of_bit_order(str(key)):
            require_raw_name(key)
            if str(key).lower() not in ("meta", "metadata"):
                raise InputError(
                    f"{quoted(str(key))} is no setting such as XZ or projector such as HD; "
                    "correct it, or remove it"
                )
        take_in(key, value, log)
    for key, value in settings.items():
        place = quoted(label_text(key))
        is_record = isinstance(value, Mapping) and not library_of(value)
        is_record = is_record and (is_grid(value) or not _OF_A_RECORD.isdisjoint(map(role_of, value)))
        if not is_record:
            yield place, {"setting": key, column: value}
        elif "setting" in value:
            raise InputError(f"{place}: it names a second setting; keep one")
        else:
            yield place, {"setting": key, **value}


def _chosen(tree: Any, variable: str | None, log: Log) -> tuple[str, Any]:
    """The table, with its name."""
    if _is_table(tree):
        if variable is not None:
            raise InputError(f"the counts have no named parts; leave out {option('variable')}")
        return "", tree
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
    _take_in_around(tree, "", name, log, variable is not None)
    log.note(f"Read the counts in {quoted(name)}.")
    return name, tables[name].content


def _by_row(rows: Any) -> Iterator[Record]:
    for number, row in enumerate(rows, 1):
        if not isinstance(row, Mapping) and not (is_list(row) and len(row) in _UNNAMED_COLUMNS):
            raise InputError(f'row {number}: its cells do not fit the columns; write ["XZ", "01", 950]')
        yield f"row {number}", row if isinstance(row, Mapping) else dict(zip(_UNNAMED_COLUMNS[len(row)], row))


def _under_keys(tree: Any) -> Any:
    """Results of Cirq whose one measurement key is the setting, as rows. Anything else stays."""
    results = tree if isinstance(tree, list | tuple) else [tree]
    if not results or not all(map(library_of, results)) or _is_table(tree):
        return tree
    with undamaged("Cirq"):
        keys = [list(cirq_records(each)) if library_of(each) == "Cirq" else [] for each in results]
    if not all(len(names) == 1 and is_label(names[0]) for names in keys):
        raise InputError('these counts name no setting; put each under its own, as in {"XZ": counts}')
    return [(names[0], each) for names, each in zip(keys, results)]


def tree_log(tree: Any, variable: str | None, log: Log) -> Log:
    log.is_table = "pandas" in libraries_of(tree)
    if log.is_table:
        is_square = hasattr(tree, "columns") and is_grid(tree.columns) and is_grid(tree.index)
        tree = frame_records(tree, is_letter if is_square else is_label, "setting", "counts")
    name, table = _chosen(_under_keys(tree), variable, log)
    if isinstance(table, Mapping) and not _has_columns(table):
        is_shares = role_of(name.rpartition(".")[2]) == "frequencies"
        add_records(_by_label(table, log, "frequencies" if is_shares else "counts"), log)
    else:
        add_records(_by_row(rows_of(Table(table), _is_header)), log)
    return log
