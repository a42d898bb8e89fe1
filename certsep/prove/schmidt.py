"""Bounds on vectors of Schmidt rank k: by a fidelity (Lemma 22), and by squares (Lemmas 24 and 29).

Each is exact, whatever it is given: poor factors give a poor bound.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from certsep.model.exact import Complexes, Exact, Json
from certsep.model.floats.guesses import FloatBlock
from certsep.model.floats.normalised import NormalisedOperator
from certsep.model.parties import Partition
from certsep.model.proofs import PartitionBound
from certsep.model.rationals import ceil_to, decimal_step, spell
from certsep.model.rules.projectors import Extended, Wedged
from certsep.prove.dominance import least_shift
from certsep.prove.squares import factor_bits, negligible


def _squared(factor: Exact) -> Exact:
    """Σ |f⟩⟨f| over the rows."""
    return factor.rearranged(np.transpose) @ factor.conjugate()


def exact_fidelity_bound(operator: Exact, partition: Partition, parts: Sequence[Exact]) -> PartitionBound:
    vector, excess, rest, factor = parts
    marginal = _squared(vector.rearranged(lambda part: part.reshape(partition.sizes).T))
    level = least_shift(_squared(excess) - _squared(rest) - marginal)
    fidelity = partition.rank * level + excess.norm_squared()
    remainder = vector.outer() - operator.rearranged(partition.grouped) - _squared(factor)
    written = {name: part.to_json() for name, part in zip(("vector", "excess", "rest", "factor"), parts)}
    return PartitionBound(
        fidelity + least_shift(remainder), {"kind": "fidelity", "level": spell(level), **written}
    )


def dominance_bound(operator: Exact, partition: Partition) -> PartitionBound:
    """Gershgorin's bound, as the fidelity rule with nothing in it."""
    size, levels = len(operator), partition.sizes[0]
    zeros = [Exact.rounded(np.zeros(shape), 0) for shape in (size, (1, levels), (1, levels), (1, size))]
    return exact_fidelity_bound(operator, partition, zeros)


def fidelity_bound(
    operator: NormalisedOperator, partition: Partition, parts: Sequence[Complexes], accuracy: Fraction
) -> PartitionBound:
    """From parts that were found for `operator.unit`. Rounding them costs about `accuracy`."""
    bits = factor_bits(negligible(operator, len(operator.unit), accuracy))
    exact = [Exact.rounded(part, bits) * operator.root for part in parts]
    bound, proof = exact_fidelity_bound(operator.operator, partition, exact)
    return PartitionBound(ceil_to(bound, decimal_step(accuracy, 2)), proof)


def _rounded(
    operator: NormalisedOperator,
    space: Extended,
    blocks: Sequence[FloatBlock],
    accuracy: Fraction,
    poll: Callable[[], None],
) -> tuple[list[Exact], Exact, Json]:
    """The squares of the factors, the terms that vanish on every vector, and how a proof writes them."""
    bits = factor_bits(negligible(operator, space.size, accuracy))
    *factors, multiplier = (
        Exact.rounded(each.factor, bits) * operator.root ** (1 + each.linear) for each in blocks
    )
    grams = []
    for factor in factors:
        poll()
        grams.append(_squared(factor))
    free = Exact.rounded(space.null, 0) @ multiplier
    written = {"factors": [factor.to_json() for factor in factors], "multiplier": multiplier.to_json()}
    return grams, free + free.dagger(), {"order": space.order, **written}


def projector_bound(
    operator: NormalisedOperator,
    partition: Partition,
    blocks: Sequence[FloatBlock],
    accuracy: Fraction,
    poll: Callable[[], None],
) -> PartitionBound:
    """From the four factors and the multiplier that were found for `operator.unit`."""
    space = Extended(partition)
    grams, free, written = _rounded(operator, space, blocks, accuracy, poll)
    terms = [operator.operator.rearranged(space.ordered.grouped), *grams[1:3], grams[3] + free]
    common = math.lcm(*(term.denominator for term in terms))
    re = space.total(*(term.re * (common // term.denominator) for term in terms))
    im = space.total(*(term.im * (common // term.denominator) for term in terms))
    bound = least_shift(-(Exact(re, im, common) + grams[0]))
    return PartitionBound(ceil_to(bound, decimal_step(accuracy, 2)), {"kind": "projector", **written})


def wedge_bound(
    operator: NormalisedOperator,
    partition: Partition,
    blocks: Sequence[FloatBlock],
    accuracy: Fraction,
    poll: Callable[[], None],
) -> PartitionBound:
    """From the two factors and the multiplier that were found for `operator.unit`."""
    space = Wedged(partition)
    (first, second), free, written = _rounded(operator, space, blocks, accuracy, poll)
    widened = operator.operator.rearranged(lambda part: space.widened(space.ordered.grouped(part)))
    bound = least_shift(-(widened + first + second.rearranged(space.flipped) + free))
    return PartitionBound(ceil_to(bound, decimal_step(accuracy, 2)), {"kind": "wedge", **written})
