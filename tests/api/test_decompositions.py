"""Programs rebuild a separable state from its decomposition."""

import numpy as np
import pytest

import certsep
from certsep.read.operators import read_state


def rebuilt(decomposition, dims):
    total = 0
    for weight, kets, groups in zip(decomposition.weights, decomposition.vectors, decomposition.groups):
        ket = kets[0]
        for other in kets[1:]:
            ket = np.kron(ket, other)
        order = [party for group in groups for party in group]
        ket = ket.reshape([dims[party] for party in order]).transpose(np.argsort(order)).ravel()
        total = total + weight * np.outer(ket, ket.conj())
    return total


@pytest.mark.parametrize(
    ("name", "visibility", "options"),
    [
        ("bell", "0.3", {}),
        ("tiles", "0.8", {}),
        ("ghz:3", "0.15", {}),
        ("ghz:3", "0.4", {"genuine": True}),
        ("isotropic:3,1", "0.5", {"schmidt": 2}),
        ("isotropic:4,1", "0.15", {}),
        ("w:4", "0.05", {}),
    ],
)
def test_the_terms_give_the_state(name, visibility, options):
    result = certsep.decide(name, visibility=visibility, **options)
    pure = np.asarray(read_state(name))
    rho = float(visibility) * pure + (1 - float(visibility)) * np.eye(len(pure)) / len(pure)
    found = result.decomposition
    assert result.verdict == "separable" and found.distance < 1e-6 and found.weights.min() >= 0
    assert np.linalg.norm(rebuilt(found, result.dims) - rho) < found.distance + 1e-13
    assert np.linalg.norm(found.state - rho) < found.distance + 1e-13


def test_a_large_decomposition_says_how_far_it_is():
    found = certsep.decide("isotropic:5,0.01").decomposition
    missed = np.linalg.norm(found.state - np.asarray(read_state("isotropic:5,0.01")))
    assert missed == pytest.approx(found.distance, rel=1e-3)


def test_a_small_delta_is_met():
    assert certsep.decide("bell", visibility="0.3", delta="1e-12").decomposition.distance < 1e-12
