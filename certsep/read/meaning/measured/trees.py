"""Finding the table, and its errors, in a tree of dictionaries and lists."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from certsep.model.errors import InputError
from certsep.model.wording import option, quoted
from certsep.read.containers.tables.documents import is_text
from certsep.read.containers.tables.trees import (
    Dictionary,
    Table,
    chosen_name,
    tables_within,
)
from certsep.read.containers.variable_names import names_a_reference, names_errors
from certsep.read.meaning.measured.columns import (
    changes_meaning,
    is_error_name,
    named_columns,
    names_half_widths,
)
from certsep.read.meaning.measured.row_reader import is_observable
from certsep.read.notation.bloch import is_bloch
from certsep.read.notation.operators import is_sum
from certsep.read.notation.words import is_word
from certsep.read.numbers.entries import MAX_NESTING
from certsep.read.numbers.nested import is_list

_NO_EXPECTATIONS = re.compile(r"(?i)\b(?:weights?|coef\w*|counts|coincidences|hamiltonian|shots)$")


def is_label(key: object) -> bool:
    """Whether a key is an observable. `val` could be read as a word, but is meant as a name."""
    if isinstance(key, tuple):
        return True
    return isinstance(key, str) and len(key) > 1 and key.lower() != "val" and is_observable(key)


def has_columns(table: Dictionary) -> bool:
    names = [str(key) for key, value in table.items() if is_list(value)]
    return not any(map(is_label, table)) and named_columns(names, " ") is not None


def _is_product(cell: object) -> bool:
    """Whether this is an observable given party by party, as in ("E(pi/8)", "Z")."""
    return (
        isinstance(cell, tuple) and all(isinstance(part, str) for part in cell) and is_bloch("*".join(cell))
    )


def _is_table(value: Any) -> bool:
    if isinstance(value, Mapping):
        keys = [key for key in value if isinstance(key, str)]
        return any(
            (is_word(key) or is_sum(key) or is_bloch(key)) and is_label(key) for key in keys
        ) or has_columns(value)
    if not isinstance(value, list | tuple) or not value:
        return False
    if isinstance(value[0], Mapping) and "parity" in value[0]:
        return True
    if isinstance(value[0], list | tuple) and value[0] and _is_product(value[0][0]):
        return True
    first = value[0].values() if isinstance(value[0], Mapping) else value[0] if is_list(value[0]) else ()
    return any(isinstance(cell, str) and (is_label(cell) or cell == "value") for cell in first)


def _tables(tree: Any) -> dict[str, Table]:
    """Tables of errors are left out."""
    return {
        name: table
        for name, table in tables_within(tree, _is_table)
        if not (names_errors(name) or is_error_name(name.rpartition(".")[2]))
    }


def chosen_table(tree: Any, variable: str | None) -> Table:
    tables = _tables(tree)
    if variable is None and (not tables or _is_table(tree)):
        return Table(tree, (tree,) if isinstance(tree, Mapping) and not has_columns(tree) else ())
    name = chosen_name(tables, variable)
    if variable is None and (names_a_reference(name.rpartition(".")[2]) or _NO_EXPECTATIONS.search(name)):
        raise InputError(
            f"the table {quoted(name)} may not hold measured expectation values; "
            f"if it does, give {option('variable', name)}"
        )
    return tables[name]


def _numeric(members: Dictionary) -> dict[str, Any]:
    return {str(key): value for key, value in members.items() if not is_label(key) and not is_text(value)}


def _distant_errors(members: Dictionary, found: Table, depth: int = 0) -> Iterator[str]:
    """Names of errors in a dictionary, and in those within it that belong to no other table."""
    for key, value in _numeric(members).items():
        is_inner = isinstance(value, Mapping) and depth < MAX_NESTING and not _is_table(value)
        if is_error_name(key) and members is not found.around[0]:
            yield key
        elif is_inner and not _tables(value):
            yield from _distant_errors(value, found, depth + 1)


def errors_beside(found: Table) -> Dictionary | None:
    """The dictionary of errors beside a table. Whatever else may be errors, or a scale, is refused."""
    siblings = _numeric(found.around[0]) if found.around else {}
    errors = [key for key, value in siblings.items() if names_half_widths(key) and isinstance(value, Mapping)]
    doubtful = [key for key in siblings if changes_meaning(key) and [key] != errors]
    doubtful += [key for members in found.around for key in _distant_errors(members, found)]
    if doubtful:
        raise InputError(
            f"{quoted(doubtful[0])} may be errors, or change what the values mean; put it into each row"
        )
    return siblings[errors[0]] if errors else None
