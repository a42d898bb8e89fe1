from fractions import Fraction

import numpy as np
import pytest

from certsep import states
from certsep.model.exact import Exact
from certsep.report.spelling.known import known_state, whole_ket

BUILT_INS = """bell singlet isotropic:3 werner:3,0.2 tiles pyramid chessboard horodecki3x3:0.25
horodecki2x4:1/3 alpha:3.5 piani gentiles:3,4 ghz:3 w:4 dicke:4,2 cluster:4 smolin shifts"""


@pytest.mark.parametrize("name", BUILT_INS.split())
def test_a_built_in_is_recognised_under_noise_but_not_once_changed(name):
    state = states.named(name)
    size, share = len(state.matrix), Fraction(9, 10)
    noisy = (state.matrix * share).shifted((1 - share) / size)
    assert known_state(state.matrix, state.dims).name == name
    found = known_state(noisy, state.dims)
    assert (states.named(found.name).matrix * found.visibility).shifted(
        (1 - found.visibility) / size
    ) == noisy
    nudge = Exact.from_fractions(np.diag([1, -1] + [0] * (size - 2))) * Fraction(1, 10**60)
    assert known_state(noisy + nudge, state.dims) is None


def test_only_a_pure_state_has_a_ket():
    ket = Exact.from_fractions([0, 2, 1, 0], [0, 0, -3, 1])
    assert whole_ket(ket.outer() * Fraction(1, 15)) == ket
    assert whole_ket(states.tiles().matrix) is None
