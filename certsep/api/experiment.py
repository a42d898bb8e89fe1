"""Measured values, gathered one at a time."""

from __future__ import annotations

import collections
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from certsep.api import rounding
from certsep.api.keywords import checks_keywords
from certsep.api.results import Result
from certsep.api.session import Session
from certsep.api.settings import Number, Settings, Verbose, Watcher, is_paper, tolerance
from certsep.api.shared_options import describes_shared_options
from certsep.model.errors import InputError
from certsep.model.files import PathLike
from certsep.model.floats.guesses import FloatMixture
from certsep.model.parties import PartitionLike
from certsep.model.proofs import Mixture
from certsep.model.rows import MAX_ROWS, Row, spell_word
from certsep.model.separability import Notion
from certsep.model.wording import WARNING, about
from certsep.questions.measured import Measured, usual_delta
from certsep.read.meaning.matrices.built_in import safe_name
from certsep.read.meaning.matrices.operators import read_state
from certsep.read.meaning.measured.rows import read_row
from certsep.read.meaning.measured.table import read_rows
from certsep.read.notation.words import Numbering
from certsep.read.numbers.dims import parse_dims
from certsep.runtime.clock import Clock, Stopped
from certsep.search.row_targets import target_of
from certsep.search.witnesses.next_observable import SCORE_PLACES, SETTLES, next_word
from certsep.strategies.distance.quantum_state import fit_quantum_state
from certsep.strategies.plans import MEASURED, MEASURED_PAPER

_BARE = f"{WARNING}taken as exact, though other rows have error bars. Give its error, or 0 if it is exact."


@dataclass(frozen=True)
class Advice:
    """A local observable to measure next, and its expected value. It is a guess, not a proof."""

    observable: str
    expected: float
    settles: bool

    def __str__(self) -> str:
        outlook = (
            "would prove entanglement" if self.settles else "would help, though more rows will be needed"
        )
        return (
            f"Advice, not proof: measure {self.observable} next. A value near {self.expected:.3g} {outlook}."
        )


@describes_shared_options
class Experiment:
    """Expectation values that come in one at a time.

    Call `decide` as often as you like: each call starts from the separable fit of the one before.

    Parameters
    ----------
    dims : str or sequence of int
        The parties' dimensions, as ``(2, 2)`` or ``"2x2"``.
    name : str, default "experiment"
        The start of the certificate's default file name.

    Attributes
    ----------
    rows : list
        What has been added, in order.

    Examples
    --------
    >>> import certsep
    >>> experiment = certsep.Experiment((2, 2))
    >>> experiment.add("XX", 0.9, error=0.02)
    >>> experiment.decide().verdict
    'consistent'
    >>> experiment.add("ZZ", 0.9, error=0.02)
    >>> experiment.decide().verdict
    'entangled'
    """

    def __init__(
        self,
        dims: str | Sequence[int],
        *,
        partition: PartitionLike | None = None,
        genuine: bool = False,
        k_separable: int | None = None,
        depth: int | None = None,
        schmidt: int | None = None,
        name: str = "experiment",
    ) -> None:
        self.dims, self.name = parse_dims(dims), name
        self.rows: list[Row] = []
        self._separability = Notion(partition, genuine, k_separable, depth, schmidt).on(self.dims)
        self._numbering = Numbering()
        self._fit = Mixture.maximally_mixed(self._separability)

    def add(
        self, observable: object, value: Number, error: Number | None = None, *, name: str | None = None
    ) -> None:
        """Record that value − error ≤ tr(O·ρ) ≤ value + error.

        Parameters
        ----------
        observable : str or array_like
            O, as a word such as ``"XX"``, a sum of words, or a Hermitian matrix.
        value : number
            The measured expectation value.
        error : number, optional
            The half-width of the error bar. Without one, the value is exact.
        name : str, optional
            What reports call this row.
        """
        self.add_row(read_row(observable, value, error, self.dims, name, self._numbering))

    def add_row(self, row: Row) -> None:
        """Record a row that has already been read.

        Parameters
        ----------
        row : Row
            A row that `pop` returned, or one from the ``rows`` of an experiment with the same dims.
        """
        if len(self.rows) >= MAX_ROWS:
            raise InputError(f"an experiment holds at most {MAX_ROWS:,} rows; keep the most informative ones")
        self.rows.append(row)

    def pop(self) -> Row:
        """Take back the last row, for instance one that made the data impossible.

        Returns
        -------
        Row
            The row, which `add_row` can put back.
        """
        if not self.rows:
            raise InputError("the experiment has no rows; add one first")
        return self.rows.pop()

    @checks_keywords
    @describes_shared_options
    def decide(
        self,
        *,
        delta: Number | None = None,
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
    ) -> Result:
        """Decide whether the rows so far prove entanglement.

        The verdict is ``entangled`` if no separable state gives values inside all the error bars, and
        ``consistent`` if an explicit one does, which does not mean separable. Otherwise it is
        ``undecided``. Error bars are taken as hard intervals.

        Parameters
        ----------
        delta : number, optional
            How far outside the error bars a separable state may fall, and still count as ``consistent``.
            By default 1e-6, or a hundredth of the smallest error bar if that is less.

        Returns
        -------
        Result
            ``lower`` ≤ m ≤ ``upper``, where m is the least misfit of a separable state: the Euclidean
            length of the amounts by which it misses the error bars. So ``lower`` > 0 proves entanglement.

        Raises
        ------
        InputError
            If there are no rows, an option is out of range, or no quantum state gives the values.
        """
        if not self.rows:
            raise InputError("the experiment has no rows; add one first, as in add('XX', 0.9, error=0.02)")
        settings = Settings.of(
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
        session = Session(settings)
        paper, fit = is_paper(method, session.settings), partial(fit_quantum_state, session.run)
        goal = usual_delta(self.rows) if delta is None else tolerance(delta, "delta")
        question = Measured(tuple(self.rows), goal, self._separability, fit)
        if not paper:
            question.offer_mixture(self._fit)
        plan, remarks = (
            MEASURED_PAPER if paper else MEASURED,
            partial(rounding.of_rows, question, session.run),
        )
        result = session.answer(question, plan, self.name, self._notes(), remarks=remarks)
        self._fit = question.mixture
        return result

    def _notes(self) -> list[str]:
        """How the observables were understood. A note that several rows share is said once."""
        rows = collections.defaultdict(list)
        has_bars = any(row.error for row in self.rows)
        for row in self.rows:
            for note in row.notes + (_BARE,) * (row.is_bare and has_bars):
                rows[note].append(row.name)
        return [about(f"{names[0]}{' and others' * (len(names) > 1)}", note) for note, names in rows.items()]

    def suggest(self, target: object, *, time_limit: float = 20) -> Advice | None:
        """Name the local observable most likely to settle the matter. Call it after `decide`.

        This is advice, not proof.

        Parameters
        ----------
        target : array_like, str, path or object
            The state that the lab means to prepare.
        time_limit : float, default 20
            Seconds.

        Returns
        -------
        Advice or None
            It has the ``observable``, its ``expected`` value, and whether that value ``settles`` the
            matter. None if the target seems separable itself, no observable is left that would help, or
            time runs out.
        """
        intended = read_state(target, dims=self.dims).matrix.to_complex()
        rows = self.rows or [read_row(("I",) * len(self.dims), 1, None, self.dims)]
        data, done = target_of(rows, Fraction(0), Fraction(1)), [row.word for row in rows if row.word]
        try:
            forecast = next_word(data, FloatMixture.of(self._fit), intended, done, Clock(time_limit))
        except Stopped:
            return None
        if forecast is None:
            return None
        return Advice(
            spell_word(forecast.word), round(forecast.value, SCORE_PLACES) + 0, forecast.distance > SETTLES
        )


def experiment_of(
    table: object,
    dims: str | Sequence[int] | None,
    notion: Notion,
    variable: str | None = None,
    columns: str | Mapping[str, str] | None = None,
) -> Experiment:
    """An experiment with every row of a table."""
    rows = list(read_rows(table, dims, variable, columns))
    stem = os.path.splitext(os.path.basename(table))[0] if isinstance(table, str | os.PathLike) else "table"
    experiment = Experiment(rows[0].dims, name=safe_name(stem), **vars(notion))
    experiment.rows = rows
    return experiment


@checks_keywords
@describes_shared_options
def measured(
    table: object,
    dims: str | Sequence[int] | None = None,
    *,
    delta: Number | None = None,
    partition: PartitionLike | None = None,
    genuine: bool = False,
    k_separable: int | None = None,
    depth: int | None = None,
    schmidt: int | None = None,
    variable: str | None = None,
    columns: str | Mapping[str, str] | None = None,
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
) -> Result:
    """Prove entanglement from a table of expectation values with error bars.

    The verdict is ``entangled`` if no separable state gives values inside all the error bars, and
    ``consistent`` if an explicit one does, which does not mean separable. Otherwise it is ``undecided``.
    Error bars are taken as hard intervals.

    Parameters
    ----------
    table : path, stream, dict or list
        Rows of an observable, its value and the half-width of its error bar. All the rows are used.
    delta : number, optional
        How far outside the error bars a separable state may fall, and still count as ``consistent``.
        By default 1e-6, or a hundredth of the smallest error bar if that is less.

    Returns
    -------
    Result
        ``lower`` ≤ m ≤ ``upper``, where m is the least misfit of a separable state: the Euclidean length
        of the amounts by which it misses the error bars. So ``lower`` > 0 proves entanglement.

    Raises
    ------
    InputError
        If the input cannot be read, or an option is out of range, or no quantum state gives the values.

    Examples
    --------
    On separable states XX + ZZ is at most 1.

    >>> import certsep
    >>> certsep.measured([("XX", 0.7, 0.05), ("ZZ", 0.6, 0.05)]).verdict
    'entangled'
    >>> certsep.measured([("XX", 0.5, 0.05), ("ZZ", 0.4, 0.05)]).verdict
    'consistent'
    """
    notion = Notion(partition, genuine, k_separable, depth, schmidt)
    return experiment_of(table, dims, notion, variable, columns).decide(
        delta=delta,
        method=method,
        time_limit=time_limit,
        workers=workers,
        scheduler=scheduler,
        seed=seed,
        prover=prover,
        shortcuts=shortcuts,
        no_shortcuts=no_shortcuts,
        checkpoint=checkpoint,
        verbose=verbose,
        progress=progress,
    )
