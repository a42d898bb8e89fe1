"""Numbers as they are printed: exact where that is short, and otherwise rounded in a stated direction."""

import math
import sys
from collections.abc import Iterable
from fractions import Fraction

from certsep.model.rationals import decimal, decimal_exponent, decimal_step, round_down, round_up

LONGEST = 64  # characters of a certificate's string that are printed unchanged
MOST_DIGITS = 40


def below(value: Fraction, digits: int = 6) -> str:
    """A decimal that is never above `value`."""
    return decimal(round_down(value, digits))


def above(value: Fraction, digits: int = 6) -> str:
    """A decimal that is never below `value`."""
    return decimal(round_up(value, digits))


def about(value: Fraction, digits: int = 6) -> str:
    """The nearest decimal. It may err either way, so it is never a bound."""
    step = decimal_step(value, digits) if value else Fraction(1)
    return decimal(round(value / step) * step)


def stated_below(text: str) -> str:
    """A certificate's own string, or, if that is too long to read, a decimal that is not above it."""
    return text if len(text) <= LONGEST else below(Fraction(text), MOST_DIGITS)


def stated_above(text: str) -> str:
    """A certificate's own string, or, if that is too long to read, a decimal that is not below it."""
    return text if len(text) <= LONGEST else above(Fraction(text), MOST_DIGITS)


def digits_to_resolve(value: Fraction, resolution: Fraction) -> int:
    """Enough significant digits, within reason, that rounding `value` moves it by less than `resolution`."""
    if not value:
        return 1
    return min(max(decimal_exponent(value) - decimal_exponent(resolution) + 1, 4), MOST_DIGITS)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def echoed(text: str) -> str:
    """A certificate's own string, or, if that is too long to read, an approximation marked with ~."""
    return text if len(text) <= LONGEST else f"~{about(Fraction(text), 16)}"


def scale_of(values: Iterable[Fraction]) -> int:
    """A power of ten by which to divide the values so that doubles hold them; 0 for ordinary sizes."""
    largest = max((abs(value) for value in values), default=Fraction(0))
    exponent = decimal_exponent(largest) if largest else 0
    return 0 if -4 < exponent < 4 else exponent


def double_above(value: Fraction) -> float:
    """The least double that is not below the value, which may be infinity."""
    largest = Fraction(sys.float_info.max)
    nearest = float(min(max(value, -largest), largest))
    return nearest if nearest >= value else math.nextafter(nearest, math.inf)


def double_below(value: Fraction) -> float:
    return 0.0 - double_above(-value)
