import math

import numpy as np
import pytest
from certified import SEEDS, quick, with_known_maximum
from hypothesis import given

from benchmarks import cases
from certsep.model.separability import Separability
from certsep.runtime.clock import Clock
from certsep.search.squares.moments import MomentMaps
from certsep.search.squares.objectives import Maximum, Visibility
from certsep.search.squares.relaxations import ladder
from certsep.search.squares.splitting import Splitting
from certsep.search.symmetry import Symmetry
from certsep.search.witnesses.tangents import Line


def second_level(dims, matrix):
    relaxations = ladder(Separability.of(dims).partitions[0], Symmetry.of(dims, matrix))
    return [next(relaxations), next(relaxations)][1]


def scores(relaxation, objective, looks):
    splitting = Splitting([relaxation], objective)
    for _ in range(looks):
        splitting.advance(Clock(math.inf))
        yield splitting.score


@quick(5)
@given(SEEDS)
def test_every_iterate_bounds_the_maximum_and_they_reach_it(seed):
    operator, maximum = with_known_maximum((3, 3), seed)
    matrix = operator.to_complex() - np.eye(9) / 9
    bounds = [1 / 9 - score for score in scores(second_level((3, 3), matrix), Maximum(matrix), 40)]
    assert min(bounds) > maximum - 1e-12 and bounds[-1] == pytest.approx(maximum, abs=1e-4)


def test_the_isotropic_threshold():
    matrix = cases.rotated(cases.noisy("isotropic:3"), (3, 3))
    *_, last = scores(second_level((3, 3), matrix), Visibility(Line(matrix, np.eye(9) / 9 + 0j)), 40)
    assert -last == pytest.approx(1 / 4, abs=1e-5)


def test_the_map_to_each_kind_of_block_is_an_isometry():
    maps = MomentMaps(second_level((2, 2, 3), cases.random_observable((2, 2, 3))))
    moments = cases.gaussian(np.random.default_rng(0), maps.unknowns)
    assert np.allclose(
        maps.blocks.backward(maps.blocks.forward(moments)), len(maps.relaxation.kinds) * moments
    )
