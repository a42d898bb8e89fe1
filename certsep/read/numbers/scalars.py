"""One entry of a matrix: its exact value, and what its spelling or type says of its accuracy."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from certsep.model.errors import InputError
from certsep.model.rationals import sqrt_up
from certsep.read.numbers.floats import ULPS, short_bits
from certsep.read.numbers.reals import MAX_EXPONENT, MAX_LENGTH

DECIMAL = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:(?:[eEdDf]|\*\^)[+-]?[0-9]++)?+"
MAX_BITS = 8000  # of a numerator or a denominator

_ZERO = Fraction(0)


class Real(NamedTuple):
    """A real number. `notation` is "whole", "positional" or "scientific" for a decimal, and else empty."""

    value: Fraction
    notation: str = ""
    place: int = 0  # the power of ten of the last digit written
    written: int = 0  # significant digits, with trailing zeros
    digits: int = 0  # the same without trailing zeros; 0 for a whole number


class Formula(NamedTuple):
    """The decimals inside a formula, and its rounding given the last place of each."""

    numerals: tuple[Real, ...]
    rounding: Callable[[Callable[[Real], int | None]], Fraction]


class Scalar(NamedTuple):
    """A complex number. The three bounds are on the modulus of an error, as in `Entries`."""

    re: Real
    im: Real = Real(_ZERO, "whole")
    rounding: Fraction = _ZERO
    enclosure: Fraction = _ZERO
    rounded: bool = False
    bar: Fraction = _ZERO
    formula: Formula | None = None


def out_of_range() -> InputError:
    return InputError(f"is past the limits of {MAX_LENGTH} digits and exponent ±{MAX_EXPONENT}; round it")


def decimal(text: str) -> Real:
    """Read a `DECIMAL` with an optional sign."""
    if len(text) > MAX_LENGTH:
        raise out_of_range()
    mantissa, *tail = re.split(r"[eEdDf]|\*\^", text)
    exponent = int(tail[0]) if tail else 0
    if abs(exponent) > MAX_EXPONENT:
        raise out_of_range()
    whole, _, fraction = mantissa.partition(".")
    figures = (whole + fraction).lstrip("+-0")
    integer, place = int(whole + fraction), exponent - len(fraction)
    value = Fraction(integer, 10**-place) if place < 0 else Fraction(integer * 10**place)
    notation = "scientific" if tail else "positional" if fraction else "whole"
    return Real(
        value, notation, place, len(figures), len(figures.rstrip("0")) if value.denominator > 1 else 0
    )


def rational(top: int, bottom: int = 1) -> Real:
    if max(top.bit_length(), bottom.bit_length()) > MAX_BITS:
        raise out_of_range()
    return Real(Fraction(top, bottom))


def dyadic(mantissa: int, exponent: int) -> Fraction:
    if max(mantissa.bit_length(), abs(exponent)) > MAX_BITS:
        raise out_of_range()
    return mantissa * Fraction(2) ** exponent


def binary(value: Fraction, bits: int) -> Scalar:
    """A real float from arithmetic of `bits` bits, or a double that was widened to that."""
    top = abs(value.numerator)
    length = (top // (top & -top)).bit_length() if top else 0
    rounded = length > short_bits(min(bits, 53))
    if rounded:
        bits = min(bits, max(length, 53))
    return Scalar(Real(value), rounding=ULPS * abs(value) / 2 ** (bits - 1), rounded=rounded)


def ball(number: Any) -> Scalar:
    """The midpoint and radius of a finite real ball of python-flint."""
    if not number.is_finite():
        raise InputError("is not finite; give finite numbers")
    middle, radius = (dyadic(*map(int, part.man_exp())) for part in (number.mid(), number.rad()))
    return Scalar(Real(middle), enclosure=radius)


def paired(real: Scalar, imag: Scalar) -> Scalar:
    """The complex number with these two real parts."""
    if real.im.value or imag.im.value:
        raise InputError("has a real or an imaginary part that is itself complex; write it as a+bi")
    return Scalar(
        real.re,
        imag.re,
        real.rounding + imag.rounding,
        real.enclosure + imag.enclosure,
        real.rounded or imag.rounded,
        modulus_up(real.bar, imag.bar),
    )


def modulus_up(real: Fraction, imag: Fraction) -> Fraction:
    """At least the modulus of a complex number whose parts are not negative."""
    return sqrt_up(real**2 + imag**2, 6) if real and imag else real + imag


def with_bar(value: Scalar, error: Scalar) -> Scalar:
    """The value, give or take the error. A real error on a complex value holds for each of its parts."""
    real, imag = error.re.value, error.im.value
    if real < 0 or imag < 0 or value.bar or error.bar:
        raise InputError("has a negative or a second error bar; give one half-width")
    if value.im.value or value.im.place:
        imag = imag or real
    return value._replace(bar=modulus_up(real, imag) + 2 * error.enclosure)
