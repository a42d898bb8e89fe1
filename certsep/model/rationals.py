"""Exact rationals: directed rounding, square roots, and their spelling in certificates."""

import math
from collections.abc import Iterable
from fractions import Fraction


def decimal_exponent(value: Fraction) -> int:
    """The integer e with 10**e <= |value| < 10**(e + 1). The value must not be zero."""
    size = abs(value)
    exponent = (
        math.floor((size.numerator.bit_length() - size.denominator.bit_length() - 1) * math.log10(2)) - 1
    )
    while Fraction(10) ** (exponent + 1) <= size:
        exponent += 1
    return exponent


def floor_to(value: Fraction, step: Fraction) -> Fraction:
    """The largest multiple of `step` that is at most `value`."""
    return math.floor(value / step) * step


def ceil_to(value: Fraction, step: Fraction) -> Fraction:
    """The smallest multiple of `step` that is at least `value`."""
    return -floor_to(-value, step)


def decimal_step(size: Fraction, digits: int) -> Fraction:
    """The place value of the last of `digits` significant digits of `size`."""
    return Fraction(10) ** (decimal_exponent(size) + 1 - digits)


def round_down(value: Fraction, digits: int) -> Fraction:
    """A decimal of `digits` significant digits, never above `value`."""
    return floor_to(value, decimal_step(value, digits)) if value else value


def round_up(value: Fraction, digits: int) -> Fraction:
    """A decimal of `digits` significant digits, never below `value`."""
    return -round_down(-value, digits)


def sqrt_up(square: Fraction, digits: int = 40) -> Fraction:
    """A decimal of about `digits` significant digits, never below the square root."""
    if not square:
        return Fraction(0)
    step = Fraction(10) ** (decimal_exponent(square) // 2 + 1 - digits)
    return (math.isqrt(math.ceil(square / step**2) - 1) + 1) * step


def spell(value: Fraction) -> str:
    """The exact value as a decimal where it has one of moderate length, and as p/q otherwise."""
    places = 0
    while 10**places % value.denominator:
        places += 1
        if places > 120:
            return f"{value.numerator}/{value.denominator}"
    sign = "-" if value < 0 else ""
    digits = str(abs(value.numerator) * 10**places // value.denominator)
    if not places:
        return sign + digits
    if places - len(digits) >= 4:
        tail = f".{digits[1:]}" if digits[1:] else ""
        return f"{sign}{digits[0]}{tail}e-{places - len(digits) + 1}"
    digits = digits.zfill(places + 1)
    return f"{sign}{digits[:-places]}.{digits[-places:]}"


def decimal(value: Fraction) -> str:
    """The exact spelling of a number with few significant digits, however large or small it is."""
    exponent = decimal_exponent(value) if value else 0
    if -5 < exponent < 12:
        return spell(value)
    return f"{spell(value / Fraction(10) ** exponent)}e{exponent}"


def power_of_four(size: Fraction) -> Fraction:
    """The largest power of four that is at most `size`, which must be positive."""
    power = Fraction(4) ** ((size.numerator.bit_length() - size.denominator.bit_length()) // 2)
    return power if power <= size else power / 4


def capped(value: Fraction, limit: float = 1.0) -> float:
    """A double for planning: near `value`, but within ±`limit`, so that nothing overflows."""
    return limit if value > limit else -limit if value < -limit else float(value)


def last_place(values: Iterable[Fraction]) -> Fraction:
    """The finest last place among the values that are decimals of 1 to 17 places; or 0."""
    places = (next((n for n in range(18) if 10**n % value.denominator == 0), 0) for value in values)
    most = max(places, default=0)
    return Fraction(1, 10**most) if most else Fraction(0)
