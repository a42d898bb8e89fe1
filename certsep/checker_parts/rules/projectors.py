"""Schmidt number: squares with a projector or a wedge (Lemmas 24 and 29)."""

from __future__ import annotations

from fractions import Fraction
from itertools import combinations, product
from math import comb
from typing import Any, NamedTuple

from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import MAX_MONOMIALS, require
from certsep.checker_parts.matrices import (
    Array,
    array_bits,
    combine,
    diagonally_dominant,
    gap_bits,
    gap_operator,
    joined,
    picked,
    rows_of,
    times,
    with_adjoint,
)
from certsep.checker_parts.parties import Layout, in_group_order
from certsep.checker_parts.products import factors_cost, gram
from certsep.checker_parts.reading import fields, items, read_array
from certsep.checker_parts.rules.boxes import read_order
from certsep.checker_parts.rules.squares import read_factor

# These matrices act on the first group, the second, and a copy of the first, which varies fastest.


class Projector(NamedTuple):
    order: list[int]
    factors: list[Array]
    multiplier: Array


def read_projector(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> Projector:
    fields(value, "a projector proof", ["kind", "order", "factors", "multiplier"])
    order = read_order(value["order"], layout)
    m, n = (len(layout[group]) for group in order)
    size = m * n * m
    require(size <= MAX_MONOMIALS, "a projector proof is too large")
    factors = [read_factor(each, size, setting) for each in items(value["factors"], "factors", 4)]
    multiplier = read_array(value["multiplier"], "the multiplier", size, n)
    setting.meter.charge(factors_cost(factors, size, gap_bits(a, b) + array_bits(multiplier)))
    return Projector(order, factors, multiplier)


def check_projector(proof: Projector, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    ordered = [layout[group] for group in proof.order]
    m, n = map(len, ordered)
    size = m * n * m
    first, second, third, last = (gram(factor, size) for factor in proof.factors)
    z = combine(
        (1, third), (1, copy_transposed(combine((1, last), (1, null_terms(proof.multiplier, m, n))), m))
    )
    w = in_group_order(gap_operator(a, b), ordered)
    widened = times_identity(combine((1, w), (-1, copy_traced(z, m))), m)
    residual = combine((1, widened), (setting.rank, z), (-1, first), (-1, copy_transposed(second, m)))
    require(diagonally_dominant(residual), "the residual of a projector proof is not diagonally dominant")


def null_terms(multiplier: Array, m: int, n: int) -> Array:
    """Return L + L*, where row (j, p, j) of L is row p of the multiplier, and its other rows are zero."""
    size = m * n * m
    real, imag = [0] * size**2, [0] * size**2
    for j, p in product(range(m), range(n)):
        row = (j * n + p) * m + j
        real[row * size : (row + 1) * size] = multiplier.real[p * size : (p + 1) * size]
        imag[row * size : (row + 1) * size] = multiplier.imag[p * size : (p + 1) * size]
    return with_adjoint(Array(real, imag, multiplier.denominator))


def read_wedge(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> Projector:
    """Lemma 29 has a Pluecker vector in place of the copy. Its coordinates are the sets of k rows."""
    fields(value, "a wedge proof", ["kind", "order", "factors", "multiplier"])
    order = read_order(value["order"], layout)
    m, n = (len(layout[group]) for group in order)
    size = m * n * comb(m, setting.rank)
    require(size <= MAX_MONOMIALS, "a wedge proof is too large")
    factors = [read_factor(each, size, setting) for each in items(value["factors"], "factors", 2)]
    multiplier = read_array(value["multiplier"], "the multiplier", size, comb(m, setting.rank + 1) * n)
    setting.meter.charge(factors_cost(factors, size, gap_bits(a, b) + array_bits(multiplier)))
    return Projector(order, factors, multiplier)


def check_wedge(proof: Projector, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    ordered = [layout[group] for group in proof.order]
    m, n = map(len, ordered)
    coordinates = comb(m, setting.rank)
    first, second = (gram(factor, m * n * coordinates) for factor in proof.factors)
    widened = times_identity(in_group_order(gap_operator(a, b), ordered), coordinates)
    vanishing = wedge_terms(proof.multiplier, m, n, setting.rank)
    residual = combine((1, widened), (-1, first), (-1, copy_transposed(second, coordinates)), (-1, vanishing))
    require(diagonally_dominant(residual), "the residual of a wedge proof is not diagonally dominant")


def wedge_terms(multiplier: Array, m: int, n: int, k: int) -> Array:
    """Return L + L*. For J of k + 1 rows, the multiplier's row (J, p) goes to each (J[s], p, J - J[s])."""
    place = {rows: at for at, rows in enumerate(combinations(range(m), k))}
    size = m * n * len(place)
    parts = []
    for part in (multiplier.real, multiplier.imag):
        rows = [[0] * size for _ in range(size)]
        for (larger, p), given in zip(product(combinations(range(m), k + 1), range(n)), rows_of(part, size)):
            for s, j in enumerate(larger):
                at = (j * n + p) * len(place) + place[larger[:s] + larger[s + 1 :]]
                rows[at] = times(-1 if s % 2 else 1, given)
        parts.append(joined(rows))
    return with_adjoint(Array(parts[0], parts[1], multiplier.denominator))


def copy_transposed(matrix: Array, m: int) -> Array:
    size = matrix.order
    basis = list(product(range(0, size, m), range(m)))
    return picked(matrix, [(x + j) * size + (y + i) for x, i in basis for y, j in basis])


def copy_traced(matrix: Array, m: int) -> Array:
    size = matrix.order
    corners = [x * size + y for x, y in product(range(0, size, m), repeat=2)]
    return combine(*((1, picked(matrix, [corner + j * (size + 1) for corner in corners])) for j in range(m)))


def times_identity(matrix: Array, m: int) -> Array:
    """Return the Kronecker product with the identity on the copy."""
    size = matrix.order
    padded = Array([*matrix.real, 0], [*matrix.imag, 0], matrix.denominator)
    basis, zero = list(product(range(size), range(m))), size**2
    return picked(padded, [x * size + y if i == j else zero for x, i in basis for y, j in basis])
