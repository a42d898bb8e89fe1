"""The Kwiat lab's older files: assignments to `tomo_input`, `intensity` and `conf`. Nothing is run."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from certsep.model.counts import Tally
from certsep.model.errors import InputError, at
from certsep.read.containers.tables.assignments import Assignment, assignments
from certsep.read.meaning.counts.assembly import require_size
from certsep.read.meaning.counts.headings import require_raw_remark
from certsep.read.meaning.counts.kwiat import (
    KwiatRow,
    Optics,
    kwiat_tally,
    option_key,
    read_projector,
)
from certsep.read.meaning.counts.numbers import read_count, read_factor
from certsep.read.meaning.counts.request import Request
from certsep.read.notation.words import MAX_QUBITS

# The qubits and the detectors of each, by the length of a row: a time, singles, coincidences and kets.
_LAYOUTS = {
    1 + qubits * detectors + detectors**qubits + 2 * qubits: (qubits, detectors)
    for qubits in range(2, MAX_QUBITS + 1)
    for detectors in (1, 2)
}


def is_kwiat_text(lines: Sequence[tuple[int, str]]) -> bool:
    return any(re.match(r"\s*tomo_input\s*=", line) for _, line in lines)


def _layout(table: Any) -> tuple[int, int]:
    if not isinstance(table, list) or not table or not all(isinstance(row, list) for row in table):
        raise InputError("tomo_input is no list of rows; write it as [[...], [...]]")
    for number, row in enumerate(table, 1):
        if len(row) != len(table[0]) or len(row) not in _LAYOUTS:
            raise InputError(
                f"row {number} has {len(row)} entries; give each row a time, the singles, the coincidences "
                "and the kets: 8 entries for two photons with one detector each, and 13 with two"
            )
    return _LAYOUTS[len(table[0])]


def _intensities(given: Assignment | None, rows: int) -> list[Fraction]:
    if given is None:
        return [Fraction(1)] * rows
    with at(given.place):
        values = given.value()
        if not isinstance(values, list) or len(values) != rows:
            raise InputError(f"tomo_input has {rows} rows; give one intensity for each")
        return [read_factor(value, "an intensity") for value in values]


def _row(place: str, cells: list[Any], qubits: int, detectors: int, intensity: Fraction) -> KwiatRow:
    first_count, first_ket = 1 + qubits * detectors, len(cells) - 2 * qubits
    with at(place):
        # An array with complex kets prints its counts as complex too.
        reals = [re.sub(r"^\(?(.*?) ?\+ ?0\.?0*j\)?$", r"\1", str(cell)) for cell in cells[:first_ket]]
        projectors = tuple(read_projector(cells[n : n + 2]) for n in range(first_ket, len(cells), 2))
        counts = tuple(map(read_count, reals[first_count:]))
        return KwiatRow(place, projectors, counts, read_factor(reals[0], "the time"), intensity)


def kwiat_text_tally(lines: Sequence[tuple[int, str]], request: Request) -> Tally:
    options = assignments(lines, option_key, require_raw_remark)
    if "tomoinput" not in options:
        raise InputError("a bracket above tomo_input is never closed; close it")
    data = options.pop("tomoinput")
    with at(data.place):
        table = data.value()
        qubits, detectors = _layout(table)
    require_size(len(table))
    intensities = _intensities(options.pop("intensity", None), len(table))
    optics, shape = Optics(qubits, detectors), {"nqubits": qubits, "ndetectors": detectors}
    for key, each in options.items():
        with at(each.place):
            if key not in shape:
                optics.take(each.name, each.value())
            elif read_count(each.value()) != shape[key]:
                raise InputError(
                    f"the length of the rows makes {each.name} {shape[key]}; correct one of them"
                )
    rows = [
        _row(f"{data.place}, row {number}", cells, qubits, detectors, intensity)
        for number, (cells, intensity) in enumerate(zip(table, intensities), 1)
    ]
    return kwiat_tally(rows, optics, request)
