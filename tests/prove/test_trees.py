import math
from fractions import Fraction

import numpy as np
from certified import SEEDS, quick, with_known_maximum
from hypothesis import given
from hypothesis import strategies as st

from certsep.model.separability import Separability
from certsep.prove.boxes import Atlas
from certsep.prove.trees import Tree
from certsep.runtime.clock import Clock
from certsep.runtime.workers import Workers


def grown(operator, bound, dims, rounds):
    tree = Tree(operator, Fraction(bound), Atlas(Separability.of(dims).partitions[0]))
    for _ in range(rounds):
        if not tree.complete and not tree.stuck:
            tree.advance(Workers(), Clock(math.inf))
    return tree


@quick(12)
@given(st.sampled_from([(2, 2), (2, 4), (3, 3)]), SEEDS, st.sampled_from([1e-3, 1e-6, 1e-9]))
def test_a_bound_just_below_the_maximum_is_never_proved(dims, seed, shortfall):
    operator, maximum = with_known_maximum(dims, seed)
    assert grown(operator, maximum + shortfall, dims, 12).complete
    assert not grown(operator, maximum - shortfall, dims, 3).complete


def test_a_partial_tree_survives_as_text_and_closes_above_the_maximum():
    operator, maximum = with_known_maximum((3, 3), 0)
    tree = grown(operator, maximum - 1e-3, (3, 3), 2)
    copy = Tree(operator, tree.bound, tree.atlas, tree.text)
    assert np.array_equal(copy.open.centres, tree.open.centres) and np.array_equal(
        copy.open.charts, tree.open.charts
    )
    assert maximum <= tree.closing_bound(Fraction(5)) < 5
