"""certsep.bound."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Any, Literal, Unpack, overload

from certsep.api.batch import Batch, one_or_each
from certsep.api.keywords import checks_keywords
from certsep.api.results import Result
from certsep.api.session import Session
from certsep.api.settings import MatrixOptions, Number, Settings, Verbose, Watcher, tolerance
from certsep.api.shared_options import describes_shared_options
from certsep.model.exact import Operator
from certsep.model.files import PathLike
from certsep.model.parties import PartitionLike
from certsep.model.separability import Notion
from certsep.questions.bound import Bound
from certsep.read.meaning.matrices.inputs import Reading
from certsep.strategies.bound.plan import BOUND


@overload
def bound(
    observable: object,
    dims: str | Sequence[int] | None = ...,
    *,
    each: Literal[False] = ...,
    eps: Number = ...,
    min: bool = ...,
    **options: Unpack[MatrixOptions],
) -> Result: ...
@overload
def bound(
    observable: object,
    dims: str | Sequence[int] | None = ...,
    *,
    each: Literal[True],
    eps: Number = ...,
    min: bool = ...,
    **options: Unpack[MatrixOptions],
) -> Batch: ...
@checks_keywords
@describes_shared_options
def bound(
    observable: object,
    dims: str | Sequence[int] | None = None,
    *,
    eps: Number = "1e-6",
    min: bool = False,
    partition: PartitionLike | None = None,
    genuine: bool = False,
    k_separable: int | None = None,
    depth: int | None = None,
    schmidt: int | None = None,
    radius: Number | None = None,
    imag: object = None,
    errors: object = None,
    variable: str | None = None,
    index: int | None = None,
    each: bool = False,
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
    """Bracket the maximum of tr(Aσ) over separable states σ, or its minimum.

    Parameters
    ----------
    observable : array_like, str, path or object
        The Hermitian matrix A: an array, a QuTiP or Qiskit object, a file, a built-in name, or a formula
        such as ``"XX+ZZ"``. It keeps its own scale.
    eps : number, default "1e-6"
        The width of the bracket. It cannot go below twice the radius.
    min : bool, default False
        Bracket the minimum.

    Returns
    -------
    Result or Batch
        ``lower`` ≤ the extreme ≤ ``upper``, for every observable within the radius. So no separable state
        gives more than the ``upper`` of a maximum, or less than the ``lower`` of a minimum: a measured
        value beyond that end proves entanglement. The verdict is ``bracketed`` or ``undecided``.

    Raises
    ------
    InputError
        If the input cannot be read, or an option is out of range.

    Examples
    --------
    A Bell state gives XX + ZZ the value 2, and separable states reach only 1.

    >>> import certsep
    >>> result = certsep.bound("XX+ZZ")
    >>> result.verdict, result.lower <= 1 <= result.upper
    ('bracketed', True)
    """
    settings = Settings.of(
        time_limit, workers, scheduler, seed, prover, shortcuts, no_shortcuts, checkpoint, verbose, progress
    )
    width = tolerance(eps, "eps")
    reading = Reading(False, dims, radius, imag, errors, variable)
    notion = Notion(partition, genuine, k_separable, depth, schmidt)
    return one_or_each(partial(_bound, width, min, notion), observable, reading, index, each, settings)


def _bound(
    width: Fraction,
    least: bool,
    notion: Notion,
    observable: Operator,
    settings: Settings,
) -> Result:
    separability = notion.on(observable.dims)
    question = Bound(observable, least, width, separability)
    return Session(settings).answer(question, BOUND, observable.name, observable.notes, observable.origin)
