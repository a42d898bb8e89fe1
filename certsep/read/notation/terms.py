"""Sums of sparse matrices whose coefficients stay text, so that their digits still tell their rounding."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from certsep.model.errors import InputError

MAX_TERMS = 2**16
MAX_WORK = 2**21  # entries that one formula may make on the way
_LARGEST = 2**25  # of an entry, so that doubles hold every sum of products exactly
_LONGEST = 4000  # characters in a coefficient

Sparse = dict[tuple[int, int], complex]  # Gaussian integers, by row and column


class Term(NamedTuple):
    """coefficient · entries / √2^roots."""

    entries: Sparse
    coefficient: str = "1"
    roots: int = 0


def times(left: str, right: str) -> str:
    """Signs and factors of 1 leave a plain number plain."""
    if right in ("1", "-1"):
        left, right = right, left
    if left == "1":
        return right
    if left == "-1" and re.fullmatch(r"(?:[0-9.]+(?:\([0-9]+\))?|\([0-9.]+ ?± ?[0-9.]+\)) ?[ij]?", right):
        return f"-{right}"
    return f"({left})*({right})"


class Workshop:
    """Multiplies terms out, and refuses once that has cost too much."""

    def __init__(self) -> None:
        self.work = 0

    def spend(self, entries: int, terms: int = 0) -> None:
        self.work += entries
        if self.work > MAX_WORK or terms > MAX_TERMS:
            raise InputError("has too many terms once multiplied out; give the matrix instead")

    def _joined(self, left: Term, right: Term, entries: Sparse) -> Term:
        coefficient = times(left.coefficient, right.coefficient)
        if len(coefficient) > _LONGEST or max(map(abs, entries.values()), default=0) > _LARGEST:
            raise InputError("is too large once multiplied out; give the matrix instead")
        return Term({place: z for place, z in entries.items() if z}, coefficient, left.roots + right.roots)

    def kron(self, left: list[Term], right: list[Term], rows: int, columns: int) -> list[Term]:
        """`rows` and `columns` are those of the right."""
        self.spend(_size(left) * _size(right), len(left) * len(right))

        def entries(a: Sparse, b: Sparse) -> Sparse:
            return {
                (j * rows + m, k * columns + n): x * y for (j, k), x in a.items() for (m, n), y in b.items()
            }

        return [self._joined(a, b, entries(a.entries, b.entries)) for a in left for b in right]

    def product(self, left: list[Term], right: list[Term]) -> list[Term]:
        self.spend(len(left) * _size(right) + _size(left) * len(right), len(left) * len(right))
        terms = (self._joined(a, b, self._entries(a.entries, b.entries)) for a in left for b in right)
        return merged(terms)

    def _entries(self, left: Sparse, right: Sparse) -> Sparse:
        by_row, total = defaultdict(list), defaultdict[tuple[int, int], complex](complex)
        for (row, column), y in right.items():
            by_row[row].append((column, y))
        self.spend(sum(len(by_row[inner]) for _, inner in left))
        for (row, inner), x in left.items():
            for column, y in by_row[inner]:
                total[row, column] += x * y
        return total


def _size(terms: list[Term]) -> int:
    return sum(len(term.entries) + 1 for term in terms)


def merged(terms: Iterable[Term]) -> list[Term]:
    """One term for each coefficient."""
    totals = defaultdict[tuple[str, int], Sparse](lambda: defaultdict(complex))
    for entries, coefficient, roots in terms:
        for place, z in entries.items():
            totals[coefficient, roots][place] += z
    return [Term(dict(entries), *key) for key, entries in totals.items()]


def _cell(term: Term, z: complex) -> str:
    real, imag = int(z.real), int(z.imag)
    text = times(f"{real}{imag:+}i" if imag else str(real), term.coefficient)
    divisors = f"/{2 ** (term.roots // 2)}" * (term.roots > 1) + "/sqrt(2)" * (term.roots % 2)
    return f"({text}*1){divisors}" if divisors else text


def cells_of(terms: list[Term], rows: int, columns: int) -> list[list[str]]:
    sums = defaultdict(list)
    for term in terms:
        for place, z in term.entries.items():
            sums[place].append(_cell(term, z))

    def cell(texts: list[str]) -> str:
        return texts[0] if len(texts) == 1 else "+".join(f"({text})" for text in texts) or "0"

    return [[cell(sums[row, column]) for column in range(columns)] for row in range(rows)]
