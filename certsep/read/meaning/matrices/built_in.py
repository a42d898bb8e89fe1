"""What a string stands for, if it names no file: a built-in state or observable, or a formula."""

import os
import re
from dataclasses import replace

from certsep.model.errors import InputError
from certsep.model.exact import Operator, Origin
from certsep.model.wording import did_you_mean, quoted
from certsep.read.containers.files.formats import similar_file
from certsep.read.meaning.matrices.sources import Formula


def safe_name(name: str) -> str:
    """A name that can stand in that of a file."""
    return re.sub(r"[^\w.-]+", "-", name)[:60].strip(".-") or "matrix"


def _look_up(text: str, is_state: bool) -> Operator | None:
    if re.search(r"[./\\]", re.split("[:(]", text)[0]):
        return None
    from certsep import states

    found = states.named(text) if is_state else states.named_observable(text)
    if found is None:
        return None
    return replace(
        found, name=safe_name(found.name), origin=Origin(f"the built-in {found.name}", found.matrix.shape)
    )


def shadows_built_in(text: str, is_state: bool) -> bool:
    try:
        return _look_up(text, is_state) is not None
    except InputError:
        return False


def similar_built_in(text: str, is_state: bool) -> tuple[str, tuple[str, ...]]:
    """A suggestion to stand after a mistyped name, and the usage of every built-in."""
    from certsep import states

    usages = states.NAMES if is_state else (*states.OBSERVABLE_NAMES, *states.NAMES)
    return did_you_mean(re.split("[:(]", text)[0], [re.split(r"[:\[]", usage)[0] for usage in usages]), usages


def resolved(text: str, is_state: bool) -> Operator | Formula | str:
    """The built-in or the formula; or the text again if it can only be a path."""
    if found := _look_up(text, is_state) or Formula.of(text):
        return found
    if os.path.isdir(text) or re.search(r"[./\\]", re.split("[:(]", text)[0]):
        return text
    hint, usages = similar_built_in(text, is_state)
    raise InputError(
        f"there is no file or built-in named {quoted(text)}{hint or similar_file(text)}; "
        f"the built-ins are {' '.join(usages)}"
    )
