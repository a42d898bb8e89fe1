"""An explicit quantum state near the input, which every certificate with a witness holds (Lemma 9)."""

from fractions import Fraction

import numpy as np

from certsep.model.exact import Complexes
from certsep.model.floats.guesses import FloatMixture
from certsep.model.floats.products import ProductStates
from certsep.model.proofs import Mixture
from certsep.model.separability import Separability
from certsep.prove.mixtures import rounded

LARGEST_ALLOWANCE = Fraction(1, 10**8)
SHARE_OF_GAP = Fraction(1, 1000)
ROUNDING_SHARE = 0.1  # of the allowance, is spent on rounding, and as much again on dropping tiny eigenvalues


def allowance(gap: Fraction) -> Fraction:
    """How far the state may miss the input. The claim's gap is rounded down, so only half of it counts."""
    return min(LARGEST_ALLOWANCE, gap / 2 * SHARE_OF_GAP) if gap > 0 else LARGEST_ALLOWANCE


def nearest_state(matrix: Complexes, separability: Separability, allowed: Fraction) -> Mixture:
    """A quantum state well within `allowed` of the nearest one, with all parties in one group."""
    accuracy = ROUNDING_SHARE * float(allowed)
    values, vectors = np.linalg.eigh(matrix)
    excess = ((np.cumsum(values[::-1]) - 1) / np.arange(1, len(values) + 1)).max()
    weights = np.maximum(values - excess, 0)
    above = weights - weights.min()
    kept = above > ROUNDING_SHARE * accuracy / len(values)
    kets = ProductStates.of(separability.unrestricted(), 0, [vectors.T[kept]])
    return rounded(FloatMixture(kets, above[kept], float(weights.min()) * len(values)), accuracy)
