import math
from fractions import Fraction

import numpy as np
from certified import SEEDS, quick
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import cases
from certsep.model.exact import Exact
from certsep.model.separability import Notion
from certsep.prove.trees import Tree, atlas_of
from certsep.runtime.clock import Clock
from certsep.runtime.workers import Workers


@quick(6)
@given(st.sampled_from([(3, 3), (4, 3)]), SEEDS, st.sampled_from([1e-3, 1e-8]))
def test_a_bound_just_below_the_maximum_is_never_proved(dims, seed, shortfall):
    ket = cases.gaussian(np.random.default_rng(seed), *dims)
    ket /= np.linalg.norm(ket)
    maximum = (np.linalg.svd(ket, compute_uv=False)[:2] ** 2).sum()
    atlas = atlas_of(Notion(schmidt=2).on(dims).partitions[0])
    for bound, rounds in [(maximum + shortfall, 14), (maximum - shortfall, 4)]:
        tree = Tree(Exact.from_floats(ket.ravel()).outer(), Fraction(bound), atlas)
        for _ in range(rounds):
            if not tree.complete and not tree.stuck:
                tree.advance(Workers(), Clock(math.inf))
        assert tree.complete == (bound > maximum)
