import math
from fractions import Fraction

import numpy as np
import pytest
from certified import assert_brackets, bound, decide, quick, threshold
from hypothesis import given
from hypothesis import strategies as st
from labs import lab_file

from benchmarks import cases

CUTS = ["A|BC", "AC|B", "AB|C"]


@pytest.mark.parametrize(
    ("name", "genuine", "width", "value", "known_to"),
    [
        ("ghz:3", False, 1e-6, Fraction(1, 5), 0),
        ("ghz:3", True, 1e-6, Fraction(3, 7), 0),
        ("w:3", True, 1e-6, 0.479, 5e-4),
        ("w:3", False, 1e-4, math.sqrt(3) / (8 + math.sqrt(3)), 0),
        ("ghz:4", False, 1e-4, Fraction(1, 9), 0),
        ("ghz:4", True, 1e-4, Fraction(7, 15), 0),
        ("cluster:4", False, 1e-4, Fraction(1, 9), 0),
        ("cluster:4", True, 1e-4, Fraction(5, 13), 0),
        ("dicke:4,2", False, 1e-3, Fraction(3, 35), 0),
        ("ghz:5", False, 1e-3, Fraction(1, 17), 0),
    ],
)
def test_known_thresholds(name, genuine, width, value, known_to):
    assert_brackets(threshold(name, genuine=genuine, width=width), value, width, known_to)


def test_ions_are_entangled_across_every_cut_yet_biseparable():
    path = lab_file("ions-mixture.npy")
    assert [decide(path, "2x2x2", partition=cut).verdict for cut in CUTS] == ["entangled"] * 3
    assert decide(path, "2x2x2", genuine=True).verdict == "separable"


def test_shifts_is_entangled_though_no_cut_is():
    assert decide("shifts").verdict == "entangled"
    assert {decide("shifts", partition=cut).verdict for cut in CUTS} <= {"separable", "near-separable"}


@pytest.mark.parametrize("name", ["ghz:6", "w:5"])
def test_a_high_fidelity_needs_no_search(name):
    result = decide(name, genuine=True, visibility=0.9)
    assert (result.verdict, result.oracle_calls) == ("entangled", 0)


def test_out_of_time_every_bipartition_still_gets_a_bound():
    result = bound(cases.random_observable((2, 3, 2)), (2, 3, 2), genuine=True, time_limit=0)
    assert result.verdict == "undecided"


def test_smolin():
    assert decide("smolin", partition="A|BCD").verdict == "entangled"
    assert decide("smolin", partition="AC|BD").verdict in ("separable", "near-separable")


@pytest.mark.parametrize("prover", ["boxes", "squares"])
@pytest.mark.parametrize(
    ("partition", "value"), [("AC|B|D", 1), ([[3, 1], [0, 2]], 1), ("AB|CD", 0.5), ("D|C|BA", 0.5)]
)
def test_groups_need_not_be_neighbours(partition, value, prover):
    ket = np.einsum("ac,b,d->abcd", [[1, 0], [0, 1j]], [1, 2], [3, 1j]).ravel()
    assert_brackets(bound(ket, (2,) * 4, partition=partition, eps=0.05, prover=prover), value, 0.05)


def test_a_biseparable_decomposition_names_its_cuts():
    matrix = cases.noisy("ghz:3", 0.4)
    parts = decide(matrix, "2x2x2", genuine=True).decomposition
    total = 0
    for weight, kets, groups in zip(parts.weights, parts.vectors, parts.groups):
        vector = np.kron(*kets).reshape(2, 2, 2).transpose(np.argsort(groups[0] + groups[1])).ravel()
        total += weight * np.outer(vector, vector.conj())
    assert len(set(parts.groups)) > 1 and np.linalg.norm(total - parts.state) < 1e-12
    # The ball rule absorbs a remainder no larger than the share of the identity.
    assert np.linalg.norm(total - matrix) <= np.linalg.eigvalsh(total)[0] / 10


@quick(12)
@given(st.permutations(range(3)), st.integers(0, 10**6), st.sampled_from([0.05, 0.25, 0.9]), st.booleans())
def test_reordering_the_parties_keeps_the_verdict(order, seed, visibility, genuine):
    dims = (2, 3, 2)
    matrix = visibility * cases.random_state(dims, 1, seed) + (1 - visibility) * np.eye(12) / 12
    moved = matrix.reshape(dims * 2).transpose([*order, *(3 + party for party in order)]).reshape(12, 12)
    first, second = (
        decide(matrix, dims, genuine=genuine),
        decide(moved, [dims[p] for p in order], genuine=genuine),
    )
    assert first.verdict == second.verdict != "undecided"
    assert first.lower <= second.upper and second.lower <= first.upper
