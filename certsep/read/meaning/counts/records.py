"""Rows with named cells, whether a table or a list of dictionaries holds them."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from certsep.model.counts import MAX_OUTCOMES
from certsep.model.errors import InputError, UnknownColumns, at
from certsep.model.wording import quoted
from certsep.read.meaning.counts.columns import Columns
from certsep.read.meaning.counts.headings import require_raw_name
from certsep.read.meaning.counts.letters import label_text
from certsep.read.meaning.counts.libraries import library_counts
from certsep.read.meaning.counts.numbers import are_frequencies, read_count, read_factor, whole_count
from certsep.read.meaning.counts.outcomes import bare
from certsep.read.meaning.counts.runs import Log, Run, Seen
from certsep.read.meaning.counts.shots import Shots, spelled
from certsep.read.notation.words import MAX_QUBITS
from certsep.read.numbers.nested import is_list

Record = tuple[str, Mapping[Any, Any]]  # a place, and the cells by name

_SHOT = re.compile(r"[01][01 ]*|0x[0-9a-fA-F]+")
_CLOCK_ROWS = 3  # times that rise through this many rows may be those of a clock
_MERGED = ("label", "time", "clock", "shots")  # cells that may be written once for the rows of a setting
_FREQUENCIES = "Multiplied the frequencies by the shots, which gave whole counts. They must not be mitigated."


def _tallied(listed: Any) -> Any:
    """A list of shots becomes counts by outcome. A list of counts stays."""
    first = next(iter(listed), None)
    if is_list(first):
        return Counter(spelled(listed, "01", "shots"))
    if first is None or not all(isinstance(each, str) and _SHOT.fullmatch(each) for each in listed):
        return listed
    if len(listed) in (2**n for n in range(MAX_QUBITS + 1)) and all(
        re.fullmatch("0|1[01]*", n) for n in listed
    ):
        raise InputError(
            "this list may hold counts, or outcomes, one for each shot; tally it with "
            'collections.Counter, or name the outcomes as in {"00": 10}'
        )
    return Counter(listed)


def seen_in(counts: Any, place: str, log: Log, shots: int | None = None, named: bool = False) -> list[Seen]:
    """From a dictionary by outcome, a list of counts or of shots, a library's result, or one number.

    With `shots`, they may be frequencies; and are, if they are `named` so.
    """
    counts = library_counts(counts, log)
    if not hasattr(counts, "items") and not is_list(counts):
        return [Seen(place, None, read_count(counts))]
    counts = counts if hasattr(counts, "items") or named else _tallied(counts)
    if len(counts) > MAX_OUTCOMES:
        raise InputError(f"there are more than {MAX_OUTCOMES:,} outcomes, the limit; check the counts")
    is_listed = not hasattr(counts, "items")
    pairs = [(None, count) for count in counts] if is_listed else list(counts.items())
    scale = shots if shots and (named or are_frequencies(count for _, count in pairs)) else 0
    if scale:
        log.note(_FREQUENCIES)
    seen = []
    for key, count in pairs:
        outcome = None if is_listed else bare(key)
        if outcome and outcome.strip("01"):
            require_raw_name(key)
        try:
            seen.append(Seen(place, outcome, whole_count(count, scale) if scale else read_count(count)))
        except InputError as error:
            raise error if is_listed else InputError(f"outcome {quoted(str(key))}: {error}") from None
    return seen


def _run(place: str, cells: dict[str, Any], wide: dict[Any, Any], log: Log) -> Run:
    value, named = cells.get("counts", cells.get("frequencies")), "frequencies" in cells
    if bool(wide) == ("counts" in cells or named) or (wide and "outcome" in cells):
        raise UnknownColumns(
            "the counts are unclear; give a column named counts, or one for each outcome such as 00"
        )
    run = Run(place, label_text(cells["label"]), [])
    if "time" in cells or "clock" in cells:
        run.time = read_factor(cells.get("time", cells.get("clock")), "the time")
    if "efficiency" in cells:
        run.efficiency = read_factor(cells["efficiency"], "the efficiency")
    if "shots" in cells:
        run.shots = read_count(cells["shots"])
    shots = log.shots if run.shots is None else run.shots
    if named and not shots:
        raise InputError(
            "frequencies are something other than counts; give the raw counts, or their shots too"
        )
    if "outcome" not in cells:
        run.seen = seen_in(wide or value, place, log, shots, named)
    elif named and shots:
        log.note(_FREQUENCIES)
        run.seen = [Seen(place, bare(cells["outcome"]), whole_count(value, shots))]
    else:
        run.seen = [Seen(place, bare(cells["outcome"]), read_count(value))]
    return run


def _refuse_clock(runs: Sequence[Run], name: object) -> None:
    times = [run.time for run in runs if run.time is not None]
    if len(times) >= _CLOCK_ROWS and all(early < late for early, late in itertools.pairwise(times)):
        raise InputError(
            f"{quoted(str(name))} rises from row to row, like a clock; "
            "name it timestamp if it is one, and otherwise integration_time"
        )


def _is_blank(cell: object) -> bool:
    return cell is None or (not cell if isinstance(cell, str) else isinstance(cell, float) and cell != cell)


def _grid_row(place: str, cells: dict[str, Any], row: dict[Any, Any], log: Log) -> Iterator[Run]:
    for name, count in row.items():
        label = f"{cells['label']} {name}"
        yield _run(f"{place}, column {name}", cells | {"label": label, "counts": count}, {}, log)


class _Rows:
    """A record is a run or a single shot, except that counts with an `outcome` are gathered by setting."""

    def __init__(self, log: Log) -> None:
        self.log, self.shots = log, Shots(log)
        self.gathered: dict[str, Run] = {}
        self.above: dict[str, Any] = {}
        self.count = 0

    def add(self, place: str, record: Mapping[Any, Any], columns: Columns) -> None:
        log = self.log
        cells = columns.cells(record, log.request.from_the_right)
        if "label" not in cells:
            raise UnknownColumns(
                "nothing names the setting; add a setting such as XZ, or a projector such as HD"
            )
        for name in columns.ignored:
            log.remark(str(record[name]))
        if "outcome" in cells and cells.keys() <= {"label", "outcome", "clock"} and not columns.outcomes:
            self.shots.add(place, label_text(cells["label"]), bare(cells["outcome"]))
            return
        self.count += 1
        if self.count > MAX_OUTCOMES:
            raise InputError(
                f"there are more than {MAX_OUTCOMES:,} rows of counts, the limit; leave out zeros"
            )
        log.request.tick()
        if columns.grid and cells.keys().isdisjoint(("counts", "outcome")):
            for run in _grid_row(place, cells, {name: record[name] for name in columns.grid}, log):
                log.add(run)
        elif columns.grid:
            raise UnknownColumns("a grid has polarisations and counts alone; remove the other columns")
        elif "outcome" in cells:
            self._gather(place, cells, columns)
        else:
            log.add(_run(place, cells, {name: record[name] for name in columns.outcomes}, log))

    def _gather(self, place: str, cells: dict[str, Any], columns: Columns) -> None:
        if _is_blank(cells["label"]) and self.above:
            cells |= {role: self.above.get(role) for role in _MERGED if _is_blank(cells.get(role, 0))}
            self.log.note("Took an empty setting as the one above it.")
        run, self.above = _run(place, cells, dict.fromkeys(columns.outcomes), self.log), cells
        first = self.gathered.setdefault(run.label, run)
        if first is run:
            self.log.add(run)
        elif first.time != run.time or first.shots != run.shots:
            raise InputError(
                f"its time or shots differ from those of {first.place}; "
                "the outcomes of a setting must be counted together"
            )
        else:
            first.seen += run.seen


def add_records(records: Iterable[Record], log: Log) -> None:
    rows, clock, columns = _Rows(log), None, Columns.of(())
    for place, record in records:
        try:
            if columns.names != tuple(record):
                columns = Columns.of(tuple(record))
                clock = columns.by_role.get("clock", clock)
                for note in columns.notes:
                    log.note(note)
            rows.add(place, record, columns)
        except InputError:
            with at(place):
                raise
    rows.shots.close()
    if clock is not None:
        _refuse_clock(log.runs, clock)
