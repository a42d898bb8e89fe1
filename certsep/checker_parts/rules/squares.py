"""Squares ("Squares", Lemma 4)."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from math import lcm, prod
from typing import Any, NamedTuple

from certsep.checker_parts.cost import (
    TABLE_BYTES,
    TABLE_TIME,
    Cost,
    entrywise_cost,
    in_turn,
    multiplication_time,
    number_bytes,
)
from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import (
    DEFAULT_BLOCKS,
    DEFAULT_FACTOR_ROWS,
    MAX_DEGREE,
    MAX_EXPANSION_BITS,
    MAX_EXPANSION_TERMS,
    MAX_MONOMIALS,
    UNBOUNDED,
    require,
)
from certsep.checker_parts.matrices import Array, dominates, gap_bits, gap_operator, rows_of
from certsep.checker_parts.parties import Layout, in_group_order, kronecker_sums
from certsep.checker_parts.products import gram, gram_cost
from certsep.checker_parts.reading import common_denominator, fields, index, items, read_matrix

# A product of coordinates is held as its *code*, a number whose digits are the exponents. The digits of
# a group of degree k are in base k + 1. No exponent here exceeds k, so no digit carries: multiplying
# adds the codes, and different products have different codes.

Monomial = tuple[int, int]  # the codes of the conjugated coordinates, and of the plain ones
Coefficients = defaultdict[int, defaultdict[int, int]]  # one part of R[a, b], by the codes of a and b


class Block(NamedTuple):
    monomials: list[Monomial]
    factor: Array


class Squares(NamedTuple):
    degrees: list[int]
    blocks: list[Block]
    denominator: int  # common to the factors


def coordinate_codes(sizes: list[int], degrees: list[int]) -> list[list[int]]:
    """The code of each coordinate of each group."""
    codes = []
    unit = 1
    for size, degree in zip(sizes, degrees):
        base = degree + 1
        codes.append([unit * base**coordinate for coordinate in range(size)])
        unit *= base**size
    return codes


def read_squares(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> Squares:
    fields(value, "a squares proof", ["kind", "degrees", "blocks"])
    sizes = [len(places) for places in layout]
    degrees = [index(k, "a degree", 1, MAX_DEGREE) for k in items(value["degrees"], "degrees", len(sizes))]
    terms_of_w = prod(size ** (degree + 1) for size, degree in zip(sizes, degrees))
    require(terms_of_w <= MAX_EXPANSION_TERMS, "the degrees are too high")

    codes = coordinate_codes(sizes, degrees)
    listed = items(value["blocks"], "blocks", 0, UNBOUNDED)
    setting.meter.admit_count(len(listed), DEFAULT_BLOCKS, "blocks in a squares proof")
    blocks = [read_block(block, degrees, codes, setting) for block in listed]
    common = common_denominator((block.factor.denominator for block in blocks), "a squares proof's factors")

    terms = terms_of_w + sum(len(block.monomials) ** 2 for block in blocks)
    denominator = common**2 * lcm(a.denominator, b.denominator)
    require(terms * denominator.bit_length() <= MAX_EXPANSION_BITS, "a squares proof is too large")
    proof = Squares(degrees, blocks, common)
    setting.meter.charge(squares_cost(proof, sizes, gap_bits(a, b)))
    return proof


def read_block(value: Any, degrees: list[int], codes: list[list[int]], setting: Setting) -> Block:
    fields(value, "a block", ["conjugated", "monomials", "factor"])
    listed = items(value["conjugated"], "conjugated", len(degrees))
    conjugated = [index(j, "conjugated", 0, degree) for j, degree in zip(listed, degrees)]
    listed = items(value["monomials"], "monomials", 1, MAX_MONOMIALS)
    monomials = [read_monomial(monomial, degrees, conjugated, codes) for monomial in listed]
    return Block(monomials, read_factor(value["factor"], len(monomials), setting))


def read_monomial(value: Any, degrees: list[int], conjugated: list[int], codes: list[list[int]]) -> Monomial:
    barred = plain = 0
    for listed, degree, j, code in zip(items(value, "a monomial", len(degrees)), degrees, conjugated, codes):
        for place, coordinate in enumerate(items(listed, "a monomial", degree)):
            index(coordinate, "a coordinate", 0, len(code) - 1)
            if place < j:
                barred += code[coordinate]
            else:
                plain += code[coordinate]
    return barred, plain


def read_factor(value: Any, columns: int, setting: Setting) -> Array:
    factor = read_matrix(value, "a factor", columns, 1, UNBOUNDED)
    setting.meter.admit_count(len(factor.real) // columns, DEFAULT_FACTOR_ROWS, "rows in a factor")
    setting.meter.admit_bits(factor.bits, "a factor")
    return factor


def check_squares(proof: Squares, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    """Require that the residual is diagonally dominant. It is scaled by a positive common denominator."""
    sizes = [len(places) for places in layout]
    codes = coordinate_codes(sizes, proof.degrees)
    w = in_group_order(gap_operator(a, b), layout)
    real: Coefficients = defaultdict(lambda: defaultdict(int))
    imag: Coefficients = defaultdict(lambda: defaultdict(int))

    # The product of the |x_g|^(2k - 2) is the sum of |y|^2, for each product y of k - 1 coordinates
    # from each group, in every order. Times that, <x|W|x> has the terms W[i, j] conj(y x_i) y x_j.
    basis = kronecker_sums(codes)
    with_repeats = [code for code, degree in zip(codes, proof.degrees) for _ in range(degree - 1)]
    for y in kronecker_sums(with_repeats):
        barred = [(y + x, 0) for x in basis]  # conj(y x_i), whose conjugate is y x_i
        add_terms(real, proof.denominator**2, w.real, barred)
        add_terms(imag, proof.denominator**2, w.imag, barred)
    bits = gap_bits(a, b)
    setting.meter.advance(expansion_cost(proof, sizes, bits).time)

    # A block is the sum of G[i, j] m_i conj(m_j) over its monomials, with G the sum of |f><f| over F's rows.
    for block in proof.blocks:
        g = gram(block.factor, len(block.monomials))
        scale = w.denominator * (proof.denominator // block.factor.denominator) ** 2
        add_terms(real, -scale, g.real, block.monomials)
        add_terms(imag, -scale, g.imag, block.monomials)
        setting.meter.advance(block_cost(block, proof.denominator, bits).time)

    for row in real.keys() | imag.keys():  # any other row is zero
        diagonal = real[row][row]
        dominant = dominates(diagonal, real[row].values(), imag[row].values())
        require(dominant, "the residual of a squares proof is not diagonally dominant")


def add_terms(part: Coefficients, scale: int, matrix: list[int], monomials: list[Monomial]) -> None:
    """Add scale * matrix[i, j] * m_i * conj(m_j), for each pair of monomials, to a part of the residual."""
    for (barred_i, plain_i), row in zip(monomials, rows_of(matrix, len(monomials))):
        for (barred_j, plain_j), entry in zip(monomials, row):
            if entry:
                part[barred_i + plain_j][plain_i + barred_j] += scale * entry


def block_cost(block: Block, denominator: int, w_bits: int) -> Cost:
    size, factor = len(block.monomials), block.factor
    real = not any(factor.imag)
    squaring = gram_cost(len(factor.real) // size, size, factor.bits, real=real)
    scale_bits = w_bits + 2 * (denominator.bit_length() - factor.denominator.bit_length())
    adding = size**2 * (1 if real else 2) * (TABLE_TIME + multiplication_time(2 * factor.bits, scale_bits))
    scaling = 2 * multiplication_time(scale_bits, scale_bits + factor.denominator.bit_length())
    return Cost(squaring.time + adding + scaling, squaring.memory)


def expansion_cost(proof: Squares, sizes: list[int], w_bits: int) -> Cost:
    """For the part of the residual that comes from W."""
    terms = prod(size ** (degree + 1) for size, degree in zip(sizes, proof.degrees))
    adding = 2 * terms * (TABLE_TIME + multiplication_time(w_bits, 2 * proof.denominator.bit_length()))
    return in_turn(entrywise_cost(prod(sizes) ** 2, w_bits, w_bits), Cost(adding, 0))


def squares_cost(proof: Squares, sizes: list[int], w_bits: int) -> Cost:
    blocks = [block_cost(block, proof.denominator, w_bits) for block in proof.blocks]
    steps = in_turn(expansion_cost(proof, sizes, w_bits), *blocks)
    rows = 1  # of the residual: for each group, the ways to choose k coordinates with repeats
    for size, degree in zip(sizes, proof.degrees):
        rows *= prod(range(size, size + degree)) // prod(range(1, degree + 1))
    terms = prod(size ** (degree + 1) for size, degree in zip(sizes, proof.degrees))
    terms += sum(len(block.monomials) ** 2 for block in proof.blocks)
    factor_bits = max((block.factor.bits for block in proof.blocks), default=0)
    bits = w_bits + 2 * (proof.denominator.bit_length() + factor_bits)
    residual = 2 * min(rows**2, terms) * (TABLE_BYTES + number_bytes(bits))
    return Cost(steps.time, steps.memory + residual)
