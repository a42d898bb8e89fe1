"""Certificates that must be rejected, each for its own reason."""

from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from checker import builders as b
from checker.builders import DELETE
from hypothesis import given, settings
from hypothesis import strategies as st

from certsep import checker

PROOF = "proof.witness.proofs.-1"
TREE, BLOCK, TERM = f"{PROOF}.trees.-1", f"{PROOF}.blocks.-1", "proof.mixture.terms.-1"
BELL = b.array(b.projector(b.cat(4)), 2)
WHITE = b.array(np.eye(4), 4)
NO_WITNESS = {"proof.witness": DELETE, "proof.physical": DELETE}
COPRIME = [str(10**3900 + n) for n in (1, 2, 3, 5, 7, 11)]
UNPHYSICAL = b.array([[2, 0, 0, 3], [0, 0, 0, 0], [0, 0, 0, 0], [3, 0, 0, 2]], 4)


def chain(depth):
    return "ab..b." + "a." * (depth - 1) + "."


FORGERIES = {
    b.example: [
        ({"format": "other"}, "unknown format 'other'"),
        ({"version": 4}, "version must be 1"),
        ({"version": 0}, "version must be 1"),
        ({"version": True}, "version must be 1"),
        ({"comment": "hello"}, "unexpected key 'comment'"),
        ({"claim": DELETE}, "lacks the key 'claim'"),
        ({"claim": []}, "the claim must be an object with the key 'verdict'"),
        ({"proof.mixture": ["identity", "terms"]}, "a mixture must be an object"),
        ({"problem.question": "guess"}, "unknown question"),
        ({"problem.dims": [2, 3]}, "the state must be a list of length 6"),
        ({"problem.dims": [4]}, "dims must be a list of length 2 to 8"),
        ({"problem.dims": [4, 1]}, "a dimension must be an integer, 2 to 128"),
        ({"problem.dims": [2] * 10**5}, "dims must be a list of length 2 to 8"),
        ({"problem.dims": [16, 17]}, "total dimension exceeds 256"),
        ({"problem.radius": "-1e-9"}, "radius is negative"),
        ({"problem.radius": "0.35"}, "entangled needs lower > radius"),
        ({"problem.matrix": WHITE}, "physical state is too far"),
        ({"problem.matrix": WHITE, "proof.physical": b.mixture(identity=1)}, "exceeds the witness's gap"),
        ({"problem.matrix": UNPHYSICAL, "claim.upper": "2"}, "physical state is too far"),
        ({"problem.matrix.denominator": "3"}, "the state must have trace 1"),
        ({"problem.matrix.denominator": "0"}, "denominator <= 0"),
        ({"problem.matrix.denominator": "-2"}, "denominator <= 0"),
        ({"problem.matrix.re.3.2": "1"}, "the state is not Hermitian"),
        ({"problem.matrix.re.3.3": "1" * 4001}, "at most 4000 characters"),
        *(({"problem.matrix.re.3.3": x}, "integer strings") for x in ["+1", "1\n", "0_1", "١", "1.0", 1, ""]),
        ({"claim.lower": "0.350001"}, "exceeds the witness's gap"),
        ({"claim.upper": "0.7071"}, "distance exceeds upper"),
        ({"claim.lower": "0.71", "claim.upper": "0.35"}, "lower exceeds upper"),
        ({"claim.verdict": "undecided", "claim.lower": "-1", "claim.upper": "-0.8"}, "lower is negative"),
        ({"claim.width": "0.359"}, "width is exceeded"),
        ({"claim.delta": "1"}, "unexpected key 'delta'"),
        ({"claim.verdict": "consistent"}, "unknown verdict"),
        ({"claim.verdict": "bracketed"}, "unknown verdict"),
        ({"claim.verdict": "separable"}, "separable needs upper = 0"),
        ({"claim": {"verdict": "separable", "lower": "0", "upper": "0"}}, "does not cover"),
        *(
            ({"claim.upper": x}, "upper must be a number string")
            for x in ["1e1000", "1e999999999", "1" * 4001, "1/0", "1/-2", "NaN", "inf", "1E1", "1e+1", ".8"]
            + ["1.", "1_0", " 1", "1\n", "１", "1.5/2", "", 1, 0.8, None]
        ),
        (NO_WITNESS, "without a witness, lower must be 0"),
        ({"proof.physical": DELETE}, "lacks the key 'physical'"),
        ({"proof.witness": DELETE}, "unexpected key 'physical'"),
        ({"proof.noise": b.mixture(identity=1)}, "unexpected key 'noise'"),
        ({"proof.witness.operator.re.3.0": "1"}, "the witness is not Hermitian"),
        ({"proof.witness.operator.im": b.array(np.eye(4))["re"]}, "the witness is not Hermitian"),
        ({"proof.witness.operator.re.3.3": "0"}, "the witness must have trace 0"),
        ({"proof.witness.operator.denominator": "3"}, "norm exceeds 1"),
        ({"proof.witness.bound": "0.25"}, "a leaf is neither"),
        ({"proof.witness.proofs": []}, "proofs (one a partition) must be a list of length 1"),
        ({f"{PROOF}.kind": "trust"}, "unknown kind 'trust'"),
        ({f"{PROOF}.order": [0, 0]}, "order must be a permutation"),
        ({f"{PROOF}.order": [0, -1]}, "a group must be an integer, 0 to 1"),
        ({TREE: DELETE}, "trees (one a chart) must be a list of length 2"),
        ({TREE: "."}, "a leaf is neither outside nor positive: chart [1], centre 0/1, 0/1"),
        ({TREE: "ab..b."}, "a tree is truncated"),
        ({TREE: ""}, "a tree is truncated"),
        ({TREE: "ab..b..."}, "goes on after its end"),
        ({TREE: "ab..c.."}, "unknown axis"),
        ({TREE: list("ab..b..")}, "a tree must be a string"),
        ({TREE: chain(61)}, "more than 60 times"),
        ({f"{TERM}.weight": "-0.5"}, "a weight is negative"),
        ({f"{TERM}.partition": 1}, "partition must be an integer, 0 to 0"),
        ({f"{TERM}.partition": -1}, "partition must be an integer, 0 to 0"),
        ({f"{TERM}.kets.-1.re": ["0", "-0"]}, "a ket is zero"),
        ({f"{TERM}.kets": [b.array(b.cat(4))]}, "kets must be a list of length 2"),
        ({"proof.mixture.identity": "-0.01"}, "identity is negative"),
        ({"proof.mixture.terms": []}, "positive trace"),
        (
            {"proof.mixture.terms": [b.term(f"1/{n}", [1, 0], [1, 0]) for n in COPRIME]},
            "terms has over 20000",
        ),
    ],
    b.on_the_ball: [
        ({"problem.radius": "0.125000000000000000000000000001"}, "does not cover"),
        ({"problem.radius": "100"}, "does not cover"),
        ({"problem.radius": "0", "problem.matrix": BELL}, "does not cover"),
    ],
    b.near_separable: [
        ({"claim.upper": "0.015"}, "near-separable needs upper < delta"),
        ({"claim.delta": "0", "problem.radius": "1"}, "delta must be positive"),
        ({"claim.delta": DELETE}, "lacks the key 'delta'"),
        ({"claim.lower": "0.001"}, "without a witness, lower must be 0"),
    ],
    b.separable_across_a_cut: [
        ({"problem.separability.groups": [[0, 1], [2]]}, "a ket must be a list of length 6"),
        ({"problem.separability.groups": [[2, 0], [1]]}, "a group is not ascending"),
        ({"problem.separability.groups": [[0, 2], [1, 2]]}, "each party once"),
        ({"problem.separability.groups": [[0], [1]]}, "each party once"),
        ({"problem.separability.groups": [[0, 1, 2]]}, "groups must be a list of length 2 to 3"),
        ({"problem.separability.groups": [[0, 1, 2], []]}, "a group must be a list of length 1 to 3"),
        ({"problem.separability": b.FULL}, "kets must be a list of length 3"),
        ({"problem.separability.kind": "full"}, "unexpected key 'groups'"),
        ({f"{TERM}.kets.-1.im.1": "-1"}, "does not cover"),
    ],
    b.biseparable: [
        ({"proof.mixture.terms.0.partition": 2}, "a ket must be a list of length 2"),
        ({f"{TERM}.partition": 3}, "partition must be an integer, 0 to 2"),
    ],
    b.genuine: [
        ({PROOF: DELETE}, "proofs (one a partition) must be a list of length 3"),
        ({PROOF: b.squares([1, 1])}, "diagonally dominant"),
        ({"proof.mixture.terms.0": b.term(1, b.cat(4), [1, 0], partition=1)}, "distance exceeds upper"),
    ],
    b.maximum: [
        ({"claim.lower": "0.4901"}, "does not attain"),
        ({"claim.upper": "0.5099"}, "the bound is outside the bracket"),
        ({"claim.width": DELETE}, "lacks the key 'width'"),
        ({"problem.sense": "min"}, "the bound is outside the bracket"),
        ({"problem.sense": "sup"}, "unknown sense"),
        ({"problem.matrix.im.3.0": "-1"}, "the observable is not Hermitian"),
        ({"proof.witness": DELETE}, "lacks the key 'witness'"),
        ({f"{TERM}.kets.0.im.1": "-1"}, "does not attain"),
        ({f"{BLOCK}.factor": b.array([[1 + 1j, -1 + 1j]], 2)}, "diagonally dominant"),
        ({f"{BLOCK}.factor": {"re": []}}, "a factor must be a list of length 1 or more"),
        ({f"{BLOCK}.conjugated": [0, 1]}, "diagonally dominant"),
        ({f"{BLOCK}.conjugated": [1, 2]}, "conjugated must be an integer, 0 to 1"),
        ({f"{BLOCK}.monomials.-1.-1": [2]}, "a coordinate must be an integer, 0 to 1"),
        ({f"{BLOCK}.monomials.-1.-1": [0, 0]}, "a monomial must be a list of length 1"),
        ({f"{BLOCK}.monomials": [[[0], [0]]] * 1025}, "monomials must be a list of length 1 to 1024"),
        ({f"{PROOF}.degrees": [1, 9]}, "a degree must be an integer, 1 to 8"),
        ({f"{PROOF}.degrees": [1, 0]}, "a degree must be an integer, 1 to 8"),
        ({f"{PROOF}.blocks": [b.block([0, 0], [[[0], [0]]], [[1]], n) for n in COPRIME]}, "factors has over"),
    ],
    b.minimum: [
        ({"claim.lower": "-0.5099"}, "the bound is outside the bracket"),
        ({"claim.upper": "-0.4901"}, "does not attain"),
    ],
    b.degree_two: [({f"{BLOCK}.conjugated": [1, 0]}, "diagonally dominant")],
    b.threshold: [
        ({"claim.lower": "0.334", "claim.upper": "1/3"}, "lower exceeds upper"),
        ({"claim.lower": "0.3334"}, "does not cover rho(lower)"),
        ({"claim.upper": "1/3"}, "no gap at upper"),
        ({"claim.upper": "1.1", "claim.width": "1"}, "upper exceeds 1"),
        ({"claim.verdict": "separable"}, "separable needs lower = 1"),
        ({"claim.verdict": "entangled"}, "unknown verdict"),
        ({"problem.radius": "1e-99"}, "does not cover rho(lower)"),
        ({"proof.physical.identity": "1e-7"}, "physical state is too far"),
        (NO_WITNESS, "without a witness, upper must be 1"),
    ],
    b.threshold_with_noise: [
        ({"problem.noise": BELL}, "the noise is not shown separable"),
        ({"problem.noise.denominator": "1"}, "the noise must have trace 1"),
        ({"proof.noise": DELETE}, "lacks the key 'noise'"),
    ],
    b.threshold_with_radius: [({"problem.radius": "0.500001"}, "does not cover rho(lower)")],
    b.measured: [
        (
            {"proof.witness.operator.re.0.1": "1", "proof.witness.operator.re.1.0": "1"},
            "stated sum of the rows",
        ),
        ({"proof.witness.coefficients": ["0.8", "0.7"]}, "coefficients' norm exceeds 1"),
        ({"proof.witness.coefficients": ["0.5"]}, "coefficients must be a list of length 2"),
        ({"problem.rows.0.error": "0.0201"}, "exceeds the witness's gap"),
        ({"problem.radius": "0.0051"}, "exceeds the witness's gap"),
        ({"problem.rows.0.error": "-0.02"}, "error is negative"),
        ({"problem.rows.0.value": "1.2", "claim.upper": "1"}, "physical state misfits"),
        ({"problem.rows.-1.name": 7}, "name must be a string"),
        ({"problem.rows.-1.word": ["Z", "Z"]}, "unexpected key"),
        ({"problem.rows.-1.matrix.re.0.1": "1"}, "a row's matrix is not Hermitian"),
        ({"claim.lower": "0"}, "entangled needs lower > 0"),
        ({"claim.upper": "0.01414"}, "misfit exceeds upper"),
        (NO_WITNESS, "without a witness, lower must be 0"),
        (
            {"problem.rows": [b.row("II", 1)] * 6, "proof.witness.coefficients": [f"1/{n}" for n in COPRIME]},
            "a witness's rows has over 20000 digits",
        ),
    ],
    b.consistent: [
        ({"claim.upper": "1e-6"}, "consistent needs upper < delta"),
        ({"claim.verdict": "separable"}, "unknown verdict"),
        ({"problem.rows.-1.error": "0.09", "problem.radius": "1"}, "misfit exceeds upper"),
        ({"problem.rows": []}, "rows must be a list of length 1 to 4096"),
        ({"problem.rows": [b.row("II", 1)] * 4097}, "rows must be a list of length 1 to 4096"),
        ({"problem.rows": [b.row("II", 1, f"1/{n}") for n in COPRIME]}, "the rows has over 20000 digits"),
        ({"problem.rows.-1.word": "YI"}, "a word must be a list of length 2"),
        *(
            ({"problem.rows.-1.word.1": x}, "unknown factor")
            for x in ["X", "i", "P01", "P", "X0_01", "I\n", 0]
        ),
        *(({"problem.rows.-1.word.1": x}, "wrong levels") for x in ["P3", "X1_1", "Y2_1", "Z0_3"]),
    ],
}
CASES = [(build, *case) for build, cases in FORGERIES.items() for case in cases]


@pytest.mark.parametrize("build, changes, reason", CASES, ids=[f"{c[0].__name__}: {c[2]}" for c in CASES])
def test_rejected_with_its_reason(build, changes, reason):
    b.rejected(b.changed(build(), changes), reason)


def test_an_axis_may_be_halved_sixty_times():
    checker.check(b.changed(b.example(), {TREE: chain(60)}))


def test_limits_on_the_size_of_a_proof():
    zero = b.array(np.zeros((24, 24)))
    boxes = {"kind": "boxes", "order": [1, 0], "trees": ["."] * 12}
    b.rejected(b.upper_bound(zero, [2, 12], 1, [boxes]), "more than 2^20 test matrices")
    b.rejected(b.upper_bound(zero, [2, 12], 1, [b.squares([2, 5])]), "the degrees are too high")
    blocks = [
        b.block([0, 0], [[[0], [0]]] * 200, [[1] * 200], int(denominator)) for denominator in COPRIME[:5]
    ]
    b.rejected(b.upper_bound(zero, [2, 12], 1, [b.squares([1, 1], *blocks)]), "a squares proof is too large")


def test_a_gap_that_only_shows_that_no_state_fits():
    # The diagonal matrix is 1e-9 from |00><00|, and I - ZZ is non-negative on every state.
    zero = b.mixture(b.term(1, [1, 0], [1, 0]))
    proof = {"mixture": zero, "physical": b.mixture(b.term(1, [1, 0, 0, 0]))}
    witness = {"operator": b.array(np.diag([1, -1, -1, 1]), 2), "bound": "0.5", "proofs": [b.squares([1, 1])]}
    claim = {"verdict": "entangled", "lower": "4e-10", "upper": "2e-9"}
    problem = {"matrix": b.array(np.diag([10**9 + 1, -1, 0, 0]), 10**9)}
    forgery = b.certificate("decide", [2, 2], problem, claim, proof | {"witness": witness})
    b.rejected(forgery, "physical state is too far")
    problem, witness = {"rows": [b.row("ZZ", "1.000000001")]}, witness | {"coefficients": ["0.5"]}
    forgery = b.certificate("measured", [2, 2], problem, claim, proof | {"witness": witness})
    b.rejected(forgery, "physical state misfits")
    assert b.accepted(b.changed(forgery, {"claim.verdict": "undecided", "claim.lower": "0"}))


def test_a_product_across_the_wrong_cut_of_equal_shape():
    ket = b.kron(b.cat(4), [1, 0])
    changes = {"problem.dims": [2, 2, 2], "problem.matrix": b.array(b.projector(ket), 2)}
    pair = b.changed(b.biseparable(), changes | {"proof.mixture": b.mixture(b.term("1/2", b.cat(4), [1, 0]))})
    b.rejected(pair, "does not cover")
    checker.check(b.changed(pair, {f"{TERM}.partition": 1}))


def ends(certificate):
    """Every node that is reached through the first or last entry of each list."""
    found = dict(b.nodes(certificate))
    for path, value in found.items():
        if all(isinstance(k, str) or k in (0, len(found[path[:n]]) - 1) for n, k in enumerate(path)):
            yield path, value


SMALL = [b.example, b.maximum, b.threshold_with_noise, b.measured, b.consistent, b.separable_across_a_cut]
SMALL += [b.phased, b.realigned, b.filtered]


@pytest.mark.parametrize("build", SMALL)
def test_every_field_is_read(build):
    certificate = build()
    for path, value in ends(certificate):
        forms = [None, True, [[None]]]
        if isinstance(value, dict):
            forms.append(value | {"extra": "1"})
        if isinstance(value, list) and path[-1] not in ("terms", "rows", "blocks", "phases"):
            forms.append(value[:-1])
            if value != [["0"] * 4]:  # a factor may have any number of rows of zeros
                forms.append(value + value[-1:])
        if isinstance(path[-1], str) and path[-1] not in ("im", "denominator", "width"):
            forms.append(DELETE)
        for form in forms:
            assert not b.accepted(b.changed(certificate, {path: form})), (path, form)


@pytest.mark.parametrize("build", [b.entangled, b.minimum, b.threshold_with_noise, b.biseparable, b.measured])
def test_every_number_counts(build):
    """Each number fails when moved in at least one direction, unless it only rescales a lone term."""
    certificate = build()
    for path, value in ends(certificate):
        if isinstance(value, int):
            moved = [value + 1, value - 1]
        elif isinstance(value, str) and checker.NUMBER.fullmatch(value):
            moved = [str(Fraction(value) + step) for step in (3, -3)]
        else:
            continue
        assert not all(b.accepted(b.changed(certificate, {path: x})) for x in moved), path


ATOMS = st.sampled_from([None, True, 0.5, "0", "1", "-1", "1/3", "1e999", "X", "ab..", ".", "boxes", "full"])
JSON = st.recursive(
    ATOMS | st.integers(-2, 9) | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["re", "kind"]), inner),
    max_leaves=4,
)


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.sampled_from(b.VALID), st.integers(0, 10**6), st.integers(0, 10**6), JSON | st.just(DELETE))
def test_mutations_raise_nothing_but_invalid_certificate(build, target, source, value):
    certificate = build()
    found = list(ends(certificate))
    for replacement in (value, found[source % len(found)][1]):
        mutant = b.changed(certificate, {found[target % len(found)][0]: replacement})
        with suppress(checker.InvalidCertificate):
            checker.check(mutant)
            assert checker.describe(mutant).isascii()
