"""Raw counts from a file or from Python. docs/counts-files.md gives the forms."""

import itertools
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from certsep.model.counts import MAX_OUTCOMES, Tally
from certsep.model.errors import InputError
from certsep.model.wording import command, option
from certsep.read.containers.objects import libraries_of
from certsep.read.containers.tables.documents import Document, document_of
from certsep.read.containers.tables.roles import Record, Roles, read_roles, suggesting_roles, with_roles
from certsep.read.meaning.counts.effects import effects_tally, holds_effects
from certsep.read.meaning.counts.headings import role_of
from certsep.read.meaning.counts.kwiat_json import is_kwiat_json, kwiat_json_tally
from certsep.read.meaning.counts.kwiat_text import is_kwiat_text, kwiat_text_tally
from certsep.read.meaning.counts.lettered import lettered_tally, refuse_bit_order
from certsep.read.meaning.counts.qiskit_results import is_qiskit_result, result_log
from certsep.read.meaning.counts.records import is_outcome
from certsep.read.meaning.counts.tables import table_log
from certsep.read.meaning.counts.trees import tree_log
from certsep.read.meaning.matrices.built_in import safe_name
from certsep.read.numbers.dims import Dims, parse_dims

MAX_LINES = 2 * MAX_OUTCOMES  # a row for each outcome, and as many blank lines
LONGEST_LINE = 2**20  # characters; the Kwiat lab's files hold all their rows on one line
_LARGEST_GUESS = 2**20  # bytes; a larger file is not read again merely to improve a refusal


def _refuse_variable(variable: str | None) -> None:
    if variable is not None:
        raise InputError(f"these counts have no named parts; leave out {option('variable')}")


def _of_lines(numbered: Iterable[tuple[int, str]], dims: Dims | None, bit_order: str | None) -> Tally:
    lines = list(itertools.islice(numbered, MAX_LINES + 1))
    if len(lines) > MAX_LINES:
        raise InputError(f"the table has more than {MAX_LINES:,} lines; give one row for each outcome")
    if not is_kwiat_text(lines):
        return lettered_tally(table_log(lines), dims, bit_order)
    refuse_bit_order(bit_order)
    return kwiat_text_tally(lines, dims)


def _of_tree(tree: Any, dims: Dims | None, bit_order: str | None, variable: str | None) -> Tally:
    if is_kwiat_json(tree) or holds_effects(tree):
        _refuse_variable(variable)
        refuse_bit_order(bit_order)
        return kwiat_json_tally(tree, dims) if is_kwiat_json(tree) else effects_tally(tree, dims)
    if is_qiskit_result(tree):
        _refuse_variable(variable)
        return lettered_tally(result_log(tree), dims, bit_order)
    return lettered_tally(tree_log(tree, variable), dims, bit_order)


def _heading(role: str) -> str | None:
    named = {"time": "integration_time"} | {
        each: each for each in ("setting", "projector", "outcome", "counts", "shots")
    }
    return role if is_outcome(role) else named.get(role)


def _guessed_roles(record: Record) -> Roles:
    cells = {name: str(cell) for name, cell in record.items()}
    labels = [name for name, cell in cells.items() if re.fullmatch("[IXYZ]+|[HVDARL]+", cell)]
    numbers = [name for name, cell in cells.items() if cell.isdecimal() and role_of(name) != "ignored"]
    width = sum(len(cells[name]) for name in labels)
    outcomes = [
        name for name, cell in cells.items() if is_outcome(cell) and len(cell) == width and name not in labels
    ]
    roles = {"setting": "+".join(labels)} if labels else {}
    if len(numbers) == 2**width and not outcomes:
        return roles | {f"{place:0{width}b}": name for place, name in enumerate(numbers)}
    roles |= dict(zip(["outcome"], outcomes))
    return roles | dict(zip(["counts"], [name for name in numbers[::-1] if name not in roles.values()]))


def _of_document(document: Document, dims: Dims | None, bit_order: str | None) -> Tally:
    tree = document.tree
    if document.lines:
        return _of_lines(document.lines, dims, bit_order)
    return _of_tree(tree.to_dict() if hasattr(tree, "results") else tree, dims, bit_order, document.variable)


def _tally(
    source: Any, dims: Dims | None, bit_order: str | None, variable: str | None, columns: object
) -> Tally:
    if "qiskit" in libraries_of(source) and not hasattr(source, "results"):
        raise InputError('these counts name no setting; put each under its own, as in {"XZ": counts}')
    document = document_of(source, variable, LONGEST_LINE)
    if columns is not None:
        known = "setting, projector, outcome, counts, time, shots, and outcomes such as 01"
        document = with_roles(document, read_roles(columns, _heading, known))
    with suggesting_roles(document, _guessed_roles) as watched:
        tally = _of_document(watched, dims, bit_order)
    return replace(tally, notes=(*document.notes, *tally.notes))


def read_counts(
    source: object,
    dims: str | Sequence[int] | None = None,
    *,
    bit_order: str | None = None,
    variable: str | None = None,
    columns: object = None,
    keep: object = None,
    readout: object = None,
    efficiencies: object = None,
    random_settings: bool = False,
    settings: object = None,
    progress: Callable[[int], object] | None = None,
) -> Tally:
    """The counts in a path, in "-", in an open stream, or in Python objects; or else InputError.

    `dims` is needed only for effects on a space that splits in several ways. `bit_order` is "left" if party A
    is the first letter of a setting and its first bit, and "right" if it is the last of both, as in Qiskit.
    `variable` picks a sheet of a workbook, or a member of a dictionary.
    """
    if bit_order is not None and (not isinstance(bit_order, str) or bit_order not in ("left", "right")):
        raise InputError(f"{option('bit_order')} must be left or right; say where party A stands")
    if random_settings or any(each is not None for each in (keep, readout, efficiencies, settings)):
        raise InputError("these counts cannot be read with that option; leave it out")
    tally = _tally(source, None if dims is None else parse_dims(dims), bit_order, variable, columns)
    if not isinstance(source, str | os.PathLike):
        return tally
    return replace(tally, name="stdin" if source == "-" else safe_name(Path(os.fsdecode(source)).stem))


def refuse_raw_counts(source: object) -> None:
    """For a reader that has refused the source: if it holds raw counts, say where they go."""
    if isinstance(source, str | os.PathLike):
        if source == "-" or not os.path.isfile(source) or os.path.getsize(source) > _LARGEST_GUESS:
            return
    elif not isinstance(source, Mapping) and "pandas" not in libraries_of(source):
        return
    try:
        read_counts(source, bit_order="left")
    except InputError:
        return
    raise InputError(f"these are raw counts; give them to {command('counts')}") from None
