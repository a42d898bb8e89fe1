"""Rows with named cells, whether a table or a list of dictionaries holds them."""

import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from certsep.model.counts import MAX_OUTCOMES
from certsep.model.errors import InputError, UnknownColumns, at
from certsep.model.wording import quoted
from certsep.read.containers.objects import libraries_of
from certsep.read.meaning.counts.headings import require_raw_name, role_of, unknown
from certsep.read.meaning.counts.numbers import read_count, read_factor
from certsep.read.meaning.counts.runs import Log, Run, Seen
from certsep.read.numbers.nested import is_list

Record = tuple[str, Mapping[Any, Any]]  # a place, and the cells by name

OUTCOME = re.compile(r"[01 ]+|[-+− ]+|(?:[-+−]1[ ,]*)+|0x[0-9a-fA-F]+|[HVDARL]{2,}")

_MARKED = re.compile(r"\|(.+)[>⟩]|(?i:n|c|counts?)(?:_?([-+01]+)|\((.+)\))")
_SHOT = re.compile(r"[01][01 ]*|0x[0-9a-fA-F]+")
_CLOCK_ROWS = 3  # times that rise through this many rows may be those of a clock


def bare(name: object) -> str:
    """An outcome without the marks of |01>, N_01 or C(01)."""
    text = str(name).strip()
    marked = _MARKED.fullmatch(text)
    return next(filter(None, marked.groups())) if marked else text


def is_outcome(name: object) -> bool:
    return bool(OUTCOME.fullmatch(bare(name)))


def roles(names: Iterable[object]) -> dict[str, Any]:
    """The name that has each role. Outcomes, as in a wide table, are left out; unknown names are refused."""
    found: dict[str, Any] = {}
    for name in itertools.filterfalse(is_outcome, names):
        role = role_of(name)
        if role is None:
            require_raw_name(name)
            raise unknown(name)
        if role in found and role != "ignored":
            raise UnknownColumns(
                f"{quoted(str(found[role]))} and {quoted(str(name))} have one role; keep one"
            )
        found[role] = name
    if "time" in found and "clock" in found:
        del found["clock"]
    return found


def seen_in(counts: Any, place: str, log: Log) -> list[Seen]:
    """From a dictionary by outcome, a list, or the one number of a projector."""
    if "qiskit" in libraries_of(counts):
        log.qiskit = log.qiskit or "these are Qiskit's counts"
        if getattr(counts, "size", 1) != 1:
            raise InputError(
                f"this BitArray holds {counts.size} experiments, one for each set of parameters; give one, "
                "as in bits[0]"
            )
        counts = counts.get_counts() if hasattr(counts, "get_counts") else counts
    if not hasattr(counts, "items") and not is_list(counts):
        return [Seen(place, None, read_count(counts))]
    if len(counts) > MAX_OUTCOMES:
        raise InputError(f"there are more than {MAX_OUTCOMES:,} outcomes, the limit; check the counts")
    if not hasattr(counts, "items"):
        if len(counts) and all(isinstance(count, str) and _SHOT.fullmatch(count) for count in counts):
            raise InputError(
                "this list holds outcomes, one for each shot, and no counts; tally it with "
                "collections.Counter, or write counts as numbers"
            )
        return [Seen(place, None, read_count(count)) for count in counts]
    seen = []
    for key, count in counts.items():
        require_raw_name(key)
        with at(f"outcome {quoted(str(key))}"):
            seen.append(Seen(place, bare(key), read_count(count)))
    return seen


class _Columns(NamedTuple):
    """What the names of a record are for. Most records have those of the one before."""

    names: tuple[Any, ...]
    by_role: dict[str, Any]
    outcomes: list[Any]
    ignored: list[Any]

    @staticmethod
    def of(names: tuple[Any, ...]) -> "_Columns":
        ignored = [name for name in names if role_of(name) == "ignored" and not is_outcome(name)]
        return _Columns(names, roles(names), list(filter(is_outcome, names)), ignored)


def _run(place: str, record: Mapping[Any, Any], columns: _Columns, log: Log) -> Run:
    cells = {role: record[name] for role, name in columns.by_role.items()}
    wide = {name: record[name] for name in columns.outcomes}
    if "label" not in cells:
        raise UnknownColumns("nothing names the setting; add a setting such as XZ, or a projector such as HD")
    if bool(wide) == ("counts" in cells) or (wide and "outcome" in cells):
        raise UnknownColumns("give either a column named counts, or one column for each outcome such as 00")
    for name in columns.ignored:
        log.remark(str(record[name]))
        log.note(f"Did not use {quoted(str(name))}." if name != "" else "Did not use the unnamed column.")
    if "outcome" in cells:
        seen = [Seen(place, bare(cells["outcome"]), read_count(cells["counts"]))]
    else:
        seen = seen_in(wide or cells["counts"], place, log)
    times = [read_factor(cells[role], "the time") for role in ("time", "clock") if role in cells]
    shots = read_count(cells["shots"]) if "shots" in cells else None
    return Run(place, label_text(cells["label"]), seen, next(iter(times), None), shots)


def label_text(label: object) -> str:
    """A label, which may be given party by party, as in ("X", "Z")."""
    if isinstance(label, list | tuple) and all(isinstance(part, str) for part in label):
        return " ".join(label)
    return str(label)


def _refuse_clock(runs: Sequence[Run], name: object) -> None:
    times = [run.time for run in runs if run.time is not None]
    if len(times) >= _CLOCK_ROWS and all(early < late for early, late in itertools.pairwise(times)):
        raise InputError(
            f"{quoted(str(name))} rises from row to row, like a clock; "
            "name it timestamp if it is one, and otherwise integration_time"
        )


def add_records(records: Iterable[Record], log: Log) -> None:
    """A record is a run, except that those with an `outcome` are gathered by their setting."""
    gathered: dict[str, Run] = {}
    clock, columns = None, _Columns.of(())
    for place, record in records:
        with at(place):
            columns = columns if columns.names == tuple(record) else _Columns.of(tuple(record))
            names = columns.by_role
            run, clock = _run(place, record, columns, log), names.get("clock", clock)
            first = gathered.setdefault(run.label, run) if "outcome" in names else run
            if first is run:
                log.add(run)
            elif (first.time, first.shots) != (run.time, run.shots):
                raise InputError(
                    f"its time or shots differ from those of {first.place}; "
                    "the outcomes of a setting must be counted together"
                )
            else:
                first.seen += run.seen
    if clock is not None:
        _refuse_clock(log.runs, clock)
