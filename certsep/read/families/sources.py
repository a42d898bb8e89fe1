"""What a family's source is: a built-in, typed Dirac notation, a file, or a Python object."""

import contextlib
import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from certsep.model.errors import InputError
from certsep.model.parametric.families import Parameter
from certsep.model.wording import option, quoted
from certsep.read.built_in import resolved, safe_name
from certsep.read.dims import Dims
from certsep.read.families.arrays import array_parts
from certsep.read.families.built_in import built_in_parts
from certsep.read.families.layouts import Layout, text_layout
from certsep.read.families.names import TYPED_NAME, ascii_name, with_greek_letters
from certsep.read.families.parts import Parts, require_small
from certsep.read.families.scope import Scope
from certsep.read.files.formats import blaming, file_bytes, shown_name
from certsep.read.objects import libraries_of
from certsep.read.text.dirac import KET
from certsep.read.text.encoding import decode_text
from certsep.read.text.tidy import tidied
from certsep.states.names import FAMILY_NAMES, named_family

_TYPED_ARRAY = re.compile(r"(?:^|[*=]|Matrix\(|array\() *+[\[{].*[,; ]")  # and no file's name


class NoFormulas(InputError):
    """The source cannot be read as formulas, and names no parameter. It may still be a fixed state."""


def _is_stream(source: object) -> bool:
    if not isinstance(source, str | os.PathLike):
        return False
    return source == "-" or (
        os.path.exists(source) and not os.path.isfile(source) and not os.path.isdir(source)
    )


@contextlib.contextmanager
def replayable(*sources: object) -> Iterator[list[object]]:
    """The sources, with a copy on disk of each pipe, so that it can be read twice."""
    with contextlib.ExitStack() as stack:
        copies: list[Any] = list(sources)
        shown = {}
        for place, source in enumerate(copies):
            if _is_stream(source):
                copies[place] = Path(stack.enter_context(tempfile.TemporaryDirectory()), "stdin")
                shown[str(copies[place])] = shown_name(source)
                with blaming(source):
                    copies[place].write_bytes(file_bytes(source))
        try:
            yield copies
        except InputError as error:
            message = str(error)
            for path, name in shown.items():
                message = message.replace(path, name)
            raise InputError(message) from None


def _mentions(text: str, scope: Scope) -> bool:
    typed = TYPED_NAME.findall(with_greek_letters(tidied(text)))
    return any(ascii_name(name) in scope.names for name in set(typed))


def _from_text(
    text: str, scope: Scope, parameters: Sequence[Parameter], dims: Dims | None, label: str
) -> Parts | None:
    try:
        return array_parts(text_layout(text, scope, dims), scope, parameters, dims)
    except InputError as error:
        kind = InputError if scope.used or _mentions(text, scope) else NoFormulas
        raise kind(f"{label}: {error}") from None


def _from_file(path: Any, scope: Scope, parameters: Sequence[Parameter], dims: Dims | None) -> Parts | None:
    with blaming(path):
        data = file_bytes(path)
    try:
        text = decode_text(data)
    except InputError:
        raise NoFormulas(
            f"{shown_name(path)} is not text, so it holds no formulas; save them as UTF-8 text, or give a "
            f"fixed state a parameter as its {option('visibility')}"
        ) from None
    parts = _from_text(text, scope, parameters, dims, shown_name(path))
    return parts and replace(parts, name=safe_name(Path(os.fsdecode(path)).stem))


def _from_string(text: str, scope: Scope, parameters: Sequence[Parameter], dims: Dims | None) -> Parts | None:
    if found := named_family(text):
        return built_in_parts(*found, scope, dims)
    if KET.search(tidied(text)) or _TYPED_ARRAY.search(text) or "\n" in text:
        return _from_text(text, scope, parameters, dims, f"in {quoted(text)}")
    try:
        is_path = isinstance(resolved(text, is_state=True), str)
    except InputError as error:
        raise InputError(
            f"{error}; those that take a parameter's name are {' '.join(FAMILY_NAMES)}"
        ) from None
    return _from_file(text, scope, parameters, dims) if is_path else None


def _cells(source: Any) -> Any:
    """Nested lists, or None for an object that can hold only numbers."""
    is_array = isinstance(source, np.ndarray) and source.dtype.kind in "OU"
    if is_array or ("sympy" in libraries_of(source) and hasattr(source, "tolist")):
        require_small(max(source.shape, default=0))
        return source.tolist()
    if not isinstance(source, list | tuple):
        return None
    return [row.tolist() if isinstance(row, np.ndarray) else row for row in source]


def source_parts(
    source: object, scope: Scope, parameters: Sequence[Parameter], dims: Dims | None
) -> Parts | None:
    """None if the source uses no parameter."""
    if isinstance(source, str) and not os.path.isfile(source):
        return _from_string(source, scope, parameters, dims)
    if isinstance(source, str | os.PathLike):
        parts = _from_file(source, scope, parameters, dims)
        if parts and isinstance(source, str) and named_family(source):
            return replace(
                parts, notes=(f"Read the file {source}, not the built-in of that name.", *parts.notes)
            )
        return parts
    cells = _cells(source)
    try:
        return None if cells is None else array_parts(Layout(cells), scope, parameters, dims)
    except InputError as error:
        if scope.used:
            raise
        raise NoFormulas(str(error)) from None
