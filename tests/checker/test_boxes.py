"""The leaf test, against a literal floating-point reading of the format page."""

import pickle
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from itertools import product
from math import prod
from multiprocessing import get_context
from string import ascii_letters

import numpy as np
import pytest
from checker import builders as b
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from certsep import checker


def ket(pick, point):
    return np.insert(np.array(point[::2]) + 1j * np.array(point[1::2]), pick, 1)


def controls(pick, box, lead):
    centre = ket(pick, [(low + high) / 2 for low, high in box])
    if lead:
        halves = [np.outer(ket(pick, vertex), centre.conj()) for vertex in product(*box)]
        return np.array([x + x.conj().T for x in halves])
    result = []
    for point in product(*[(low, (low + high) / 2, high) for low, high in box]):
        shifts = np.array([((high - low) / 2) ** 2 * (low < x < high) for x, (low, high) in zip(point, box)])
        result.append(b.projector(ket(pick, point)) - np.diag(np.insert(shifts[::2] + shifts[1::2], pick, 0)))
    return np.array(result)


def least_bound(matrix, sizes, chart, box):
    """The b above which the leaf is positive, for a matrix whose factors are already in order."""
    total, start = np.ones((1, 1, 1)), 0
    for size, pick in zip(sizes, chart):
        group = controls(pick, box[start : start + 2 * size - 2], lead=start == 0)
        side, start = total.shape[1] * size, start + 2 * size - 2
        total = np.einsum("pij,qkl->pqikjl", total, group).reshape(-1, side, side)
    tests = np.einsum("ikjl,pji->pkl", matrix.reshape(side, sizes[-1], side, sizes[-1]), total)
    traces = np.einsum("pii->p", total).real
    assert traces.min() > 0
    return (np.linalg.eigvalsh(tests)[:, -1] / traces).max()


def grow(box, rng, splits, leaves):
    """Halve the axes in `splits`, then some at random. Return the tree, and collect its boxes."""
    if not splits and rng.random() < 0.7:
        leaves.append(box)
        return "."
    axis = splits[0] if splits else rng.integers(len(box))
    low, high = box[axis]
    halves = [[*box[:axis], x, *box[axis + 1 :]] for x in [(low, (low + high) / 2), ((low + high) / 2, high)]]
    return ascii_letters[axis] + "".join(grow(half, rng, splits[1:], leaves) for half in halves)


def is_outside(box):
    gaps = np.array([max(low, -high, 0) for low, high in box])
    return (gaps[::2] ** 2 + gaps[1::2] ** 2 > 1).any()


@pytest.mark.parametrize(
    "dims, groups, order",
    [
        ([2, 2], [[0], [1]], [0, 1]),
        ([2, 3], [[0], [1]], [1, 0]),
        ([3, 5], [[0], [1]], [0, 1]),
        ([4, 4], [[0], [1]], [1, 0]),
        ([2, 3, 2], [[0, 2], [1]], [1, 0]),
        ([2, 3, 2], [[1], [0, 2]], [1, 0]),
        ([2, 3, 2], [[0], [1], [2]], [2, 0, 1]),
        ([3, 2, 2], [[0], [1], [2]], [1, 0, 2]),
        ([3, 2, 2], [[0], [1], [2]], [0, 2, 1]),
        ([2, 2, 2, 2], [[0], [1], [2], [3]], [3, 1, 0, 2]),
    ],
)
def test_a_tree_proves_exactly_the_bounds_that_the_page_says(dims, groups, order):
    size, rng = prod(dims), np.random.default_rng(7)
    matrix = b.random_hermitian(size, seed=size)
    parties = [p for g in order for p in groups[g]]
    ordered = matrix.reshape(dims * 2).transpose(parties + [len(dims) + p for p in parties])
    sizes = [prod(dims[p] for p in groups[g]) for g in order]
    axes = sum(2 * d - 2 for d in sizes[:-1])
    trees, needed = [], -np.inf
    for chart in product(*map(range, sizes[:-1])):
        leaves = []
        trees.append(grow([(-1, 1)] * axes, rng, list(range(2 * sizes[0] - 2, axes)), leaves))
        needed = max([needed] + [least_bound(ordered, sizes, chart, x) for x in leaves if not is_outside(x)])
    proofs, cut = [{"kind": "boxes", "order": order, "trees": trees}], {"kind": "partition", "groups": groups}
    checker.check(b.upper_bound(b.array(matrix), dims, Fraction(needed + 1e-9), proofs, cut))
    b.rejected(
        b.upper_bound(b.array(matrix), dims, Fraction(needed - 1e-9), proofs, cut), "a leaf is neither"
    )


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.sampled_from([[2, 2], [3, 4], [5, 2], [5, 5], [6, 6], [2, 3, 2], [3, 2, 3], [5, 2, 2], [2] * 5]),
    st.integers(0, 10**6),
)
def test_one_deep_leaf_against_the_page(sizes, seed):
    rng, matrix = np.random.default_rng(seed), b.random_hermitian(prod(sizes), seed)
    chart = [int(rng.integers(d)) for d in sizes[:-1]]
    depths = rng.integers(1, 12, sum(2 * d - 2 for d in sizes[:-1])).tolist()
    box = tuple((int(2 * rng.integers(2**k) + 1 - 2**k), k) for k in depths)
    needed = least_bound(matrix, sizes, chart, [((c - 1) / 2**k, (c + 1) / 2**k) for c, k in box])
    for shift in (1e-9, -1e-9):
        proof = {"kind": "boxes", "order": list(range(len(sizes))), "trees": ["."] * prod(sizes[:-1])}
        batches = []
        claim = b.upper_bound(b.array(matrix), sizes, Fraction(needed + shift), [proof])
        b.rejected(claim, "not every leaf", mapper=lambda _, work, seen=batches: seen.extend(work) or [])
        assert batches[0][0](chart, box, []) == (shift > 0)


def real_forms(matrices):
    forms = [np.triu(x.real) + np.tril(x.imag, -1) for x in map(np.array, matrices)]
    return np.array(forms).reshape(len(forms), -1).astype(int)


def definite(*matrices):
    return checker.all_definite(real_forms(matrices).T.tolist(), len(matrices[0]))


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.integers(2, 7), st.integers(0, 10**6), st.sampled_from([-30, -1, 0, 1, 3, 10, 30]))
def test_the_cone_rule_skips_only_definite_vertices(size, seed, weight):
    pencil = [b.random_hermitian(size, seed + a) for a in range(6)]
    pencil[0] = weight * pencil[0] @ pencil[0]
    skipped = set(product([1], *[(1, -1)] * 5)) - set(checker.doubtful(real_forms(pencil).tolist(), size))
    assert all(definite(np.tensordot(signs, pencil, 1)) for signs in skipped)


def test_the_cone_rule_is_not_fooled_by_a_negative_definite_vertex():
    # I - 3I has the same (tr G)^2 and tr G^2 as 2I, so only the sign of its trace tells.
    assert (1, -1) in checker.doubtful(real_forms([np.eye(5), 3 * np.eye(5)]).tolist(), 5)


def test_the_cone_rule_skips_every_vertex_of_a_small_box():
    pencil = [b.random_hermitian(6, a) for a in range(11)]
    pencil[0] = 10**4 * (pencil[0] @ pencil[0] + np.eye(6))
    assert not list(checker.doubtful(real_forms(pencil).tolist(), 6))


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.integers(1, 8), st.integers(0, 10**6), st.integers(-3, 3), st.integers(0, 2))
def test_definiteness_against_eigenvalues(size, seed, margin, place):
    matrix = b.random_hermitian(size, seed)
    matrix += (margin - round(np.linalg.eigvalsh(matrix)[0])) * np.eye(size)
    least = np.linalg.eigvalsh(matrix)[0]
    assume(abs(least) > 1e-6)
    batch = [np.eye(size), 3 * np.eye(size)]
    assert definite(*batch[:place], matrix, *batch[place:]) == (least > 0)


@pytest.mark.parametrize("size", range(2, 8))
def test_a_singular_matrix_is_not_definite(size):
    factor = b.random_hermitian(size, seed=1)[:, 1:]
    assert not definite(factor @ factor.conj().T)
    assert definite(factor @ factor.conj().T + np.eye(size))


def test_the_test_matrix_quoted_on_the_page():
    w = 0.4 * np.eye(4) - np.array(b.example()["proof"]["witness"]["operator"]["re"], dtype=int) / 4
    matrix = np.einsum("ikjl,ji->kl", w.reshape(2, 2, 2, 2), controls(0, [(0, 1), (0, 1)], lead=True)[0])
    assert np.allclose(matrix, [[0.3, -(1 + 1j) / 4], [-(1 - 1j) / 4, 1.3]])
    assert "[[0.3, −(1 + i)/4], [−(1 − i)/4, 1.3]]" in b.PAGE.read_text("utf-8")


def test_outside_never_drops_a_point_of_the_disc():
    intervals = [(c, k) for k in range(5) for c in range(1 - 2**k, 2**k, 2)]
    for box in product(intervals, repeat=2):
        expected = is_outside([((c - 1) / 2**k, (c + 1) / 2**k) for c, k in box])
        assert checker.outside(box) == checker.outside(((0, 0), (0, 0), *box)) == expected


def test_a_bound_below_the_maximum_fails_on_any_tree():
    for depth in range(1, 6):
        trees = [grow([(-1, 1)] * 2, np.random.default_rng(depth), [0, 1] * depth, [])] * 2
        changes = {"proof.witness.bound": "0.249999", "proof.witness.proofs.0.trees": trees}
        b.rejected(b.changed(b.example(), changes), "a leaf is neither")


def large_tree():
    tree = grow([(-1, 1)] * 2, np.random.default_rng(0), [0, 1] * 5, [])
    return b.changed(b.example(), {"proof.witness.proofs.0.trees": [tree, tree]})


def test_the_mapper_gets_lazy_picklable_batches_and_may_reorder():
    def mapper(function, batches):
        assert iter(batches) is batches
        jobs = [pickle.loads(pickle.dumps((function, batch))) for batch in batches]
        assert len(jobs) > 2
        return [f(batch) for f, batch in reversed(jobs)]

    checker.check(large_tree(), mapper)


@pytest.mark.parametrize("keep", [slice(0), slice(1, None), slice(-1)])
@pytest.mark.python_only
def test_a_mapper_that_loses_a_batch_proves_nothing(keep):
    b.rejected(large_tree(), "not every leaf", mapper=lambda f, batches: map(f, list(batches)[keep]))


def test_worker_processes():
    forged = b.changed(large_tree(), {"proof.witness.proofs.0.trees.-1": "."})
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        checker.check(large_tree(), pool.map)
        b.rejected(forged, "a leaf is neither outside nor positive: chart [1]", mapper=pool.map)
