"""Batches of product vectors in floats, and the local coordinates in which Newton's method moves them."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certsep.model.exact import Complexes, Floats
from certsep.model.parties import Indices, Partition, Separability


def normalised(rows: Complexes) -> Complexes:
    unit: Complexes = rows / np.linalg.norm(rows, axis=-1, keepdims=True)
    return unit


@dataclass(frozen=True)
class Atoms:
    """Unit product vectors. Row i of `kets` holds the kets of partition `labels[i]`, end to end."""

    separability: Separability
    labels: Indices
    kets: Complexes

    @staticmethod
    def of(separability: Separability, label: int, kets: Sequence[Complexes]) -> Atoms:
        width = max(sum(partition.sizes) for partition in separability.partitions)
        rows = np.zeros((len(kets[0]), width), dtype=complex)
        rows[:, : sum(ket.shape[1] for ket in kets)] = np.hstack([normalised(ket) for ket in kets])
        return Atoms(separability, np.full(len(rows), label), rows)

    @staticmethod
    def random(separability: Separability, count: int, rng: np.random.Generator) -> Atoms:
        """`count` uniformly random product vectors for each partition."""
        return join(
            *(
                Atoms.of(
                    separability, label, [rng.normal(size=(count, 2 * d)).view(complex) for d in p.sizes]
                )
                for label, p in enumerate(separability.partitions)
            )
        )

    @staticmethod
    def none(separability: Separability) -> Atoms:
        sizes = separability.partitions[0].sizes
        return Atoms.of(separability, 0, [np.zeros((0, size), dtype=complex) for size in sizes])

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, rows: Any) -> Atoms:
        return Atoms(self.separability, self.labels[rows], self.kets[rows])

    def parts(self) -> Iterator[tuple[Partition, Indices, list[Complexes]]]:
        """For each partition in use: its rows, and a batch of kets for each of its groups."""
        for label in sorted(set(self.labels.tolist())):
            partition, rows = self.separability.partitions[label], np.flatnonzero(self.labels == label)
            ends = itertools.accumulate(partition.sizes)
            yield partition, rows, [self.kets[rows, end - d : end] for d, end in zip(partition.sizes, ends)]

    def replaced(self, parts: Sequence[tuple[Indices, Sequence[Complexes]]]) -> Atoms:
        """The same atoms with new unit kets in the given rows."""
        kets = self.kets.copy()
        for rows, groups in parts:
            kets[rows, : sum(ket.shape[1] for ket in groups)] = np.hstack(groups)
        return Atoms(self.separability, self.labels, kets)

    @functools.cached_property
    def vectors(self) -> Complexes:
        vectors = np.empty((len(self), self.separability.dimension), dtype=complex)
        for partition, rows, kets in self.parts():
            vectors[rows] = partition.product(kets)
        return vectors

    def values(self, operator: Complexes) -> Floats:
        values: Floats = ((self.vectors.conj() @ operator) * self.vectors).sum(axis=1).real
        return values

    def twins(self, tolerance: float) -> Indices:
        """For each atom, the first atom whose overlap with it is within `tolerance` of 1."""
        close = np.abs(self.vectors.conj() @ self.vectors.T) > 1 - tolerance
        first: Indices = close.argmax(axis=1)
        return first

    def distinct(self, tolerance: float) -> NDArray[np.bool_]:
        unique: NDArray[np.bool_] = self.twins(tolerance) == np.arange(len(self))
        return unique


def join(*batches: Atoms) -> Atoms:
    labels = np.concatenate([batch.labels for batch in batches])
    return Atoms(batches[0].separability, labels, np.concatenate([batch.kets for batch in batches]))


class Frames:
    """Coordinates around unit product vectors ψ: a real change of length, then complex changes of each ket.

    A step holds the change of length, the real parts of the other changes, then their imaginary parts.
    """

    def __init__(self, partition: Partition, kets: Sequence[Complexes]) -> None:
        self.local = [_unitary_starting_with(ket) for ket in kets]
        basis = self.local[0]
        for frame in self.local[1:]:
            size = basis.shape[1] * frame.shape[1]
            basis = (basis[:, :, None, :, None] * frame[:, None, :, None, :]).reshape(-1, size, size)
        self.basis = basis[:, partition.inverse]
        self.singles, self.pairs, self.across = _excitations(partition.sizes)
        self.tangents = self.basis[:, :, self.singles]

    def expansion(self, operator: Complexes) -> tuple[Floats, Floats]:
        """g and Q such that a step s changes ⟨ψ|operator|ψ⟩ by 2·g·s + s·Q·s, to second order."""
        rotated = self.basis.conj().swapaxes(1, 2) @ (operator @ self.tangents)
        plain, cross = rotated[:, self.singles], rotated[:, self.pairs, 0] * self.across
        plus, minus, count = plain + cross, plain - cross, len(self.singles)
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
