"""A stronger relaxation for a Schmidt rank k: the moments of x ⊗ ω, for ω the Plücker vector of x's plane.

Its two blocks are the moments, which x ∧ ω = 0 confines to a subspace, and their transpose on ω (Lemma 29).
"""

import numpy as np

from certsep.model.exact import Floats
from certsep.model.floats.guesses import FloatBlock
from certsep.model.rules.projectors import Wedged
from certsep.search.squares.moments import Entries
from certsep.search.squares.relaxations import Relaxation
from certsep.search.witnesses.fidelities import rows_of

BLOCKS = 2


class WedgeMaps:
    """See `Maps`. The columns of `_allowed` are an orthonormal basis of the subspace."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, self.space = relaxation, Wedged(relaxation.partition)
        null = self.space.null  # its columns are orthogonal, and each has k + 1 entries ±1
        self._dual = null / (relaxation.partition.rank + 1)
        self._allowed = np.linalg.qr(null.astype(float), mode="complete")[0][:, null.shape[1] :]

    def _blocks(self, entries: Entries) -> Entries:
        return entries.reshape(BLOCKS, self.space.size, -1)

    def _lifted(self, operator: Entries) -> Entries:
        return self.space.widened(self.space.ordered.grouped(operator))

    def _within(self, matrix: Entries) -> Entries:
        return np.asarray(self._allowed.T @ matrix @ self._allowed)

    def mixed(self, identity: Entries) -> Entries:
        return np.asarray(self._lifted(identity) / self.space.size)

    def forward(self, moments: Entries) -> Entries:
        return np.array([moments, self.space.flipped(moments)]).ravel()

    def nearest(self, blocks: Entries) -> Entries:
        plain, transposed = self._blocks(blocks)
        return np.asarray((plain + self.space.flipped(transposed)) / BLOCKS)

    def move(self, multiplier: Entries) -> Entries:
        return np.asarray(self._lifted(multiplier) / BLOCKS)

    def state(self, moments: Entries) -> Entries:
        return np.asarray(self.space.ordered.ungrouped(self.space.marginal(moments)))

    def response(self) -> Floats:
        return np.full((2,) * len(self.relaxation.partition.dims), self.space.levels / BLOCKS)

    def negative_part(self, entries: Entries) -> Entries:
        """What brings each block to the nearest one allowed. For the first it need not be positive."""
        plain, transposed = self._blocks(entries)
        kept = rows_of(*np.linalg.eigh(self._within(plain)), 0) @ self._allowed.T
        cut = rows_of(*np.linalg.eigh(-transposed), 0)
        return np.array([kept.T @ kept.conj() - plain, cut.T @ cut.conj()]).ravel()

    def bound(self, operator: Entries, squares: Entries) -> float:
        total = self._lifted(operator) + self.space.flipped(self._blocks(squares)[1])
        return float(np.linalg.eigvalsh(self._within(total))[-1])

    def factors(self, squares: Entries, negligible: float) -> list[FloatBlock]:
        """The format's second factor."""
        factor = rows_of(*np.linalg.eigh(self._blocks(squares)[1]), negligible)
        return [FloatBlock((), np.arange(self.space.size), factor)]

    def completed(self, operator: Entries, second: FloatBlock, negligible: float) -> list[FloatBlock]:
        """With the first factor and the multiplier, which take up all that the second leaves."""
        total = self._lifted(operator) + self.space.flipped(second.factor.T @ second.factor.conj())
        values, vectors = np.linalg.eigh(self._within(total))
        first = rows_of(values[-1] - values, vectors, negligible) @ self._allowed.T
        outer = self._dual.T @ (values[-1] * np.eye(len(total)) - total)
        multiplier = outer - (outer @ self.space.null) @ self._dual.T / 2
        return [
            FloatBlock((), second.members, first),
            second,
            FloatBlock((), second.members, multiplier, True),
        ]
