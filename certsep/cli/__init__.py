"""The command line: arguments in, text out."""

import argparse
import contextlib
import os
import sys
from collections.abc import Sequence
from typing import Any

from certsep.cli.arguments import CHECKING, parse
from certsep.cli.streams import Guarded
from certsep.cli.symbols import legible
from certsep.model.errors import InputError
from certsep.model.notes import notes_to
from certsep.model.wording import command_line
from certsep.runtime.interrupts import endings_as_ctrl_c

CLOSED_PIPE = 141  # as if ended by SIGPIPE


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status: 0 certified or valid, 1 an invalid certificate, 2 bad input or usage, 3 undecided."""
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")  # the matrices are small, and idle threads slow the start
    out: Any = Guarded(legible(sys.stdout), stops_with_reader=True)
    err: Any = Guarded(legible(sys.stderr))
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err), endings_as_ctrl_c():
        return _exit_status(sys.argv[1:] if argv is None else argv, out)


def _run(arguments: argparse.Namespace) -> int:
    from certsep.cli.outputs import text_stream
    from certsep.cli.terminal import show_note

    if arguments.command in CHECKING:
        from certsep.cli.certificates import run
    elif arguments.command == "plan":
        from certsep.cli.commands.plan import run
    else:
        from certsep.cli.questions import run
    with notes_to(show_note), contextlib.redirect_stdout(text_stream(getattr(arguments, "output", None))):
        return run(arguments)


def _exit_status(words: Sequence[str], out: Guarded) -> int:
    try:
        try:
            with command_line():
                status = _run(parse(words))
        finally:
            out.flush()
    except InputError as error:
        return _fail(str(error), 2)
    except MemoryError:
        return _fail("out of memory; try a smaller problem, or fewer --workers", 3)
    except KeyboardInterrupt:
        return _fail("interrupted, with nothing certified", 3)
    except BrokenPipeError:
        return CLOSED_PIPE
    if out.failure:
        saved = "any file was written all the same"
        return _fail(f"cannot write to standard output ({out.failure}); send it somewhere else: {saved}", 2)
    return status


def _fail(message: str, status: int) -> int:
    print(f"certsep: error: {message}", file=sys.stderr)
    return status
