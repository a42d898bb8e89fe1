"""Witnesses from realignment, of the state itself or of its normal form under local filters."""

from fractions import Fraction

import numpy as np

from certsep.model.exact import Complexes
from certsep.model.parties import Partition
from certsep.model.proofs import WitnessBound
from certsep.model.rationals import decimal_step, floor_to
from certsep.prove.realignment import realignment_bound
from certsep.prove.witnesses import rounded_witness
from certsep.questions.decide import Decide
from certsep.search.witnesses.filters import balancing, filtered
from certsep.search.witnesses.realignment import best_realignment, norm_factor
from certsep.strategies.distance.shortcuts import offer_if_decisive
from certsep.strategies.distance.subspaces import lifted
from certsep.strategies.run import Run

GAP_SHARE = 1e-3  # of a witness's gap may be lost to rounding
LEAST_LEAD = 1e-9  # of the trace norm over 1, below which doubles leave too little for the rounding


def realignment(question: Decide, run: Run) -> None:
    if _applies(question, run):
        witness = _realigned_witness(question.floats, question.separability.partitions[0])
        offer_if_decisive(
            question,
            witness,
            run,
            f"the realigned matrix has a trace norm above {question.separability.rank}",
        )


def filtered_realignment(question: Decide, run: Run) -> None:
    if not _applies(question, run) or question.separability.rank > 1:
        return
    filters = balancing(question.floats, question.separability.dims)
    if filters is None:
        return
    balanced = filtered(question.floats, filters)
    weight = float(np.trace(balanced).real)
    inner = _realigned_witness(balanced / weight, question.separability.partitions[0])
    if inner:
        witness = lifted(inner, filters, question)
        offer_if_decisive(
            question, witness, run, "after local filters, the realigned matrix has a trace norm above 1"
        )


def _applies(question: Decide, run: Run) -> bool:
    is_wanted = run.prover == "auto" and len(question.separability.partitions) == 1 and not question.witness
    return is_wanted and not run.clock.expired


def _realigned_witness(state: Complexes, partition: Partition) -> WitnessBound | None:
    found = best_realignment(state, partition)
    lead = found.lead + 1 - partition.rank
    if lead < LEAST_LEAD:
        return None
    mean = float(np.trace(found.operator).real) / len(state)
    norm = float(np.linalg.norm(found.operator - mean * np.eye(len(state))))
    accuracy = GAP_SHARE * lead / norm / partition.rank
    operator = rounded_witness(found.operator, accuracy / len(state))
    shift = floor_to(Fraction(mean / norm), decimal_step(Fraction(accuracy / len(state) ** 2), 1))
    realigned = partition.realigned(operator.shifted(shift).to_complex(), found.side)
    # The rule bounds ‖R‖², and ‖R‖ is about 1/norm.
    factor = norm_factor(realigned, accuracy / norm / realigned.shape[1])
    bound = realignment_bound(operator, partition, found.side, shift, factor, Fraction(accuracy / norm))
    return WitnessBound(operator).proved_by([bound])
