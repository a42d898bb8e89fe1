import numpy as np
import pytest
from certified import decide, proof_kinds

from benchmarks import cases


def embedded(matrix, small, large):
    """The same state on random subspaces of larger parties."""
    isometry = np.kron(*(np.eye(big, little) for big, little in zip(large, small)))
    return cases.rotated(isometry @ matrix @ isometry.T, large)


def test_a_witness_is_found_on_the_supports_and_lifted():
    lines = []
    result = decide(embedded(cases.noisy("horodecki2x4:1/4"), (2, 4), (9, 8)), (9, 8), verbose=lines.append)
    assert (result.verdict, proof_kinds(result)) == ("entangled", {"filtered"})
    assert "subspaces of dimensions 2x4" in lines[0]


@pytest.mark.parametrize(("visibility", "delta"), [(0.86, 1e-6), (0.1, 1e-10)])
def test_a_mixture_is_found_on_the_supports_and_lifted(visibility, delta):
    result = decide(embedded(cases.noisy("tiles", visibility), (3, 3), (10, 10)), (10, 10), delta=delta)
    assert result.verdict == "near-separable"


@pytest.mark.parametrize("name", ["horodecki2x4:1/4", "tiles"])
def test_a_local_projection_shows_entanglement(name):
    small = (2, 4) if "2x4" in name else (3, 3)
    isometry = np.kron(np.eye(8, small[0]), np.eye(8, small[1]))
    matrix = isometry @ cases.noisy(name) @ isometry.T + (np.eye(64) - isometry @ isometry.T) / 64
    result = decide(matrix / np.trace(matrix), (8, 8))
    assert (result.verdict, proof_kinds(result)) == ("entangled", {"filtered"})
