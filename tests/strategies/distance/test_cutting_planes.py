import math

import numpy as np
import pytest

from benchmarks import cases
from certsep.model.exact import Exact, Operator
from certsep.model.floats.guesses import FloatMixture
from certsep.model.separability import Separability
from certsep.questions.decide import Decide
from certsep.runtime.clock import Clock
from certsep.runtime.workers import Workers
from certsep.search.mixtures.weights import reweighed
from certsep.search.targets import Target
from certsep.strategies.distance.cutting_planes import Narrowing
from certsep.strategies.distance.float_problem import FloatProblem
from certsep.strategies.run import Run


@pytest.mark.parametrize(("visibility", "separable"), [(0.3, True), (0.36, False)])
def test_cutting_planes_decide_without_any_polishing(visibility, separable):
    matrix, separability = cases.rotated(cases.noisy("bell", visibility), (2, 2)), Separability.of((2, 2))
    matrix = 0.98 * matrix + 0.02 * cases.product_mixture((2, 2), 1)
    target = Target.of_state(matrix)
    problem = FloatProblem(Decide(Operator(Exact.from_floats(matrix), (2, 2)), {}, separability))
    run = Run(Clock(math.inf), np.random.default_rng(0), Workers())
    loop = Narrowing(problem, FloatMixture.maximally_mixed(separability), run)
    met = loop.cut(200)
    distance = np.linalg.norm(reweighed(met, target).normalised().matrix() - matrix)
    assert (distance < 1e-9) == separable and (separable or len(met) < 200)
