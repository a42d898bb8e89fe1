"""The strategies for `decide` and `measured`, in order. A new method is one new file, and one line here.

Each other question has such a list in its own folder, so that it loads no other's strategies.
"""

from functools import partial

from certsep.questions.decide import Decide
from certsep.questions.measured import Measured
from certsep.strategies.budgets import a_moment, as_long_as_boxes, as_long_as_boxes_if_large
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
