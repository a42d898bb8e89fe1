"""Exact matrices."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import product, repeat
from math import isqrt, lcm
from operator import add, mul, sub

from certsep.checker_parts.cost import CALL_TIME, Cost, multiplication_time, number_bytes
from certsep.checker_parts.limits import MAX_PARTIES

LONGEST_CHAIN = 256  # of lazy sums; a far longer one would overflow the interpreter's stack


@dataclass(frozen=True)
class Array:
    """The vector or matrix (real + i*imag) / denominator. A matrix is listed row by row."""

    real: list[int]
    imag: list[int]
    denominator: int

    @property
    def order(self) -> int:
        """The number of rows of a square matrix."""
        return isqrt(len(self.real))

    @cached_property
    def bits(self) -> int:
        """The length of the longest numerator, for estimates of cost."""
        return max(largest(self.real), largest(self.imag)).bit_length()


def largest(values: Sequence[int]) -> int:
    """The largest absolute value."""
    return max(max(values), -min(values))


def dot(left: Iterable[int], right: Iterable[int]) -> int:
    return sum(map(mul, left, right))


def plus(left: Iterable[int], right: Iterable[int]) -> list[int]:
    return list(map(add, left, right))


def minus(left: Iterable[int], right: Iterable[int]) -> list[int]:
    return list(map(sub, left, right))


def times(factor: int, values: Iterable[int]) -> list[int]:
    return [factor * value for value in values]


def weighted_sum(weights: Iterable[int], vectors: Sequence[list[int]]) -> list[int]:
    """The sum is built lazily, so that no list is made on the way."""
    total: Iterable[int] | None = None
    for count, (weight, vector) in enumerate(zip(weights, vectors), 1):
        if weight:
            term = map(mul, repeat(weight), vector)
            total = term if total is None else map(add, total, term)
        if count % LONGEST_CHAIN == 0 and total is not None:
            total = list(total)
    return [0] * len(vectors[0]) if total is None else list(total)


def rows_of(entries: list[int], columns: int) -> list[list[int]]:
    return [entries[start : start + columns] for start in range(0, len(entries), columns)]


def columns_of(entries: list[int], columns: int) -> list[list[int]]:
    return [entries[column::columns] for column in range(columns)]


def joined(lines: Iterable[Iterable[int]]) -> list[int]:
    entries: list[int] = []
    for line in lines:
        entries += line
    return entries


def transposed(entries: list[int], columns: int) -> list[int]:
    return joined(columns_of(entries, columns))


def picked(array: Array, positions: list[int]) -> Array:
    """The array of the entries at these positions."""
    real = [array.real[position] for position in positions]
    imag = [array.imag[position] for position in positions]
    return Array(real, imag, array.denominator)


@lru_cache(maxsize=MAX_PARTIES)
def identity(size: int) -> Array:
    real = [0] * size**2
    real[:: size + 1] = [1] * size
    return Array(real, [0] * size**2, 1)


def trace(matrix: Array) -> Fraction:
    """Return tr A for a Hermitian A."""
    diagonal = matrix.real[:: matrix.order + 1]
    return Fraction(sum(diagonal), matrix.denominator)


def inner(a: Array, b: Array) -> Fraction:
    """Return tr(AB) for Hermitian A and B."""
    numerator = dot(a.real, b.real) + dot(a.imag, b.imag)
    return Fraction(numerator, a.denominator * b.denominator)


def combine(*terms: tuple[Fraction | int, Array]) -> Array:
    """Return the sum of coefficient * matrix."""
    scales = [Fraction(coefficient, matrix.denominator) for coefficient, matrix in terms]
    denominator = lcm(*(scale.denominator for scale in scales))
    weights = [numerator_over(scale, denominator) for scale in scales]
    real = weighted_sum(weights, [matrix.real for _, matrix in terms])
    imag = weighted_sum(weights, [matrix.imag for _, matrix in terms])
    return Array(real, imag, denominator)


def numerator_over(value: Fraction, denominator: int) -> int:
    """The numerator of a value over a multiple of its own denominator."""
    return value.numerator * (denominator // value.denominator)


def gap_operator(a: Array, b: Fraction) -> Array:
    """Return W = bI - A."""
    return combine((b, identity(a.order)), (-1, a))


def squared_distance(a: Array, b: Array) -> Fraction:
    difference = combine((1, a), (-1, b))
    return inner(difference, difference)


def diagonally_dominant(matrix: Array) -> bool:
    """Whether each diagonal entry of a Hermitian matrix is at least the sum of |Re| + |Im| beside it."""
    size = matrix.order
    for i, (real, imag) in enumerate(zip(rows_of(matrix.real, size), rows_of(matrix.imag, size))):
        if not dominates(real[i], real, imag):
            return False
    return True


def dominates(diagonal: int, real: Iterable[int], imag: Iterable[int]) -> bool:
    """The test of one row, whose parts are given with the diagonal entry among them."""
    whole_row = sum(map(abs, real)) + sum(map(abs, imag))
    others = whole_row - abs(diagonal)
    return diagonal >= others


def semidefinite(matrix: Array) -> bool:
    """Eliminate the first row and column in turn, without fractions. A zero pivot needs a zero row."""
    real, imag = rows_of(matrix.real, matrix.order), rows_of(matrix.imag, matrix.order)
    previous = 1
    for n in range(matrix.order):
        pivot, later = real[n][n], range(n + 1, matrix.order)
        if pivot < 0:
            return False
        if pivot == 0:
            if any(real[n][k] or imag[n][k] for k in later):
                return False
            continue
        for j, k in product(later, repeat=2):
            # M[j, k] becomes pivot * M[j, k] - M[j, n] * M[n, k], which `previous` divides (Bareiss).
            a, b, c, d = real[j][n], imag[j][n], real[n][k], imag[n][k]
            real[j][k] = (pivot * real[j][k] - (a * c - b * d)) // previous
            imag[j][k] = (pivot * imag[j][k] - (a * d + b * c)) // previous
        previous = pivot
    return True


def array_bits(array: Array) -> int:
    """Enough for a numerator or for the denominator."""
    return max(array.bits, array.denominator.bit_length())


def gap_bits(a: Array, b: Fraction) -> int:
    """Enough for a numerator of bI - A, or for its denominator."""
    return array_bits(a) + max(abs(b.numerator), b.denominator).bit_length()


def filled(array: Array) -> int:
    """How many entries are not zero, at most."""
    zeros = array.real.count(0) + array.imag.count(0)
    return min(2 * len(array.real) - zeros, len(array.real))


def semidefinite_cost(matrix: Array) -> Cost:
    size = matrix.order
    bits = size * (matrix.bits + size.bit_length()) // 2  # halfway through
    return Cost(CALL_TIME + 3 * size**3 * multiplication_time(bits, bits), 4 * size**2 * number_bytes(bits))


def with_adjoint(matrix: Array) -> Array:
    """Return L + L*."""
    real, imag, size = matrix.real, matrix.imag, matrix.order
    return Array(plus(real, transposed(real, size)), minus(imag, transposed(imag, size)), matrix.denominator)
