"""certsep.decide."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, Literal, Unpack, overload

from certsep.api import rounding
from certsep.api.batch import Batch, one_or_each
from certsep.api.keywords import checks_keywords
from certsep.api.results import Result
from certsep.api.session import Session
from certsep.api.settings import MatrixOptions, Number, Settings, Verbose, Watcher, is_paper, tolerance
from certsep.api.shared_options import describes_shared_options
from certsep.model.exact import Operator
from certsep.model.files import PathLike
from certsep.model.parties import PartitionLike
from certsep.model.separability import Notion
from certsep.questions.decide import Decide
from certsep.read.meaning.matrices.inputs import Reading
from certsep.read.meaning.matrices.noisy import with_visibility
from certsep.read.meaning.matrices.reduction import among_kept
from certsep.strategies.plans import DECIDE, PAPER


@overload
def decide(
    state: object,
    dims: str | Sequence[int] | None = ...,
    *,
    each: Literal[False] = ...,
    delta: Number = ...,
    width: Number | None = ...,
    visibility: Number | None = ...,
    keep: str | Sequence[int] | None = ...,
    channel: str | None = ...,
    method: str = ...,
    **options: Unpack[MatrixOptions],
) -> Result: ...
@overload
def decide(
    state: object,
    dims: str | Sequence[int] | None = ...,
    *,
    each: Literal[True],
    delta: Number = ...,
    width: Number | None = ...,
    visibility: Number | None = ...,
    keep: str | Sequence[int] | None = ...,
    channel: str | None = ...,
    method: str = ...,
    **options: Unpack[MatrixOptions],
) -> Batch: ...
@checks_keywords
@describes_shared_options
def decide(
    state: object,
    dims: str | Sequence[int] | None = None,
    *,
    delta: Number = "1e-6",
    width: Number | None = None,
    visibility: Number | None = None,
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
    method: str = "auto",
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
    """Prove that a state is entangled or separable.

    The verdict is ``entangled`` if no state within the radius is separable, and ``separable`` if all are.
    It is ``near-separable`` if an explicit separable state lies within `delta` plus the radius; the state
    may then be entangled, by less than that. Otherwise it is ``undecided``.

    Parameters
    ----------
    delta : number, default "1e-6"
        The distance that counts as ``near-separable``.
    width : number, optional
        Narrow the bracket to this. By default the run ends at the first verdict.
    visibility : number, optional
        Decide V·ρ + (1 − V)·I/D at this V.

    Returns
    -------
    Result or Batch
        ``lower`` ≤ d ≤ ``upper``, where d is the Frobenius distance from the state to the separable set.
        A witness proves ``lower``, and an explicit separable state proves ``upper``.

    Raises
    ------
    InputError
        If the input cannot be read, or an option is out of range.

    Examples
    --------
    The Tiles state is bound entangled, and a little white noise makes it separable.

    >>> import certsep
    >>> result = certsep.decide("tiles")
    >>> result.verdict, result.lower > 0
    ('entangled', True)
    >>> certsep.decide("tiles", visibility=0.8).verdict
    'separable'
    """
    settings = Settings.of(
        time_limit, workers, scheduler, seed, prover, shortcuts, no_shortcuts, checkpoint, verbose, progress
    )
    goals = {"delta": tolerance(delta, "delta")}
    if width is not None:
        goals["width"] = tolerance(width, "width")
    paper = is_paper(method, settings, width)
    reading = Reading(True, dims, radius, imag, errors, variable, keep, channel)
    notion = Notion(partition, genuine, k_separable, depth, schmidt)
    return one_or_each(
        partial(_decide, goals, paper, visibility, notion), state, reading, index, each, settings
    )


def _decide(
    goals: dict[str, Fraction],
    paper: bool,
    visibility: Number | None,
    notion: Notion,
    state: Operator,
    settings: Settings,
) -> Result:
    state = with_visibility(state, visibility)
    separability = replace(notion, partition=among_kept(notion.partition, state)).on(state.dims)
    session, question = Session(settings), Decide(state, goals, separability)
    return session.answer(
        question,
        PAPER if paper else DECIDE,
        state.name,
        state.notes,
        state.origin,
        remarks=lambda: rounding.of_state(state, question, session.run),
    )
