"""Filters ("Filters", Lemma 15)."""

from __future__ import annotations

from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

from certsep.checker_parts.cost import Cost, entrywise_cost, in_turn
from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import require
from certsep.checker_parts.matrices import (
    Array,
    array_bits,
    combine,
    diagonally_dominant,
    gap_bits,
    gap_operator,
    times,
)
from certsep.checker_parts.parties import Layout, all_apart, in_group_order
from certsep.checker_parts.products import first_index_through, product_cost
from certsep.checker_parts.reading import choice, fields, items, number, read_hermitian, read_matrix
from certsep.checker_parts.rules.witnesses import BoundProof, check_bound_proof, read_bound_proof


class Filtered(NamedTuple):
    filters: list[Array]
    dims: list[int]  # the rows of each filter
    operator: Array  # A'
    bound: Fraction  # b'
    proof: BoundProof


def read_filtered(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> Filtered:
    fields(value, "a filtered proof", ["kind", "filters", "operator", "bound", "proof"])
    filters, dims = [], []
    for listed, places in zip(items(value["filters"], "filters (one a group)", len(layout)), layout):
        columns = len(places)
        matrix = read_matrix(listed, "a filter", columns, 2, columns)
        setting.meter.admit_bits(matrix.bits, "a filter")
        filters.append(matrix)
        dims.append(len(matrix.real) // columns)
    operator = read_hermitian(value["operator"], "the filtered operator", prod(dims))
    bound = number(value["bound"], "the filtered bound")
    inner_kind = choice(value["proof"], "a proof", "kind", setting.rules)
    require(inner_kind != "filtered", "a filtered proof may not hold another")
    inner_proof = read_bound_proof(value["proof"], operator, bound, all_apart(dims), setting)
    proof = Filtered(filters, dims, operator, bound, inner_proof)
    setting.meter.charge(filtered_cost(proof, layout, gap_bits(a, b)))
    return proof


def check_filtered(proof: Filtered, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    """Require the inner proof for W' = b'I - A', and that W - L* W' L is diagonally dominant."""
    # W' is a tensor with a row index for each group, then a column index for each group. Each step takes
    # the first index through a filter and makes it the last, so in the end all are back in their order.
    pulled_back = gap_operator(proof.operator, proof.bound)
    for matrix, rows in zip(proof.filters, proof.dims):
        conjugate = Array(matrix.real, times(-1, matrix.imag), matrix.denominator)
        pulled_back = first_index_through(pulled_back, conjugate, rows)
    for matrix, rows in zip(proof.filters, proof.dims):
        pulled_back = first_index_through(pulled_back, matrix, rows)

    w = in_group_order(gap_operator(a, b), layout)  # reordering the basis keeps diagonal dominance
    residual = combine((1, w), (-1, pulled_back))
    require(diagonally_dominant(residual), "the residual of a filtered proof is not diagonally dominant")
    setting.meter.advance(filtered_cost(proof, layout, gap_bits(a, b)).time)
    check_bound_proof(proof.proof, proof.operator, proof.bound, all_apart(proof.dims), setting)


def filtered_cost(proof: Filtered, layout: Layout, w_bits: int) -> Cost:
    bits = gap_bits(proof.operator, proof.bound)
    entries = len(proof.operator.real)
    steps = [entrywise_cost(entries, bits, bits)]
    for matrix, rows, places in 2 * list(zip(proof.filters, proof.dims, layout)):
        rest = entries // rows
        steps.append(product_cost(2 * len(places), 2 * rows, rest, matrix.bits, bits))
        bits += array_bits(matrix) + rows.bit_length()
        entries = rest * len(places)
    return in_turn(*steps, entrywise_cost(entries, w_bits, bits), entrywise_cost(entries, w_bits, w_bits))
