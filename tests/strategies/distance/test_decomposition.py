import numpy as np
import pytest
from certified import decide

from benchmarks import cases


@pytest.mark.parametrize(("dims", "count", "noise"), [((8, 8), 400, 0), ((2,) * 5, 100, 0.3)])
def test_large_mixtures_of_products_are_separable(dims, count, noise):
    result = decide(cases.with_noise(cases.product_mixture(dims, count), noise), dims)
    assert (result.verdict, result.certificate["version"]) == ("separable", 1)


def test_phases_shorten_a_symmetric_mixture_and_users_get_it_written_out():
    result = decide("isotropic:5", visibility=0.16)  # the threshold is 1/6
    assert result.verdict == "separable" and "phases" in result.certificate["proof"]["mixture"]
    parts = result.decomposition
    vectors = np.array([np.kron(*kets) for kets in parts.vectors])
    assert np.allclose((vectors.T * parts.weights) @ vectors.conj(), parts.state)
