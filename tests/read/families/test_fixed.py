import numpy as np
from certified import SEEDS, quick
from hypothesis import given

from certsep.model.positivity import certainly_semidefinite
from certsep.read.meaning.families.fixed import fixed_state
from certsep.read.meaning.matrices.inputs import Inputs, Reading
from certsep.read.operators import read_state


@quick(15)
@given(SEEDS)
def test_a_rounded_pure_state_becomes_positive_within_a_ball_that_holds_the_old(seed):
    ket = np.random.default_rng(seed).normal(size=(4, 2)) @ [1, 1j]
    rounded = np.round(np.outer(ket, ket.conj()) / np.vdot(ket, ket).real, 4)
    before = read_state(rounded, radius="1e-3")
    after = fixed_state(Inputs(before, Reading(True)), None)
    assert certainly_semidefinite(after.matrix) and after.matrix.trace() == 1
    assert (after.matrix - before.matrix).norm_squared() <= (after.radius - before.radius) ** 2
    assert before.radius <= after.radius < 5 * before.radius
