"""Counts under labels such as XZ or HD, as a file gives them and before the labels are understood."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from certsep.model.counts import MAX_OUTCOMES
from certsep.model.errors import InputError
from certsep.model.wording import quoted
from certsep.read.meaning.counts.draws import Draws
from certsep.read.meaning.counts.headings import require_raw_remark, speaks_of_bit_order
from certsep.read.meaning.counts.letters import letters_of
from certsep.read.meaning.counts.request import Request
from certsep.read.notation.words import MAX_QUBITS


class Seen(NamedTuple):
    """How often one outcome came. The outcome is None for a projector, or in a plain list of counts."""

    place: str
    outcome: str | None
    events: int


@dataclass(slots=True)
class Run:
    """The counts that were taken together, at one setting or one projector."""

    place: str
    label: str
    seen: list[Seen]
    time: Fraction | None = None
    shots: int | None = None  # the total that the file states
    efficiency: Fraction | None = None
    swapped: tuple[bool, ...] = ()  # for each letter, whether its first detector sees the outcome −1

    @property
    def total(self) -> int:
        return sum(seen.events for seen in self.seen)


@dataclass
class Log:
    """All the runs of a file, and what else it says."""

    request: Request
    runs: list[Run] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    qiskit: str = ""  # the first sign that the bits may run from the right
    is_table: bool = False  # so a spreadsheet may have dropped leading zeros
    is_one_job: bool = False  # so no run is a copy of another
    has_circuits: bool = False  # of a quantum computer, whose shots are fixed beforehand
    is_shadow: bool = False
    shots: int | None = None  # stated once, for each setting or for them all
    draws: Draws | None = None  # if the runs were gathered from single shots
    width: int = 0  # the qubits of the input, if the runs hold only those that are kept

    def add(self, run: Run) -> None:
        if len(self.runs) >= MAX_OUTCOMES:
            raise InputError(
                f"there are more than {MAX_OUTCOMES:,} runs, the limit; add up the repeated ones"
            )
        if not self.runs and (width := len(letters_of(run.label))) > MAX_QUBITS:
            self.request.kept(width)
        self.runs.append(run)

    def note(self, line: str) -> None:
        if line not in self.notes:
            self.notes.append(line)

    def remark(self, text: str) -> None:
        """Take in a title, a comment or some other free text."""
        if text.isdecimal():
            return
        require_raw_remark(text)
        if speaks_of_bit_order(text):
            self.qiskit = self.qiskit or f"the input says {quoted(text.strip())}"
