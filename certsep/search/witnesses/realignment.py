"""The computable cross norm criterion: a realigned matrix with a trace norm above 1 shows entanglement."""

import math
from dataclasses import dataclass

import numpy as np

from certsep.model.exact import Complexes
from certsep.model.parties import Partition
from certsep.model.rules.monomials import Conjugated
from certsep.search.spectra import cuts, real_if_possible, smaller_side

NEGLIGIBLE = 1e-9  # singular values below this add nothing to the trace norm, and would dilute the witness
MAX_WORK = 2**25  # sides times D³, about a tenth of a second


@dataclass(frozen=True)
class Realigned:
    """A witness that is at most 1 on states that are products across `side`, and 1 + `lead` on the state."""

    side: list[int]
    lead: float
    operator: Complexes


def best_realignment(state: Complexes, partition: Partition) -> Realigned:
    """Over the cuts, those that split off the fewest groups first."""
    sides = [_larger_side(partition, cut) for cut in sorted(cuts(partition)[1:], key=smaller_side)]
    sides, state = sides[: max(1, MAX_WORK // len(state) ** 3)], real_if_possible(state)
    side = max(sides, key=lambda side: np.linalg.norm(partition.realigned(state, side), "nuc"))
    left, values, right = np.linalg.svd(partition.realigned(state, side), full_matrices=False)
    rank = int((values > NEGLIGIBLE).sum())
    operator = np.empty(state.size, dtype=complex)
    places = partition.realigned(np.arange(state.size).reshape(state.shape), side)
    operator[places] = left[:, :rank] @ right[:rank]
    return Realigned(side, float(values[:rank].sum()) - 1, operator.reshape(state.shape))


def _larger_side(partition: Partition, cut: Conjugated) -> list[int]:
    """The checker's Gram matrix is on the other side, so that should be the smaller."""
    sides = [[group for group, flag in enumerate(cut) if flag == value] for value in (0, 1)]
    return max(sides, key=lambda side: math.prod(partition.sizes[group] for group in side))


def norm_factor(realigned: Complexes, negligible: float) -> Complexes:
    """F with F†F near ‖R‖²·I − R†R. It has at least one row, and no more than it needs."""
    values, vectors = np.linalg.eigh(real_if_possible(realigned.conj().T @ realigned))
    deficits = values[-1] - values
    rank = int((deficits > negligible).sum())
    if not rank:
        return np.zeros((1, len(values)), dtype=complex)
    return np.asarray((vectors[:, :rank] * np.sqrt(deficits[:rank])).conj().T, dtype=complex)
