"""A state without parameters, read as `decide` reads it, as a constant component."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from certsep.model.errors import InputError
from certsep.model.exact import Operator
from certsep.model.positivity import certainly_semidefinite
from certsep.model.rationals import decimal, round_up, sqrt_up
from certsep.read.meaning.families.parts import require_small
from certsep.read.meaning.matrices.inputs import Inputs

_EIGENVALUE_NOISE = 1e-14  # within which doubles cannot tell how negative a state is
_DIGITS = 3  # of the share of noise, and of the distance moved


def _made_positive(state: Operator) -> Operator:
    """With just enough of I/D mixed in, and a ball that holds the old one."""
    matrix, size = state.matrix, len(state.matrix)
    if not state.radius or certainly_semidefinite(matrix):
        return state
    deficit = -float(np.linalg.eigvalsh(matrix.to_complex())[0])
    # The ball holds a state, so no eigenvalue is below minus the radius.
    lift = min(state.radius, Fraction(max(deficit, 0) + _EIGENVALUE_NOISE))
    while True:
        share = min(round_up(lift * size / (1 + lift * size), _DIGITS), Fraction(1))
        mixed = (matrix * (1 - share)).shifted(share / size).reduced()
        if certainly_semidefinite(mixed):
            break
        lift *= 2
    moved = sqrt_up((mixed - matrix).norm_squared(), _DIGITS)
    note = (
        f"Mixed in {decimal(share)} of white noise to make it exactly positive, and added the distance "
        f"moved, {decimal(moved)}, to the radius."
    )
    return replace(state, matrix=mixed, radius=state.radius + moved, notes=(*state.notes, note))


def fixed_state(inputs: Inputs, radius: Fraction | None) -> Operator:
    """An exactly positive matrix of trace 1. `radius` enters only if the state is refused without it."""
    try:
        state = inputs.read()
    except InputError:
        if radius is None:
            raise
        inputs.radius = radius
        state = inputs.read()
    require_small(len(state.matrix))
    return _made_positive(state)
