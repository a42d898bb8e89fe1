"""certsep.counts."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from certsep.api.keywords import checks_keywords
from certsep.api.pilots import chosen_witness
from certsep.api.results import Result
from certsep.api.session import Session
from certsep.api.settings import Number, Settings, Verbose, Watcher
from certsep.api.shared_options import describes_shared_options
from certsep.model.counts import Tally
from certsep.model.errors import InputError
from certsep.model.exact import Json
from certsep.model.files import PathLike
from certsep.model.parties import PartitionLike
from certsep.model.rationals import round_down
from certsep.model.separability import Notion, Separability
from certsep.model.wording import NEAR_THE_ERROR, NEAR_THE_ERROR_WARNING, option
from certsep.prove.evidence import LEAST_P_VALUE
from certsep.questions.counts import Counts
from certsep.read.meaning.counts.tally import read_counts
from certsep.read.meaning.matrices.noisy import read_beside_counts
from certsep.read.numbers.reals import read_number
from certsep.search.counts.likelihood import Likelihood
from certsep.strategies.counts.fitting_state import NoStateFits
from certsep.strategies.counts.float_counts import likeliest_shift
from certsep.strategies.counts.largest_imprecision import largest_imprecision as guess_largest
from certsep.strategies.counts.largest_imprecision import seems_to_fit
from certsep.strategies.counts.plan import COUNTS, HASTY_COUNTS
from certsep.strategies.counts.witness_scores import witness_scores

SIGNIFICANCE_DIGITS = 20
MAX_DIGITS = 100  # of the imprecision
TESTS = ("auto", "fitted", "coded")
RETREAT = (0.995, 0.9, 0.6, 0.25)  # shares of the guess at the largest imprecision, which are tried in turn
LARGEST_DIGITS = 2


@checks_keywords
@describes_shared_options
def counts(
    table: object,
    dims: str | Sequence[int] | None = None,
    *,
    significance: Number = "1e-3",
    imprecision: Number = 0,
    largest_imprecision: bool = False,
    test: str = "auto",
    target: object = None,
    witness: object = None,
    random_settings: bool = False,
    settings: object = None,
    readout: object = None,
    efficiencies: object = None,
    keep: str | Sequence[int] | None = None,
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
    ``undecided``. Without `random_settings`, the claim assumes independent, identical copies, and settings
    and totals that were fixed in advance. Choose the test before you see the counts.

    Parameters
    ----------
    table : path, dict or object
        The counts: a file, or a dictionary from settings to outcomes to counts.
    significance : number, default "1e-3"
        The largest p-value that counts as ``entangled``. It also sets the confidence region.
    imprecision : number, default 0
        How far each setting's outcomes may be from the ideal ones, in total variation. It must come from
        a calibration.
    largest_imprecision : bool
        In place of `imprecision`: prove the claim at about the largest one that it withstands, which is then
        the result's ``imprecision``. The claim holds unless the measurement errs by more.
    test : {"auto", "fitted", "coded"}
        With no target and no witness. The fitted test pays for every outcome, and the coded test for the
        description of its witness. ``"auto"`` runs each that applies, and pays for that.
    target : array_like, str, path or object, optional
        The state that you meant to prepare, chosen before the counts were taken. It fixes the test, which
        then needs fewer counts. A Qiskit state is matched with the counts qubit by qubit.
    witness : array_like, str, path, object or Result, optional
        An observable that was chosen before the counts, such as ``"XX+YY+ZZ"``, or the certificate of an
        earlier run. It fixes the test.
    random_settings : bool
        A setting was drawn uniformly at random for each shot, never for a block of shots, and every shot was
        recorded. The source may then drift, and the run may stop at will. No verdict is ``consistent``.
    settings : str or list of str, optional
        The list that random settings were drawn from, such as ``"XX,ZZ"`` or ``"all"``. By default it is
        all the Pauli settings for classical shadows, and otherwise those of the input.
    readout : path or table, optional
        Each qubit's calibrated readout errors, in the columns qubit, p(1|0) and p(0|1).
    efficiencies : path, table or dict, optional
        The detectors' calibrated efficiencies.
    keep : str or sequence of int, optional
        Only these qubits, such as ``"AB"`` or ``[3, 4]``.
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
    session = Session(
        Settings.of(
            time_limit,
            workers,
            scheduler,
            seed,
            prover,
            shortcuts,
            no_shortcuts,
            checkpoint,
            verbose,
            progress,
        )
    )
    level, allowed = read_significance(significance), read_imprecision(imprecision)
    for keyword, switch in (
        ("largest_imprecision", largest_imprecision),
        ("random_settings", random_settings),
    ):
        if not isinstance(switch, bool):
            raise InputError(f"{option(keyword)} must be True or False, not {switch!r:.40}")
    if not isinstance(test, str) or test not in TESTS:
        raise InputError(f"{option('test')} must be auto, fitted or coded; try auto")
    _refuse_together(target=target is not None, witness=witness is not None, test=test != "auto")
    _refuse_together(readout=readout is not None, efficiencies=efficiencies is not None)
    _refuse_together(largest_imprecision=largest_imprecision, imprecision=allowed > 0)
    _refuse_together(largest_imprecision=largest_imprecision, checkpoint=checkpoint is not None)

    flags: dict[str, Any] = {"bit_order": bit_order, "variable": variable, "columns": columns, "keep": keep}
    flags |= {"readout": readout, "efficiencies": efficiencies}
    flags |= {"random_settings": random_settings, "settings": settings, "progress": session.reading}
    tally = table if isinstance(table, Tally) else read_counts(table, dims, **flags)
    separability = Notion(partition, genuine, k_separable, depth, schmidt).on(tally.dims)
    chosen, remarks = _test(tally, separability, test, target, witness)
    ask = partial(Counts, tally, level, chosen, separability, likeliest_shift)
    notes = [*tally.notes, *remarks]
    if largest_imprecision:
        return _at_the_largest(session, ask, notes)
    return session.answer(ask(allowed), COUNTS, tally.name, notes)


def read_significance(given: Number) -> Fraction:
    level = read_number(given, option("significance"))
    if not LEAST_P_VALUE <= level < 1:
        raise InputError(f"{option('significance')} must be below 1, and at least 1e-300; try 1e-3")
    return round_down(level, SIGNIFICANCE_DIGITS)


def read_imprecision(given: Number) -> Fraction:
    allowed = read_number(given, option("imprecision"))
    if not 0 <= allowed < 1 or allowed.denominator > 10**MAX_DIGITS:
        raise InputError(
            f"{option('imprecision')} is a distance in total variation, from 0 to below 1, with at most "
            f"{MAX_DIGITS} digits; take it from your calibration"
        )
    return allowed


def _refuse_together(**given: bool) -> None:
    names = [option(name) for name, is_given in given.items() if is_given]
    if len(names) > 1:
        raise InputError(f"{names[0]} and {names[1]} do not go together; give one of them")


def _test(
    tally: Tally, separability: Separability, test: str, target: object, witness: object
) -> tuple[Json, list[str]]:
    """The problem's keys for the test, and notes. Nothing here may look at the outcomes."""
    if target is not None:
        aim = read_beside_counts(target, tally.dims, "target", tally.from_the_right)
        with contextlib.suppress(InputError):  # if the settings do not measure the fidelity
            if tally.is_large:  # a target's own weights are too flat for so many thin settings
                scores, _ = witness_scores(aim, 1, Likelihood(tally, 0), separability)
                return {"witness": scores}, [*aim.notes, "The witness is the fidelity with the target."]
        return {"target": {"name": aim.name, "matrix": aim.matrix.to_json()}}, [*aim.notes]
    if witness is not None:
        operator, sign = chosen_witness(witness, tally.dims, tally)
        scores, notes = witness_scores(operator, sign, Likelihood(tally, 0), separability)
        return {"witness": scores}, [*operator.notes, *notes]
    applies = {"fitted": not tally.is_random, "coded": tally.has_codes}
    tests = [name for name in applies if applies[name] and test in (name, "auto")]
    if not tests:
        reason = (
            "the coded test needs qubits, with a letter such as X or H for each in every setting"
            if test != "fitted"
            else f"fitted weights are not valid with {option('random_settings', True)}"
        )
        others = [option("test", name) for name in applies if applies[name]]
        raise InputError(f"{reason}; give {', '.join([*others, option('target')])} or {option('witness')}")
    return {} if tests == ["fitted"] else {"tests": tests}, []


def _at_the_largest(session: Session, ask: Callable[[Fraction], Counts], notes: list[str]) -> Result:
    """The imprecision may be chosen after the counts (Lemma 32). If none is withstood, it is 0."""
    ideal = ask(Fraction(0))
    guess, name = session.guess(partial(guess_largest, ideal), 0.0), ideal.tally.name
    none = "The counts were not shown to be entangled at any imprecision"
    try:
        for share in RETREAT if guess > 0 else ():
            question = ask(round_down(Fraction(min(guess, 1) * share), LARGEST_DIGITS))
            plan = COUNTS if share == RETREAT[-1] else HASTY_COUNTS
            result = session.answer(question, plan, name, notes, remarks=partial(_remarks, session, question))
            session.run.notes.clear()
            if question.is_significant or not session.run.clock.allows(0):
                return result
        return session.answer(ideal, COUNTS, name, [*notes, f"{none}, so this answer is for 0."])
    except NoStateFits:
        raise InputError(
            "no quantum state fits these counts at an imprecision at which they would show entanglement; "
            "check the settings, the order of the bits, and that nothing drifted"
        ) from None


def _remarks(session: Session, question: Counts) -> tuple[Json, list[str]]:
    if not question.is_significant:
        return {}, []
    third = float(question.imprecision - question.tally.radius) / 3
    if session.guess(partial(seems_to_fit, question, third), False):
        return {"imprecision": "largest"}, []
    return {"imprecision": NEAR_THE_ERROR}, [NEAR_THE_ERROR_WARNING]
