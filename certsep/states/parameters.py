"""The parameters of named states: exact, in range, and spelled for a file name."""

import math
import re
from fractions import Fraction
from numbers import Rational

from certsep.model.errors import InputError
from certsep.model.exact import MAX_DIMENSION
from certsep.model.rationals import spell

Parameter = int | Fraction | str | float

_NUMBER = re.compile(r"[+-]?([0-9]+/0*[1-9][0-9]*|([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?)")
_LONGEST = 100


def rational(given: Parameter, name: str) -> Fraction:
    """The parameter as written. A float means its shortest decimal."""
    if isinstance(given, Rational) and not isinstance(given, bool):
        value = Fraction(int(given.numerator), int(given.denominator))
    else:
        text = str(given).strip().replace("−", "-")
        if len(text) > _LONGEST or not _NUMBER.fullmatch(text):
            raise InputError(f"{name} must be a number such as 2, 0.25 or 1/4, not {text[:30]!r}")
        value = Fraction(text)
    if max(abs(value.numerator), value.denominator) > 10**_LONGEST:
        raise InputError(f"{name} has more than {_LONGEST} digits: round it")
    return value


def between(given: Parameter, name: str, low: Fraction | int, high: int) -> Fraction:
    """A rational parameter in a closed interval."""
    value = rational(given, name)
    if not low <= value <= high:
        raise InputError(f"{name} must be from {low} to {high}, not {spell(value)}")
    return value


def whole(given: Parameter, name: str, low: int, high: int) -> int:
    """An integer parameter in a closed interval."""
    value = rational(given, name)
    if value.denominator != 1 or not low <= value <= high:
        raise InputError(f"{name} must be a whole number from {low} to {high}, not {spell(value)}")
    return int(value)


def local_dimension(given: Parameter, low: int = 2) -> int:
    """The d of a d×d state, within the limit on the total dimension."""
    return whole(given, "d", low, math.isqrt(MAX_DIMENSION))


def qubit_count(given: Parameter) -> int:
    """The n of an n-qubit state, within the limit on the total dimension."""
    return whole(given, "n", 2, MAX_DIMENSION.bit_length() - 1)


def within_limit(dims: tuple[int, ...]) -> tuple[int, ...]:
    """The same dimensions, unless their product is too large."""
    if math.prod(dims) > MAX_DIMENSION:
        raise InputError(f"the total dimension must be at most {MAX_DIMENSION}")
    return dims


def label(family: str, *parameters: Fraction | int) -> str:
    """A name that is safe in a file name, such as horodecki3x3-0.25 or alpha-10over3."""
    parts = [spell(Fraction(value)).replace("/", "over") for value in parameters]
    return "-".join([family, *(re.sub("^-", "minus", part) for part in parts)])[:80]
