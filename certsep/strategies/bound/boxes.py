"""Bounds by branch and bound: grow a tree for each partition, and watch for higher product states."""

import math

import numpy as np

from certsep.model.floats.products import ProductStates, normalised
from certsep.model.proofs import PartitionBound
from certsep.model.rationals import ceil_to, decimal_step
from certsep.prove.boxes import Atlas
from certsep.prove.jobs import BoundJob
from certsep.prove.trees import atlas_of, checking_cost, proving_cost
from certsep.runtime.work import Work
from certsep.search.products.maxima import refined
from certsep.search.products.seesaw import best_ket, best_over_plane, singled_out, sweep
from certsep.strategies.run import Run

TYPICAL_LEAVES = 8  # for each chart and each vertex of a root box, around an isolated maximum
SUSPECTS, SWEEPS = 8, 3  # open boxes that seed the see-saw after each round, and its sweeps
ROUNDING = 1e-13  # of a value of a normalised operator


class Refuted(Exception):
    """Product states were found whose values leave the claim false, or too little room."""

    def __init__(self, products: ProductStates) -> None:
        self.products = products


def box_seconds(atlas: Atlas) -> float:
    """To prove and to check."""
    return proving_cost(atlas) + checking_cost(atlas)


def typical_seconds(atlas: Atlas) -> float:
    if not atlas.within_reach:
        return math.inf
    return float(TYPICAL_LEAVES * len(atlas.picks) * 2**atlas.axes * box_seconds(atlas))


def grow_trees(job: BoundJob, run: Run) -> Work[None]:
    """Typical trees are paid for in advance, so that none is begun where other proofs are cheaper."""
    atlases = {label: atlas_of(job.separability.partitions[label]) for label in job.pending}
    atlases = {label: atlas for label, atlas in atlases.items() if atlas.within_reach}
    yield sum(map(typical_seconds, atlases.values()))
    for label, atlas in atlases.items():
        paid = typical_seconds(atlas)
        while label in job.pending and not (tree := job.tree(label)).stuck:
            run.clock.stage = "boxes"
            if not tree.complete:
                tree.advance(run.workers, run.clock)
            if tree.complete:
                run.clock.log(f"the tree across {atlas.partition} is complete, after {tree.nodes:,} boxes")
                job.record_tree(label)
                break
            refute(job, climb_from_open_boxes(job, label), run)
            due = (tree.nodes + tree.round_seconds / proving_cost(atlas)) * box_seconds(atlas)
            yield max(due - paid, 0)
            paid = max(due, paid)


def climb_from_open_boxes(job: BoundJob, label: int) -> ProductStates:
    """The local maxima above the centres of open boxes, in case the search missed the highest."""
    tree, operator = job.trees[label], job.normalised.unit
    kets = [normalised(ket) for ket in tree.suspects(SUSPECTS)]
    tensor = singled_out(operator, tree.atlas.ordered, len(kets))
    if job.separability.rank == 1:
        kets.append(best_ket(tensor, kets, len(kets[0])))
    else:
        kets = list(best_over_plane(tensor, kets[0]))
    starts = ProductStates.of(
        job.separability, label, [kets[place] for place in np.argsort(tree.atlas.order)]
    )
    return refined(operator, sweep(operator, starts, SWEEPS), job.normalised.width_in_units(job.slack / 2))


def refute(job: BoundJob, found: ProductStates, run: Run) -> None:
    """Raise Refuted if a product state takes half of the claim's slack."""
    halfway = job.normalised.in_units(job.floor + job.slack / 2)
    if found.values(job.normalised.unit).max() > halfway + ROUNDING:
        run.clock.log("the proof has met a higher product state")
        raise Refuted(found)


def close_trees(job: BoundJob) -> None:
    """Record the bounds at which the open boxes of unfinished trees clear. Each partition must have one."""
    for label, tree in job.trees.items():
        bound = tree.bound if tree.complete else tree.closing_bound(job.proved[label].bound)
        if bound is not None:
            job.record(label, PartitionBound(ceil_to(bound, decimal_step(job.accuracy, 2)), tree.proof()))
