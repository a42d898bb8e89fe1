"""Mixtures and the ball rule ("Mixtures", Lemmas 1, 2 and 16)."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

from certsep.checker_parts.cost import (
    CALL_TIME,
    COPIES,
    Cost,
    entrywise_cost,
    fraction_bits,
    in_turn,
    multiplication_time,
)
from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import (
    DEFAULT_TERMS,
    MAX_CHARGE,
    MAX_MODULUS,
    MAX_PHASE_SETS,
    UNBOUNDED,
    require,
)
from certsep.checker_parts.matrices import (
    Array,
    combine,
    filled,
    identity,
    numerator_over,
    picked,
    squared_distance,
    trace,
)
from certsep.checker_parts.parties import Layout, kronecker_sums
from certsep.checker_parts.products import first_index_through, gram, gram_cost
from certsep.checker_parts.reading import (
    common_denominator,
    fields,
    index,
    items,
    non_negative,
    read_array,
    read_matrix,
)

TERMS_AT_ONCE = 512  # bounds the memory of a long mixture


class Term(NamedTuple):
    weight: Fraction  # already divided by the squares of the kets' denominators
    kets: list[Array]
    partition: int
    products: int  # in the sum that psi is; each ket has a row for each of them


class Mixture(NamedTuple):
    identity: Fraction  # t
    terms: list[Term]
    denominator: int  # common to the weights
    layouts: list[Layout]
    sectors: list[list[int]]  # the basis vectors, sorted into those of equal total charges


def read_mixture(value: Any, layouts: list[Layout], setting: Setting) -> Mixture:
    fields(value, "a mixture", ["identity", "terms"], ["phases"])
    t = non_negative(value["identity"], "a mixture's identity")
    listed = items(value["terms"], "terms", 0, UNBOUNDED)
    setting.meter.admit_count(len(listed), DEFAULT_TERMS, "terms in a mixture")
    terms = [read_term(term, layouts, setting) for term in listed]
    denominator = common_denominator((term.weight.denominator for term in terms), "a mixture's terms")
    require("phases" not in value or setting.version >= 2, "phases need version 2")
    sectors = read_sectors(value.get("phases", []), setting.dims)
    mixture = Mixture(t, terms, denominator, layouts, sectors)
    setting.meter.charge(mixture_cost(mixture))
    return mixture


def read_term(value: Any, layouts: list[Layout], setting: Setting) -> Term:
    fields(value, "a term", ["weight", "partition", "kets"])
    weight = non_negative(value["weight"], "a weight")
    partition = index(value["partition"], "a term's partition", 0, len(layouts) - 1)
    layout = layouts[partition]
    kets = []
    for listed, places in zip(items(value["kets"], "kets", len(layout)), layout):
        if setting.rank > 1 and len(layout) == 2:  # a physical state has one group
            ket = read_matrix(listed, "a ket (one row a product)", len(places), 1, setting.rank)
        else:
            ket = read_array(listed, "a ket", len(places))
        require(any(ket.real) or any(ket.imag), "a ket is zero")
        setting.meter.admit_bits(max(ket.bits, ket.denominator.bit_length()), "a ket")
        kets.append(ket)
    scale = prod(ket.denominator for ket in kets)
    rows = {len(ket.real) // len(places) for ket, places in zip(kets, layout)}
    require(len(rows) == 1, "a term's kets must have equally many rows")
    return Term(weight / scale**2, kets, partition, rows.pop())


def read_sectors(phases: Any, dims: list[int]) -> list[list[int]]:
    """Sort the basis vectors by their total charges ("Phases"). With no phases there is one sector."""
    totals = [read_total_charges(listed, dims) for listed in items(phases, "phases", 0, MAX_PHASE_SETS)]
    sectors = defaultdict(list)
    for basis_vector in range(prod(dims)):
        charges = tuple(of_set[basis_vector] for of_set in totals)
        sectors[charges].append(basis_vector)
    return list(sectors.values())


def read_total_charges(value: Any, dims: list[int]) -> list[int]:
    """Return the total charge of each basis vector, in one set of charges."""
    fields(value, "a set of charges", ["charges"], ["modulus"])
    of_parties = []
    for listed, levels in zip(items(value["charges"], "charges (one list a party)", len(dims)), dims):
        charges = items(listed, "a party's charges", levels)
        of_parties.append([index(charge, "a charge", -MAX_CHARGE, MAX_CHARGE) for charge in charges])
    totals = kronecker_sums(of_parties)
    if "modulus" not in value:
        return totals
    modulus = index(value["modulus"], "a modulus", 2, MAX_MODULUS)
    return [total % modulus for total in totals]


def kronecker_product(kets: list[Array]) -> tuple[list[int], list[int]]:
    """The real and imaginary parts of the product of the kets' numerators."""
    real, imag = kets[0].real, kets[0].imag
    for ket in kets[1:]:
        left, right = list(zip(real, imag)), list(zip(ket.real, ket.imag))
        real = [a * c - b * d for a, b in left for c, d in right]
        imag = [a * d + b * c for a, b in left for c, d in right]
    return real, imag


def term_vector(term: Term) -> tuple[list[int], list[int]]:
    """The numerators of psi, in the order of the groups. For a Schmidt number it is a sum of products."""
    if term.products == 1:
        return kronecker_product(term.kets)
    first, second = term.kets
    matrix = first_index_through(first, second, term.products)
    return matrix.real, matrix.imag


def product_vectors(terms: list[Term], layouts: list[Layout], size: int) -> Array:
    """The matrix with each term's psi as a row, with the parties back in the order of `dims`."""
    bases = {term.partition: layouts[term.partition] for term in terms}
    places = {partition: kronecker_sums(layout) for partition, layout in bases.items()}
    real, imag = [0] * (len(terms) * size), [0] * (len(terms) * size)
    for row, term in enumerate(terms):
        start = row * size
        for place, x, y in zip(places[term.partition], *term_vector(term)):
            real[start + place] = x
            imag[start + place] = y
    return Array(real, imag, 1)


def mixture_matrix(mixture: Mixture, setting: Setting) -> Array:
    """Return M = tI + sum w |psi><psi|. Only entries within a sector are kept (Lemma 16)."""
    size = setting.size
    real, imag = [0] * size**2, [0] * size**2
    starts = range(0, len(mixture.terms), TERMS_AT_ONCE)
    time = mixture_cost(mixture).time
    for start in starts:
        terms = mixture.terms[start : start + TERMS_AT_ONCE]
        weights = [numerator_over(term.weight, mixture.denominator) for term in terms]
        vectors = product_vectors(terms, mixture.layouts, size)
        for sector in mixture.sectors:
            within = picked(vectors, [row * size + i for row in range(len(terms)) for i in sector])
            block = gram(within, len(sector), weights)
            positions = [i * size + j for i in sector for j in sector]
            for position, x, y in zip(positions, block.real, block.imag):
                real[position] += x
                imag[position] += y
        setting.meter.advance(time // len(starts))
    sum_of_terms = Array(real, imag, mixture.denominator)
    matrix = combine((mixture.identity, identity(size)), (1, sum_of_terms))
    require(trace(matrix) > 0, "a mixture must have a positive trace")
    return matrix


def mixture_state(mixture: Mixture, setting: Setting) -> Array:
    """Return sigma = M / tr M, which is separable (Lemma 1)."""
    matrix = mixture_matrix(mixture, setting)
    return combine((1 / trace(matrix), matrix))


def covers(mixture: Mixture, target: Array, radius: Fraction, setting: Setting) -> bool:
    return within_ball(mixture, mixture_matrix(mixture, setting), target, radius)


def within_ball(mixture: Mixture, matrix: Array, target: Array, radius: Fraction) -> bool:
    """Decide "The ball rule", |X - M| + r <= t * 2^(1 - g/2), by squaring twice (Lemma 2)."""
    groups = min(map(len, mixture.layouts))
    n = squared_distance(target, matrix)
    c = mixture.identity**2 * Fraction(4, 2**groups)
    s = c - n - radius**2
    return s >= 0 and s**2 >= 4 * n * radius**2


def term_bits(mixture: Mixture) -> tuple[int, int]:
    """Enough for an entry of a product vector, and for a weight over the common denominator."""
    vector_bits = weight_bits = 0
    for weight, kets, _, products in mixture.terms:
        vector_bits = max(vector_bits, sum(ket.bits + 1 for ket in kets) + products // 2)
        weight_bits = max(weight_bits, weight.numerator.bit_length() - weight.denominator.bit_length())
    return vector_bits, weight_bits + mixture.denominator.bit_length()


def state_bits(mixture: Mixture) -> int:
    vector_bits, weight_bits = term_bits(mixture)
    return 2 * vector_bits + weight_bits + fraction_bits(mixture.identity)


def mixture_cost(mixture: Mixture) -> Cost:
    vector_bits, weight_bits = term_bits(mixture)
    terms, size = len(mixture.terms), sum(map(len, mixture.sectors))
    at_once = min(terms, TERMS_AT_ONCE)
    vectors = entrywise_cost(at_once * size, vector_bits, vector_bits + weight_bits)
    steps = [Cost(vectors.time // 2, vectors.memory // COPIES)]  # one pass, and one copy
    steps += [gram_cost(at_once, len(sector), vector_bits, weight_bits) for sector in mixture.sectors]
    chunk = in_turn(*steps)
    weighing = terms * (CALL_TIME + 2 * multiplication_time(weight_bits, weight_bits // 2))
    return Cost(weighing + chunk.time * terms // max(at_once, 1), chunk.memory)


def filled_by(mixture: Mixture) -> int:
    """How many entries the terms make non-zero, at most."""
    return sum(prod(map(filled, term.kets)) ** 2 for term in mixture.terms)
