from fractions import Fraction
from functools import reduce

import numpy as np
from certified import SEEDS, quick
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import cases
from certsep.model.exact import Exact
from certsep.model.floats.products import ProductStates
from certsep.model.separability import Separability
from certsep.prove.products import certified_values


@quick(30)
@given(st.sampled_from([(2, 2), (3, 4), (2, 2, 2, 2)]), SEEDS)
def test_certified_values_are_below_the_exact_ones_and_close(dims, seed):
    matrix = cases.random_observable(dims, seed)
    atoms = ProductStates.random(Separability.of(dims), 1, np.random.default_rng(seed))
    projector = reduce(Exact.kron, [Exact.from_floats(ket[0]) for ket in next(atoms.parts())[2]]).outer()
    exact = Exact.from_floats(matrix).inner(projector) / projector.trace()
    assert exact - Fraction(1, 10**10) < Fraction(certified_values(matrix, atoms)[0]) <= exact
