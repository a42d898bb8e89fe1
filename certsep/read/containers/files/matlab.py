"""MATLAB files before v7.3.

Version 5 is taken apart here. SciPy's reader rounds complex integers to single precision, gives up a whole
variable for one odd field, and crashes the process on some damaged files.
"""

import io
import math
import re
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import IO, Any

import numpy as np

from certsep.model.errors import InputError
from certsep.read.containers.variables import (
    DAMAGED,
    MAX_VARIABLES,
    Kind,
    Variable,
    of_array,
    of_sparse,
    of_text,
    too_many,
    unusable,
)
from certsep.read.numbers.entries import MAX_BYTES, MAX_NESTING

HARMLESS_CLASSES = ("char", "string", "datetime", "duration", "categorical", "function_handle")

_MAX_VARIABLE_BYTES = 8 << 20
_MATRIX, _COMPRESSED = 14, 15  # types of element
_STORAGE = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_CELL, _STRUCT, _OBJECT, _CHAR, _SPARSE, _SINGLE, _FUNCTION, _OPAQUE = 1, 2, 3, 4, 5, 7, 16, 17  # classes
_COMPLEX, _LOGICAL = 0x800, 0x200  # flags beside the class
_UNICODE = {16: "utf-8", 17: "utf-16", 18: "utf-32"}  # types of storage
_INDEX = re.compile(r"\{[0-9]{1,9}\}|\([0-9]{1,9}\)")

Element = tuple[int, memoryview]


def opaque(name: str, kind: str) -> Iterator[Variable]:
    """An object of one of MATLAB's or Octave's classes, unless that class holds no matrix."""
    if kind not in HARMLESS_CLASSES:
        yield unusable(name, Kind.OPAQUE, f"it is of the class {kind!r:.40}; save it as a plain double array")


def char_rows(codes: Any) -> Any:
    """The rows of a matrix of characters, as an array of strings."""
    return np.array(["".join(map(chr, row)).strip() for row in np.atleast_2d(codes).tolist()])


def _text(data: memoryview) -> str:
    return bytes(data).partition(b"\0")[0].decode(errors="replace")


@dataclass
class _Reader:
    order: str  # of the bytes
    count: int = 0

    def elements(self, data: memoryview) -> Iterator[Element]:
        """The last element may be cut short."""
        while data:
            kind, length = struct.unpack_from(self.order + "II", data)
            if kind >> 16:  # up to four bytes, packed into the tag
                yield kind & 0xFFFF, data[4 : 4 + (kind >> 16)]
                length = 0
            else:
                yield kind, data[8 : 8 + length]
            data = data[8 + length + -length % 8 :]

    def numbers(self, element: Element) -> Any:
        return np.frombuffer(element[1], self.order + _STORAGE[element[0]])

    def codes(self, element: Element) -> Any:
        if element[0] not in _UNICODE:
            return self.numbers(element)
        return np.array(list(map(ord, bytes(element[1]).decode(_UNICODE[element[0]]))), dtype=int)

    def values(self, parts: list[Element], flags: int) -> Any:
        """A file may store each part in any type that holds it, whatever the array's class."""
        if not flags & _COMPLEX:
            (real,) = map(self.numbers, parts)
            return real
        real, imag = map(self.numbers, parts)
        if any(part.dtype.kind in "iu" and part.dtype.itemsize == 8 for part in (real, imag)):
            fields = [("real", real.dtype), ("imag", imag.dtype)]  # no complex type holds these
            return np.rec.fromarrays([real, imag], dtype=fields)
        values = real.astype(np.result_type(real, imag, "c8" if flags & 0xFF == _SINGLE else "c16"))
        values.imag = imag.reshape(values.shape)
        return values

    def variables(self, array: memoryview, path: str = "", depth: int = 0) -> Iterator[Variable]:
        """The variables in one array. Damage to it stays in it."""
        self.count += 1
        if self.count > MAX_VARIABLES:
            raise too_many()
        if not array:
            yield of_array(path, np.zeros((0, 0)))
            return
        elements = self.elements(array)
        flags, name = int(self.numbers(next(elements))[0]), path
        try:
            shape = () if flags & 0xFF == _OPAQUE else tuple(self.numbers(next(elements)).tolist())
            own = _text(next(elements)[1])
            name = path or own
            if name:  # what has none is the workspace of MATLAB's objects
                yield from self._contents(name, flags, shape, elements, depth)
        except InputError:
            raise
        except (ValueError, LookupError, StopIteration, RuntimeError, struct.error):
            yield unusable(name, Kind.BROKEN, DAMAGED)

    def _contents(
        self, name: str, flags: int, shape: tuple[int, ...], body: Iterator[Element], depth: int
    ) -> Iterator[Variable]:
        category = flags & 0xFF
        if depth > MAX_NESTING or min(shape, default=0) < 0:
            raise ValueError("an array has a bad header")
        if category == _CELL:
            for place, (_, cell) in enumerate(body, 1):
                yield from _members(self.variables(cell, f"{name}{{{place}}}", depth + 1))
        elif category in (_STRUCT, _OBJECT):
            if category == _OBJECT:
                next(body)  # the name of its class
            width, names = int(self.numbers(next(body))[0]), next(body)[1]
            fields = [_text(names[start : start + width]) for start in range(0, len(names), width or 1)]
            for place, (_, value) in enumerate(body):
                record, field = divmod(place, len(fields) or 1)
                path = f"{name}({record + 1})" if math.prod(shape) > 1 else name
                yield from _members(self.variables(value, f"{path}.{fields[field]}", depth + 1))
        elif category == _OPAQUE:
            next(body)  # the name of its type system
            yield from opaque(name, _text(next(body)[1]))
        elif category == _SPARSE:
            rows, starts, *parts = body
            if flags & _LOGICAL:  # MATLAB stores a byte for each, and calls them doubles
                parts = [(2, memoryview(bytes([1]) * len(self.numbers(rows))))]
            yield _sparse(name, shape, self.values(parts, flags), self.numbers(rows), self.numbers(starts))
        elif category == _CHAR:
            characters = list(body)
            yield of_text(name, lambda: char_rows(self.codes(*characters).reshape(shape, order="F")))
        elif category != _FUNCTION:
            yield self._dense(name, flags, shape, body)

    def _dense(self, name: str, flags: int, shape: tuple[int, ...], body: Iterator[Element]) -> Variable:
        try:
            return of_array(name, self.values(list(body), flags).reshape(shape, order="F"), by_columns=True)
        except ValueError:
            if math.prod(shape) * 16 < _MAX_VARIABLE_BYTES:
                raise
        reason = f"the variable is past the limit of {_MAX_VARIABLE_BYTES >> 20} MiB; save it with -v7.3"
        return replace(unusable(name, Kind.ARRAY, reason), shape=shape, by_columns=True)


def _members(variables: Iterator[Variable]) -> Iterator[Variable]:
    return map(in_its_series, variables)


def in_its_series(variable: Variable) -> Variable:
    """states{2} is a member of the list `states`, and runs(2).rho of `runs.rho`."""
    indices = _INDEX.findall(variable.name)
    if not indices:
        return variable
    place = int(indices[0][1:-1]) - 1 if len(indices) == 1 else None
    return replace(variable, series=_INDEX.sub("", variable.name), place=place)


def _sparse(name: str, shape: tuple[int, ...], values: Any, rows: Any, starts: Any) -> Variable:
    from scipy.sparse import csc_array

    used = int(starts[-1])
    native = np.asarray(values[:used], values.dtype.newbyteorder("="))
    return of_sparse(name, csc_array((native, rows[:used].astype(int), starts.astype(int)), shape=shape))


def mat5_variables(stream: IO[bytes]) -> list[Variable]:
    reader = _Reader("<" if stream.read(128)[126:] == b"IM" else ">")
    variables: list[Variable] = []
    total = 0
    while tag := stream.read(8):
        kind, length = struct.unpack(reader.order + "II", tag)
        end = stream.tell() + length
        data = stream.read(min(length, _MAX_VARIABLE_BYTES))
        if len(data) < min(length, _MAX_VARIABLE_BYTES):
            raise InputError(DAMAGED)
        stream.seek(end)
        if kind == _COMPRESSED:
            kind, unpacked = next(
                reader.elements(memoryview(zlib.decompressobj().decompress(data, _MAX_VARIABLE_BYTES)))
            )
            data = bytes(unpacked)
        total += len(data)
        if total > 4 * MAX_BYTES:
            raise InputError("the file holds too much other data; save the matrix on its own")
        if kind != _MATRIX:
            raise InputError(DAMAGED)
        found = list(reader.variables(memoryview(data)))
        if found and len(data) + 8 >= _MAX_VARIABLE_BYTES and re.search(r"[.{(]", found[0].name):
            whole = re.split(r"[.{(]", found[0].name)[0]
            found = [unusable(whole, Kind.BROKEN, "the variable takes too much space; save it with -v7.3")]
        variables += found
    return variables


def is_mat4(start: bytes) -> bool:
    """Version 4 has no signature, but its first header is five small integers and a name."""
    for order in "<>" if len(start) > 21 else "":
        kind, rows, columns, is_complex, length = struct.unpack_from(order + "5i", start)
        is_known = re.fullmatch("[01]0[0-5][0-2]", f"{kind:04}") and is_complex in (0, 1)
        if is_known and min(rows, columns) >= 0 and re.fullmatch(rb"[A-Za-z]\w*\0", start[20:][:length]):
            return True
    return False


def mat4_variables(data: bytes) -> list[Variable]:
    from scipy.io import loadmat

    return [
        of_sparse(name, value) if hasattr(value, "toarray") else of_array(name, value, by_columns=True)
        for name, value in loadmat(io.BytesIO(data)).items()
        if value.dtype.kind not in "SU"
    ]
