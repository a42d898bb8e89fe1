"""Bounds from the greatest eigenvalue of an operator or of a partial transpose; or from a fidelity."""

from fractions import Fraction

import numpy as np

from certsep.model.exact import Exact
from certsep.model.floats.normalised import NormalisedOperator
from certsep.model.parties import Partition
from certsep.model.proofs import PartitionBound, WitnessBound
from certsep.model.rules.monomials import Conjugated, Monomials
from certsep.model.separability import Separability
from certsep.prove.jobs import BoundJob
from certsep.prove.schmidt import fidelity_bound
from certsep.prove.squares import least_bound, negligible, rounded_bound
from certsep.runtime.clock import Clock
from certsep.search.mixtures.precise_polish import precise_factor
from certsep.search.spectra import real_if_possible, transposed_spectra
from certsep.search.squares.factors import connected_factors
from certsep.search.witnesses.fidelities import fidelity_parts, fidelity_top

MAX_FACTOR_ENTRIES = 2**20  # over all partitions; past that the factors are left out, for a file of sane size
ROUNDING = 1e-13  # of an eigenvalue of a normalised operator
MAX_PRECISE_DIMENSION = 64  # mpmath's Cholesky factor takes seconds beyond this


def least_top(operator: NormalisedOperator, partition: Partition) -> tuple[Conjugated, float]:
    """The cut across which the partial transpose has the least greatest eigenvalue; and that, in units."""
    if partition.rank > 1:  # no transpose is allowed, but a fidelity is
        return (), fidelity_top(operator.unit, partition)
    tops = {cut: top for cut, (_, top) in transposed_spectra(operator.unit, partition).items()}
    return min(tops.items(), key=lambda entry: entry[1])


def eigenvalue_bound(
    operator: NormalisedOperator,
    separability: Separability,
    label: int,
    accuracy: Fraction,
    cut: Conjugated | None = None,
) -> PartitionBound:
    """For one partition, from the transpose across this cut, or by default the best one."""
    partition = separability.partitions[label]
    if partition.rank > 1:
        parts = fidelity_parts(
            operator.unit, partition, negligible(operator, separability.dimension, accuracy)
        )
        return fidelity_bound(operator, partition, parts, accuracy)
    cut = cut or least_top(operator, partition)[0]
    monomials = Monomials(partition.sizes, (1,) * len(cut))
    transposed = real_if_possible(partition.transposed(partition.grouped(operator.unit), cut))
    gram = np.linalg.eigvalsh(transposed)[-1] * np.eye(monomials.count) - transposed
    blocks = connected_factors(cut, gram, negligible(operator, monomials.count, accuracy))
    if sum(block.factor.size for block in blocks) * len(separability.partitions) > MAX_FACTOR_ENTRIES:
        blocks = []
    return rounded_bound(operator, partition, monomials, blocks, accuracy)


def by_eigenvalues(
    operator: Exact,
    separability: Separability,
    accuracy: Fraction,
    clock: Clock,
    cut: Conjugated | None = None,
) -> WitnessBound:
    """For all partitions. Only a run with several can be stopped."""
    normalised, parts = NormalisedOperator(operator), []
    for label in range(len(separability.partitions)):
        if label:
            clock.check()
        parts.append(eigenvalue_bound(normalised, separability, label, accuracy, cut))
    return WitnessBound(operator).proved_by(parts)


def prove_by_eigenvalues(job: BoundJob, clock: Clock) -> None:
    """Record the bound of each partition for which floats say that eigenvalues prove the claim."""
    operator, separability = job.normalised, job.separability
    for label in job.pending:
        clock.check()
        partition = separability.partitions[label]
        cut, top = least_top(operator, partition)
        if top > operator.in_units(job.claim.bound) + ROUNDING:
            continue
        job.record(label, eigenvalue_bound(operator, separability, label, job.accuracy, cut))
        if label in job.pending and partition.rank == 1 and separability.dimension <= MAX_PRECISE_DIMENSION:
            precise = _precise_bound(operator, partition, cut, job.claim.bound - job.accuracy)
            if precise and precise.bound <= job.claim.bound:
                job.record(label, PartitionBound(job.claim.bound, precise.proof))


def _precise_bound(
    operator: NormalisedOperator, partition: Partition, cut: Conjugated, bound: Fraction
) -> PartitionBound | None:
    """For a bound too near the eigenvalue for doubles."""
    slack = (-operator.operator).shifted(bound) * (1 / operator.scale)
    factor = precise_factor(slack.rearranged(lambda part: partition.transposed(partition.grouped(part), cut)))
    if factor is None:
        return None
    monomials = Monomials(partition.sizes, (1,) * len(cut))
    block = cut, np.arange(monomials.count), factor * operator.root
    return least_bound(operator.operator, partition, monomials, [block])
