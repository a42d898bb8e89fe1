"""Squares proofs whose residual is known exactly."""

from fractions import Fraction
from itertools import product
from math import prod

import numpy as np
import pytest
from checker import builders as b

from certsep import checker

CUTS = [
    ([2, 3], [[0], [1]]),
    ([2, 3, 2], [[0, 2], [1]]),
    ([3, 2, 2], [[2], [0], [1]]),
]


@pytest.mark.parametrize("dims, groups", CUTS)
@pytest.mark.parametrize("raised", [None, (0, False), (0, True), (-1, False), (-1, True)])
def test_a_sum_of_partial_transposes_leaves_no_residual(dims, groups, raised):
    """W sums one Gram matrix for each choice of transposed groups. `raised` gives one group degree 2."""
    sizes = [prod(dims[p] for p in group) for group in groups]
    size, g, rng = prod(dims), len(groups), np.random.default_rng(3)
    total, blocks, degrees = 0, [], [1] * g
    for denominator, flips in enumerate(product((0, 1), repeat=g)):
        denominator = 1 + denominator % 2
        rows = rng.integers(-3, 4, (2, size)) + 1j * rng.integers(-3, 4, (2, size))
        axes = [n + g * flip for n, flip in enumerate(flips)] + [n + g - g * f for n, f in enumerate(flips)]
        total += (rows.conj().T @ rows).reshape(sizes * 2).transpose(axes) * (4 // denominator**2)
        for extra in range(sizes[raised[0]]) if raised else [None]:
            monomials, conjugated = [[[i] for i in x] for x in product(*map(range, sizes))], list(flips)
            if raised:
                group, bar = raised
                degrees[group], conjugated[group] = 2, flips[group] + bar
                for monomial in monomials:
                    monomial[group].insert(0 if bar else 1, extra)
            blocks.append(b.block(conjugated, monomials, rows, denominator))
    parties = [p for group in groups for p in group]
    back = list(np.argsort(parties))
    w = total.reshape([dims[p] for p in parties] * 2).transpose(back + [len(dims) + p for p in back])
    w, proofs = w.reshape(size, size), [b.squares(degrees, *blocks)]
    cut = {"kind": "partition", "groups": groups}
    checker.check(b.upper_bound(b.array(-w, 4), dims, 0, proofs, cut))
    b.rejected(b.upper_bound(b.array(-w, 4), dims, "-1e-30", proofs, cut), "diagonally dominant")
    b.rejected(b.upper_bound(b.array(-w.conj(), 4), dims, 0, proofs, cut), "diagonally dominant")


@pytest.mark.parametrize("entry", [3, -3, 3j, -3j, 2 + 1j, -1 - 2j])
def test_the_diagonal_pays_for_real_and_imaginary_parts(entry):
    matrix = np.zeros((4, 4), complex)
    matrix[2, 3], matrix[3, 2] = entry, np.conj(entry)
    checker.check(b.upper_bound(b.array(matrix), [2, 2], 3, [b.squares([1, 1])]))
    forged = b.upper_bound(b.array(matrix), [2, 2], 3 - Fraction(1, 10**40), [b.squares([1, 1])])
    b.rejected(forged, "diagonally dominant")


def test_the_highest_degree_keeps_monomials_apart():
    """|x|^16 |y|^2 holds |x0^8 y0|^2 once and |x0^7 x1 y0|^2 eight times."""
    for indices, weights in [([0] * 8, [1]), ([0] * 7 + [1], [2, 2]), ([1] * 8, [1])]:
        for extra, valid in [([], True), ([[1]], False)]:
            square = b.block([3, 0], [[indices, [0]]], [[x] for x in weights] + extra)
            claim = b.upper_bound(b.array(np.zeros((4, 4))), [2, 2], 1, [b.squares([8, 1], square)])
            assert b.accepted(claim) == valid
