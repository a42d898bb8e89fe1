"""Raw counts from a file or from Python. docs/counts-files.md gives the forms."""

import itertools
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from certsep.model.counts import MAX_SETTINGS, Tally
from certsep.model.errors import InputError, at
from certsep.model.wording import command, option
from certsep.read.containers.objects import libraries_of
from certsep.read.containers.tables.assignments import assignments, assigns_a_list
from certsep.read.containers.tables.cells import comment_text, is_empty
from certsep.read.containers.tables.documents import document_of
from certsep.read.containers.tables.roles import Record, Roles, read_roles, suggesting_roles, with_roles
from certsep.read.meaning.counts.effect_files import filed_effects
from certsep.read.meaning.counts.effects import effects_tally, holds_effects
from certsep.read.meaning.counts.headings import role_of
from certsep.read.meaning.counts.kwiat_json import is_kwiat_json, kwiat_json_tally
from certsep.read.meaning.counts.kwiat_text import is_kwiat_text, kwiat_text_tally
from certsep.read.meaning.counts.lettered import lettered_tally
from certsep.read.meaning.counts.outcomes import heads_an_outcome, is_outcome
from certsep.read.meaning.counts.parties import with_options
from certsep.read.meaning.counts.qiskit_results import qiskit_circuits, result_log
from certsep.read.meaning.counts.request import Request
from certsep.read.meaning.counts.runs import Log
from certsep.read.meaning.counts.shadows import (
    ARRAYS,
    is_shadow_text,
    shadow_arrays,
    shadow_log,
    shadow_text_log,
)
from certsep.read.meaning.counts.tables import table_log
from certsep.read.meaning.counts.trees import tree_log
from certsep.read.meaning.matrices.built_in import safe_name
from certsep.read.numbers.dims import parse_dims
from certsep.read.numbers.entries import MAX_BYTES

MAX_LINES = 10**8  # of single shots, which are not held in memory
_SCRIPT_LINES = 4 * MAX_SETTINGS  # a script is read whole
LONGEST_LINE = 2**20  # characters; the Kwiat lab's files hold all their rows on one line
_LARGEST_GUESS = 2**20  # bytes; a larger file is not read again merely to improve a refusal


def _refuse_variable(variable: str | None) -> None:
    if variable is not None:
        raise InputError(f"these counts have no named parts; leave out {option('variable')}")


def _bounded(lines: Iterator[tuple[int, str]], most: int) -> Iterator[tuple[int, str]]:
    yield from itertools.islice(lines, most)
    if next(lines, None):
        raise InputError(f"the input has more than {most:,} lines; give one row for each outcome")


def _is_script(head: list[tuple[int, str]]) -> bool:
    """Whether the text starts with two lists that are assigned to names."""
    code = (line for _, line in head if not is_empty(line) and comment_text(line) is None)
    starts = [line for line in itertools.islice(code, 2) if not line.startswith("import ")]
    return any(map(assigns_a_list, starts[:1])) and sum(assigns_a_list(line) for _, line in head) > 1


def _of_lines(rest: Iterator[tuple[int, str]], request: Request) -> Tally:
    head, log, room = [], Log(request), MAX_BYTES // 4
    for number, line in itertools.islice(rest, _SCRIPT_LINES):
        head.append((number, line))
        if (room := room - len(line)) < 0:
            break
    lines = itertools.chain(head, rest)
    if is_kwiat_text(head):
        request.refuse_bit_order()
        return kwiat_text_tally(list(_bounded(lines, 2 * _SCRIPT_LINES)), request)
    if _is_script(head):
        tree = {}
        for name, each in assignments(_bounded(lines, _SCRIPT_LINES), str, log.remark).items():
            with at(each.place):
                tree[name] = each.value()
        return lettered_tally(tree_log(tree, None, log))
    reader = shadow_text_log if is_shadow_text(head) else table_log
    return lettered_tally(reader(_bounded(lines, MAX_LINES), log))


def _of_tree(tree: Any, variable: str | None, request: Request) -> Tally:
    if (arrays := shadow_arrays(tree)) is not None:
        _refuse_variable(variable)
        return lettered_tally(shadow_log(arrays, Log(request)))
    if (circuits := qiskit_circuits(tree)) is not None:
        _refuse_variable(variable)
        return lettered_tally(result_log(circuits, Log(request)))
    if is_kwiat_json(tree):
        _refuse_variable(variable)
        request.refuse_bit_order()
        return kwiat_json_tally(tree, request)
    is_listed = holds_effects(tree)
    effects = (tree, []) if is_listed else None if variable else filed_effects(tree)
    if effects:
        _refuse_variable(variable)
        request.refuse_bit_order()
        return with_options(effects_tally(effects[0], request.dims, effects[1]), request)
    return lettered_tally(tree_log(tree, variable, Log(request)))


def _heading(role: str) -> str | None:
    named = {"time": "integration_time"} | {
        each: each
        for each in ("setting", "projector", "outcome", "counts", "frequency", "shots", "efficiency")
    }
    return role if heads_an_outcome(role) else named.get(role)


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


def _tally(source: Any, variable: str | None, columns: object, request: Request) -> Tally:
    arrays = shadow_arrays(source)
    document = document_of(source if arrays is None else arrays, variable, LONGEST_LINE, ARRAYS)
    if columns is not None:
        known = (
            "setting, projector, outcome, counts, frequency, time, shots, efficiency, and outcomes such as 01"
        )
        document = with_roles(document, read_roles(columns, _heading, known))
    with suggesting_roles(document, _guessed_roles) as watched:
        lines = watched.lines
        tally = _of_lines(lines, request) if lines else _of_tree(watched.tree, watched.variable, request)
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

    `keep` names the qubits to keep, by letter or by number from 0. `readout` and `efficiencies` are tables
    with a row for each qubit. `random_settings` says that each shot's setting was drawn uniformly from
    `settings`: a list, "all", or by default those of the input. `progress` is called now and then with the
    number of shots or rows so far.
    """
    if bit_order is not None and (not isinstance(bit_order, str) or bit_order not in ("left", "right")):
        raise InputError(f"{option('bit_order')} must be left or right; say where party A stands")
    if settings is not None and not random_settings:
        raise InputError(
            f"{option('settings')} lists those that were drawn at random; "
            f"add {option('random_settings', True)}"
        )
    parties = None if dims is None else parse_dims(dims)
    request = Request(parties, bit_order, keep, readout, efficiencies, random_settings, settings, progress)
    tally = _tally(source, variable, columns, request)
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
