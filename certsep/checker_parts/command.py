"""The command ("The checker's answer")."""

from __future__ import annotations

import hashlib
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from certsep.checker_parts.certificates import check, describe, matrix_lines, meaning_of
from certsep.checker_parts.cost import duration
from certsep.checker_parts.limits import DEFAULT_SECONDS, MAX_BYTES, InvalidCertificate, LimitExceeded
from certsep.checker_parts.reading import parse

VALID, INVALID, BAD_USAGE, UNCHECKED = 0, 1, 2, 3
CLOSED_PIPE = 141  # as if ended by SIGPIPE
STANDARD_ERROR = 2  # its file descriptor
WIPE_LINE = "\r\033[K"
USAGE = "usage: checker.py [--matrix] [--no-limit] CERTIFICATE..."
HELP = f"""\
{USAGE}

Check certsep certificates, plain or gzipped, in exact arithmetic.

  --matrix    also print the exact matrices of each valid certificate's problem
  --no-limit  check even if that would take over {duration(DEFAULT_SECONDS)} or need much memory
  -h, --help  print this

The last line starts with one of these words, and the exit status agrees:

  VALID      0  every claim is proved
  INVALID    1  a certificate does not prove its claim (2: wrong usage, or no such file)
  UNCHECKED  3  a check was too costly or was interrupted; the proof may be true or false

If the answer cannot be written, standard error says so, and the exit status is 2."""


def main(argv: Sequence[str]) -> int:
    """Return the exit status. `argv` holds the arguments, without the program's name."""
    return delivered(partial(run, list(argv)))


def delivered(command: Callable[[], int]) -> int:
    """Return the command's status, unless what it prints cannot be written, which is no verdict."""
    if sys.stdout is None:
        return undelivered("it is closed")
    try:
        try:
            status = command()
        except KeyboardInterrupt:
            print("UNCHECKED: interrupted")
            status = UNCHECKED
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes again at its exit
        return CLOSED_PIPE if isinstance(error, BrokenPipeError) else undelivered(error.strerror)
    return status


def undelivered(cause: object) -> int:
    line = f"UNCHECKED: cannot write to standard output ({cause}); send it somewhere else\n"
    with suppress(OSError):
        os.write(STANDARD_ERROR, line.encode(errors="replace"))
    return BAD_USAGE


def run(argv: list[str]) -> int:
    end = argv.index("--") if "--" in argv else len(argv)  # whatever follows is a file
    flags = [word for word in argv[:end] if word.startswith("-")]
    paths = [word for word in argv[:end] if word not in flags] + argv[end + 1 :]
    if "-h" in flags or "--help" in flags:
        print(HELP)
        return VALID
    if not paths or not set(flags) <= {"--matrix", "--no-limit"}:
        print(f"INVALID: {USAGE}")
        return BAD_USAGE

    statuses = []
    for path in paths:
        try:
            with open(path, "rb") as file:
                data = file.read(MAX_BYTES + 1)
        except (OSError, ValueError) as error:
            print(f"INVALID: cannot read {path!a}: {type(error).__name__}")
            return BAD_USAGE
        if len(paths) == 1:
            return answer(data, flags)
        print(f"File: {path!a}", flush=True)
        statuses.append(answer(data, flags))
        print()
    for status, word in [(INVALID, "INVALID"), (UNCHECKED, "UNCHECKED")]:
        if status in statuses:
            print(f"{word}: {statuses.count(status)} of {len(paths)} files")
            return status
    print(f"VALID: all {len(paths)} files")
    return VALID


def answer(data: bytes, flags: list[str]) -> int:
    """Check one file's content, print the answer, and return its status."""
    try:
        certificate = checked(data, no_limit="--no-limit" in flags)
    except LimitExceeded as error:
        print(f"UNCHECKED: {error}")
        return UNCHECKED
    except InvalidCertificate as error:
        print(f"INVALID: {error}")
        return INVALID
    except Exception as error:  # anything else, such as lack of memory, is no proof either
        print(f"INVALID: {error!a}")
        return INVALID
    print(describe(certificate))
    if "--matrix" in flags:
        for line in matrix_lines(certificate):
            print(line)
    print(f"SHA-256 of the file: {hashlib.sha256(data).hexdigest()}")
    print(*meaning_of(certificate), f"VALID: {certificate['claim']['verdict']}", sep="\n")
    return VALID


def checked(data: bytes, no_limit: bool) -> dict[str, Any]:
    """Parse and check. On a terminal, show the progress meanwhile."""
    certificate = parse(data, no_limit=no_limit)
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    try:
        check(certificate, no_limit=no_limit, progress=show if on_terminal else None)
    finally:
        if on_terminal:
            show("")
    return certificate


def show(status: object) -> None:
    print(f"{WIPE_LINE}{status}", end="", file=sys.stderr, flush=True)
