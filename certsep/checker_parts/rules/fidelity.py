"""Schmidt number: fidelity ("Fidelity", Lemma 22)."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

from certsep.checker_parts.cost import fraction_bits
from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import require
from certsep.checker_parts.matrices import (
    Array,
    array_bits,
    combine,
    diagonally_dominant,
    gap_bits,
    gap_operator,
    identity,
    trace,
    transposed,
)
from certsep.checker_parts.parties import Layout, in_group_order
from certsep.checker_parts.products import factors_cost, gram
from certsep.checker_parts.reading import fields, number, read_array
from certsep.checker_parts.rules.squares import read_factor

# There are two groups, and k is `setting.rank`. `gram(F)` is the sum of |f><f| over the rows of F.


class Fidelity(NamedTuple):
    vector: Array  # psi
    level: Fraction  # t
    excess: Array
    rest: Array
    factor: Array


def read_fidelity(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> Fidelity:
    fields(value, "a fidelity proof", ["kind", "vector", "level", "excess", "rest", "factor"])
    vector = read_array(value["vector"], "the vector", a.order)
    setting.meter.admit_bits(vector.bits, "the vector")
    level = number(value["level"], "the level")
    excess = read_factor(value["excess"], len(layout[0]), setting)
    rest = read_factor(value["rest"], len(layout[0]), setting)
    proof = Fidelity(vector, level, excess, rest, read_factor(value["factor"], a.order, setting))
    bits = gap_bits(a, b) + fraction_bits(level)
    setting.meter.charge(factors_cost([vector, proof.factor], a.order, bits + 2 * array_bits(excess)))
    setting.meter.charge(factors_cost([vector, excess, rest], len(layout[0]), bits))
    return proof


def check_fidelity(proof: Fidelity, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    """Require a bound on the sum of psi's k largest squared Schmidt coefficients, and that W rests on it."""
    m, n = map(len, layout)
    psi = proof.vector
    marginal = gram(Array(transposed(psi.real, n), transposed(psi.imag, n), psi.denominator), m)
    excess = gram(proof.excess, m)
    above = combine((proof.level, identity(m)), (1, excess), (-1, marginal), (-1, gram(proof.rest, m)))
    require(diagonally_dominant(above), "the Schmidt coefficients of a fidelity proof are not bounded")
    fidelity = setting.rank * proof.level + trace(excess)

    w = in_group_order(gap_operator(a, b - fidelity), layout)
    residual = combine((1, w), (1, gram(psi, m * n)), (-1, gram(proof.factor, m * n)))
    require(diagonally_dominant(residual), "the residual of a fidelity proof is not diagonally dominant")
