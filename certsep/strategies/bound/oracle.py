"""The oracle's upper bound: prove tr(Aσ) ≤ b for every partition, by eigenvalues, boxes or squares."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from certsep.model.floats.products import ProductStates
from certsep.model.wording import option
from certsep.prove.jobs import BoundJob
from certsep.questions.question import Question
from certsep.runtime.clock import Stopped
from certsep.runtime.work import Work, share_time
from certsep.search.products.maxima import refined
from certsep.search.products.seesaw import sweep
from certsep.search.squares.moments import Entries
from certsep.search.squares.objectives import Maximum, Objective
from certsep.search.squares.relaxations import Design, Relaxation, levels
from certsep.search.squares.splitting import Splitting
from certsep.search.symmetry import Symmetry
from certsep.strategies.bound.boxes import Refuted, close_trees, grow_trees, refute
from certsep.strategies.bound.eigenvalues import eigenvalue_bound, prove_by_eigenvalues
from certsep.strategies.bound.relaxation import Purpose, exact_bound, solve_level
from certsep.strategies.run import Run

MAX_SALVAGE_ENTRIES = 2**14  # partitions times D²: eigenvalues for more would overrun the time limit
SEEDS, SWEEPS = 8, 4  # product states near a relaxation's optimum, from which the see-saw climbs


def prove_claim(
    job: BoundJob,
    question: Question,
    run: Run,
    symmetry: Symmetry | None = None,
    purpose: Purpose | None = None,
    seconds: float = math.inf,
) -> bool:
    """Work until the claim is proved or the question is settled; False if no method is left.

    Boxes and squares share the time, checking included, for up to `seconds` each. With a `purpose`, the
    squares choose their own witness, since
    the best one of all may be no sum of squares of their degree. May raise Refuted.
    """
    run.job = job
    try:
        proved = _Oracle(job, question, run, symmetry, purpose).prove(seconds)
    except Refuted:
        run.job = None
        raise
    run.job = None
    if not proved and seconds == math.inf:
        run.notes.append(
            "No proof is within reach: the boxes and the squares are too large or too coarse."
            if run.prover == "auto"
            else f"No proof by {run.prover} is within reach; {option('prover', 'auto')} may do better."
        )
    return proved


class _Oracle:
    def __init__(
        self, job: BoundJob, question: Question, run: Run, symmetry: Symmetry | None, purpose: Purpose | None
    ) -> None:
        self.job, self.question, self.run, self.symmetry, self.purpose = job, question, run, symmetry, purpose
        self._offered: Fraction | None = None

    def prove(self, seconds: float) -> bool:
        job, run = self.job, self.run
        run.clock.oracle_calls += 1
        works = [self._squares()] * (run.prover != "boxes") + [grow_trees(job, run)] * (
            run.prover != "squares"
        )
        try:
            if run.prover != "boxes":
                prove_by_eigenvalues(job, run.clock)
            share_time(works, self._done, seconds)
        except Stopped:
            self._salvage()
            raise
        if not self._done():
            self._salvage()
        return self._done()

    def _done(self) -> bool:
        """Offers each new bound as it is proved."""
        best = self.job.best()
        if best is not None and best.bound != self._offered:
            self._offered = best.bound
            self.question.offer_witness(best)
        return self.question.settled or not self.job.pending

    def _squares(self) -> Work[None]:
        job, clock = self.job, self.run.clock
        symmetry = self.symmetry or Symmetry.of(job.separability.dims, job.normalised.unit)
        for number, level in enumerate(levels(job.separability, symmetry, clock)):
            if number < job.level:
                continue
            if self.purpose:
                yield from solve_level(level, self.purpose, clock)
            for label in () if self.purpose else job.pending:
                failed = yield from solve_level([level[label]], _Claim(job, label), clock)
                if failed:
                    refute(job, self._near(failed.state), self.run)
            job.level = number + 1
            yield 0

    def _near(self, state: Entries) -> ProductStates:
        """The local maxima near a relaxation's optimum, in case the search missed the highest."""
        job, clock = self.job, self.run.clock
        starts = sweep(
            state.astype(complex), ProductStates.random(job.separability, SEEDS, self.run.rng), SWEEPS, clock
        )
        return refined(job.normalised.unit, starts, job.normalised.width_in_units(job.slack / 2), clock)

    def _salvage(self) -> None:
        """Offer what an unfinished job proves: eigenvalues, or the bound at which its open boxes clear."""
        job, separability = self.job, self.job.separability
        if separability.dimension**2 * len(separability.partitions) <= MAX_SALVAGE_ENTRIES:
            for label in job.pending:
                job.record(label, eigenvalue_bound(job.normalised, separability, label, job.accuracy))
            close_trees(job)
        self._done()


class _Claim:
    """Squares for the job's own operator, across one partition."""

    def __init__(self, job: BoundJob, label: int) -> None:
        self.job, self.label = job, label
        self.objective: Objective = Maximum(job.normalised.unit)

    def wanted(self, progress: Splitting) -> float:
        return -self.job.normalised.in_units(self.job.claim.bound - 2 * self.job.accuracy)

    def accuracy(self, score: float) -> float:
        return self.job.normalised.width_in_units(self.job.accuracy)

    def offer(
        self, level: Sequence[Relaxation], design: Design, accuracy: float, poll: Callable[[], None]
    ) -> bool:
        job = self.job
        job.record(self.label, exact_bound(job.normalised, level[0], design.blocks[0], job.accuracy, poll))
        return self.label not in job.pending
