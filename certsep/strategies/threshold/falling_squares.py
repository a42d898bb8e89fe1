"""The upper end of a threshold, from squares that choose their own witness."""

import itertools
from collections.abc import Callable, Sequence
from fractions import Fraction

from certsep.model.proofs import WitnessBound
from certsep.prove.witnesses import rounded_witness
from certsep.questions.threshold import Threshold
from certsep.runtime.work import Work
from certsep.search.squares.objectives import Objective, Visibility
from certsep.search.squares.relaxations import Design, Relaxation, levels
from certsep.search.squares.splitting import Splitting
from certsep.strategies.bound.relaxation import exact_design, solve_level
from certsep.strategies.run import Run
from certsep.strategies.threshold.float_line import FloatLine

AIM = 0.97  # of the width above the lower end; the rest is for rounding
CONVERGED = 0.1  # of the width above a level's own threshold, is as far as it is worth solving
ROUNDING_SHARE = 0.01  # of the width
WITNESS_SHARE = 0.1  # of that, for rounding the witness


def first_squares(question: Threshold, run: Run) -> Work[None]:
    """Degree 1, unless the shortcut has done its work. It gives the mixture something to aim at."""
    if run.prover != "boxes" and not _knows_transposes(question, run) and question.separability.rank == 1:
        floats = FloatLine(question)
        for level in itertools.islice(levels(question.separability, floats.symmetry, run.clock), 1):
            yield from solve_level(level, EarliestCrossing(floats), run.clock)


def falling_squares(question: Threshold, run: Run) -> Work[None]:
    """Climb the levels until one comes within the width of the lower end."""
    if run.prover == "boxes" or not question.noise.white:
        return
    floats, last = FloatLine(question), None
    for level in levels(question.separability, floats.symmetry, run.clock):
        if not (_knows_transposes(question, run) and level[0].is_transposes):
            last = level
            yield from solve_level(level, EarliestCrossing(floats, against_lower=True), run.clock)
            yield 0
    if last and question.separability.rank > 1:  # no finer level will follow, so take all that this one gives
        yield from solve_level(last, EarliestCrossing(floats), run.clock)


def _knows_transposes(question: Threshold, run: Run) -> bool:
    return run.shortcuts and question.separability.is_ppt


class EarliestCrossing:
    """The purpose of squares for a threshold. Scores are negated visibilities.

    With `against_lower`, the lower end is as high as it will get, so only a width above it will do.
    """

    def __init__(self, floats: FloatLine, against_lower: bool = False) -> None:
        self.floats, self.question, self._against_lower = floats, floats.question, against_lower
        self.objective: Objective = Visibility(floats.line, floats.radius)
        # A witness's slope is its bound over its crossing, and no unit witness has a bound below about 1/D.
        self._least_slope = 1 / self.question.separability.dimension

    def wanted(self, progress: Splitting) -> float:
        enough = -float(self.question.lower) - AIM * self.floats.width
        return (
            enough if self._against_lower else min(enough, progress.ceiling - CONVERGED * self.floats.width)
        )

    def accuracy(self, score: float) -> float:
        is_gain = -score < self.question.upper - ROUNDING_SHARE * self.floats.width
        return ROUNDING_SHARE * self.floats.width * self._least_slope if is_gain else 0

    def offer(
        self, level: Sequence[Relaxation], design: Design, accuracy: float, poll: Callable[[], None]
    ) -> bool:
        witness = WitnessBound(rounded_witness(design.operator, WITNESS_SHARE * accuracy))
        self.question.offer_witness(exact_design(witness, level, design, Fraction(1), accuracy, poll))
        return self.question.settled or not self._against_lower
