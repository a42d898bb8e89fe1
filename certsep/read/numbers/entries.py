"""What every reader returns: the numbers as written, and how far they may be from the numbers meant."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from certsep.model.errors import InputError
from certsep.model.exact import MAX_DIMENSION, Exact
from certsep.model.rationals import sqrt_up
from certsep.model.wording import option

MAX_BYTES = 64 << 20
MAX_NESTING = 32
_FLOAT_DIGITS = {"float32": 7, "float64": 16}


@dataclass(frozen=True)
class Error:
    """Upper bounds on the Frobenius norm of an error, and on the size of its trace."""

    norm: Fraction = Fraction(0)
    trace: Fraction = Fraction(0)

    def __add__(self, other: Error) -> Error:
        return Error(self.norm + other.norm, self.trace + other.trace)

    def __mul__(self, factor: Fraction) -> Error:
        return Error(self.norm * factor, self.trace * factor)

    @staticmethod
    def of_norm(norm: Fraction, size: int) -> Error:
        """From the norm alone, since |tr E| ≤ √size·‖E‖."""
        return Error(norm, norm * (math.isqrt(size - 1) + 1))


@dataclass(frozen=True)
class Entries:
    """A ket or a square matrix, before it is normalised."""

    values: Exact
    rounding: Error = Error()  # applies unless the numbers are taken at face value
    enclosure: Error = Error()  # always applies: irrational entries and balls
    rounded: bool = False  # the numbers cannot be taken at face value
    digits: int = 0  # the most significant digits in a decimal that is not a whole number
    precision: str = ""  # what `rounding` covers, such as "float64"
    bars: Error = Error()  # the user's own error bars
    dims: tuple[int, ...] | None = None  # those of the object itself
    notes: tuple[str, ...] = ()
    place: Fraction = Fraction(0)  # the finest last place of such a decimal
    library: str = ""  # whose object or print this is, if that states the parties

    def noted(self, *notes: str) -> Entries:
        return replace(self, notes=(*self.notes, *notes))

    def scaled(self, real: Fraction, imag: Fraction = Fraction(0), error: Fraction = Fraction(0)) -> Entries:
        """Times a complex number that is known to within `error`."""
        values = self.values
        is_real = not (imag or error)
        modulus = abs(real) if is_real else sqrt_up(real**2 + imag**2, 6) + error

        def grown(old: Error, more: Fraction = Fraction(0)) -> Error:
            return old * modulus if is_real else Error.of_norm(old.norm * modulus + more, len(values))

        return replace(
            self,
            values=values * real + Exact(-values.im, values.re, values.denominator) * imag
            if imag
            else values * real,
            rounding=grown(self.rounding),
            enclosure=grown(self.enclosure, error and sqrt_up(values.norm_squared(), 6) * error),
            bars=grown(self.bars),
        )

    def conjugated(self) -> Entries:
        return replace(self, values=Exact(self.values.re, -self.values.im, self.values.denominator))

    def with_bars(self, errors: Entries) -> Entries:
        """These entries, give or take the others. A real error on a complex array holds for both parts."""
        widths = errors.values
        if widths.shape != self.values.shape:
            raise InputError(
                f"the entries have shape {spell_shape(self.values.shape)} and their errors "
                f"{spell_shape(widths.shape)}; give one error for each entry"
            )
        if (widths.re < 0).any() or (widths.im < 0).any():
            raise InputError("an error is negative; give the half-width of each entry's interval")
        if self.values.im.any() and not widths.im.any():
            is_real = np.eye(len(widths), dtype=bool) if len(widths.shape) == 2 else False
            widths = Exact(widths.re, np.where(is_real, 0, widths.re), widths.denominator)
        trace = widths.trace() if len(widths.shape) == 2 else Fraction(0)
        bars = Error(sqrt_up(widths.norm_squared(), 6), trace) + errors.enclosure * Fraction(2)
        return replace(self, bars=self.bars + bars)

    def with_imaginary(self, other: Entries) -> Entries:
        """These entries plus i times the other's."""
        if self.values.shape != other.values.shape:
            raise InputError(
                f"the real part has shape {spell_shape(self.values.shape)} and the imaginary part "
                f"{spell_shape(other.values.shape)}; give two parts of one shape"
            )
        if self.values.im.any() or other.values.im.any():
            raise InputError("the real or the imaginary part is itself complex; give two real arrays")
        real, imag = self._beside(other), other._beside(self)
        return replace(
            self,
            values=self.values + Exact(other.values.im, other.values.re, other.values.denominator),
            rounding=real.rounding + Error(imag.rounding.norm),
            enclosure=self.enclosure + Error(other.enclosure.norm),
            bars=Error(sqrt_up(self.bars.norm**2 + other.bars.norm**2, 6), self.bars.trace),
            rounded=self.rounded or other.rounded,
            digits=max(self.digits, other.digits),
            precision=max(real, imag, key=lambda part: part.rounding.norm).precision,
            place=min(filter(None, (self.place, other.place)), default=Fraction(0)),
        )

    def _beside(self, other: Entries) -> Entries:
        """Printers drop trailing zeros, so short decimals are as good as the long ones of the other part."""
        figures = other.digits or _FLOAT_DIGITS.get(other.precision, 0) * other.rounded
        if self.rounded or figures <= self.digits + (self.digits >= 3):
            return self
        norm = max(sqrt_up(self.values.norm_squared(), 6) * 5 / 10**figures, other.rounding.norm)
        if norm >= self.rounding.norm:
            return self
        return replace(self, rounding=Error.of_norm(norm, len(self.values)), precision=other.precision)


def spell_shape(shape: Sequence[int]) -> str:
    return "x".join(map(str, shape)) or "a single number"


def long_sides(shape: Sequence[int]) -> tuple[int, ...]:
    """The shape without its axes of length 1."""
    return tuple(int(side) for side in shape if side != 1)


def checked_shape(shape: Sequence[int]) -> tuple[int, ...]:
    """The long sides of a ket or a square matrix. Call this before allocating anything of that shape."""
    sides = long_sides(shape)
    if 0 in sides:
        raise InputError("the input holds no numbers; give a square matrix or a ket")
    if len(sides) == 2 and sides[0] != sides[1]:
        split = max(sides) == 2 * min(sides) or min(sides) == 2
        hint = f"; imaginary parts go in a file of their own with {option('imag')}, and errors with "
        hint = f"{hint}{option('errors')}" if split else ""
        raise InputError(f"the input is {spell_shape(sides)}; give a square matrix or one ket{hint}")
    if len(sides) not in (1, 2):
        raise InputError(f"the input is {spell_shape(sides)}; give one square matrix or one ket")
    if sides[0] > MAX_DIMENSION:
        raise InputError(f"dimension {sides[0]} is past the limit of {MAX_DIMENSION}; use a smaller system")
    return sides


def position(index: int, shape: Sequence[int]) -> str:
    """The place of an entry in words, counting from 1."""
    if len(shape) == 1:
        return f"entry {index + 1}"
    return f"row {index // shape[1] + 1}, column {index % shape[1] + 1}"
