"""Complex conjugation and local diagonal phases that leave a problem unchanged. They shrink its programs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from certsep.model.exact import Complexes, Floats
from certsep.model.monomials import Conjugated, Monomials
from certsep.model.parties import Indices, Partition


@dataclass(frozen=True)
class Symmetry:
    """Matrices with the symmetry vanish outside `pattern`, and are real if `real`."""

    pattern: NDArray[np.bool_]
    real: bool

    @staticmethod
    def of(dims: tuple[int, ...], *matrices: Complexes) -> Symmetry:
        support = Symmetry(np.any([matrix != 0 for matrix in matrices], axis=0), False)
        parties = Partition(dims, tuple((party,) for party in range(len(dims))))
        charges = np.zeros(1)
        for levels in support.charges(parties):
            charges = np.add.outer(charges, levels).ravel()
        return Symmetry(np.abs(charges[:, None] - charges) < 1e-8, not any(m.imag.any() for m in matrices))

    def averaged(self, operator: Complexes) -> Complexes:
        """The average over the symmetry. A witness stays one, with a gap no smaller."""
        return np.where(self.pattern, operator.real if self.real else operator, 0).astype(complex)

    def charges(self, partition: Partition) -> list[Floats]:
        """A generic phase for each level of each group, under which no entry of the pattern turns."""
        levels = np.unravel_index(np.arange(len(self.pattern)), partition.sizes)
        incidence = np.hstack([np.eye(size)[level] for size, level in zip(partition.sizes, levels)])
        links = partition.grouped(self.pattern).astype(float)
        strengths, axes = np.linalg.eigh(incidence.T @ (np.diag(links.sum(axis=1)) - links) @ incidence)
        free = axes[:, strengths < 1e-7]
        phases = free @ (np.random.default_rng(0).normal(size=len(axes)) @ free)
        return np.split(phases, np.cumsum(partition.sizes)[:-1])

    def sectors(self, partition: Partition, monomials: Monomials, conjugated: Conjugated) -> list[Indices]:
        """The monomials of a block, sorted into those of equal charge. A Gram matrix need not join two."""
        levels = self.charges(partition)
        charges = np.array(
            [
                sum(
                    q[list(word[j:])].sum() - q[list(word[:j])].sum()
                    for q, word, j in zip(levels, m, conjugated)
                )
                for m in monomials.spelled(conjugated)
            ]
        )
        order = np.argsort(charges)
        return [
            np.sort(sector) for sector in np.split(order, np.flatnonzero(np.diff(charges[order]) > 1e-8) + 1)
        ]
