"""The local coordinates in which Newton's method moves product vectors."""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certsep.model.exact import Complexes, Floats
from certsep.model.parties import Indices, Partition

LEAST_COEFFICIENT = 1e-6  # a smaller Schmidt coefficient would make the curvature swamp every step


class Frames:
    """Coordinates around unit product vectors ψ: a real change of length, then complex changes of each ket.

    A step holds the change of length, the real parts of the other changes, then their imaginary parts.
    Two changes together add `across` times the column `pairs` of `basis`.
    """

    basis: Complexes
    tangents: Complexes
    pairs: Indices
    across: NDArray[Any]

    def __init__(self, partition: Partition, kets: Sequence[Complexes]) -> None:
        self.partition = partition
        self.local = [_unitary_starting_with(ket) for ket in kets]
        self.basis = _product_basis(partition, self.local)
        self.singles, self.pairs, self.across = _excitations(partition.sizes)
        self.tangents = self.basis[:, :, self.singles]

    def expansion(self, operator: Complexes) -> tuple[Floats, Floats]:
        """g and Q such that a step s changes ⟨ψ|operator|ψ⟩ by 2·g·s + s·Q·s, to second order."""
        images = operator @ self.tangents
        plain = self.tangents.conj().swapaxes(1, 2) @ images
        cross = (images[:, None, :, 0] @ self.basis.conj())[:, 0, self.pairs] * self.across
        plus, minus, count = plain + cross, plain - cross, self.tangents.shape[2]
        form = np.empty((len(plain), 2 * count - 1, 2 * count - 1))
        form[:, :count, :count], form[:, :count, count:] = plus.real, -minus.imag[:, :, 1:]
        form[:, count:, :count], form[:, count:, count:] = plus.imag[:, 1:], minus.real[:, 1:, 1:]
        return np.hstack([plain[:, :, 0].real, plain[:, 1:, 0].imag]), form

    def directions(self) -> Complexes:
        """The change of ψ for each coordinate of a step, one to a row."""
        rows = self.tangents.swapaxes(1, 2)
        return np.concatenate([rows, 1j * rows[:, 1:]], axis=1)

    def changes(self, steps: Floats) -> list[Complexes]:
        """For each group, the change of its ket under these steps, without the change of length."""
        count = len(self.singles)
        moves = (steps[:, 1:count] + 1j * steps[:, count:])[:, :, None]
        ends = itertools.accumulate(frame.shape[1] - 1 for frame in self.local)
        return [
            (frame[:, :, 1:] @ moves[:, end - frame.shape[1] + 1 : end])[:, :, 0]
            for frame, end in zip(self.local, ends)
        ]

    def moved(self, steps: Floats) -> list[Complexes]:
        """The unnormalised kets after these steps."""
        return [frame[:, :, 0] + change for frame, change in zip(self.local, self.changes(steps))]


class SchmidtFrames(Frames):
    """The same around vectors of Schmidt rank k, in their Schmidt bases.

    A change lies in the first k rows or columns. One in row j and one in column j meet outside them,
    divided by the Schmidt coefficient j.
    """

    def __init__(self, partition: Partition, kets: Sequence[Complexes]) -> None:
        self.partition, rank = partition, partition.rank
        left, values, right = np.linalg.svd(partition.coefficients(kets))
        self.basis = _product_basis(partition, [left, right.swapaxes(1, 2)])
        rows, columns = np.indices(partition.sizes).reshape(2, -1)
        diagonal = np.flatnonzero((rows == columns) & (rows < rank))
        others = np.flatnonzero((rows != columns) & (np.minimum(rows, columns) < rank))
        along = self.basis[:, :, diagonal] @ _unitary_starting_with(values[:, :rank].astype(complex))
        self.tangents = np.concatenate([along, self.basis[:, :, others]], axis=2)
        rows, columns = (each[np.append(diagonal, others)] for each in (rows, columns))
        meets = (rows[:, None] >= rank) & (columns >= rank) & (columns[:, None] == rows)
        pairs = (rows[:, None] * partition.sizes[1] + columns) * meets
        across = meets / np.maximum(values[:, None, np.minimum(rows, rank - 1)], LEAST_COEFFICIENT)
        self.pairs, self.across = pairs + pairs.T, across + across.swapaxes(1, 2)

    def moved(self, steps: Floats) -> list[Complexes]:
        changes = (steps[:, None, 1:] @ self.directions()[:, 1:])[:, 0]
        vectors = (self.tangents[:, :, 0] + changes)[:, self.partition.index]
        return self.partition.schmidt_kets(vectors.reshape(-1, *self.partition.sizes))


def frames_of(partition: Partition, kets: Sequence[Complexes]) -> Frames:
    return Frames(partition, kets) if partition.rank == 1 else SchmidtFrames(partition, kets)


def _product_basis(partition: Partition, frames: Sequence[Complexes]) -> Complexes:
    basis = frames[0]
    for frame in frames[1:]:
        size = basis.shape[1] * frame.shape[1]
        basis = (basis[:, :, None, :, None] * frame[:, None, :, None, :]).reshape(-1, size, size)
    return basis[:, partition.inverse]


def _unitary_starting_with(kets: Complexes) -> Complexes:
    mirror = kets.copy()
    mirror[:, 0] += np.exp(1j * np.angle(kets[:, 0]))
    scaled = mirror.conj() / (1 + np.abs(kets[:, :1]))
    frames: Complexes = np.eye(kets.shape[1]) - mirror[:, :, None] * scaled[:, None, :]
    frames[:, :, 0] = kets
    return frames


@functools.cache
def _excitations(sizes: tuple[int, ...]) -> tuple[Indices, Indices, NDArray[np.bool_]]:
    """The basis states with at most one changed ket, those with two, and which pairs are of two groups."""
    groups = np.array([-1] + [group for group, size in enumerate(sizes) for _ in range(1, size)])
    strides = [math.prod(sizes[group + 1 :]) for group in range(len(sizes))]
    singles = np.array([0] + [level * step for size, step in zip(sizes, strides) for level in range(1, size)])
    across = (groups[:, None] != groups) & (groups[:, None] >= 0) & (groups >= 0)
    return singles, (singles[:, None] + singles) * across, across
