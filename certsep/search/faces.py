"""States with a kernel lie on a face of the separable set, where plain least squares converge slowly."""

import numpy as np

from certsep.model.exact import Complexes
from certsep.model.monomials import Conjugated
from certsep.model.parties import Separability
from certsep.search.blends import Blend
from certsep.search.factors import cuts
from certsep.search.nearest import Nearest
from certsep.search.polish import polish
from certsep.search.targets import Target

STAND_OFF = 0.01


def face_cuts(separability: Separability) -> list[Conjugated]:
    """The partial transposes that are positive on every separable state, starting with none at all."""
    every = cuts(separability.partitions[0])
    return every if len(separability.partitions) == 1 else every[:1]


def inward_normal(state: Complexes, separability: Separability) -> Complexes:
    """Z ≥ 0 on product states with tr(Zρ) = 0, from the kernels of ρ and its partial transposes."""
    partition, normal = separability.partitions[0], np.zeros_like(state)
    for cut in face_cuts(separability):
        values, vectors = np.linalg.eigh(partition.transposed(partition.grouped(state), cut))
        kernel = vectors[:, values < 1e-14]
        normal += partition.transposed(kernel @ kernel.conj().T, cut)
    return partition.ungrouped(normal - np.trace(normal) / len(state) * np.eye(len(state)))


def onto_face(state: Complexes, nearest: Nearest, close: float) -> Blend | None:
    """A blend polished towards a separable state from outside its face; None if it has no kernel.

    The state is the nearest separable one to any point on the outward normal, and from there Newton's method
    sees the curvature that holds each product vector on the face.
    """
    normal = inward_normal(state, nearest.blend.atoms.separability)
    if np.linalg.norm(normal) < 0.1:
        return None
    outside = Target.of_state(state - STAND_OFF * normal / np.linalg.norm(normal))
    search = Nearest(outside, nearest.blend, nearest.rng, nearest.clock)
    search.pursue(0, lambda _: bool(np.linalg.norm(state - search.blend.normalised().matrix()) < close))
    return polish(search.blend.merged(1e-7, 1e-8), outside, 0, 12, nearest.clock).normalised()
