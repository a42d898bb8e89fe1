"""JSON: a list of rows, or objects that hold some. Numbers stay text, so that they are read exactly."""

import json
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from certsep.model.errors import InputError
from certsep.model.wording import quoted
from certsep.read.containers.text.dictionaries import tree_variables
from certsep.read.containers.variables import Kind, Variable, of_lists, unusable
from certsep.read.notation.numerals import looks_numeric, text_scalar
from certsep.read.numbers.entries import MAX_NESTING, Entries
from certsep.read.numbers.floats import PART_NAMES
from certsep.read.numbers.reals import read_number
from certsep.read.numbers.scalars import Scalar, paired


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise InputError(f"the JSON key {quoted(key)} occurs twice; keep one")
        result[key] = value
    return result


def without_comments(text: str) -> str:
    return re.sub(r"^[ \t]*+(?://|#|```).*", "", text, flags=re.MULTILINE)


def parse_json(text: str) -> Any:
    """Dictionaries, lists, strings, booleans and None. Every number is a string."""
    try:
        return json.loads(text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno} is not valid JSON; correct it") from None
    except RecursionError:
        raise InputError(f"the JSON is nested more than {MAX_NESTING} deep; give a list of rows") from None


def _parts(value: Any) -> list[str] | None:
    """The two parts of a number written as {"re": …, "im": …}, with no other number beside them."""
    if isinstance(value, dict):
        fields = {
            key.lower(): part for key, part in value.items() if not _is_label(part) and part is not True
        }
        for keys in PART_NAMES:
            if fields.keys() == set(keys) and all(isinstance(fields[key], str) for key in keys):
                return [fields[key] for key in keys]
    return None


def _scalar(value: Any) -> Scalar:
    if isinstance(value, str):
        return text_scalar(value.replace("\N{MINUS SIGN}", "-"))
    if parts := _parts(value):
        return paired(*map(_scalar, parts))
    raise InputError('is not a number; write 0.25, "1/4", "0.1-0.2i" or [0.1, -0.2]')


def _is_label(value: Any) -> bool:
    return isinstance(value, str) and not looks_numeric(value.replace("\N{MINUS SIGN}", "-"))


def _divided(entries: Entries, denominator: Any) -> Entries:
    divisor = read_number(denominator, "the denominator")
    if divisor <= 0:
        raise InputError("the denominator is not positive; correct it")
    return entries.scaled(Fraction(1) / divisor)


def _is_array(value: Any) -> bool:
    """Whether this is a list of entries or of rows, and no list of records."""
    return isinstance(value, list) and not any(
        isinstance(member, dict) and not _parts(member) for member in value
    )


def _leaf(path: str, value: Any, siblings: dict[str, Any]) -> Iterator[Variable]:
    if isinstance(value, str) and not _is_label(value):
        if len(re.findall(r"[0-9][ ,;]+[-+.0-9]", value[:200])) > 2:
            yield unusable(path, Kind.BROKEN, "it is a string of numbers; write it as a list of rows")
        elif not path.endswith("denominator") and not re.search(r"[0-9][-:.][0-9]+[-:.][0-9]", value):
            yield of_lists(path, value, _scalar)
    elif isinstance(value, str) and re.match(r"\s*\w*\(?\[[\[\s(]*[-+.0-9]", value):
        yield unusable(path, Kind.BROKEN, "it is a string of numbers; write it as a list of rows")
    elif isinstance(value, list) and not (path and 2 * sum(map(_is_label, value[:8])) > len(value[:8])):
        variable, divisor = of_lists(path, value, _scalar, pair_kets=True), siblings.get("denominator")
        yield variable if divisor is None else variable.then(lambda entries: _divided(entries, divisor))


def json_variables(text: str) -> list[Variable]:
    return list(tree_variables(parse_json(text), _leaf, _is_array))
