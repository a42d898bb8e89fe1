"""certsep.counts."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from certsep.api.keywords import checks_keywords
from certsep.api.results import Result
from certsep.api.session import Session
from certsep.api.settings import Number, Settings, Verbose, Watcher
from certsep.api.shared_options import describes_shared_options
from certsep.model.counts import Tally
from certsep.model.errors import InputError
from certsep.model.files import PathLike
from certsep.model.parties import PartitionLike
from certsep.model.rationals import round_down
from certsep.model.separability import Notion
from certsep.model.wording import option
from certsep.prove.evidence import LEAST_P_VALUE
from certsep.questions.counts import Counts
from certsep.read.meaning.counts.tally import read_counts
from certsep.read.meaning.matrices.noisy import read_target
from certsep.read.numbers.reals import read_number
from certsep.search.counts.likelihood import Likelihood
from certsep.strategies.counts.float_counts import likeliest_shift
from certsep.strategies.plans import COUNTS

SIGNIFICANCE_DIGITS = 20
MAX_DIGITS = 100  # of the imprecision


@checks_keywords
@describes_shared_options
def counts(
    table: object,
    dims: str | Sequence[int] | None = None,
    *,
    significance: Number = "1e-3",
    imprecision: Number = 0,
    target: object = None,
    partition: PartitionLike | None = None,
    genuine: bool = False,
    k_separable: int | None = None,
    depth: int | None = None,
    schmidt: int | None = None,
    bit_order: str | None = None,
    variable: str | None = None,
    columns: str | Mapping[str, str] | None = None,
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
    """Prove from raw counts that a source is entangled, with a certified p-value.

    The verdict is ``entangled`` if the p-value is at most `significance`, and ``consistent`` if an explicit
    separable state lies in the confidence region, which does not mean separable. Otherwise it is
    ``undecided``. The claim assumes independent, identical copies, and settings and totals that were fixed
    in advance.

    Parameters
    ----------
    table : path, dict or object
        The counts: a file, or a dictionary from settings to outcomes to counts.
    significance : number, default "1e-3"
        The largest p-value that counts as ``entangled``. It also sets the confidence region.
    imprecision : number, default 0
        How far each setting's outcomes may be from the ideal ones, in total variation. It must come from
        a calibration.
    target : array_like, str, path or object, optional
        The state that you meant to prepare, chosen before the counts were taken. It fixes the test, which
        then needs fewer counts. A Qiskit state is matched with the counts qubit by qubit.
    bit_order : str, optional
        ``"left"`` if party A is the first letter and bit, and ``"right"`` if the last, as in Qiskit.

    Returns
    -------
    Result
        ``p_value`` is an upper bound: no separable source gives evidence this strong with a higher
        probability. ``lower`` ≤ G ≤ ``upper``, where G is the least log-likelihood ratio of a separable
        state, in nats.

    Raises
    ------
    InputError
        If the input cannot be read, or an option is out of range, or no quantum state fits the counts.

    Examples
    --------
    >>> import certsep
    >>> agree = {"00": 480, "01": 20, "10": 20, "11": 480}
    >>> result = certsep.counts({"XX": agree, "ZZ": agree}, target="bell")
    >>> result.verdict, result.p_value < 1e-3
    ('entangled', True)
    """
    settings = Settings.of(
        time_limit, workers, scheduler, seed, prover, shortcuts, no_shortcuts, checkpoint, verbose, progress
    )
    session = Session(settings)
    level, allowed = (
        read_number(significance, option("significance")),
        read_number(imprecision, option("imprecision")),
    )
    if not LEAST_P_VALUE <= level < 1:
        raise InputError(f"{option('significance')} must be below 1, and at least 1e-300; try 1e-3")
    level = round_down(level, SIGNIFICANCE_DIGITS)
    if not 0 <= allowed < 1 or allowed.denominator > 10**MAX_DIGITS:
        raise InputError(
            f"{option('imprecision')} is a distance in total variation, from 0 to below 1, with at most "
            f"{MAX_DIGITS} digits; take it from your calibration"
        )
    tally = (
        table
        if isinstance(table, Tally)
        else read_counts(table, dims, bit_order=bit_order, variable=variable, columns=columns)
    )
    separability = Notion(partition, genuine, k_separable, depth, schmidt).on(tally.dims)
    aim = None if target is None else read_target(target, tally.dims, tally.from_the_right)
    notes = tally.notes + (aim.notes if aim else ())
    shift = partial(likeliest_shift, Likelihood(tally, float(allowed + tally.radius)))
    return session.answer(Counts(tally, level, allowed, aim, separability, shift), COUNTS, tally.name, notes)
