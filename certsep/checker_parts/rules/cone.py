"""Boxes: the cone rule (Lemma 13)."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress, product
from math import isqrt
from operator import add, sub

from certsep.checker_parts.matrices import dot, largest, times, weighted_sum
from certsep.checker_parts.products import Packing
from certsep.checker_parts.rules.leaves import CHUNK
from certsep.checker_parts.rules.trees import axes_of

# With two groups, the test matrices are T0 +- T1 +- T2 ..., and the list T0, T1, ... is called a pencil.
# The cone rule shows most of them definite with a few additions each. The rest are eliminated as before.
# Here a ket is the list of its real parts, then its imaginary parts.

FEWEST_CONE_AXES = 8  # with fewer, eliminating every vertex is as quick
KET_BITS = 28  # the precision of `nearly_orthonormal`


def uses_cone_rule(sizes: list[int]) -> bool:
    return len(sizes) == 2 and axes_of(sizes[0]) >= FEWEST_CONE_AXES


def doubtful_vertices(centre: list[int], edges: list[list[int]], size: int) -> Iterator[list[int]]:
    """Give, in chunks, the test matrices that the cone rule does not show to be definite."""
    pencil = [centre, *edges]
    across_pencil = list(zip(*pencil))
    chunk: list[int] = []
    for signs in doubtful(pencil, size):
        chunk += [dot(signs, entries) for entries in across_pencil]
        if len(chunk) >= CHUNK:
            yield chunk
            chunk = []
    if chunk:
        yield chunk


def doubtful(pencil: list[list[int]], size: int) -> Iterator[tuple[int, ...]]:
    """List each s = (1, +-1, ...), unless Lemma 13 shows that sum s[a] * pencil[a] is definite."""
    all_signs = product([1], *[(1, -1)] * (len(pencil) - 1))
    diagonals, off_diagonals = transformed(pencil, nearly_orthonormal(pencil[0], size), size)
    traces = [sum(diagonal) for diagonal in diagonals]
    least_trace = traces[0] - sum(map(abs, traces[1:]))
    if least_trace <= 0:
        return all_signs
    form = []  # the lower triangle of phi(G) = (tr G)^2 - (size - 1) tr G^2, a quadratic form in s
    for a in range(len(pencil)):
        row = []
        for b in range(a + 1):
            trace_of_product = dot(diagonals[a], diagonals[b]) + 2 * dot(off_diagonals[a], off_diagonals[b])
            row.append(traces[a] * traces[b] - (size - 1) * trace_of_product)
        form.append(row)
    in_doubt = [phi <= 0 for phi in values_at_vertices(form)]
    return compress(all_signs, in_doubt)


def values_at_vertices(form: list[list[int]]) -> list[int]:
    """Evaluate a quadratic form at each s = (1, +-1, ...), with + before - and the last sign fastest."""
    squares = sum(row[a] for a, row in enumerate(form))
    values = [squares]
    for a in range(1, len(form)):
        slopes = [2 * form[a][0]]  # what s[a] is multiplied by, for each choice of the earlier signs
        for b in range(1, a):
            slopes = either_way(slopes, [2 * form[a][b]] * len(slopes))
        values = either_way(values, slopes)
    return values


def either_way(values: list[int], changes: list[int]) -> list[int]:
    """Replace each value by two: with its change added, then with it subtracted."""
    result = [0] * (2 * len(values))
    result[0::2] = map(add, values, changes)
    result[1::2] = map(sub, values, changes)
    return result


def acting_on_kets(form: list[int], size: int) -> list[list[int]]:
    """Turn the real form of T into the rows of [[Re T, -Im T], [Im T, Re T]]."""
    upper_rows, lower_rows = [], []
    for j in range(size):
        row, column = form[j * size : (j + 1) * size], form[j::size]
        real = column[:j] + row[j:]
        imag = row[:j] + [0] + times(-1, column[j + 1 :])
        upper_rows.append(real + times(-1, imag))
        lower_rows.append(imag + real)
    return upper_rows + lower_rows


def applied(rows: list[list[int]], ket: list[int]) -> list[int]:
    return [dot(row, ket) for row in rows]


def times_i(ket: list[int]) -> list[int]:
    size = len(ket) // 2
    return times(-1, ket[size:]) + ket[:size]


def transformed(
    pencil: list[list[int]], kets: list[list[int]], size: int
) -> tuple[list[tuple[int, ...]], list[tuple[int, ...]]]:
    """Return G[j, k] = <r_j|T|r_k> for each T: the diagonals, and both parts of the entries with j < k.

    G is linear in T, so the whole pencil goes through at once, with each entry packed (products.py).
    """
    largest_entry = max(largest(form) for form in pencil)
    largest_ket_sum = max(sum(map(abs, ket)) for ket in kets)
    packing = Packing(len(pencil), largest_entry * max(largest_ket_sum, 1) ** 2)
    rows = acting_on_kets([packing.pack(entries) for entries in zip(*pencil)], size)
    turned_kets = [times_i(ket) for ket in kets]
    diagonal, off_diagonal = [], []
    for k in range(size):
        image = applied(rows, kets[k])
        diagonal.append(packing.unpack(dot(kets[k], image)))
        for j in range(k):
            off_diagonal.append(packing.unpack(dot(kets[j], image)))  # the real part
            off_diagonal.append(packing.unpack(dot(turned_kets[j], image)))  # the imaginary part
    return list(zip(*diagonal)), list(zip(*off_diagonal))


def nearly_orthonormal(form: list[int], size: int) -> list[list[int]]:
    """Guess `size` kets with <r_j|T|r_k> near a multiple of I, by Gram-Schmidt with rounding.

    Lemma 13 holds for any kets, so a mistake here could cost time, but not soundness.
    """
    rows = acting_on_kets(form, size)
    length = isqrt(largest(form)) << KET_BITS  # the aim for the square root of <r|T|r>
    earlier: list[list[int]] = []  # r_0, i r_0, r_1, i r_1, ...
    images: list[list[int]] = []  # T times each of them
    for k in range(size):
        ket = [0] * (2 * size)
        ket[k] = length**2
        overlaps = [-image[k] for image in images]
        ket = weighted_sum([1, *overlaps], [ket, *earlier])
        norm = isqrt(max(dot(ket, applied(rows, ket)), 0))
        ket = [part * length // norm if norm else 0 for part in ket]
        image = applied(rows, ket)
        earlier += [ket, times_i(ket)]
        images += [image, times_i(image)]
    return earlier[0::2]
