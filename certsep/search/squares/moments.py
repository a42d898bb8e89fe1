"""The linear maps of a relaxation, in orthonormal bases of the symmetric subspaces.

In those bases the map from the moments to each kind of block is an isometry. Moments and blocks are held as
flat vectors of the entries of their sectors, with the plain sectors, which are the moments, first.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from certsep.model.exact import Floats
from certsep.model.floats.guesses import FloatBlock
from certsep.model.parties import Indices
from certsep.model.rules.monomials import Conjugated
from certsep.search.squares.factors import factored
from certsep.search.squares.relaxations import Moments, Relaxation

Entries = NDArray[Any]  # real or complex, as the symmetry allows


@dataclass(frozen=True)
class Stack:
    """Sectors of one order, which LAPACK takes in one call, and their place among the entries."""

    kinds: list[Conjugated]
    members: Indices
    span: slice

    def matrices(self, entries: Entries) -> Entries:
        count, order = self.members.shape
        return entries[self.span].reshape(count, order, order)


class _Gather:
    """The map x → weights·x[sources], for sources that hit every entry of x, and its adjoint."""

    def __init__(self, sources: Indices, weights: Floats) -> None:
        self.sources, self.weights = sources, weights
        self._order = np.argsort(sources, kind="stable")
        self._starts = np.flatnonzero(np.diff(sources[self._order], prepend=-1))

    def forward(self, vector: Entries) -> Entries:
        return np.asarray(vector[self.sources] * self.weights)

    def backward(self, vector: Entries) -> Entries:
        return np.add.reduceat((vector * self.weights)[self._order], self._starts)


class Maps(Protocol):
    """T takes a relaxation's moments to the entries of all its blocks. Some moments extend each state."""

    @property
    def relaxation(self) -> Relaxation: ...

    def mixed(self, identity: Entries) -> Entries:
        """The moments of I/D."""

    def forward(self, moments: Entries) -> Entries:
        """T."""

    def nearest(self, blocks: Entries) -> Entries:
        """The moments whose blocks are nearest these: (T*T)⁻¹T*."""

    def move(self, multiplier: Entries) -> Entries:
        """How a multiplier on the state moves the nearest moments."""

    def state(self, moments: Entries) -> Entries: ...

    def response(self) -> Floats:
        """The eigenvalue of state(move(·)), with an axis for each party: 0 for I, and 1 for the rest."""

    def negative_part(self, entries: Entries) -> Entries: ...

    def bound(self, operator: Entries, squares: Entries) -> float: ...

    def factors(self, squares: Entries, negligible: float) -> list[FloatBlock]: ...


class MomentMaps:
    def __init__(self, relaxation: Moments) -> None:
        self.relaxation, monomials = relaxation, relaxation.monomials
        self.stacks = _stacks(relaxation)
        self.plain_stacks = [stack for stack in self.stacks if not any(stack.kinds[0])]
        self.unknowns = self.plain_stacks[-1].span.stop
        self._scales = {kind: monomials.scales(kind) for kind in relaxation.kinds}
        norms = self._scales[monomials.plain]
        pairs, weights = [], []
        for stack in self.stacks:
            for kind, run in itertools.groupby(range(len(stack.kinds)), stack.kinds.__getitem__):
                members = stack.members[list(run)]
                landing = monomials.landing(kind, members)
                half = self._scales[kind][members][:, :, None] / norms[landing]
                pairs.append((landing * monomials.count + landing.swapaxes(1, 2)).ravel())
                weights.append((half * half.swapaxes(1, 2)).ravel())
        moments = np.concatenate(pairs)
        place = np.full(monomials.count**2, -1)
        place[moments[: self.unknowns]] = np.arange(self.unknowns)
        self.blocks = _Gather(place[moments], np.concatenate(weights))

        counts, images = monomials.multipliers
        images = images[:, relaxation.partition.inverse]
        self._pattern = np.nonzero(relaxation.symmetry.pattern)
        rows, columns = (images[:, side] for side in self._pattern)
        self._state_places = place[rows * monomials.count + columns]
        self._state_weights = counts[:, None] / (norms[rows] * norms[columns])

    def state(self, moments: Entries) -> Entries:
        """The D×D matrix that these moments extend."""
        state = np.zeros((self.relaxation.symmetry.dimension,) * 2, dtype=moments.dtype)
        state[self._pattern] = (moments[self._state_places] * self._state_weights).sum(axis=0)
        return state

    def lifted(self, operator: Entries) -> Entries:
        """The same observable on the moments: the adjoint of `state`."""
        moments, entries = np.zeros(self.unknowns, dtype=operator.dtype), operator[self._pattern]
        for places, weights in zip(self._state_places, self._state_weights):
            moments[places] += weights * entries
        return moments

    def mixed(self, identity: Entries) -> Entries:
        return self.lifted(identity) / self.relaxation.size

    def forward(self, moments: Entries) -> Entries:
        return self.blocks.forward(moments)

    def nearest(self, blocks: Entries) -> Entries:
        """Isometries make it an average."""
        return self.blocks.backward(blocks) / len(self.relaxation.kinds)

    def move(self, multiplier: Entries) -> Entries:
        return self.lifted(multiplier) / len(self.relaxation.kinds)

    def response(self) -> Floats:
        """From the eigenvalues of state(lifted(·)).

        On a group of dimension d and degree k they are C(d + k − 1, k)/d for the identity, and
        C(d + k, k − 1)/k² for any traceless operator.
        """
        partition, degrees = self.relaxation.partition, self.relaxation.monomials.degrees
        traceless = np.indices((2,) * len(partition.dims))
        values = np.ones(traceless.shape[1:])
        for group, d, k in zip(partition.groups, partition.sizes, degrees):
            is_traceless = traceless[list(group)].any(axis=0)
            values *= np.where(is_traceless, math.comb(d + k, k - 1) / k**2, math.comb(d + k - 1, k) / d)
        return values / len(self.relaxation.kinds)

    def negative_part(self, entries: Entries) -> Entries:
        """For each sector M, the least positive Z for which M + Z is positive."""
        parts = []
        for stack in self.stacks:
            values, vectors = np.linalg.eigh(stack.matrices(entries))
            rank = int((values < 0).sum(axis=1).max())
            low = vectors[:, :, :rank]
            parts.append(((low * np.maximum(-values[:, None, :rank], 0)) @ low.conj().swapaxes(1, 2)).ravel())
        return np.concatenate(parts)

    def bound(self, operator: Entries, squares: Entries) -> float:
        """The b that these positive blocks prove for the operator: the plain block takes up the rest."""
        total = self.lifted(operator) + self.blocks.backward(squares) - squares[: self.unknowns]
        return max(float(np.linalg.eigvalsh(stack.matrices(total)).max()) for stack in self.plain_stacks)

    def factors(self, squares: Entries, negligible: float) -> list[FloatBlock]:
        """The conjugated blocks as squares of polynomials in the format's monomials."""
        blocks = []
        for stack in self.stacks[len(self.plain_stacks) :]:
            for kind, members, gram in zip(stack.kinds, stack.members, stack.matrices(squares)):
                for block in factored(kind, members, gram, negligible) if gram.any() else ():
                    blocks.append(replace(block, factor=block.factor * self._scales[kind][members]))
        return blocks


def _stacks(relaxation: Moments) -> list[Stack]:
    def shape(sector: tuple[Conjugated, Indices]) -> tuple[bool, int]:
        return any(sector[0]), len(sector[1])

    stacks, start = [], 0
    for (_, order), sectors in itertools.groupby(sorted(relaxation.sectors, key=shape), shape):
        kinds, members = zip(*sectors)
        stacks.append(Stack(list(kinds), np.array(members), slice(start, start + len(kinds) * order**2)))
        start = stacks[-1].span.stop
    return stacks


class Response:
    """The map Y → state(move(Y)), summed over the partitions.

    It is how the state answers a multiplier Y in the linear step of the first-order method. It is diagonal in
    any product basis of operators in which each party's identity is one element.
    """

    def __init__(self, maps: Sequence[Maps]) -> None:
        self.dims = maps[0].relaxation.partition.dims
        table = np.sum([each.response() for each in maps], axis=0)
        self.on_identity, self.largest = float(table.flat[0]), float(table.flat[1:].max())
        self._is_scalar = bool(np.ptp(table) == 0)
        traceless = np.ix_(*(np.minimum(np.arange(d * d), 1) for d in self.dims))
        self._values = table[traceless].reshape(-1, self.dims[-1] ** 2)

    def apply(self, function: Callable[[Any], Any], matrix: Entries) -> Entries:
        """Apply a function of this map to a D×D matrix."""
        if self._is_scalar:
            return np.asarray(function(self.on_identity) * matrix)
        count = len(self.dims)
        paired = [axis for party in range(count) for axis in (party, party + count)]
        tensor = matrix.reshape(self.dims * 2).transpose(paired)
        turned = self._reflected(self._reflected(tensor) * function(self._values))
        return turned.reshape(tensor.shape).transpose(np.argsort(paired)).reshape(matrix.shape)

    def _reflected(self, tensor: Entries) -> Entries:
        for d in self.dims:
            tensor = tensor.reshape(d * d, -1).T @ _reflection(d)
        return tensor


@cache
def _reflection(size: int) -> Floats:
    """The reflection of a party's flattened operators that swaps |0⟩⟨0| and the unit multiple of I."""
    normal = np.eye(size).ravel() / math.sqrt(size)
    normal[0] -= 1
    return np.asarray(np.eye(size * size) - 2 * np.outer(normal, normal) / (normal @ normal))
