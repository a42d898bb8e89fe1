"""The relaxation for a Schmidt rank k: the moments X of |x⟩⟨x| ⊗ P, where P projects on x's plane (Lemma 24).

Its blocks are X, its transpose on P, and the same two for I − P. The last annihilates each Σ |j, b, j⟩.
"""

import numpy as np

from certsep.model.exact import Floats
from certsep.model.floats.guesses import FloatBlock
from certsep.model.rules.projectors import Extended
from certsep.search.squares.moments import Entries
from certsep.search.squares.relaxations import Relaxation
from certsep.search.witnesses.fidelities import rows_of

BLOCKS = 4


class ProjectorMaps:
    """See `Maps`. T*T is 4, except on the moments ρ ⊗ I, where it is `_gain`."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, self.space = relaxation, Extended(relaxation.partition)
        self._rank, self._levels = relaxation.partition.rank, self.space.levels
        self._gain = 2 + 2 * (self._levels / self._rank - 1) ** 2
        self._null = self.space.null / np.sqrt(self._levels)

    def _blocks(self, entries: Entries) -> Entries:
        return entries.reshape(BLOCKS, self.space.size, -1)

    def _lifted(self, operator: Entries) -> Entries:
        return self.space.widened(self.space.ordered.grouped(operator))

    def _other(self, moments: Entries) -> Entries:
        """From the moments with P to those with I − P. It is its own adjoint."""
        return np.asarray(self.space.widened(self.space.marginal(moments)) / self._rank - moments)

    def _backward(self, blocks: Entries) -> Entries:
        flipped = self.space.flipped
        return np.asarray(blocks[0] + flipped(blocks[1]) + self._other(blocks[2] + flipped(blocks[3])))

    def mixed(self, identity: Entries) -> Entries:
        return np.asarray(self._lifted(identity) * self._rank / self.space.size)

    def forward(self, moments: Entries) -> Entries:
        other, flipped = self._other(moments), self.space.flipped
        return np.array([moments, flipped(moments), other, flipped(other)]).ravel()

    def nearest(self, blocks: Entries) -> Entries:
        total = self._backward(self._blocks(blocks))
        plain = self.space.widened(self.space.marginal(total)) / self._levels
        return np.asarray((total - plain) / BLOCKS + plain / self._gain)

    def move(self, multiplier: Entries) -> Entries:
        return np.asarray(self._lifted(multiplier) / (self._rank * self._gain))

    def state(self, moments: Entries) -> Entries:
        return np.asarray(self.space.ordered.ungrouped(self.space.marginal(moments)) / self._rank)

    def response(self) -> Floats:
        return np.full(
            (2,) * len(self.relaxation.partition.dims), self._levels / (self._rank**2 * self._gain)
        )

    def _inner(self, matrix: Entries) -> Entries:
        """The part that is orthogonal to the null vectors, on both sides."""
        rows = matrix - self._null @ (self._null.T @ matrix)
        return np.asarray(rows - (rows @ self._null) @ self._null.T)

    def negative_part(self, entries: Entries) -> Entries:
        """What brings each block to the nearest one allowed. For the last it need not be positive."""
        *plain, last = self._blocks(entries)
        inner = self._inner(last)
        values, vectors = np.linalg.eigh(np.array([*plain, inner]))
        parts = (vectors * np.maximum(-values, 0)[:, None, :]) @ vectors.conj().swapaxes(1, 2)
        parts[-1] += inner - last
        return np.asarray(parts.ravel())

    def _total(self, operator: Entries, squares: Entries) -> Entries:
        blocks = self._blocks(squares)
        return np.asarray(self._lifted(operator) + self._rank * (self._backward(blocks) - blocks[0]))

    def bound(self, operator: Entries, squares: Entries) -> float:
        return float(np.linalg.eigvalsh(self._total(operator, squares))[-1])

    def factors(self, squares: Entries, negligible: float) -> list[FloatBlock]:
        """The format's last three factors, and its multiplier."""
        _, second, third, last = self._blocks(squares)
        inner, members = self._inner(last), np.arange(self.space.size)
        factors = [rows_of(*np.linalg.eigh(gram), negligible) for gram in (self._rank * second, third, inner)]
        outer = self._null.T @ (last - inner)
        multiplier = (outer - (outer @ self._null) @ self._null.T / 2) / np.sqrt(self._levels)
        return [
            *(FloatBlock((), members, factor) for factor in factors),
            FloatBlock((), members, multiplier, True),
        ]


def with_first_factor(
    relaxation: Relaxation, operator: Entries, blocks: list[FloatBlock], negligible: float
) -> list[FloatBlock]:
    """The first block takes up all that the others leave."""
    space, (*factors, multiplier) = Extended(relaxation.partition), (block.factor for block in blocks)
    second, third, last = (factor.T @ factor.conj() for factor in factors)
    free = space.null @ multiplier
    total = space.total(space.ordered.grouped(operator), second, third, last + free + free.conj().T)
    values, vectors = np.linalg.eigh(total)
    return [FloatBlock((), blocks[0].members, rows_of(values[-1] - values, vectors, negligible)), *blocks]
