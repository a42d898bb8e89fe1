"""Notes and the live progress line, on standard error."""

from __future__ import annotations

import shutil
import sys
from typing import TYPE_CHECKING

from certsep.model.rationals import round_down, round_up, spell
from certsep.model.wording import printable

if TYPE_CHECKING:
    from certsep.api.settings import Progress

WIPE = "\r\033[K"  # back to the start of the line, and clear it


def show_note(line: str) -> None:
    """Print a note from anywhere in the library, in place of any progress line."""
    print(f"{WIPE if sys.stderr.isatty() else ''}note: {line}", file=sys.stderr, flush=True)


class Terminal:
    """A context manager. The progress line shows only on a terminal, and is wiped before any other text."""

    def __init__(self) -> None:
        self.live, self._shown = sys.stderr.isatty(), False

    def __enter__(self) -> Terminal:
        return self

    def __exit__(self, *details: object) -> None:
        self.wipe()

    def wipe(self) -> None:
        if self._shown:
            print(WIPE, end="", file=sys.stderr, flush=True)
        self._shown = False

    def note(self, line: str) -> None:
        self.wipe()
        print(printable(line), file=sys.stderr, flush=True)

    def progress(self, state: Progress) -> None:
        bracket = f"[{spell(round_down(state.lower, 7))}, {spell(round_up(state.upper, 7))}]"
        counts = f"{state.oracle_calls} calls, {state.boxes:,} boxes"
        work = [] if state.stage.startswith("reading") else [bracket, counts]
        self.status([f"{state.seconds:.0f} s", state.stage, *work])

    def status(self, parts: list[str]) -> None:
        """Show as many of the parts as fit on the line."""
        while len(parts) > 1 and len("  ".join(parts)) >= shutil.get_terminal_size().columns:
            parts.pop()  # a number is never cut short
        print(WIPE + "  ".join(parts), end="", file=sys.stderr, flush=True)
        self._shown = True
