"""How long the first-order methods may try, before the cutting planes and the oracle take over."""

import math

from certsep.prove.trees import atlas_of
from certsep.questions.question import Question
from certsep.strategies.bound.boxes import typical_seconds
from certsep.strategies.run import Run

LOOP_SECONDS = 0.15  # what the cutting planes cost before any box, in 3x3
MOMENT_SECONDS = 0.5
MANY_DIGITS = 1e-7  # a width that descent is slow to reach
LARGE = 16  # the dimension from which least squares over D² equations starts to hurt


def a_moment(question: Question, run: Run) -> float:
    return MOMENT_SECONDS


def as_long_as_boxes(question: Question, run: Run) -> float:
    """What a typical proof by boxes would cost, checking included."""
    return LOOP_SECONDS + sum(typical_seconds(atlas_of(p)) for p in question.separability.partitions)


def as_long_as_boxes_if_large(question: Question, run: Run) -> float:
    """Small problems get no time, since there the other route is quick, and better at many digits."""
    size, is_fine = question.separability.dimension, question.goals.get("width", 1) < MANY_DIGITS
    return -math.inf if size < LARGE or (size == LARGE and is_fine) else as_long_as_boxes(question, run)
