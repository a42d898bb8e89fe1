"""Mixtures that equal a matrix exactly. They need no ball, so they serve on the boundary."""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, reduce

import numpy as np

from certsep.model.exact import Complexes, Exact
from certsep.model.parties import Partition
from certsep.model.proofs import Mixture, Term
from certsep.model.separability import Separability

MAX_BITS = 1500  # of a ket's denominator, which keeps its numbers within the format's 4,000 characters
MAX_TERM_BITS = 4 * MAX_BITS  # of a term's denominator, for the same reason
MAX_COMMON_BITS = 40 * MAX_BITS  # of all the terms' common denominator: the format allows 20,000 digits


def of_diagonal(state: Exact, separability: Separability) -> Mixture | None:
    diagonal = state.re.diagonal()
    if state.im.any() or np.count_nonzero(state.re) > np.count_nonzero(diagonal) or diagonal.min() < 0:
        return None
    partition, least = separability.partitions[0], diagonal.min()
    bases = [[Exact.from_fractions(ket) for ket in np.eye(d, dtype=int).tolist()] for d in partition.sizes]
    weights = [Fraction(entry - least, state.denominator) for entry in diagonal[partition.index]]
    terms = [Term(weight, 0, kets) for weight, kets in zip(weights, itertools.product(*bases)) if weight]
    return Mixture(separability, Fraction(least, state.denominator), tuple(terms))


def of_local_product(state: Exact, separability: Separability) -> Mixture | None:
    """If the state is the product of its marginals across some partition, the product of their mixtures."""
    floats = state.to_complex()
    everyone = range(len(separability.dims))

    @cache
    def norm(group: tuple[int, ...]) -> float:
        cut = Partition(separability.dims, (group, tuple(party for party in everyone if party not in group)))
        return float(np.linalg.norm(cut.marginal(cut.grouped(floats), 0)))

    whole = float(np.linalg.norm(floats))
    for label, partition in enumerate(separability.partitions):
        if not math.isclose(math.prod(map(norm, partition.groups)), whole, rel_tol=1e-9):
            continue
        groups = range(len(partition.sizes))
        marginals = [_marginal(state, partition, group) for group in groups]
        if reduce(Exact.kron, marginals) != state.rearranged(partition.grouped):
            continue
        pieces = [_rank_one_parts(marginal) for marginal in marginals]
        terms = [
            Term(
                math.prod((weight for weight, _ in choice), start=Fraction(1)),
                label,
                tuple(k for _, k in choice),
            )
            for choice in itertools.product(*pieces)
        ]
        if terms and _modest(terms):
            return Mixture(separability, Fraction(0), tuple(terms))
    return None


def _marginal(state: Exact, partition: Partition, group: int) -> Exact:
    return state.rearranged(lambda part: partition.marginal(partition.grouped(part), group)).reduced()


def _rank_one_parts(matrix: Exact) -> list[tuple[Fraction, Exact]]:
    """Σ weight·|ket⟩⟨ket| by exact elimination; nothing if the matrix is not positive semidefinite."""
    parts = []
    while not matrix.is_zero():
        pivot = int(matrix.re.diagonal().argmax())
        if matrix.re[pivot, pivot] <= 0 or matrix.denominator.bit_length() > MAX_BITS:
            return []
        column = Exact(matrix.re[:, pivot], matrix.im[:, pivot], matrix.re[pivot, pivot]).reduced()
        parts.append((Fraction(matrix.re[pivot, pivot], matrix.denominator), column))
        matrix = (matrix - column.outer() * parts[-1][0]).reduced()
    return parts


def _modest(terms: list[Term]) -> bool:
    """Whether the numbers keep within the limits of the certificate format."""
    scales = [t.weight.denominator * math.prod(ket.denominator for ket in t.kets) ** 2 for t in terms]
    return max(scales).bit_length() <= MAX_TERM_BITS and math.lcm(*scales).bit_length() <= MAX_COMMON_BITS


def of_vectors(
    state: Exact, separability: Separability, vectors: Sequence[tuple[int, Sequence[Complexes]]]
) -> Mixture | None:
    """The mixture of these product vectors that equals the state, if there is exactly one.

    Each vector is the index of its partition, and its kets, whose entries are Gaussian integers.
    """
    from flint import fmpq_mat

    def coordinates(matrix: Exact) -> list[int]:
        return list((matrix.re + matrix.im).flat)

    units = [Term(Fraction(1), label, tuple(map(Exact.from_floats, kets))) for label, kets in vectors]
    rows = fmpq_mat([coordinates(Mixture(separability, Fraction(0), (unit,)).matrix) for unit in units])
    try:
        solved = (rows * rows.transpose()).solve(rows * fmpq_mat([coordinates(state)]).transpose())
    except ZeroDivisionError:
        return None
    weights = [Fraction(int(w.p), int(w.q) * state.denominator) for w in solved.entries()]
    terms = [Term(weight, unit.partition, unit.kets) for weight, unit in zip(weights, units)]
    mixture = Mixture(separability, Fraction(0), tuple(terms))
    return mixture if min(weights) >= 0 and _modest(terms) and mixture.matrix == state else None
