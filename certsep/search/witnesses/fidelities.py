"""A bound on vectors of Schmidt rank k, from an operator's leading eigenvector and its second eigenvalue."""

import numpy as np

from certsep.model.exact import Complexes, Floats
from certsep.model.parties import Partition
from certsep.search.spectra import greatest_fidelity, real_if_possible


def fidelity_top(operator: Complexes, partition: Partition) -> float:
    values, vectors = np.linalg.eigh(real_if_possible(operator))
    return float(values[-2] + (values[-1] - values[-2]) * greatest_fidelity(vectors[:, -1], partition))


def fidelity_parts(operator: Complexes, partition: Partition, negligible: float) -> list[Complexes]:
    """The `vector`, `excess`, `rest` and `factor` of the format's rule."""
    values, vectors = np.linalg.eigh(real_if_possible(partition.grouped(operator)))
    vector = vectors[:, -1] * np.sqrt(values[-1] - values[-2])
    matrix = vector.reshape(partition.sizes)
    weights, axes = np.linalg.eigh(matrix @ matrix.conj().T)
    level = weights[-partition.rank]
    excess, rest = rows_of(weights - level, axes, negligible), rows_of(level - weights, axes, negligible)
    return [vector, excess, rest, rows_of(values[-2] - values, vectors, negligible)]


def rows_of(values: Floats, vectors: Complexes, negligible: float) -> Complexes:
    """Rows f for which Σ |f⟩⟨f| is the positive part of the matrix with this spectrum; at least one."""
    kept = values > negligible
    return np.asarray((vectors[:, kept] * np.sqrt(values[kept])).T) if kept.any() else 0 * vectors[:1]
