"""NumPy's .npy and .npz files. Headers are read first, and nothing is unpickled."""

import contextlib
import functools
import math
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO, Any

import numpy as np

from certsep.model.errors import InputError
from certsep.read.containers.variables import (
    DAMAGED,
    MAX_VARIABLES,
    Index,
    Kind,
    Variable,
    of_sparse,
    of_text,
    too_many,
    unusable,
)
from certsep.read.numbers.entries import MAX_BYTES, Entries, checked_shape
from certsep.read.numbers.floats import array_entries, complex_fields

PICKLE = (
    "the file holds a pickle, which could run code; where you trust it, export the numbers with "
    "numpy.save('rho.npy', numpy.asarray(rho, dtype=complex))"
)
_MAX_HEADER = 2**16
_SPARSE_FORMATS = ("csr", "csc", "coo", "bsr", "dia")

Opener = Callable[[], contextlib.AbstractContextManager[IO[bytes]]]


@dataclass(frozen=True)
class _Stored:
    """An array that stays in its file until it is needed."""

    opened: Opener
    shape: tuple[int, ...]
    by_columns: bool
    dtype: np.dtype[Any]
    start: int

    @staticmethod
    def of(opened: Opener) -> "_Stored":
        with opened() as stream:
            stream.seek(0)
            start = stream.read(12)
            stream.seek(0)
            if np.lib.format.read_magic(stream) == (1, 0):
                return _Stored(opened, *np.lib.format.read_array_header_1_0(stream), stream.tell())
            if int.from_bytes(start[8:], "little") > _MAX_HEADER:
                raise ValueError("the header is too long")
            return _Stored(opened, *np.lib.format.read_array_header_2_0(stream), stream.tell())

    @property
    def bytes(self) -> int:
        return math.prod(self.shape) * self.dtype.itemsize

    def _read(self, skipped: int, length: int) -> Any:
        if length > MAX_BYTES:
            raise InputError(
                f"the array is past the limit of {MAX_BYTES >> 20} MiB; save it in smaller parts"
            )
        with self.opened() as stream:
            stream.seek(self.start + skipped)
            return np.frombuffer(stream.read(length), self.dtype)

    @functools.cached_property
    def whole(self) -> Any:
        return self._read(0, self.bytes).reshape(self.shape, order="F" if self.by_columns else "C")

    def part(self, index: Index) -> Any:
        """Of a long stack, only the state that is asked for is read."""
        if self.bytes <= MAX_BYTES // 8 or self.by_columns or not index or isinstance(index[0], slice):
            return self.whole[index]
        length = self.bytes // self.shape[0]
        return self._read(index[0] * length, length).reshape(self.shape[1:])[index[1:]]


def _variables(name: str, opened: Opener) -> Iterator[Variable]:
    stored = _Stored.of(opened)

    def load(index: Index) -> Entries:
        return array_entries(stored.part(index))

    if stored.dtype.hasobject:
        yield unusable(name, Kind.BROKEN if math.prod(stored.shape) > 3 else Kind.OPAQUE, PICKLE)
    elif stored.dtype.kind in "biufc" or complex_fields(stored.dtype):
        series = "arr" if re.fullmatch("arr_[0-9]+", name) else None
        yield Variable(name, stored.shape, load, series=series, stored=lambda: stored.whole)
    elif stored.dtype.kind == "V" or len(stored.shape) > 1 or not name:
        yield unusable(name, Kind.OPAQUE, "the array does not hold numbers; convert it with astype(complex)")
    elif stored.dtype.kind in "SU":
        yield of_text(name, lambda: stored.whole.astype(str))


def npy_variables(stream: IO[bytes]) -> list[Variable]:
    def opened() -> contextlib.AbstractContextManager[IO[bytes]]:
        return contextlib.nullcontext(stream)

    stored = _Stored.of(opened)
    stream.seek(min(stored.start + stored.bytes, 2**40))
    if stream.read(6) == np.lib.format.MAGIC_PREFIX:
        raise InputError("the file holds several arrays, one after another; save one, or use numpy.savez")
    return list(_variables("", opened))


def _sparse(members: dict[str, Opener], stream: IO[bytes]) -> Variable | None:
    """The matrix, if SciPy's save_npz wrote the archive."""
    from scipy.sparse import load_npz

    stored = {name: _Stored.of(opened) for name, opened in members.items()}
    layout = stored["format"]
    if layout.shape or layout.dtype.kind not in "SU" or str(layout.whole.astype(str)) not in _SPARSE_FORMATS:
        return None
    checked_shape(stored["shape"].whole.tolist())
    if any(array.bytes > MAX_BYTES or array.dtype.hasobject for array in stored.values()):
        raise InputError(DAMAGED)
    stream.seek(0)
    return of_sparse("", load_npz(stream))


def npz_variables(archive: zipfile.ZipFile, stream: IO[bytes]) -> list[Variable]:
    files = archive.infolist()
    if len(files) > MAX_VARIABLES:
        raise too_many()
    if any(file.filename.endswith(".pkl") for file in files):
        raise InputError(PICKLE)
    members: dict[str, Opener] = {
        file.filename[:-4]: functools.partial(archive.open, file)
        for file in files
        if file.filename.endswith(".npy")
    }
    if not members:
        raise InputError("the file is an archive with no NumPy array; unpack it, or save the matrix as CSV")
    if any(file.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for file in files):
        raise InputError("the archive is not compressed as NumPy does it; save it again with numpy.savez")
    may_be_sparse = {"format", "shape", "data"} < members.keys() and len(members) < 10
    if may_be_sparse and (sparse := _sparse(members, stream)):
        return [sparse]
    others = [file.filename for file in files if not file.filename.endswith((".npy", "/"))]
    variables = [unusable(name, Kind.OPAQUE, "it is no NumPy array; unpack it first") for name in others]
    for name, opened in members.items():
        try:
            variables += _variables(name, opened)
        except Exception:  # NumPy and zipfile raise errors of every kind
            variables.append(unusable(name, Kind.BROKEN, DAMAGED))
    return variables
