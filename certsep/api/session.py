"""The run around the strategies: the time limit, workers, checkpoints and progress."""

import contextlib
import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import TypeVar

import numpy as np

from certsep.api.checkpoints import Checkpoint
from certsep.api.results import Result
from certsep.api.settings import READING, Progress, Settings
from certsep.model.certificates import with_input
from certsep.model.exact import Json, Origin
from certsep.model.rationals import spell
from certsep.model.wording import option, printable
from certsep.prove.checking import may_be_past_the_limits
from certsep.prove.jobs import BoundJob
from certsep.questions.question import Question
from certsep.runtime.clock import Clock, Stopped
from certsep.runtime.interrupts import deferred
from certsep.runtime.workers import Workers, one_thread
from certsep.strategies.run import Q, Run, Strategy, follow

PROGRESS_SECONDS = 0.1  # between two reports
T = TypeVar("T")


class Session:
    """One call of a public function. Its clock starts at once."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        clock = Clock(settings.time_limit, settings.log, self._tick, start=time.monotonic() - settings.spent)
        workers = Workers(settings.workers, settings.scheduler, clock.check)
        self.run = Run(
            clock, np.random.default_rng(settings.seed), workers, settings.prover, settings.shortcuts
        )
        self._question: Question | None = None
        self._checkpoint: Checkpoint | None = None
        self._next_progress = 0.0

    def answer(
        self,
        question: Q,
        plan: Sequence[Strategy[Q]],
        name: str,
        notes: Sequence[str] = (),
        origin: Origin | None = None,
        remarks: Callable[[], tuple[Json, Sequence[str]]] | None = None,
    ) -> Result:
        """Follow the plan until the verdict is final or the time is up, and certify what was proved.

        `remarks` is called last. It gives the certificate's `input` object, if any, and further notes.
        """
        self._question, run, clock = question, self.run, self.run.clock
        run.notes[:0] = notes
        with one_thread(), deferred(clock.interrupt), run.workers:
            try:
                self._resume(question)
                follow(plan, question, run)
                ending = question.explanation(clock.expired)
            except Stopped:
                reason = "Interrupted" if clock.interrupted else "The time limit was reached"
                run.notes += filter(None, [question.explanation(True)])
                ending = f"{reason}; the bracket so far is certified."
            run.notes += filter(None, [ending])
            if self._checkpoint:
                self._checkpoint.save(self._work(question))
            certificate = question.certificate()
            if remarks:
                self._question = None
                statements, further_notes = remarks()
                certificate = with_input(certificate, statements)
                run.notes += further_notes
        if may_be_past_the_limits(certificate, question.separability):
            lift = option("no_limit", True)
            run.notes.append(f"This certificate is costly to check. If it is left UNCHECKED, add {lift}.")
        counts = clock.oracle_calls, clock.boxes, clock.seconds
        said = tuple(map(printable, run.notes))
        return Result(
            certificate, name, *counts, said, clock.interrupted, origin, question.goals.get("delta")
        )

    def guess(self, search: Callable[[Run], T], otherwise: T) -> T:
        """Work that comes before a question, or after it, and that proves nothing."""
        self._question = None
        with one_thread(), deferred(self.run.clock.interrupt), contextlib.suppress(Stopped):
            return search(self.run)
        return otherwise

    def reading(self, shots: int) -> None:
        """Report on a long record."""
        if self.settings.progress and time.monotonic() >= self._next_progress:
            self._next_progress = time.monotonic() + PROGRESS_SECONDS
            nothing, seconds = Fraction(0), self.run.clock.seconds
            self.settings.progress(Progress(f"{READING} {shots:,} shots", nothing, nothing, 0, 0, seconds))

    def _tick(self) -> None:
        question, clock = self._question, self.run.clock
        if question is None:
            return
        if self._checkpoint:
            self._checkpoint.save_if_due(partial(self._work, question))
        if self.settings.progress and time.monotonic() >= self._next_progress:
            self._next_progress = time.monotonic() + PROGRESS_SECONDS
            lower, upper = question.bracket()
            self.settings.progress(
                Progress(clock.stage, lower, upper, clock.oracle_calls, clock.boxes, clock.seconds)
            )

    def _work(self, question: Question) -> Json:
        return question.saved() | ({"job": self.run.job.to_json()} if self.run.job else {})

    def _resume(self, question: Question) -> None:
        def restore(work: Json) -> None:
            question.restore(work)
            run.job = BoundJob.from_json(separability, work["job"]) if "job" in work else None

        if self.settings.checkpoint is None:
            return
        run, separability = self.run, question.separability
        goals = {name: spell(goal) for name, goal in question.goals.items()}
        checkpoint = Checkpoint(self.settings.checkpoint, {"problem": question.request, "goals": goals})
        if checkpoint.resume(restore):
            saved = sum(tree.nodes for tree in run.job.trees.values()) if run.job else 0
            in_hand = f", with {saved:,} boxes in hand" if saved else ""
            run.notes.append(f"Resumed from the checkpoint{in_hand}.")
        self._checkpoint = checkpoint
