"""certsep.sweep."""

from collections.abc import Sequence
from typing import Any

from certsep.api.keywords import checks_keywords
from certsep.api.results import Result
from certsep.api.session import Session
from certsep.api.settings import Number, Settings, Verbose, Watcher, tolerance
from certsep.model.files import PathLike
from certsep.model.parametric.families import Family
from certsep.model.parties import PartitionLike
from certsep.model.separability import Notion
from certsep.questions.sweep import Sweep
from certsep.strategies.plans import SWEEP


@checks_keywords
def sweep(
    family: object = None,
    dims: str | Sequence[int] | None = None,
    *,
    over: object = None,
    mix: Sequence[object] | None = None,
    width: Number = "1e-3",
    visibility: Number | None = None,
    radius: Number | None = None,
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
    dims : str or sequence of int, optional
        The parties' dimensions, from the leftmost Kronecker factor on, as ``(2, 4)`` or ``"2x4"``. Needed
        unless the input carries them or there is only one way to factorise.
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
    partition : str or sequence of sequences of int, optional
        Take "separable" to mean separable across these groups, as ``"AB|C"`` or ``[[0, 1], [2]]``.
    genuine : bool, default False
        Take it to mean biseparable, so that "entangled" means genuinely multipartite entangled.
    k_separable : int, optional
        Take it to mean a mixture of products of at least this many groups.
    depth : int, optional
        Take it to mean a mixture of products of groups of at most this many parties.
    schmidt : int, optional
        Take it to mean a Schmidt number of at most this.
    time_limit : number or None, default 600
        Seconds, or None for no limit. A run that is cut short is ``undecided``; its bracket still holds.
    workers : int, default 1
        The number of processes.
    scheduler : str or distributed.Client, optional
        A Dask cluster to work on.
    seed : int, default 0
        The seed of the numerical search.
    prover : {"auto", "boxes", "squares"}, default "auto"
        Prove bounds on product states by branch and bound, by sums of squares, or by either.
    shortcuts : bool, default True
        Whether to try quick criteria, such as the partial transpose, first.
    no_shortcuts : bool, default False
        True means ``shortcuts=False``, as the command line spells it.
    checkpoint : path, optional
        A file that saves the work, and from which the same call resumes.
    verbose : bool or callable, default False
        True logs each step to standard error. A function receives each line instead.
    progress : callable, optional
        Called up to ten times a second with an object that has ``stage``, ``lower``, ``upper``,
        ``oracle_calls``, ``boxes`` and ``seconds``.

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
        from certsep.read.families.family import read_family

        family = read_family(family, dims, over=over, mix=mix, visibility=visibility, radius=radius)
    separability = Notion(partition, genuine, k_separable, depth, schmidt).on(family.dims)
    return session.answer(Sweep(family, goal, separability), SWEEP, family.name, family.notes)
