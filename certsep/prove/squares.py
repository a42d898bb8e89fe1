"""Bounds from sums of squares: round the factors, then find the least b that absorbs the exact residual."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from certsep.model.exact import Exact
from certsep.model.floats.guesses import FloatBlock
from certsep.model.floats.normalised import NormalisedOperator
from certsep.model.parties import Indices, Partition
from certsep.model.proofs import PartitionBound
from certsep.model.rationals import ceil_to, decimal_step, round_up
from certsep.model.rules.monomials import Conjugated, Monomials
from certsep.prove.dominance import least_shift

ExactBlock = tuple[Conjugated, Indices, Exact]

FINEST = 3e-15  # the least eigenvalue of a Gram matrix that doubles tell from 0
SPARE_BITS = 3  # of a factor's entries, since each is multiplied by several others of size above 1
MOST_BITS = 60  # past all that a double holds
BOUND_DIGITS = 40  # finer than any width that can be proved


def least_bound(
    operator: Exact,
    partition: Partition,
    monomials: Monomials,
    blocks: Sequence[ExactBlock],
    poll: Callable[[], None] = lambda: None,
) -> PartitionBound:
    """The least b for which the residual of bI − operator is diagonally dominant (Lemma 4), and the proof.

    Exact, whatever the blocks: poor ones give a poor bound. `poll` runs before each, and may raise.
    """
    common = math.lcm(operator.denominator, *(factor.denominator**2 for _, _, factor in blocks))
    lifted = (-operator).rearranged(lambda part: monomials.lifted(partition.grouped(part)))
    re, im = (part * (common // lifted.denominator) for part in (lifted.re, lifted.im))
    for conjugated, members, factor in blocks:
        poll()
        gram = factor.dagger() @ factor
        for part, residual in ((gram.re, re), (gram.im, im)):
            if part.any():
                monomials.squares(conjugated, members, part * -(common // gram.denominator), residual)
    spelled = {kind: monomials.spelled(kind) for kind in {conjugated for conjugated, _, _ in blocks}}
    written = [
        {
            "conjugated": list(conjugated),
            "monomials": [list(map(list, spelled[conjugated][member])) for member in members],
            "factor": factor.to_json(),
        }
        for conjugated, members, factor in blocks
    ]
    assert partition.rank == 1, "these squares bound product vectors only"
    proof = {"kind": "squares", "degrees": list(monomials.degrees), "blocks": written}
    return PartitionBound(least_shift(Exact(re, im, common), monomials.norm_weights), proof)


def negligible(operator: NormalisedOperator, size: int, accuracy: Fraction) -> float:
    """The error in an entry of the residual, in units, at which a whole row costs `accuracy`."""
    return max(operator.width_in_units(accuracy) / size, FINEST)


def factor_bits(error: float) -> int:
    """The precision of a factor whose square may err by this much."""
    return MOST_BITS if error == FINEST else SPARE_BITS + math.ceil(-math.log2(error))


def rounded_bound(
    operator: NormalisedOperator,
    partition: Partition,
    monomials: Monomials,
    blocks: Sequence[FloatBlock],
    accuracy: Fraction,
    poll: Callable[[], None] = lambda: None,
) -> PartitionBound:
    """The bound from blocks that were found for `operator.unit`. Rounding them costs about `accuracy`."""
    bits = factor_bits(negligible(operator, monomials.count, accuracy))
    exact = [(b.conjugated, b.members, Exact.rounded(b.factor, bits) * operator.root) for b in blocks]
    bound, proof = least_bound(operator.operator, partition, monomials, exact, poll)
    return PartitionBound(ceil_to(bound, decimal_step(accuracy, 2)), proof)


def gershgorin_bound(operator: Exact, partition: Partition) -> PartitionBound:
    """The bound with no squares. Reordering rows leaves it alone, so it costs next to nothing."""
    proof = {"kind": "squares", "degrees": [1] * len(partition.sizes), "blocks": []}
    return PartitionBound(round_up(least_shift(-operator), BOUND_DIGITS), proof)
