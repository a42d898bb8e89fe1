"""From a float witness to an exact one, and the witnesses that eigenvectors give."""

import math

import numpy as np

from certsep.model.exact import Complexes, Exact
from certsep.model.parties import Separability
from certsep.search.factors import transposed_spectra


def rounded_witness(operator: Complexes, accuracy: float) -> Exact:
    """An exactly Hermitian, traceless matrix near the unit multiple of `operator`, in doubles."""
    size = len(operator)
    bits = min(52, max(12, math.ceil(math.log2(64 * size / max(accuracy, 1e-20)))))
    traceless = operator - np.trace(operator) / size * np.eye(size)
    hermitian = (traceless + traceless.conj().T) / 2
    exact = Exact.rounded(hermitian / np.linalg.norm(hermitian) * (1 - (4 * size + 8) * 2.0**-bits), bits)
    exact.re[0, 0] -= exact.re.trace()
    return exact


def is_admissible(operator: Exact) -> bool:
    """Exactly whether an operator is Hermitian and traceless, with norm at most 1."""
    return operator == operator.dagger() and operator.trace() == 0 and operator.norm_squared() <= 1


def from_negative_part(state: Complexes, separability: Separability, lowest_only: bool) -> Complexes | None:
    """The negative part of the most negative partial transpose, or its lowest mode, transposed back."""
    if len(separability.partitions) > 1:
        return None
    partition = separability.partitions[0]
    spectra = transposed_spectra(state, partition)
    least, cut = min((least, cut) for cut, (least, _) in spectra.items() if any(cut))
    if least > -1e-14:
        return None
    transposed = partition.transposed(partition.grouped(state if state.imag.any() else state.real), cut)
    values, vectors = np.linalg.eigh(transposed)
    count = 1 if lowest_only else int((values < least / 100).sum())
    negative = (vectors[:, :count] * values[:count]) @ vectors[:, :count].conj().T
    return partition.ungrouped(partition.transposed(negative, cut)).astype(complex)


def from_fidelity(state: Complexes, separability: Separability) -> Complexes | None:
    """The projector on the leading eigenvector, if the state's fidelity with it beats every bipartition's.

    It is scaled so that its norm is about the gap.
    """
    if len(separability.partitions) == 1:
        return None
    values, vectors = np.linalg.eigh(state if state.imag.any() else state.real)
    ket = vectors[:, -1].astype(complex)
    best = max(np.linalg.norm(ket[cut.index].reshape(cut.sizes), 2) for cut in separability.partitions) ** 2
    return float(values[-1] - best) * np.outer(ket, ket.conj()) if values[-1] > best + 1e-9 else None
