"""The monomials of a squares proof, and where their products land (docs/certificate-format.md, Squares)."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certsep.model.exact import Floats
from certsep.model.parties import Indices, rowwise_kron

Conjugated = tuple[int, ...]


@cache
def _multisets(size: int, degree: int) -> list[tuple[int, ...]]:
    return list(itertools.combinations_with_replacement(range(size), degree))


@cache
def _products(size: int, first: int, second: int) -> Indices:
    """The index of the product of a monomial of degree `first` and one of degree `second`."""
    place = {monomial: n for n, monomial in enumerate(_multisets(size, first + second))}
    return np.array(
        [[place[tuple(sorted(u + v))] for v in _multisets(size, second)] for u in _multisets(size, first)]
    )


@cache
def _landing(size: int, degree: int, conjugated: int) -> Indices:
    products = _products(size, degree - conjugated, conjugated)
    barred, plain = np.divmod(np.arange(products.size), len(products))
    return products[plain[:, None], barred]


@cache
def _orderings(size: int, degree: int) -> Indices:
    repeats = (math.prod(map(math.factorial, Counter(u).values())) for u in _multisets(size, degree))
    return np.array([[math.factorial(degree) // repeat for repeat in repeats]])


@dataclass(frozen=True)
class Monomials:
    """A polynomial is a matrix R over the plain monomials: Σ R[a, b]·conj(x^a)·x^b."""

    sizes: tuple[int, ...]
    degrees: tuple[int, ...]

    @property
    def plain(self) -> Conjugated:
        return (0,) * len(self.sizes)

    def block_size(self, conjugated: Conjugated) -> int:
        return math.prod(
            math.comb(size + j - 1, j) * math.comb(size + k - j - 1, k - j)
            for size, k, j in zip(self.sizes, self.degrees, conjugated)
        )

    @cached_property
    def count(self) -> int:
        return self.block_size(self.plain)

    @cached_property
    def conjugations(self) -> list[Conjugated]:
        """Every kind of block, the plain one first. A block and its complex conjugate count as one."""
        every = itertools.product(*(range(degree + 1) for degree in self.degrees))
        return [j for j in every if j <= tuple(k - n for k, n in zip(self.degrees, j))]

    @cached_property
    def norm_weights(self) -> Indices:
        """The diagonal of the polynomial Π ‖x‖^(2k)."""
        return rowwise_kron([_orderings(size, k) for size, k in zip(self.sizes, self.degrees)]).ravel()

    @cached_property
    def multipliers(self) -> tuple[Indices, Indices]:
        """Π ‖x‖^(2k − 2) = Σ weight·|x^w|²: the weights, and the index of x^w times each basis coordinate."""
        weights = rowwise_kron([_orderings(size, k - 1) for size, k in zip(self.sizes, self.degrees)])[0]
        return weights, self._combined(
            [_products(size, k - 1, 1) for size, k in zip(self.sizes, self.degrees)]
        )

    def lifted(self, grouped: NDArray[Any]) -> NDArray[Any]:
        """The polynomial Π ‖x‖^(2k − 2)·⟨x|W|x⟩, for W with its factors in the order of the groups."""
        polynomial = np.zeros((self.count, self.count), dtype=grouped.dtype)
        for weight, places in zip(*self.multipliers):
            polynomial[np.ix_(places, places)] += int(weight) * grouped
        return polynomial

    def landing(self, conjugated: Conjugated, members: Indices) -> Indices:
        """The matrix a such that conj(monomial m)·(monomial n) = conj(x^a[m, n])·x^a[n, m].

        For several lists of members, one to a row, there is a matrix for each.
        """
        tables = [_landing(size, k, j) for size, k, j in zip(self.sizes, self.degrees, conjugated)]
        levels = np.unravel_index(members, [len(table) for table in tables])
        landing = np.zeros((*members.shape, members.shape[-1]), dtype=np.intp)
        for table, level, size, k in zip(tables, levels, self.sizes, self.degrees):
            landing = landing * math.comb(size + k - 1, k) + table[level[..., :, None], level[..., None, :]]
        return landing

    def squares(
        self, conjugated: Conjugated, members: Indices, gram: NDArray[Any], total: NDArray[Any]
    ) -> None:
        """Add the polynomial Σ gram[m, n]·conj(monomial m)·(monomial n) to `total`."""
        landing = self.landing(conjugated, members)
        np.add.at(total, (landing, landing.T), gram)

    def scales(self, conjugated: Conjugated) -> Floats:
        """The factors that make a block's monomials an orthonormal basis of its symmetric subspaces."""
        halves = [
            _orderings(size, degree)
            for size, k, j in zip(self.sizes, self.degrees, conjugated)
            for degree in (j, k - j)
        ]
        return np.asarray(np.sqrt(rowwise_kron(halves)[0]))

    def charges(self, conjugated: Conjugated, levels: Sequence[Indices]) -> Indices:
        """The charge of each monomial of a block, given that of each level of each group."""
        totals = np.zeros(1, dtype=np.intp)
        for charge, size, k, j in zip(levels, self.sizes, self.degrees, conjugated):
            for sign, degree in ((-1, j), (1, k - j)):
                if degree:
                    words = np.array(_multisets(size, degree))
                    totals = np.add.outer(totals, sign * charge[words].sum(axis=1)).ravel()
        return totals

    def spelled(self, conjugated: Conjugated) -> list[tuple[tuple[int, ...], ...]]:
        """Each monomial of a block as a list of indices for each group, the conjugated ones first."""
        groups = [
            [u + v for u in _multisets(size, j) for v in _multisets(size, k - j)]
            for size, k, j in zip(self.sizes, self.degrees, conjugated)
        ]
        return list(itertools.product(*groups))

    def _combined(self, tables: list[Indices]) -> Indices:
        total = np.zeros((1, 1), dtype=np.intp)
        for table, size, k in zip(tables, self.sizes, self.degrees):
            scaled = total[:, None, :, None] * math.comb(size + k - 1, k)
            total = (scaled + table[None, :, None, :]).reshape(len(total) * len(table), -1)
        return total
