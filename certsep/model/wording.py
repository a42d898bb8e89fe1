"""How messages name things: flags on the command line, keywords in Python, and the word that was meant."""

import contextlib
import contextvars
import re
from collections.abc import Iterable, Iterator

WARNING = "Warning: "  # how a note starts if the answer may not be about what the user meant
NEAR_THE_ERROR = "largest, and near the error shown"  # a certificate's statement about its imprecision
NEAR_THE_ERROR_WARNING = (
    f"{WARNING}no state was found that fits the counts at a third of this imprecision, so the measurement's"
    " own error may be as large as the claim allows."
)
_LIKENESS = 0.7  # of two words, from 0 to 1, above which one is taken for a slip of the other

# What can move a terminal's cursor, break a line or reorder it: C0, DEL and C1, the marks, overrides and
# isolates of direction, and the separators of lines and paragraphs. A lone surrogate is a byte of a file's
# name that was not UTF-8, and could be written out as any of these.
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")

_on_command_line = contextvars.ContextVar("on_command_line", default=False)


@contextlib.contextmanager
def command_line(active: bool = True) -> Iterator[None]:
    """Within this, messages name flags and commands."""
    token = _on_command_line.set(active)
    try:
        yield
    finally:
        _on_command_line.reset(token)


def on_command_line() -> bool:
    return _on_command_line.get()


def option(keyword: str, value: object = None) -> str:
    """An option as its user writes it: `--time-limit 5`, or `time_limit=5`."""
    if not on_command_line():
        return f"{keyword}=" if value is None else f"{keyword}={value!r}"
    flag = "--" + keyword.replace("_", "-")
    return flag if value is None or value is True else f"{flag} {value}"


def command(name: str) -> str:
    """A command as its user writes it: `certsep bound`, or `certsep.bound`."""
    return f"certsep{' ' if on_command_line() else '.'}{name}"


def about(subject: str, note: str) -> str:
    """A note on one part of the input. A warning still starts as one."""
    return f"{WARNING * note.startswith(WARNING)}{subject}: {note.removeprefix(WARNING)}"


def rounding_warning(place: str) -> str:
    return (
        f"{WARNING}decimals whose last digit counts {place} were taken as exact, and the verdict is not"
        " shown to withstand a change in that digit."
    )


def printable(text: str) -> str:
    """The text on one line, with each control character spelled as its escape. All else is unchanged."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def quoted(text: str) -> str:
    """A piece of the input, short and printable enough for a message of one line."""
    short = text if len(text) <= 40 else text[:37] + "..."
    return f"'{short}'" if short.isprintable() else repr(short)


def listed(names: Iterable[str], most: int = 12) -> str:
    """`a, b, c and 5 more`."""
    names = list(names)
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def did_you_mean(typed: str, known: Iterable[str]) -> str:
    """` (did you mean 'tiles'?)`, or nothing if no known word is close."""
    import difflib

    lowered = {word.lower(): word for word in known if word != typed}
    close = difflib.get_close_matches(typed[:100].lower(), lowered, 1, _LIKENESS)
    return f" (did you mean {quoted(lowered[close[0]])}?)" if close else ""
