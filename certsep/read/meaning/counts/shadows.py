"""Classical shadows: the text of Huang, Kueng and Preskill's programs, and PennyLane's bits and recipes."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from certsep.model.errors import InputError, at
from certsep.model.wording import quoted
from certsep.read.containers.tables.cells import comment_text, is_empty
from certsep.read.meaning.counts.beside import take_in
from certsep.read.meaning.counts.runs import Log
from certsep.read.meaning.counts.shots import Shots, spelled
from certsep.read.numbers.nested import is_list

ARRAYS = ("bits", "recipes", "")  # the last is the one array of a .npy file

_SHOT = re.compile(r"[\s,;]*+(?:[XYZ][\s,;]++[-+−]?1(?:[\s,;]++|$)){2,}+")
_BLANKS = str.maketrans(",;", "  ")
_BITS = {"1": "0", "+1": "0", "-1": "1", "−1": "1"}
_FIRST_LINES = 100  # among which the first shot must be


def is_shadow_text(head: Sequence[tuple[int, str]]) -> bool:
    return any(_SHOT.fullmatch(line) for _, line in head[:_FIRST_LINES])


def shadow_text_log(lines: Iterable[tuple[int, str]], log: Log) -> Log:
    """The number of qubits, which may be left out, and then a line such as `X 1 Z -1` for each shot."""
    shots, width = Shots(log), 0
    for number, line in lines:
        with at(place := f"line {number}"):
            if _SHOT.fullmatch(line):
                cells = line.translate(_BLANKS).split()
                width = width or len(cells) // 2
                if len(cells) != 2 * width:
                    raise InputError(
                        f"it has {len(cells) // 2} qubits, not {width}; give them all in each shot"
                    )
                shots.add(place, "".join(cells[::2]), "".join(map(_BITS.__getitem__, cells[1::2])))
            elif (comment := comment_text(line)) is not None:
                log.remark(comment)
            elif not width and (stated := re.fullmatch(r"[\s,;]*+([0-9]{1,4})[\s,;]*+", line)):
                width = int(stated[1])
            elif not is_empty(line):
                raise InputError(
                    f"{quoted(line.strip())} is no shot such as X 1 Z -1; write a letter and 1 or -1 for "
                    "each qubit, or put # in front if it is a title"
                )
    shots.close()
    log.is_shadow = True
    return log


def _is_matrix(value: Any) -> bool:
    return is_list(value) and len(value) > 0 and is_list(value[0]) and len(value[0]) > 1


def shadow_arrays(tree: Any) -> Mapping[Any, Any] | None:
    """By name, from a dictionary, a ClassicalShadow, or the pair that `classical_shadow` returns."""
    if hasattr(tree, "recipes") and hasattr(tree, "bits"):
        return {"bits": tree.bits, "recipes": tree.recipes}
    if isinstance(tree, Mapping):
        return tree if {"bits", "recipes"} <= tree.keys() else shadow_arrays(tree.get(""))
    is_pair = is_list(tree) and not hasattr(tree, "to_dict") and len(tree) == 2 and all(map(_is_matrix, tree))
    if is_pair and not hasattr(tree[0], "to_dict") and re.fullmatch(r"[012](\.0)?", str(tree[0][0][0])[:4]):
        return {"bits": tree[0], "recipes": tree[1]}
    return None


def shadow_log(arrays: Mapping[Any, Any], log: Log) -> Log:
    bits, recipes = arrays["bits"], arrays["recipes"]
    for key, value in arrays.items():
        if key not in ARRAYS:
            take_in(key, value, log)
    if not (_is_matrix(bits) and _is_matrix(recipes)) or len(bits) != len(recipes):
        raise InputError("the bits and the recipes do not match; give a row of each for every shot")
    shots = Shots(log)
    for number, shot in enumerate(zip(spelled(recipes, "XYZ", "recipes"), spelled(bits, "01", "bits")), 1):
        shots.add(f"shot {number}", *shot)
    shots.close()
    log.note("Read the recipes as PennyLane writes them: 0 is X, 1 is Y and 2 is Z.")
    log.is_shadow = True
    return log
