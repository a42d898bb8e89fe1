import math

import numpy as np
import pytest

from benchmarks import cases
from certsep.model.rules.phases import Phases
from certsep.model.separability import Separability
from certsep.runtime.clock import Clock
from certsep.search.mixtures.descent import descend, random_mixture
from certsep.search.targets import Target


@pytest.mark.parametrize(("visibility", "distance"), [(0.3, 0), (1, 1 / math.sqrt(3))])
def test_descent_finds_the_distance_of_a_bell_state(visibility, distance):
    target = Target.of_state(cases.rotated(cases.noisy("bell", visibility), (2, 2)))
    start = random_mixture(target, Separability.of((2, 2)), Phases(), np.random.default_rng(0))
    assert target.distance(descend(start, target, 1e-8, 500, Clock(math.inf))) == pytest.approx(
        distance, abs=1e-6
    )
