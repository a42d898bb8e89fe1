"""A mixture for a state or data, from a random start with all the terms that it may need."""

from certsep.model.rules.phases import Phases
from certsep.questions.decide import Decide
from certsep.questions.measured import Measured
from certsep.runtime.work import Work
from certsep.search.mixtures.nearest import Candidate, NearestMixture, gap_of_at_least
from certsep.search.symmetry import Symmetry
from certsep.search.targets import Target
from certsep.strategies.distance.covers import PushedState, room_inside
from certsep.strategies.distance.float_problem import COARSE, FloatProblem
from certsep.strategies.run import Run

# Of the depth that eigenvalues allow. A deeper push makes the ball rule easier, but may go outside.
FIRST_PUSH = 0.04
RETREAT = 0.25  # a push that fails is followed by at most this share of it,
SAFETY = 0.5  # and at most this share of the depth that the witness in the way allows
LEAST_PUSH = 1e-9  # below that, the state is taken to be on the boundary
IN_THE_WAY = 0.5  # of the distance, is a gap that shows the target to be outside
WIDTH_SHARE = 0.2  # of the width, is how near the distance must come to a witness's gap
AVERAGED_FROM = 16  # the dimension from which averaging over phases repays a certificate of version 2


def phases_for(symmetry: Symmetry, run: Run) -> Phases:
    return symmetry.phases if run.averaging and symmetry.dimension >= AVERAGED_FROM else Phases()


def decomposition(question: Decide, run: Run) -> Work[None]:
    """Try to cover the state, with ever less of the identity to spare; then to come near it."""
    problem, separability, clock = FloatProblem(question), question.separability, run.clock
    push = FIRST_PUSH * room_inside(question.floats, question.floor, separability)
    push = 0 if question.witness else push
    nearest = None
    while push > LEAST_PUSH:
        clock.stage = "decomposing"
        pushed = PushedState(question.state.matrix, question.floor, push, separability)
        nearest = nearest or _start(pushed.target, problem, run)
        nearest.target = pushed.target
        obstacle = yield from nearest.approach(pushed.close, gap_of_at_least(IN_THE_WAY))
        if obstacle is None:
            question.offer_cover(pushed.mixture(nearest.mixture))
            if question.covered:
                clock.log("a mixture covers the state")
                return
        push = min(RETREAT * push, SAFETY * pushed.margin_allowed_by(obstacle) if obstacle else push)
    yield from _come_near(nearest or _start(problem.target, problem, run), problem)


def matching_mixture(question: Measured, run: Run) -> Work[None]:
    problem = FloatProblem(question)
    yield from _come_near(_start(problem.target, problem, run), problem)


def _start(target: Target, problem: FloatProblem, run: Run) -> NearestMixture:
    phases, start = phases_for(problem.symmetry, run), run.start
    if start and start.separability == problem.question.separability and start.phases == phases:
        return NearestMixture(target, start, run.rng, run.clock)
    return NearestMixture.from_random_start(target, problem.question.separability, phases, run.rng, run.clock)


def _come_near(nearest: NearestMixture, problem: FloatProblem) -> Work[None]:
    def is_nearest(candidate: Candidate) -> bool:
        is_narrow = candidate.distance - candidate.gap < WIDTH_SHARE * problem.width
        return is_narrow and candidate.gap > IN_THE_WAY * candidate.distance

    nearest.target, nearest.clock.stage = problem.target, "decomposing"
    close = max(problem.close, COARSE)
    try:
        yield from nearest.approach(close, is_nearest)
    finally:
        problem.offer_mixture(nearest.mixture, close)
