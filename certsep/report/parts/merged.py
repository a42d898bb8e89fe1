"""A decomposition's terms, with repeats merged. These are doubles, and no bound rests on them."""

from collections.abc import Iterable

import numpy as np

from certsep.model.certificates import Decomposition
from certsep.model.exact import Complexes
from certsep.model.parties import Partition

ALL_PLACES = 12  # vectors that agree this far differ only by the rounding of doubles


def whole_vectors(decomposition: Decomposition, count: int) -> Iterable[Complexes]:
    """The first `count` terms' unit vectors, with the parties in their own order."""
    dims = decomposition.exact.separability.dims
    partitions = {cut: Partition(dims, cut) for cut in set(decomposition.groups)}
    for kets, cut in zip(decomposition.vectors[:count], decomposition.groups):
        yield partitions[cut].product([ket[None] for ket in kets])[0]


def merged(
    decomposition: Decomposition, count: int, places: int, averaged: bool = False
) -> list[tuple[int, float]]:
    """Of the first `count` terms, each distinct state's first index and total weight, in their order.

    Two vectors are one state if they agree to `places` decimals up to a phase. With `averaged`, each stands
    for its average over the mixture's phases, which forgets the phase of each sector of equal charges.
    """
    phases, size = decomposition.mixture.phases, decomposition.exact.separability.dimension
    sectors = np.unique(phases.kept, axis=0) if averaged and phases else np.ones((1, size), dtype=bool)
    sector_of = sectors.argmax(axis=0)
    firsts: dict[bytes, int] = {}
    totals: dict[int, float] = {}
    for n, vector in enumerate(whole_vectors(decomposition, count)):
        pivots = vector[np.where(sectors, np.abs(vector).round(places), -1).argmax(axis=1)]
        turned = vector * np.exp(-1j * np.angle(pivots))[sector_of]
        first = firsts.setdefault((turned.round(places) + 0).tobytes(), n)
        totals[first] = totals.get(first, 0.0) + float(decomposition.weights[n])
    return list(totals.items())
