"""Complex conjugation and local diagonal phases that leave a problem unchanged. They shrink its programs."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from certsep.model.exact import Complexes
from certsep.model.parties import Indices, Partition
from certsep.model.rules.monomials import Conjugated, Monomials
from certsep.model.rules.phases import Charges, Phases

MAX_CHARGE = 2**20  # a set with larger charges is left out, long before 64-bit integers could overflow


@dataclass(frozen=True)
class Symmetry:
    """Matrices with the symmetry are their own average over `phases`, and are real if `real`."""

    dimension: int
    phases: Phases
    real: bool

    @staticmethod
    def of(dims: tuple[int, ...], *matrices: Complexes) -> Symmetry:
        support = np.any([matrix != 0 for matrix in matrices], axis=0)
        return Symmetry.of_support(dims, support, not any(matrix.imag.any() for matrix in matrices))

    @staticmethod
    def of_support(dims: tuple[int, ...], support: NDArray[np.bool_], real: bool) -> Symmetry:
        """All the phases under which no entry of the support turns."""
        size = math.prod(dims)
        if support.all():
            return Symmetry(size, Phases(), real)
        # Level 0 of each party has charge 0: a phase common to a party's levels changes nothing.
        levels = np.unravel_index(np.arange(size), dims)
        incidence = np.hstack([np.eye(d, dtype=np.int64)[level, 1:] for d, level in zip(dims, levels)])
        ends = np.cumsum([d - 1 for d in dims])[:-1]
        sets = [
            Charges(tuple((0, *party.tolist()) for party in np.split(charges, ends)), modulus)
            for charges, modulus in _annihilators(incidence - incidence[connected_parts(support)])
        ]
        return Symmetry(size, Phases(tuple(sets)), real)

    @cached_property
    def pattern(self) -> NDArray[np.bool_]:
        """The entries that need not vanish."""
        return self.phases.kept if self.phases else np.ones((self.dimension,) * 2, dtype=bool)

    def averaged(self, operator: Complexes) -> Complexes:
        """The average over the symmetry. A witness stays one, with a gap no smaller."""
        return self.phases.averaged(operator.real if self.real else operator).astype(complex)

    def sectors(self, partition: Partition, monomials: Monomials, conjugated: Conjugated) -> list[Indices]:
        """The monomials of a block, sorted into those of equal charges. A Gram matrix need not join two."""
        if not self.phases:
            return [np.arange(monomials.block_size(conjugated))]
        charges = np.array(
            [
                each.reduced(
                    monomials.charges(conjugated, [each.totals(group) for group in partition.groups])
                )
                for each in self.phases.sets
            ]
        )
        order = np.lexsort(charges)
        return np.split(order, np.flatnonzero(np.diff(charges[:, order]).any(axis=0)) + 1)


def connected_parts(linked: NDArray[np.bool_]) -> Indices:
    """For each vertex of a graph, the lowest vertex that it is connected to."""
    linked = linked | linked.T | np.eye(len(linked), dtype=bool)
    parts = np.arange(len(linked))
    while ((lowest := np.where(linked, parts, len(linked)).min(axis=1)) != parts).any():
        parts = lowest[lowest]
    return parts


def _annihilators(rows: NDArray[np.int64]) -> list[tuple[NDArray[np.int64], int]]:
    """Integer vectors q, each with a modulus or 0, such that row·q vanishes modulo it for every row.

    Euclid's algorithm on rows and columns makes the matrix diagonal. The column operations give the vectors,
    and the diagonal their moduli.
    """
    rows, basis = rows[rows.any(axis=1)], np.eye(rows.shape[1], dtype=np.int64)
    found: list[tuple[NDArray[np.int64], int]] = []
    while rows.any():
        sizes = np.where(rows, np.abs(rows), np.iinfo(np.int64).max)
        if max(np.abs(rows).max(), np.abs(basis).max()) > MAX_CHARGE:
            return found
        row, column = np.unravel_index(sizes.argmin(), rows.shape)
        pivot = int(rows[row, column])
        down, across = rows[:, column] // pivot, rows[row] // pivot
        down[row] = across[column] = 0
        rows = rows - np.outer(down, rows[row])
        rows, basis = rows - np.outer(rows[:, column], across), basis - np.outer(basis[:, column], across)
        if np.count_nonzero(rows[row]) == np.count_nonzero(rows[:, column]) == 1:
            if abs(pivot) > 1:
                found.append((basis[:, column] % abs(pivot), abs(pivot)))
            rows, basis = np.delete(rows, column, axis=1), np.delete(basis, column, axis=1)
    return found + [(charges, 0) for charges in basis.T if np.abs(charges).max() <= MAX_CHARGE]
