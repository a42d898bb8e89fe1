import io
import itertools
from fractions import Fraction
from functools import reduce

import numpy as np
import pytest
from certified import checked, quick
from hypothesis import given
from hypothesis import strategies as st
from labs import lab_file

import certsep
from benchmarks import cases

PAULI = {
    "I": np.eye(2),
    "X": np.array([[0, 1], [1, 0]]),
    "Y": np.array([[0, -1j], [1j, 0]]),
    "Z": np.diag([1, -1]),
}


def experiment(rows, dims=(2, 2), **options):
    lab = certsep.Experiment(dims, **options)
    for row in rows:
        lab.add(*row)
    return lab


def verdict(rows, dims=(2, 2), **options):
    return checked(experiment(rows, dims, **options).decide()).verdict


def expectation(word, matrix):
    return float(np.trace(reduce(np.kron, [PAULI[letter] for letter in word]) @ matrix).real)


def test_tomography_counts_settle_at_the_fifth_row():
    lines = lab_file("counts-as-expectations.csv").read_text().splitlines()
    results = [checked(certsep.measured(io.StringIO("\n".join(lines[: n + 1])))) for n in (4, 5, 9)]
    assert [(r.verdict, r.rows) for r in results] == [("consistent", 4), ("entangled", 5), ("entangled", 9)]


@pytest.mark.parametrize(
    ("value", "error", "answer"),
    [
        (0.51, 0, "entangled"),
        (0.49, 0, "consistent"),
        (0.5, 0, "consistent"),
        (0.51, 0.02, "consistent"),
        (1, 0, "entangled"),
    ],
)
def test_two_correlations_may_sum_to_one(value, error, answer):
    assert verdict([("XX", value, error), ("ZZ", value, error)]) == answer


def test_the_witness_is_a_combination_of_the_rows():
    result = checked(experiment([("XX", 0.8, 0.1), ("ZZ", 0.8, 0.1)]).decide())
    first, second = result.witness.coefficients
    expected = float(first) * np.kron(PAULI["X"], PAULI["X"]) + float(second) * np.kron(
        PAULI["Z"], PAULI["Z"]
    )
    assert np.allclose(result.witness.operator, expected)
    assert result.lower**2 <= Fraction(2, 25) <= result.upper**2  # from (0.7, 0.7) to (0.5, 0.5)


def test_bound_entanglement_from_five_projectors():
    assert verdict([(tile, 0.002, 0.002) for tile in certsep.states.tiles_basis()], (3, 3)) == "entangled"


@pytest.mark.parametrize("scale", [1, 10**6])
def test_observables_need_not_be_orthogonal_independent_or_traceless(scale):
    xx, zz = np.kron(PAULI["X"], PAULI["X"]), np.kron(PAULI["Z"], PAULI["Z"])
    observables = [xx + np.eye(4, dtype=int), 2 * xx + zz, zz, 3 * zz]
    for v, answer in [(Fraction(6, 10), "entangled"), (Fraction(4, 10), "consistent")]:
        values = [v + 1, 3 * v, v, 3 * v]
        assert (
            verdict([(scale * o, scale * x, Fraction(scale, 100)) for o, x in zip(observables, values)])
            == answer
        )


def test_ghz_stabilisers_prove_genuine_entanglement():
    words = ["XXX", "ZZI", "IZZ", "ZIZ"]
    assert verdict([(word, 0.95, 0.01) for word in words], (2, 2, 2), genuine=True) == "entangled"
    assert verdict([(word, 0.5, 0.01) for word in words], (2, 2, 2), genuine=True) == "consistent"


@quick(15)
@given(st.integers(0, 10**6), st.floats(0.3, 0.95))
def test_a_complete_basis_gives_the_verdict_of_decide(seed, visibility):
    matrix = visibility * cases.random_state((2, 2), 2, seed) + (1 - visibility) * np.eye(4) / 4
    rows = [("".join(word), expectation(word, matrix)) for word in itertools.product("IXYZ", repeat=2)][1:]
    assert (verdict(rows) == "entangled") == (certsep.decide(matrix).verdict == "entangled")


@quick(30)
@given(st.integers(2, 3), st.integers(1, 5), st.integers(0, 10**6), st.sampled_from([1e-12, 0.01]))
def test_data_from_a_separable_state_are_consistent(parties, count, seed, error):
    matrix, rng = cases.product_mixture((2,) * parties, count, seed), np.random.default_rng(seed)
    words = ["".join(rng.choice(list("IXYZ"), parties)) for _ in range(rng.integers(1, 14))]
    assert (
        verdict([(word, expectation(word, matrix), error) for word in words], (2,) * parties) == "consistent"
    )


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ([("ZI", 0), ("XX", 1.2)], [2]),
        ([("XX", 1), ("ZI", 0), ("YY", 1), ("ZZ", 1)], [1, 3, 4]),
        ([("XX", 0.2, 0.01), ("ZZ", 0), ("XX", 0.3, 0.01)], [1, 3]),
        ([("II", 0.9)], [1]),
        ([("XX", "1e30")], [1]),
    ],
)
def test_impossible_data_are_refused_by_name(rows, named):
    with pytest.raises(certsep.InputError, match="no quantum state") as refusal:
        experiment(rows).decide()
    assert [n for n in range(1, 5) if f"(row {n})" in str(refusal.value)] == named


def test_a_bad_row_can_be_taken_back():
    lab = experiment([("XX", 0.9), ("ZZ", 1.5)])
    assert lab.pop().name == "ZZ" and lab.decide().rows == 1


def test_product_states_are_reused():
    lab = experiment([("XX", 0.4), ("ZZ", 0.4)])
    assert lab.decide().oracle_calls > 0
    lab.add("YY", 0, error=1)
    again = checked(lab.decide())
    assert (again.verdict, again.oracle_calls) == ("consistent", 0)


@pytest.mark.parametrize(
    ("target", "dims", "options"), [("singlet", (2, 2), {}), ("ghz:3", (2, 2, 2), {"genuine": True})]
)
def test_following_the_advice_settles_the_matter(target, dims, options):
    lab, matrix = experiment([], dims, **options), cases.noisy(target, 0.95)
    for _ in range(4):
        advice = lab.suggest(target)
        assert "not proof" in str(advice)
        lab.add(advice.observable, expectation(advice.observable, matrix), 0.01)
        if lab.decide().verdict == "entangled":
            break
    assert checked(lab.decide()).verdict == "entangled"


def test_no_advice_for_a_separable_target():
    assert experiment([("ZZ", 0)]).suggest("mixed:2x2") is None


@pytest.mark.parametrize(
    "row", [("ZZ", "1.000000001"), ("II", "1.000000001"), (np.diag([1, -1, -1, 1]) / 2**30, "3e-9")]
)
def test_barely_impossible_data_are_not_entanglement(row):
    with pytest.raises(certsep.InputError, match="no quantum state"):
        experiment([row]).decide(delta="1e-12")


def test_a_gap_within_the_last_digit_gets_a_warning():
    result = checked(experiment([("XX", 0.6667), ("YY", -0.1667), ("ZZ", 0.1667)]).decide())
    assert result.verdict == "entangled" and "Warning" in result.notes[-1]
    assert not experiment([("XX", 0.6667), ("ZZ", 0.6667)]).decide().notes


def test_rows_past_the_formats_digits_are_refused():
    with pytest.raises(certsep.InputError, match="common denominator"):
        experiment([("ZZ", Fraction(1, 10**900 + k), "0.1") for k in range(9)]).decide()
