"""For a state that is close to the separable set: prove it inside, or come as close as was asked."""

from fractions import Fraction

import numpy as np

from certsep.model.exact import Exact
from certsep.model.floats.guesses import FloatMixture
from certsep.model.proofs import Mixture
from certsep.model.rationals import spell
from certsep.prove.mixtures import ball_factor
from certsep.questions.decide import Decide
from certsep.runtime.clock import Clock
from certsep.search.mixtures.faces import onto_face
from certsep.search.mixtures.polish import affordable
from certsep.search.mixtures.precise_polish import polish_precisely
from certsep.strategies.distance.covers import at_sight, by_search, room_inside
from certsep.strategies.distance.cutting_planes import Narrowing
from certsep.strategies.distance.float_problem import COARSE, FINEST, FloatProblem, warm_start
from certsep.strategies.run import Run

LAST_IN_DOUBLES = 20 * FINEST  # the distance at which extended precision takes over
EIGENVALUE_ROUNDING = 5 * FINEST


def exact_separability(question: Decide, run: Run) -> None:
    near = question.floor + max(question.goals["delta"], Fraction(2 * COARSE))
    if question.witness or question.upper >= near:
        return
    matrix, separability, run.clock.stage = question.state.matrix, question.separability, "exact separability"
    start = warm_start(question)
    if not run.shortcuts:
        question.offer_cover(at_sight(matrix, question.floor, separability))
    if not question.covered:
        question.offer_cover(by_search(matrix, question.floor, start, run))
    if not question.settled:
        _polish(question, start, run)


def _polish(question: Decide, start: FloatMixture, run: Run) -> None:
    problem, run.clock.stage = FloatProblem(question), "polishing"
    on_face = onto_face(question.floats, start, problem.close, run.rng, run.clock)
    if on_face:
        problem.offer_mixture(on_face)
    loop = Narrowing(problem, start, run)
    if not on_face or problem.close > FINEST:
        loop.narrow(LAST_IN_DOUBLES)
    guess = on_face or loop.nearest.mixture.normalised()
    is_plain = not guess.phases and question.separability.rank == 1
    if question.settled or question.witness or not is_plain or not affordable(guess, problem.target):
        return
    matrix, goal = question.state.matrix, min(question.goals.values())
    run.clock.stage = "polishing in extended precision"
    question.offer_mixture(polish_precisely(guess, matrix, float(goal), run.clock))
    if not question.floor and np.linalg.eigvalsh(question.floats)[0] > FINEST:
        question.offer_cover(_beyond_doubles(matrix, guess, goal, run.clock))


def _beyond_doubles(state: Exact, guess: FloatMixture, margin: Fraction, clock: Clock) -> Mixture:
    """A mixture with `margin`·I in it, for an exact state that is inside by less than doubles resolve."""
    share = margin * len(state)
    pushed = state.shifted(-margin) * (1 / (1 - share))
    found = polish_precisely(guess, pushed, float(margin) * ball_factor(guess.separability) / 2, clock)
    return found.scaled(1 - share, margin)


def blame_the_radius(question: Decide, run: Run) -> None:
    """Tell the user if `near-separable` is all that the radius allows."""
    if not (question.settled and question.floor):
        return
    if (
        question.floor > COARSE
        or room_inside(question.floats, question.floor, question.separability) < EIGENVALUE_ROUNDING
    ):
        run.notes.append(
            f"The radius, {spell(question.floor)}, is why the verdict is near-separable: a ball that wide"
            " is not shown to lie all inside the separable set, nor all outside it."
        )
