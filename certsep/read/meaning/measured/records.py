"""Measured values in dictionaries and lists, whether Python holds them or JSON spells them."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from certsep.model.errors import InputError, UnknownColumns, at
from certsep.model.wording import command, quoted
from certsep.read.containers.tables.documents import is_text
from certsep.read.containers.tables.trees import (
    Dictionary,
    frame_records,
    rows_of,
)
from certsep.read.meaning.measured.columns import is_harmless, named_columns
from certsep.read.meaning.measured.estimator import estimator_data
from certsep.read.meaning.measured.row_reader import MISSING_ERROR, require_plausible_error
from certsep.read.meaning.measured.rows import Datum
from certsep.read.meaning.measured.trees import chosen_table, errors_beside, has_columns, is_label
from certsep.read.notation.words import is_word
from certsep.read.numbers.error_bars import read_measurement
from certsep.read.numbers.nested import is_list

_EXAMPLE = '{"XX": 0.95} or [["XX", 0.95, 0.02]]'


def _of_record(record: Dictionary, place: str) -> Datum:
    """A row whose keys are those of a table's header."""
    names, cells = list(map(str, record)), list(record.values())
    columns = named_columns(names, ",")
    if columns is None:
        raise UnknownColumns(f"the keys {quoted(', '.join(names))} name no observable and value; rename them")
    columns.require_expectation(cells)
    error = None if columns.error is None else cells[columns.error]
    if columns.error is not None and error is None:
        raise InputError(MISSING_ERROR)
    value, width = read_measurement(cells[columns.value], error)
    for column in columns.unknown:
        if width is None and not is_text(cells[column]):
            raise UnknownColumns(
                f"{quoted(names[column])} may be the error; name it error if so, or remove it"
            )
    return Datum(columns.observable_of(cells[columns.observable]), value, width, place)


def _of_named_record(observable: object, record: Dictionary, place: str) -> Datum:
    """As in "XX": {"value": 0.95}."""
    if all(re.fullmatch("[01 ]+", str(key)) for key in record):
        raise InputError(f"these are counts of outcomes; give them to {command('counts')}")
    if record.get("observable", observable) != observable:
        raise InputError("it names a second observable; keep one")
    return _of_record({"observable": observable, **record}, place)


def _of_list(row: Any, place: str) -> Datum:
    """An observable, then a value and perhaps an error; or a pair of those, or a record."""
    if not is_list(row) or len(row) not in (2, 3):
        raise InputError(f"it is no observable with a value and perhaps an error; write {_EXAMPLE}")
    observable, *numbers = row
    notes: tuple[str, ...] = ()
    if len(numbers) == 1 and isinstance(numbers[0], Mapping):
        return _of_named_record(observable, numbers[0], place)
    if len(numbers) == 1 and is_list(numbers[0]) and len(numbers[0]) == 2:
        numbers, notes = list(numbers[0]), ("Read each pair as a value and its error.",)
    value, width = read_measurement(*numbers)
    if width is not None:
        require_plausible_error(observable, width)
    return Datum(observable, value, width, place, None, notes)


def _datum(row: Any, place: str) -> Datum:
    with at(place):
        return _of_record(row, place) if isinstance(row, Mapping) else _of_list(row, place)


def _by_label(table: Dictionary, errors: Dictionary | None) -> Iterator[Datum]:
    """Beside words in capitals, a key such as `xi` is the name of something else."""
    words = [
        key for key in table if isinstance(key, str) and key.isascii() and key.isalpha() and is_word(key)
    ]
    names = set(filter(str.islower, words)) if any(map(str.isupper, words)) else set()
    for key in errors or ():
        if is_label(key) and key not in table:
            raise InputError(f"{quoted(str(key))} has an error but no value; fill it in, or remove the error")
    for key, value in table.items():
        place = quoted(str(key))
        if is_label(key) and key not in names:
            if errors is not None and key not in errors:
                raise InputError(f"{place}: {MISSING_ERROR}")
            yield _datum((key, value) if errors is None else (key, value, errors[key]), place)
        elif not (is_text(value) or is_harmless(str(key)) or value is errors):
            raise UnknownColumns(f"{place} is no word such as XZI, and has numbers; correct it, or remove it")


def _is_header(row: Any) -> bool:
    return all(isinstance(cell, str) for cell in row) and named_columns(list(row), ",") is not None


def _without_pandas(tree: Any) -> Any:
    if not hasattr(tree, "to_dict"):
        return tree
    if not hasattr(tree, "columns"):
        return tree.to_dict()
    return frame_records(tree, is_label, "observable", "value")


def record_data(tree: Any, variable: str | None) -> Iterator[Datum]:
    """The rows of a dictionary, a list, or a pandas DataFrame or Series."""
    if (estimated := estimator_data(tree)) is not None:
        return iter(estimated)
    tree = _without_pandas(tree)
    if not isinstance(tree, Mapping | list | tuple):
        raise InputError(f"the input holds no rows; write {_EXAMPLE}")
    found = chosen_table(tree, variable)
    errors = errors_beside(found)
    if isinstance(found.content, Mapping) and not has_columns(found.content):
        data = list(_by_label(found.content, errors))
    elif errors is not None:
        raise InputError("the errors stand apart from a list of rows; put each in its row")
    else:
        rows = rows_of(found, _is_header)
        data = [_datum(row, f"row {number}") for number, row in enumerate(rows, 1)]
    if not data:
        raise InputError(f"the table has no rows; write {_EXAMPLE}")
    exact = [datum for datum in data if datum.error is None]
    if 0 < len(exact) < len(data):
        raise InputError(f"{exact[0].place}: {MISSING_ERROR}")
    return iter(data)
