"""Standard output and error, which may be full or closed. That must not cost a proof."""

import contextlib
import os
from typing import Any, TextIO


class Guarded:
    """Stands in for a text stream. After a failure it drops its text, and `failure` says why.

    With `stops_with_reader`, a pipe whose reader has left raises BrokenPipeError, as `head` expects.
    """

    def __init__(self, stream: TextIO | None, stops_with_reader: bool = False) -> None:
        self._stream, self._stops_with_reader = stream, stops_with_reader
        self.failure: str | None = None

    def write(self, text: str) -> int:
        if self._stream is None:
            self.failure = "it is closed"
        self._attempt("write", text)
        return len(text)

    def flush(self) -> None:
        self._attempt("flush")

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _attempt(self, method: str, *arguments: str) -> None:
        if self._stream is None:
            return
        try:
            getattr(self._stream, method)(*arguments)
        except OSError as error:
            with contextlib.suppress(OSError, ValueError):  # Python flushes again at its exit
                os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            self.failure = error.strerror or str(error)
            if isinstance(error, BrokenPipeError) and self._stops_with_reader:
                raise
