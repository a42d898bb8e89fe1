"""Bounds on a short sum of words that a reader can check by hand, with no certificate.

A certificate's bound is a little above the best one, so it yields XX + ZZ − YY ≤ 1.01 and never ≤ 1. These
two arguments close that gap where they apply. Floats only propose; each bound is proved exactly.
"""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from certsep.model.exact import Exact
from certsep.model.parties import Partition
from certsep.model.positivity import certainly_semidefinite
from certsep.model.rows import Word, word_entries
from certsep.model.separability import Separability

Terms = Sequence[tuple[int, Word]]

_MOST_TERMS = 64  # beyond these sizes nobody checks by hand, and the search would be noticed
_MOST_DIMENSION = 32
_GRID = 10**4  # an eigenvalue is rounded up to a multiple of one over this
_DUST = 1e-9  # so that an eigenvalue of 1 + 2e-16 is tried as 1


class DirectBound(NamedTuple):
    """The sum is at most `bound` on the separable set. `reason` is a clause that follows "because"."""

    bound: Fraction
    reason: str


def matrix_of(terms: Terms, dims: tuple[int, ...]) -> Exact:
    size = math.prod(dims)
    re, im = np.zeros((2, size**2), dtype=object)
    for coefficient, word in terms:
        places, entries = word_entries(word, dims)
        re[places] += entries.real.astype(int).astype(object) * coefficient
        im[places] += entries.imag.astype(int).astype(object) * coefficient
    return Exact(re.reshape(size, size), im.reshape(size, size))


def direct_bound(terms: Terms, separability: Separability, below: Fraction) -> DirectBound | None:
    """The better of the two bounds, if either applies and is less than `below`."""
    if separability.rank > 1 or separability.dimension > _MOST_DIMENSION or len(terms) > _MOST_TERMS:
        return None
    partitions, best = separability.partitions, None
    if len(separability.dims) == 2:
        across = ""
    elif len(partitions) == 1 and len(partitions[0].groups) == 2:
        across = f"across {partitions[0]}, "
    else:
        across = "across some cut of each allowed partition, " if partitions[1:] else "across some cut, "
    if all(set(word) <= set("IXYZ") for _, word in terms):
        paired = max(min(_paired(terms, side) for side in _sides(each)) for each in partitions)
        reason = (
            "its Pauli terms fall into sets whose factors anticommute in pairs on each side of the cut, "
            "and by the Cauchy-Schwarz inequality a set adds at most the size of its largest coefficient"
        )
        if paired < below:
            below = Fraction(paired)
            best = DirectBound(below, across + reason)
    transposed = _transposed(matrix_of(terms, separability.dims), partitions, below)
    if transposed is None:
        return best
    return DirectBound(transposed, across + "the partial transpose of the sum has no larger eigenvalue")


def _sides(partition: Partition) -> list[tuple[int, ...]]:
    """The parties on one side of each cut that splits no group."""
    others = partition.groups[1:]
    chosen = (each for n in range(len(others)) for each in itertools.combinations(others, n + 1))
    return [sum(groups, ()) for groups in chosen]


def _paired(terms: Terms, side: tuple[int, ...]) -> int:
    """A bound on states that are products across the cut.

    Pauli words that anticommute in pairs have Σ ⟨A⟩² ≤ 1. If the halves on each side do so, then
    Σ c·⟨A⟩⟨B⟩ ≤ max |c|. The largest terms are placed first, so each set's first term is its largest.
    """

    def anticommute_on_both(first: Word, second: Word) -> bool:
        clashes = [a != b and "I" not in (a, b) for a, b in zip(first, second)]
        here = sum(clashes[party] for party in side)
        return here % 2 == 1 and (sum(clashes) - here) % 2 == 1

    sets: list[list[Word]] = []
    total = 0
    for coefficient, word in sorted(terms, key=lambda term: -abs(term[0])):
        home = next((each for each in sets if all(anticommute_on_both(word, other) for other in each)), None)
        if home is None:
            sets.append([word])
            total += abs(coefficient)
        else:
            home.append(word)
    return total


def _transposed(matrix: Exact, partitions: Sequence[Partition], below: Fraction) -> Fraction | None:
    """A bound under `below`, or None. A product state stays a state when one side is transposed."""
    dims, floats = partitions[0].dims, matrix.to_complex()
    parties = Partition(dims, tuple((party,) for party in range(len(dims))))
    chosen = []
    for partition in partitions:
        flags = [[int(party in side) for party in range(len(dims))] for side in _sides(partition)]
        chosen.append(min((np.linalg.eigvalsh(parties.transposed(floats, each))[-1], each) for each in flags))
    bound = Fraction(math.ceil((max(top for top, _ in chosen) - _DUST) * _GRID), _GRID)
    if bound >= below:
        return None
    usual = (-matrix).shifted(bound)
    turned = (Exact(parties.transposed(usual.re, f), parties.transposed(usual.im, f)) for _, f in chosen)
    return bound if all(map(certainly_semidefinite, turned)) else None
