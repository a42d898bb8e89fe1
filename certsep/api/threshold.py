"""certsep.threshold."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, Literal, Unpack, overload

from certsep.api import rounding
from certsep.api.batch import Batch, one_or_each
from certsep.api.keywords import checks_keywords
from certsep.api.noise import read_noise
from certsep.api.results import Result
from certsep.api.session import Session
from certsep.api.settings import MatrixOptions, Number, Settings, Verbose, Watcher, tolerance
from certsep.api.shared_options import describes_shared_options
from certsep.model.exact import Operator
from certsep.model.files import PathLike
from certsep.model.parties import PartitionLike
from certsep.model.separability import Notion
from certsep.questions.threshold import Threshold
from certsep.read.meaning.matrices.inputs import Reading
from certsep.read.meaning.matrices.reduction import among_kept
from certsep.strategies.threshold.plan import THRESHOLD


@overload
def threshold(
    state: object,
    dims: str | Sequence[int] | None = ...,
    *,
    each: Literal[False] = ...,
    width: Number = ...,
    noise: object = ...,
    keep: str | Sequence[int] | None = ...,
    channel: str | None = ...,
    **options: Unpack[MatrixOptions],
) -> Result: ...
@overload
def threshold(
    state: object,
    dims: str | Sequence[int] | None = ...,
    *,
    each: Literal[True],
    width: Number = ...,
    noise: object = ...,
    keep: str | Sequence[int] | None = ...,
    channel: str | None = ...,
    **options: Unpack[MatrixOptions],
) -> Batch: ...
@checks_keywords
@describes_shared_options
def threshold(
    state: object,
    dims: str | Sequence[int] | None = None,
    *,
    width: Number = "1e-4",
    noise: object = None,
    partition: PartitionLike | None = None,
    genuine: bool = False,
    k_separable: int | None = None,
    depth: int | None = None,
    schmidt: int | None = None,
    radius: Number | None = None,
    imag: object = None,
    errors: object = None,
    variable: str | None = None,
    channel: str | None = None,
    index: int | None = None,
    each: bool = False,
    keep: str | Sequence[int] | None = None,
    time_limit: Number | None = 600,
    workers: int = 1,
    scheduler: Any = None,
    seed: int = 0,
    prover: str = "auto",
    shortcuts: bool = True,
    no_shortcuts: bool = False,
    checkpoint: PathLike | None = None,
    verbose: Verbose = False,
    progress: Watcher | None = None,
) -> Result | Batch:
    """Bracket the largest visibility V ≤ 1 at which V·state + (1 − V)·noise is separable.

    Parameters
    ----------
    width : number, default "1e-4"
        The width of the bracket.
    noise : array_like, str, path or object, optional
        A separable state, given like `state`. By default, white noise I/D.

    Returns
    -------
    Result or Batch
        ``lower`` ≤ the threshold ≤ ``upper``, for every state within the radius. The mixture is separable
        for all V ≤ ``lower`` and, if the result has a witness, entangled for all V ≥ ``upper``. The
        verdict is ``bracketed``, ``separable`` if the state itself is, or ``undecided``.

    Raises
    ------
    InputError
        If the input cannot be read, or an option is out of range, or the noise is not proved separable.

    Examples
    --------
    A Bell state in white noise is separable up to V = 1/3.

    >>> from fractions import Fraction
    >>> import certsep
    >>> result = certsep.threshold("bell", width=1e-6)
    >>> result.verdict, result.lower <= Fraction(1, 3) < result.upper
    ('bracketed', True)
    """
    settings = Settings.of(
        time_limit, workers, scheduler, seed, prover, shortcuts, no_shortcuts, checkpoint, verbose, progress
    )
    goal = tolerance(width, "width")
    reading = Reading(True, dims, radius, imag, errors, variable, keep, channel)
    notion = Notion(partition, genuine, k_separable, depth, schmidt)
    return one_or_each(partial(_threshold, goal, noise, notion), state, reading, index, each, settings)


def _threshold(
    width: Fraction,
    noise: object,
    notion: Notion,
    state: Operator,
    settings: Settings,
) -> Result:
    separability = replace(notion, partition=among_kept(notion.partition, state)).on(state.dims)
    session = Session(settings)
    question = Threshold(
        state, read_noise(noise, separability, width, session), width, separability, settings.log
    )
    return session.answer(
        question,
        THRESHOLD,
        state.name,
        state.notes,
        state.origin,
        remarks=lambda: rounding.of_state(state, question, session.run),
    )
