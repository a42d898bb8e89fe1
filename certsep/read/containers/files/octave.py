"""Octave's own text format, in which comments give each variable's name, type and shape."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from certsep.model.errors import InputError
from certsep.read.containers.files.matlab import in_its_series, opaque
from certsep.read.containers.text.prints import in_single_precision
from certsep.read.containers.variables import (
    DAMAGED,
    MAX_VARIABLES,
    Kind,
    Variable,
    of_lists,
    too_many,
    unusable,
)
from certsep.read.numbers.entries import MAX_NESTING

HEAD = re.compile(r"^# name: (.*)\n# type: (?:global )?(.*)\n", re.MULTILINE)


@dataclass(frozen=True)
class _Block:
    name: str
    kind: str
    body: str

    def stated(self, key: str) -> int:
        found = re.search(rf"^# {key}: ([0-9]{{1,9}})$", self.body, re.MULTILINE)
        return int(found[1]) if found else -1

    def shape_and_words(self) -> tuple[tuple[int, ...], list[str]]:
        words = re.sub(r"(?m)^#.*", "", self.body).split()
        if (axes := self.stated("ndims")) > 0:
            return tuple(map(int, words[:axes])), words[axes:]
        return () if self.stated("rows") < 0 else (self.stated("rows"), self.stated("columns")), words


def _numeric(name: str, block: _Block) -> Variable:
    try:
        shape, words = block.shape_and_words()
        cells = np.array(words, dtype=object).reshape(shape, order="F" if block.stated("ndims") > 0 else "C")
    except ValueError:
        return unusable(name, Kind.BROKEN, DAMAGED)
    variable = replace(of_lists(name, cells.tolist(), pairs=False), by_columns=True)
    return variable.then(in_single_precision) if "float" in block.kind else variable


def _variables(name: str, block: _Block, rest: Iterator[_Block], depth: int) -> Iterator[Variable]:
    """A cell's elements and a struct's fields are the blocks that follow it."""
    if depth > MAX_NESTING:
        raise InputError(DAMAGED)
    if block.kind == "cell":
        for place, cell in zip(range(1, 1 + math.prod(block.shape_and_words()[0])), rest):
            yield from map(in_its_series, _variables(f"{name}{{{place}}}", cell, rest, depth + 1))
    elif "struct" in block.kind:
        for _, field in zip(range(block.stated("length")), rest):
            yield from _variables(f"{name}.{field.name}", field, rest, depth + 1)
    elif re.search("diagonal|sparse|permutation", block.kind):
        reason = f"Octave stored it as a {block.kind!r:.40}; save full(rho), or use save -v7"
        yield unusable(name, Kind.BROKEN, reason)
    elif "range" in block.kind:
        yield unusable(name, Kind.TABLE, "it is a range, not a state; choose another variable")
    elif block.kind.endswith(("matrix", "scalar", "bool")):
        yield _numeric(name, block)
    elif "string" not in block.kind:
        yield from opaque(name, block.kind.replace(" ", "_"))


def octave_variables(text: str) -> list[Variable]:
    preamble, *pieces = HEAD.split(text)
    if len(pieces) > 3 * MAX_VARIABLES:
        raise too_many()
    blocks = map(_Block, pieces[::3], pieces[1::3], pieces[2::3])
    variables = [variable for block in blocks for variable in _variables(block.name, block, blocks, 0)]
    if re.search(r"(?m)^[^#\n]*[0-9]", preamble):
        variables.append(unusable("", Kind.OPAQUE, "it stands above Octave's first variable; remove it"))
    return variables
