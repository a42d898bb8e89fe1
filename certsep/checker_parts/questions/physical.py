"""A witness with its physical state ("Physical input", Lemma 9)."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

from certsep.checker_parts.cost import Cost, distance_cost, in_turn
from certsep.checker_parts.envelope import Setting
from certsep.checker_parts.limits import require
from certsep.checker_parts.matrices import Array, array_bits, filled, inner, squared_distance
from certsep.checker_parts.reading import fields, read_hermitian
from certsep.checker_parts.rules.mixtures import Mixture, filled_by, mixture_state, read_mixture, state_bits
from certsep.checker_parts.rules.witnesses import Witness, proved_bound, read_witness

PHYSICAL_SLACK = Fraction(1, 10**8)

PHYSICAL_SHARE = Fraction(1, 1000)  # of the gap


class Separation(NamedTuple):
    """A witness, and the state of "Physical input" that has to come with it."""

    witness: Witness
    physical: Mixture


def separation_keys(proof: Any) -> list[str]:
    return ["witness", "physical"] if type(proof) is dict and "witness" in proof else []


def read_physical(proof: dict[str, Any], setting: Setting) -> Mixture:
    """All the parties are in one group, so this mixture may be any state. It never meets the ball rule."""
    one_group = [list(range(setting.size))]
    return read_mixture(proof["physical"], [one_group], setting)


def allowance(gap: Fraction) -> Fraction:
    """How far the state of "Physical input" may miss the input (Lemma 9)."""
    return min(PHYSICAL_SLACK, PHYSICAL_SHARE * gap) if gap > 0 else PHYSICAL_SLACK


def read_separation(proof: dict[str, Any], setting: Setting) -> Separation | None:
    """Read the witness of `decide` or `threshold`, if there is one."""
    if "witness" not in proof:
        return None
    fields(proof["witness"], "the witness", ["operator", "bound", "proofs"])
    a = read_hermitian(proof["witness"]["operator"], "the witness", setting.size, with_trace=0)
    return Separation(read_witness(proof["witness"], a, setting), read_physical(proof, setting))


def check_separation(
    separation: Separation, rho: Array, gap: Fraction, setting: Setting
) -> tuple[Array, Fraction]:
    """Return A, whose norm is at most 1, and its proved bound b."""
    tau = mixture_state(separation.physical, setting)
    reach = setting.radius + allowance(gap)
    require(squared_distance(rho, tau) <= reach**2, "the physical state is too far away")
    a = separation.witness.operator
    require(inner(a, a) <= 1, "the witness's norm exceeds 1")
    return a, proved_bound(separation.witness, setting)


def comparison_cost(
    setting: Setting, matrices: list[Array], mixtures: list[Mixture], separation: Separation | None
) -> Cost:
    """For the distances and inner products between a question's matrices and its states."""
    given_bits = sum(map(array_bits, matrices)) + setting.meter.scalar_bits
    given_entries = sum(map(filled, matrices))
    steps = []
    if separation is not None:
        a = separation.witness.operator
        steps.append(distance_cost(setting.size, given_entries + filled(a), given_bits + array_bits(a)))
        mixtures = [*mixtures, separation.physical]
    for mixture in mixtures:
        non_zero = given_entries + filled_by(mixture)
        steps.append(distance_cost(setting.size, non_zero, given_bits + state_bits(mixture)))
    return in_turn(*steps)
