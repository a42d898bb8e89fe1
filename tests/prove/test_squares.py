import numpy as np
from certified import SEEDS, quick, with_known_maximum
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import cases
from certsep.model.exact import Exact
from certsep.model.rules.monomials import Monomials
from certsep.model.separability import Separability
from certsep.prove.squares import least_bound


@quick(30)
@given(SEEDS, st.sampled_from([(1, 1), (2, 1), (2, 2)]))
def test_any_factor_gives_a_true_bound(seed, degrees):
    operator, maximum = with_known_maximum((2, 3), seed)
    monomials, rng = Monomials((2, 3), degrees), np.random.default_rng(seed)
    blocks = [
        (j, np.arange(size), Exact.rounded(0.03 * cases.gaussian(rng, 2, size), 20))
        for j in monomials.conjugations
        for size in [monomials.block_size(j)]
    ]
    assert least_bound(operator, Separability.of((2, 3)).partitions[0], monomials, blocks)[0] >= maximum
