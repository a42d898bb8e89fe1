import numpy as np
import pytest
from certified import SEEDS, decide, proof_kinds, quick
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import cases


def trace_norm(matrix, a, b):
    return np.linalg.norm(matrix.reshape(a, b, a, b).swapaxes(1, 2).reshape(a * a, b * b), "nuc")


@pytest.mark.parametrize("d", [3, 5, 8])
def test_a_trace_norm_above_one_needs_no_search(d):
    matrix = cases.rotated(cases.circulant(d), (d, d))
    assert trace_norm(matrix, d, d) > 1
    result = decide(matrix, (d, d))
    assert (result.verdict, proof_kinds(result), result.oracle_calls) == ("entangled", {"realignment"}, 0)
    assert result.certificate["version"] == 2


def test_filters_undo_a_local_distortion():
    distortion = np.kron(np.diag([1, 0.2, 0.1]), np.diag([0.3, 1, 0.1]))
    matrix = distortion @ cases.noisy("tiles", 0.95) @ distortion
    assert trace_norm(matrix, 3, 3) < np.trace(matrix).real
    result = decide(matrix, (3, 3))
    assert (result.verdict, proof_kinds(result)) == ("entangled", {"filtered"})


def test_boxes_are_still_there_in_version_one():
    result = decide("tiles", prover="boxes")
    assert (proof_kinds(result), result.certificate["version"]) == ({"boxes"}, 1)


@quick(10)
@given(st.sampled_from([(3, 3), (2, 5), (4, 5)]), st.integers(1, 3), SEEDS)
def test_a_few_products_are_on_the_criterions_edge_but_never_past_it(dims, count, seed):
    assert decide(cases.product_mixture(dims, count, seed), dims).verdict in ("separable", "near-separable")
