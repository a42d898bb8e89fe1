"""The lines of a table, each as soon as it has arrived."""

import codecs
import contextlib
import itertools
import os
import re
import sys
from collections.abc import Iterator
from typing import Any

from certsep.model.errors import InputError
from certsep.read.containers.encoding import decode_text
from certsep.read.containers.files.formats import similar_file
from certsep.read.numbers.entries import MAX_BYTES

MAX_LINE = 10_000
_BINARY = re.compile(
    rb"PK[\3\5]|\x1f\x8b|\x93NUM|\x89HDF|MATLAB [57]|\xd0\xcf\x11\xe0|\x80[\2-\5]|(?:Julia data|HDF5-based)"
)
_SIGNATURE = 4  # bytes

_SILENT = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]|```\w*|(?://|#)[^\n]*\n")  # what does not show a format
_BYTES = "latin-1"  # carries bytes unchanged, until a whole line shows its own encoding


def _chunks(source: Any) -> Iterator[Any]:
    """Whatever has arrived, as bytes or text, without waiting to fill a buffer."""
    if source is sys.stdin or (isinstance(source, str) and source == "-"):
        source = getattr(sys.stdin, "buffer", sys.stdin)
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as stream:
            yield from _chunks(stream)
        return
    read = getattr(source, "read1", None) or getattr(source, "readline", None)
    if read is None:
        raise InputError(
            f"a table cannot be a {type(source).__name__}; "
            "give a path, an open stream, a dictionary or a list of rows"
        )
    while chunk := read(MAX_LINE):
        yield chunk


def _carrier(start: bytes) -> str:
    """The codec in which line ends can be found. A table starts with a byte-order mark or a Latin letter."""
    for codec in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if re.match("[\ufeff\x01-\xff]", start.decode(codec, "replace")):
            return codec
    return _BYTES


def _pieces(chunks: Iterator[Any]) -> Iterator[tuple[str, str]]:
    """Text, with the codec that turns it into bytes for `decode_text`."""
    start = next(chunks, b"")
    if isinstance(start, str):
        yield start, "utf-8"
        yield from ((chunk, "utf-8") for chunk in chunks)
        return
    while len(start) < 4 and (more := next(chunks, b"")):  # no row is shorter
        start += more
    carrier = _carrier(start[:4])
    codec = _BYTES if carrier == _BYTES else "utf-8"
    decoder = codecs.getincrementaldecoder(carrier)("replace")
    yield decoder.decode(start), codec
    yield from ((decoder.decode(chunk), codec) for chunk in chunks)
    yield decoder.decode(b"", final=True), codec


def _decoded(line: str, codec: str, number: int, longest: int) -> list[tuple[int, str]]:
    if len(line) > longest:
        raise InputError(f"line {number}: it is longer than {longest:,} characters; put one row on each line")
    if line.isascii() and line.isprintable():
        return [(number, line)]
    try:
        text = decode_text(line.replace("\0", "\1").encode(codec, "replace"))
    except InputError:
        raise InputError(f"line {number}: it holds bytes that are not text; save the table as CSV") from None
    return [(number, part) for part in text.split("\n")]


def _lines(chunks: Iterator[Any], longest: int) -> Iterator[tuple[int, str]]:
    number, partial, codec, after_return = 1, "", "utf-8", False
    for piece, codec in _pieces(chunks):
        if not piece:
            continue
        *whole, partial = re.split(
            r"\r\n|\r|\n", partial + (piece.removeprefix("\n") if after_return else piece)
        )
        after_return = piece.endswith("\r")
        for line in whole:
            yield from _decoded(line, codec, number, longest)
            number += 1
        if len(partial) > longest:
            break
    yield from _decoded(partial, codec, number, longest)


@contextlib.contextmanager
def _blaming(source: object) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except UnicodeError:
        raise InputError("the table is not in the stream's encoding; open it in binary mode") from None
    except (OSError, ValueError) as error:
        where = repr(os.fspath(source)) if isinstance(source, str | os.PathLike) else "from the stream"
        reason = getattr(error, "strerror", None) or error
        is_absent = isinstance(error, FileNotFoundError) and isinstance(source, str | os.PathLike)
        hint = similar_file(str(source)) if is_absent else ""
        raise InputError(f"cannot read the table {where}: {reason}{hint}; give a readable CSV file") from None


def _as_bytes(chunk: str | bytes) -> bytes:
    return chunk.encode(errors="replace") if isinstance(chunk, str) else chunk


def _guarded(source: object, chunks: Iterator[Any], longest: int) -> Iterator[tuple[int, str]]:
    with _blaming(source):
        yield from _lines(chunks, longest)


def lines_or_whole(source: object, longest: int = MAX_LINE) -> Iterator[tuple[int, str]] | bytes:
    """The lines of a path, of "-" or of an open stream, counted from 1; or all of a binary file or JSON.

    A line of more than `longest` characters is refused. A given stream is left open.
    """
    with _blaming(source):
        chunks, taken, start = _chunks(source), [], b""
        while (
            len(_SILENT.sub(b"", start)) < _SIGNATURE
            and len(start) < MAX_LINE
            and (chunk := next(chunks, None))
        ):
            taken.append(chunk)
            start += _as_bytes(chunk)
        if not _BINARY.match(start) and not re.match(rb"\{[\"'(}]|\[[\[{(]", _SILENT.sub(b"", start)):
            return _guarded(source, itertools.chain(taken, chunks), longest)
        whole = bytearray(start)
        for chunk in chunks:
            whole += _as_bytes(chunk)
            if len(whole) > MAX_BYTES:
                raise InputError(f"the table is past the limit of {MAX_BYTES >> 20} MiB; save its rows alone")
        return bytes(whole)
