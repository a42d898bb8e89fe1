"""Vectors and matrices of complex rationals, held as integers over one denominator."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.object_]  # Python integers, which never overflow
Json = dict[str, Any]

MAX_DIMENSION = 256
FLINT_FROM = 2000  # multiplications, from which FLINT repays the conversion


def mapped(function: Callable[[Any], Any], array: ArrayLike) -> Integers:
    """Apply a function to each entry, giving an array of Python objects."""
    source = np.asarray(array)
    result = np.empty(source.size, dtype=object)
    result[:] = [function(entry) for entry in source.ravel().tolist()]
    return result.reshape(source.shape)


def _large_product(left: Exact, right: Exact) -> Exact:
    """Converting the entries costs more than multiplying them, so each is converted once."""
    from flint import fmpz_mat

    def entries(matrix: Any) -> Integers:
        return np.array(list(map(int, matrix.entries())), dtype=object).reshape(len(left), -1)

    a, c = fmpz_mat(left.re.tolist()), fmpz_mat(right.re.tolist())
    denominator, real = left.denominator * right.denominator, a * c
    if not (left.im.any() or right.im.any()):
        return Exact(entries(real), np.zeros((len(left), right.shape[1]), dtype=object), denominator)
    b, d = fmpz_mat(left.im.tolist()), fmpz_mat(right.im.tolist())
    imag = b * d
    return Exact(entries(real - imag), entries((a + b) * (c + d) - real - imag), denominator)


@dataclass(frozen=True, eq=False)
class Exact:
    """The array (re + i·im) / denominator. Every operation is exact unless its name says otherwise."""

    re: Integers
    im: Integers
    denominator: int = 1

    @staticmethod
    def from_fractions(re: ArrayLike, im: ArrayLike | None = None) -> Exact:
        """From arrays of Python integers or Fractions."""
        real = np.asarray(re, dtype=object)
        imag = np.zeros(real.shape, dtype=object) if im is None else np.asarray(im, dtype=object)
        common = math.lcm(*{int(x.denominator) for part in (real, imag) for x in part.flat})

        def lifted(x: Fraction) -> int:
            return int(x.numerator) * (common // int(x.denominator))

        return Exact(mapped(lifted, real), mapped(lifted, imag), common)

    @staticmethod
    def from_floats(array: ArrayLike) -> Exact:
        """The dyadic numbers that an array of finite doubles stores."""
        values = np.asarray(array, dtype=complex)
        return Exact.from_fractions(mapped(Fraction, values.real), mapped(Fraction, values.imag))

    @staticmethod
    def rounded(array: ArrayLike, bits: int) -> Exact:
        """The nearest multiples of 2**-bits to an array of doubles."""
        values = np.asarray(array, dtype=complex) * 2.0**bits
        return Exact(mapped(int, np.rint(values.real)), mapped(int, np.rint(values.imag)), 1 << bits)

    @staticmethod
    def identity(size: int) -> Exact:
        return Exact(np.eye(size, dtype=int).astype(object), np.zeros((size, size), dtype=object))

    @staticmethod
    def scattered(size: int, terms: Sequence[tuple[NDArray[np.intp], Exact]]) -> Exact:
        """The sum of sparse matrices, each given by distinct flat places and its entries there."""
        common = math.lcm(*(entries.denominator for _, entries in terms))
        re, im = np.zeros((2, size * size), dtype=object)
        for places, entries in terms:
            re[places] += entries.re * (common // entries.denominator)
            im[places] += entries.im * (common // entries.denominator)
        return Exact(re.reshape(size, size), im.reshape(size, size), common)

    @staticmethod
    def from_json(data: Json) -> Exact:
        """From an array of a certificate that is already known to be well formed."""
        re = mapped(int, np.array(data["re"], dtype=object))
        im = mapped(int, np.array(data["im"], dtype=object)) if "im" in data else re * 0
        return Exact(re, im, int(data.get("denominator", 1)))

    def to_json(self) -> Json:
        lowest = self.reduced()
        data: Json = {"denominator": str(lowest.denominator)} if lowest.denominator != 1 else {}
        data["re"] = mapped(str, lowest.re).tolist()
        if lowest.im.any():
            data["im"] = mapped(str, lowest.im).tolist()
        return data

    def to_complex(self) -> Complexes:
        """The nearest doubles, part by part."""
        values: Complexes = (self.re / self.denominator).astype(complex)
        values.imag = (self.im / self.denominator).astype(float)
        return values

    def direction(self) -> Complexes:
        """A non-zero array scaled to unit norm, in doubles, however large or small its entries."""
        values = Exact(self.re, self.im, self.largest_numerator()).to_complex()
        return values / float(np.linalg.norm(values))

    def largest_numerator(self) -> int:
        return int(max(np.abs(self.re).max(), np.abs(self.im).max()))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.re.shape

    def __len__(self) -> int:
        return len(self.re)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Exact) and self.shape == other.shape and (self - other).is_zero()

    def __neg__(self) -> Exact:
        return Exact(-self.re, -self.im, self.denominator)

    def __add__(self, other: Exact) -> Exact:
        common = math.lcm(self.denominator, other.denominator)
        mine, theirs = common // self.denominator, common // other.denominator
        return Exact(self.re * mine + other.re * theirs, self.im * mine + other.im * theirs, common)

    def __sub__(self, other: Exact) -> Exact:
        return self + -other

    def __mul__(self, factor: Fraction | int) -> Exact:
        top = factor.numerator
        return Exact(self.re * top, self.im * top, self.denominator * factor.denominator)

    def __matmul__(self, other: Exact) -> Exact:
        is_large = len(other) > 2 and self.re.size * other.shape[1] >= FLINT_FROM
        return _large_product(self, other) if is_large else self.combined(other, np.matmul)

    def kron(self, other: Exact) -> Exact:
        return self.combined(other, np.kron)

    def combined(self, other: Exact, bilinear: Callable[[Any, Any], Any]) -> Exact:
        """Extend a bilinear map on integer arrays to complex rationals."""
        real = bilinear(self.re, other.re)
        if not (self.im.any() or other.im.any()):
            return Exact(real, real * 0, self.denominator * other.denominator)
        imag = bilinear(self.im, other.im)
        mixed = bilinear(self.re + self.im, other.re + other.im)
        return Exact(real - imag, mixed - real - imag, self.denominator * other.denominator)

    def rearranged(self, linear: Callable[[Any], Any]) -> Exact:
        """Apply an integer linear map, such as a reshape, a slice or a partial trace."""
        return Exact(linear(self.re), linear(self.im), self.denominator)

    def reduced(self) -> Exact:
        """The same array in lowest terms."""
        common = math.gcd(self.denominator, *self.re.flat, *self.im.flat)
        return Exact(self.re // common, self.im // common, self.denominator // common)

    def conjugate(self) -> Exact:
        return Exact(self.re, -self.im, self.denominator)

    def dagger(self) -> Exact:
        return Exact(self.re.T, -self.im.T, self.denominator)

    def outer(self) -> Exact:
        """|v⟩⟨v| for a vector v, not normalised."""
        return self.combined(self.dagger(), np.outer)

    def hermitian_part(self) -> Exact:
        return ((self + self.dagger()) * Fraction(1, 2)).reduced()

    def shifted(self, amount: Fraction) -> Exact:
        """This matrix plus `amount` times the identity."""
        return self + Exact.identity(len(self)) * amount

    def is_zero(self) -> bool:
        return not (self.re.any() or self.im.any())

    def trace(self) -> Fraction:
        """The real part of the trace."""
        return Fraction(int(self.re.trace()), self.denominator)

    def inner(self, other: Exact) -> Fraction:
        """The real Frobenius inner product: tr(AB) for Hermitian matrices."""
        total = (self.re * other.re).sum() + (self.im * other.im).sum()
        return Fraction(int(total), self.denominator * other.denominator)

    def norm_squared(self) -> Fraction:
        return self.inner(self)


@dataclass(frozen=True)
class Origin:
    """Where an operator was read from, so that an answer can say what it is about."""

    source: str
    shape: tuple[int, ...]
    variable: str = ""
    index: int | None = None  # in a stack
    kept: str | None = None  # the letters of the parties that were not traced out
    library: str = ""  # whose object or print it was, if that stated the parties
    is_channel: bool = False  # the operator is a Choi state, with the input first


@dataclass(frozen=True)
class Doubt:
    """A larger radius that the input may need: for decimals that end at `place`, or else for a solver."""

    radius: Fraction
    place: Fraction = Fraction(0)

    def __mul__(self, factor: Fraction) -> Doubt:
        return Doubt(self.radius * factor, self.place)


@dataclass(frozen=True)
class Operator:
    """A Hermitian matrix as understood: its parties, and the Frobenius ball that a claim must cover."""

    matrix: Exact
    dims: tuple[int, ...]
    radius: Fraction = Fraction(0)
    name: str = "matrix"
    notes: tuple[str, ...] = ()
    origin: Origin | None = field(default=None, compare=False)
    doubts: tuple[Doubt, ...] = field(default=(), compare=False)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        """The nearest doubles, so that NumPy takes a built-in state as it is."""
        return np.asarray(self.matrix.to_complex(), dtype=dtype)
