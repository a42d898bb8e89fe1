"""A quantum state that gives the measured values, or the rows that no state gives together (Lemma 9)."""

import contextlib
from dataclasses import replace
from fractions import Fraction

import numpy as np

from certsep.model.errors import InputError
from certsep.model.floats.guesses import FloatMixture
from certsep.model.proofs import Mixture
from certsep.model.rows import Row
from certsep.model.rules.phases import Phases
from certsep.model.separability import Separability
from certsep.prove.mixtures import rounded
from certsep.prove.physical import LARGEST_ALLOWANCE
from certsep.questions.measured import Measured
from certsep.runtime.clock import Stopped
from certsep.search.mixtures.nearest import Candidate, NearestMixture, gap_of_at_least
from certsep.search.row_targets import restricted
from certsep.search.targets import Target
from certsep.strategies.distance.float_problem import FINEST, FloatProblem
from certsep.strategies.run import Abandoned, Run

CONTRADICTION = 0.9  # of the distance, is a gap that shows the data to be impossible
ROUNDING_SHARE = 0.01  # of the allowance, over all the rows
# Of each error bar is aimed at first, since descent reaches a point inside sooner than the edge.
NARROWED = 0.9
MAX_NAMED = 12  # rows in a refusal
MAX_PRUNED = 48  # rows, each of which costs a search to leave out


def require_quantum_state(question: Measured, run: Run) -> None:
    """Refuses data that no state gives."""
    allowed = LARGEST_ALLOWANCE * min(question.scale, Fraction(1))
    if question.upper > allowed and not question.is_physical(allowed):
        raise Abandoned("No quantum state was found for these values, nor ruled out; give your error bars.")


def fit_quantum_state(run: Run, question: Measured, allowed: Fraction) -> Mixture:
    problem, run.clock.stage = FloatProblem(question), "fitting a quantum state"
    close = max(problem.units(allowed) / 2, FINEST)
    guess, contradiction = _nearest_state(problem.target, question.separability, close, run)
    if contradiction:
        raise InputError(_impossible(problem, contradiction, close, run))
    return rounded(guess, ROUNDING_SHARE * problem.units(allowed) / len(question.rows))


def _nearest_state(
    target: Target, separability: Separability, close: float, run: Run
) -> tuple[FloatMixture, Candidate | None]:
    """The quantum state nearest the data, and a witness against them if none comes close."""
    everything, accepts = separability.unrestricted(), gap_of_at_least(CONTRADICTION)
    nearest = NearestMixture(target, FloatMixture.maximally_mixed(everything), run.rng, run.clock)
    if nearest.by_descent:
        inside = replace(target, errors=NARROWED * target.errors)
        nearest = NearestMixture.from_random_start(inside, everything, Phases(), run.rng, run.clock)
        nearest.pursue(max(close, (1 - NARROWED) * target.errors.min()), accepts)
        nearest.target = target
    candidate = nearest.pursue(close, accepts)
    return nearest.mixture.normalised(), candidate if candidate and candidate.gap > FINEST else None


def _impossible(problem: FloatProblem, witness: Candidate, close: float, run: Run) -> str:
    """Name rows that are impossible together, dropping each that the contradiction does not need."""
    question, sizes = problem.question, np.abs(witness.coefficients)
    assert isinstance(question, Measured)
    guilty = [int(row) for row in np.argsort(sizes, kind="stable") if sizes[row]]
    with contextlib.suppress(Stopped):
        for row in list(guilty) if len(guilty) <= MAX_PRUNED else ():
            rest = [other for other in guilty if other != row]
            if (
                rest
                and _nearest_state(restricted(problem.target, rest), question.separability, close, run)[1]
            ):
                guilty = rest
    names = [_label(question.rows[place], place) for place in sorted(guilty[-MAX_NAMED:])]
    more = f" and {len(guilty) - MAX_NAMED} more rows" if len(guilty) > MAX_NAMED else ""
    together = " together" if len(guilty) > 1 else ""
    way_out = "check the values. Error bars must come from your experiment"
    return f"no quantum state gives {', '.join(names)}{more}{together}; {way_out}"


def _label(row: Row, place: int) -> str:
    where = f"line {row.line}" if row.line else f"row {place + 1}"
    error = f" ± {float(row.error):.15g}" if row.error else ""
    return f"{' '.join(row.name.split()):.40} = {float(row.value):.15g}{error} ({where})"
