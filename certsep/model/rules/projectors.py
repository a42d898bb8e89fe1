"""The two groups of a Schmidt number, and a third factor that stands for a plane of the smaller."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certsep.model.parties import Partition

Matrix = NDArray[Any]  # of doubles or of integers: every map here has integer coefficients


@dataclass(frozen=True)
class Extended:
    """Matrices are indexed by the smaller group, the larger one, and a copy of the smaller (Lemma 24)."""

    partition: Partition

    @property
    def order(self) -> list[int]:
        return sorted((0, 1), key=self.partition.sizes.__getitem__)

    @cached_property
    def ordered(self) -> Partition:
        return self.partition.reordered(self.order)

    @property
    def levels(self) -> int:
        return self.ordered.sizes[0]

    @property
    def size(self) -> int:
        return len(self.partition.index) * self.levels

    @cached_property
    def null(self) -> Matrix:
        """Column b is Σ |j, b, j⟩."""
        small, large = (np.eye(size, dtype=int) for size in self.ordered.sizes)
        return np.asarray((small[:, None, :, None] * large[None, :, None, :]).reshape(self.size, -1))

    def _split(self, matrix: Matrix) -> Matrix:
        return matrix.reshape((self.size // self.levels, self.levels) * 2)

    def flipped(self, matrix: Matrix) -> Matrix:
        """The transpose on the copy."""
        return self._split(matrix).swapaxes(1, 3).reshape(self.size, -1)

    def marginal(self, matrix: Matrix) -> Matrix:
        """The trace over the copy."""
        return np.asarray(self._split(matrix).trace(axis1=1, axis2=3))

    def widened(self, operator: Matrix) -> Matrix:
        return np.kron(operator, np.eye(self.levels, dtype=int))

    def total(self, operator: Matrix, second: Matrix, third: Matrix, last: Matrix) -> Matrix:
        """What b·I must exceed, given the last three blocks."""
        other = third + self.flipped(last)
        return np.asarray(
            self.widened(operator + self.marginal(other)) + self.flipped(second) - self.partition.rank * other
        )


class Wedged(Extended):
    """The third factor is instead the Plücker vector ω of the plane (Lemma 29)."""

    @property
    def levels(self) -> int:
        return math.comb(self.ordered.sizes[0], self.partition.rank)

    @cached_property
    def null(self) -> Matrix:
        """Each column takes x ⊗ ω to a coordinate of x ∧ ω, which is 0."""
        (small, large), rank = self.ordered.sizes, self.partition.rank
        place = {rows: n for n, rows in enumerate(itertools.combinations(range(small), rank))}
        larger = list(itertools.combinations(range(small), rank + 1))
        wedge = np.zeros((small, self.levels, len(larger)), dtype=int)
        for column, rows in enumerate(larger):
            for n, row in enumerate(rows):
                wedge[row, place[rows[:n] + rows[n + 1 :]], column] = (-1) ** n
        return np.asarray(np.einsum("iwc,pq->ipwcq", wedge, np.eye(large, dtype=int)).reshape(self.size, -1))
