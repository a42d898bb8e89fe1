"""Gram matrices of a sum of squares, and their factors, in floats."""

import itertools
from dataclasses import dataclass

import numpy as np

from certsep.model.exact import Complexes
from certsep.model.monomials import Conjugated, Monomials
from certsep.model.parties import Indices, Partition


@dataclass(frozen=True)
class Block:
    """The squares of the rows of `factor`, over the monomials `members` of one kind of block."""

    conjugated: Conjugated
    members: Indices
    factor: Complexes

    def over(self, root: float) -> "Block":
        """The block for the operator divided by root²."""
        return Block(self.conjugated, self.members, self.factor / root)


def factored(conjugated: Conjugated, members: Indices, gram: Complexes, negligible: float) -> list[Block]:
    """F with F†F near `gram`, without its negligible or negative part; nothing if no part is left."""
    values, vectors = np.linalg.eigh(gram if gram.imag.any() else gram.real)
    kept = values > negligible
    factor = (vectors[:, kept] * np.sqrt(values[kept])).conj().T.astype(complex)
    return [Block(conjugated, members, factor)] if kept.any() else []


def connected_factors(conjugated: Conjugated, gram: Complexes, negligible: float) -> list[Block]:
    """Factor each connected part of a Gram matrix. Lone diagonal entries need no square."""
    linked = (np.abs(gram) > negligible / len(gram)) | np.eye(len(gram), dtype=bool)
    parts = np.arange(len(gram))
    while ((lowest := np.where(linked, parts, len(gram)).min(axis=1)) != parts).any():
        parts = lowest
    groups = [np.flatnonzero(parts == part) for part in np.flatnonzero(np.bincount(parts) > 1)]
    return [b for rows in groups for b in factored(conjugated, rows, gram[np.ix_(rows, rows)], negligible)]


def cuts(partition: Partition) -> list[Conjugated]:
    """Which groups to transpose: none, then one side of each cut."""
    return [(0, *rest) for rest in itertools.product((0, 1), repeat=len(partition.sizes) - 1)]


def transposed_spectra(matrix: Complexes, partition: Partition) -> dict[Conjugated, tuple[float, float]]:
    """The least and greatest eigenvalue of the matrix, and of its partial transpose across each cut."""
    grouped, spectra = partition.grouped(matrix if matrix.imag.any() else matrix.real), {}
    for cut in cuts(partition):
        values = np.linalg.eigvalsh(partition.transposed(grouped, cut))
        spectra[cut] = float(values[0]), float(values[-1])
    return spectra


def completed(
    operator: Complexes, partition: Partition, monomials: Monomials, blocks: list[Block], negligible: float
) -> list[Block]:
    """Add the plain block that takes up what these conjugated blocks leave of bI − A, for the least b."""
    rest = monomials.lifted(-partition.grouped(operator))
    for block in blocks:
        monomials.squares(block.conjugated, block.members, -block.factor.conj().T @ block.factor, rest)
    weights = monomials.norm_weights
    bound = -np.linalg.eigvalsh(rest / np.sqrt(np.outer(weights, weights)))[0]
    return blocks + connected_factors(monomials.plain, rest + bound * np.diag(weights), negligible)
