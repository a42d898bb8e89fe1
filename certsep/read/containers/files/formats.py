"""Opening a file, and telling its format from its content."""

import contextlib
import gzip
import io
import itertools
import os
import re
import sys
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import IO

from certsep.model.errors import InputError
from certsep.model.files import PathLike
from certsep.model.wording import did_you_mean
from certsep.read.containers.encoding import decode_text
from certsep.read.containers.files import octave
from certsep.read.containers.files.hdf5 import hdf5_variables, is_hdf5, open_hdf5
from certsep.read.containers.files.json_files import json_variables, without_comments
from certsep.read.containers.files.market import BANNER, market_variable
from certsep.read.containers.files.matlab import is_mat4, mat4_variables, mat5_variables
from certsep.read.containers.files.numpy_files import PICKLE, npy_variables, npz_variables
from certsep.read.containers.files.workbook import is_workbook, sheets
from certsep.read.containers.text.arrays import Expected
from certsep.read.containers.text.remarks import in_stated_order
from certsep.read.containers.text.texts import text_variables
from certsep.read.containers.variables import DAMAGED, Kind, Variable, unusable
from certsep.read.numbers.entries import MAX_BYTES

MAX_WORDS = 1_000_000
_MAX_NEIGHBOURS = 5000  # files to compare with a mistyped name

_LONGEST_RUN = 100_000  # of digits, or of anything else on one line; no formula is longer
_LONG_RUN = re.compile(rf"(?<![^0-9\n])[^0-9\n]{{{_LONGEST_RUN + 1}}}|(?<![0-9])[0-9]{{{_LONGEST_RUN + 1}}}")
_PICKLE = re.compile(rb"\x80[\x02-\x05]|c[\w.]+\n\w+\n(p0|q\x00)|\([ld]p0\n|\]q\x00")


def bounded(stream: IO[bytes] | gzip.GzipFile) -> bytes:
    data = stream.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(f"the input is past the limit of {MAX_BYTES >> 20} MiB; save the data on their own")
    return data


def _opened(path: PathLike, stack: contextlib.ExitStack) -> IO[bytes]:
    """A stream that can seek, with any gzip layer removed."""
    stream: IO[bytes]
    if path == "-":
        binary = getattr(sys.stdin, "buffer", None)
        stream = io.BytesIO(bounded(binary or io.BytesIO(sys.stdin.read(MAX_BYTES + 1).encode())))
    else:
        stream = stack.enter_context(open(path, "rb"))  # noqa: SIM115
        if not os.path.isfile(path):
            stream = io.BytesIO(bounded(stream))
    return unzipped(stream)


def unzipped(stream: IO[bytes]) -> IO[bytes]:
    is_compressed = stream.read(2) == b"\x1f\x8b"
    stream.seek(0)
    return io.BytesIO(bounded(gzip.GzipFile(fileobj=stream))) if is_compressed else stream


def _textual(text: str, name: str, expected: Expected) -> list[Variable]:
    if next(itertools.islice(re.finditer(r"[\w.]+|[\n,;\[{(]", text), MAX_WORDS, None), None):
        raise InputError("the text holds far more than a 256x256 matrix, the limit; use a smaller system")
    text = re.sub(r"^```\w*$", "", text, flags=re.MULTILINE)
    if BANNER.match(text):
        return [market_variable(text)]
    if octave.HEAD.search(text):
        return octave.octave_variables(text)
    bare = without_comments(text)
    has_object = re.match(r'[\s\[]*+\{\s*+"[^"]*+"\s*+:', bare)
    if has_object or name.endswith(".json"):
        try:
            return in_stated_order(json_variables(bare), text)
        except InputError:
            if has_object and not re.search(
                r":\s*+(?:[\w.]+\(|True|False|None)|[0-9]j", bare
            ):  # as in Python
                raise
    if run := _LONG_RUN.search(text):
        line = 1 + text.count("\n", 0, run.start())
        raise InputError(f"line {line} runs on for over {_LONGEST_RUN:,} characters with no entry; remove it")
    return text_variables(text, expected)


def _in_sheet(variable: Variable, sheet: str) -> Variable:
    return replace(variable, name=f"{sheet}!{variable.name}" if variable.name else sheet)


def _workbook(texts: dict[str, str], expected: Expected) -> Iterator[Variable]:
    """Where there are several sheets, their names become those of the variables."""
    for sheet, text in texts.items():
        try:
            variables = text_variables(text, expected)
        except InputError as error:
            if len(texts) == 1:
                raise
            variables = [unusable("", Kind.OPAQUE, error)] * bool(
                re.search(r"(?m)(?:^|;)-?[0-9.]+(?:;|$)", text)
            )
        for variable in variables:
            yield variable if len(texts) == 1 and variable.name else _in_sheet(variable, sheet)


def stored_variables(
    stream: IO[bytes], stack: contextlib.ExitStack
) -> list[Variable] | dict[str, str] | None:
    """The variables of a binary file, or the texts of a workbook's sheets. None for text."""
    start = stream.read(4096)
    stream.seek(0)
    if start.startswith(b"\x93NUMPY"):
        return npy_variables(stream)
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        archive = zipfile.ZipFile(stream)
        return sheets(archive, stream) if is_workbook(archive) else npz_variables(archive, stream)
    if is_hdf5(stream):
        return hdf5_variables(stack.enter_context(open_hdf5(stream)), start)
    if start[124:128] in (b"\x00\x01IM", b"\x01\x00MI"):
        return mat5_variables(stream)
    if _PICKLE.match(start):
        raise InputError(PICKLE)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("the file is an old Office document; save it as .xlsx or CSV")
    return mat4_variables(bounded(stream)) if is_mat4(start) else None


def shown_name(path: PathLike) -> str:
    name = os.fsdecode(path)
    return "standard input" if path == "-" else name if name.isprintable() else repr(name)


def similar_file(path: PathLike) -> str:
    """A suggestion for a file that does not exist, to stand after its name."""
    folder, name = os.path.split(os.fsdecode(path))
    try:
        with os.scandir(folder or ".") as entries:
            return did_you_mean(name, [entry.name for entry in itertools.islice(entries, _MAX_NEIGHBOURS)])
    except (OSError, ValueError):
        return ""


@contextlib.contextmanager
def blaming(path: PathLike) -> Iterator[None]:
    """Whatever goes wrong within this becomes one line that names the file."""
    shown = shown_name(path)
    try:
        yield
    except InputError as error:
        raise InputError(f"{shown}: {error}") from None
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError, PermissionError) as error:
        hint = similar_file(path) if isinstance(error, FileNotFoundError) else ""
        raise InputError(f"cannot read {shown}: {error.strerror}{hint}; check the path") from None
    except Exception as error:  # on a damaged file the libraries raise errors of every kind
        raise InputError(f"cannot read {shown}: {DAMAGED}") from error


def file_variables(path: PathLike, expected: Expected, stack: contextlib.ExitStack) -> list[Variable]:
    """All that a file holds, or standard input for "-". They can be loaded until the stack closes."""
    stream = _opened(path, stack)
    found = stored_variables(stream, stack)
    if found is None:
        return _textual(decode_text(bounded(stream)), os.fsdecode(path).lower().removesuffix(".gz"), expected)
    if isinstance(found, dict):
        return list(_workbook(found, expected))
    return [variable for variable in found if variable.kind is not Kind.TEXT]
