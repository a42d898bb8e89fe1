"""k-separability, depth and Schmidt number: the lists of partitions, the proofs, and forgeries."""

import copy
import itertools
import math
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from certified import SEEDS, quick
from checker import builders as b
from checker.builders import DELETE
from hypothesis import given

import certsep
from benchmarks import cases
from certsep import checker
from certsep.model.exact import Exact
from certsep.model.floats.normalised import NormalisedOperator
from certsep.model.separability import Notion
from certsep.runtime.clock import Clock
from certsep.search.squares.objectives import Maximum
from certsep.search.squares.relaxations import ladder
from certsep.search.squares.splitting import Splitting
from certsep.search.symmetry import Symmetry
from certsep.strategies.bound.relaxation import exact_bound

PROOF, KIND, TERM = "proof.witness.proofs.0", "problem.separability", "proof.mixture.terms.0"
PSI = np.eye(3).ravel()
SCHMIDT = {"kind": "schmidt", "k": 2}


def zeros(columns):
    return b.array(np.zeros((1, columns)))


def on_psi(bound, proof):
    """|ψ><ψ| for ψ = |00> + |11> + |22> reaches 2 on Schmidt rank 2, at |00> + |11>, and 1 on products."""
    whole = b.upper_bound(b.array(b.projector(PSI)), [3, 3], bound, [proof], SCHMIDT)
    two = b.mixture(b.term(1, np.eye(2, 3), np.eye(2, 3)))
    return b.changed(whole, {"version": 2, "claim.lower": "2", "proof.mixture": two})


def fidelity():
    parts = {"vector": b.array(PSI), "level": "1", "excess": zeros(3), "rest": zeros(3), "factor": zeros(9)}
    return on_psi(2, {"kind": "fidelity", **parts})


def realigned():
    return on_psi(2, {"kind": "realignment", "side": [0], "shift": "0", "factor": zeros(9)})


@cache
def proved_by(prover):
    """An observable whose greatest eigenvalue is not reached, and which no fidelity bounds."""
    return certsep.bound(
        cases.random_observable((3, 3)), (3, 3), schmidt=2, eps=1e-4, prover=prover
    ).certificate


def planes():
    return copy.deepcopy(proved_by("boxes"))


def projector():
    return copy.deepcopy(proved_by("squares"))


def grouped():
    """A diagonal observable on four qubits is at most 1, across each of the six partitions into three."""
    proofs, kind = [b.squares([1, 1, 1])] * 6, {"kind": "k-separable", "k": 3}
    return b.changed(b.upper_bound(b.array(np.eye(16)), [2] * 4, 1, proofs, kind), {"version": 2})


TOO_LOW = {"proof.witness.bound": "0.515"}  # the maximum is 0.51581
FORGERIES = {
    fidelity: [
        ({"version": 1}, "separability needs version 2"),
        ({"proof.witness.bound": "1.999"}, "fidelity proof is not diagonally dominant"),
        ({f"{PROOF}.level": "0.999", "proof.witness.bound": "1.998"}, "Schmidt coefficients"),
        ({f"{PROOF}.level": "0", f"{PROOF}.excess": b.array(np.eye(3))}, "fidelity proof is not diagonally"),
        ({f"{PROOF}.rest": b.array(np.eye(1, 3))}, "Schmidt coefficients"),
        ({f"{PROOF}.factor": b.array(np.eye(1, 9))}, "fidelity proof is not diagonally dominant"),
        ({f"{PROOF}.vector": b.array(np.eye(9)[0])}, "fidelity proof is not diagonally dominant"),
        (
            {PROOF: b.squares([1, 1]), "proof.witness.bound": "3", "claim.upper": "3"},
            "'squares' does not apply",
        ),
        ({PROOF: {"kind": "boxes", "order": [0, 1], "trees": ["."] * 3}}, "'boxes' does not apply"),
        ({PROOF: b.page_examples()[4]}, "'filtered' does not apply"),
        ({KIND: b.FULL, "proof.mixture": b.mixture(identity=1)}, "'fidelity' does not apply"),
        ({TERM: b.term(1, np.eye(3), np.eye(3))}, "one row a product) must be a list of length 1 to 2"),
        ({TERM: b.term(1, np.eye(2, 3), np.eye(1, 3))}, "equally many rows"),
        ({TERM: b.term(1, np.eye(1, 3), np.eye(1, 3))}, "does not attain"),
        ({f"{KIND}.k": 1}, "k must be an integer, 2 to 2"),
        ({f"{KIND}.k": 3}, "k must be an integer, 2 to 2"),
        ({f"{KIND}.groups": [[0, 1]]}, "groups must be a list of length 2"),
    ],
    realigned: [({"proof.witness.bound": "1.999"}, "realignment proof is not diagonally dominant")],
    planes: [
        (TOO_LOW, "neither outside nor positive"),
        ({f"{PROOF}.trees.2": DELETE}, "trees (one a chart) must be a list of length 3"),
        ({f"{PROOF}.trees.0": "."}, "neither outside nor positive"),
        ({f"{PROOF}.trees.0": "e.."}, "unknown axis"),
        ({f"{PROOF}.order": [0, 0]}, "permutation"),
    ],
    projector: [
        (TOO_LOW, "projector proof is not diagonally dominant"),
        ({f"{PROOF}.factors.3": DELETE}, "factors must be a list of length 4"),
        ({f"{PROOF}.multiplier": b.array(np.zeros((3, 27)))}, "projector proof is not diagonally dominant"),
        ({f"{PROOF}.order": [1, 0]}, "projector proof is not diagonally dominant"),
    ],
    grouped: [
        ({"version": 1}, "separability needs version 2"),
        ({"proof.witness.proofs.5": DELETE}, "proofs (one a partition) must be a list of length 6"),
        ({f"{KIND}.k": 1}, "k must be an integer, 2 to 4"),
        ({KIND: {"kind": "depth", "k": 4}}, "k must be an integer, 1 to 3"),
        ({KIND: {"kind": "genuine", "groups": [[0, 1, 2, 3]]}}, "groups must be a list of length 2 to 4"),
        ({KIND: {"kind": "genuine", "groups": [[0, 1], [2, 3]]}, "version": 1}, "needs version 2"),
        ({f"{KIND}.groups": [[0], [1, 2, 3]]}, "unexpected key 'groups'"),
        ({KIND: SCHMIDT}, "exactly two groups"),
    ],
}


@pytest.mark.parametrize("build", FORGERIES)
def test_the_originals_are_valid(build):
    checker.check(build())


@pytest.mark.parametrize(
    ("build", "changes", "reason"), [(build, *each) for build, listed in FORGERIES.items() for each in listed]
)
def test_forgeries(build, changes, reason):
    b.rejected(b.changed(build(), changes), reason)


def test_a_true_proof_on_products_is_no_proof_for_a_schmidt_number():
    whole = certsep.decide("isotropic:3,1/2").certificate  # its Schmidt number is 2
    b.rejected(
        b.changed(whole, {"version": 2, KIND: SCHMIDT, "proof.mixture": b.mixture(identity=1)}), "not apply"
    )


@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        ({"kind": "planes", "order": [0, 1], "trees": []}, "more than 20 axes"),
        ({"kind": "projector", "order": [0, 1], "factors": [], "multiplier": {}}, "too large"),
        ({"kind": "wedge", "order": [0, 1], "factors": [], "multiplier": {}}, "wedge proof is too large"),
    ],
)
def test_the_formats_limits(proof, reason):
    b.rejected(b.upper_bound(b.array(np.eye(121)), [11, 11], 1, [proof], SCHMIDT) | {"version": 2}, reason)


def test_a_leaf_needs_its_frames_to_overlap():
    # W is 1 on the fixed rows and 0 on the others, so T = I throughout. Only C†V + V†C can fail.
    w = checker.read_array(b.array(np.diag([1, 1, 0, 0, 0])), "it", 5, 5)
    assert not checker.plane_positive(w, 5, (0, 1), ((3, 2), (3, 2), (0, 0), (0, 0)) * 3, [])
    assert checker.plane_positive(w, 5, (0, 1), ((1, 4),) * 12, [])


@quick(15)
@given(SEEDS)
def test_a_frames_pencil_is_the_pages(seed):
    w, rng = b.random_hermitian(12, seed), np.random.default_rng(seed)
    box = tuple((int(2 * n + 1), 3) for n in rng.integers(-4, 4, 8))
    frames = checker.centre_and_edges(4, (1, 3), box)
    tensor = checker.read_array(b.array(w.reshape(4, 3, 4, 3).swapaxes(1, 2).ravel()), "it", 144)
    centre, *_ = every = [(np.array(each.real) + 1j * np.array(each.imag)).reshape(4, 2) for each in frames]
    assert np.array_equal(centre[[1, 3]], 8 * np.eye(2)) and centre[2, 1] == box[6][0] + 1j * box[7][0]
    for form, frame in zip(checker.frame_pencil(tensor, 4, frames), every):
        t = np.kron(centre.conj().T, np.eye(3)) @ w @ np.kron(frame, np.eye(3))
        t = t + t.conj().T
        assert np.array_equal(np.reshape(form, (6, 6)), np.triu(t.real) + np.tril(t.imag, -1))


@pytest.mark.parametrize(
    ("parties", "k", "count"), [(4, 2, 7), (4, 3, 6), (5, 3, 25), (6, 3, 90), (8, 4, 1701)]
)
def test_k_groups_are_counted_by_stirlings_numbers(parties, k, count):
    assert len(checker.read_partitions({"kind": "k-separable", "k": k}, parties, 2)) == count


@pytest.mark.parametrize(("parties", "k"), [(4, 2), (5, 2), (5, 3), (6, 2), (6, 4)])
def test_every_partition_of_small_groups_refines_a_listed_one(parties, k):
    listed = checker.read_partitions({"kind": "depth", "k": k}, parties, 2)

    def refines(fine, coarse):
        return all(any(set(group) <= set(other) for other in coarse) for group in fine)

    for partition in checker.all_partitions(parties):
        assert any(refines(partition, each) for each in listed) == (max(map(len, partition)) <= k)
    assert sum(refines(one, other) for one in listed for other in listed) == len(listed)


def test_the_ball_is_that_of_the_fewest_groups():
    # Depth 3 of five parties has partitions into two groups and into three. Only two allow a radius of t.
    state, claim = b.array(np.eye(32), 32), {"verdict": "separable", "lower": 0, "upper": 0}
    proof, kind = {"mixture": b.mixture(identity="1/32")}, {"kind": "depth", "k": 3}
    whole = b.certificate("decide", [2] * 5, {"matrix": state}, claim, proof, kind, Fraction(1, 32)) | {
        "version": 2
    }
    checker.check(whole)
    b.rejected(b.changed(whole, {f"{KIND}.k": 2}), "does not cover")


def wedged(bound):
    """On Schmidt rank 2 in 4x4, |Σ x[j, j]|² is at most 2."""
    partition = Notion(schmidt=2).on((4, 4)).partitions[0]
    matrix = b.projector(np.eye(4).ravel() * 1j ** np.arange(16))
    operator = NormalisedOperator(Exact.from_floats(matrix))
    *_, relaxation = ladder(partition, Symmetry.of((4, 4), matrix))
    splitting = Splitting([relaxation], Maximum(operator.unit))
    for _ in range(12):
        splitting.advance(Clock(math.inf))
    proved = exact_bound(
        operator, relaxation, splitting.design(1e-7).blocks[0], Fraction(1, 10**4), lambda: None
    )
    return b.upper_bound(b.array(matrix), [4, 4], bound, [proved.proof], SCHMIDT) | {"version": 2}


def test_a_wedge():
    whole = wedged("2.1")
    assert whole["proof"]["witness"]["proofs"][0]["kind"] == "wedge"
    checker.check(whole)
    for changes in [{"proof.witness.bound": "1.999"}, {f"{PROOF}.multiplier": b.array(np.zeros((16, 96)))}]:
        b.rejected(b.changed(whole, changes), "wedge proof is not diagonally dominant")
    b.rejected(b.changed(whole, {f"{PROOF}.factors.1": DELETE}), "factors must be a list of length 2")


@quick(5)
@given(SEEDS)
def test_the_terms_of_a_wedge_vanish_on_its_vectors(seed):
    rng = np.random.default_rng(seed)
    frame, kets = cases.gaussian(rng, 4, 2), cases.gaussian(rng, 2, 3)
    minors = [np.linalg.det(frame[list(rows)]) for rows in itertools.combinations(range(4), 2)]
    vector, (real, imag) = np.kron((frame @ kets).ravel(), minors), rng.integers(-9, 9, (2, 12 * 72)).tolist()
    terms = checker.wedge_terms(checker.Array(real, imag, 1), 4, 3, 2)
    matrix = (np.array(terms.real) + 1j * np.array(terms.imag)).reshape(72, 72)
    assert matrix.any() and abs(np.vdot(vector, matrix @ vector)) < 1e-8


def test_the_words_claim_no_more_than_the_verdict():
    separable = checker.describe(certsep.decide("mixed:3x3", schmidt=2).certificate)
    assert "is Schmidt-number-at-most-2." in separable
    counts = certsep.counts({"XX": {"00": 90, "11": 90}, "ZZ": {"00": 90, "11": 90}}, depth=1)
    text = checker.describe(counts.certificate)
    assert counts.verdict == "entangled" and "In a state that is not 1-producible, at least 2 parties" in text
