"""certsep.sweep."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from certsep.api import rounding
from certsep.api.keywords import checks_keywords
from certsep.api.results import Result
from certsep.api.session import Session
from certsep.api.settings import Number, Settings, Verbose, Watcher, tolerance
from certsep.api.shared_options import describes_shared_options
from certsep.model.files import PathLike
from certsep.model.parametric.families import Family
from certsep.model.parties import PartitionLike
from certsep.model.separability import Notion
from certsep.questions.sweep import Sweep
from certsep.strategies.sweep.plan import SWEEP


@checks_keywords
@describes_shared_options
def sweep(
    family: object = None,
    dims: str | Sequence[int] | None = None,
    *,
    over: object = None,
    mix: Sequence[object] | None = None,
    width: Number = "1e-3",
    visibility: Number | None = None,
    radius: Number | None = None,
    variable: str | None = None,
    partition: PartitionLike | None = None,
    genuine: bool = False,
    k_separable: int | None = None,
    depth: int | None = None,
    schmidt: int | None = None,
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
) -> Result:
    """Prove where a family of states is entangled, at every point of a range of one or two parameters.

    Parameters
    ----------
    family : str, path, object or None
        A matrix or a ket of formulas, as text, a file or a SymPy object; or a built-in with a name in
        place of a number, such as ``"alpha:a"``. Each member is divided by its trace.
    over : str or dict, optional
        The parameters' ranges, as ``"p=0:1"`` or ``{"p": (0, 1)}``.
    mix : sequence of states, optional
        In place of `family`: the mixtures of these two or three states.
    width : number, default "1e-3"
        The share of the range that may stay undecided. With two parameters, start from 0.05.
    visibility : number or str, optional
        Mix each member with white noise. It may be a parameter's name.
    radius : number, optional
        The claim also covers every state this close to a member, in the Frobenius norm.

    Returns
    -------
    Result
        ``lower`` ≤ s ≤ ``upper``, where s is the share of the range, by length or area, on which the
        member is entangled. With one parameter, ``regions`` lists the intervals. The verdict is
        ``bracketed`` or ``undecided``.

    Raises
    ------
    InputError
        If the input cannot be read, or an option is out of range, or the family is undefined somewhere in
        the range.

    Examples
    --------
    Two qubits in an isotropic state are entangled for V > 1/3, which is two thirds of the range.

    >>> import certsep
    >>> result = certsep.sweep("isotropic:2,V", over="V=0:1", width=0.01)
    >>> result.lower < 2 / 3 < result.upper
    True
    >>> [region.verdict for region in result.regions]
    ['separable', 'undecided', 'entangled']
    """
    settings = Settings.of(
        time_limit, workers, scheduler, seed, prover, shortcuts, no_shortcuts, checkpoint, verbose, progress
    )
    session = Session(settings)
    goal = tolerance(width, "width")
    if not isinstance(family, Family):
        from certsep.read.meaning.families.family import read_family

        family = read_family(
            family, dims, over=over, mix=mix, visibility=visibility, radius=radius, variable=variable
        )
    separability = Notion(partition, genuine, k_separable, depth, schmidt).on(family.dims)
    question, remarks = Sweep(family, goal, separability), partial(rounding.of_family, family.doubts)
    return session.answer(question, SWEEP, family.name, family.notes, remarks=remarks)
