"""A witness for a state or data, found together with its squares, with no search for product states."""

from collections.abc import Callable, Sequence

from certsep.questions.decide import Decide
from certsep.questions.distance import DistanceQuestion
from certsep.runtime.work import Work
from certsep.search.squares.objectives import Distance, Objective
from certsep.search.squares.relaxations import Design, Relaxation, levels
from certsep.search.squares.splitting import Splitting
from certsep.strategies.bound.relaxation import exact_design, solve_level
from certsep.strategies.distance.float_problem import FINEST, FloatProblem
from certsep.strategies.logs import log_rule_two
from certsep.strategies.run import Run

DEPTH = 0.3  # of the relaxation's distance beyond the radius, is gap enough to halt at
WIDTH_SHARE = 0.5  # of the width, is how near the gap must come to the relaxation's distance
LEAST_GAP = 1e-8  # a level that seems to allow less is left for the next
ROUNDING_SHARE = 0.02  # of the gap or the width, may be lost to rounding
WITNESS_SHARE = 0.1  # of that, to rounding the witness


def separating_squares(question: DistanceQuestion, run: Run) -> Work[None]:
    if run.prover == "boxes":
        return
    problem, separability = FloatProblem(question), question.separability
    # A state that the shortcut has not found entangled has positive partial transposes, which is degree 1.
    is_ppt = isinstance(question, Decide) and run.shortcuts and not question.witness and separability.is_ppt
    for level in levels(separability, problem.symmetry, run.clock):
        if not (is_ppt and level[0].is_transposes):
            yield from solve_level(level, Separation(problem), run.clock)
            if question.lower > question.floor:
                log_rule_two(question, run.clock)
            yield 0


class Separation:
    """The purpose of squares that choose their own witness. It must beat the radius, and meet any width."""

    def __init__(self, problem: FloatProblem, against_upper: bool = False) -> None:
        self.problem, self._against_upper = problem, against_upper
        self.objective: Objective = Distance(problem.target)

    def wanted(self, progress: Splitting) -> float:
        problem = self.problem
        enough = problem.floor + max(DEPTH * (progress.estimate - problem.floor), LEAST_GAP)
        if "width" not in problem.question.goals:
            return enough
        distance = problem.units(problem.question.upper) if self._against_upper else progress.ceiling
        return max(enough, distance - WIDTH_SHARE * problem.width)

    def accuracy(self, score: float) -> float:
        problem = self.problem
        if score <= max(problem.floor, problem.units(problem.question.lower)):
            return 0
        return max(ROUNDING_SHARE * min(score - problem.floor, problem.width), FINEST)

    def offer(
        self, level: Sequence[Relaxation], design: Design, accuracy: float, poll: Callable[[], None]
    ) -> bool:
        question = self.problem.question
        witness = self.problem.exact_witness(design.coefficients, WITNESS_SHARE * accuracy)
        question.offer_witness(exact_design(witness, level, design, question.scale, accuracy, poll))
        return question.settled if self._against_upper else question.lower > question.floor
