"""Matrix products."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import compress

from certsep.checker_parts.cost import (
    CALL_TIME,
    LIMB_TIME,
    PACKING_TIME,
    Cost,
    entrywise_cost,
    in_turn,
    limbs,
    multiplication_time,
    number_bytes,
)
from certsep.checker_parts.matrices import (
    Array,
    array_bits,
    columns_of,
    dot,
    joined,
    largest,
    minus,
    rows_of,
    times,
    transposed,
)

# A list x of integers is packed as the one integer sum(x[j] * base**j). Packing is linear, so one
# multiplication of long integers scales a whole row, and one addition adds two rows. A packed list is
# recovered without error if each of its entries is less than base/2 in absolute value. Only the final
# result has to meet that bound, and not the sums on the way.

FEWEST_PACKED = 8  # columns; packing a shorter row saves less than it costs
STRIP = 128  # columns packed together; more would gain little, and waste more of a symmetric product


class Packing:
    """Packs lists of `count` integers, each at most `bound` in absolute value."""

    def __init__(self, count: int, bound: int) -> None:
        self.width = bound.bit_length() // 8 + 1  # in bytes, so base = 256**width
        self.half = 1 << (8 * self.width - 1)  # base/2, which exceeds the bound
        self.length = count * self.width
        self.halves = int.from_bytes(self.half.to_bytes(self.width, "little") * count, "little")

    def pack(self, values: Iterable[int]) -> int:
        half, width = self.half, self.width
        digits = [(value + half).to_bytes(width, "little") for value in values]
        return int.from_bytes(b"".join(digits), "little") - self.halves

    def unpack(self, packed: int) -> list[int]:
        """Adding base/2 to every entry makes it a digit, from 0 to base - 1, which can be read off."""
        half, width, from_bytes = self.half, self.width, int.from_bytes
        digits = (packed + self.halves).to_bytes(self.length, "little")
        return [from_bytes(digits[at : at + width], "little") - half for at in range(0, self.length, width)]


def matrix_product(left: list[list[int]], right: list[list[int]], symmetric: bool = False) -> list[list[int]]:
    """Multiply two integer matrices, each a list of rows.

    If the product is known to be `symmetric`, the strips above its diagonal are copied from those below.
    """
    columns = len(right[0])
    if columns < FEWEST_PACKED:
        right_columns = list(zip(*right))
        return [[dot(row, column) for column in right_columns] for row in left]

    largest_row_sum = max(sum(map(abs, row)) for row in left)
    largest_entry = max(largest(row) for row in right)
    bound = max(largest_row_sum, 1) * largest_entry  # on the entries of `right`, and of the product
    result: list[list[int]] = [[] for _ in left]
    for start in range(0, columns, STRIP):
        stop = min(start + STRIP, columns)
        packing = Packing(stop - start, bound)
        packed_rows = [packing.pack(row[start:stop]) for row in right]
        for i in range(start if symmetric else 0, len(left)):
            non_zero = compress(left[i], left[i])
            their_rows = compress(packed_rows, left[i])
            result[i] += packing.unpack(dot(non_zero, their_rows))
    if symmetric:
        for i, row in enumerate(result):
            row += [result[j][i] for j in range(len(row), columns)]
    return result


def gram(vectors: Array, size: int, weights: list[int] | None = None) -> Array:
    """Return the sum of w |v><v| over the rows v of a matrix with `size` columns. By default, w = 1.

    With v = a + ib, the entry (j, k) of |v><v| is a[j] a[k] + b[j] b[k] + i (b[j] a[k] - a[j] b[k]).
    """
    a_columns, b_columns = columns_of(vectors.real, size), columns_of(vectors.imag, size)
    a_rows, b_rows = rows_of(vectors.real, size), rows_of(vectors.imag, size)
    if weights is not None:
        a_rows = [times(weight, row) for weight, row in zip(weights, a_rows)]
        b_rows = [times(weight, row) for weight, row in zip(weights, b_rows)]
    if any(vectors.imag):
        both_columns = [a + b for a, b in zip(a_columns, b_columns)]  # end to end
        real = joined(matrix_product(both_columns, a_rows + b_rows, symmetric=True))
        b_times_a = joined(matrix_product(b_columns, a_rows))
        imag = minus(b_times_a, transposed(b_times_a, size))
    else:
        real = joined(matrix_product(a_columns, a_rows, symmetric=True))
        imag = [0] * size**2
    return Array(real, imag, vectors.denominator**2)


def first_index_through(tensor: Array, matrix: Array, rows: int) -> Array:
    """Return Y[rest, j] = sum of X[p, rest] * L[p, j] over p, for a matrix L with that many rows."""
    columns = len(matrix.real) // rows
    rest = len(tensor.real) // rows
    x_rows = rows_of(tensor.real, rest) + rows_of(tensor.imag, rest)  # Re X above Im X
    l_columns = list(zip(columns_of(matrix.real, columns), columns_of(matrix.imag, columns)))
    for_real = [real + times(-1, imag) for real, imag in l_columns]  # Re L Re X - Im L Im X
    for_imag = [imag + real for real, imag in l_columns]  # Im L Re X + Re L Im X
    y_rows = matrix_product(for_real + for_imag, x_rows)  # Re Y above Im Y, with j as the row
    real = joined(zip(*y_rows[:columns]))
    imag = joined(zip(*y_rows[columns:]))
    return Array(real, imag, tensor.denominator * matrix.denominator)


def product_cost(rows: int, inner: int, columns: int, left_bits: int, right_bits: int) -> Cost:
    """For `matrix_product` of a rows x inner and an inner x columns matrix."""
    bits = left_bits + right_bits + inner.bit_length()
    strips = columns // STRIP + 1
    multiplying = rows * inner * strips * multiplication_time(left_bits, columns * bits // strips)
    entries = (rows + inner) * columns
    packing = entries * (PACKING_TIME + 4 * LIMB_TIME * limbs(bits))
    held = rows * columns + inner * min(columns, STRIP)  # the product, and one packed strip
    return Cost(multiplying + packing, held * number_bytes(bits))


def gram_cost(vectors: int, size: int, bits: int, weight_bits: int = 0, real: bool = False) -> Cost:
    one = product_cost(size, vectors, size, bits, bits + weight_bits)
    halves = (2 if real else 6) if size <= STRIP else (1 if real else 4)  # of a product
    return Cost(CALL_TIME + halves * one.time // 2, 4 * one.memory)


def factors_cost(factors: list[Array], size: int, other_bits: int) -> Cost:
    """For squaring each factor, and for some passes over a matrix of their order."""
    steps = [gram_cost(len(each.real) // size, size, each.bits, real=not any(each.imag)) for each in factors]
    bits = other_bits + 2 * sum({array_bits(each) for each in factors})
    passes = entrywise_cost(size**2, bits, bits // 2)
    return in_turn(*steps, Cost(len(factors) * passes.time, passes.memory))
