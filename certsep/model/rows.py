"""One measured expectation value, and the local factors from which words are made."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property, reduce
from itertools import combinations

import numpy as np

from certsep.model.exact import Complexes, Exact, Json
from certsep.model.parties import Indices
from certsep.model.rationals import spell

MAX_ROWS = 4096

Word = tuple[str, ...]

_PAULI: dict[str, list[list[complex]]] = {
    "X": [[0, 1], [1, 0]],
    "Y": [[0, -1j], [1j, 0]],
    "Z": [[1, 0], [0, -1]],
}


def basis_factors(d: int) -> list[str]:
    """The names of d² factors that span the Hermitian matrices on one party, with `I` first."""
    if d == 2:
        return ["I", "X", "Y", "Z"]
    hopping = [f"{letter}{j}_{k}" for j, k in combinations(range(d), 2) for letter in "XY"]
    return ["I", *hopping, *(f"Z{j}_{j + 1}" for j in range(d - 1))]


def spell_word(word: Word) -> str:
    """The word as users type it: XZI, or X0_1*P2 if a factor has levels."""
    return ("*" if any(len(factor) > 1 for factor in word) else "").join(word)


@cache
def _factor(name: str, size: int) -> Complexes:
    if name == "I":
        return np.eye(size, dtype=complex)
    matrix = np.zeros((size, size), dtype=complex)
    levels = [int(level) for level in (name[1:] or "0_1").split("_")]
    matrix[np.ix_(levels, levels)] = 1 if name[0] == "P" else _PAULI[name[0]]
    return matrix


def word_entries(word: Word, dims: tuple[int, ...]) -> tuple[Indices, Complexes]:
    """The flat places of a canonical word's non-zero entries, at most D of them, and the entries.

    They are ±1 and ±i, so doubles hold them exactly.
    """
    rows = columns = np.zeros(1, dtype=np.intp)
    entries = np.ones(1, dtype=complex)
    for name, size in zip(word, dims, strict=True):
        factor = _factor(name, size)
        row, column = np.nonzero(factor)
        rows, columns = np.add.outer(rows * size, row).ravel(), np.add.outer(columns * size, column).ravel()
        entries = np.outer(entries, factor[row, column]).ravel()
    return rows * math.prod(dims) + columns, entries


def word_to_complex(word: Word, dims: tuple[int, ...]) -> Complexes:
    places, entries = word_entries(word, dims)
    matrix = np.zeros((math.prod(dims),) * 2, dtype=complex)
    matrix.flat[places] = entries
    return matrix


def word_matrix(word: Word, dims: tuple[int, ...]) -> Exact:
    """The Kronecker product of a canonical word's factors, as in docs/certificate-format.md."""
    matrix = word_to_complex(word, dims)
    return Exact(matrix.real.astype(int).astype(object), matrix.imag.astype(int).astype(object))


def product_entries(factors: Sequence[Exact]) -> tuple[Indices, Exact]:
    """The flat places of a Kronecker product's non-zero entries, and the entries."""
    rows = columns = np.zeros(1, dtype=np.intp)
    entries = Exact.rounded([1], 0)
    for factor in factors:
        size, (row, column) = len(factor), np.nonzero((factor.re != 0) | (factor.im != 0))
        rows, columns = np.add.outer(rows * size, row).ravel(), np.add.outer(columns * size, column).ravel()
        entries = entries.kron(Exact(factor.re[row, column], factor.im[row, column], factor.denominator))
    return rows * math.prod(map(len, factors)) + columns, entries


def stated_factors(row: Json) -> list[Exact]:
    """The matrices whose Kronecker product is the observable of a certificate's row; none for a word."""
    return list(map(Exact.from_json, [row["matrix"]] if "matrix" in row else row.get("factors", ())))


def stated_operator(row: Json, dims: Sequence[int]) -> Exact:
    """The observable of a certificate's row."""
    return word_matrix(row["word"], tuple(dims)) if "word" in row else reduce(Exact.kron, stated_factors(row))


@dataclass(frozen=True)
class Row:
    """The datum |tr(Oρ) − value| ≤ error.

    O is a word; or it is within `radius`, in the operator norm, of a Hermitian matrix or of the Kronecker
    product of one Hermitian factor for each party.
    """

    name: str
    value: Fraction
    error: Fraction
    dims: tuple[int, ...]
    word: Word | None = None
    matrix: Exact | None = None
    radius: Fraction = Fraction(0)
    line: int | None = None  # in the table, counted from 1
    notes: tuple[str, ...] = ()  # how the observable was understood
    factors: tuple[Exact, ...] | None = None
    is_bare: bool = field(default=False, compare=False)  # no error was given, not even 0

    def __post_init__(self) -> None:
        if sum(form is not None for form in (self.word, self.matrix, self.factors)) != 1:
            raise ValueError("a row needs either a word or a matrix, or else factors")
        if self.factors is not None and [f.shape for f in self.factors] != [(d, d) for d in self.dims]:
            raise ValueError("a row's factors must fit its dims")
        if self.matrix is not None and self.matrix.shape != (math.prod(self.dims),) * 2:
            raise ValueError("a row's matrix must fit its dims")

    def operator(self) -> Exact:
        if self.factors is not None:
            return reduce(Exact.kron, self.factors)
        return word_matrix(self.word or (), self.dims) if self.matrix is None else self.matrix

    def half_width(self, radius: Fraction) -> Fraction:
        """The error bar that a claim covers. Unless O is a word, it also takes the problem's radius."""
        return self.error if self.word is not None else self.error + radius

    @cached_property
    def entries(self) -> tuple[Indices, Exact]:
        """The flat places where O may be non-zero, and its entries there. A word has few."""
        if self.factors is not None:
            return product_entries(self.factors)
        if self.matrix is not None:
            return np.arange(self.matrix.re.size), self.matrix.rearranged(np.ravel)
        places, entries = word_entries(self.word or (), self.dims)
        return places, Exact.rounded(entries, 0)

    def expectation(self, state: Exact) -> Fraction:
        """tr(O·state), exactly."""
        places, entries = self.entries
        return entries.inner(state.rearranged(lambda part: part.take(places)))

    def to_complex(self) -> Complexes:
        if self.word is not None:
            return word_to_complex(self.word, self.dims)
        return self.operator().to_complex()

    def to_json(self) -> Json:
        """The row of a certificate. The radius is not in it: the problem's radius must cover every row's."""
        numbers = {"value": spell(self.value), "error": spell(self.error)}
        if self.factors is not None:
            return {"name": self.name, "factors": [factor.to_json() for factor in self.factors], **numbers}
        if self.matrix is None:
            return {"word": list(self.word or ()), **numbers}
        return {"name": self.name, "matrix": self.matrix.to_json(), **numbers}


def combination(rows: Sequence[Row], coefficients: Sequence[Fraction]) -> Exact:
    """Σ coefficient·O over the rows."""
    terms = [(row.entries[0], row.entries[1] * c) for row, c in zip(rows, coefficients) if c]
    return Exact.scattered(math.prod(rows[0].dims), terms)
