"""Dictionaries as Python, Julia and Mathematica print them, and the variables in a tree of dictionaries."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from certsep.model.errors import InputError
from certsep.model.wording import quoted
from certsep.read.containers.variables import LEAST_DIMENSION, Kind, Variable, measured_values
from certsep.read.notation.words import is_word
from certsep.read.numbers.entries import MAX_NESTING

_STRING = r"""(?:'[^'\n]*+'|"[^"\n]*+")"""
_KEY = rf"\s*+({_STRING}|:?[\w.]++|\([^()]{{0,80}}\))\s*+(?::|=>|->)"
_OPENER = r"(?:(?:Ordered)?[dD]ict(?:\{[\w, ]*+\})?\(\{?|\{|<\|)"
DICTIONARY = re.compile(rf"^[ \t]*+(?:\[\s*+)?{_OPENER}(?={_KEY})", re.MULTILINE)
_MARK = re.compile(rf"(?<![\w\])]){_STRING}|<\||\|>|[\[\]{{}}(),]")

Leaf = Callable[[str, Any, dict[str, Any]], Iterator[Variable]]


def _members(text: str) -> tuple[list[str], int]:
    """What stands between the commas of the bracket that has just opened, and where it closes."""
    members, start, depth = [], 0, 0
    for mark in _MARK.finditer(text):
        depth += (mark[0] in ("(", "[", "{", "<|")) - (mark[0] in (")", "]", "}", "|>"))
        if depth < 0 or (not depth and mark[0] == ","):
            members.append(text[start : mark.start()])
            start = mark.end()
        if depth < 0:
            return [member for member in members if member.strip()], start
    raise InputError("a bracket is never closed; copy the whole dictionary")


def parse_dictionary(text: str, depth: int = 0) -> tuple[Any, str]:
    """Dictionaries and lists of them, with every other value as its own text; and the text after them."""
    if depth > MAX_NESTING:
        raise InputError(f"the dictionary is nested more than {MAX_NESTING} deep; save the matrix on its own")
    text = text.strip()
    opening = DICTIONARY.match(text)
    if not opening:
        return text, ""
    start = 1 if text.startswith("[") else opening.end()
    members, length = _members(text[start:])
    values = []
    for member in members:
        key = None if text.startswith("[") else re.match(_KEY, member)
        value, rest = parse_dictionary(member[key.end() if key else 0 :], depth + 1)
        if rest or not (key or text.startswith("[")):
            raise InputError(f"cannot read {quoted(member.strip())} in the dictionary; correct it")
        values.append((key[1].strip("'\":") if key else "", value))
    rest = text[start + length :].removeprefix(")" if opening[0].endswith("({") else "")
    if text.startswith("["):
        return [value for _, value in values], rest
    if len(dict(values)) < len(values):
        raise InputError("a key of the dictionary occurs twice; keep one")
    return dict(values), rest


def tree_variables(
    tree: Any,
    leaf: Leaf,
    is_array: Callable[[Any], bool] = lambda value: False,
    path: str = "",
    siblings: dict[str, Any] | None = None,
    depth: int = 0,
) -> Iterator[Variable]:
    """The variables under names such as runs[0].rho. `leaf` is given a path, a value and its siblings."""
    if depth > MAX_NESTING:
        raise InputError(f"the data are nested more than {MAX_NESTING} deep; give a list of rows")
    if isinstance(tree, dict):
        found = [
            variable
            for key, member in tree.items()
            for variable in tree_variables(
                member, leaf, is_array, f"{path}.{key}" if path else key, tree, depth + 1
            )
        ]
        small = [each for each in found if each.kind is Kind.ARRAY and each.size < LEAST_DIMENSION]
        labels = [key for key in tree if len(key) > 1 and (is_word(key) or re.fullmatch("[01]+", key))]
        if small and labels and (len(small) == len(found) or 2 * len(labels) > len(tree)):
            found = [
                measured_values(path),
                *(each for each in found if each.kind is not Kind.ARRAY or each.size >= LEAST_DIMENSION),
            ]
        yield from found
    elif isinstance(tree, list) and not is_array(tree):
        for place, member in enumerate(tree):
            for variable in tree_variables(member, leaf, is_array, f"{path}[{place}]", None, depth + 1):
                series, depth_of_lists = re.subn(r"\[[0-9]+\]", "", variable.name)
                yield replace(
                    variable, series=series.lstrip("."), place=place if depth_of_lists == 1 else None
                )
    else:
        yield from leaf(path, tree, siblings or {})
