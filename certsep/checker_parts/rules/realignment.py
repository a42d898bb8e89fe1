"""Realignment ("Realignment", Lemma 14)."""

from __future__ import annotations

from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from certsep.checker_parts.cost import Cost, entrywise_cost, fraction_bits, in_turn
from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import require
from certsep.checker_parts.matrices import (
    Array,
    array_bits,
    combine,
    diagonally_dominant,
    gap_bits,
    identity,
    picked,
)
from certsep.checker_parts.parties import Layout, kronecker_sums
from certsep.checker_parts.products import gram, gram_cost
from certsep.checker_parts.reading import fields, index, items, number
from certsep.checker_parts.rules.squares import read_factor


class Realignment(NamedTuple):
    first: list[int]  # the offsets of the first factor's basis
    second: list[int]
    shift: Fraction  # mu
    factor: Array


def read_realignment(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> Realignment:
    fields(value, "a realignment proof", ["kind", "side", "shift", "factor"])
    groups = len(layout)
    side = [index(group, "a group", 0, groups - 1) for group in items(value["side"], "side", 1, groups - 1)]
    require(side == sorted(set(side)), "side must be strictly ascending")
    first = kronecker_sums(layout[group] for group in side)
    second = kronecker_sums(layout[group] for group in range(groups) if group not in side)
    shift = number(value["shift"], "the shift")
    factor = read_factor(value["factor"], len(second) ** 2, setting)
    proof = Realignment(first, second, shift, factor)
    setting.meter.charge(realignment_cost(proof, gap_bits(a, b)))
    return proof


def check_realignment(proof: Realignment, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    """Require that (b + mu) / k bounds the operator norm of R, the realigned A + mu*I."""
    norm = (b + proof.shift) / setting.rank
    require(norm >= 0, "realignment needs bound + shift >= 0")
    size = a.order
    shifted = combine((1, a), (proof.shift, identity(size)))
    positions = []
    for i, j in product(proof.first, repeat=2):  # a row of R
        for k, l in product(proof.second, repeat=2):  # a column of R  # noqa: E741
            positions.append((i + k) * size + (j + l))
    realigned = picked(shifted, positions)

    # `gram` gives the complex conjugates of R*R and F*F, and conjugation keeps diagonal dominance.
    columns = len(proof.second) ** 2
    r_squared = gram(realigned, columns)
    f_squared = gram(proof.factor, columns)
    residual = combine((norm**2, identity(columns)), (-1, r_squared), (-1, f_squared))
    require(diagonally_dominant(residual), "the residual of a realignment proof is not diagonally dominant")
    setting.meter.advance(realignment_cost(proof, gap_bits(a, b)).time)


def realignment_cost(proof: Realignment, w_bits: int) -> Cost:
    rows, columns = len(proof.first) ** 2, len(proof.second) ** 2
    r_bits, f_bits = w_bits + fraction_bits(proof.shift), array_bits(proof.factor)
    return in_turn(
        entrywise_cost(rows * columns, r_bits, r_bits),
        gram_cost(rows, columns, r_bits),
        gram_cost(len(proof.factor.real) // columns, columns, proof.factor.bits),
        entrywise_cost(columns**2, 2 * r_bits, 2 * f_bits),
    )
