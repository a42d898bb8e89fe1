"""Product vectors whose entries are 0, ±1 and ±i. Many exact states on the boundary are mixtures of them."""

import itertools
import math

import numpy as np

from certsep.model.exact import Complexes
from certsep.model.separability import Separability
from certsep.search.targets import flatten

ENTRIES = (0, 1, -1, 1j, -1j)
MAX_VECTORS = 30_000  # to list, and
MAX_ENTRIES = 2**20  # of their projectors, to solve for: each takes a fraction of a second
KERNEL = 1e-13  # eigenvalues and weights below this are rounding
OVERLAP = 1e-6  # with the kernel: simple vectors have none, or far more than this
MISFIT = 1e-12  # a larger residual is no rounding error


def simple_decomposition(state: Complexes, separability: Separability) -> list[tuple[int, list[Complexes]]]:
    """The partition and kets of each simple vector that the state seems to be a mixture of; or nothing."""
    from scipy.optimize import nnls

    partitions = separability.partitions
    if sum(math.prod(map(_count, partition.sizes)) for partition in partitions) > MAX_VECTORS:
        return []
    values, axes = np.linalg.eigh(state)
    kernel = axes[:, values < KERNEL].conj()
    choices, vectors = [], []
    for label, partition in enumerate(partitions):
        simple = [_simple_kets(size) for size in partition.sizes]
        kets = [each[n.ravel()] for each, n in zip(simple, np.indices([len(each) for each in simple]))]
        products = partition.product(kets)
        in_range = np.flatnonzero(np.abs(products @ kernel).sum(axis=1) < OVERLAP)
        choices += [(label, [ket[row] for ket in kets]) for row in in_range]
        vectors.append(products[in_range])
    stacked = np.vstack(vectors)
    if not 0 < len(stacked) * state.size <= MAX_ENTRIES:
        return []
    columns = flatten(stacked[:, :, None] * stacked.conj()[:, None, :])
    try:
        weights, misfit = nnls(columns.T, flatten(state))
    except RuntimeError:
        return []
    return [choices[n] for n in np.flatnonzero(weights > KERNEL)] if misfit <= MISFIT else []


def _count(size: int) -> int:
    return int(sum(len(ENTRIES) ** length for length in range(size)))


def _simple_kets(size: int) -> Complexes:
    """Those whose first non-zero entry is 1."""
    tails = (tail for length in range(size) for tail in itertools.product(ENTRIES, repeat=length))
    return np.array([(0,) * (size - 1 - len(tail)) + (1, *tail) for tail in tails], dtype=complex)
