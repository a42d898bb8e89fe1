"""A script that only assigns numbers and lists to names. Nothing is run."""

import json
import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from certsep.model.errors import InputError, at
from certsep.model.wording import quoted

_ASSIGNMENT = re.compile(r"""\s*(?:conf\s*\[\s*['"](\w+)['"]\s*\]|conf\.(\w+)|(\w+))\s*=(.*)""")
_ARRAY = re.compile(r"(?:np|numpy)\.array\s*\((.*)\)")
_LIST = re.compile(r"\s*+\w++\s*+=\s*+(?:(?:np|numpy)\.array\s*+\(\s*+)?\[")


class Assignment(NamedTuple):
    place: str
    name: str
    text: str

    def value(self) -> Any:
        """Nested lists of strings."""
        text = self.text.strip().removesuffix(";").strip()
        text = array[1] if (array := _ARRAY.fullmatch(text)) else text
        text = re.sub(r"[^\[\],\s][^\[\],]*", lambda entry: json.dumps(entry[0].strip().strip("'\"")), text)
        try:
            return json.loads(re.sub(r",\s*\]", "]", text))
        except (ValueError, RecursionError):
            raise InputError(f"{self.name} is no number or list; check its brackets and commas") from None


def assigns_a_list(line: str) -> bool:
    return bool(_LIST.match(line))


def assignments(
    lines: Iterable[tuple[int, str]], key_of: Callable[[str], str], remark: Callable[[str], object]
) -> dict[str, Assignment]:
    """An assignment runs on while a bracket is open. Each comment goes to `remark`."""
    found: dict[str, Assignment] = {}
    pieces: dict[str, list[str]] = {}
    key, depth = "", 0
    for number, line in lines:
        with at(place := f"line {number}"):
            code, _, comment = line.partition("#")
            remark(comment)
            if depth > 0:
                pieces[key].append(code)
            elif match := _ASSIGNMENT.fullmatch(code):
                name = match[1] or match[2] or match[3]
                if (key := key_of(name)) in found:
                    raise InputError(f"{name} is also set on {found[key].place}; keep one")
                found[key], pieces[key] = Assignment(place, name, ""), [match[4]]
            elif code.strip() not in ("", "import numpy as np"):
                raise InputError(
                    f"{quoted(code.strip())} is no plain assignment, and is never run; remove it"
                )
            depth += sum(map(code.count, "[(")) - sum(map(code.count, "])"))
    return {key: each._replace(text=" ".join(pieces[key])) for key, each in found.items()}
