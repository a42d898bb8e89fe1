"""One question, asked of every state of a stack."""

from __future__ import annotations

import dataclasses
import time
import weakref
from collections.abc import Callable, Generator
from dataclasses import dataclass

from certsep.api.results import Result
from certsep.api.settings import Settings, silent
from certsep.model.errors import InputError
from certsep.model.exact import Json, Operator
from certsep.model.wording import command_line, on_command_line, option
from certsep.read.meaning.matrices.inputs import Inputs, Reading
from certsep.runtime.workers import Workers

Ask = Callable[[Operator, Settings], Result]


@dataclass(frozen=True)
class Refusal:
    """Stands in a `Batch` in place of the `Result` for a state that is bad input. It claims nothing.

    Attributes
    ----------
    index : int
        The state's place in the stack, counted from 0.
    error : str
        The cause, and the way out.
    verdict : str
        Always ``"refused"``.

    Examples
    --------
    >>> import certsep
    >>> import numpy as np
    >>> refusal = certsep.decide([np.eye(4), np.zeros((4, 4))], each=True)[1]
    >>> refusal.verdict, refusal.index
    ('refused', 1)
    """

    index: int
    error: str
    verdict: str = "refused"

    def to_json(self) -> Json:
        """The three fields, as a dictionary."""
        return dataclasses.asdict(self)

    def __str__(self) -> str:
        return f"refused: {self.error}"


@dataclass(frozen=True)
class _Task:
    ask: Ask
    index: int
    state: Operator | Refusal
    settings: Settings
    on_command_line: bool


def _answer(task: _Task) -> Result | Refusal:
    if isinstance(task.state, Refusal):
        return task.state
    try:
        with command_line(task.on_command_line):
            return task.ask(task.state, task.settings)
    except InputError as error:
        return Refusal(task.index, str(error))


class Batch:
    """The answers for a stack, in order: a `Result` for each state, or a `Refusal`.

    `decide`, `bound` and `threshold` return one for ``each=True``. It has a length, and can be indexed or
    iterated. States are proved as they are asked for, and no answer is kept, so memory does not grow with
    their number; ``list(batch)`` keeps them all. The time limit is for each state, and Ctrl-C ends the
    iteration.

    Parameters
    ----------
    ask, inputs, settings
        The question, the stack and the options. Those three functions supply them.

    Attributes
    ----------
    name : str
        The name of the stack.

    Examples
    --------
    >>> import certsep
    >>> stack = [certsep.states.isotropic(2, visibility) for visibility in ("0.3", "0.4")]
    >>> [result.verdict for result in certsep.decide(stack, each=True)]
    ['separable', 'entangled']
    """

    def __init__(self, ask: Ask, inputs: Inputs, settings: Settings) -> None:
        self.name, self._ask, self._inputs = inputs.name, ask, inputs
        self._workers = settings.workers, settings.scheduler
        self._settings = dataclasses.replace(settings, workers=1, scheduler=None)
        weakref.finalize(self, inputs.close)

    def __len__(self) -> int:
        return len(self._inputs)

    def __getitem__(self, index: int) -> Result | Refusal:
        return _answer(self._task(range(len(self))[index], self._settings))

    def __iter__(self) -> Generator[Result | Refusal, None, None]:
        """Closing the iterator ends its workers."""
        settings = self._settings
        if self._workers != (1, None):  # a caller's functions do not travel to other processes
            settings = dataclasses.replace(settings, log=silent, progress=None)
        with Workers(*self._workers) as workers:
            for answer in workers.map(_answer, (self._task(index, settings) for index in range(len(self)))):
                yield answer
                if isinstance(answer, Result) and answer.interrupted:
                    return

    def _task(self, index: int, settings: Settings) -> _Task:
        state: Operator | Refusal
        try:
            state = self._inputs.read(index)
            state = dataclasses.replace(
                state, origin=state.origin and dataclasses.replace(state.origin, index=index)
            )
        except InputError as error:
            state = Refusal(index, str(error))
        return _Task(self._ask, index, state, settings, on_command_line())


def one_or_each(
    ask: Ask, source: object, reading: Reading, index: int | None, each: bool, settings: Settings
) -> Result | Batch:
    if not each:
        start = time.monotonic()
        with Inputs(source, reading) as inputs:
            state = inputs.read(index)
        return ask(state, dataclasses.replace(settings, spent=time.monotonic() - start))
    for keyword, value in (("index", index), ("checkpoint", settings.checkpoint)):
        if value is not None:
            raise InputError(
                f"{option(keyword)} is for one state, and {option('each', True)} for all; give one of them"
            )
    return Batch(ask, Inputs(source, reading), settings)
