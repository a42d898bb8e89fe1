"""The oracle's lower bound: a value that an explicit product state certainly reaches."""

import numpy as np

from certsep.model.exact import Complexes, Floats
from certsep.model.floats.products import ProductStates

UNIT_ROUNDOFF = 2.0**-53
UNDERFLOW = 2.0**-900  # more than all underflows together can lose
NEARLY_UNIT = 0.5  # the lemma's bound needs squared norms within this of 1


def certified_values(operator: Complexes, products: ProductStates) -> Floats:
    """Never above ⟨ψ|operator|ψ⟩/⟨ψ|ψ⟩, for ψ the exact product of each state's kets (Lemma 12)."""
    vectors, size = products.vectors, len(operator)
    norms = (vectors.real**2 + vectors.imag**2).sum(axis=1)
    mass = np.abs(operator.real).sum() + np.abs(operator.imag).sum()
    error = (32 * size + 256) * UNIT_ROUNDOFF * mass + UNDERFLOW
    values: Floats = products.values(operator) / norms - error
    return np.where(np.abs(norms - 1) < NEARLY_UNIT, values, -np.inf)
