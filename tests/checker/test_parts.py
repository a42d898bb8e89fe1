"""The checker's helpers beside NumPy, SymPy and plain counting, on inputs with no symmetry to hide a slip."""

import itertools
import json
from fractions import Fraction
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
import sympy
from certified import SEEDS, quick
from checker import builders as b
from checker import test_counts as counts
from checker import test_degrees as degrees
from checker.test_margins import moving, one_cell, true
from checker.test_sweeps import BELL, UNDECIDED, detected, sweep
from hypothesis import given

from certsep import checker


def held(matrix):
    return checker.read_array(b.array(matrix), "", len(matrix), len(matrix))


def floats(array):
    return (np.array(array.real) + 1j * np.array(array.imag, float)).reshape(
        array.order, -1
    ) / array.denominator


def question(certificate):
    found, _, setting = checker.read_certificate(certificate, map, checker.Meter(True))
    return found, setting


def test_nesting_counts_lists_and_objects():
    deep = 0
    for level in range(15):
        deep = [deep] if level % 2 else {"a": deep}
    assert checker.parse(json.dumps({"a": deep}).encode()) == {"a": deep}
    with pytest.raises(checker.InvalidCertificate, match="deeper than 16"):
        checker.parse(json.dumps({"a": [deep]}).encode())


@pytest.mark.parametrize("parties", range(2, 9))
def test_every_bipartition_is_listed(parties):
    listed = checker.bipartitions([[party] for party in range(parties)])
    assert len({str(each) for each in listed}) == 2 ** (parties - 1) - 1


def test_the_test_matrices_of_a_leaf():
    assert checker.matrices_a_leaf([2, 3, 2]) == 2**2 * 3**4


def test_monomials_have_different_codes():
    codes = checker.coordinate_codes([4, 3], [2, 3])
    parts = [itertools.combinations_with_replacement(each, degree) for each, degree in zip(codes, (2, 3))]
    assert len({sum(left + right) for left, right in itertools.product(*parts)}) == 10 * 10


def test_a_fidelity_proof_pays_for_its_excess():
    """The marginal of ψ is I."""
    parts = {"kind": "fidelity", "vector": b.array(degrees.PSI), "excess": b.array(np.eye(3), 2)}
    tight = parts | {"level": "7/4", "rest": b.array(np.eye(3)), "factor": b.array(np.eye(9))}
    checker.check(degrees.on_psi("21/4", tight))
    b.rejected(degrees.on_psi("5.24", tight), "not diagonally dominant")
    b.rejected(degrees.on_psi("21/4", tight | {"level": "1.74"}), "not bounded")


def test_a_zero_row_hides_nothing_after_it():
    assert not checker.semidefinite(held(np.diag([0, 1, -1])))


def test_semidefinite_beyond_doubles():
    large = 10**30
    for last, expected in ((large + 2, False), (large + 3, True)):
        entries = [1, 0, 0, 0, large, large + 1, 0, large + 1, last]
        assert checker.semidefinite(checker.Array(entries, [0] * 9, 1)) is expected


@quick(5)
@given(SEEDS)
def test_complex_factors_and_effects(seed):
    left, right, state = (b.random_hermitian(size, seed + size) for size in (2, 3, 6))
    found = np.zeros(36, complex)
    row = SimpleNamespace(observable=(held(left), held(right)))
    for position, real, imag in checker.row_entries(row, [], 6):
        found[position] = real + 1j * imag
    assert np.array_equal(found, np.kron(left, right).ravel())
    counted = checker.Counted([checker.Measurement([held(each)]) for each in (left, right)], Fraction(1), [1])
    sizes, branch = [len(left), len(right)], [(0, counted)]
    found = checker.contracted(checker.flattened(held(state), sizes), branch, 2)
    assert list(found) == [(0, [4 * np.trace(np.kron(left, right) @ state).real])]
    total = checker.unflattened(checker.summed([[3]], branch, 2), 1, sizes)
    assert np.array_equal(floats(total), 3 * np.kron(left, right))


def test_a_sum_of_rows_keeps_the_sign_of_y():
    measured, setting = question(b.changed(b.measured(), {"problem.rows.0.word": ["X", "Y"]}))
    expected = b.kron(b.PAULI["X"], b.PAULI["Y"]) + b.kron(b.PAULI["Z"], b.PAULI["Z"])
    assert np.array_equal(floats(measured.sum_of_rows(setting)), expected / 2)


def test_the_physical_state_may_use_the_allowance():
    """It is t·√30 from ρ, to first order, and the allowance is 1e-8 beside a radius of 1e-9."""
    checker.check(b.changed(b.entangled(), {"proof.physical.identity": "4e-9"}))
    b.rejected(b.changed(b.entangled(), {"proof.physical.identity": "4.1e-9"}), "too far away")


def test_the_imprecision_costs_the_spread_of_the_weights():
    weights = {"proof.witness.weights": ["1", "1/5", "1/5", "1"] * 2, "problem.imprecision": "0.05"}
    claim = {"claim.lower": "34.8", "claim.p_value": "1e-7"}  # 200 log(1/0.84)
    checker.check(counts.with_weights(Fraction(1), Fraction(1, 5), Fraction(1, 20), weights | claim))


def test_a_targets_weights_divide_by_each_effects_size():
    """With times 1 and 3, I/D is no better a bet on one outcome than on another."""
    found, _ = question(b.changed(counts.pooled(), {"problem.settings.0.time": "3"}))
    weights, denominator = checker.target_weights(found.experiment, checker.identity(4), 32)
    assert set(weights) == {denominator}


@pytest.mark.parametrize("name", ["exp", "sin", "cos"])
def test_series_of_negative_numbers(name):
    low, high = checker.FUNCTIONS[name](checker.point(Fraction(-7, 3)))
    assert (
        low <= true(lambda x: getattr(mpmath, name)(x), x=Fraction(-7, 3)) <= high < low + Fraction(1, 10**30)
    )


def test_the_derivatives_of_a_logarithm():
    assert checker.derivatives("log", checker.point(3), checker.ZERO, 0)[1] == checker.point(Fraction(-1, 9))


@pytest.mark.parametrize(
    ("entry", "reason"),
    [("1/(t-1)", "a pole"), ("log(t+1)", "logarithm"), ("0-(2^64)^3*2^63-(2^64)^3*2^63", "2^256")],
)
def test_the_edge_of_a_domain(entry, reason):
    b.rejected(moving(entry, "1"), reason)


def test_a_family_at_a_corner():
    ket = {"weight": "t", "ket": [[0, "t", "2"], [1, "3", "-t"], [3, "1", "5"]]}
    entries = {"weight": "2", "entries": [[1, 1, "t", "0"], [1, 2, "7", "t"], [2, 3, "-1", "4"]]}
    constant = b.random_hermitian(4, 0)
    components = [ket, entries, {"weight": "1/3", "matrix": b.array(constant)}]
    corner = question(one_cell(components, UNDECIDED, "1/4"))[0].family.corner((Fraction(3, 4),))
    upper = np.zeros((4, 4), complex)
    upper[1, 1], upper[1, 2], upper[2, 3] = 1 / 4, 7 + 0.5j, -1 + 4j
    total = b.projector([0.5 + 2j, 3 - 0.5j, 0, 1 + 5j]) / 2 + 2 * (upper + upper.conj().T) + constant / 3
    assert np.allclose(floats(corner.matrix), total / 4 + 3 / 16 * np.trace(total) * np.eye(4))


def test_a_corners_error_grows_with_the_norm():
    component = {"weight": "pi*10^50", "matrix": b.array(np.diag([0, 0, 3, 4]))}
    error = question(one_cell([component], UNDECIDED))[0].family.corner((Fraction(0),)).error
    assert 5 <= error < 5.001


@pytest.mark.parametrize(
    ("entry", "bend"), [("t^2", 9 / 4), ("u^2", 25 / 4), ("t*u", 0), ("t^2+u^2", 34 / 4)]
)
def test_the_bend_along_each_parameter(entry, bend):
    component = {"weight": "1", "entries": [[0, 0, entry, "0"]]}
    box = sweep([("t", "10", "13"), ("u", "10", "15")], [component], "1", ("0", "1"), ".", [UNDECIDED])
    found = question(box)[0]
    assert bend <= found.family.stray(found.cells[0].sides)[0] <= bend * 1.001


@pytest.mark.parametrize("sides", list(itertools.product([(0, 2), (2, 4), (1, 2), (0, 1), (0, 4)], repeat=2)))
def test_a_cell_of_a_triangle(sides):
    box = [checker.Interval(Fraction(low, 4), Fraction(high, 4)) for low, high in sides]
    grid = itertools.product(*(range(low, high + 1) for low, high in sides))
    hull = sympy.convex_hull(*(sympy.Point(x, y) / 4 for x, y in grid if x + y <= 4))
    if isinstance(hull, sympy.Polygon):
        assert checker.corners_of(box, True) == sorted(tuple(map(Fraction, each)) for each in hull.vertices)
    assert checker.share_of(box, True) == 2 * abs(getattr(hull, "area", 0))


def test_a_cell_holds_states_only_with_room_for_its_error():
    """The least eigenvalue at the corners is 0.01, and between them 0.01 - 0.015."""
    noise = {"weight": "1", "entries": [[0, 0, "1", "0"], [1, 1, "0.015*t^2-0.005", "0"], [2, 2, "1", "0"]]}
    cell = one_cell([BELL | {"weight": "100"}, noise], detected(radius="0.02"))
    b.rejected(cell, "not shown to hold states")


@pytest.mark.parametrize(("least", "is_near"), [("-0.0000019", True), ("-0.0000021", False)])
def test_an_inseparable_cell_is_near_the_states(least, is_near):
    """The trace is 200."""
    components = [BELL | {"weight": "100"}, {"weight": least, "ket": [[1, "1", "0"]]}]
    assert b.accepted(one_cell(components, detected("inseparable"))) is is_near
