"""What a strategy is handed besides its question, and how a plan of strategies is followed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

import numpy as np

from certsep.model.floats.guesses import FloatMixture
from certsep.prove.jobs import BoundJob
from certsep.questions.question import Question
from certsep.runtime.clock import Clock, Stopped
from certsep.runtime.work import Work, share_time
from certsep.runtime.workers import Workers

Q = TypeVar("Q", bound=Question)


@dataclass
class Run:
    """`job` is the bound that the oracle is proving, which a checkpoint holds. `notes` are for the user.

    `averaging` allows mixtures that are averaged over local phases. `start` is a mixture for a state nearby.
    """

    clock: Clock
    rng: np.random.Generator
    workers: Workers
    prover: str = "auto"
    shortcuts: bool = True
    averaging: bool = True
    notes: list[str] = field(default_factory=list)
    job: BoundJob | None = None
    start: FloatMixture | None = None


# A strategy offers proofs to the question, and keeps its own state. Stopped may end it at any `clock.check`.
Strategy = Callable[[Q, Run], None]
PausingStrategy = Callable[[Q, Run], Work[None]]


class Abandoned(Exception):
    """No later strategy could help. The message tells the user why."""


def follow(plan: Sequence[Strategy[Q]], question: Q, run: Run) -> None:
    try:
        for strategy in plan:
            if question.final:
                return
            if not run.clock.allows(0):
                raise Stopped
            strategy(question, run)
    except Abandoned as reason:
        run.notes.append(str(reason))


def timed(*strategies: PausingStrategy[Q], seconds: Callable[[Q, Run], float]) -> Strategy[Q]:
    """One strategy, in which these share the time until the question is settled or each has had `seconds`."""
    return partial(_shared, strategies, seconds)


def _shared(
    strategies: Sequence[PausingStrategy[Q]], seconds: Callable[[Q, Run], float], question: Q, run: Run
) -> None:
    if run.job is None:  # otherwise a checkpoint shows that the work has gone past these
        works = [strategy(question, run) for strategy in strategies]
        share_time(works, lambda: question.settled, seconds(question, run))
