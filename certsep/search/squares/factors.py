"""Gram matrices of a sum of squares, and their factors, in floats."""

import numpy as np

from certsep.model.exact import Complexes
from certsep.model.floats.guesses import FloatBlock
from certsep.model.parties import Indices, Partition
from certsep.model.rules.monomials import Conjugated, Monomials
from certsep.search.spectra import real_if_possible
from certsep.search.symmetry import connected_parts


def factored(
    conjugated: Conjugated, members: Indices, gram: Complexes, negligible: float
) -> list[FloatBlock]:
    """F with F†F near `gram`, without its negligible or negative part; nothing if no part is left."""
    values, vectors = np.linalg.eigh(real_if_possible(gram))
    kept = values > negligible
    factor = (vectors[:, kept] * np.sqrt(values[kept])).conj().T.astype(complex)
    return [FloatBlock(conjugated, members, factor)] if kept.any() else []


def connected_factors(conjugated: Conjugated, gram: Complexes, negligible: float) -> list[FloatBlock]:
    """Factor each connected part of a Gram matrix. Lone diagonal entries need no square."""
    parts = connected_parts(np.abs(gram) > negligible / len(gram))
    groups = [np.flatnonzero(parts == part) for part in np.flatnonzero(np.bincount(parts) > 1)]
    return [b for rows in groups for b in factored(conjugated, rows, gram[np.ix_(rows, rows)], negligible)]


def completed(
    operator: Complexes,
    partition: Partition,
    monomials: Monomials,
    blocks: list[FloatBlock],
    negligible: float,
) -> list[FloatBlock]:
    """Add the plain block that takes up what these conjugated blocks leave of bI − A, for the least b."""
    rest = monomials.lifted(-partition.grouped(operator))
    for block in blocks:
        monomials.squares(block.conjugated, block.members, -block.factor.conj().T @ block.factor, rest)
    weights = monomials.norm_weights
    bound = -np.linalg.eigvalsh(real_if_possible(rest) / np.sqrt(np.outer(weights, weights)))[0]
    return blocks + connected_factors(monomials.plain, rest + bound * np.diag(weights), negligible)
