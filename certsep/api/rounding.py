"""Does a verdict hang on decimals that were taken as exact, or on a solver's error?

The question is asked again, with room for the doubt. Unless that proves the same verdict, a warning says so.
Each function gives what the certificate records of its input, and the notes.
"""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from certsep.model.exact import Doubt, Json, Operator
from certsep.model.rationals import last_place, round_down, spell
from certsep.model.wording import WARNING, option, rounding_warning
from certsep.questions.decide import Decide
from certsep.questions.measured import Measured
from certsep.questions.question import Question
from certsep.questions.threshold import Threshold
from certsep.runtime.clock import Clock, Stopped
from certsep.strategies.plans import DECIDE, MEASURED
from certsep.strategies.run import Q, Run, Strategy, follow

Remarks = tuple[Json, Sequence[str]]

SPARE_SECONDS = 2  # the second question gets this, and as long as the first took
_NONE: Remarks = {}, ()


def of_state(state: Operator, asked: Decide | Threshold, run: Run) -> Remarks:
    statements, notes = _of_doubts(state, asked, run)
    return statements | ({"channel": True} if state.origin and state.origin.is_channel else {}), notes


def _of_doubts(state: Operator, asked: Decide | Threshold, run: Run) -> Remarks:
    verdict = asked.shown
    for doubt in state.doubts:
        matters = verdict == "entangled" or (verdict == "separable" and doubt.place)
        if not matters or _withstands(state, doubt, asked, verdict, run):
            continue
        if doubt.place:
            return _last_digit(doubt.place, option("radius", float(doubt.radius)))
        margin = asked.lower if isinstance(asked, Decide) else state.radius
        return {}, [
            f"{WARNING}the entanglement is shown to withstand a radius of {spell(round_down(margin, 2))},"
            f" but a solver's usual error is {spell(doubt.radius)}. If one made this matrix, give its"
            f" error as {option('radius')}."
        ]
    return _NONE


def of_rows(asked: Measured, run: Run) -> Remarks:
    place = last_place(row.value for row in asked.rows if not row.error)
    if not place or asked.lower <= 0:
        return _NONE
    wider = asked.with_rows([replace(row, error=row.error or place / 2) for row in asked.rows])
    return _NONE if _verdict(wider, MEASURED, run) == "entangled" else _last_digit(place, "error bars")


def of_family(doubts: Sequence[Doubt]) -> Remarks:
    """The edges of a diagram move with any digit of the states that it mixes."""
    doubt = max((doubt for doubt in doubts if doubt.place), key=lambda each: each.radius, default=None)
    return _last_digit(doubt.place, option("radius", float(doubt.radius))) if doubt else _NONE


def _last_digit(place: Fraction, way_out: str) -> Remarks:
    advice = f"If they were rounded, give {way_out}; if not, write them as fractions."
    return {"last_digit": spell(place)}, [f"{rounding_warning(spell(place))} {advice}"]


def _withstands(state: Operator, doubt: Doubt, asked: Question, verdict: str, run: Run) -> bool:
    if doubt.radius <= state.radius or (isinstance(asked, Decide) and doubt.radius < asked.lower):
        return True
    if run.clock.overdue:
        return False
    wider = Decide(replace(state, radius=doubt.radius), {"delta": doubt.radius / 100}, asked.separability)
    wider.restore_mixture(asked.mixture, Fraction(0))
    if asked.witness:
        wider.offer_witness(asked.witness)
    return _verdict(wider, DECIDE, run) == verdict


def _verdict(question: Q, plan: Sequence[Strategy[Q]], run: Run) -> str:
    clock = Clock(SPARE_SECONDS + run.clock.seconds, tick=run.clock.check)
    with contextlib.suppress(Stopped):
        if not run.clock.expired:
            follow(plan, question, Run(clock, run.rng, run.workers))
    return question.verdict(*question.bracket())
