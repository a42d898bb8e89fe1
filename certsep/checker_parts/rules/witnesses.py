"""Witnesses ("Bound proofs", Lemma 1)."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

from certsep.checker_parts.envelope import BoundRule, Setting
from certsep.checker_parts.limits import require
from certsep.checker_parts.matrices import Array
from certsep.checker_parts.parties import Layout
from certsep.checker_parts.reading import choice, items, number


class BoundProof(NamedTuple):
    rule: BoundRule
    content: Any


class Witness(NamedTuple):
    operator: Array  # A
    bound: Fraction  # b
    proofs: list[BoundProof]  # one for each partition


def read_bound_proof(value: Any, a: Array, b: Fraction, layout: Layout, setting: Setting) -> BoundProof:
    kind = choice(value, "a proof", "kind", setting.rules)
    rule = setting.rules[kind]
    require(setting.version >= rule.version, f"a proof of kind {kind!r} needs version {rule.version}")
    applies = rule.for_products if setting.rank == 1 else rule.for_schmidt
    require(applies, f"a proof of kind {kind!r} does not apply to a Schmidt rank of {setting.rank}")
    return BoundProof(rule, rule.read(value, a, b, layout, setting))


def check_bound_proof(proof: BoundProof, a: Array, b: Fraction, layout: Layout, setting: Setting) -> None:
    proof.rule.check(proof.content, a, b, layout, setting)


def read_witness(value: dict[str, Any], a: Array, setting: Setting) -> Witness:
    """Read the keys `bound` and `proofs`. The question says what A is, and which other keys there are."""
    b = number(value["bound"], "the witness's bound")
    listed = items(value["proofs"], "proofs (one a partition)", len(setting.layouts))
    proofs = [
        read_bound_proof(proof, a, b, layout, setting) for proof, layout in zip(listed, setting.layouts)
    ]
    return Witness(a, b, proofs)


def proved_bound(witness: Witness, setting: Setting) -> Fraction:
    """Return b, once tr(A sigma) <= b is shown on the separable set."""
    for proof, layout in zip(witness.proofs, setting.layouts):
        check_bound_proof(proof, witness.operator, witness.bound, layout, setting)
    return witness.bound
