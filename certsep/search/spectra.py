"""What eigenvalues show: partial transposes, fidelities, and how deeply separable a state can be."""

import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certsep.model.exact import Complexes
from certsep.model.parties import Partition
from certsep.model.rules.monomials import Conjugated
from certsep.model.separability import Separability

ROUNDING = 1e-14  # an eigenvalue of a state that is no further below 0 may be a zero
NOTABLE = 0.01  # of the lowest eigenvalue: smaller negative ones lengthen a proof and hardly add to its gap
LEAST_LEAD = 1e-9  # of a fidelity over its bound, below which the other methods do better
MAX_WORK = 2**28  # cuts times D³, under half a second. It leaves cuts out only for eight parties


def cuts(partition: Partition) -> list[Conjugated]:
    """Which groups to transpose: none, then one side of each cut."""
    return [(0, *rest) for rest in itertools.product((0, 1), repeat=len(partition.sizes) - 1)]


def smaller_side(cut: Conjugated) -> int:
    return min(sum(cut), len(cut) - sum(cut))


def real_if_possible(matrix: Complexes) -> NDArray[Any]:
    """LAPACK is about three times as fast on real matrices, and so is the checker on real factors."""
    return matrix if matrix.imag.any() else matrix.real


def transposed_spectra(matrix: Complexes, partition: Partition) -> dict[Conjugated, tuple[float, float]]:
    """The least and greatest eigenvalue of the matrix, and of its partial transpose across each cut.

    The cuts that split off the fewest groups come first, and those past MAX_WORK are left out.
    """
    grouped, spectra = partition.grouped(real_if_possible(matrix)), {}
    for cut in sorted(cuts(partition), key=smaller_side)[: max(2, MAX_WORK // len(matrix) ** 3)]:
        values = np.linalg.eigvalsh(partition.transposed(grouped, cut))
        spectra[cut] = float(values[0]), float(values[-1])
    return spectra


def depth_limit(state: Complexes, separability: Separability) -> float:
    """Roughly the largest t for which state − t·I can be separable, as far as eigenvalues show."""
    if not separability.is_ppt:
        return float(np.linalg.eigvalsh(state)[0])
    spectra = transposed_spectra(state, separability.partitions[0])
    return min(least for least, _ in spectra.values())


def negative_part(
    state: Complexes, partition: Partition, lowest_only: bool
) -> tuple[Conjugated, Complexes] | None:
    """The most negative partial transpose's cut; and its negative part or lowest mode, transposed back."""
    spectra = transposed_spectra(state, partition)
    least, cut = min((least, cut) for cut, (least, _) in spectra.items() if any(cut))
    if least > -ROUNDING:
        return None
    values, vectors = np.linalg.eigh(partition.transposed(partition.grouped(real_if_possible(state)), cut))
    count = 1 if lowest_only else int((values < NOTABLE * least).sum())
    negative = (vectors[:, :count] * values[:count]) @ vectors[:, :count].conj().T
    return cut, partition.ungrouped(partition.transposed(negative, cut)).astype(complex)


def greatest_fidelity(ket: Complexes, partition: Partition) -> float:
    """A bound on a unit ket's fidelity with the partition's vectors, from splitting off each group."""
    tensor, bounds = ket[partition.index].reshape(partition.sizes), []
    for group, size in enumerate(partition.sizes):
        values = np.linalg.svd(np.moveaxis(tensor, group, 0).reshape(size, -1), compute_uv=False)
        bounds.append(float((values[: partition.rank] ** 2).sum()))
    return min(bounds)


def fidelity_witness(state: Complexes, separability: Separability) -> Complexes | None:
    """The projector on the leading eigenvector, if the state's fidelity with it beats every partition's.

    It is scaled so that its norm is about the gap.
    """
    values, vectors = np.linalg.eigh(real_if_possible(state))
    ket = vectors[:, -1].astype(complex)
    best = max(greatest_fidelity(ket, partition) for partition in separability.partitions)
    lead = float(values[-1] - best)
    return lead * np.outer(ket, ket.conj()) if lead > LEAST_LEAD else None
