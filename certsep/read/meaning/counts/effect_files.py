"""Effects as files hold them: a stack of matrices beside a list of counts, or bases by name."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from certsep.model.errors import InputError
from certsep.model.wording import option, quoted
from certsep.read.containers.tables.documents import is_text
from certsep.read.meaning.counts.headings import qualifies_counts, require_raw_name, unknown
from certsep.read.numbers.nested import is_list, nested_shape

_ROUGHLY = 1e-3  # to which a run of effects must sum to I; each run is then checked in full
_COUNTS = re.compile(r"(?i)n_?[a-z]{0,2}|\w*(?:counts?|coinc)\w*|clicks|events")
_SIZES = re.compile(r"(?i)dims?|dimensions?|d|(?:n|num)_?(?:qu[db]its|parties)")


def _shape(value: Any) -> tuple[int, ...]:
    return tuple(value.shape) if hasattr(value, "shape") else nested_shape(value)


def _complete_runs(stack: Any) -> list[slice]:
    """The effects cut into complete measurements, if they come so; or else all together."""
    try:
        floats = stack.astype(complex)
    except (TypeError, ValueError, OverflowError):
        return [slice(None)]
    runs, start, total = [], 0, np.zeros(stack.shape[1:], dtype=complex)
    for end, effect in enumerate(floats, 1):
        total += effect
        if np.abs(total - np.eye(len(total))).max() < _ROUGHLY:
            runs.append(slice(start, end))
            start, total = end, 0 * total
    return runs if start == len(stack) else [slice(None)]


def _stacked(tree: Mapping[Any, Any]) -> tuple[list[Any], str] | None:
    stacks = [key for key, value in tree.items() if len(_shape(value)) == 3]
    if len(stacks) != 1:
        return None
    shape = _shape(tree[stacks[0]])
    lengths = [shape[0]] * (shape[1] == shape[2]) + [shape[2]] * (shape[0] == shape[1])
    lists = [key for key, value in tree.items() if _shape(value) in [(length,) for length in lengths]]
    if not lists or min(shape) < 2 or is_text(tree[stacks[0]][0][0][0]):
        return None
    lists = [key for key in lists if _COUNTS.fullmatch(str(key))]
    for key, value in tree.items():
        require_raw_name(key)
        is_known = key in (stacks[0], *lists[:1]) or is_text(value) or _SIZES.fullmatch(str(key))
        if not is_known or (qualifies_counts(key) and not is_text(value)):
            raise unknown(key)
    if not lists:
        return None
    if len(lengths) > 1:
        raise InputError(
            f"either end of {quoted(str(stacks[0]))} may count the effects; "
            'give them as in {"effects": [...], "counts": [...]}'
        )
    try:
        stack = np.moveaxis(np.asarray(tree[stacks[0]]), 0 if shape[1] == shape[2] else 2, 0)
    except ValueError:
        raise InputError("the effects differ in size; give matrices on one space") from None
    runs = _complete_runs(stack)
    note = f"Read the effects in {quoted(str(stacks[0]))}, and their counts in {quoted(str(lists[0]))}."
    note += f" In their order, they form {len(runs)} complete measurements." * (len(runs) > 1)
    effects = stack.tolist() if stack.dtype.kind in "OU" else stack
    return [(effects[run], tree[lists[0]][run]) for run in runs], note


def _named(tree: Mapping[Any, Any]) -> list[Any]:
    bases, counts = tree["bases"], tree["counts"]
    for key in tree.keys() - {"bases", "counts"}:
        require_raw_name(key)
        if not is_text(tree[key]):
            raise unknown(key)
    settings = []
    for label, seen in counts.items():
        names = list(label) if isinstance(label, tuple) else re.split(r"[\s,⊗]+", str(label).strip())
        names = list(names[0]) if len(names) == 1 else names
        if missing := [name for name in names if name not in bases and name not in ("I", "Z")]:
            raise InputError(
                f"{quoted(str(missing[0]))} is none of the bases; give its effects, since only Z and I mean "
                f"the same to everyone (those need {option('dims')})"
            )
        settings.append({"local": [bases.get(name, name) for name in names], "counts": seen})
    return settings


def filed_effects(tree: Any) -> tuple[list[Any], list[str]] | None:
    """Settings in the form that Python gives them, and notes; or None if the tree holds no such effects."""
    if not isinstance(tree, Mapping):
        return None
    bases, counts = tree.get("bases"), tree.get("counts")
    if isinstance(bases, Mapping) and isinstance(counts, Mapping) and counts and bases:
        return (
            (_named(tree), [])
            if all(is_list(b) and len(b) and not is_text(b[0]) for b in bases.values())
            else None
        )
    found = _stacked(tree)
    return (found[0], [found[1]]) if found else None
