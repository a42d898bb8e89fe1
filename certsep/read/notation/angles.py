"""Angles as they are typed, such as 0.392699, pi/8 or 22.5°, with the rounding that their digits imply."""

import math
import re
from fractions import Fraction
from typing import Any, NamedTuple

from certsep.model.errors import InputError, at
from certsep.model.wording import quoted
from certsep.read.notation.numerals import text_scalar
from certsep.read.numbers.arithmetic import CONSTANTS, enclosed, exact
from certsep.read.numbers.scalars import DECIMAL, Scalar

UNITS = {"rad": "rad(?:ians?)?", "deg": "deg(?:rees?)?|°", "pi": "pi|π"}

_WITH_UNIT = re.compile(
    rf"(.*?) ?({UNITS['rad']}|{UNITS['deg']})|([-+]?{DECIMAL}) ?\*? ?({UNITS['pi']})", re.I
)
_HALF_TURNS = {"deg": Fraction(1, 180), "pi": Fraction(1)}
_FULL_TURN = 2 * math.pi + 0.05  # as far as a printed 2π may be rounded up
_LARGEST = 10**6  # no phase is larger, and a huge one would leave its cosine unknown
_DOUBLE = Fraction(1, 2**50)  # the relative error of a double that was computed and then printed


class Angle(NamedTuple):
    radians: Any  # a ball of python-flint
    is_rounded: bool


def has_pi(text: str) -> bool:
    return bool(re.search(UNITS["pi"], text, re.I))


def split_unit(text: str) -> tuple[str, str | None]:
    """The number, and the key in `UNITS` of the unit behind it."""
    found = _WITH_UNIT.fullmatch(text)
    if not found:
        return text, None
    number, spelled = (found[1], found[2]) if found[2] else (found[3], found[4])
    return number, next(unit for unit, pattern in UNITS.items() if re.fullmatch(pattern, spelled, re.I))


def _rounding(scalar: Scalar, unit: str | None) -> Fraction:
    """Half a decimal's last digit. 0 and 2.0 are exact, as are binary fractions like 22.5° or 0.25π."""
    real = scalar.re
    if real.notation in ("", "whole") or (real.notation == "scientific" and not real.value):
        return scalar.rounding
    is_shortest = 0 < real.written == real.digits or (real.place == -1 and real.value.denominator == 1)
    is_binary = real.value.denominator.bit_count() == 1
    if is_shortest and is_binary and (unit in _HALF_TURNS or real.value.denominator == 1):
        return Fraction(0)
    return Fraction(10) ** real.place / 2 + abs(real.value) * _DOUBLE


def _refuse_degrees(text: str, scalar: Scalar) -> None:
    value = abs(scalar.re.value)
    if not has_pi(text) and (value > _FULL_TURN or (value and scalar.re.notation == "whole")):
        raise InputError(
            f"the angle {quoted(text)} may be in degrees; state its unit, as in 45deg or 7rad, "
            "or in a header such as phase (deg) or phase (rad)"
        )


def read_angle(typed: str) -> Angle:
    """A ball that holds the angle meant. Call this within `working_precision`."""
    text, unit = split_unit(" ".join(typed.replace("\N{MINUS SIGN}", "-").split()))
    if unit == "deg" and has_pi(text):
        raise InputError(f"the angle {quoted(typed)} has both π and degrees; keep one")
    with at("the angle", " "):
        scalar = text_scalar(text)
    if scalar.im.value or scalar.bar or abs(scalar.re.value) > _LARGEST:
        raise InputError(f"the angle {quoted(typed)} is no plain real number; write it as in 0.3927 or pi/8")
    if unit is None:
        _refuse_degrees(text, scalar)
    rounding = _rounding(scalar, unit)
    ball = enclosed(exact(scalar.re.value), rounding + scalar.enclosure)
    if unit in _HALF_TURNS:
        ball *= CONSTANTS["pi"]() * enclosed(exact(_HALF_TURNS[unit]))
    return Angle(ball.real, bool(rounding))
