"""Batches of pure product states, in floats."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certsep.model.exact import Complexes, Floats
from certsep.model.parties import Indices, Partition
from certsep.model.separability import Separability


def normalised(rows: Complexes) -> Complexes:
    unit: Complexes = rows / np.linalg.norm(rows, axis=-1, keepdims=True)
    return unit


@dataclass(frozen=True)
class ProductStates:
    """Unit product vectors. Row i of `kets` holds the kets of partition `labels[i]`, end to end."""

    separability: Separability
    labels: Indices
    kets: Complexes

    @staticmethod
    def of(separability: Separability, label: int, kets: Sequence[Complexes]) -> ProductStates:
        kets = separability.partitions[label].unit_kets(kets)
        rows = np.zeros((len(kets[0]), separability.ket_width), dtype=complex)
        rows[:, : sum(ket.shape[1] for ket in kets)] = np.hstack(kets)
        return ProductStates(separability, np.full(len(rows), label), rows)

    @staticmethod
    def random(separability: Separability, count: int, rng: np.random.Generator) -> ProductStates:
        """`count` uniformly random product vectors for each partition."""
        return join(
            *(
                ProductStates.of(
                    separability, label, [rng.normal(size=(count, 2 * d)).view(complex) for d in p.ket_sizes]
                )
                for label, p in enumerate(separability.partitions)
            )
        )

    @staticmethod
    def none(separability: Separability) -> ProductStates:
        sizes = separability.partitions[0].sizes
        return ProductStates.of(separability, 0, [np.zeros((0, size), dtype=complex) for size in sizes])

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, rows: Any) -> ProductStates:
        return ProductStates(self.separability, self.labels[rows], self.kets[rows])

    def parts(self) -> Iterator[tuple[Partition, Indices, list[Complexes]]]:
        """For each partition in use: its rows, and a batch of kets for each of its groups."""
        for label in sorted(set(self.labels.tolist())):
            partition, rows = self.separability.partitions[label], np.flatnonzero(self.labels == label)
            ends = itertools.accumulate(partition.ket_sizes)
            yield (
                partition,
                rows,
                [self.kets[rows, end - d : end] for d, end in zip(partition.ket_sizes, ends)],
            )

    def replaced(self, parts: Sequence[tuple[Indices, Sequence[Complexes]]]) -> ProductStates:
        """The same products with new unit kets in the given rows."""
        kets = self.kets.copy()
        for rows, groups in parts:
            kets[rows, : sum(ket.shape[1] for ket in groups)] = np.hstack(groups)
        return ProductStates(self.separability, self.labels, kets)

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
        """For each state, the first one whose overlap with it is within `tolerance` of 1."""
        close = np.abs(self.vectors.conj() @ self.vectors.T) > 1 - tolerance
        first: Indices = close.argmax(axis=1)
        return first

    def distinct(self, tolerance: float) -> NDArray[np.bool_]:
        unique: NDArray[np.bool_] = self.twins(tolerance) == np.arange(len(self))
        return unique


def join(*batches: ProductStates) -> ProductStates:
    labels = np.concatenate([batch.labels for batch in batches])
    return ProductStates(batches[0].separability, labels, np.concatenate([batch.kets for batch in batches]))
