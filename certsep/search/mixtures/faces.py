"""States with a kernel lie on a face of the separable set, where plain least squares converge slowly."""

import numpy as np

from certsep.model.exact import Complexes
from certsep.model.floats.guesses import FloatMixture
from certsep.model.rules.monomials import Conjugated
from certsep.model.separability import Separability
from certsep.runtime.clock import Clock
from certsep.search.mixtures.nearest import NearestMixture
from certsep.search.mixtures.polish import polish
from certsep.search.spectra import cuts
from certsep.search.targets import Target

STAND_OFF = 0.01  # from the face: far enough to see its curvature, near enough to keep the same terms
KERNEL = 1e-14  # eigenvalues below this are zeros, rounded
NO_NORMAL = 0.1  # a projector on a kernel, made traceless, is far longer than this
TWINS, FAINT = 1e-7, 1e-8  # terms this close are merged and this light dropped, before the last polish
LAST_STEPS = 12


def face_cuts(separability: Separability) -> list[Conjugated]:
    """The partial transposes that are positive on every separable state, starting with none at all."""
    every = cuts(separability.partitions[0])
    return every if separability.is_ppt else every[:1]


def inward_normal(state: Complexes, separability: Separability) -> Complexes:
    """Z ≥ 0 on product states with tr(Zρ) = 0, from the kernels of ρ and its partial transposes."""
    partition, normal = separability.partitions[0], np.zeros_like(state)
    for cut in face_cuts(separability):
        values, vectors = np.linalg.eigh(partition.transposed(partition.grouped(state), cut))
        kernel = vectors[:, values < KERNEL]
        normal += partition.transposed(kernel @ kernel.conj().T, cut)
    return partition.ungrouped(normal - np.trace(normal) / len(state) * np.eye(len(state)))


def onto_face(
    state: Complexes, start: FloatMixture, close: float, rng: np.random.Generator, clock: Clock
) -> FloatMixture | None:
    """A mixture polished towards a separable state from outside its face; None if it has no kernel.

    The state is the nearest separable one to any point on the outward normal, and from there Newton's method
    sees the curvature that holds each product vector on the face.
    """
    normal = inward_normal(state, start.separability)
    if np.linalg.norm(normal) < NO_NORMAL:
        return None
    outside = Target.of_state(state - STAND_OFF * normal / np.linalg.norm(normal))
    search = NearestMixture(outside, start, rng, clock)
    search.pursue(0, lambda _: bool(np.linalg.norm(state - search.mixture.normalised().matrix()) < close))
    return polish(search.mixture.merged(TWINS, FAINT), outside, 0, LAST_STEPS, clock).normalised()
