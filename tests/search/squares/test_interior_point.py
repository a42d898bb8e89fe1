import math

import numpy as np
import pytest
from certified import with_known_maximum

from certsep.model.separability import Separability
from certsep.runtime.clock import Clock
from certsep.search.squares.interior_point import solve
from certsep.search.squares.objectives import Maximum
from certsep.search.squares.relaxations import ladder
from certsep.search.symmetry import Symmetry


@pytest.mark.parametrize("error", [KeyboardInterrupt, TimeoutError, SystemExit])
def test_what_the_callback_raises_reaches_the_caller(error):
    def tick():
        raise error

    matrix = with_known_maximum((2, 3), 0)[0].to_complex() - np.eye(6) / 6
    relaxation = next(ladder(Separability.of((2, 3)).partitions[0], Symmetry.of((2, 3), matrix)))
    assert solve([relaxation], Maximum(matrix), 1e-6, Clock(math.inf)) is not None
    with pytest.raises(error):
        solve([relaxation], Maximum(matrix), 1e-6, Clock(math.inf, lambda line: None, tick))
