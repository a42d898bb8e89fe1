"""Check certsep certificates in exact arithmetic. For usage, run: python checker.py --help

This file stands alone. It is meant to be read beside docs/certificate-format.md, whose sections are
quoted by name, and docs/soundness.md, which proves the lemmas. It is assembled from the files of
certsep/checker_parts, one to a section; changes are made there.

Contents

     1. Limits and refusals
     2. Cost and progress ("The cost of a check"). Nothing here can make a certificate pass
     3. Exact matrices
     4. Matrix products
     5. Reading JSON ("Encoding and limits")
     6. Parties and words ("Parties and partitions", Lemma 21)
     7. What a rule is given
     8. Logarithms (Lemma 20)
     9. Intervals ("Enclosures", Lemma 28)
    10. Formulas ("Formulas", Lemma 28)
    11. Mixtures and the ball rule ("Mixtures", Lemmas 1, 2 and 16)
    12. Witnesses ("Bound proofs", Lemma 1)
    13. Boxes: the trees ("Boxes", Lemma 3)
    14. Boxes: the test matrices of a leaf ("Leaves", Lemma 3)
    15. Boxes: the cone rule (Lemma 13)
    16. Boxes ("Boxes", Lemma 3)
    17. Squares ("Squares", Lemma 4)
    18. Realignment ("Realignment", Lemma 14)
    19. Filters ("Filters", Lemma 15)
    20. Schmidt number: fidelity ("Fidelity", Lemma 22)
    21. Schmidt number: planes ("Planes", Lemma 23)
    22. Schmidt number: squares with a projector or a wedge (Lemmas 24 and 29)
    23. Questions ("Questions")
    24. A witness with its physical state ("Physical input", Lemma 9)
    25. The question "decide" (Lemma 5)
    26. The question "bound" (Lemma 6)
    27. The question "threshold" (Lemma 7)
    28. The question "measured" (Lemma 8)
    29. The settings of raw counts ("counts", "Counts in version 3")
    30. From a matrix to a number for each outcome of raw counts, and back
    31. The samples of raw counts: their distributions, operators and sums of logarithms (Lemma 17)
    32. Weights that do not depend on the counts ("Weights from a target", "Weights from scores")
    33. Witnesses that pay for their own description ("Codes", Lemma 30)
    34. The question "counts" (Lemmas 17 to 19, and 30 to 32)
    35. A family of matrices ("sweep", Lemma 26)
    36. The question "sweep" (Lemmas 26 and 27)
    37. Which lemmas and sections a certificate rests on. This only tells a reader what to skip
    38. The whole certificate, and the tables of rules and questions
    39. The command ("The checker's answer")

A check has two passes. The first reads every part, requires its form, and charges its estimated cost to
a meter. The second does the arithmetic. So each rule has a function `read_...`, a function `check_...`
and a function `..._cost`. A cost can refuse a certificate but never accept one, so an audit of soundness
may skip the functions that estimate it, and every line that names the meter.
"""

from __future__ import annotations

import gzip
import hashlib
import io
import json
import os
import re
import sys
import zlib
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from itertools import (
    accumulate,
    combinations,
    combinations_with_replacement,
    compress,
    cycle,
    groupby,
    pairwise,
    product,
    repeat,
)
from math import comb, isqrt, lcm, prod
from operator import add, mul, sub
from time import monotonic_ns
from typing import Any, NamedTuple

PARTS = (  # the file that each section comes from
    "limits", "cost", "matrices", "products", "reading", "parties", "envelope", "logarithms", "intervals",
    "programs", "rules/mixtures", "rules/witnesses", "rules/trees", "rules/leaves", "rules/cone",
    "rules/boxes", "rules/squares", "rules/realignment", "rules/filters", "rules/fidelity", "rules/planes",
    "rules/projectors", "questions/question", "questions/physical", "questions/decide", "questions/bound",
    "questions/threshold", "questions/measured", "questions/effects", "questions/contractions",
    "questions/samples", "rules/weights", "rules/codes", "questions/counts", "questions/families",
    "questions/sweep", "grounds", "certificates", "command",
)

# ======================================================================================================
# 1. Limits and refusals
# ======================================================================================================

# The limits of the format. A certificate past one of these is invalid.
VERSIONS = (1, 2, 3)
MAX_BYTES = 2**28
MAX_NESTING = 16
MAX_CHARACTERS = 4000
MAX_DENOMINATOR_DIGITS = 20000
MAX_DENOMINATOR = 10**MAX_DENOMINATOR_DIGITS
MAX_DIMENSION = 256
MAX_PARTIES = 8  # nine parties would exceed MAX_DIMENSION
MAX_ROWS = 4096
MAX_HALVINGS = 60
MAX_TEST_MATRICES = 2**20
MAX_DEGREE = 8
MAX_MONOMIALS = 1024
MAX_EXPANSION_TERMS = 2**20
MAX_EXPANSION_BITS = 2**31
MAX_PHASE_SETS = 256
MAX_CHARGE = 2**31
MAX_MODULUS = 2**31
MAX_SETTINGS = 2**14
MAX_OUTCOMES = 2**21
OLDER_LIMITS = 4096, 2**16  # on those two, before version 3
MAX_EFFECTS = 2**16
MAX_CODE_WORDS = 64
MAX_CODE_SIZE = 64
MAX_COUNT = 10**15
MAX_FAMILY_DIMENSION = 64
MAX_COMPONENTS = 256
MAX_STEPS = 2**15
MAX_FORMULA_NESTING = 32
MAX_EXPONENT = 64
MAX_CELLS = 2**16
UNBOUNDED = sys.maxsize

# The default limits on cost. A certificate past one of these is unchecked, until --no-limit lifts them.
DEFAULT_SECONDS = 900  # estimated, for one core
DEFAULT_WORKING_BYTES = 10**9  # estimated, for the largest step
DEFAULT_READING_BYTES = 350 * 10**6  # estimated, for holding the JSON
DEFAULT_FILE_BYTES = 2**26
DEFAULT_TERMS = 2**15  # of a mixture
DEFAULT_BLOCKS = 2**16  # of a squares proof
DEFAULT_FACTOR_ROWS = 2**12
DEFAULT_DIGITS = 1000  # of an entry of a ket, a factor or a filter


class InvalidCertificate(Exception):
    """The certificate is not shown to prove its claim. The message is the reason, in one line."""


class LimitExceeded(InvalidCertificate):
    """The check would cost more than the default allows. The proof may be true or false."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise InvalidCertificate(reason)


def quote(value: Any) -> str:
    """Make text from the file safe to print: short, in ASCII, and on one line."""
    if type(value) is str:
        return ascii(value[:60])
    return f"of type {type(value).__name__}"


# ======================================================================================================
# 2. Cost and progress ("The cost of a check"). Nothing here can make a certificate pass
# ======================================================================================================

# Times are in nanoseconds on one ordinary core, and are worked out from the certificate's sizes alone.
# So a certificate is within the default limits on every machine, or on none.

SECOND = 10**9
MICROSECOND = 1000
REPORT_INTERVAL = SECOND // 10
OVERRUN = 2  # times DEFAULT_SECONDS: the most that is spent where the cone rule helps less than usual

LIMB_BITS = 30  # Python multiplies long integers in pieces of this length
STEP_TIME = 50  # for an operation on short integers, in a loop
LIMB_TIME = 2  # for each pair of limbs in a multiplication
PACKING_TIME = 250  # to pack or unpack an entry
TABLE_TIME = 300  # to place an entry in a dictionary or a list of entries
CALL_TIME = 20 * MICROSECOND  # to set up a term, a block, a row or a step of a leaf
STEP_INTERVAL_TIME = 30 * MICROSECOND  # for a sum or a product of two jets
TYPICAL_CORNER_BITS = 256
LOG_TIME = 50 * MICROSECOND  # for `log_bounds`
OUTCOME_STEPS = 10  # multiplications, are what a pass spends on one outcome of raw counts
TYPICAL_HALVINGS = 8  # of an axis, in a leaf
DOUBTFUL_SHARE = 64  # the cone rule leaves at most about one vertex in this many

NUMBER_BYTES = 40  # for an integer and the reference to it, besides its limbs
TABLE_BYTES = 100  # for a place in a dictionary
VALUE_BYTES = 100  # for a JSON string, and the integer that it becomes
KEY_BYTES = 250  # for a key, and its places in the tables that the JSON reader keeps
CONTAINER_BYTES = 150  # for a JSON list or object
COPIES = 6  # of a matrix, or of a list of numbers, that a step holds at once


class Cost(NamedTuple):
    time: int  # nanoseconds
    memory: int  # bytes


class Progress(NamedTuple):
    """How far a check has come. Each number is a whole one."""

    percent: int
    seconds: int
    seconds_left: int

    def __str__(self) -> str:
        return f"checking: {self.percent}%, about {duration(self.seconds_left)} left"


def duration(seconds: int) -> str:
    minute, hour = 60, 3600
    if seconds < 2 * minute:
        return f"{seconds} s"
    if seconds < 2 * hour:
        return f"{seconds // minute} min"
    return f"{seconds // hour:,} h"


class Meter:
    """Adds up the estimated costs, refuses what is past the default limits, and reports progress."""

    def __init__(self, no_limit: bool, progress: Callable[[Progress], object] | None = None) -> None:
        self.no_limit, self.progress = no_limit, progress
        self.estimate = Cost(0, 0)
        self.scalar_bits = 0  # of the claim's numbers, which may multiply a whole matrix
        self.done = self.spent = self.held = 0
        self.started = self.reported = 0

    def admit(self, within: bool, reason: str) -> None:
        if not within and not self.no_limit:
            raise LimitExceeded(
                f"{reason}. This is a limit on cost, not a false proof: "
                "--no-limit (in Python, no_limit=True) lifts it"
            )

    def admit_count(self, count: int, most: int, what: str) -> None:
        if count > most:
            self.admit(False, f"there are {count:,} {what}, past the default of {most:,}")

    def admit_bits(self, bits: int, what: str) -> None:
        if bits > DEFAULT_BITS:
            self.admit(False, f"{what} has a number of over {DEFAULT_DIGITS:,} digits")

    def admit_file(self, data: bytes) -> None:
        """Judge JSON by its bytes, before it is read."""
        self.admit(len(data) <= DEFAULT_FILE_BYTES, f"the JSON is over {DEFAULT_FILE_BYTES >> 20} MiB long")
        widest_character = 1 if data.isascii() and b"\\u" not in data else 4  # bytes, in a Python string
        text = len(data) * (1 + 2 * widest_character)  # the file, its decoding, and the strings in it
        values, keys = data.count(b","), data.count(b":")
        containers = data.count(b"[") + data.count(b"{")
        memory = text + values * VALUE_BYTES + keys * KEY_BYTES + containers * CONTAINER_BYTES
        self.admit_memory(memory, DEFAULT_READING_BYTES, "reading the JSON")

    def admit_memory(self, memory: int, most: int, what: str) -> None:
        reason = f"{what} would need about {memory // 10**6:,} MB, past the default of {most // 10**6:,} MB"
        self.admit(memory <= most, reason)

    def hold(self, memory: int, what: str) -> None:
        """Admit what is made while reading, and kept."""
        self.held += memory
        self.admit_memory(self.held, DEFAULT_READING_BYTES, what)

    def charge(self, cost: Cost) -> None:
        self.estimate = in_turn(self.estimate, cost)

    def start(self) -> None:
        """Everything has been read, and no work has been done."""
        seconds = self.estimate.time // SECOND
        reason = f"the check would take about {duration(seconds)}"
        self.admit(seconds <= DEFAULT_SECONDS, f"{reason}, past the default of {duration(DEFAULT_SECONDS)}")
        self.admit_memory(self.estimate.memory, DEFAULT_WORKING_BYTES, "the check")
        self.started = self.reported = monotonic_ns()

    def spend(self, nanoseconds: int) -> None:
        """Count the one kind of work that no estimate can foresee: what the cone rule leaves in doubt."""
        self.spent += nanoseconds
        within = self.spent <= OVERRUN * DEFAULT_SECONDS * SECOND
        self.admit(within, "the boxes take far longer than their number suggested")

    def advance(self, nanoseconds: int) -> None:
        """Work of this estimated time is done."""
        self.done += nanoseconds
        if self.progress is None or self.done == 0:
            return
        now = monotonic_ns()
        if now - self.reported >= REPORT_INTERVAL:
            self.reported = now
            elapsed, total = now - self.started, max(self.estimate.time, self.done + 1)
            left = elapsed * (total - self.done) // self.done
            self.progress(Progress(100 * self.done // total, elapsed // SECOND, left // SECOND + 1))

    def finish(self) -> None:
        if self.progress is not None:
            elapsed = monotonic_ns() - self.started
            self.progress(Progress(100, elapsed // SECOND, 0))


DEFAULT_BITS = (10**DEFAULT_DIGITS).bit_length()


def in_turn(*costs: Cost) -> Cost:
    """The cost of steps that run one after another."""
    return Cost(sum(cost.time for cost in costs), max(cost.memory for cost in costs))


def limbs(bits: int) -> int:
    return bits // LIMB_BITS + 1


def multiplication_time(left_bits: int, right_bits: int) -> int:
    """The time to multiply two integers, and to add the product to a sum."""
    return STEP_TIME + LIMB_TIME * (limbs(left_bits) + 1) * (limbs(right_bits) + 1)


def number_bytes(bits: int) -> int:
    return NUMBER_BYTES + 4 * limbs(bits)


def fraction_bits(value: Fraction) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length()


def entrywise_cost(entries: int, left_bits: int, right_bits: int) -> Cost:
    """For a few passes over a complex array that multiply each entry by another number."""
    parts = 2 * entries
    time = parts * (TABLE_TIME + 2 * multiplication_time(left_bits, right_bits))
    return Cost(time, COPIES * parts * number_bytes(left_bits + right_bits))


def distance_cost(size: int, non_zero: int, bits: int) -> Cost:
    """For scaling and subtracting two matrices, and a sum of squares. A zero entry costs little."""
    fractions = 32  # reducing the few fractions costs about as much as this many more entries
    non_zero = min(size + non_zero, size**2) + fractions
    short = entrywise_cost(size**2, 0, 0)
    time = entrywise_cost(non_zero, bits, bits).time
    memory = entrywise_cost(non_zero, bits, 0).memory
    return Cost(short.time + time, max(short.memory, memory))


# ======================================================================================================
# 3. Exact matrices
# ======================================================================================================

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


# ======================================================================================================
# 4. Matrix products
# ======================================================================================================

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


# ======================================================================================================
# 5. Reading JSON ("Encoding and limits")
# ======================================================================================================

GZIP_SIGNATURE = b"\x1f\x8b"
INTEGER = re.compile(r"-?[0-9]+")
NUMBER = re.compile(r"-?[0-9]+(/0*[1-9][0-9]*|(\.[0-9]+)?(e-?[0-9]{1,3})?)")


def parse(data: bytes, *, no_limit: bool = False) -> dict[str, Any]:
    """Decompress and read strict JSON. This does not check the proof."""
    if data.startswith(GZIP_SIGNATURE) and len(data) <= MAX_BYTES:
        data = decompressed(data, MAX_BYTES if no_limit else min(MAX_BYTES, DEFAULT_FILE_BYTES))
    require(len(data) <= MAX_BYTES, "the file is larger than 256 MiB")
    Meter(no_limit).admit_file(data)
    try:
        certificate = json.loads(
            data.decode("utf-8"),
            object_pairs_hook=unique_keys,
            parse_int=json_integer,
            parse_float=json_integer,
            parse_constant=json_integer,
        )
    except RecursionError:
        raise InvalidCertificate(f"nesting is deeper than {MAX_NESTING}") from None
    except ValueError as error:
        raise InvalidCertificate(f"the file is not JSON in UTF-8: {error}") from None
    require(type(certificate) is dict, "the certificate must be an object")
    require(nesting(certificate) <= MAX_NESTING, f"nesting is deeper than {MAX_NESTING}")
    return dict(certificate)


def decompressed(data: bytes, most: int) -> bytes:
    """Stop one byte after `most`, which is enough to show that the file is too large."""
    try:
        return gzip.GzipFile(fileobj=io.BytesIO(data)).read(most + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InvalidCertificate(f"the file is not JSON in a sound gzip: {error}") from None


def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    require(len(members) == len(pairs), "an object has a duplicate key")
    return members


def json_integer(text: str) -> int:
    if len(text) > MAX_CHARACTERS or not INTEGER.fullmatch(text):
        raise InvalidCertificate(f"JSON number {quote(text)} is no plain integer")
    return int(text)


def nesting(certificate: dict[str, Any]) -> int:
    """Count the levels of lists and objects."""
    depth = 0
    level: list[Any] = [certificate]
    while level:
        depth += 1
        below = []
        for container in level:
            members = container.values() if type(container) is dict else container
            below += [member for member in members if type(member) is list or type(member) is dict]
        level = below
    return depth


def fields(value: Any, what: str, required: Sequence[str], optional: Container[str] = ()) -> None:
    """Require an object with all the required keys, and no others but the optional ones."""
    require(type(value) is dict, f"{what} must be an object")
    for key in required:
        if key not in value:
            raise InvalidCertificate(f"{what} lacks the key {key!r}")
    for key in value:
        if key not in required and key not in optional:
            raise InvalidCertificate(f"{what} has the unexpected key {quote(key)}")


def choice(value: Any, what: str, key: str, options: Iterable[str]) -> str:
    """Require an object whose `key` is one of the options, and return that option."""
    require(type(value) is dict and key in value, f"{what} must be an object with the key {key!r}")
    require(value[key] in list(options), f"{what} has the unknown {key} {quote(value[key])}")
    return str(value[key])


def items(value: Any, what: str, least: int, most: int | None = None) -> list[Any]:
    """Require a list with `least` to `most` entries, or with exactly `least`."""
    if most is None:
        most = least
    if type(value) is not list or not least <= len(value) <= most:
        upto = "" if most == least else " or more" if most == UNBOUNDED else f" to {most}"
        raise InvalidCertificate(f"{what} must be a list of length {least}{upto}")
    return value


def index(value: Any, what: str, least: int, most: int) -> int:
    """Require a JSON integer in this range."""
    if type(value) is not int or not least <= value <= most:
        raise InvalidCertificate(f"{what} must be an integer, {least} to {most}")
    return value


def integers(texts: list[Any], what: str) -> list[int]:
    """Read a non-empty list of integer strings."""
    reason = f"{what} must hold integer strings of at most {MAX_CHARACTERS} characters"
    require(set(map(type, texts)) == {str}, reason)
    require(max(map(len, texts)) <= MAX_CHARACTERS, reason)
    require(all(map(INTEGER.fullmatch, texts)), reason)
    return list(map(int, texts))


def number(text: Any, what: str) -> Fraction:
    reason = f"{what} must be a number string (at most {MAX_CHARACTERS} characters, 3 in the exponent)"
    require(type(text) is str, reason)
    require(len(text) <= MAX_CHARACTERS, reason)
    require(NUMBER.fullmatch(text), reason)
    return Fraction(text)


def non_negative(text: Any, what: str) -> Fraction:
    value = number(text, what)
    require(value >= 0, f"{what} is negative")
    return value


def common_denominator(denominators: Iterable[int], what: str) -> int:
    reason = f"the common denominator of {what} has over {MAX_DENOMINATOR_DIGITS} digits"
    common = 1
    for denominator in set(denominators):
        common = lcm(common, denominator)
        require(common < MAX_DENOMINATOR, reason)
    return common


def read_array(value: Any, what: str, columns: int, rows: int | None = None) -> Array:
    """Read a vector, or a matrix if `rows` is given."""
    fields(value, what, ["re"], ["im", "denominator"])
    real = read_part(value["re"], what, columns, rows)
    imag = read_part(value["im"], what, columns, rows) if "im" in value else [0] * len(real)
    (denominator,) = integers([value.get("denominator", "1")], what)
    require(denominator > 0, f"{what} has denominator <= 0")
    return Array(real, imag, denominator)


def read_part(value: Any, what: str, columns: int, rows: int | None) -> list[int]:
    """Read the real or the imaginary part of an array."""
    lines = [value] if rows is None else items(value, what, rows)
    texts = []
    for line in lines:
        texts += items(line, what, columns)
    return integers(texts, what)


def read_matrix(value: Any, what: str, columns: int, least_rows: int, most_rows: int) -> Array:
    """Read a matrix whose number of rows is for the certificate to choose."""
    fields(value, what, ["re"], ["im", "denominator"])
    rows = len(items(value["re"], what, least_rows, most_rows))
    return read_array(value, what, columns, rows)


def read_hermitian(value: Any, what: str, size: int, with_trace: int | None = None) -> Array:
    matrix = read_array(value, what, size, size)
    reason = f"{what} is not Hermitian"
    require(transposed(matrix.real, size) == matrix.real, reason)
    require(transposed(matrix.imag, size) == times(-1, matrix.imag), reason)
    if with_trace is not None:
        require(trace(matrix) == with_trace, f"{what} must have trace {with_trace}")
    return matrix


# ======================================================================================================
# 6. Parties and words ("Parties and partitions", Lemma 21)
# ======================================================================================================

# A partition is held as its layout. For each group, the layout lists what each of the group's basis
# vectors adds to an index of the whole space. For 2x3, the layout of [[0], [1]] is [[0, 3], [0, 1, 2]].
Layout = list[list[int]]
Partition = list[list[int]]  # the parties of each group
Factor = tuple[str, int, int]  # a letter, and the levels j and k
Entry = tuple[int, int, int]  # a position in an Array, and the real and imaginary parts there

POWERS_OF_I = [(1, 0), (0, 1), (-1, 0), (0, -1)]
SEPARABILITY_KEYS: dict[str, tuple[list[str], list[str]]] = {  # for each kind: required, and optional
    "full": ([], []),
    "partition": (["groups"], []),
    "genuine": ([], ["groups"]),
    "k-separable": (["k"], []),
    "depth": (["k"], []),
    "schmidt": (["k"], ["groups"]),
}


def read_dims(value: Any) -> list[int]:
    dims = [index(d, "a dimension", 2, MAX_DIMENSION // 2) for d in items(value, "dims", 2, MAX_PARTIES)]
    require(prod(dims) <= MAX_DIMENSION, f"the total dimension exceeds {MAX_DIMENSION}")
    return dims


def read_partitions(separability: Any, parties: int, version: int) -> list[Partition]:
    """List the partitions. Each has two groups or more, which Lemma 2 needs."""
    kind = choice(separability, "separability", "kind", SEPARABILITY_KEYS)
    required, optional = SEPARABILITY_KEYS[kind]
    fields(separability, "separability", ["kind", *required], optional)
    is_first = kind in ("full", "partition") or separability == {"kind": "genuine"}
    require(is_first or version >= 2, "this kind of separability needs version 2")
    groups = [[party] for party in range(parties)]
    if "groups" in separability:
        groups = read_groups(separability["groups"], parties)
    if kind == "genuine":
        return bipartitions(groups)
    if kind == "k-separable":
        k = index(separability["k"], "k", 2, parties)
        return [partition for partition in all_partitions(parties) if len(partition) == k]
    if kind == "depth":
        k = index(separability["k"], "k", 1, parties - 1)
        return [partition for partition in all_partitions(parties) if coarsest_of_depth(partition, k)]
    return [groups]


def read_groups(value: Any, parties: int) -> Partition:
    groups = []
    for listed in items(value, "groups", 2, parties):
        group = [index(party, "a party", 0, parties - 1) for party in items(listed, "a group", 1, parties)]
        require(group == sorted(group), "a group is not ascending")
        groups.append(group)
    require(sorted(joined(groups)) == list(range(parties)), "the groups must hold each party once")
    return groups


def read_rank(separability: Any, layout: Layout) -> int:
    if separability["kind"] != "schmidt":
        return 1
    require(len(layout) == 2, "a Schmidt number needs exactly two groups")
    return index(separability["k"], "k", 2, min(map(len, layout)) - 1)


def bipartitions(groups: Partition) -> list[Partition]:
    """Every way to put the groups on two sides, with the first group on the first side."""
    partitions = []
    for mask in range(1, 2 ** (len(groups) - 1)):
        second = [group for place, group in enumerate(groups[1:]) if (mask >> place) & 1]
        first = [group for group in groups if group not in second]
        partitions.append([sorted(joined(first)), sorted(joined(second))])
    return partitions


def all_partitions(parties: int) -> list[Partition]:
    """Each party in turn joins each group that there is, or else starts a new one."""
    partitions: list[Partition] = [[]]
    for party in range(parties):
        partitions = [
            [*groups[:place], [*group, party], *groups[place + 1 :]]
            for groups in partitions
            for place, group in enumerate([*groups, []])
        ]
    return partitions


def coarsest_of_depth(partition: Partition, depth: int) -> bool:
    """Whether no group has over `depth` parties, but the two smallest together have."""
    sizes = sorted(map(len, partition))
    return sizes[-1] <= depth < sum(sizes[:2])


def kronecker_sums(lists: Iterable[list[int]]) -> list[int]:
    """Every sum of one entry from each list, in the order of the Kronecker product."""
    return [sum(entries) for entries in product(*lists)]


def offsets(dims: list[int], group: Iterable[int]) -> list[int]:
    """For each basis vector of these parties, what it adds to an index of the whole space."""
    of_parties = []
    for party in group:
        stride = prod(dims[party + 1 :])
        of_parties.append([level * stride for level in range(dims[party])])
    return kronecker_sums(of_parties)


def all_apart(dims: list[int]) -> Layout:
    """The layout in which each party is a group."""
    return [offsets(dims, [party]) for party in range(len(dims))]


def in_group_order(matrix: Array, layout: Layout) -> Array:
    """The same operator, in the Kronecker basis of the groups."""
    basis = kronecker_sums(layout)
    size = len(basis)
    return picked(matrix, [row * size + column for row in basis for column in basis])


def factor_entries(factor: Factor, places: list[int]) -> list[tuple[int, int, int]]:
    """List (row, column, power) for each non-zero entry of a factor, which is i**power."""
    letter, j, k = factor
    first, second = places[j], places[k]
    if letter == "P":
        return [(first, first, 0)]
    if letter == "X":
        return [(first, second, 0), (second, first, 0)]
    if letter == "Y":
        return [(first, second, 3), (second, first, 1)]
    if letter == "Z":
        return [(first, first, 0), (second, second, 2)]
    return [(place, place, 0) for place in places]  # I


def word_entries(word: Iterable[Factor], layout: Layout, size: int) -> list[Entry]:
    """List the non-zero entries of the product of one factor for each group."""
    powers = [(0, 0)]  # (position, power) for the product so far
    for factor, places in zip(word, layout):
        of_factor = factor_entries(factor, places)
        powers = [
            (position + row * size + column, power + factor_power)
            for position, power in powers
            for row, column, factor_power in of_factor
        ]
    entries = []
    for position, power in powers:
        real, imag = POWERS_OF_I[power % 4]
        entries.append((position, real, imag))
    return entries


def sparse_inner(entries: list[Entry], matrix: Array) -> int:
    """The numerator of tr(AB), for a Hermitian A given by its entries and a Hermitian B."""
    total = 0
    for position, real, imag in entries:
        total += real * matrix.real[position] + imag * matrix.imag[position]
    return total


# ======================================================================================================
# 7. What a rule is given
# ======================================================================================================

Mapper = Callable[[Any, Any], Iterable[Any]]  # like the built-in `map`


class Envelope(NamedTuple):
    """What every question is checked with, whether or not its problem has a matrix."""

    version: int
    mapper: Mapper
    meter: Meter
    rules: dict[str, BoundRule]  # by the kind of proof


class Setting(NamedTuple):
    """What a rule about matrices may need to know, besides its own part of the certificate."""

    version: int
    dims: list[int]
    layouts: list[Layout]  # one for each partition
    rank: int  # the Schmidt rank that counts as a product, which is 1 unless the kind is "schmidt"
    radius: Fraction
    mapper: Mapper
    meter: Meter
    rules: dict[str, BoundRule]

    @property
    def size(self) -> int:
        return prod(self.dims)


class BoundRule(NamedTuple):
    """A way to show that <x|A|x> <= b on the unit product vectors of one partition."""

    version: int  # the first version of the format that has it
    read: Callable[[Any, Array, Fraction, Layout, Setting], Any]  # (JSON, A, b, layout, setting)
    check: Callable[[Any, Array, Fraction, Layout, Setting], None]  # (what was read, A, b, layout, setting)
    for_products: bool = True
    for_schmidt: bool = False  # whether it bounds the vectors of a Schmidt rank above 1


# ======================================================================================================
# 8. Logarithms (Lemma 20)
# ======================================================================================================

LOG_UNIT = 2**120
LOG_TERMS = 40
LOG_ERROR = 400  # in units of 1/LOG_UNIT


def log_of_mantissa(m: Fraction) -> int:
    """Return LOG_UNIT * log m to within LOG_ERROR, for 1 <= m <= 2, as 2 (z + z^3/3 + z^5/5 + ...)."""
    z = (m.numerator - m.denominator) * LOG_UNIT // (m.numerator + m.denominator)
    power, total = z, 0
    for term in range(LOG_TERMS):
        total += power // (2 * term + 1)
        power = power * z * z // LOG_UNIT**2
    return 2 * total


LOG_OF_TWO = log_of_mantissa(Fraction(2))


def log_bounds(x: Fraction) -> tuple[Fraction, Fraction]:
    """Return a lower and an upper bound on the natural logarithm of a positive x."""
    exponent = x.numerator.bit_length() - x.denominator.bit_length()
    if x < Fraction(2) ** exponent:
        exponent -= 1
    estimate = exponent * LOG_OF_TWO + log_of_mantissa(x / Fraction(2) ** exponent)
    error = (abs(exponent) + 1) * LOG_ERROR
    return Fraction(estimate - error, LOG_UNIT), Fraction(estimate + error, LOG_UNIT)


def log_below(x: Fraction) -> Fraction:
    return log_bounds(x)[0]


def log_above(x: Fraction) -> Fraction:
    return log_bounds(x)[1]


def log_tail_bounds(g: Fraction, freedom: int) -> tuple[Fraction, Fraction]:
    """Bound the logarithm of T(g), which is exp(K - g) * (g/K)^K if g > K, and otherwise 1."""
    if g <= freedom:
        return Fraction(0), Fraction(0)
    below, above = log_bounds(g / freedom)
    return freedom - g + freedom * below, freedom - g + freedom * above


# ======================================================================================================
# 9. Intervals ("Enclosures", Lemma 28)
# ======================================================================================================

ROUNDING_UNIT = 2**128  # an end whose denominator exceeds its square is rounded outward to this
LARGEST_VALUE = 2**256
LARGEST_ARGUMENT = 64  # of exp, sin and cos
SERIES_UNIT = 2**256


class NotEnclosed(InvalidCertificate):
    """A function's argument may leave its domain."""


class Interval(NamedTuple):
    low: Fraction
    high: Fraction


def point(value: Fraction | int) -> Interval:
    return Interval(Fraction(value), Fraction(value))


ZERO = point(0)


def in_domain(condition: bool, fault: str) -> None:
    if not condition:
        raise NotEnclosed(f"a cell's formulas may have {fault}")


def outward(low: Fraction, high: Fraction) -> Interval:
    if low.denominator > ROUNDING_UNIT**2:
        low = Fraction(low.numerator * ROUNDING_UNIT // low.denominator, ROUNDING_UNIT)
    if high.denominator > ROUNDING_UNIT**2:
        high = Fraction(-(-high.numerator * ROUNDING_UNIT // high.denominator), ROUNDING_UNIT)
    in_domain(-low < LARGEST_VALUE > high, "a value of 2^256 or more")
    return Interval(low, high)


def around(centre: Fraction, error: Fraction) -> Interval:
    return outward(centre - error, centre + error)


def interval_sum(x: Interval, y: Interval) -> Interval:
    if x is ZERO or y is ZERO:
        return y if x is ZERO else x
    return outward(x.low + y.low, x.high + y.high)


def interval_product(x: Interval, y: Interval) -> Interval:
    if x is ZERO or y is ZERO:
        return ZERO
    ends = [a * b for a in x for b in y]
    return outward(min(ends), max(ends))


def scaled(factor: int, x: Interval) -> Interval:
    return interval_product(point(factor), x)


def interval_power(x: Interval, exponent: int) -> Interval:
    ends = [x.low**exponent, x.high**exponent]
    if exponent > 0 and x.low < 0 < x.high:
        ends.append(Fraction(0))
    return outward(min(ends), max(ends))


def reciprocal(x: Interval) -> Interval:
    in_domain(x.low > 0 or x.high < 0, "a pole")
    return outward(1 / x.high, 1 / x.low)


def root_below(x: Fraction) -> Fraction:
    """Below the square root by less than 1/ROUNDING_UNIT, or equal to it."""
    return Fraction(isqrt(x.numerator * ROUNDING_UNIT**2 // x.denominator), ROUNDING_UNIT)


def root_above(x: Fraction) -> Fraction:
    return root_below(x) + Fraction(1, ROUNDING_UNIT)


def interval_root(x: Interval) -> Interval:
    in_domain(x.low >= 0, "a negative root")
    return Interval(root_below(x.low), root_above(x.high))


def interval_log(x: Interval) -> Interval:
    in_domain(x.low > 0, "the logarithm of a number that is not positive")
    return Interval(log_below(x.low), log_above(x.high))


def series(x: Fraction, signs: Sequence[int]) -> Interval:
    """Enclose the sum of signs[n % 4] * x^n / n!, for signs from -1 to 1."""
    in_domain(abs(x) <= LARGEST_ARGUMENT, "exp, sin or cos of a number above 64")
    size = abs(x.numerator) * SERIES_UNIT // x.denominator
    term, total, n = SERIES_UNIT, 0, 0
    while term:
        total += signs[n % 4] * (-term if x < 0 and n % 2 else term)
        n += 1
        term = term * size // (n * SERIES_UNIT)
    return around(Fraction(total, SERIES_UNIT), Fraction(1, ROUNDING_UNIT))


def interval_exp(x: Interval) -> Interval:
    return Interval(series(x.low, [1, 1, 1, 1]).low, series(x.high, [1, 1, 1, 1]).high)


def wave(x: Interval, signs: Sequence[int]) -> Interval:
    """The sine or the cosine. It moves by no more than its argument, and stays within -1 and 1."""
    middle, half_width = series((x.low + x.high) / 2, signs), (x.high - x.low) / 2
    return outward(max(middle.low - half_width, Fraction(-1)), min(middle.high + half_width, Fraction(1)))


def interval_sin(x: Interval) -> Interval:
    return wave(x, [0, 1, 0, -1])


def interval_cos(x: Interval) -> Interval:
    return wave(x, [1, 0, -1, 0])


FUNCTIONS = {
    "sqrt": interval_root,
    "exp": interval_exp,
    "log": interval_log,
    "sin": interval_sin,
    "cos": interval_cos,
}


def derivatives(name: str, x: Interval, value: Interval, n: int) -> tuple[Interval, Interval]:
    """Enclose f' and f'' on x, given an enclosure of f there."""
    if name == "^":
        return scaled(n, interval_power(x, n - 1)), scaled(n * (n - 1), interval_power(x, n - 2))
    if name == "reciprocal":
        return scaled(-1, interval_power(value, 2)), scaled(2, interval_power(value, 3))
    if name == "sqrt":
        first = reciprocal(scaled(2, value))
        return first, scaled(-2, interval_power(first, 3))
    if name == "log":
        return reciprocal(x), scaled(-1, interval_power(reciprocal(x), 2))
    if name == "exp":
        return value, value
    if name == "sin":
        return interval_cos(x), scaled(-1, value)
    return scaled(-1, interval_sin(x)), scaled(-1, value)


# ======================================================================================================
# 10. Formulas ("Formulas", Lemma 28)
# ======================================================================================================

PI_BELOW = Fraction("3.14159265358979323846264338327950288419716939937510")  # by less than 1e-50

NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,31}")

NUMERAL = re.compile(r"[0-9]+(?:\.[0-9]+)?")

TOKEN = re.compile(f"{NUMERAL.pattern}|{NAME.pattern}|.", re.DOTALL)


Step = tuple[Any, ...]  # an operation, then its number, or the places of its operands among the steps


class Jet(NamedTuple):
    """Enclosures of a function and, unless None, of its first two derivatives along one direction."""

    value: Interval
    slopes: tuple[Interval, Interval] | None = (ZERO, ZERO)


def jet_sum(f: Jet, g: Jet) -> Jet:
    value = interval_sum(f.value, g.value)
    if f.slopes is None or g.slopes is None:
        return Jet(value, None)
    return Jet(value, (interval_sum(f.slopes[0], g.slopes[0]), interval_sum(f.slopes[1], g.slopes[1])))


def jet_product(f: Jet, g: Jet) -> Jet:
    """(fg)' = f'g + fg', and (fg)'' = f''g + fg'' + 2f'g'."""
    value = interval_product(f.value, g.value)
    if f.slopes is None or g.slopes is None:
        return Jet(value, None)
    first, second = (
        interval_sum(interval_product(df, g.value), interval_product(f.value, dg))
        for df, dg in zip(f.slopes, g.slopes)
    )
    across = interval_product(f.slopes[0], g.slopes[0])
    return Jet(value, (first, interval_sum(second, interval_sum(across, across))))


def jet_function(name: str, g: Jet, n: int = 0) -> Jet:
    """f(g)' = f'(g) g', and f(g)'' = f''(g) g'^2 + f'(g) g''."""
    x = g.value
    value = (
        interval_power(x, n) if name == "^" else reciprocal(x) if name == "reciprocal" else FUNCTIONS[name](x)
    )
    if g.slopes is None or g.slopes == (ZERO, ZERO):
        return Jet(value, g.slopes)
    dg, ddg = g.slopes
    try:
        df, ddf = derivatives(name, x, value, n)
        second = interval_sum(interval_product(ddf, interval_power(dg, 2)), interval_product(df, ddg))
        return Jet(value, (interval_product(df, dg), second))
    except NotEnclosed:
        return Jet(value, None)


class Program:
    """All the formulas of a family, as steps that may use the earlier ones. The first are the parameters."""

    def __init__(self, names: list[str]) -> None:
        self.names = names
        self.steps: list[Step] = [("parameter", name) for name in names]
        self.places: dict[Step, int] = {}

    def step(self, *step: Any) -> int:
        if step not in self.places:
            require(len(self.steps) < MAX_STEPS, "the formulas have more than 2^15 operations")
            self.places[step] = len(self.steps)
            self.steps.append(step)
        return self.places[step]

    def constant(self, value: Fraction | int) -> int:
        return self.step("number", Fraction(value))

    def times(self, left: int, right: int) -> int:
        return self.step("^", left, 2) if left == right else self.step("*", left, right)

    def minus(self, left: int, right: int) -> int:
        return self.step("+", left, self.step("*", self.constant(-1), right))

    def read(self, formula: Any) -> int:
        """Return the place of the formula's value."""
        require(type(formula) is str and len(formula) <= MAX_CHARACTERS, "a formula must be a short string")
        tokens = ["", *reversed(TOKEN.findall(formula))]  # the next one is the last
        place = self.read_sum(tokens, 0)
        require(tokens == [""], f"the formula {quote(formula)} goes on after its end")
        return place

    def read_sum(self, tokens: list[str], depth: int) -> int:
        require(depth <= MAX_FORMULA_NESTING, "a formula is nested more than 32 deep")
        total = self.constant(0) if tokens[-1] == "-" else self.read_product(tokens, depth)
        while tokens[-1] in ("+", "-"):
            sign, term = tokens.pop(), self.read_product(tokens, depth)
            total = self.step("+", total, term) if sign == "+" else self.minus(total, term)
        return total

    def read_product(self, tokens: list[str], depth: int) -> int:
        total = self.read_power(tokens, depth)
        while tokens[-1] in ("*", "/"):
            sign, factor = tokens.pop(), self.read_power(tokens, depth)
            total = self.step("*", total, factor if sign == "*" else self.step("reciprocal", factor))
        return total

    def read_power(self, tokens: list[str], depth: int) -> int:
        base = self.read_atom(tokens, depth)
        if tokens[-1] != "^":
            return base
        tokens.pop()
        exponent = tokens.pop()
        require(exponent in map(str, range(2, MAX_EXPONENT + 1)), "an exponent must be from 2 to 64")
        return self.step("^", base, int(exponent))

    def read_atom(self, tokens: list[str], depth: int) -> int:
        token = tokens.pop()
        if token in self.names:
            return self.names.index(token)
        if token == "pi":
            return self.step("pi")
        if NUMERAL.fullmatch(token):
            return self.constant(Fraction(token))
        opened = token == "(" or (token in FUNCTIONS and tokens.pop() == "(")
        require(opened, f"a formula has the unexpected {quote(token)}")
        inner = self.read_sum(tokens, depth + 1)
        require(tokens.pop() == ")", "a formula lacks a closing bracket")
        return inner if token == "(" else self.step(token, inner)

    def jets(self, box: list[Interval], direction: Sequence[int]) -> list[Jet]:
        """Enclose every step over the box."""
        jets = [Jet(side, (point(slope) if slope else ZERO, ZERO)) for side, slope in zip(box, direction)]
        for name, *operands in self.steps[len(jets) :]:
            if name == "number":
                jets.append(Jet(outward(operands[0], operands[0]) if operands[0] else ZERO))
            elif name == "pi":
                jets.append(Jet(around(PI_BELOW, Fraction(1, 10**50))))
            elif name == "+":
                jets.append(jet_sum(jets[operands[0]], jets[operands[1]]))
            elif name == "*":
                jets.append(jet_product(jets[operands[0]], jets[operands[1]]))
            else:
                jets.append(jet_function(name, jets[operands[0]], *operands[1:]))
        return jets


def program_time(program: Program) -> int:
    """For one pass of `jets`. A number has at most 512 bits, but a power is longer for a moment."""
    time = 0
    for name, *operands in program.steps:
        if name == "^":
            bits = 512 * operands[1]
            time += STEP_INTERVAL_TIME + 4 * multiplication_time(bits, bits)
        else:
            time += STEP_INTERVAL_TIME * (1 if name in ("+", "*", "number", "pi", "parameter") else 8)
    return time


# ======================================================================================================
# 11. Mixtures and the ball rule ("Mixtures", Lemmas 1, 2 and 16)
# ======================================================================================================

TERMS_AT_ONCE = 512  # bounds the memory of a long mixture


class Term(NamedTuple):
    weight: Fraction  # already divided by the squares of the kets' denominators
    kets: list[Array]
    partition: int
    products: int  # in the sum that psi is; each ket has a row for each of them


class Mixture(NamedTuple):
    identity: Fraction  # t
    terms: list[Term]
    denominator: int  # common to the weights
    layouts: list[Layout]
    sectors: list[list[int]]  # the basis vectors, sorted into those of equal total charges


def read_mixture(value: Any, layouts: list[Layout], setting: Setting) -> Mixture:
    fields(value, "a mixture", ["identity", "terms"], ["phases"])
    t = non_negative(value["identity"], "a mixture's identity")
    listed = items(value["terms"], "terms", 0, UNBOUNDED)
    setting.meter.admit_count(len(listed), DEFAULT_TERMS, "terms in a mixture")
    terms = [read_term(term, layouts, setting) for term in listed]
    denominator = common_denominator((term.weight.denominator for term in terms), "a mixture's terms")
    require("phases" not in value or setting.version >= 2, "phases need version 2")
    sectors = read_sectors(value.get("phases", []), setting.dims)
    mixture = Mixture(t, terms, denominator, layouts, sectors)
    setting.meter.charge(mixture_cost(mixture))
    return mixture


def read_term(value: Any, layouts: list[Layout], setting: Setting) -> Term:
    fields(value, "a term", ["weight", "partition", "kets"])
    weight = non_negative(value["weight"], "a weight")
    partition = index(value["partition"], "a term's partition", 0, len(layouts) - 1)
    layout = layouts[partition]
    kets = []
    for listed, places in zip(items(value["kets"], "kets", len(layout)), layout):
        if setting.rank > 1 and len(layout) == 2:  # a physical state has one group
            ket = read_matrix(listed, "a ket (one row a product)", len(places), 1, setting.rank)
        else:
            ket = read_array(listed, "a ket", len(places))
        require(any(ket.real) or any(ket.imag), "a ket is zero")
        setting.meter.admit_bits(max(ket.bits, ket.denominator.bit_length()), "a ket")
        kets.append(ket)
    scale = prod(ket.denominator for ket in kets)
    rows = {len(ket.real) // len(places) for ket, places in zip(kets, layout)}
    require(len(rows) == 1, "a term's kets must have equally many rows")
    return Term(weight / scale**2, kets, partition, rows.pop())


def read_sectors(phases: Any, dims: list[int]) -> list[list[int]]:
    """Sort the basis vectors by their total charges ("Phases"). With no phases there is one sector."""
    totals = [read_total_charges(listed, dims) for listed in items(phases, "phases", 0, MAX_PHASE_SETS)]
    sectors = defaultdict(list)
    for basis_vector in range(prod(dims)):
        charges = tuple(of_set[basis_vector] for of_set in totals)
        sectors[charges].append(basis_vector)
    return list(sectors.values())


def read_total_charges(value: Any, dims: list[int]) -> list[int]:
    """Return the total charge of each basis vector, in one set of charges."""
    fields(value, "a set of charges", ["charges"], ["modulus"])
    of_parties = []
    for listed, levels in zip(items(value["charges"], "charges (one list a party)", len(dims)), dims):
        charges = items(listed, "a party's charges", levels)
        of_parties.append([index(charge, "a charge", -MAX_CHARGE, MAX_CHARGE) for charge in charges])
    totals = kronecker_sums(of_parties)
    if "modulus" not in value:
        return totals
    modulus = index(value["modulus"], "a modulus", 2, MAX_MODULUS)
    return [total % modulus for total in totals]


def kronecker_product(kets: list[Array]) -> tuple[list[int], list[int]]:
    """The real and imaginary parts of the product of the kets' numerators."""
    real, imag = kets[0].real, kets[0].imag
    for ket in kets[1:]:
        left, right = list(zip(real, imag)), list(zip(ket.real, ket.imag))
        real = [a * c - b * d for a, b in left for c, d in right]
        imag = [a * d + b * c for a, b in left for c, d in right]
    return real, imag


def term_vector(term: Term) -> tuple[list[int], list[int]]:
    """The numerators of psi, in the order of the groups. For a Schmidt number it is a sum of products."""
    if term.products == 1:
        return kronecker_product(term.kets)
    first, second = term.kets
    matrix = first_index_through(first, second, term.products)
    return matrix.real, matrix.imag


def product_vectors(terms: list[Term], layouts: list[Layout], size: int) -> Array:
    """The matrix with each term's psi as a row, with the parties back in the order of `dims`."""
    bases = {term.partition: layouts[term.partition] for term in terms}
    places = {partition: kronecker_sums(layout) for partition, layout in bases.items()}
    real, imag = [0] * (len(terms) * size), [0] * (len(terms) * size)
    for row, term in enumerate(terms):
        start = row * size
        for place, x, y in zip(places[term.partition], *term_vector(term)):
            real[start + place] = x
            imag[start + place] = y
    return Array(real, imag, 1)


def mixture_matrix(mixture: Mixture, setting: Setting) -> Array:
    """Return M = tI + sum w |psi><psi|. Only entries within a sector are kept (Lemma 16)."""
    size = setting.size
    real, imag = [0] * size**2, [0] * size**2
    starts = range(0, len(mixture.terms), TERMS_AT_ONCE)
    time = mixture_cost(mixture).time
    for start in starts:
        terms = mixture.terms[start : start + TERMS_AT_ONCE]
        weights = [numerator_over(term.weight, mixture.denominator) for term in terms]
        vectors = product_vectors(terms, mixture.layouts, size)
        for sector in mixture.sectors:
            within = picked(vectors, [row * size + i for row in range(len(terms)) for i in sector])
            block = gram(within, len(sector), weights)
            positions = [i * size + j for i in sector for j in sector]
            for position, x, y in zip(positions, block.real, block.imag):
                real[position] += x
                imag[position] += y
        setting.meter.advance(time // len(starts))
    sum_of_terms = Array(real, imag, mixture.denominator)
    matrix = combine((mixture.identity, identity(size)), (1, sum_of_terms))
    require(trace(matrix) > 0, "a mixture must have a positive trace")
    return matrix


def mixture_state(mixture: Mixture, setting: Setting) -> Array:
    """Return sigma = M / tr M, which is separable (Lemma 1)."""
    matrix = mixture_matrix(mixture, setting)
    return combine((1 / trace(matrix), matrix))


def covers(mixture: Mixture, target: Array, radius: Fraction, setting: Setting) -> bool:
    return within_ball(mixture, mixture_matrix(mixture, setting), target, radius)


def within_ball(mixture: Mixture, matrix: Array, target: Array, radius: Fraction) -> bool:
    """Decide "The ball rule", |X - M| + r <= t * 2^(1 - g/2), by squaring twice (Lemma 2)."""
    groups = min(map(len, mixture.layouts))
    n = squared_distance(target, matrix)
    c = mixture.identity**2 * Fraction(4, 2**groups)
    s = c - n - radius**2
    return s >= 0 and s**2 >= 4 * n * radius**2


def term_bits(mixture: Mixture) -> tuple[int, int]:
    """Enough for an entry of a product vector, and for a weight over the common denominator."""
    vector_bits = weight_bits = 0
    for weight, kets, _, products in mixture.terms:
        vector_bits = max(vector_bits, sum(ket.bits + 1 for ket in kets) + products // 2)
        weight_bits = max(weight_bits, weight.numerator.bit_length() - weight.denominator.bit_length())
    return vector_bits, weight_bits + mixture.denominator.bit_length()


def state_bits(mixture: Mixture) -> int:
    vector_bits, weight_bits = term_bits(mixture)
    return 2 * vector_bits + weight_bits + fraction_bits(mixture.identity)


def mixture_cost(mixture: Mixture) -> Cost:
    vector_bits, weight_bits = term_bits(mixture)
    terms, size = len(mixture.terms), sum(map(len, mixture.sectors))
    at_once = min(terms, TERMS_AT_ONCE)
    vectors = entrywise_cost(at_once * size, vector_bits, vector_bits + weight_bits)
    steps = [Cost(vectors.time // 2, vectors.memory // COPIES)]  # one pass, and one copy
    steps += [gram_cost(at_once, len(sector), vector_bits, weight_bits) for sector in mixture.sectors]
    chunk = in_turn(*steps)
    weighing = terms * (CALL_TIME + 2 * multiplication_time(weight_bits, weight_bits // 2))
    return Cost(weighing + chunk.time * terms // max(at_once, 1), chunk.memory)


def filled_by(mixture: Mixture) -> int:
    """How many entries the terms make non-zero, at most."""
    return sum(prod(map(filled, term.kets)) ** 2 for term in mixture.terms)


# ======================================================================================================
# 12. Witnesses ("Bound proofs", Lemma 1)
# ======================================================================================================


class BoundProof(NamedTuple):
    rule: BoundRule
    content: Any


class Witness(NamedTuple):
    operator: Array  # A
    bound: Fraction  # b
    proofs: list[BoundProof]  # one for each partition


def read_bound_proof(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> BoundProof:
    kind = choice(value, "a proof", "kind", setting.rules)
    rule = setting.rules[kind]
    require(setting.version >= rule.version, f"a proof of kind {kind!r} needs version {rule.version}")
    applies = rule.for_products if setting.rank == 1 else rule.for_schmidt
    require(applies, f"a proof of kind {kind!r} does not apply to a Schmidt rank of {setting.rank}")
    return BoundProof(rule, rule.read(value, a, b, layout, setting))


def check_bound_proof(proof: BoundProof, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    proof.rule.check(proof.content, a, b, layout, setting)


def read_witness(value: dict[str, Any], a: Array, setting: Setting) -> Witness:
    """Read the keys `bound` and `proofs`. The question says what A is, and which other keys there are."""
    b = number(value["bound"], "the witness's bound")
    listed = items(value["proofs"], "proofs (one a partition)", len(setting.layouts))
    proofs = [
        read_bound_proof(proof, a, b, layout, setting) for proof, layout in zip(listed, setting.layouts)
    ]
    return Witness(a, b, proofs)


def proved_bound(witness: Witness, setting: Setting) -> Fraction:
    """Return b, once tr(A sigma) <= b is shown on the separable set."""
    for proof, layout in zip(witness.proofs, setting.layouts):
        check_bound_proof(proof, witness.operator, witness.bound, layout, setting)
    return witness.bound


# ======================================================================================================
# 13. Boxes: the trees ("Boxes", Lemma 3)
# ======================================================================================================

BATCH_TIME = SECOND // 20  # of leaves for a worker, which is far more than it takes to send them


Chart = tuple[int, ...]  # for each branched group, the coordinate that is fixed to 1
Box = tuple[tuple[int, int], ...]  # for each axis, (c, k) is the interval [c - 1, c + 1] / 2^k
LeafTest = Callable[[Chart, Box, list[int]], bool]  # it adds to the list how many matrices it eliminates
Batch = tuple[LeafTest, list[tuple[Chart, Box]]]

AXIS_NAMES = "abcdefghijklmnopqrst"  # MAX_TEST_MATRICES allows at most 20 axes
LEAF = "."


class Boxes(NamedTuple):
    order: list[int]
    trees: list[str]
    leaves: int


def read_trees(value: Any, order: list[int], charts: int) -> Boxes:
    trees = items(value, "trees (one a chart)", charts)
    require(all(type(tree) is str for tree in trees), "a tree must be a string")
    return Boxes(order, trees, sum(tree.count(LEAF) for tree in trees))


def axes_of(size: int) -> int:
    """A branched group has a real and an imaginary axis for each coordinate but one."""
    return 2 * (size - 1)


def matrices_a_leaf(sizes: list[int]) -> int:
    """The lead has two controls an axis, the other branched groups have three, and the last is free."""
    lead, *others, _ = sizes
    controls = [2 ** axes_of(lead)] + [3 ** axes_of(size) for size in others]
    return int(prod(controls))


def check_trees(
    proof: Boxes, charts: Iterable[Chart], axes: int, test: LeafTest, times: tuple[int, int], setting: Setting
) -> None:
    """`times` are the estimates for a leaf, and for eliminating one test matrix."""
    work = batches(zip(charts, proof.trees), axes, test, BATCH_TIME // times[0] + 1)
    passed = 0
    for leaves, eliminated, failure in setting.mapper(check_batch, work):
        require(not failure, f"a leaf is neither outside nor positive: {failure}")
        passed += leaves
        setting.meter.advance(leaves * times[0])
        setting.meter.spend(eliminated * times[1])
    require(passed == proof.leaves, "not every leaf was checked exactly once")


def batches(trees: Iterable[tuple[Chart, str]], axes: int, test: LeafTest, length: int) -> Iterator[Batch]:
    """Share out the leaves of all the charts. The last batch is given only once every tree has ended."""
    leaves: list[tuple[Chart, Box]] = []
    for chart, tree in trees:
        for box in leaves_of(tree, axes):
            if len(leaves) == length:
                yield test, leaves
                leaves = []
            leaves.append((chart, box))
    yield test, leaves


def leaves_of(tree: str, axes: int) -> Iterator[Box]:
    """Walk a tree in preorder, and derive the box of each leaf."""
    axis_named = {name: axis for axis, name in enumerate(AXIS_NAMES[:axes])}
    root: Box = ((0, 0),) * axes
    pending = [root]
    for symbol in tree:
        require(pending, "a tree goes on after its end")
        box = pending.pop()
        if symbol == LEAF:
            yield box
            continue
        require(symbol in axis_named, "a tree names an unknown axis")
        axis = axis_named[symbol]
        centre, halvings = box[axis]
        require(halvings < MAX_HALVINGS, "a tree halves one axis more than 60 times")
        before, after = box[:axis], box[axis + 1 :]
        lower_half = (*before, (2 * centre - 1, halvings + 1), *after)
        upper_half = (*before, (2 * centre + 1, halvings + 1), *after)
        pending += [upper_half, lower_half]  # the lower half is taken first
    require(not pending, "a tree is truncated")


def check_batch(batch: Batch) -> tuple[int, int, str]:
    """Count the leaves and the matrices eliminated, and name a leaf that fails, if any. Workers run this."""
    test, leaves = batch
    tally: list[int] = []
    for chart, box in leaves:
        if not (outside(box) or test(chart, box, tally)):
            centre = ", ".join(f"{c}/{2**k}" for c, k in box)
            return len(leaves), sum(tally), f"chart {list(chart)}, centre {centre}"
    return len(leaves), sum(tally), ""


def outside(box: Box) -> bool:
    """Whether some coordinate has modulus above 1 on its whole rectangle."""
    # On each axis, the least absolute value, in units of 2^-MAX_HALVINGS.
    nearest = [(abs(c) - 1) << (MAX_HALVINGS - k) if c else 0 for c, k in box]
    one = 1 << MAX_HALVINGS
    return any(x * x + y * y > one * one for x, y in zip(nearest[0::2], nearest[1::2]))


# ======================================================================================================
# 14. Boxes: the test matrices of a leaf ("Leaves", Lemma 3)
# ======================================================================================================

# The *real form* of a Hermitian matrix lists, row by row, the real part of the entry (j, k) where j <= k
# and its imaginary part where j > k. These are the matrix's coefficients on the factors Pj, Xj_k and Yk_j.
#
# W is held as a tensor with one index for each group, which runs over the group's real form. The lead's
# index varies fastest, and the free group's slowest. Contracting the fastest index with the real form of
# a control matrix removes that group. What is left at the end is the real form of a test matrix. The
# results for many controls are joined end to end, in a *chunk*, and go through the next step together.
#
# Control and test matrices are scaled by positive numbers to make them integers. That keeps their signs.
# A ket is the list re[0], im[0], re[1], im[1], ...

CHUNK = 2**12  # numbers; a chunk is passed on once it is this long
REMEMBERED_BOXES = 128  # neighbouring leaves often share the box of a group
REMEMBERED_STEPS = 64


def real_tensor(w: Array, ordered: Layout) -> list[int]:
    """List tr(W * word), for each word of the factors P, X and Y."""
    slowest_first = ordered[::-1]
    bases = [real_basis(len(places)) for places in slowest_first]
    size = w.order
    tensor = []
    for word in product(*bases):
        value = sparse_inner(word_entries(word, slowest_first, size), w)
        # On the free group, X and Y give twice the real form of the test matrix. So P is doubled too.
        free_letter = word[0][0]
        tensor.append(2 * value if free_letter == "P" else value)
    return tensor


def real_basis(size: int) -> list[Factor]:
    """The factors whose coefficients a real form lists."""
    basis = []
    for j, k in product(range(size), repeat=2):
        if j == k:
            basis.append(("P", j, j))
        elif j < k:
            basis.append(("X", j, k))
        else:
            basis.append(("Y", k, j))
    return basis


def centre_and_half_widths(pick: int, box: Box) -> tuple[list[int], dict[int, int]]:
    """Scale one group's box to integers.

    Return the ket at the centre, and each axis's half-width under the axis's position in that ket.
    """
    depth = max(k for _, k in box)
    centre = [c << (depth - k) for c, k in box]
    centre[2 * pick : 2 * pick] = [1 << depth, 0]  # insert the fixed coordinate, 1 + 0i
    positions = [position for position in range(len(centre)) if position // 2 != pick]
    half_widths = [1 << (depth - k) for _, k in box]
    return centre, dict(zip(positions, half_widths))


def symmetrised(v: list[int], c: list[int]) -> list[int]:
    """Return the real form of |v><c| + |c><v|, whose entry (j, k) is v[j] conj(c[k]) + c[j] conj(v[k])."""
    coordinates = list(enumerate(zip(v[0::2], v[1::2], c[0::2], c[1::2])))
    form = []
    for j, (vj_re, vj_im, cj_re, cj_im) in coordinates:
        for k, (vk_re, vk_im, ck_re, ck_im) in coordinates:
            if j <= k:
                form.append(vj_re * ck_re + vj_im * ck_im + cj_re * vk_re + cj_im * vk_im)
            else:
                form.append(vj_im * ck_re - vj_re * ck_im + cj_im * vk_re - cj_re * vk_im)
    return form


def lead_images(slices: list[list[int]], pick: int, box: Box) -> tuple[list[int], list[list[int]]]:
    """Contract with |v><c| + |c><v|, for v the centre c, and for v the half-width along each axis.

    This is linear in v, so the image of a vertex is that of the centre plus or minus that of each axis.
    """
    at_centre, *along_axes = [weighted_sum(control, slices) for control in lead_controls(pick, box)]
    return at_centre, along_axes


@lru_cache(maxsize=REMEMBERED_BOXES)
def lead_controls(pick: int, box: Box) -> list[list[int]]:
    centre, half_widths = centre_and_half_widths(pick, box)
    controls = [symmetrised(centre, centre)]
    for position, half_width in half_widths.items():
        controls.append(symmetrised_axis(position, half_width, centre))
    return controls


def symmetrised_axis(position: int, half_width: int, c: list[int]) -> list[int]:
    """Return `symmetrised(v, c)` for the v that is zero but for this position, so only in one v[j]."""
    size = len(c) // 2
    j, is_imaginary = divmod(position, 2)
    vj_re, vj_im = (0, half_width) if is_imaginary else (half_width, 0)
    form = [0] * size**2
    for k, (ck_re, ck_im) in enumerate(zip(c[0::2], c[1::2])):
        real = vj_re * ck_re + vj_im * ck_im  # of v[j] conj(c[k]), which is the entry (j, k) if k != j
        imag = vj_im * ck_re - vj_re * ck_im
        if k < j:
            form[k * size + j], form[j * size + k] = real, imag
        elif k > j:
            form[j * size + k], form[k * size + j] = real, -imag
        else:
            form[j * size + j] = 2 * real
    return form


def all_vertices(centre: list[int], edges: list[list[int]]) -> Iterator[list[int]]:
    """Give, in chunks, the centre plus or minus each edge, in every way."""
    lowest = centre
    for edge in edges:
        lowest = minus(lowest, edge)
    return subset_sums(lowest, [plus(edge, edge) for edge in edges])


def subset_sums(chunk: list[int], steps: list[list[int]]) -> Iterator[list[int]]:
    """Add each subset of the steps to each image in the chunk."""
    if not steps:
        yield chunk
        return
    step, *later_steps = steps
    moved = plus(chunk, cycle(step))
    if len(chunk) < CHUNK // 2:
        yield from subset_sums(chunk + moved, later_steps)
    else:
        yield from subset_sums(chunk, later_steps)
        yield from subset_sums(moved, later_steps)


def other_controls(pick: int, box: Box) -> Iterator[list[int]]:
    """Give twice each control matrix, |x><x| - sum h^2 |j><j|, of a group other than the lead."""
    centre, half_widths = centre_and_half_widths(pick, box)
    size = len(centre) // 2
    for sides in product((-1, 0, 1), repeat=len(half_widths)):
        x = centre.copy()
        for side, (position, half_width) in zip(sides, half_widths.items()):
            x[position] += side * half_width
        control = symmetrised(x, x)
        for side, (position, half_width) in zip(sides, half_widths.items()):
            if side == 0:
                j = position // 2
                control[j * size + j] -= 2 * half_width**2
        yield control


@lru_cache(maxsize=REMEMBERED_BOXES)
def control_steps(pick: int, box: Box) -> list[tuple[int, ...]]:
    """List the first of `other_controls`, then each less the one before. Steps are sparse, and recur."""
    controls = list(other_controls(pick, box))
    steps = [minus(after, before) for before, after in zip(controls, controls[1:])]
    return [tuple(step) for step in [controls[0], *steps]]


def other_images(chunks: Iterable[list[int]], size: int, pick: int, box: Box) -> Iterator[list[int]]:
    """Contract each chunk with each control matrix of a group other than the lead."""
    for chunk in chunks:
        slices = columns_of(chunk, size**2)
        step_images: dict[tuple[int, ...], list[int]] = {}
        first, *steps = control_steps(pick, box)
        image = weighted_sum(first, slices)
        images = image.copy()
        for step in steps:
            if len(images) >= CHUNK:
                yield images
                images = []
            if step not in step_images:
                if len(step_images) == REMEMBERED_STEPS:
                    step_images.clear()
                step_images[step] = weighted_sum(step, slices)
            image = plus(image, step_images[step])
            images += image
        yield images


def all_definite(entries: list[list[int]], size: int) -> bool:
    """Sylvester's criterion, by fraction-free elimination, on many Hermitian matrices at once.

    entries[j * size + k] lists the entry (j, k) of each matrix's real form. The last row and column are
    eliminated first. Each pivot is a positive multiple of a trailing principal minor.
    """
    m = [entries[j * size : (j + 1) * size] for j in range(size)]
    for n in reversed(range(size)):
        pivots = m[n][n]
        if min(pivots) <= 0:
            return False
        # Dividing by the previous pivot is exact (Bareiss). It pays only if several steps are to come.
        shorten = 2 < n < size - 1
        for j in range(n):
            for k in range(n):
                # T[j, k] becomes pivot * T[j, k] - conj(T[n, j]) * T[n, k],
                # where T[n, j] = a + ib and T[n, k] = c + id.
                operands = zip(pivots, m[j][k], m[j][n], m[n][j], m[k][n], m[n][k])
                if j == k:
                    on_diagonal = zip(pivots, m[j][j], m[j][n], m[n][j])
                    m[j][j] = [pivot * t - a * a - b * b for pivot, t, a, b in on_diagonal]
                elif j < k:
                    m[j][k] = [pivot * t - a * c - b * d for pivot, t, a, b, c, d in operands]
                else:
                    m[j][k] = [pivot * t - a * d + b * c for pivot, t, a, b, c, d in operands]
                if shorten:
                    m[j][k] = [t // previous for t, previous in zip(m[j][k], m[n + 1][n + 1])]
    return True


def leaf_bits(sizes: list[int], w_bits: int) -> int:
    return w_bits + 2 * TYPICAL_HALVINGS * (len(sizes) - 1)


def elimination_time(sizes: list[int], w_bits: int) -> int:
    """For one test matrix in `all_definite`. Its numbers grow with each row that is eliminated."""
    free, time = sizes[-1], 0
    for left in range(1, free):
        bits = (free - left) * leaf_bits(sizes, w_bits)
        operations = 3 if left <= 2 else 5  # with a division
        time += left**2 * operations * multiplication_time(bits, bits)
    return time


# ======================================================================================================
# 15. Boxes: the cone rule (Lemma 13)
# ======================================================================================================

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


# ======================================================================================================
# 16. Boxes ("Boxes", Lemma 3)
# ======================================================================================================


def read_boxes(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> Boxes:
    fields(value, "a boxes proof", ["kind", "order", "trees"])
    order = read_order(value["order"], layout)
    sizes = [len(layout[group]) for group in order]
    require(matrices_a_leaf(sizes) <= MAX_TEST_MATRICES, "a leaf has more than 2^20 test matrices")
    proof = read_trees(value["trees"], order, prod(sizes[:-1]))
    setting.meter.charge(boxes_cost(proof.leaves, sizes, gap_bits(a, b)))
    return proof


def read_order(value: Any, layout: Layout) -> list[int]:
    groups = len(layout)
    order = [index(group, "a group", 0, groups - 1) for group in items(value, "order", groups)]
    require(len(set(order)) == groups, "order must be a permutation of the groups")
    return order


def check_boxes(proof: Boxes, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    """Require that every tree is complete, and that each of its leaves is outside or positive."""
    ordered = [layout[group] for group in proof.order]
    sizes = [len(places) for places in ordered]
    tensor = real_tensor(gap_operator(a, b), ordered)
    bits = gap_bits(a, b)
    charts = product(*(range(size) for size in sizes[:-1]))
    axes = sum(axes_of(size) for size in sizes[:-1])
    test = partial(positive, tensor, sizes)
    check_trees(proof, charts, axes, test, (leaf_time(sizes, bits), elimination_time(sizes, bits)), setting)


def positive(
    tensor: list[int], sizes: list[int], chart: Sequence[int], box: Box, tally: list[int] | None = None
) -> bool:
    """Whether every test matrix of a leaf is positive definite. `tally` counts those eliminated."""
    free = sizes[-1]
    axes = axes_of(sizes[0])
    slices = columns_of(tensor, sizes[0] ** 2)
    centre, edges = lead_images(slices, chart[0], box[:axes])
    chunks = doubtful_vertices(centre, edges, free) if uses_cone_rule(sizes) else all_vertices(centre, edges)
    for size, pick in zip(sizes[1:], chart[1:]):
        group_box = box[axes : axes + axes_of(size)]
        chunks = other_images(chunks, size, pick, group_box)
        axes += axes_of(size)
    for chunk in chunks:
        if tally is not None:
            tally.append(len(chunk) // free**2)
        if not all_definite(columns_of(chunk, free**2), free):
            return False
    return True


def leaf_time(sizes: list[int], w_bits: int) -> int:
    lead, *others, free = sizes
    bits = leaf_bits(sizes, w_bits)
    scaling = multiplication_time(bits, 2 * TYPICAL_HALVINGS)
    image = prod(sizes[1:]) ** 2  # numbers in the image of one control
    matrices: int = 2 ** axes_of(lead)
    time = len(sizes) * CALL_TIME + free**3 * MICROSECOND // 2
    time += (5 * lead**2 * image + 4 * lead**3) * scaling
    if uses_cone_rule(sizes):
        pencil, wide_bits = axes_of(lead) + 1, bits + 2 * KET_BITS
        time += 20 * free**3 * multiplication_time(bits, bits)
        time += (pencil * free) ** 2 * multiplication_time(wide_bits, wide_bits)
        time += 4 * matrices * multiplication_time(2 * wide_bits, 0)
        matrices //= DOUBTFUL_SHARE
        time += matrices * pencil * image * scaling
    else:
        time += matrices * image * scaling
    for size in others:
        image //= size**2
        matrices *= 3 ** axes_of(size)
        time += size * matrices * image * scaling + 3 ** axes_of(size) * size**2 * TABLE_TIME
    return time + matrices * elimination_time(sizes, w_bits)


def boxes_cost(leaves: int, sizes: list[int], w_bits: int) -> Cost:
    lead, *others, free = sizes
    bits = leaf_bits(sizes, w_bits)
    tensor = entrywise_cost(prod(sizes) ** 2, w_bits, 0)
    time = 2 ** len(sizes) * tensor.time + leaves * leaf_time(sizes, w_bits)
    chunk = min(CHUNK, matrices_a_leaf(sizes) * free**2) + prod(sizes[1:]) ** 2
    memory = tensor.memory + (axes_of(lead) + REMEMBERED_STEPS) * chunk * number_bytes(bits)
    memory += chunk * number_bytes(2 * free * bits)
    if uses_cone_rule(sizes):
        memory += 3 * 2 ** axes_of(lead) * number_bytes(2 * bits + 4 * KET_BITS)
    for size in others:
        remembered = min(leaves, REMEMBERED_BOXES) + 2
        memory += remembered * 3 ** axes_of(size) * size**2 * NUMBER_BYTES
    return Cost(time, memory)


# ======================================================================================================
# 17. Squares ("Squares", Lemma 4)
# ======================================================================================================

# A product of coordinates is held as its *code*, a number whose digits are the exponents. The digits of
# a group of degree k are in base k + 1. No exponent here exceeds k, so no digit carries: multiplying
# adds the codes, and different products have different codes.

Monomial = tuple[int, int]  # the codes of the conjugated coordinates, and of the plain ones
Coefficients = defaultdict[int, defaultdict[int, int]]  # one part of R[a, b], by the codes of a and b


class Block(NamedTuple):
    monomials: list[Monomial]
    factor: Array


class Squares(NamedTuple):
    degrees: list[int]
    blocks: list[Block]
    denominator: int  # common to the factors


def coordinate_codes(sizes: list[int], degrees: list[int]) -> list[list[int]]:
    """The code of each coordinate of each group."""
    codes = []
    unit = 1
    for size, degree in zip(sizes, degrees):
        base = degree + 1
        codes.append([unit * base**coordinate for coordinate in range(size)])
        unit *= base**size
    return codes


def read_squares(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> Squares:
    fields(value, "a squares proof", ["kind", "degrees", "blocks"])
    sizes = [len(places) for places in layout]
    degrees = [index(k, "a degree", 1, MAX_DEGREE) for k in items(value["degrees"], "degrees", len(sizes))]
    terms_of_w = prod(size ** (degree + 1) for size, degree in zip(sizes, degrees))
    require(terms_of_w <= MAX_EXPANSION_TERMS, "the degrees are too high")

    codes = coordinate_codes(sizes, degrees)
    listed = items(value["blocks"], "blocks", 0, UNBOUNDED)
    setting.meter.admit_count(len(listed), DEFAULT_BLOCKS, "blocks in a squares proof")
    blocks = [read_block(block, degrees, codes, setting) for block in listed]
    common = common_denominator((block.factor.denominator for block in blocks), "a squares proof's factors")

    terms = terms_of_w + sum(len(block.monomials) ** 2 for block in blocks)
    denominator = common**2 * lcm(a.denominator, b.denominator)
    require(terms * denominator.bit_length() <= MAX_EXPANSION_BITS, "a squares proof is too large")
    proof = Squares(degrees, blocks, common)
    setting.meter.charge(squares_cost(proof, sizes, gap_bits(a, b)))
    return proof


def read_block(value: Any, degrees: list[int], codes: list[list[int]], setting: Setting) -> Block:
    fields(value, "a block", ["conjugated", "monomials", "factor"])
    listed = items(value["conjugated"], "conjugated", len(degrees))
    conjugated = [index(j, "conjugated", 0, degree) for j, degree in zip(listed, degrees)]
    listed = items(value["monomials"], "monomials", 1, MAX_MONOMIALS)
    monomials = [read_monomial(monomial, degrees, conjugated, codes) for monomial in listed]
    return Block(monomials, read_factor(value["factor"], len(monomials), setting))


def read_monomial(value: Any, degrees: list[int], conjugated: list[int], codes: list[list[int]]) -> Monomial:
    barred = plain = 0
    for listed, degree, j, code in zip(items(value, "a monomial", len(degrees)), degrees, conjugated, codes):
        for place, coordinate in enumerate(items(listed, "a monomial", degree)):
            index(coordinate, "a coordinate", 0, len(code) - 1)
            if place < j:
                barred += code[coordinate]
            else:
                plain += code[coordinate]
    return barred, plain


def read_factor(value: Any, columns: int, setting: Setting) -> Array:
    factor = read_matrix(value, "a factor", columns, 1, UNBOUNDED)
    setting.meter.admit_count(len(factor.real) // columns, DEFAULT_FACTOR_ROWS, "rows in a factor")
    setting.meter.admit_bits(factor.bits, "a factor")
    return factor


def check_squares(proof: Squares, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    """Require that the residual is diagonally dominant. It is scaled by a positive common denominator."""
    sizes = [len(places) for places in layout]
    codes = coordinate_codes(sizes, proof.degrees)
    w = in_group_order(gap_operator(a, b), layout)
    real: Coefficients = defaultdict(lambda: defaultdict(int))
    imag: Coefficients = defaultdict(lambda: defaultdict(int))

    # The product of the |x_g|^(2k - 2) is the sum of |y|^2, for each product y of k - 1 coordinates
    # from each group, in every order. Times that, <x|W|x> has the terms W[i, j] conj(y x_i) y x_j.
    basis = kronecker_sums(codes)
    with_repeats = [code for code, degree in zip(codes, proof.degrees) for _ in range(degree - 1)]
    for y in kronecker_sums(with_repeats):
        barred = [(y + x, 0) for x in basis]  # conj(y x_i), whose conjugate is y x_i
        add_terms(real, proof.denominator**2, w.real, barred)
        add_terms(imag, proof.denominator**2, w.imag, barred)
    bits = gap_bits(a, b)
    setting.meter.advance(expansion_cost(proof, sizes, bits).time)

    # A block is the sum of G[i, j] m_i conj(m_j) over its monomials, with G the sum of |f><f| over F's rows.
    for block in proof.blocks:
        g = gram(block.factor, len(block.monomials))
        scale = w.denominator * (proof.denominator // block.factor.denominator) ** 2
        add_terms(real, -scale, g.real, block.monomials)
        add_terms(imag, -scale, g.imag, block.monomials)
        setting.meter.advance(block_cost(block, proof.denominator, bits).time)

    for row in real.keys() | imag.keys():  # any other row is zero
        diagonal = real[row][row]
        dominant = dominates(diagonal, real[row].values(), imag[row].values())
        require(dominant, "the residual of a squares proof is not diagonally dominant")


def add_terms(part: Coefficients, scale: int, matrix: list[int], monomials: list[Monomial]) -> None:
    """Add scale * matrix[i, j] * m_i * conj(m_j), for each pair of monomials, to a part of the residual."""
    for (barred_i, plain_i), row in zip(monomials, rows_of(matrix, len(monomials))):
        for (barred_j, plain_j), entry in zip(monomials, row):
            if entry:
                part[barred_i + plain_j][plain_i + barred_j] += scale * entry


def block_cost(block: Block, denominator: int, w_bits: int) -> Cost:
    size, factor = len(block.monomials), block.factor
    real = not any(factor.imag)
    squaring = gram_cost(len(factor.real) // size, size, factor.bits, real=real)
    scale_bits = w_bits + 2 * (denominator.bit_length() - factor.denominator.bit_length())
    adding = size**2 * (1 if real else 2) * (TABLE_TIME + multiplication_time(2 * factor.bits, scale_bits))
    scaling = 2 * multiplication_time(scale_bits, scale_bits + factor.denominator.bit_length())
    return Cost(squaring.time + adding + scaling, squaring.memory)


def expansion_cost(proof: Squares, sizes: list[int], w_bits: int) -> Cost:
    """For the part of the residual that comes from W."""
    terms = prod(size ** (degree + 1) for size, degree in zip(sizes, proof.degrees))
    adding = 2 * terms * (TABLE_TIME + multiplication_time(w_bits, 2 * proof.denominator.bit_length()))
    return in_turn(entrywise_cost(prod(sizes) ** 2, w_bits, w_bits), Cost(adding, 0))


def squares_cost(proof: Squares, sizes: list[int], w_bits: int) -> Cost:
    blocks = [block_cost(block, proof.denominator, w_bits) for block in proof.blocks]
    steps = in_turn(expansion_cost(proof, sizes, w_bits), *blocks)
    rows = 1  # of the residual: for each group, the ways to choose k coordinates with repeats
    for size, degree in zip(sizes, proof.degrees):
        rows *= prod(range(size, size + degree)) // prod(range(1, degree + 1))
    terms = prod(size ** (degree + 1) for size, degree in zip(sizes, proof.degrees))
    terms += sum(len(block.monomials) ** 2 for block in proof.blocks)
    factor_bits = max((block.factor.bits for block in proof.blocks), default=0)
    bits = w_bits + 2 * (proof.denominator.bit_length() + factor_bits)
    residual = 2 * min(rows**2, terms) * (TABLE_BYTES + number_bytes(bits))
    return Cost(steps.time, steps.memory + residual)


# ======================================================================================================
# 18. Realignment ("Realignment", Lemma 14)
# ======================================================================================================


class Realignment(NamedTuple):
    first: list[int]  # the offsets of the first factor's basis
    second: list[int]
    shift: Fraction  # mu
    factor: Array


def read_realignment(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> Realignment:
    fields(value, "a realignment proof", ["kind", "side", "shift", "factor"])
    groups = len(layout)
    side = [index(group, "a group", 0, groups - 1) for group in items(value["side"], "side", 1, groups - 1)]
    require(side == sorted(set(side)), "side must be strictly ascending")
    first = kronecker_sums(layout[group] for group in side)
    second = kronecker_sums(layout[group] for group in range(groups) if group not in side)
    shift = number(value["shift"], "the shift")
    factor = read_factor(value["factor"], len(second) ** 2, setting)
    proof = Realignment(first, second, shift, factor)
    setting.meter.charge(realignment_cost(proof, gap_bits(a, b)))
    return proof


def check_realignment(proof: Realignment, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    """Require that (b + mu) / k bounds the operator norm of R, the realigned A + mu*I."""
    norm = (b + proof.shift) / setting.rank
    require(norm >= 0, "realignment needs bound + shift >= 0")
    size = a.order
    shifted = combine((1, a), (proof.shift, identity(size)))
    positions = []
    for i, j in product(proof.first, repeat=2):  # a row of R
        for k, l in product(proof.second, repeat=2):  # a column of R  # noqa: E741
            positions.append((i + k) * size + (j + l))
    realigned = picked(shifted, positions)

    # `gram` gives the complex conjugates of R*R and F*F, and conjugation keeps diagonal dominance.
    columns = len(proof.second) ** 2
    r_squared = gram(realigned, columns)
    f_squared = gram(proof.factor, columns)
    residual = combine((norm**2, identity(columns)), (-1, r_squared), (-1, f_squared))
    require(diagonally_dominant(residual), "the residual of a realignment proof is not diagonally dominant")
    setting.meter.advance(realignment_cost(proof, gap_bits(a, b)).time)


def realignment_cost(proof: Realignment, w_bits: int) -> Cost:
    rows, columns = len(proof.first) ** 2, len(proof.second) ** 2
    r_bits, f_bits = w_bits + fraction_bits(proof.shift), array_bits(proof.factor)
    return in_turn(
        entrywise_cost(rows * columns, r_bits, r_bits),
        gram_cost(rows, columns, r_bits),
        gram_cost(len(proof.factor.real) // columns, columns, proof.factor.bits),
        entrywise_cost(columns**2, 2 * r_bits, 2 * f_bits),
    )


# ======================================================================================================
# 19. Filters ("Filters", Lemma 15)
# ======================================================================================================


class Filtered(NamedTuple):
    filters: list[Array]
    dims: list[int]  # the rows of each filter
    operator: Array  # A'
    bound: Fraction  # b'
    proof: BoundProof


def read_filtered(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> Filtered:
    fields(value, "a filtered proof", ["kind", "filters", "operator", "bound", "proof"])
    filters, dims = [], []
    for listed, places in zip(items(value["filters"], "filters (one a group)", len(layout)), layout):
        columns = len(places)
        matrix = read_matrix(listed, "a filter", columns, 2, columns)
        setting.meter.admit_bits(matrix.bits, "a filter")
        filters.append(matrix)
        dims.append(len(matrix.real) // columns)
    operator = read_hermitian(value["operator"], "the filtered operator", prod(dims))
    bound = number(value["bound"], "the filtered bound")
    inner_kind = choice(value["proof"], "a proof", "kind", setting.rules)
    require(inner_kind != "filtered", "a filtered proof may not hold another")
    inner_proof = read_bound_proof(value["proof"], operator, bound, all_apart(dims), setting)
    proof = Filtered(filters, dims, operator, bound, inner_proof)
    setting.meter.charge(filtered_cost(proof, layout, gap_bits(a, b)))
    return proof


def check_filtered(proof: Filtered, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    """Require the inner proof for W' = b'I - A', and that W - L* W' L is diagonally dominant."""
    # W' is a tensor with a row index for each group, then a column index for each group. Each step takes
    # the first index through a filter and makes it the last, so in the end all are back in their order.
    pulled_back = gap_operator(proof.operator, proof.bound)
    for matrix, rows in zip(proof.filters, proof.dims):
        conjugate = Array(matrix.real, times(-1, matrix.imag), matrix.denominator)
        pulled_back = first_index_through(pulled_back, conjugate, rows)
    for matrix, rows in zip(proof.filters, proof.dims):
        pulled_back = first_index_through(pulled_back, matrix, rows)

    w = in_group_order(gap_operator(a, b), layout)  # reordering the basis keeps diagonal dominance
    residual = combine((1, w), (-1, pulled_back))
    require(diagonally_dominant(residual), "the residual of a filtered proof is not diagonally dominant")
    setting.meter.advance(filtered_cost(proof, layout, gap_bits(a, b)).time)
    check_bound_proof(proof.proof, proof.operator, proof.bound, all_apart(proof.dims), setting)


def filtered_cost(proof: Filtered, layout: Layout, w_bits: int) -> Cost:
    bits = gap_bits(proof.operator, proof.bound)
    entries = len(proof.operator.real)
    steps = [entrywise_cost(entries, bits, bits)]
    for matrix, rows, places in 2 * list(zip(proof.filters, proof.dims, layout)):
        rest = entries // rows
        steps.append(product_cost(2 * len(places), 2 * rows, rest, matrix.bits, bits))
        bits += array_bits(matrix) + rows.bit_length()
        entries = rest * len(places)
    return in_turn(*steps, entrywise_cost(entries, w_bits, bits), entrywise_cost(entries, w_bits, w_bits))


# ======================================================================================================
# 20. Schmidt number: fidelity ("Fidelity", Lemma 22)
# ======================================================================================================

# There are two groups, and k is `setting.rank`. `gram(F)` is the sum of |f><f| over the rows of F.


class Fidelity(NamedTuple):
    vector: Array  # psi
    level: Fraction  # t
    excess: Array
    rest: Array
    factor: Array


def read_fidelity(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> Fidelity:
    fields(value, "a fidelity proof", ["kind", "vector", "level", "excess", "rest", "factor"])
    vector = read_array(value["vector"], "the vector", a.order)
    setting.meter.admit_bits(vector.bits, "the vector")
    level = number(value["level"], "the level")
    excess = read_factor(value["excess"], len(layout[0]), setting)
    rest = read_factor(value["rest"], len(layout[0]), setting)
    proof = Fidelity(vector, level, excess, rest, read_factor(value["factor"], a.order, setting))
    bits = gap_bits(a, b) + fraction_bits(level)
    setting.meter.charge(factors_cost([vector, proof.factor], a.order, bits + 2 * array_bits(excess)))
    setting.meter.charge(factors_cost([vector, excess, rest], len(layout[0]), bits))
    return proof


def check_fidelity(proof: Fidelity, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    """Require a bound on the sum of psi's k largest squared Schmidt coefficients, and that W rests on it."""
    m, n = map(len, layout)
    psi = proof.vector
    marginal = gram(Array(transposed(psi.real, n), transposed(psi.imag, n), psi.denominator), m)
    excess = gram(proof.excess, m)
    above = combine((proof.level, identity(m)), (1, excess), (-1, marginal), (-1, gram(proof.rest, m)))
    require(diagonally_dominant(above), "the Schmidt coefficients of a fidelity proof are not bounded")
    fidelity = setting.rank * proof.level + trace(excess)

    w = in_group_order(gap_operator(a, b - fidelity), layout)
    residual = combine((1, w), (1, gram(psi, m * n)), (-1, gram(proof.factor, m * n)))
    require(diagonally_dominant(residual), "the residual of a fidelity proof is not diagonally dominant")


# ======================================================================================================
# 21. Schmidt number: planes ("Planes", Lemma 23)
# ======================================================================================================

# A chart lists the k rows of an m x k frame that are fixed to the identity.

FEWEST_PLANE_CONE_AXES = 6  # these test matrices are large, so the cone rule pays sooner than for boxes


def read_planes(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> Boxes:
    fields(value, "a planes proof", ["kind", "order", "trees"])
    order = read_order(value["order"], layout)
    m, n = (len(layout[group]) for group in order)
    k = setting.rank
    require(2 * k * (m - k) <= len(AXIS_NAMES), "a plane has more than 20 axes")
    proof = read_trees(value["trees"], order, comb(m, k))
    setting.meter.charge(planes_cost(proof.leaves, m, n, k, gap_bits(a, b)))
    return proof


def check_planes(proof: Boxes, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    branched, free = (layout[group] for group in proof.order)
    m, n, k = len(branched), len(free), setting.rank
    indices = product(branched, branched, free, free)
    w = picked(gap_operator(a, b), [(i + p) * a.order + (j + q) for i, j, p, q in indices])
    times = plane_times(m, n, k, gap_bits(a, b))
    check_trees(
        proof, combinations(range(m), k), 2 * k * (m - k), partial(plane_positive, w, m), times, setting
    )


def plane_positive(w: Array, m: int, chart: Chart, box: Box, tally: list[int]) -> bool:
    """Whether both test matrices are positive definite at every vertex. w is indexed (i, j, p, q)."""
    frames = centre_and_edges(m, chart, box)
    for form in (identity(m), w):
        centre, *edges = frame_pencil(form, m, frames)
        size = isqrt(len(centre))
        uses_cone = len(box) >= FEWEST_PLANE_CONE_AXES
        for chunk in doubtful_vertices(centre, edges, size) if uses_cone else all_vertices(centre, edges):
            tally.append(len(chunk) // size**2)
            if not all_definite(columns_of(chunk, size**2), size):
                return False
    return True


def centre_and_edges(m: int, chart: Chart, box: Box) -> list[Array]:
    """The frame at the centre, then each half-width along its axis. All are scaled to integers."""
    k, depth = len(chart), max(halvings for _, halvings in box)
    centre = [0] * (2 * m * k)  # the real and the imaginary part of each entry in turn
    for column, row in enumerate(chart):
        centre[2 * (row * k + column)] = 1 << depth
    edges = []
    positions = [position for position in range(2 * m * k) if position // (2 * k) not in chart]
    for position, (c, halvings) in zip(positions, box):
        centre[position] = c << (depth - halvings)
        edge = [0] * (2 * m * k)
        edge[position] = 1 << (depth - halvings)
        edges.append(edge)
    return [Array(frame[0::2], frame[1::2], 1) for frame in [centre, *edges]]


def frame_pencil(form: Array, m: int, frames: list[Array]) -> list[list[int]]:
    """For each frame V, the real form of T + T*, where T = (C* x I) form (V x I) and C is the first frame."""
    centre = frames[0]
    k, n = len(centre.real) // m, form.order // m
    half = first_index_through(form, Array(centre.real, times(-1, centre.imag), 1), m)  # (j, p, q, r)
    rows = list(product(range(k), range(n)))
    positions = [((p * n + q) * k + r) * k + s for r, p in rows for s, q in rows]
    pencil = []
    for frame in frames:
        t = picked(first_index_through(half, frame, m), positions)  # from (p, q, r, s) to (r, p, s, q)
        both = with_adjoint(t)
        places = product(range(k * n), repeat=2)
        pencil.append(
            [x if row <= column else y for (row, column), x, y in zip(places, both.real, both.imag)]
        )
    return pencil


def plane_times(m: int, n: int, k: int, w_bits: int) -> tuple[int, int]:
    """For a leaf, and for eliminating one test matrix."""
    axes, size, bits = 2 * k * (m - k), k * n, leaf_bits([m, n], w_bits)
    elimination = elimination_time([m, size], w_bits)
    contraction = product_cost(2 * k, 2 * m, m * n * n, 2 * TYPICAL_HALVINGS, bits).time
    time = (axes + 2) * (4 * CALL_TIME + contraction + size**2 * TABLE_TIME)
    matrices = 2**axes
    if axes >= FEWEST_PLANE_CONE_AXES:
        time += (20 * size**3 + (axes * size) ** 2 + 8 * matrices) * multiplication_time(
            bits, bits + KET_BITS
        )
        matrices = matrices // DOUBTFUL_SHARE + 2
    return time + matrices * elimination + size**3 * MICROSECOND // 2, elimination


def planes_cost(leaves: int, m: int, n: int, k: int, w_bits: int) -> Cost:
    tensor, bits = entrywise_cost((m * n) ** 2, w_bits, 0), leaf_bits([m, n], w_bits)
    vertices = 3 * 2 ** (2 * k * (m - k)) * number_bytes(2 * bits + 4 * KET_BITS)
    memory = 2 * tensor.memory + vertices + (CHUNK + (k * n) ** 2) * number_bytes(2 * k * n * bits)
    return Cost(tensor.time + leaves * plane_times(m, n, k, w_bits)[0], memory)


# ======================================================================================================
# 22. Schmidt number: squares with a projector or a wedge (Lemmas 24 and 29)
# ======================================================================================================

# These matrices act on the first group, the second, and a copy of the first, which varies fastest.


class Projector(NamedTuple):
    order: list[int]
    factors: list[Array]
    multiplier: Array


def read_projector(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> Projector:
    fields(value, "a projector proof", ["kind", "order", "factors", "multiplier"])
    order = read_order(value["order"], layout)
    m, n = (len(layout[group]) for group in order)
    size = m * n * m
    require(size <= MAX_MONOMIALS, "a projector proof is too large")
    factors = [read_factor(each, size, setting) for each in items(value["factors"], "factors", 4)]
    multiplier = read_array(value["multiplier"], "the multiplier", size, n)
    setting.meter.charge(factors_cost(factors, size, gap_bits(a, b) + array_bits(multiplier)))
    return Projector(order, factors, multiplier)


def check_projector(proof: Projector, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    ordered = [layout[group] for group in proof.order]
    m, n = map(len, ordered)
    size = m * n * m
    first, second, third, last = (gram(factor, size) for factor in proof.factors)
    z = combine(
        (1, third), (1, copy_transposed(combine((1, last), (1, null_terms(proof.multiplier, m, n))), m))
    )
    w = in_group_order(gap_operator(a, b), ordered)
    widened = times_identity(combine((1, w), (-1, copy_traced(z, m))), m)
    residual = combine((1, widened), (setting.rank, z), (-1, first), (-1, copy_transposed(second, m)))
    require(diagonally_dominant(residual), "the residual of a projector proof is not diagonally dominant")


def null_terms(multiplier: Array, m: int, n: int) -> Array:
    """Return L + L*, where row (j, p, j) of L is row p of the multiplier, and its other rows are zero."""
    size = m * n * m
    real, imag = [0] * size**2, [0] * size**2
    for j, p in product(range(m), range(n)):
        row = (j * n + p) * m + j
        real[row * size : (row + 1) * size] = multiplier.real[p * size : (p + 1) * size]
        imag[row * size : (row + 1) * size] = multiplier.imag[p * size : (p + 1) * size]
    return with_adjoint(Array(real, imag, multiplier.denominator))


def read_wedge(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> Projector:
    """Lemma 29 has a Pluecker vector in place of the copy. Its coordinates are the sets of k rows."""
    fields(value, "a wedge proof", ["kind", "order", "factors", "multiplier"])
    order = read_order(value["order"], layout)
    m, n = (len(layout[group]) for group in order)
    size = m * n * comb(m, setting.rank)
    require(size <= MAX_MONOMIALS, "a wedge proof is too large")
    factors = [read_factor(each, size, setting) for each in items(value["factors"], "factors", 2)]
    multiplier = read_array(value["multiplier"], "the multiplier", size, comb(m, setting.rank + 1) * n)
    setting.meter.charge(factors_cost(factors, size, gap_bits(a, b) + array_bits(multiplier)))
    return Projector(order, factors, multiplier)


def check_wedge(proof: Projector, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    ordered = [layout[group] for group in proof.order]
    m, n = map(len, ordered)
    coordinates = comb(m, setting.rank)
    first, second = (gram(factor, m * n * coordinates) for factor in proof.factors)
    widened = times_identity(in_group_order(gap_operator(a, b), ordered), coordinates)
    vanishing = wedge_terms(proof.multiplier, m, n, setting.rank)
    residual = combine((1, widened), (-1, first), (-1, copy_transposed(second, coordinates)), (-1, vanishing))
    require(diagonally_dominant(residual), "the residual of a wedge proof is not diagonally dominant")


def wedge_terms(multiplier: Array, m: int, n: int, k: int) -> Array:
    """Return L + L*. For J of k + 1 rows, the multiplier's row (J, p) goes to each (J[s], p, J - J[s])."""
    place = {rows: at for at, rows in enumerate(combinations(range(m), k))}
    size = m * n * len(place)
    parts = []
    for part in (multiplier.real, multiplier.imag):
        rows = [[0] * size for _ in range(size)]
        for (larger, p), given in zip(product(combinations(range(m), k + 1), range(n)), rows_of(part, size)):
            for s, j in enumerate(larger):
                at = (j * n + p) * len(place) + place[larger[:s] + larger[s + 1 :]]
                rows[at] = times(-1 if s % 2 else 1, given)
        parts.append(joined(rows))
    return with_adjoint(Array(parts[0], parts[1], multiplier.denominator))


def copy_transposed(matrix: Array, m: int) -> Array:
    size = matrix.order
    basis = list(product(range(0, size, m), range(m)))
    return picked(matrix, [(x + j) * size + (y + i) for x, i in basis for y, j in basis])


def copy_traced(matrix: Array, m: int) -> Array:
    size = matrix.order
    corners = [x * size + y for x, y in product(range(0, size, m), repeat=2)]
    return combine(*((1, picked(matrix, [corner + j * (size + 1) for corner in corners])) for j in range(m)))


def times_identity(matrix: Array, m: int) -> Array:
    """Return the Kronecker product with the identity on the copy."""
    size = matrix.order
    padded = Array([*matrix.real, 0], [*matrix.imag, 0], matrix.denominator)
    basis, zero = list(product(range(size), range(m))), size**2
    return picked(padded, [x * size + y if i == j else zero for x, i in basis for y, j in basis])


# ======================================================================================================
# 23. Questions ("Questions")
# ======================================================================================================

PARTY_NAMES = "ABCDEFGH"

ENTANGLED_BEYOND = {
    "depth": "In a state that is not {S}, at least {more} parties are entangled together.",
    "schmidt": "A state that is not {S} has a Schmidt number of at least {more}.",
}
SHARED_KEYS = ["question", "dims", "separability", "radius"]  # of every problem
CLAIM_KEYS = {"bracketed": ["width"], "near-separable": ["delta"], "consistent": ["delta"]}


class Claim(NamedTuple):
    verdict: str
    lower: Fraction
    upper: Fraction
    delta: Fraction  # 0 if the verdict has none
    p_value: Fraction  # this and the next are 0 unless the question is `counts`
    significance: Fraction


def read_claim(value: Any, kind: type[Question]) -> Claim:
    verdict = choice(value, "the claim", "verdict", ["undecided", *kind.verdicts])
    fields(value, "the claim", ["verdict", "lower", "upper", *kind.claim_keys(verdict)], ["width"])
    lower = number(value["lower"], "lower") if kind.signed else non_negative(value["lower"], "lower")
    upper = number(value["upper"], "upper")
    require(lower <= upper, "lower exceeds upper")
    if "width" in value:
        require(upper - lower <= number(value["width"], "width"), "width is exceeded")
    delta = Fraction(0)
    if "delta" in value:
        delta = number(value["delta"], "delta")
        require(delta > 0, "delta must be positive")
    p_value = number(value.get("p_value", "0"), "p_value")
    significance = number(value.get("significance", "0"), "significance")
    return Claim(verdict, lower, upper, delta, p_value, significance)


class Question:
    """A question reads its problem and proof when it is made, and applies its rules in `check`."""

    verdicts: dict[str, str]  # what each means, besides "undecided"
    signed = False  # whether the bracket may reach below 0

    @staticmethod
    def claim_keys(verdict: str) -> list[str]:
        """Those besides the verdict and the bracket."""
        return CLAIM_KEYS.get(verdict, [])

    @classmethod
    def setting_of(cls, problem: Any, envelope: Envelope) -> Any:
        """Read the part of the problem that the question's rules share."""
        raise NotImplementedError

    @classmethod
    def is_a_choi_state(cls, problem: Any) -> bool:
        """Whether the author may call the problem that of a channel."""
        return False

    def __init__(self, problem: Any, proof: Any, setting: Any) -> None:
        raise NotImplementedError

    def check(self, claim: Claim, setting: Any) -> None:
        raise NotImplementedError

    # The rest put into words a certificate that has passed.

    @classmethod
    def problem_in_words(cls, certificate: dict[str, Any]) -> list[str]:
        raise NotImplementedError

    @classmethod
    def claim_in_words(cls, certificate: dict[str, Any]) -> list[str]:
        raise NotImplementedError

    @classmethod
    def meaning(cls, certificate: dict[str, Any]) -> list[str]:
        """The last line gives the verdict alone. This stands above it, if the word has several senses."""
        return []

    @classmethod
    def matrices(cls, problem: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        """Each matrix of the problem, with a title."""
        return iter(())


class MatrixQuestion(Question):
    """A question about parties of a total dimension that matrices can hold."""

    bracket: str  # what the bracket holds; here and in `verdicts`, {S} is the kind of separability
    may_be_channel = False

    @classmethod
    def setting_of(cls, problem: Any, envelope: Envelope) -> Setting:
        fields(problem, "the problem", SHARED_KEYS, optional=problem)  # the question knows the others
        dims = read_dims(problem["dims"])
        partitions = read_partitions(problem["separability"], len(dims), envelope.version)
        layouts = [[offsets(dims, group) for group in partition] for partition in partitions]
        radius = non_negative(problem["radius"], "radius")
        rank = read_rank(problem["separability"], layouts[0])
        version, mapper, meter, rules = envelope
        return Setting(version, dims, layouts, rank, radius, mapper, meter, rules)

    @classmethod
    def is_a_choi_state(cls, problem: Any) -> bool:
        return cls.may_be_channel and len(problem["dims"]) == 2

    @classmethod
    def problem_in_words(cls, certificate: dict[str, Any]) -> list[str]:
        problem = certificate["problem"]
        name, products = separability_in_words(problem["separability"])
        kind, dims = problem["separability"]["kind"], " x ".join(map(str, problem["dims"]))
        return [
            f"Question: {problem['question']}, for parties of dimensions {dims}",
            f"Separability: {kind} ({name} states are mixtures of products {products})",
            *cls.data_in_words(certificate),
        ]

    @classmethod
    def data_in_words(cls, certificate: dict[str, Any]) -> list[str]:
        return [f"Radius: {certificate['problem']['radius']} (Frobenius norm)"]

    @classmethod
    def claim_in_words(cls, certificate: dict[str, Any]) -> list[str]:
        problem, claim = certificate["problem"], certificate["claim"]
        kind, name = problem["separability"]["kind"], separability_in_words(problem["separability"])[0]
        words = {**problem, **claim, "S": name, "N": "(the given noise)" if "noise" in problem else "I/D"}
        meaning = cls.verdicts.get(claim["verdict"], "Only the bracket is claimed.")
        lines = [f"Verdict: {claim['verdict']}. {meaning.format(**words)}"]
        if claim["verdict"] == "entangled" and kind in ENTANGLED_BEYOND:
            lines.append(ENTANGLED_BEYOND[kind].format(S=name, more=problem["separability"]["k"] + 1))
        return [*lines, cls.bracket_in_words(certificate).format(**words)]

    @classmethod
    def bracket_in_words(cls, certificate: dict[str, Any]) -> str:
        return "Bracket: [{lower}, {upper}] holds " + cls.bracket + "."

    @classmethod
    def meaning(cls, certificate: dict[str, Any]) -> list[str]:
        problem = certificate["problem"]
        kind, k = problem["separability"]["kind"], problem["separability"].get("k")
        if kind != "schmidt" and len(problem["dims"]) == 2:
            return []
        name, products = separability_in_words(problem["separability"])
        name = f"of Schmidt number at most {k}" if kind == "schmidt" else name
        if certificate["claim"]["verdict"] == "entangled":
            return [f'Here "entangled" means not {name}.']
        caution = " Such a state need not be fully separable." * (kind != "full")
        return [f'Here "separable" means {name}: a mixture of products {products}.{caution}']

    @classmethod
    def matrices(cls, problem: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        yield from ((key.capitalize(), problem[key]) for key in ("matrix", "noise") if key in problem)


def separability_in_words(separability: dict[str, Any]) -> tuple[str, str]:
    """What the separable states are called, and which products they mix."""
    kind, k = separability["kind"], separability.get("k")
    cut = "|".join("".join(PARTY_NAMES[party] for party in group) for group in separability.get("groups", []))
    if kind == "full":
        return "fully separable", "of all parties"
    if kind == "genuine":
        return "biseparable", "across any bipartitions" + f" of the groups {cut}" * bool(cut)
    if kind == "k-separable":
        return f"{k}-separable", f"of {k} groups or more"
    if kind == "depth":
        return f"{k}-producible", f"of groups of at most {k} parties"
    if kind == "schmidt":
        return f"Schmidt-number-at-most-{k}", f"across {cut or 'A|B'}, and of sums of up to {k} of them"
    return f"{cut}-separable", f"across {cut}"


# ======================================================================================================
# 24. A witness with its physical state ("Physical input", Lemma 9)
# ======================================================================================================

PHYSICAL_SLACK = Fraction(1, 10**8)

PHYSICAL_SHARE = Fraction(1, 1000)  # of the gap


class Separation(NamedTuple):
    """A witness, and the state of "Physical input" that has to come with it."""

    witness: Witness
    physical: Mixture


def separation_keys(proof: Any) -> list[str]:
    return ["witness", "physical"] if type(proof) is dict and "witness" in proof else []


def read_physical(proof: dict[str, Any], setting: Setting) -> Mixture:
    """All the parties are in one group, so this mixture may be any state. It never meets the ball rule."""
    one_group = [list(range(setting.size))]
    return read_mixture(proof["physical"], [one_group], setting)


def allowance(gap: Fraction) -> Fraction:
    """How far the state of "Physical input" may miss the input (Lemma 9)."""
    return min(PHYSICAL_SLACK, PHYSICAL_SHARE * gap) if gap > 0 else PHYSICAL_SLACK


def read_separation(proof: dict[str, Any], setting: Setting) -> Separation | None:
    """Read the witness of `decide` or `threshold`, if there is one."""
    if "witness" not in proof:
        return None
    fields(proof["witness"], "the witness", ["operator", "bound", "proofs"])
    a = read_hermitian(proof["witness"]["operator"], "the witness", setting.size, with_trace=0)
    return Separation(read_witness(proof["witness"], a, setting), read_physical(proof, setting))


def check_separation(
    separation: Separation, rho: Array, gap: Fraction, setting: Setting
) -> tuple[Array, Fraction]:
    """Return A, whose norm is at most 1, and its proved bound b."""
    tau = mixture_state(separation.physical, setting)
    reach = setting.radius + allowance(gap)
    require(squared_distance(rho, tau) <= reach**2, "the physical state is too far away")
    a = separation.witness.operator
    require(inner(a, a) <= 1, "the witness's norm exceeds 1")
    return a, proved_bound(separation.witness, setting)


def comparison_cost(
    setting: Setting, matrices: list[Array], mixtures: list[Mixture], separation: Separation | None
) -> Cost:
    """For the distances and inner products between a question's matrices and its states."""
    given_bits = sum(map(array_bits, matrices)) + setting.meter.scalar_bits
    given_entries = sum(map(filled, matrices))
    steps = []
    if separation is not None:
        a = separation.witness.operator
        steps.append(distance_cost(setting.size, given_entries + filled(a), given_bits + array_bits(a)))
        mixtures = [*mixtures, separation.physical]
    for mixture in mixtures:
        non_zero = given_entries + filled_by(mixture)
        steps.append(distance_cost(setting.size, non_zero, given_bits + state_bits(mixture)))
    return in_turn(*steps)


# ======================================================================================================
# 25. The question "decide" (Lemma 5)
# ======================================================================================================


class Decide(MatrixQuestion):
    verdicts = {
        "entangled": "No state within the radius of the given matrix is {S}.",
        "separable": "The given state, and every state within the radius of it, is {S}.",
        "near-separable": "An explicit {S} state is within {delta} + radius of the given matrix.",
    }
    bracket = "the distance from the given matrix to the {S} states"
    may_be_channel = True

    def __init__(self, problem: Any, proof: Any, setting: Setting) -> None:
        fields(problem, "the problem", [*SHARED_KEYS, "matrix"])
        fields(proof, "the proof", ["mixture", *separation_keys(proof)])
        self.rho = read_hermitian(problem["matrix"], "the state", setting.size, with_trace=1)
        self.mixture = read_mixture(proof["mixture"], setting.layouts, setting)
        self.separation = read_separation(proof, setting)
        setting.meter.charge(comparison_cost(setting, [self.rho], [self.mixture], self.separation))

    def check(self, claim: Claim, setting: Setting) -> None:
        r = setting.radius
        if self.separation is None:
            require(claim.lower == 0, "without a witness, lower must be 0")
        if claim.verdict == "entangled":
            require(claim.lower > r, "entangled needs lower > radius")
        if claim.verdict == "near-separable":
            require(claim.upper < claim.delta + r, "near-separable needs upper < delta + r")
        if claim.verdict == "separable":
            require(claim.upper == 0, "separable needs upper = 0")
            require(covers(self.mixture, self.rho, r, setting), "the mixture does not cover the state")
        else:
            sigma = mixture_state(self.mixture, setting)
            within = squared_distance(self.rho, sigma) <= claim.upper**2  # 0 <= lower <= upper
            require(within, "the mixture's distance exceeds upper")
        if self.separation is not None:
            a, b = check_separation(self.separation, self.rho, claim.lower - r, setting)
            require(claim.lower <= inner(a, self.rho) - b, "lower exceeds the witness's gap")


# ======================================================================================================
# 26. The question "bound" (Lemma 6)
# ======================================================================================================


class Bound(MatrixQuestion):
    verdicts = {"bracketed": "The bracket is at most {width} wide."}
    bracket = "the {sense}imum over {S} states of the observable, or of any within the radius of it"
    signed = True

    def __init__(self, problem: Any, proof: Any, setting: Setting) -> None:
        fields(problem, "the problem", [*SHARED_KEYS, "matrix", "sense"])
        fields(proof, "the proof", ["mixture", "witness"])
        fields(proof["witness"], "the witness", ["bound", "proofs"])
        observable = read_hermitian(problem["matrix"], "the observable", setting.size)
        self.sense = choice(problem, "the problem", "sense", ["max", "min"])
        a = observable if self.sense == "max" else combine((-1, observable))
        self.mixture = read_mixture(proof["mixture"], setting.layouts, setting)
        self.witness = read_witness(proof["witness"], a, setting)
        setting.meter.charge(comparison_cost(setting, [a], [self.mixture], None))

    def check(self, claim: Claim, setting: Setting) -> None:
        lower, upper = claim.lower, claim.upper
        if self.sense == "min":  # the minimum of O is minus the maximum of A = -O
            lower, upper = -upper, -lower
        attained = inner(self.witness.operator, mixture_state(self.mixture, setting))
        require(lower <= attained - setting.radius, "the mixture does not attain its end of the bracket")
        b = proved_bound(self.witness, setting)
        require(b + setting.radius <= upper, "the bound is outside the bracket")


# ======================================================================================================
# 27. The question "threshold" (Lemma 7)
# ======================================================================================================


class Threshold(MatrixQuestion):
    verdicts = {
        "bracketed": "The bracket is at most {width} wide.",
        "separable": "The given state, and every state within the radius of it, is {S}.",
    }
    bracket = "the largest V <= 1 at which V*rho + (1-V)*{N} is {S}, for any state rho within the radius"
    may_be_channel = True

    def __init__(self, problem: Any, proof: Any, setting: Setting) -> None:
        fields(problem, "the problem", [*SHARED_KEYS, "matrix"], ["noise"])
        noise_keys = ["noise"] if "noise" in problem else []
        fields(proof, "the proof", ["mixture", *separation_keys(proof), *noise_keys])
        size = setting.size
        self.rho = read_hermitian(problem["matrix"], "the state", size, with_trace=1)
        self.mixture = read_mixture(proof["mixture"], setting.layouts, setting)
        self.noise = combine((Fraction(1, size), identity(size)))
        self.noise_mixture = None
        mixtures = [self.mixture]
        if "noise" in problem:
            self.noise = read_hermitian(problem["noise"], "the noise", size, with_trace=1)
            self.noise_mixture = read_mixture(proof["noise"], setting.layouts, setting)
            mixtures.append(self.noise_mixture)
        self.separation = read_separation(proof, setting)
        setting.meter.charge(comparison_cost(setting, [self.rho, self.noise], mixtures, self.separation))

    def at(self, visibility: Fraction) -> Array:
        return combine((visibility, self.rho), (1 - visibility, self.noise))

    def check(self, claim: Claim, setting: Setting) -> None:
        lower, upper, r = claim.lower, claim.upper, setting.radius
        require(upper <= 1, "upper exceeds 1")
        if claim.verdict == "separable":
            require(lower == 1, "separable needs lower = 1")
        if self.noise_mixture is not None:
            covered = covers(self.noise_mixture, self.noise, Fraction(0), setting)
            require(covered, "the noise is not shown separable")
        covered = covers(self.mixture, self.at(lower), lower * r, setting)
        require(covered, "the mixture does not cover rho(lower)")
        if self.separation is None:
            require(upper == 1, "without a witness, upper must be 1")
        else:
            a, b = check_separation(self.separation, self.rho, Fraction(0), setting)
            require(inner(a, self.at(upper)) - upper * r > b, "the witness has no gap at upper")


# ======================================================================================================
# 28. The question "measured" (Lemma 8)
# ======================================================================================================

WORD_FACTOR = re.compile(r"I|P(0|[1-9][0-9]{0,2})|[XYZ](0|[1-9][0-9]{0,2})_([1-9][0-9]{0,2})")


class Row(NamedTuple):
    observable: list[Factor] | tuple[Array, ...]  # a word, or matrices whose Kronecker product it is
    denominator: int  # of the observable
    value: Fraction  # v
    error: Fraction  # e, which for matrices includes the radius


def read_row(value: Any, setting: Setting) -> Row:
    form = next((key for key in ("word", "factors") if type(value) is dict and key in value), "matrix")
    fields(value, "a row", ["value", "error", form] if form == "word" else ["value", "error", form, "name"])
    v = number(value["value"], "a row's value")
    e = non_negative(value["error"], "a row's error")
    if form == "word":
        texts = items(value["word"], "a word", len(setting.dims))
        word = [read_word_factor(text, size) for text, size in zip(texts, setting.dims)]
        return Row(word, 1, v, e)
    require(type(value["name"]) is str, "a row's name must be a string")
    if form == "matrix":
        matrices = [read_hermitian(value["matrix"], "a row's matrix", setting.size)]
    else:
        require(setting.version >= 2, "a row of factors needs version 2")
        listed = items(value["factors"], "a row's factors (one a party)", len(setting.dims))
        matrices = [read_hermitian(each, "a row's factor", size) for each, size in zip(listed, setting.dims)]
    return Row(tuple(matrices), prod(matrix.denominator for matrix in matrices), v, e + setting.radius)


def read_word_factor(text: Any, size: int) -> Factor:
    if size == 2 and text in ("X", "Y", "Z"):
        text += "0_1"
    require(type(text) is str and WORD_FACTOR.fullmatch(text), f"a word has the unknown factor {quote(text)}")
    if text == "I":
        return "I", 0, 0
    levels = [int(level) for level in text[1:].split("_")]
    reason = f"the factor {text} has wrong levels"
    require(levels == sorted(set(levels)), reason)
    require(levels[-1] < size, reason)
    return text[0], levels[0], levels[-1]


def row_entries(row: Row, apart: Layout, size: int) -> list[Entry]:
    """List the non-zero entries of the numerator of a row's observable."""
    if isinstance(row.observable, list):
        return word_entries(row.observable, apart, size)
    entries = [(0, 1, 0)]  # of the product so far
    stride = size
    for matrix in row.observable:
        stride //= matrix.order
        of_matrix = []
        for position, (real, imag) in enumerate(zip(matrix.real, matrix.imag)):
            j, k = divmod(position, matrix.order)
            if real or imag:
                of_matrix.append((stride * (j * size + k), real, imag))
        entries = [(p + q, a * c - b * d, a * d + b * c) for p, a, b in entries for q, c, d in of_matrix]
    return entries


class Measured(MatrixQuestion):
    verdicts = {
        "entangled": "No {S} state gives values within the error bars.",
        "consistent": "An explicit {S} state matches each value within its error bar + {delta}. "
        "This does not mean separable: the measured state may still be entangled.",
    }
    bracket = "the least misfit to the data, beyond the error bars, of a {S} state"

    def __init__(self, problem: Any, proof: Any, setting: Setting) -> None:
        fields(problem, "the problem", [*SHARED_KEYS, "rows"])
        fields(proof, "the proof", ["mixture", *separation_keys(proof)])
        self.rows = [read_row(row, setting) for row in items(problem["rows"], "rows", 1, MAX_ROWS)]
        denominators = []
        for row in self.rows:
            denominators += [row.denominator, row.value.denominator, row.error.denominator]
        self.row_denominator = common_denominator(denominators, "the rows")
        self.mixture = read_mixture(proof["mixture"], setting.layouts, setting)
        self.separation = None
        self.coefficients: list[Fraction] = []
        self.sum_denominator = 1  # common to each coefficient times its row's observable
        if "witness" in proof:
            witness = proof["witness"]
            fields(witness, "the witness", ["operator", "coefficients", "bound", "proofs"])
            a = read_hermitian(witness["operator"], "the witness", setting.size)
            listed = items(witness["coefficients"], "coefficients", len(self.rows))
            self.coefficients = [number(text, "a coefficient") for text in listed]
            denominators = [c.denominator * row.denominator for c, row in zip(self.coefficients, self.rows)]
            self.sum_denominator = common_denominator(denominators, "a witness's rows")
            self.separation = Separation(read_witness(witness, a, setting), read_physical(proof, setting))
        setting.meter.charge(measured_cost(self, setting))

    def squared_misfit(self, state: Array, setting: Setting) -> Fraction:
        """Each row's numbers are brought to one denominator: the rows' times the state's."""
        apart, common = all_apart(setting.dims), self.row_denominator
        total = 0
        time = misfit_cost(self, setting).time
        for row in self.rows:
            expectation = sparse_inner(row_entries(row, apart, setting.size), state)
            expectation *= common // row.denominator
            v = numerator_over(row.value, common) * state.denominator
            e = numerator_over(row.error, common) * state.denominator
            total += max(abs(expectation - v) - e, 0) ** 2
            setting.meter.advance(time // len(self.rows))
        return Fraction(total, (common * state.denominator) ** 2)

    def sum_of_rows(self, setting: Setting) -> Array:
        """Return the sum of c * O."""
        apart, size = all_apart(setting.dims), setting.size
        real, imag = [0] * size**2, [0] * size**2
        for c, row in zip(self.coefficients, self.rows):
            if c:
                scale = numerator_over(c / row.denominator, self.sum_denominator)
                for position, x, y in row_entries(row, apart, size):
                    real[position] += scale * x
                    imag[position] += scale * y
        return Array(real, imag, self.sum_denominator)

    def check(self, claim: Claim, setting: Setting) -> None:
        if self.separation is None:
            require(claim.lower == 0, "without a witness, lower must be 0")
        if claim.verdict == "entangled":
            require(claim.lower > 0, "entangled needs lower > 0")
        if claim.verdict == "consistent":
            require(claim.upper < claim.delta, "consistent needs upper < delta")
        sigma = mixture_state(self.mixture, setting)
        within = self.squared_misfit(sigma, setting) <= claim.upper**2  # 0 <= lower <= upper
        require(within, "the mixture's misfit exceeds upper")
        if self.separation is None:
            return

        witness, physical = self.separation
        tau = mixture_state(physical, setting)
        within = self.squared_misfit(tau, setting) <= allowance(claim.lower) ** 2
        require(within, "the physical state misfits the data")
        require(sum(c * c for c in self.coefficients) <= 1, "the coefficients' norm exceeds 1")
        equal = squared_distance(witness.operator, self.sum_of_rows(setting)) == 0
        require(equal, "the witness is not the stated sum of the rows")
        least = sum(c * row.value - abs(c) * row.error for c, row in zip(self.coefficients, self.rows))
        require(claim.lower <= least - proved_bound(witness, setting), "lower exceeds the witness's gap")

    @classmethod
    def data_in_words(cls, certificate: dict[str, Any]) -> list[str]:
        lines = [f"Radius: {certificate['problem']['radius']} (operator norm)"]
        for row in certificate["problem"]["rows"]:
            if "word" in row:
                label, error = " ".join(row["word"]), row["error"]
            else:
                label, error = f"the matrix labelled {quote(row['name'])}", f"{row['error']} + radius"
            lines.append(f"Data: {label} = {row['value']}, error bar {error}")
        return lines

    @classmethod
    def matrices(cls, problem: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        for row in problem["rows"]:
            if "matrix" in row:
                yield f"The matrix labelled {quote(row['name'])}", row["matrix"]
            for party, factor in zip(PARTY_NAMES, row.get("factors", [])):
                yield f"Factor {party} of the matrix labelled {quote(row['name'])}", factor


def observable_bits(row: Row) -> int:
    return 1 if isinstance(row.observable, list) else sum(matrix.bits for matrix in row.observable)


def rows_cost(question: Measured, setting: Setting, other_bits: int) -> Cost:
    """For one pass over the rows, which pairs each with numbers of this length."""
    time, memory, common_bits = 0, 0, question.row_denominator.bit_length()
    for row in question.rows:
        entries = setting.size
        if isinstance(row.observable, tuple):
            entries = prod(map(filled, row.observable)) + sum(len(each.real) for each in row.observable) // 4
            if len(row.observable) > 1:
                forming = entrywise_cost(entries, observable_bits(row) // 2, observable_bits(row) // 2)
                time, memory = time + 2 * forming.time, max(memory, forming.memory // 2)
        time += entrywise_cost(entries, observable_bits(row), other_bits).time
        own_bits = max(observable_bits(row), fraction_bits(row.value), fraction_bits(row.error))
        bits = common_bits + own_bits + other_bits
        time += CALL_TIME + 4 * multiplication_time(bits, bits)
    return Cost(time, memory + setting.size**2 * TABLE_BYTES)


def misfit_cost(question: Measured, setting: Setting) -> Cost:
    bits = state_bits(question.mixture)
    if question.separation is not None:
        bits = max(bits, state_bits(question.separation.physical))
    return rows_cost(question, setting, bits)


def measured_cost(question: Measured, setting: Setting) -> Cost:
    misfit = misfit_cost(question, setting)
    steps = [misfit, comparison_cost(setting, [], [question.mixture], question.separation)]
    if question.separation is not None:
        bits = question.sum_denominator.bit_length() + max(map(fraction_bits, question.coefficients))
        steps += [misfit, rows_cost(question, setting, 2 * bits)]
        bits += max(map(observable_bits, question.rows)) + array_bits(question.separation.witness.operator)
        steps.append(distance_cost(setting.size, setting.size**2, bits))
    return in_turn(*steps)


# ======================================================================================================
# 29. The settings of raw counts ("counts", "Counts in version 3")
# ======================================================================================================

QUBIT_KETS = {  # the real parts, and the imaginary parts
    "H": ([1, 0], [0, 0]),
    "V": ([0, 1], [0, 0]),
    "D": ([1, 1], [0, 0]),
    "A": ([1, -1], [0, 0]),
    "R": ([1, 0], [0, 1]),
    "L": ([1, 0], [0, -1]),
}
QUBIT_BASES = {"Z": "HV", "X": "DA", "Y": "RL"}


class Measurement(NamedTuple):
    effects: list[Array]  # over one denominator
    letter: str = ""  # if it has one


class Counted(NamedTuple):
    """One setting of the experiment. An outcome's effect is `time` times one effect of each measurement."""

    measurements: list[Measurement]
    time: Fraction
    counts: list[int]
    chance: Fraction | None = None


class SettingReader:
    """Settings that give a party the same letter share one Measurement, and so share work later."""

    def __init__(self, problem: Any, poisson: bool, setting: Setting) -> None:
        self.setting, self.lettered = setting, dict[tuple[int, int, str], Measurement]()
        self.optional = ["time"] if poisson else ["chance"] * (setting.version >= 3)
        self.optional += ["outcomes"] * (setting.version >= 3)
        self.readout = []
        if "readout" in problem:
            require(not poisson and set(setting.dims) == {2}, "readout needs multinomial counts of qubits")
            for pair in items(problem["readout"], "readout (one pair a party)", len(setting.dims)):
                errors = [non_negative(text, "a readout error") for text in items(pair, "a readout pair", 2)]
                require(sum(errors) < 1, "a qubit's readout errors must sum to less than 1")
                self.readout.append(errors)

    def read(self, value: Any) -> Counted:
        fields(value, "a setting", ["measurements", "counts"], self.optional)
        is_whole = type(value["measurements"]) is list and len(value["measurements"]) == 1
        sizes = [self.setting.size] if is_whole else self.setting.dims
        listed = items(value["measurements"], "measurements (one, or one a party)", len(sizes))
        measurements = [self.read_measurement(each, party, sizes[party]) for party, each in enumerate(listed)]
        time = number(value.get("time", "1"), "a time")
        require(time > 0, "a time must be positive")
        chance = number(value["chance"], "a chance") if "chance" in value else None
        require(chance is None or chance > 0, "a chance must be positive")
        counts = read_counts(value, prod(len(each.effects) for each in measurements))
        return Counted(measurements, time, counts, chance)

    def read_measurement(self, value: Any, party: int, size: int) -> Measurement:
        if type(value) is not str:
            listed = items(value, "a measurement", 1, MAX_EFFECTS)
            return Measurement(self.together([read_hermitian(each, "an effect", size) for each in listed]))
        if (party, size, value) not in self.lettered:
            effects, least = effects_of(value, size), 1
            if self.readout and value in QUBIT_BASES:
                (zero, one), (up, down) = effects, self.readout[party]
                effects = [combine((1 - up, zero), (down, one)), combine((up, zero), (1 - down, one))]
                least = 2 * lcm(up.denominator, down.denominator)
            self.lettered[party, size, value] = Measurement(self.together(effects, least), value)
        return self.lettered[party, size, value]

    def together(self, effects: list[Array], least: int = 1) -> list[Array]:
        """The effects over one denominator, which is a multiple of `least`."""
        common = common_denominator(
            [least, *(each.denominator for each in effects)], "a measurement's effects"
        )
        entries = 2 * len(effects[0].real) * len(effects)
        self.setting.meter.hold(entries * number_bytes(common.bit_length()), "the effects")
        scales = [common // effect.denominator for effect in effects]
        return [Array(times(k, e.real), times(k, e.imag), common) for k, e in zip(scales, effects)]


def effects_of(letter: str, size: int) -> list[Array]:
    if letter == "I":
        return [identity(size)]
    known = size == 2 and (letter in QUBIT_KETS or letter in QUBIT_BASES)
    require(known, f"a setting has the unknown measurement {quote(letter)}")
    projectors = [gram(Array(*QUBIT_KETS[name], 1), 2) for name in QUBIT_BASES.get(letter, letter)]
    return [combine((1 / trace(projector), projector)) for projector in projectors]


def read_counts(value: Any, outcomes: int) -> list[int]:
    """Return a count for every outcome, seen or not."""
    require(outcomes <= MAX_OUTCOMES, "a setting has more than 2^21 outcomes")
    places: Any = range(outcomes)
    if "outcomes" in value:
        places = [
            index(j, "an outcome", 0, outcomes - 1) for j in items(value["outcomes"], "outcomes", 0, outcomes)
        ]
        require(places == sorted(set(places)), "the outcomes must ascend")
    listed = items(value["counts"], "counts (one an outcome)", len(places))
    counts = [0] * outcomes
    for place, count in zip(places, integers(listed, "counts") if listed else []):
        require(count >= 0, "a count is negative")
        require(count <= MAX_COUNT, "a count exceeds 10^15")
        require(count or "outcomes" not in value, "an outcome that is listed must have been seen")
        counts[place] = count
    return counts


def check_measurement(measurement: Measurement, poisson: bool) -> None:
    for effect in measurement.effects:
        require(semidefinite(effect), "an effect is not positive semidefinite")
        require(trace(effect) != 0, "an effect is zero")
    if not poisson:
        total = combine(*((1, effect) for effect in measurement.effects))
        require(squared_distance(total, identity(total.order)) == 0, "the effects do not sum to I")


# ======================================================================================================
# 30. From a matrix to a number for each outcome of raw counts, and back
# ======================================================================================================

# The *flat form* of a Hermitian matrix lists Re + Im of each entry, and tr(AB) is the dot product of two
# flat forms. With several parties, `flattened` is the linear map that takes a Kronecker product to the
# Kronecker product of the flat forms. It keeps dot products too, and the last party's index is fastest.
#
# The parties are contracted from the last to the first. Settings that end alike share those steps.

Branch = list[tuple[int, Counted]]  # settings of one shape that end alike, with their places


def entry_order(sizes: list[int]) -> list[int]:
    """The positions in a matrix, ordered by each party's row and column, with the first slowest."""
    size = prod(sizes)
    return kronecker_sums([j * size + k for j in places for k in places] for places in all_apart(sizes))


def turned(tensor: Array, sizes: list[int], forward: bool) -> Array:
    """For each party, X[j, k] becomes ((1 - i) X[j, k] + (1 + i) X[k, j]) / 2; or backward, with -i for i."""
    for size in reversed(sizes):  # the fastest index becomes the slowest, so in the end all are in order
        real, imag = columns_of(tensor.real, size**2), columns_of(tensor.imag, size**2)
        new_real, new_imag = [], []
        for j, k in product(range(size), repeat=2):
            x, y = (j * size + k, k * size + j) if forward else (k * size + j, j * size + k)
            new_real += plus(plus(real[x], real[y]), minus(imag[x], imag[y]))
            new_imag += plus(plus(imag[x], imag[y]), minus(real[y], real[x]))
        tensor = Array(new_real, new_imag, 2 * tensor.denominator)
    return tensor


def flattened(matrix: Array, sizes: list[int]) -> list[int]:
    """The numerators of the flat form, over the matrix's denominator times 2 for each party."""
    return turned(picked(matrix, entry_order(sizes)), sizes, forward=True).real


def unflattened(form: list[int], denominator: int, sizes: list[int]) -> Array:
    tensor, order = (
        turned(Array(form, [0] * len(form), denominator), sizes, forward=False),
        entry_order(sizes),
    )
    return picked(tensor, sorted(range(len(order)), key=order.__getitem__))


def flat_effects(measurement: Measurement) -> list[list[int]]:
    return [plus(effect.real, effect.imag) for effect in measurement.effects]


def shapes(settings: Sequence[Counted]) -> Iterator[tuple[list[int], Branch]]:
    """Those with a measurement for each party, and those with one on the whole space."""
    by_length = defaultdict(list)
    for place, counted in enumerate(settings):
        by_length[len(counted.measurements)].append((place, counted))
    for branch in by_length.values():
        yield [each.effects[0].order for each in branch[0][1].measurements], branch


def branches(branch: Branch, party: int) -> Iterator[tuple[Measurement, Branch]]:
    alike = defaultdict(list)
    for place, counted in branch:
        alike[id(counted.measurements[party])].append((place, counted))
    for members in alike.values():
        yield members[0][1].measurements[party], members


def contracted(tensor: list[int], branch: Branch, parties: int) -> Iterator[tuple[int, list[int]]]:
    """For each setting's place, the dot products of a flat form with its effects' numerators."""
    if not parties:
        yield from ((place, tensor) for place, _ in branch)
        return
    for measurement, members in branches(branch, parties - 1):
        slices = columns_of(tensor, len(measurement.effects[0].real))
        images = joined(weighted_sum(effect, slices) for effect in flat_effects(measurement))
        yield from contracted(images, members, parties - 1)


def summed(coefficients: Sequence[list[int]], branch: Branch, parties: int) -> list[int]:
    """The reverse: the flat form of the sum of each coefficient times its effect's numerator."""
    total: list[int] = []
    if not parties:
        return weighted_sum([1] * len(branch), [coefficients[place] for place, _ in branch])
    for measurement, members in branches(branch, parties - 1):
        images = summed(coefficients, members, parties - 1)
        slices = rows_of(images, len(images) // len(measurement.effects))
        entries = [weighted_sum(column, slices) for column in zip(*flat_effects(measurement))]
        part = joined(zip(*entries))
        total = plus(total, part) if total else part
    return total


def contraction_cost(settings: Sequence[Counted], bits: int) -> Cost:
    """For one pass either way, on numbers of this length."""
    time = memory = 0
    for sizes, whole in shapes(settings):
        passes = entrywise_cost(prod(sizes) ** 2, bits, 0)
        time, memory = time + len(sizes) * passes.time, max(memory, passes.memory)
        pending = [(whole, len(sizes), prod(sizes) ** 2, bits)]
        while pending:
            branch, parties, length, own_bits = pending.pop()
            for measurement, members in branches(branch, parties - 1) if parties else ():
                effects, effect_bits = len(measurement.effects), max(map(array_bits, measurement.effects))
                time += effects * (CALL_TIME + length * multiplication_time(own_bits, effect_bits))
                after = length // len(measurement.effects[0].real) * effects
                memory = max(memory, 2 * len(sizes) * after * number_bytes(own_bits + effect_bits))
                pending.append((members, parties - 1, after, own_bits + effect_bits))
    return Cost(time, memory)


# ======================================================================================================
# 31. The samples of raw counts: their distributions, operators and sums of logarithms (Lemma 17)
# ======================================================================================================

# A list "over the outcomes" runs through all the outcomes of the first setting, then of the second, and
# so on. A *sample* is the range in such a list that makes one multinomial draw.

FACTORS_AT_ONCE = 16  # a logarithm costs far more than a product


class Shares(NamedTuple):
    """A list over the outcomes, over one denominator."""

    numerators: list[int]
    denominator: int


class Experiment:
    """All the settings, with their counts."""

    def __init__(self, problem: Any, setting: Setting) -> None:
        self.setting = setting
        self.poisson = choice(problem, "the problem", "statistics", ["multinomial", "poisson"]) == "poisson"
        self.imprecision = non_negative(problem["imprecision"], "imprecision") + setting.radius
        most_settings, most_outcomes = (MAX_SETTINGS, MAX_OUTCOMES) if setting.version >= 3 else OLDER_LIMITS
        reader = SettingReader(problem, self.poisson, setting)
        self.settings: list[Counted] = []
        self.counts: list[int] = []
        for listed in items(problem["settings"], "settings", 1, most_settings):
            self.settings.append(reader.read(listed))
            self.counts += self.settings[-1].counts
            reason = f"there are more than 2^{most_outcomes.bit_length() - 1} outcomes"
            require(len(self.counts) <= most_outcomes, reason)
        ends = accumulate((len(counted.counts) for counted in self.settings), initial=0)
        self.spans = [slice(*pair) for pair in pairwise(ends)]  # of each setting
        self.samples = [slice(0, len(self.counts))] if self.poisson else self.spans
        self.shots = sum(self.counts)

        chances = [counted.chance for counted in self.settings if counted.chance]
        own = [prod(each.effects[0].denominator for each in c.measurements) for c in self.settings]
        given = [each.denominator for each in [*chances, *(counted.time for counted in self.settings)]]
        common_denominator(given + own, "the settings")
        # An outcome's effect is its setting's scale times the numerators of the measurements' effects.
        scales = [counted.time / denominator for counted, denominator in zip(self.settings, own)]
        self.denominator = lcm(*{scale.denominator for scale in scales})
        self.scales = [numerator_over(scale, self.denominator) for scale in scales]
        self.scale_bits = (
            max(self.scales) * max(own) * lcm(*{each.denominator for each in chances})
        ).bit_length()
        self.measurements = {id(each): each for c in self.settings for each in c.measurements}.values()

        self.is_random = bool(chances)
        if self.is_random:
            require(len(chances) == len(self.settings), "every setting must have a chance, or none")
            require(sum(chances) == 1, "the chances must sum to 1")
            require(self.shots > 0, "there are no counts")
        else:
            require(all(any(self.counts[sample]) for sample in self.samples), "a sample has no counts")
        self.shares = chances or [Fraction(sum(self.counts[each]), self.shots) for each in self.samples]
        self.freedom = len(self.counts) - (1 if self.is_random else len(self.samples))  # K, seen or not
        require(self.freedom > 0, "no sample has two outcomes")

    def expectations(self, matrix: Array) -> list[int]:
        """Return tr(E * matrix) for each outcome's effect E, all times one positive number."""
        found: dict[int, list[int]] = {}
        for sizes, branch in shapes(self.settings):
            scale = 2 ** (len(self.setting.dims) - len(sizes))  # so that both shapes have one denominator
            for place, values in contracted(times(scale, flattened(matrix, sizes)), branch, len(sizes)):
                found[place] = times(self.scales[place], values)
        self.setting.meter.advance(contraction_cost(self.settings, matrix.bits).time)
        return joined(found[place] for place in range(len(self.settings)))

    def operator(self, weights: Shares, divisor: Fraction) -> Array:
        """Return the sum of share * (r + epsilon * spread - c) * E. A share is n_s/N, or the chance."""
        share_unit = lcm(*{share.denominator for share in self.shares})
        unit = self.imprecision.denominator * divisor.denominator
        coefficients = []  # over share_unit * unit * weights.denominator
        for sample, share in zip(self.samples, self.shares):
            r, factor = weights.numerators[sample], numerator_over(share, share_unit)
            offset = self.imprecision * (max(r) - min(r)) - divisor * weights.denominator
            slope, intercept = factor * unit, factor * numerator_over(offset, unit)
            coefficients += [slope * weight + intercept for weight in r]
        scaled = [times(scale, coefficients[span]) for scale, span in zip(self.scales, self.spans)]
        denominator = share_unit * unit * weights.denominator * self.denominator
        forms = ((summed(scaled, branch, len(sizes)), sizes) for sizes, branch in shapes(self.settings))
        return combine(*((1, unflattened(form, denominator, sizes)) for form, sizes in forms))

    def distribution(self, values: list[int], sample: slice) -> tuple[list[int], int]:
        """A sample's values and their sum. Only a target may have a negative value, which counts as 0."""
        own = [value if value > 0 else 0 for value in values[sample]]
        require(any(own), "a distribution is zero on a whole sample")
        return own, sum(own)

    def log_ratio_above(self, state: Array, shifted: Shares | None) -> Fraction:
        """Bound the G of a state from above, by the sum of n log(f/q) for one q that is allowed."""
        values, total = self.expectations(state), Fraction(0)
        for sample, share in zip(self.samples, self.shares):
            q, q_sum = p, p_sum = self.distribution(values, sample)
            if shifted is not None:
                q, q_sum = self.distribution(shifted.numerators, sample)
                variation = Fraction(sum(abs(x * q_sum - y * p_sum) for x, y in zip(p, q)), 2 * p_sum * q_sum)
                require(
                    variation <= self.imprecision, "a distribution is shifted by more than the imprecision"
                )
            seen = [(count, y) for count, y in zip(self.counts[sample], q) if count]
            require(all(y for _, y in seen), "a state gives probability 0 to an outcome that was seen")
            top, bottom = (q_sum / (self.shots * share)).as_integer_ratio()
            total += log_sum_bounds((count, count * top, y * bottom) for count, y in seen)[1]
        return total

    def evidence_below(self, weights: Shares, divisor: Fraction) -> Fraction:
        """Bound the sum of n log(r/c) from below."""
        seen = [(count, weight) for count, weight in zip(self.counts, weights.numerators) if count]
        require(all(weight > 0 for _, weight in seen), "an outcome that was seen has weight 0")
        bottom, top = (divisor * weights.denominator).as_integer_ratio()
        return log_sum_bounds((count, weight * top, bottom) for count, weight in seen)[0]


def log_sum_bounds(terms: Iterable[tuple[int, int, int]]) -> tuple[Fraction, Fraction]:
    """Bound the sum of n log(top/bottom), for positive integers. Terms with one n share a logarithm."""
    by_count = defaultdict(list)
    for count, top, bottom in terms:
        by_count[count].append((top, bottom))
    below = above = Fraction(0)
    for count, ratios in by_count.items():
        for start in range(0, len(ratios), FACTORS_AT_ONCE):
            tops, bottoms = zip(*ratios[start : start + FACTORS_AT_ONCE])
            low, high = log_bounds(Fraction(prod(tops), prod(bottoms)))
            below, above = below + count * low, above + count * high
    return below, above


# ======================================================================================================
# 32. Weights that do not depend on the counts ("Weights from a target", "Weights from scores")
# ======================================================================================================

NOISE_LEVELS = (1, 4, 8, 16, 24, 32, 40, 48, 56, 60, 62, 63)
LEVEL_UNIT = 64  # their denominator
WEIGHT_UNIT = 2**20  # scores are rounded to multiples of its reciprocal


def largest_ratio(tops: list[int], bottoms: list[int]) -> tuple[int, int]:
    """The largest |top|/bottom, for positive bottoms."""
    best_top, best_bottom = 0, 1
    for top, bottom in zip(map(abs, tops), bottoms):
        if top * best_bottom > best_top * bottom:
            best_top, best_bottom = top, bottom
    return best_top, best_bottom


def target_weights(experiment: Experiment, target: Array, level: int) -> Shares:
    aimed, uniform = experiment.expectations(target), experiment.expectations(identity(target.order))
    weights = []
    for sample in experiment.samples:
        (t, t_sum), (u, u_sum) = (experiment.distribution(each, sample) for each in (aimed, uniform))
        top, bottom = largest_ratio(t, u)
        scores = [WEIGHT_UNIT * x * bottom // (y * top) for x, y in zip(t, u)]
        bets = [level * WEIGHT_UNIT + (LEVEL_UNIT - level) * score for score in scores]
        mean = sum(bet * (x * u_sum + y * t_sum) for bet, x, y in zip(bets, t, u))  # over 2 * t_sum * u_sum
        scale = 2 * t_sum * u_sum * WEIGHT_UNIT
        weights += [(2 * scale * bet + mean) // (2 * mean) for bet in bets]
    return Shares(weights, WEIGHT_UNIT)


def score_weights(experiment: Experiment, scores: Array, level: int) -> Shares:
    values, traces = experiment.expectations(scores), experiment.expectations(identity(scores.order))
    top, bottom = largest_ratio(values, traces)
    require(top > 0, "every score is 0")
    centred = []
    for sample in experiment.samples:
        z = [WEIGHT_UNIT * x * bottom // (y * top) for x, y in zip(values[sample], traces[sample])]
        mean = sum(z) // len(z)
        variance = sum((each - mean) ** 2 for each in z) // len(z)
        offset = mean + variance // (2 * WEIGHT_UNIT)
        centred += [each - offset for each in z]
    unit = LEVEL_UNIT * max(1, -min(centred))
    return Shares([unit + (LEVEL_UNIT - level) * y for y in centred], unit)


# ======================================================================================================
# 33. Witnesses that pay for their own description ("Codes", Lemma 30)
# ======================================================================================================

PAULI_LETTERS = "IXYZ"
MEASURED_BY = {"X": "XDA", "Y": "YRL", "Z": "ZHV"}
KINDS_OF_CODE = 2


class Code(NamedTuple):
    coefficients: dict[str, int]  # by Pauli words
    cost: int


def read_code(value: Any, qubits: int) -> Code:
    is_ket = type(value) is dict and "pair" in value
    fields(value, "the code", ["size", "pair", "re", "im"] if is_ket else ["size", "words", "coefficients"])
    size = index(value["size"], "the code's size", 1, MAX_CODE_SIZE)
    coefficients, cost = (read_coded_ket if is_ket else read_coded_words)(value, size, qubits)
    return Code(coefficients, KINDS_OF_CODE * size * (size + 1) * cost)


def read_coded_words(value: Any, size: int, qubits: int) -> Code:
    words = items(value["words"], "the code's words", 1, MAX_CODE_WORDS)
    for word in words:
        is_word = type(word) is str and len(word) == qubits and set(word) <= set(PAULI_LETTERS)
        require(is_word and word.strip("I"), "a code's word needs one of IXYZ for each qubit, and not all I")
    require(words == sorted(set(words)), "the code's words must ascend")
    listed = items(value["coefficients"], "the code's coefficients", len(words))
    coefficients = [index(a, "a coefficient of the code", -size, size) for a in listed]
    require(all(coefficients), "a coefficient of the code is 0")
    j = len(words)
    return Code(dict(zip(words, coefficients)), j * (j + 1) * comb(4**qubits - 1, j) * (2 * size) ** j)


def read_coded_ket(value: Any, size: int, qubits: int) -> Code:
    """The witness is minus the partial transpose of |v><v|, and transposing turns Y into -Y."""
    p, q = (
        index(party, "a party of the code", 0, qubits - 1) for party in items(value["pair"], "the pair", 2)
    )
    require(p < q, "the pair must ascend")
    real, imag = (
        [
            index(part, "an entry of the code's ket", -size, size)
            for part in items(value[key], "the code's ket", 4)
        ]
        for key in ("re", "im")
    )
    require((size, 0) in zip(real, imag), "an entry of the code's ket must equal its size")
    projector, coefficients = gram(Array(real, imag, 1), 4), {}
    for first, second in list(product(PAULI_LETTERS, repeat=2))[1:]:
        expectation = sparse_inner(pauli_entries(first + second), projector)
        word = "".join({p: first, q: second}.get(party, "I") for party in range(qubits))
        coefficients[word] = expectation if second == "Y" else -expectation
    return Code(coefficients, comb(qubits, 2) * 4 * (2 * size + 1) ** 6)


def pauli_entries(word: str) -> list[tuple[int, int, int]]:
    return word_entries([(letter, 0, 1) for letter in word], all_apart([2] * len(word)), 2 ** len(word))


def coded_scores(code: Code, experiment: Experiment) -> Array:
    """Return Y, the sum of (a/share) P."""
    shares = experiment.shares * len(experiment.settings) if experiment.poisson else experiment.shares
    unit = lcm(*{share.denominator * c.time.denominator for share, c in zip(shares, experiment.settings)})
    weighed = [
        ([each.letter for each in counted.measurements], numerator_over(share * counted.time, unit))
        for share, counted in zip(shares, experiment.settings)
    ]
    terms = {}
    for word, a in code.coefficients.items():
        measuring = weighed
        for party, letter in enumerate(word):
            if letter != "I":
                measuring = [each for each in measuring if each[0][party] in MEASURED_BY[letter]]
        if measuring:
            terms[word] = Fraction(a * unit, sum(share for _, share in measuring))
    size, common = experiment.setting.size, lcm(*(each.denominator for each in terms.values()))
    real, imag = [0] * size**2, [0] * size**2
    for word, coefficient in terms.items():
        scale = numerator_over(coefficient, common)
        for position, x, y in pauli_entries(word):
            real[position] += scale * x
            imag[position] += scale * y
    return Array(real, imag, common)


# ======================================================================================================
# 34. The question "counts" (Lemmas 17 to 19, and 30 to 32)
# ======================================================================================================

LEAST_P_VALUE = Fraction(1, 10**300)
TESTS = ("fitted", "coded")
FIXED_BEFOREHAND = {"target": "matrix", "witness": "scores"}  # each with the key of its matrix


class Fit(NamedTuple):
    """A state, and optionally the distributions that stand in for its own under imprecision."""

    mixture: Mixture
    shifted: Shares | None


class Evidence(NamedTuple):
    witness: Witness
    divisor: Fraction  # c
    fitted: Shares | None  # the weights, if the certificate chose them
    level: int  # if it did not
    code: Code | None
    physical: Fit


class Counts(MatrixQuestion):
    verdicts = {
        "entangled": "Any {S} source gives evidence this strong, which is a p-value this small, "
        "with probability at most {p_value}.",
        "consistent": "An explicit {S} state is in the confidence region. "
        "This does not mean separable: the source may still be entangled.",
    }
    bracket = "the least log-likelihood ratio G, in nats, of a {S} state"

    @staticmethod
    def claim_keys(verdict: str) -> list[str]:
        return ["p_value", "significance"]

    def __init__(self, problem: Any, proof: Any, setting: Setting) -> None:
        require(setting.version >= 2, "counts need version 2")
        optional = ["target", "witness", "tests", "readout"] if setting.version >= 3 else ["target"]
        fields(problem, "the problem", [*SHARED_KEYS, "statistics", "imprecision", "settings"], optional)
        self.experiment = Experiment(problem, setting)
        self.read_test(problem, setting)

        hints = ["mixture_shifted", "physical_shifted"] if separation_keys(proof) else ["mixture_shifted"]
        fields(proof, "the proof", ["mixture", *separation_keys(proof)], hints)
        mixture = read_mixture(proof["mixture"], setting.layouts, setting)
        self.separable = Fit(mixture, self.read_over_outcomes(proof, "mixture_shifted"))
        self.evidence = self.read_evidence(proof, setting) if "witness" in proof else None
        setting.meter.charge(counts_cost(self, setting))

    def read_test(self, problem: Any, setting: Setting) -> None:
        """Either `fixed` is a target or scores, or `tests` lists what the proof may choose from."""
        given = [key for key in (*FIXED_BEFOREHAND, "tests") if key in problem]
        require(len(given) < 2, "a problem has at most one of target, witness and tests")
        self.fixed: Array | None = None
        self.has_target = "target" in problem
        self.tests = items(problem.get("tests", ["fitted"]), "tests", 1, len(TESTS))
        require(
            all(self.tests.count(each) == 1 and each in TESTS for each in self.tests), "the tests are unknown"
        )
        for key in FIXED_BEFOREHAND.keys() & given:
            fields(problem[key], f"the {key}", ["name", FIXED_BEFOREHAND[key]])
            require(type(problem[key]["name"]) is str, f"the {key}'s name must be a string")
            matrix, with_trace = problem[key][FIXED_BEFOREHAND[key]], 1 if self.has_target else None
            self.fixed, self.tests = read_hermitian(matrix, f"the {key}", setting.size, with_trace), []
        if self.experiment.is_random:
            require("fitted" not in self.tests, "random settings allow no fitted weights")
        if "coded" in self.tests:
            for counted in self.experiment.settings:
                letters = [
                    each for each in counted.measurements if each.letter and each.effects[0].order == 2
                ]
                require(len(letters) == len(setting.dims), "the coded test needs a letter for each qubit")

    def read_over_outcomes(self, value: Any, key: str) -> Shares | None:
        if key not in value:
            return None
        listed = items(value[key], f"{key} (one an outcome)", len(self.experiment.counts))
        numbers = [non_negative(text, f"an entry of {key}") for text in listed]
        common = common_denominator((each.denominator for each in numbers), key)
        self.experiment.setting.meter.hold(
            len(numbers) * number_bytes(common.bit_length()), f"the list {key}"
        )
        return Shares([numerator_over(each, common) for each in numbers], common)

    def read_evidence(self, proof: Any, setting: Setting) -> Evidence:
        """The weights are the certificate's to choose only in the fitted test."""
        value = proof["witness"]
        is_coded = "coded" in self.tests and (
            "fitted" not in self.tests or type(value) is dict and "code" in value
        )
        keys = ["code", "level"] if is_coded else ["weights"] if self.fixed is None else ["level"]
        fields(value, "the witness", ["operator", "divisor", *keys, "bound", "proofs"])
        a = read_hermitian(value["operator"], "the witness", setting.size)
        divisor = number(value["divisor"], "the divisor")
        require(divisor > 0, "the divisor must be positive")
        level = NOISE_LEVELS[index(value.get("level", 0), "the level", 0, len(NOISE_LEVELS) - 1)]
        code = read_code(value["code"], len(setting.dims)) if is_coded else None
        fitted = self.read_over_outcomes(value, "weights")
        physical = Fit(read_physical(proof, setting), self.read_over_outcomes(proof, "physical_shifted"))
        return Evidence(read_witness(value, a, setting), divisor, fitted, level, code, physical)

    def log_ratio_above(self, fit: Fit, setting: Setting) -> Fraction:
        return self.experiment.log_ratio_above(mixture_state(fit.mixture, setting), fit.shifted)

    def in_region(self, g: Fraction, significance: Fraction) -> bool:
        """Whether T(g) certainly exceeds the significance."""
        return log_tail_bounds(g, self.experiment.freedom)[0] > log_above(significance)

    def weights(self, evidence: Evidence) -> Shares:
        if evidence.fitted is not None:
            return evidence.fitted
        matrix = self.fixed if evidence.code is None else coded_scores(evidence.code, self.experiment)
        if matrix is None:
            raise InvalidCertificate("the witness has no weights")
        return (target_weights if self.has_target else score_weights)(self.experiment, matrix, evidence.level)

    def log_ratio_below(self, evidence: Evidence, setting: Setting) -> Fraction:
        """Return g, the sum of n log(r/c), which no separable state's G is below (Lemma 17)."""
        weights = self.weights(evidence)
        derived = self.experiment.operator(weights, evidence.divisor)
        equal = squared_distance(evidence.witness.operator, derived) == 0
        require(equal, "the witness is not the stated sum of the effects")
        require(proved_bound(evidence.witness, setting) <= 0, "the witness's bound exceeds 0")
        return self.experiment.evidence_below(weights, evidence.divisor)

    def log_p_value_above(self, g: Fraction) -> Fraction:
        if self.fixed is not None:
            return log_above(Fraction(len(NOISE_LEVELS))) - g  # Lemmas 19 and 30
        if self.evidence is not None and self.evidence.code is not None:
            return log_above(Fraction(len(self.tests) * len(NOISE_LEVELS) * self.evidence.code.cost)) - g
        return (
            log_above(Fraction(len(self.tests))) + log_tail_bounds(g, self.experiment.freedom)[1]
        )  # Lemma 18

    def check(self, claim: Claim, setting: Setting) -> None:
        require(0 < claim.significance < 1, "the significance must be between 0 and 1")
        require(LEAST_P_VALUE <= claim.p_value <= 1, "p_value must be from 1e-300 to 1")
        if self.evidence is None:
            require(claim.lower == 0, "without a witness, lower must be 0")
        if claim.p_value < 1:
            proved = self.log_p_value_above(claim.lower) <= log_below(claim.p_value)
            require(proved, "p_value is below what lower proves")
        significant = claim.p_value <= claim.significance
        require(significant == (claim.verdict == "entangled"), "entangled means p_value <= significance")
        if claim.verdict == "consistent":
            require(not self.experiment.is_random, "random settings have no confidence region")
            require(self.in_region(claim.upper, claim.significance), "upper is outside the confidence region")

        for measurement in self.experiment.measurements:
            check_measurement(measurement, self.experiment.poisson)
        require(self.log_ratio_above(self.separable, setting) <= claim.upper, "the mixture's G exceeds upper")
        if self.evidence is not None:
            fits = self.in_region(self.log_ratio_above(self.evidence.physical, setting), claim.significance)
            require(fits, "the physical state is outside the confidence region")
            require(claim.lower <= self.log_ratio_below(self.evidence, setting), "lower exceeds the evidence")

    @classmethod
    def data_in_words(cls, certificate: dict[str, Any]) -> list[str]:
        problem, claim = certificate["problem"], certificate["claim"]
        significance = (
            f"p-value: at most {claim['p_value']}, against a significance of {claim['significance']}"
        )
        return [*counts_in_words(problem["settings"]), *assumptions_in_words(problem), significance]

    @classmethod
    def matrices(cls, problem: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        for key in FIXED_BEFOREHAND.keys() & problem.keys():
            yield "Target" if key == "target" else "Scores", problem[key][FIXED_BEFOREHAND[key]]
        for place, counted in enumerate(problem["settings"], 1):
            for part, effects in enumerate(counted["measurements"], 1):
                for outcome, effect in enumerate(effects if type(effects) is list else []):
                    yield f"Setting {place}, measurement {part}, outcome {outcome}", effect


def counts_in_words(settings: list[dict[str, Any]]) -> Iterator[str]:
    for counted in settings:
        names = [each if type(each) is str else "(matrices)" for each in counted["measurements"]]
        names += [f"for the time {counted['time']}"] if "time" in counted else []
        names += [f"with the chance {counted['chance']}"] if "chance" in counted else []
        counts = counted["counts"]
        if "outcomes" in counted:
            counts = [f"{outcome}:{count}" for outcome, count in zip(counted["outcomes"], counts)]
        yield f"Counts: {' '.join(names)}: {' '.join(counts)}"


def assumptions_in_words(problem: dict[str, Any]) -> Iterator[str]:
    if "chance" in problem["settings"][0]:
        yield (
            "Assumed: each shot's setting was drawn afresh with these chances, from a list declared "
            "beforehand, independently of the past and of that shot's state."
        )
        yield "Assumed: every shot was recorded. The source may drift, and the run may stop at will."
    else:
        yield "Assumed: the copies are independent and identical, across all the settings."
        fixed = "times" if problem["statistics"] == "poisson" else "their totals"
        yield f"Assumed: the settings and {fixed} were fixed in advance."
    if problem["statistics"] == "poisson":
        yield "Assumed: the counts are Poisson, with one constant rate and no background subtracted."
    if "readout" in problem:
        errors = "; ".join(" and ".join(pair) for pair in problem["readout"])
        warning = "Overstating them inflates the evidence."
        yield f"Assumed: the qubits' readout errors p(1|0) and p(0|1) are {errors}. {warning}"
    rounding = f", plus {problem['radius']} for rounding" if Fraction(problem["radius"]) else ""
    scope = "all the outcomes together" if problem["statistics"] == "poisson" else "each setting's outcomes"
    most = f"{problem['imprecision']}{rounding}"
    yield f"Assumed: the imprecision of {scope} is at most {most}, in total variation."
    for key in FIXED_BEFOREHAND.keys() & problem.keys():
        label = quote(problem[key]["name"])
        yield f"{key.capitalize()}: the matrix labelled {label}, which checker.py --matrix prints."
        yield f"Assumed: the {key} was chosen before the counts. That is the author's statement."
    tests = f" ({' and '.join(problem.get('tests', ['fitted']))})"
    if FIXED_BEFOREHAND.keys() & problem.keys():
        tests = ""
    yield f"Assumed: the test{tests}, the parties and the kind of separability were chosen before the counts."


def counts_cost(question: Counts, setting: Setting) -> Cost:
    experiment, fits, evidence = question.experiment, [question.separable], question.evidence
    passes = []  # for each pass over the outcomes, the length of its numbers
    if evidence is not None:
        fits.append(evidence.physical)
        given = evidence.divisor.denominator * experiment.imprecision.denominator
        passes.append(
            shares_bits(evidence.fitted) + given.bit_length() + array_bits(evidence.witness.operator)
        )
        if question.fixed is not None:
            passes += [2 * array_bits(question.fixed), 0]
        if evidence.code is not None:
            passes += [
                2 * len(evidence.code.coefficients) * (experiment.scale_bits + experiment.shots.bit_length()),
                0,
            ]
    passes += [state_bits(fit.mixture) + shares_bits(fit.shifted) for fit in fits]
    steps = [semidefinite_cost(effect) for each in experiment.measurements for effect in each.effects]
    outcomes, seen = len(experiment.counts), len(experiment.counts) - experiment.counts.count(0)
    for bits in (each + experiment.scale_bits for each in passes):
        steps.append(contraction_cost(experiment.settings, bits))
        steps.append(
            Cost(
                outcomes * OUTCOME_STEPS * multiplication_time(bits, bits), 2 * outcomes * number_bytes(bits)
            )
        )
    logarithms = seen // FACTORS_AT_ONCE + sum(
        len(set(experiment.counts[each])) for each in experiment.samples
    )
    bits = max(passes) + experiment.scale_bits
    each_logarithm = LOG_TIME + OUTCOME_STEPS * multiplication_time(FACTORS_AT_ONCE * bits, bits)
    steps.append(Cost((len(fits) + 1) * logarithms * each_logarithm, 0))
    return in_turn(*steps, distance_cost(setting.size, setting.size**2, bits))


def shares_bits(shares: Shares | None) -> int:
    return 0 if shares is None else max(largest(shares.numerators), shares.denominator).bit_length()


# ======================================================================================================
# 35. A family of matrices ("sweep", Lemma 26)
# ======================================================================================================

Point = tuple[Fraction, ...]  # each parameter's share of the way through its range


class Piece(NamedTuple):
    """The value of one step, times the constant matrix entries / denominator."""

    step: int
    entries: list[Entry]
    denominator: int

    def norm_above(self) -> Fraction:
        squares = sum(real * real + imag * imag for _, real, imag in self.entries)
        return Fraction(isqrt(squares << 32) + 1, self.denominator << 16)


class Corner(NamedTuple):
    """The family's matrix X at a point is within `error` of `matrix`."""

    matrix: Array
    error: Fraction


class Family:
    """X = V*M + (1 - V)*tr(M)*I/D, as a sum of pieces. Each piece is Hermitian by its form."""

    def __init__(self, problem: Any, setting: Setting) -> None:
        self.size = setting.size
        require(self.size <= MAX_FAMILY_DIMENSION, "a family's dimension exceeds 64")
        names, self.ranges = zip(*map(read_parameter, items(problem["parameters"], "parameters", 1, 2)))
        require(len(set(names)) == len(names), "two parameters have one name")
        self.triangle = choice(problem, "the problem", "domain", ["box", "triangle"]) == "triangle"
        require(not self.triangle or self.ranges == ((0, 1), (0, 1)), "a triangle's ranges must be 0 to 1")

        program = self.program = Program(list(names))
        components = items(problem["components"], "components", 1, MAX_COMPONENTS)
        pieces = [piece for component in components for piece in self.read_component(component)]
        total = program.constant(0)  # tr M
        for step, entries, denominator in pieces:
            diagonal = sum(real for position, real, _ in entries if position % (self.size + 1) == 0)
            if diagonal:
                total = program.step(
                    "+", total, program.times(step, program.constant(Fraction(diagonal, denominator)))
                )
        visibility = program.read(problem["visibility"])
        noise = program.minus(program.constant(1), visibility)
        self.pieces = [piece._replace(step=program.times(visibility, piece.step)) for piece in pieces]
        white = [(j * (self.size + 1), 1, 0) for j in range(self.size)]
        self.pieces.append(Piece(program.times(noise, total), white, self.size))
        self.norms = [piece.norm_above() for piece in self.pieces]
        self.denominator = common_denominator((piece.denominator for piece in self.pieces), "the components")
        self.of_kets = all("ket" in component for component in components)
        self.weights = [visibility, noise, *(program.read(component["weight"]) for component in components)]

    def read_component(self, value: Any) -> list[Piece]:
        form = next((key for key in ("ket", "entries") if type(value) is dict and key in value), "matrix")
        fields(value, "a component", ["weight", form])
        program, size = self.program, self.size
        weight = program.read(value["weight"])
        if form == "matrix":
            matrix = read_hermitian(value["matrix"], "a component's matrix", size)
            parts = enumerate(zip(matrix.real, matrix.imag))
            return [Piece(weight, [(at, x, y) for at, (x, y) in parts if x or y], matrix.denominator)]
        listed = self.read_listed(value[form], 1 if form == "ket" else 2)
        pieces = []
        for (j, k), real, imag in self.outer(listed) if form == "ket" else listed:
            require(j <= k, "an entry lies below the diagonal")
            if j == k:
                require(imag == program.constant(0), "a diagonal entry's imaginary part must be 0")
                pieces.append(Piece(program.times(weight, real), [(j * size + j, 1, 0)], 1))
            else:
                above, below = j * size + k, k * size + j
                pieces.append(Piece(program.times(weight, real), [(above, 1, 0), (below, 1, 0)], 1))
                pieces.append(Piece(program.times(weight, imag), [(above, 0, 1), (below, 0, -1)], 1))
        return pieces

    def read_listed(self, value: Any, indices: int) -> list[tuple[tuple[int, ...], int, int]]:
        """Read the indices, and the places of the real and the imaginary part, of each entry."""
        listed = []
        for entry in items(value, "a component's entries", 1, self.size**indices):
            *where, real, imag = items(entry, "an entry", indices + 2)
            position = tuple(index(j, "an entry's index", 0, self.size - 1) for j in where)
            listed.append((position, self.program.read(real), self.program.read(imag)))
        require(all(a[0] < b[0] for a, b in zip(listed, listed[1:])), "a component's entries must ascend")
        return listed

    def outer(
        self, ket: list[tuple[tuple[int, ...], int, int]]
    ) -> Iterator[tuple[tuple[int, ...], int, int]]:
        """The upper triangle of |v><v|: (a + ib)(c - id) = ac + bd + i(bc - ad)."""
        program = self.program
        for (j, a, b), (k, c, d) in combinations_with_replacement(ket, 2):
            real = program.step("+", program.times(a, c), program.times(b, d))
            imag = program.constant(0) if j == k else program.minus(program.times(b, c), program.times(a, d))
            yield j + k, real, imag

    def values(self, sides: Iterable[Interval]) -> list[Interval]:
        """From shares of the ranges to the parameters themselves."""
        return [
            Interval(low + side.low * (high - low), low + side.high * (high - low))
            for side, (low, high) in zip(sides, self.ranges)
        ]

    def corner(self, where: Point) -> Corner:
        """Each piece is taken at the middle of its enclosure."""
        jets = self.program.jets(self.values(map(point, where)), [0] * len(where))
        values = [jets[piece.step].value for piece in self.pieces]
        middles = [(low + high) / 2 / piece.denominator for (low, high), piece in zip(values, self.pieces)]
        common = common_denominator((middle.denominator for middle in middles), "a corner")
        real, imag = [0] * self.size**2, [0] * self.size**2
        for piece, middle in zip(self.pieces, middles):
            scale = numerator_over(middle, common)
            for position, x, y in piece.entries:
                real[position] += scale * x
                imag[position] += scale * y
        error = sum((high - low) / 2 * norm for (low, high), norm in zip(values, self.norms))
        return Corner(Array(real, imag, common), Fraction(error))

    def stray(self, sides: list[Interval]) -> tuple[Fraction, bool]:
        """Bound how far X is from the interpolation of its true corners (Lemma 26).

        Also say whether X is positive semidefinite by construction.
        """
        box = self.values(sides)
        directions = [[1]] if len(box) == 1 else [[1, 0], [0, 1]] + [[1, -1]] * self.triangle
        passes = [self.program.jets(box, direction) for direction in directions]
        total = Fraction(0)
        for piece, norm in zip(self.pieces, self.norms):
            low, high = passes[0][piece.step].value
            slopes = [jets[piece.step].slopes for jets in passes]
            bends = [max(-each[1].low, each[1].high) for each in slopes if each is not None]
            is_smooth = len(bends) == len(passes)
            require(not self.triangle or (is_smooth and not any(bends)), "a triangle's family must be affine")
            smooth = sum((side.high - side.low) ** 2 / 8 * bend for side, bend in zip(box, bends))
            total += norm * (min(smooth, high - low) if is_smooth else high - low)
        return total, self.of_kets and all(passes[0][step].value.low >= 0 for step in self.weights)


def read_parameter(value: Any) -> tuple[str, tuple[Fraction, Fraction]]:
    fields(value, "a parameter", ["name", "from", "to"])
    name = value["name"]
    is_free = type(name) is str and NAME.fullmatch(name) and name != "pi" and name not in FUNCTIONS
    require(is_free, f"a parameter cannot be named {quote(name)}")
    low, high = number(value["from"], "from"), number(value["to"], "to")
    require(low < high, "a parameter's range is empty")
    return name, (low, high)


# ======================================================================================================
# 36. The question "sweep" (Lemmas 26 and 27)
# ======================================================================================================

REMEMBERED_CORNERS = 512

CELL_KEYS = {
    "undecided": [],
    "entangled": ["radius", "witness"],
    "inseparable": ["radius", "witness"],
    "separable": ["radius", "mixtures"],
    "unphysical": ["radius", "vector"],
}

# Where a sweep has inseparable cells, its two ends bound different shares (Lemma 27).
TWO_SHARES = (
    "Bounds: on a share of at least {lower} of the range, the member is not {S}: it may be no state"
    " at all. On a share of at most {upper}, it is a state and not {S}."
)


class Cell(NamedTuple):
    sides: list[Interval]  # within 0 to 1
    corners: list[Point]
    share: Fraction  # of the domain
    kind: str
    radius: Fraction
    indices: list[int]  # of its witness, or of a mixture for each corner
    vector: Array | None


def corners_of(sides: list[Interval], triangle: bool) -> list[Point]:
    """In lexicographic order. In a triangle they include where the box meets the edge u + v = 1."""
    corners: set[Point] = set(product(*sides))
    if triangle:
        u, v = sides
        corners |= {(x, 1 - x) for x in (u.low, u.high, 1 - v.low, 1 - v.high)}
        corners = {(x, y) for x, y in corners if x + y <= 1 and u.low <= x <= u.high and v.low <= y <= v.high}
    return sorted(corners)


def share_of(sides: list[Interval], triangle: bool) -> Fraction:
    """In a triangle, the points beyond (x, y) on both axes are the share max(1 - x - y, 0)^2."""
    if not triangle:
        return Fraction(prod(side.high - side.low for side in sides))
    (u, v), zero = sides, Fraction(0)
    beyond = [max(1 - x - y, zero) ** 2 for x, y in product(u, v)]
    return beyond[0] - beyond[1] - beyond[2] + beyond[3]


class Sweep(MatrixQuestion):
    verdicts = {"bracketed": "The two bounds below are at most {width} apart."}
    bracket = "the share of the range on which the family's member is a state, and not {S}"

    def __init__(self, problem: Any, proof: Any, setting: Setting) -> None:
        require(setting.version >= 2, "a sweep needs version 2")
        fields(problem, "the problem", [*SHARED_KEYS, "parameters", "domain", "components", "visibility"])
        fields(proof, "the proof", ["tree", "cells", "witnesses", "mixtures"])
        self.family = Family(problem, setting)
        self.witnesses = []
        for value in items(proof["witnesses"], "witnesses", 0, MAX_CELLS):
            fields(value, "a witness", ["operator", "bound", "proofs"])
            a = read_hermitian(value["operator"], "a witness", setting.size)
            self.witnesses.append(read_witness(value, a, setting))
        listed = items(proof["mixtures"], "mixtures", 0, 5 * MAX_CELLS)
        self.mixtures = [read_mixture(value, setting.layouts, setting) for value in listed]
        require(type(proof["tree"]) is str, "the tree must be a string")
        listed = items(proof["cells"], "cells", 1, MAX_CELLS)
        require(len(listed) == proof["tree"].count(LEAF), "there must be one cell for each leaf")
        boxes = list(leaves_of(proof["tree"], len(self.family.ranges)))
        self.cells = [self.read_cell(value, box) for value, box in zip(listed, boxes)]
        self.costs = SweepCosts(self)
        setting.meter.charge(self.costs.total)

    def read_cell(self, value: Any, box: Box) -> Cell:
        """The tree alone gives the cell's place, so the cells cover the whole domain."""
        kind = choice(value, "a cell", "kind", CELL_KEYS)
        fields(value, "a cell", ["kind", *CELL_KEYS[kind]])
        sides = [
            Interval(Fraction(2**k + c - 1, 2 ** (k + 1)), Fraction(2**k + c + 1, 2 ** (k + 1)))
            for c, k in box
        ]
        corners, share = corners_of(sides, self.family.triangle), share_of(sides, self.family.triangle)
        require(share > 0 or kind == "undecided", "a cell outside the triangle must be undecided")
        indices = []
        if "witness" in value:
            indices = [index(value["witness"], "a cell's witness", 0, len(self.witnesses) - 1)]
        if "mixtures" in value:
            listed = items(value["mixtures"], "a cell's mixtures (one a corner)", len(corners))
            indices = [index(each, "a cell's mixture", 0, len(self.mixtures) - 1) for each in listed]
        vector = (
            read_array(value["vector"], "a cell's vector", self.family.size) if "vector" in value else None
        )
        return Cell(
            sides, corners, share, kind, non_negative(value.get("radius", "0"), "a radius"), indices, vector
        )

    def check(self, claim: Claim, setting: Setting) -> None:
        detected = sum(cell.share for cell in self.cells if cell.kind in ("entangled", "inseparable"))
        excluded = sum(cell.share for cell in self.cells if cell.kind in ("separable", "unphysical"))
        require(claim.lower <= detected, "lower exceeds the share that is detected")
        require(claim.upper >= 1 - excluded, "upper is below the share that is left")
        gaps = [gap_operator(each.operator, proved_bound(each, setting)) for each in self.witnesses]
        matrices = [mixture_matrix(mixture, setting) for mixture in self.mixtures]
        corner_at = lru_cache(maxsize=REMEMBERED_CORNERS)(self.family.corner)
        for cell in self.cells:
            if cell.kind != "undecided":
                self.check_cell(cell, list(map(corner_at, cell.corners)), gaps, matrices, setting)
                setting.meter.advance(self.costs.of_cell(cell).time)

    def check_cell(
        self, cell: Cell, corners: list[Corner], gaps: list[Array], matrices: list[Array], setting: Setting
    ) -> None:
        """Each matrix of the cell is within `own` of a mean of the corners, and its ball within r."""
        r, size = cell.radius, setting.size
        stray, is_built = self.family.stray(cell.sides)
        own = stray + max(corner.error for corner in corners)
        traces = [trace(corner.matrix) for corner in corners]
        require(r >= own + setting.radius * (max(traces) + size * own), "a cell's radius is too small")
        require(min(traces) > size * r, "a cell's trace is not shown to be positive")

        for place, ((x, _), total) in enumerate(zip(corners, traces)):
            if cell.kind == "separable":
                chosen = cell.indices[place]
                covered = within_ball(
                    self.mixtures[chosen], matrices[chosen], combine((1 / total, x)), r / total
                )
                require(covered, "a mixture does not cover its corner")
            elif cell.vector is not None:
                projector = gram(cell.vector, size)
                require(inner(projector, x) < -r * trace(projector), "a corner is not shown to be unphysical")
            else:
                w = gaps[cell.indices[0]]
                value = inner(w, x)
                require(value < 0 and value**2 > r**2 * inner(w, w), "a witness does not detect a corner")
            if cell.kind == "entangled" and not is_built:
                require(
                    semidefinite(combine((1, x), (-own, identity(size)))),
                    "a cell is not shown to hold states",
                )
            if cell.kind == "inseparable":
                nearly = semidefinite(combine((1, x), (PHYSICAL_SLACK * total, identity(size))))
                require(nearly, "a corner of an inseparable cell is far from any state")

    @classmethod
    def data_in_words(cls, certificate: dict[str, Any]) -> list[str]:
        return family_in_words(certificate["problem"], certificate["proof"]) + super().data_in_words(
            certificate
        )

    @classmethod
    def bracket_in_words(cls, certificate: dict[str, Any]) -> str:
        has_two_shares = any(cell["kind"] == "inseparable" for cell in certificate["proof"]["cells"])
        return TWO_SHARES if has_two_shares else super().bracket_in_words(certificate)

    @classmethod
    def matrices(cls, problem: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        for place, component in enumerate(problem["components"], 1):
            if "matrix" in component:
                yield f"Constant matrix {place}", component["matrix"]


def family_in_words(problem: dict[str, Any], proof: dict[str, Any]) -> list[str]:
    ranges = [f"{each['from']} <= {each['name']} <= {each['to']}" for each in problem["parameters"]]
    lines = [f"Range: {', '.join(ranges)}" + ", with a sum of at most 1" * (problem["domain"] == "triangle")]
    unit = "sqrt(-1)" if any(each["name"] == "i" for each in problem["parameters"]) else "i"
    lines.append(f"Family: V*M/tr(M) + (1-V)*I/D, where V = {problem['visibility']} and M is the sum of")
    for place, component in enumerate(problem["components"], 1):
        what = f"constant matrix {place}, which --matrix prints"
        if "matrix" not in component:
            listed = component.get("ket") or component["entries"]
            parts = [
                f"{where}: {real}" + f" + {unit}*({imag})" * (imag != "0") for *where, real, imag in listed
            ]
            what = (
                "|v><v|, where v has " if "ket" in component else "the Hermitian matrix with "
            ) + ", ".join(parts)
        lines.append(f"  ({component['weight']}) times {what}")
    kinds = [cell["kind"] for cell in proof["cells"]]
    if len(ranges) == 2:
        return [
            *lines,
            "Cells: " + ", ".join(f"{kinds.count(kind)} {kind}" for kind in CELL_KEYS if kind in kinds),
        ]
    _, (low, high) = read_parameter(problem["parameters"][0])
    start = low
    for ((c, k),), kind, following in zip(leaves_of(proof["tree"], 1), kinds, [*kinds[1:], None]):
        if kind != following:
            end = low + (high - low) * Fraction(2**k + c + 1, 2 ** (k + 1))
            lines.append(f"Region: {kind} from {start} to {end}")
            start = end
    return lines


class SweepCosts:
    """The cost of each cell, and of them all."""

    def __init__(self, question: Sweep) -> None:
        family = self.family = question.family
        self.pass_time = program_time(family.program)
        self.entries = sum(len(piece.entries) for piece in family.pieces)
        entry_bits = max(abs(x) + abs(y) for piece in family.pieces for _, x, y in piece.entries).bit_length()
        self.bits = corner_bits(family) + entry_bits + family.denominator.bit_length()
        self.mixture_bits = list(map(state_bits, question.mixtures))
        self.witness_bits = [gap_bits(each.operator, each.bound) for each in question.witnesses]
        cells = in_turn(
            Cost(0, 0), *(self.of_cell(cell) for cell in question.cells if cell.kind != "undecided")
        )
        held = (
            self.mixture_bits
            + self.witness_bits
            + [self.bits] * min(REMEMBERED_CORNERS, 5 * len(question.cells))
        )
        self.total = Cost(
            cells.time, cells.memory + sum(2 * family.size**2 * number_bytes(each) for each in held)
        )

    def of_cell(self, cell: Cell) -> Cost:
        size, corners, bits = self.family.size, len(cell.corners), self.bits + fraction_bits(cell.radius)
        passes = len(cell.sides) + self.family.triangle + corners // 2
        time = passes * self.pass_time + corners * entrywise_cost(self.entries, bits, 0).time
        if cell.kind == "separable":
            other_bits = max(self.mixture_bits[each] for each in cell.indices)
        elif cell.vector is not None:
            other_bits = 2 * array_bits(cell.vector)
        else:
            other_bits = self.witness_bits[cell.indices[0]]
            time += corners * size**3 * multiplication_time(size * bits // 4, size * bits // 4)
        time += corners * distance_cost(size, size**2, bits + other_bits).time
        return Cost(time, 4 * size**2 * number_bytes(size * bits))


def corner_bits(family: Family) -> int:
    """Each step that divides may bring a new factor into a corner's denominator."""
    divisions = sum(name == "reciprocal" or name == "number" for name, *_ in family.program.steps)
    return TYPICAL_CORNER_BITS + TYPICAL_HALVINGS * min(divisions, len(family.pieces))


# ======================================================================================================
# 37. Which lemmas and sections a certificate rests on. This only tells a reader what to skip
# ======================================================================================================


class Grounds(NamedTuple):
    lemmas: tuple[int, ...]
    parts: tuple[str, ...] = ()


EVERY_CHECK = ("limits", "matrices", "reading", "envelope", "questions/question", "certificates", "command")
DENSE = ("products", "parties", "rules/mixtures")
SAMPLES = ("questions/effects", "questions/contractions", "questions/samples")
TREES = ("rules/trees", "rules/leaves", "rules/cone", "rules/boxes")

# By a question, a kind, a verdict or a key that occurs in the certificate.
GROUNDS = {
    "decide": Grounds((1, 5), (*DENSE, "questions/physical", "questions/decide")),
    "bound": Grounds((1, 6), (*DENSE, "questions/physical", "questions/bound")),
    "threshold": Grounds((1, 2, 7), (*DENSE, "questions/physical", "questions/threshold")),
    "measured": Grounds((1, 8), (*DENSE, "questions/physical", "questions/measured")),
    "counts": Grounds(
        (1, 17, 18, 20), (*DENSE, *SAMPLES, "logarithms", "questions/physical", "questions/counts")
    ),
    "sweep": Grounds(
        (1, 20, 26, 27, 28),
        (
            *DENSE,
            "logarithms",
            "intervals",
            "programs",
            "rules/trees",
            "questions/families",
            "questions/sweep",
        ),
    ),
    "k-separable": Grounds((21,)),
    "depth": Grounds((21,)),
    "schmidt": Grounds((21,)),
    "separable": Grounds((2,)),
    "phases": Grounds((16,)),
    "physical": Grounds((9,)),
    "level": Grounds((19,), ("rules/weights",)),
    "code": Grounds((30,), ("rules/codes",)),
    "scores": Grounds((30,)),
    "tests": Grounds((30,)),
    "chance": Grounds((30, 31)),
    "largest": Grounds((32,)),
    "proofs": Grounds((), ("rules/witnesses",)),
    "boxes": Grounds((3, 13), TREES),
    "squares": Grounds((4,), ("rules/squares",)),
    "realignment": Grounds((14,), ("rules/squares", "rules/realignment")),
    "filtered": Grounds((15,), ("rules/filters",)),
    "fidelity": Grounds((22,), ("rules/squares", "rules/fidelity")),
    "planes": Grounds((13, 23), (*TREES, "rules/planes")),
    "projector": Grounds((24,), ("rules/squares", "rules/boxes", "rules/projectors")),
    "wedge": Grounds((29,), ("rules/squares", "rules/boxes", "rules/projectors")),
}
HOLDING_RULES = (
    "witness",
    "witnesses",
    "proofs",
    "proof",
    "mixture",
    "mixtures",
    "noise",
    "physical",
    "cells",
)


def features(value: Any) -> Iterator[str]:
    """The kinds in a proof, and the keys of what has no kind."""
    for member in value if type(value) is list else [value]:
        if type(member) is dict:
            yield from [member["kind"]] if "kind" in member else member.keys() - {"bound"}
            for key in HOLDING_RULES:
                yield from features(member.get(key))


def grounds_of(certificate: dict[str, Any]) -> Grounds:
    """The certificate must have passed `check`."""
    problem = certificate["problem"]
    named = {problem["question"], certificate["claim"]["verdict"], *problem}
    named.update(*(features(problem.get(key)) for key in ("separability", "witness", "settings")))
    named.add(certificate.get("input", {}).get("imprecision", "").partition(",")[0])
    used = [GROUNDS[name] for name in named.union(features(certificate["proof"])) if name in GROUNDS]
    parts = {part for each in used for part in each.parts}.union(EVERY_CHECK)
    lemmas = sorted({lemma for each in used for lemma in each.lemmas})
    return Grounds(tuple(lemmas), tuple(part for part in PARTS if part in parts))


def in_runs(numbers: Iterable[int]) -> str:
    """Such as 1, 3-5, 9."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    return ", ".join(str(run[0]) + f"-{run[-1]}" * (len(run) > 1) for run in runs)


def grounds_in_words(certificate: dict[str, Any]) -> str:
    lemmas, parts = grounds_of(certificate)
    sections = in_runs(PARTS.index(part) + 1 for part in parts)
    return f"To audit: Lemmas {in_runs(lemmas)} of soundness.md, and sections {sections} of checker.py"


# ======================================================================================================
# 38. The whole certificate, and the tables of rules and questions
# ======================================================================================================

BOUND_RULES = {
    "boxes": BoundRule(1, read_boxes, check_boxes),
    "squares": BoundRule(1, read_squares, check_squares),
    "realignment": BoundRule(2, read_realignment, check_realignment, for_schmidt=True),
    "filtered": BoundRule(2, read_filtered, check_filtered),
    "fidelity": BoundRule(2, read_fidelity, check_fidelity, for_products=False, for_schmidt=True),
    "planes": BoundRule(2, read_planes, check_planes, for_products=False, for_schmidt=True),
    "wedge": BoundRule(2, read_wedge, check_wedge, for_products=False, for_schmidt=True),
    "projector": BoundRule(2, read_projector, check_projector, for_products=False, for_schmidt=True),
}


QUESTIONS: dict[str, type[Question]] = {
    "decide": Decide,
    "bound": Bound,
    "threshold": Threshold,
    "measured": Measured,
    "counts": Counts,
    "sweep": Sweep,
}


CONDITIONAL = (
    "The author's statement, not checked: the imprecision is no calibration, but about the largest that the "
    "claim withstands. The claim holds unless the measurement errs by more."
)
LARGEST_IMPRECISION = {
    "largest": [CONDITIONAL],
    "largest, and near the error shown": [
        CONDITIONAL,
        "Warning (the author's statement, not checked): no state was found that fits the counts at a third "
        "of that imprecision, so the measurement's own error may be as large.",
    ],
}


def check(
    certificate: dict[str, Any],
    mapper: Mapper = map,
    *,
    no_limit: bool = False,
    progress: Callable[[Progress], object] | None = None,
) -> None:
    """Raise InvalidCertificate unless the proof establishes the claim.

    `mapper(function, batches)` may run the leaves of boxes elsewhere, and return the results in any order.
    `no_limit` lifts the default limits on cost, past which the exception is LimitExceeded.
    `progress` is called up to ten times a second, and at the end.
    """
    meter = Meter(no_limit, progress)
    question, claim, setting = read_certificate(certificate, mapper, meter)
    meter.start()
    question.check(claim, setting)
    meter.finish()


def read_input(value: Any, problem: Any, kind: type[Question]) -> None:
    """Require the form of "The author's statements". No rule uses them."""
    fields(value, "the input", [], ["last_digit", "channel", "imprecision"])
    require(value, "the input is empty")
    if "last_digit" in value:
        require(number(value["last_digit"], "last_digit") > 0, "last_digit must be positive")
    if "channel" in value:
        require(value["channel"] is True, "channel must be true")
        require(kind.is_a_choi_state(problem), "a channel needs decide or threshold, and two parties")
    if "imprecision" in value:
        choice(value, "the input", "imprecision", LARGEST_IMPRECISION)
        require(kind is Counts, "only counts have an imprecision")


def input_in_words(value: dict[str, Any]) -> list[str]:
    lines = []
    if "channel" in value:
        lines.append(
            "The author's statement, not checked: the matrix is the normalised Choi state of a channel from "
            "A, its input, to B, its output. A channel breaks entanglement when that state is separable."
        )
    if "imprecision" in value:
        lines += LARGEST_IMPRECISION[value["imprecision"]]
    if "last_digit" in value:
        lines.append(
            f"Warning (the author's statement, not checked): decimals whose last place is "
            f"{value['last_digit']} were taken as exact, and the verdict was not shown to withstand "
            "a change in that digit."
        )
    return lines


def read_certificate(certificate: Any, mapper: Mapper, meter: Meter) -> tuple[Question, Claim, Any]:
    choice(certificate, "the certificate", "format", ["certsep-certificate"])
    version = certificate.get("version")
    require(type(version) is int and version in VERSIONS, "the version must be 1, 2 or 3")
    fields(certificate, "the certificate", ["format", "version", "problem", "claim", "proof"], ["input"])

    problem = certificate["problem"]
    kind = QUESTIONS[choice(problem, "the problem", "question", QUESTIONS)]
    setting = kind.setting_of(problem, Envelope(version, mapper, meter, BOUND_RULES))
    if "input" in certificate:
        require(version >= 3, "the key 'input' needs version 3")
        read_input(certificate["input"], problem, kind)

    claim = read_claim(certificate["claim"], kind)
    meter.scalar_bits = sum(map(fraction_bits, [claim.lower, claim.upper]))
    return kind(problem, certificate["proof"], setting), claim, setting


def describe(certificate: dict[str, Any]) -> str:
    """Put the claim in words. The certificate must have passed `check`."""
    question = QUESTIONS[certificate["problem"]["question"]]
    lines = question.problem_in_words(certificate) + input_in_words(certificate.get("input", {}))
    return "\n".join([*lines, *question.claim_in_words(certificate), grounds_in_words(certificate)])


def meaning_of(certificate: dict[str, Any]) -> list[str]:
    return QUESTIONS[certificate["problem"]["question"]].meaning(certificate)


def matrix_lines(certificate: dict[str, Any]) -> Iterator[str]:
    """Spell out each matrix of the problem, a row to a line. The certificate must have passed `check`."""
    problem = certificate["problem"]
    for title, value in QUESTIONS[problem["question"]].matrices(problem):
        size = len(value["re"])
        matrix = read_array(value, "a matrix", size, size)
        yield f"{title}:"
        for real, imag in zip(rows_of(matrix.real, size), rows_of(matrix.imag, size)):
            entries = [entry_in_words(x, y, matrix.denominator) for x, y in zip(real, imag)]
            yield "  " + " ".join(entries)


def entry_in_words(real: int, imag: int, denominator: int) -> str:
    """Such as 1/2, or 1/2-1/3*i."""
    text = str(Fraction(real, denominator))
    if imag:
        sign = "+" if imag > 0 else "-"
        text += f"{sign}{Fraction(abs(imag), denominator)}*i"
    return text


def estimate(certificate: dict[str, Any], *, no_limit: bool = True) -> Cost:
    """Read a certificate, and return what `check` would cost. With `no_limit=False`, refuse as it would."""
    meter = Meter(no_limit)
    read_certificate(certificate, map, meter)
    meter.start()
    return meter.estimate


# ======================================================================================================
# 39. The command ("The checker's answer")
# ======================================================================================================

VALID, INVALID, BAD_USAGE, UNCHECKED = 0, 1, 2, 3
CLOSED_PIPE = 141  # as if ended by SIGPIPE
STANDARD_ERROR = 2  # its file descriptor
WIPE_LINE = "\r\033[K"
USAGE = "usage: checker.py [--matrix] [--no-limit] CERTIFICATE..."
HELP = f"""\
{USAGE}

Check certsep certificates, plain or gzipped, in exact arithmetic.

  --matrix    also print the exact matrices of each valid certificate's problem
  --no-limit  check even if that would take over {duration(DEFAULT_SECONDS)} or need much memory
  -h, --help  print this

The last line starts with one of these words, and the exit status agrees:

  VALID      0  every claim is proved
  INVALID    1  a certificate does not prove its claim (2: wrong usage, or no such file)
  UNCHECKED  3  a check was too costly or was interrupted; the proof may be true or false

If the answer cannot be written, standard error says so, and the exit status is 2."""


def main(argv: Sequence[str]) -> int:
    """Return the exit status. `argv` holds the arguments, without the program's name."""
    return delivered(partial(run, list(argv)))


def delivered(command: Callable[[], int]) -> int:
    """Return the command's status, unless what it prints cannot be written, which is no verdict."""
    if sys.stdout is None:
        return undelivered("it is closed")
    try:
        try:
            status = command()
        except KeyboardInterrupt:
            print("UNCHECKED: interrupted")
            status = UNCHECKED
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes again at its exit
        return CLOSED_PIPE if isinstance(error, BrokenPipeError) else undelivered(error.strerror)
    return status


def undelivered(cause: object) -> int:
    line = f"UNCHECKED: cannot write to standard output ({cause}); send it somewhere else\n"
    with suppress(OSError):
        os.write(STANDARD_ERROR, line.encode(errors="replace"))
    return BAD_USAGE


def run(argv: list[str]) -> int:
    end = argv.index("--") if "--" in argv else len(argv)  # whatever follows is a file
    flags = [word for word in argv[:end] if word.startswith("-")]
    paths = [word for word in argv[:end] if word not in flags] + argv[end + 1 :]
    if "-h" in flags or "--help" in flags:
        print(HELP)
        return VALID
    if not paths or not set(flags) <= {"--matrix", "--no-limit"}:
        print(f"INVALID: {USAGE}")
        return BAD_USAGE

    statuses = []
    for path in paths:
        try:
            with open(path, "rb") as file:
                data = file.read(MAX_BYTES + 1)
        except (OSError, ValueError) as error:
            print(f"INVALID: cannot read {path!a}: {type(error).__name__}")
            return BAD_USAGE
        if len(paths) == 1:
            return answer(data, flags)
        print(f"File: {path!a}", flush=True)
        statuses.append(answer(data, flags))
        print()
    for status, word in [(INVALID, "INVALID"), (UNCHECKED, "UNCHECKED")]:
        if status in statuses:
            print(f"{word}: {statuses.count(status)} of {len(paths)} files")
            return status
    print(f"VALID: all {len(paths)} files")
    return VALID


def answer(data: bytes, flags: list[str]) -> int:
    """Check one file's content, print the answer, and return its status."""
    try:
        certificate = checked(data, no_limit="--no-limit" in flags)
    except LimitExceeded as error:
        print(f"UNCHECKED: {error}")
        return UNCHECKED
    except InvalidCertificate as error:
        print(f"INVALID: {error}")
        return INVALID
    except Exception as error:  # anything else, such as lack of memory, is no proof either
        print(f"INVALID: {error!a}")
        return INVALID
    print(describe(certificate))
    if "--matrix" in flags:
        for line in matrix_lines(certificate):
            print(line)
    print(f"SHA-256 of the file: {hashlib.sha256(data).hexdigest()}")
    print(*meaning_of(certificate), f"VALID: {certificate['claim']['verdict']}", sep="\n")
    return VALID


def checked(data: bytes, no_limit: bool) -> dict[str, Any]:
    """Parse and check. On a terminal, show the progress meanwhile."""
    certificate = parse(data, no_limit=no_limit)
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    try:
        check(certificate, no_limit=no_limit, progress=show if on_terminal else None)
    finally:
        if on_terminal:
            show("")
    return certificate


def show(status: object) -> None:
    print(f"{WIPE_LINE}{status}", end="", file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
