"""The ends of a threshold's bracket that need no search."""

from fractions import Fraction

from certsep.model.floats.guesses import FloatMixture
from certsep.prove.witnesses import rounded_witness
from certsep.questions.threshold import Threshold
from certsep.search.mixtures.nearest import NEWTON_DIMENSION
from certsep.search.spectra import fidelity_witness, negative_part
from certsep.strategies.bound.eigenvalues import by_eigenvalues
from certsep.strategies.distance.covers import at_sight, by_search
from certsep.strategies.distance.float_problem import warm_start
from certsep.strategies.run import Run
from certsep.strategies.threshold.float_line import FloatLine

MAX_ROUNDS = 60  # with noise that is not white, each round gains about a digit
ACCURACY = Fraction(1, 10**15)  # all that doubles give, since any width may be asked
LARGE_SHARE = 1e-3  # of the width, over D, is enough for a large state, whose long numbers are slow to check


def ends_at_sight(question: Threshold, run: Run) -> None:
    """The state itself if it is plainly separable, and otherwise the ball around I/D."""
    state, separability = question.state, question.separability
    question.offer_mixture(at_sight(state.matrix, state.radius, separability), Fraction(1))
    FloatLine(question).offer_diluted(FloatMixture.maximally_mixed(separability), 1.0)


def transposed_crossing(question: Threshold, run: Run) -> None:
    """Move to where each partial transpose's lowest mode vanishes, until none is negative."""
    separability, floats = question.separability, FloatLine(question)
    if not run.shortcuts or not separability.is_ppt:
        return
    accuracy = _accuracy(floats)
    for _ in range(MAX_ROUNDS):
        before = question.upper
        found = negative_part(question.at(before).to_complex(), separability.partitions[0], lowest_only=True)
        if found is None:
            return
        cut, witness = found
        exact = rounded_witness(witness, float(accuracy))
        question.offer_witness(by_eigenvalues(exact, separability, accuracy, run.clock, cut))
        if before - question.upper < floats.step or question.noise.white or run.clock.expired:
            return


def fidelity_crossing(question: Threshold, run: Run) -> None:
    """For a Schmidt number: where the fidelity with the state's leading eigenvector meets its bound."""
    if run.shortcuts and question.separability.rank > 1:
        floats = FloatLine(question)
        witness, accuracy = fidelity_witness(floats.line.state, question.separability), _accuracy(floats)
        if witness is not None:
            exact = rounded_witness(witness, float(accuracy))
            question.offer_witness(by_eigenvalues(exact, question.separability, accuracy, run.clock))


def _accuracy(floats: FloatLine) -> Fraction:
    size = floats.question.separability.dimension
    return (
        ACCURACY if size <= NEWTON_DIMENSION else max(ACCURACY, Fraction(LARGE_SHARE * floats.width / size))
    )


def state_itself(question: Threshold, run: Run) -> None:
    """Where the bracket reaches up to 1, try to cover the state."""
    if question.settled:
        state = question.state
        question.offer_mixture(by_search(state.matrix, state.radius, warm_start(question), run), Fraction(1))
