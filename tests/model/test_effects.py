import functools
import itertools
from fractions import Fraction

import numpy as np
from certified import SEEDS, quick
from hypothesis import given
from hypothesis import strategies as st

from certsep.model.counts import Setting, Tally
from certsep.model.exact import Exact


def hermitian(size, rng):
    matrix = rng.integers(-3, 4, (size, size)) + 1j * rng.integers(-3, 4, (size, size))
    return matrix + matrix.conj().T


@quick(30)
@given(SEEDS, st.sampled_from([(2, 2), (2, 3), (3, 2, 2)]))
def test_both_ways_agree_with_kronecker_products(seed, dims):
    rng, size = np.random.default_rng(seed), int(np.prod(dims))
    settings, effects = [], []
    for _ in range(5):
        sizes = dims if rng.integers(3) else (size,)
        tables = [[hermitian(each, rng) for _ in range(rng.integers(1, 3))] for each in sizes]
        measurements = tuple(tuple(Exact.rounded(e, 0) * Fraction(1, 3) for e in table) for table in tables)
        if len(sizes) > 1 and dims[0] == 2 and rng.integers(2):
            tables[0], measurements = [np.array([[3, -3j], [3j, 3]]) / 2], ("R", *measurements[1:])
        time = Fraction(int(rng.integers(1, 4)), 2)
        own = [functools.reduce(np.kron, each) / 3 ** len(sizes) for each in itertools.product(*tables)]
        effects += [float(time) * each for each in own]
        settings.append(Setting(dims, measurements, (1,) * len(own), time))
    maps, matrix = Tally(tuple(settings), poisson=True).effects, hermitian(size, rng)

    values = np.array([np.trace(effect @ matrix).real for effect in effects])
    exact = maps.expectations(Exact.rounded(matrix, 0)).astype(float)
    assert np.allclose(maps.float_expectations(matrix), values)
    assert np.allclose(exact * np.linalg.norm(values), values * np.linalg.norm(exact))

    coefficients = rng.integers(-5, 6, len(effects))
    total = np.tensordot(coefficients, effects, 1)
    assert np.allclose(maps.float_operator(coefficients.astype(float)), total)
    assert np.allclose(maps.operator(coefficients.astype(object)).to_complex(), total)
