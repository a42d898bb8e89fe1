"""Single shots, tallied as they come. Of a wide record, only the qubits that are kept are stored."""

import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from certsep.model.counts import MAX_OUTCOMES
from certsep.model.errors import InputError
from certsep.model.wording import WARNING, quoted
from certsep.read.meaning.counts.draws import Draws
from certsep.read.meaning.counts.letters import is_projector, letters_of, read_label
from certsep.read.meaning.counts.outcomes import Spelling, marks_of, require_length
from certsep.read.meaning.counts.runs import Log, Run, Seen
from certsep.read.notation.words import MAX_QUBITS

_CHUNK = 2**20  # entries of an array that become text at once


def spelled(rows: Any, alphabet: str, name: str) -> Iterator[str]:
    """Each row of a matrix of whole numbers, as a word with the letter of that number for each entry."""
    table, values = np.frombuffer(alphabet.encode(), np.uint8), range(len(alphabet))
    step = max(1, _CHUNK // max(1, len(rows[0]))) if len(rows) and hasattr(rows[0], "__len__") else 1
    for start in range(0, len(rows), step):
        try:
            chunk = np.asarray(rows[start : start + step], dtype=float)
        except (TypeError, ValueError, OverflowError):
            chunk = np.empty(0)
        if chunk.ndim != 2 or not chunk.size or not np.isin(chunk, values).all():
            raise InputError(
                f"the {name} are no rows of the numbers {', '.join(map(str, values))}; "
                "give a row for each shot, with an entry for each qubit"
            )
        text, width = table[chunk.astype(np.uint8)].tobytes().decode(), chunk.shape[1]
        yield from (text[place : place + width] for place in range(0, len(text), width))


class Shots:
    """Gathers one run for each setting."""

    def __init__(self, log: Log) -> None:
        self.log, self.draws = log, Draws()
        self.found: dict[str, tuple[str, Counter[str]]] = {}
        self.kinds = self.shots = 0
        self.places: list[int] = []

    def _narrowed(self, letters: str, outcome: str) -> tuple[str, str]:
        """Qiskit's spellings are noted here, since nothing of them is left afterwards."""
        log = self.log
        if not self.places:
            if self.found:
                raise InputError("its setting is longer than those above; write one letter for each qubit")
            log.width, self.places = len(letters), sorted(log.request.places(len(letters)))
        if len(letters) != log.width or is_projector(read_label(letters)):
            raise InputError(
                f"{quoted(letters)} is no setting of {log.width} qubits; give X, Y, Z or I for each"
            )
        marks = outcome
        if outcome.count(",") == len(letters) - 1:
            cells = outcome.split(",")
            return "".join(letters[n] for n in self.places), ",".join(cells[n] for n in self.places)
        if len(outcome) != len(letters) or outcome.strip("01"):
            marks = marks_of(outcome, letters, Spelling())
            require_length(marks, letters)
            if outcome.startswith("0x") or (" " in outcome and not outcome.strip("01 ")):
                log.qiskit = log.qiskit or f"the outcome {quoted(outcome)} is written as Qiskit does"
        if len(marks) < len(letters):
            rest = iter(marks)
            marks = "".join("_" if letter == "I" else next(rest) for letter in letters)
        return "".join(letters[n] for n in self.places), "".join(marks[n] for n in self.places)

    def add(self, place: str, label: str, outcome: str) -> None:
        letters = letters_of(label)
        if self.log.request.random_settings:
            copies = len(marks_of(outcome, letters, Spelling())) if len(letters) == 1 else 1
            self.draws.add(letters * copies, 1)
        if len(letters) > MAX_QUBITS or self.places:
            label, outcome = self._narrowed(letters, outcome)
        if label not in self.found:
            self.found[label] = place, Counter()
        counts = self.found[label][1]
        if outcome in counts:
            counts[outcome] += 1
        else:
            counts[sys.intern(outcome)] = 1
            self.kinds += 1
            if self.kinds > MAX_OUTCOMES:
                raise InputError(
                    f"there are more than {MAX_OUTCOMES:,} outcomes, the limit; keep fewer qubits"
                )
        self.shots += 1
        self.log.request.tick()

    def close(self) -> None:
        if self.found and self.log.runs:
            raise InputError("only some rows have counts; give a count in every row, or a row for each shot")
        for label, (place, counts) in self.found.items():
            self.log.add(Run(place, label, [Seen(place, *each) for each in counts.items()]))
            counts.clear()
        if self.found:
            self.log.draws = self.draws
            self.log.note(f"Read {self.shots:,} single shots, one from each row.")
            if self.kinds == self.shots >= 2 * len(self.found) and not self.places:
                self.log.note(f"{WARNING}no outcome came twice, as if a column of counts were missing.")
