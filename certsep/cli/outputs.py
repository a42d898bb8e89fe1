"""Where a command may write."""

import sys
from collections.abc import Iterable
from typing import TextIO

from certsep.model.errors import InputError
from certsep.model.files import STANDARD_OUTPUT, descriptor_named, require_writable
from certsep.model.outputs import Output


def text_stream(output: str | None) -> TextIO:
    """Where to print. If the output file is standard output, it has that to itself, so it can be piped."""
    return sys.stderr if output and descriptor_named(output) == STANDARD_OUTPUT else sys.stdout


def require_output(kind: Output, path: str | None, used: Iterable[object]) -> None:
    """Refuse, before any work, an output that cannot be written or would replace an input or data.

    With no path, the output goes to the current folder, under a name of its own.
    """
    if path in ("", "-"):
        raise InputError("the output needs a file name; give one, such as result.cert.json or /dev/stdout")
    if path is None:
        require_writable("certsep.cert.json")
    else:
        kind.require_place(path, used)
