"""The strategies for each question, in order. A new method is one new file, and one line here."""

import math
from functools import partial

from certsep.questions.bound import Bound
from certsep.questions.counts import Counts
from certsep.questions.decide import Decide
from certsep.questions.measured import Measured
from certsep.questions.sweep import Sweep
from certsep.questions.threshold import Threshold
from certsep.strategies.bound.maximise import maximise
from certsep.strategies.budgets import a_moment, as_long_as_boxes, as_long_as_boxes_if_large
from certsep.strategies.counts.chosen_weights import first_code, fixed_weights
from certsep.strategies.counts.claims import TIGHT_SECONDS, resumed_claim
from certsep.strategies.counts.fitting_state import require_fitting_state
from certsep.strategies.counts.likeliest_mixture import likeliest_mixture
from certsep.strategies.distance.cutting_planes import cutting_planes
from certsep.strategies.distance.decomposition import decomposition, matching_mixture
from certsep.strategies.distance.exact_separability import blame_the_radius, exact_separability
from certsep.strategies.distance.paper import papers_algorithm
from certsep.strategies.distance.quantum_state import require_quantum_state
from certsep.strategies.distance.realignment import filtered_realignment, realignment
from certsep.strategies.distance.separating_squares import separating_squares
from certsep.strategies.distance.shortcuts import (
    fidelity,
    measured_fidelity,
    partial_transpose,
    product_basis,
    separable_at_sight,
)
from certsep.strategies.distance.subspaces import local_projections, small_supports
from certsep.strategies.run import Strategy, timed
from certsep.strategies.sweep.domain import require_defined
from certsep.strategies.sweep.refinement import refinement
from certsep.strategies.threshold.falling_squares import falling_squares, first_squares
from certsep.strategies.threshold.rising_mixture import closer_mixture, rising_mixture
from certsep.strategies.threshold.shortcuts import (
    ends_at_sight,
    fidelity_crossing,
    state_itself,
    transposed_crossing,
)
from certsep.strategies.threshold.tangents import tangent_witnesses

# Witnesses that are quick to find, for a state that a local projection has made small.
QUICK_WITNESSES: list[Strategy[Decide]] = [
    partial_transpose,
    fidelity,
    realignment,
    filtered_realignment,
    timed(separating_squares, seconds=a_moment),
]

# A state on its own supports.
ON_SUPPORTS: list[Strategy[Decide]] = [
    realignment,
    filtered_realignment,
    separable_at_sight,
    partial(local_projections, QUICK_WITNESSES),
    timed(decomposition, separating_squares, seconds=as_long_as_boxes),
    cutting_planes,
    exact_separability,
]

DECIDE: list[Strategy[Decide]] = [
    product_basis,
    partial_transpose,
    fidelity,
    partial(small_supports, ON_SUPPORTS),
    *ON_SUPPORTS,
    blame_the_radius,
]

MEASURED: list[Strategy[Measured]] = [
    require_quantum_state,
    measured_fidelity,
    timed(matching_mixture, separating_squares, seconds=as_long_as_boxes_if_large),
    cutting_planes,
]

PAPER: list[Strategy[Decide]] = [papers_algorithm]
MEASURED_PAPER: list[Strategy[Measured]] = [require_quantum_state, papers_algorithm]


def _counts(patience: float) -> list[Strategy[Counts]]:
    return [
        require_fitting_state,
        resumed_claim,
        partial(fixed_weights, patience=patience),
        partial(first_code, patience=TIGHT_SECONDS),
        partial(likeliest_mixture, patience=patience),
    ]


COUNTS = _counts(math.inf)
HASTY_COUNTS = _counts(TIGHT_SECONDS)  # at an imprecision that may still be lowered

SWEEP: list[Strategy[Sweep]] = [require_defined, partial(refinement, DECIDE)]

BOUND: list[Strategy[Bound]] = [maximise]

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
