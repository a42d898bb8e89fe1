"""The strategies for `threshold`, in order."""

from certsep.questions.threshold import Threshold
from certsep.strategies.budgets import as_long_as_boxes_if_large
from certsep.strategies.run import Strategy, timed
from certsep.strategies.threshold.falling_squares import falling_squares, first_squares
from certsep.strategies.threshold.rising_mixture import closer_mixture, rising_mixture
from certsep.strategies.threshold.shortcuts import (
    ends_at_sight,
    fidelity_crossing,
    state_itself,
    transposed_crossing,
)
from certsep.strategies.threshold.tangents import tangent_witnesses

THRESHOLD: list[Strategy[Threshold]] = [
    ends_at_sight,
    transposed_crossing,
    fidelity_crossing,
    timed(first_squares, seconds=as_long_as_boxes_if_large),
    timed(rising_mixture, seconds=as_long_as_boxes_if_large),
    timed(falling_squares, closer_mixture, seconds=as_long_as_boxes_if_large),
    tangent_witnesses,
    state_itself,
]
