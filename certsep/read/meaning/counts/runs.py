"""Counts under labels such as XZ or HD, as a file gives them and before the labels are understood."""

from dataclasses import dataclass, field
from fractions import Fraction

from certsep.model.counts import MAX_OUTCOMES
from certsep.model.errors import InputError
from certsep.model.wording import quoted
from certsep.read.meaning.counts.headings import require_raw_remark, speaks_of_bit_order


@dataclass(frozen=True)
class Seen:
    """How often one outcome came. The outcome is None for a projector, or in a plain list of counts."""

    place: str
    outcome: str | None
    count: int


@dataclass
class Run:
    """The counts that were taken together, at one setting or one projector."""

    place: str
    label: str
    seen: list[Seen]
    time: Fraction | None = None
    shots: int | None = None  # the total that the file states


@dataclass
class Log:
    """All the runs of a file, and what else it says."""

    runs: list[Run] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    qiskit: str = ""  # the first sign that the bits may run from the right
    is_table: bool = False  # so a spreadsheet may have dropped leading zeros
    shots: int | None = None  # stated once, for each setting or for them all

    def add(self, run: Run) -> None:
        if len(self.runs) >= MAX_OUTCOMES:
            raise InputError(
                f"there are more than {MAX_OUTCOMES:,} runs, the limit; add up the repeated ones"
            )
        self.runs.append(run)

    def note(self, line: str) -> None:
        if line not in self.notes:
            self.notes.append(line)

    def remark(self, text: str) -> None:
        """Take in a title, a comment or some other free text."""
        require_raw_remark(text)
        if speaks_of_bit_order(text):
            self.qiskit = self.qiskit or f"the input says {quoted(text.strip())}"
