"""Mixtures that equal a matrix exactly. They need no ball, so they serve on the boundary."""

import itertools
import math
from fractions import Fraction
from functools import reduce

import numpy as np

from certsep.model.exact import Complexes, Exact
from certsep.model.parties import Partition, Separability
from certsep.model.proofs import Mixture, Term
from certsep.search.targets import flatten

MAX_BITS = 1500
MAX_SIMPLE_VECTORS = 30_000
MAX_SIMPLE_ENTRIES = 2**20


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
    for label, partition in enumerate(separability.partitions):
        groups, grouped = range(len(partition.sizes)), partition.grouped(floats)
        if not np.allclose(
            reduce(np.kron, [partition.marginal(grouped, group) for group in groups]), grouped
        ):
            continue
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
    return max(scales).bit_length() <= 4 * MAX_BITS and math.lcm(*scales).bit_length() <= 40 * MAX_BITS


def of_simple_vectors(state: Exact, separability: Separability) -> Mixture | None:
    """A mixture of product vectors whose entries are 0, ±1 and ±i, if they are few enough to try."""
    from flint import fmpq_mat
    from scipy.optimize import nnls

    counts = [
        math.prod((5**size - 1) // 4 for size in partition.sizes) for partition in separability.partitions
    ]
    if sum(counts) > MAX_SIMPLE_VECTORS:
        return None
    floats = state.to_complex()
    values, axes = np.linalg.eigh(floats)
    choices, vectors = [], []
    for label, partition in enumerate(separability.partitions):
        simple = [_simple_kets(size) for size in partition.sizes]
        kets = [each[n.ravel()] for each, n in zip(simple, np.indices([len(each) for each in simple]))]
        products = partition.product(kets)
        in_range = np.flatnonzero(np.abs(products @ axes[:, values < 1e-13].conj()).sum(axis=1) < 1e-6)
        choices += [(label, [ket[row] for ket in kets]) for row in in_range]
        vectors.append(products[in_range])
    stacked = np.vstack(vectors)
    if not 0 < len(stacked) * floats.size <= MAX_SIMPLE_ENTRIES:
        return None
    columns = flatten(stacked[:, :, None] * stacked.conj()[:, None, :])
    try:
        guess, misfit = nnls(columns.T, flatten(floats))
        used = np.flatnonzero(guess > 1e-13)
        if misfit > 1e-12:
            return None
        rows = fmpq_mat(columns[used].astype(int).tolist())
        solved = (rows * rows.transpose()).solve(
            rows * fmpq_mat((state.re + state.im).reshape(-1, 1).tolist())
        )
    except (RuntimeError, ZeroDivisionError):
        return None
    weights = [Fraction(int(w.p), int(w.q) * state.denominator) for w in solved.entries()]
    terms = [
        Term(w, choices[n][0], tuple(map(Exact.from_floats, choices[n][1]))) for w, n in zip(weights, used)
    ]
    mixture = Mixture(separability, Fraction(0), tuple(terms))
    return mixture if min(weights) >= 0 and _modest(terms) and mixture.matrix == state else None


def _simple_kets(size: int) -> Complexes:
    tails = (tail for length in range(size) for tail in itertools.product((0, 1, -1, 1j, -1j), repeat=length))
    return np.array([(0,) * (size - 1 - len(tail)) + (1, *tail) for tail in tails], dtype=complex)
