"""HDF5 files, among them MATLAB's v7.3 and Octave's. Nothing that points outside the file is followed."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import IO, Any

import numpy as np

from certsep.model.errors import InputError, import_extra
from certsep.read.containers.files.matlab import char_rows, in_its_series, opaque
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
from certsep.read.numbers.entries import MAX_BYTES, MAX_NESTING, Entries, checked_shape
from certsep.read.numbers.floats import array_entries, complex_fields

SIGNATURE = b"\x89HDF\r\n\x1a\n"
_NUMERIC_CLASSES = re.compile("double|single|logical|u?int[0-9]+|cell|struct|")
_UNKNOWN_ORDER = (
    "Read the HDF5 array row by row; if MATLAB, Julia or Fortran wrote it, this is its transpose."
)


def is_hdf5(stream: IO[bytes]) -> bool:
    """The signature stands at the start, or after a user's block whose size is a power of two."""
    for offset in (0, *(2**power for power in range(9, 32))):
        stream.seek(offset)
        if (found := stream.read(8)) == SIGNATURE or not found:
            break
    stream.seek(0)
    return found == SIGNATURE


def _text(value: object) -> str:
    return value.decode("latin-1") if isinstance(value, bytes) else str(value)


def _numbers(dataset: Any, index: Index = ()) -> Any:
    if dataset.external or dataset.is_virtual:
        raise InputError("the dataset is stored in other files; copy its numbers into this one")
    if (
        max(0 if index else dataset.size, math.prod(dataset.chunks or ())) * dataset.dtype.itemsize
        > MAX_BYTES
    ):
        raise InputError("the dataset is stored in chunks that are too large; save it again without chunks")
    return np.asarray(dataset[index])


def _dense(dataset: Any, by_columns: bool, index: Index) -> Entries:
    if by_columns:
        return array_entries(_numbers(dataset, index[::-1]).T)
    entries = array_entries(_numbers(dataset, index))
    is_complex_matrix = entries.values.im.ndim == 2 and entries.values.im.any()
    return entries.noted(_UNKNOWN_ORDER) if is_complex_matrix else entries


def _as_complex(values: Any) -> Any:
    fields = complex_fields(values.dtype)
    return values[fields[0]] + 1j * values[fields[1]] if fields else values


def _sparse(name: str, parts: dict[str, Any], keys: tuple[str, str, str], rows: int) -> Variable:
    """`keys` name the values, their rows, and where each column starts."""
    shape = (rows, parts[keys[2]].size - 1)

    def load(index: Index) -> Entries:
        from scipy.sparse import csc_array

        checked_shape(shape)
        values, places, starts = (
            _numbers(parts[key]).ravel() if key in parts else np.zeros(0) for key in keys
        )
        values = _as_complex(values)
        return of_sparse(name, csc_array((values, places.astype(int), starts.astype(int)), shape=shape)).load(
            index
        )

    return Variable(name, shape, load, by_columns=True)


@dataclass
class _Walk:
    h5py: Any
    by_columns: bool
    seen: set[Any] = field(default_factory=set)
    count: int = 0

    def members(self, group: Any) -> dict[str, Any]:
        """By name, with None for a link to another file. Soft links only rename what is here anyway."""
        if len(group) > MAX_VARIABLES:
            raise too_many()
        found = {}
        for key in group:
            link = group.id.links.get_info(key if isinstance(key, bytes) else key.encode()).type
            if link != self.h5py.h5l.TYPE_SOFT:
                found[_text(key)] = group[key] if link == self.h5py.h5l.TYPE_HARD else None
        return found

    def variables(self, name: str, node: Any, depth: int = 0) -> Iterator[Variable]:
        """Damage to one node stays in it."""
        self.count += 1
        if self.count > MAX_VARIABLES:
            raise too_many()
        try:
            if node is None:
                yield unusable(
                    name, Kind.OPAQUE, "there is no variable here, but a link; name the other file"
                )
            elif depth > MAX_NESTING:
                yield unusable(name, Kind.OPAQUE, "it is nested too deep; save the matrix on its own")
            elif _text(node.attrs.get("MATLAB_class", "")) == "char":
                yield of_text(name, lambda: char_rows(_numbers(node).T))
            elif not _NUMERIC_CLASSES.fullmatch(kind := _text(node.attrs.get("MATLAB_class", ""))):
                yield from opaque(name, kind)
            elif isinstance(node, self.h5py.Dataset):
                yield from self._dataset(name, node, self.by_columns or bool(kind), depth)
            elif isinstance(node, self.h5py.Group) and node.id not in self.seen:
                self.seen.add(node.id)
                yield from self._group(name, node, depth)
        except InputError:
            raise
        except Exception:  # h5py raises errors of every kind
            yield unusable(name, Kind.BROKEN, DAMAGED)

    def _dataset(self, name: str, dataset: Any, by_columns: bool, depth: int) -> Iterator[Variable]:
        kind = dataset.dtype
        if "MATLAB_empty" in dataset.attrs or dataset.shape is None:
            return
        if self.h5py.check_string_dtype(kind):
            yield of_text(name, lambda: np.vectorize(_text, [str])(_numbers(dataset)))
        elif kind.kind in "biufc" or complex_fields(kind):
            shape = dataset.shape[::-1] if by_columns else dataset.shape
            variable = Variable(name, shape, partial(_dense, dataset, by_columns), by_columns=by_columns)
            yield replace(variable, stored=lambda: _numbers(dataset).T if by_columns else _numbers(dataset))
        elif self.h5py.check_ref_dtype(kind) is self.h5py.Reference and by_columns:  # a cell array
            for place, reference in enumerate(_numbers(dataset).flat, 1):
                cell = self.variables(f"{name}{{{place}}}", dataset.file[reference], depth + 1)
                yield from map(in_its_series, cell)
        else:
            yield unusable(name, Kind.OPAQUE, "the dataset does not hold plain numbers; save it as an array")

    def _group(self, name: str, group: Any, depth: int) -> Iterator[Variable]:
        members = self.members(group)
        if "MATLAB_sparse" in group.attrs:
            yield _sparse(name, members, ("data", "ir", "jc"), int(group.attrs["MATLAB_sparse"]))
        elif "OCTAVE_NEW_FORMAT" in group.attrs and "value" in members:
            kind = _text(_numbers(members["type"]).item()) if "type" in members else "matrix"
            yield from self._octave(name, kind, members["value"], depth)
        else:
            for key, member in members.items():
                if key not in (
                    "#refs#",
                    "#subsystem#",
                ):  # where MATLAB keeps the insides of cells and objects
                    yield from self.variables(f"{name}/{key}" if name else key, member, depth + 1)

    def _octave(self, name: str, kind: str, value: Any, depth: int) -> Iterator[Variable]:
        if "sparse" in kind:
            parts = self.members(value)
            yield _sparse(name, parts, ("data", "ridx", "cidx"), int(_numbers(parts["nr"])))
        elif kind == "cell":
            cells = self.members(value)
            for place in range(len(cells) - 1):
                key = f"_{place:0{len(str(len(cells) - 1))}}"
                cell = cells.get(key, cells.get(f"_{place}"))
                yield from map(in_its_series, self.variables(f"{name}{{{place + 1}}}", cell, depth + 1))
        elif "struct" in kind:
            for key, member in self.members(value).items():
                yield from self.variables(f"{name}.{key}", member, depth + 1)
        elif "range" in kind:
            yield unusable(name, Kind.TABLE, "it is a range, not a state; choose another variable")
        elif "string" in kind or "OCTAVE_EMPTY_MATRIX" in value.attrs:
            return
        elif isinstance(value, self.h5py.Dataset):
            yield from self._dataset(name, value, True, depth)
        else:
            yield from opaque(name, kind.replace(" ", "_"))


def hdf5_variables(file: Any, start: bytes) -> list[Variable]:
    """The variables of an open file. `start` is its first bytes, where MATLAB and Julia sign their work."""
    by_columns = start.startswith((b"MATLAB", b"Julia data file", b"HDF5-based Julia"))
    return list(_Walk(_h5py(), by_columns).variables("", file["/"]))


def _h5py() -> Any:
    return import_extra("h5py", "hdf5", "reading HDF5 and MATLAB v7.3 files")


def open_hdf5(stream: IO[bytes]) -> Any:
    return _h5py().File(stream, "r")
