"""A table in any container, as lines of text or as a tree of dictionaries and lists."""

import contextlib
import io
import json
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from certsep.model.errors import InputError
from certsep.model.wording import option, quoted
from certsep.read.containers.encoding import decode_text
from certsep.read.containers.files.formats import stored_variables, unzipped
from certsep.read.containers.files.json_files import parse_json, without_comments
from certsep.read.containers.objects import libraries_of
from certsep.read.containers.tables.lines import MAX_LINE, lines_or_whole
from certsep.read.containers.tables.trees import (
    chosen_name,
)
from certsep.read.containers.variables import DAMAGED, MAX_ENTRIES, Variable
from certsep.read.notation.numerals import looks_numeric
from certsep.read.numbers.entries import MAX_BYTES

Lines = Iterator[tuple[int, str]]

_PYTHON_TOKEN = re.compile(r"""'[^'\n]*+'|"[^"\n]*+"|[()]|\b(?:True|False|None)\b""")
_OF_RESULTS = {"qiskit", "qiskit_experiments", "cirq", "braket"}
_MOST_CELLS = MAX_ENTRIES // 16  # in all the arrays of a binary file


@dataclass
class Document:
    """Lines arrive as they are written. `variable` is what is left of the user's choice, for a tree."""

    lines: Lines | None = None
    tree: Any = None
    variable: str | None = None
    notes: list[str] = field(default_factory=list)


def _sheet(texts: dict[str, str], variable: str | None) -> str:
    """The sheet that is asked for, or else the only one with a digit on it."""
    with_numbers = [text for text in texts.values() if re.search("[0-9]", text)]
    if variable is None and len(with_numbers) < 2:
        return next(iter(with_numbers or texts.values()), "")
    return texts[chosen_name(texts, variable, "sheet")]


def _as_json(token: re.Match[str]) -> str:
    if token[0][0] in "'\"":
        return json.dumps(token[0][1:-1])
    return {"(": "[", ")": "]"}.get(token[0], "null")


def _parsed(text: str) -> Any:
    """JSON, or a dictionary or a list as Python prints it."""
    text = without_comments(text)
    try:
        return parse_json(text)
    except InputError:
        if "'" not in text:
            raise
    return parse_json(
        _PYTHON_TOKEN.sub(_as_json, re.sub(r"np\.(?:float|int)[0-9]+\(([^()]*)\)", r"\1", text))
    )


def _tree_of(variables: list[Variable], arrays: Collection[str]) -> dict[str, Any]:
    """Each array as a list, under its path. A cell array or a list of structures gives one list."""
    large = [
        each for each in variables if each.name in arrays and len(each.shape) > 1 and each.size <= MAX_BYTES
    ]
    if sum(each.size for each in variables) - sum(each.size for each in large) > _MOST_CELLS:
        raise InputError(f"the file holds over {_MOST_CELLS:,} numbers; save the table on its own")
    tree: dict[str, Any] = {}
    for variable in variables:
        if variable.stored is None:
            raise InputError(f"{quoted(variable.name)} is no plain array; save the table on its own")
        is_member = variable.place is not None and variable.series
        *groups, name = re.split("[./]", is_member or variable.name)
        branch, value = tree, variable.stored()
        value = value if variable.name in arrays and value.ndim > 1 else value.squeeze().tolist()
        for group in groups:
            branch = branch.setdefault(group, {})
        if is_member and len(branch.setdefault(name, [])) != variable.place:
            raise InputError(f"{quoted(name)} has a member that is no plain array; save the table on its own")
        branch[name] = [*branch[name], value] if is_member else value
    return tree


def _of_bytes(content: bytes, variable: str | None, longest: int, arrays: Collection[str]) -> Document:
    with contextlib.ExitStack() as stack:
        stream = unzipped(io.BytesIO(content))
        found = stored_variables(stream, stack)
        if isinstance(found, list):
            return Document(tree=_tree_of(found, arrays), variable=variable)
    if found is not None:
        return Document(enumerate(_sheet(found, variable).split("\n"), 1))
    text = lines_or_whole(stream, longest)
    if isinstance(text, bytes):
        return Document(tree=_parsed(decode_text(text)), variable=variable)
    return _of_lines(text, variable)


def _of_lines(lines: Lines, variable: str | None) -> Document:
    if variable is not None:
        raise InputError(f"a text table has no named parts; leave out {option('variable')}")
    return Document(lines)


def document_of(
    source: Any, variable: str | None, longest: int = MAX_LINE, arrays: Collection[str] = ()
) -> Document:
    """From a path, "-", an open stream or a Python object.

    `longest` limits a line. The matrices named in `arrays` may be large, and do not become lists.
    """
    if variable is not None and not isinstance(variable, str):
        raise InputError(f"{option('variable')} must be a name; give a string")
    if (
        isinstance(source, Mapping | list | tuple)
        or hasattr(source, "to_dict")
        or libraries_of(source) & _OF_RESULTS
    ):
        return Document(tree=source, variable=variable)
    content = lines_or_whole(source, longest)
    if not isinstance(content, bytes):
        return _of_lines(content, variable)
    try:
        return _of_bytes(content, variable, longest, arrays)
    except InputError:
        raise
    except Exception as error:  # on a damaged file the libraries raise errors of every kind
        raise InputError(f"cannot read the table: {DAMAGED}") from error


def is_text(value: object) -> bool:
    """Whether the value holds no number and no unit of one."""
    if isinstance(value, str):
        return not (
            looks_numeric(value.removeprefix("+/-").lstrip("± ")) or value.lower() in ("%", "percent")
        )
    return value is None or isinstance(value, bool)
