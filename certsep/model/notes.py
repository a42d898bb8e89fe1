"""What the user must hear at once, verbose or not: a lost scheduler, say, or a failed save."""

import contextlib
from collections.abc import Callable, Iterator

from certsep.model.wording import printable

_sinks: list[Callable[[str], None]] = []


def note(line: str) -> None:
    """Tell the user on the command's standard error or, from Python, by a warning of the `certsep` log."""
    line = printable(line)
    if _sinks:
        _sinks[-1](line)
    else:
        import logging

        logging.getLogger("certsep").warning("%s", line)


@contextlib.contextmanager
def notes_to(sink: Callable[[str], None]) -> Iterator[None]:
    """Within this, the notes of every thread go to `sink`."""
    _sinks.append(sink)
    try:
        yield
    finally:
        _sinks.remove(sink)
