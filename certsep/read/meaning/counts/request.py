"""What the user says about the counts, beside the input itself."""

import operator
import re
import string
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from certsep.model.errors import InputError
from certsep.model.wording import option
from certsep.read.notation.words import MAX_QUBITS
from certsep.read.numbers.dims import Dims, spell_places

_TICK = 2**14  # shots or rows between two reports of progress


def qubit_number(name: Any, width: int) -> int | None:
    """From a party's letter, or a number from 0; or None if a record of this width has no such qubit."""
    text = str(name).strip().upper()
    if len(text) == 1 and text in string.ascii_uppercase[:width] and width <= len(string.ascii_uppercase):
        return string.ascii_uppercase.index(text)
    number = re.fullmatch(r"Q?([0-9]{1,4})(?:\.0)?", text)
    return int(number[1]) if number and int(number[1]) < width else None


def _kept(keep: Any, width: int) -> tuple[int, ...]:
    try:
        names = re.findall(r"[0-9]+|[^\s,]", keep) if isinstance(keep, str) else map(operator.index, keep)
        found = [qubit_number(name, width) for name in names]
    except TypeError:
        found = []
    kept = sorted({number for number in found if number is not None})
    if not 2 <= len(kept) == len(found) <= MAX_QUBITS:
        letters = f" or as A to {string.ascii_uppercase[width - 1]}" if width <= 26 else ""
        raise InputError(
            f"{option('keep')} must name 2 to {MAX_QUBITS} of the qubits, each once, as 0 to {width - 1}"
            f"{letters}, not {keep!r:.40}; write it like {option('keep', '0,1')}"
        )
    return tuple(kept)


@dataclass
class Request:
    """The options of `read_counts`. Qubit 0 is the first letter of a setting, or the last from the right."""

    dims: Dims | None = None
    bit_order: str | None = None
    keep: object = None
    readout: object = None
    efficiencies: object = None
    random_settings: bool = False
    settings: object = None
    progress: Callable[[int], object] | None = None
    _read: int = 0
    _kept: dict[int, tuple[int, ...]] = field(default_factory=dict)

    @property
    def from_the_right(self) -> bool:
        return self.bit_order == "right"

    def kept(self, width: int) -> tuple[int, ...]:
        """The qubit that each party is, in a record of this many."""
        if self.keep is None and width > MAX_QUBITS:
            raise InputError(
                f"the counts are on {width} qubit(s); choose 2 to {MAX_QUBITS} of them with {option('keep')}"
            )
        if width not in self._kept:
            self._kept[width] = tuple(range(width)) if self.keep is None else _kept(self.keep, width)
        return self._kept[width]

    def places(self, width: int) -> list[int]:
        """Where each party's letter stands in a label."""
        return [width - 1 - qubit if self.from_the_right else qubit for qubit in self.kept(width)]

    @property
    def numbering(self) -> str:
        return f"counted from 0 at the {'last' if self.from_the_right else 'first'} letter"

    def keep_notes(self, width: int) -> list[str]:
        kept = self.kept(width)
        note = f"Kept {len(kept)} of {width} qubits, {self.numbering}: {spell_places('qubit', kept)}."
        return [note] * (len(kept) < width)

    def tick(self, more: int = 1) -> None:
        """Count shots or rows as they are read."""
        self._read += more
        if self.progress and self._read % _TICK < more:
            self.progress(self._read)

    def refuse_bit_order(self) -> None:
        """For counts that have no bit strings, and so always run from the left."""
        if self.from_the_right:
            raise InputError(
                f"these counts have no bit strings, and party A is first; leave out {option('bit_order')}"
            )
