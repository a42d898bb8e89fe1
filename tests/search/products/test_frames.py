import numpy as np
import pytest
from certified import SEEDS, quick
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import cases
from certsep.model.floats.products import ProductStates
from certsep.model.separability import Notion, Separability
from certsep.search.products.frames import Frames, frames_of


@quick(20)
@given(SEEDS, st.sampled_from([None, "AC|B"]))
def test_frames_expand_a_value_to_second_order(seed, partition):
    rng, matrix = np.random.default_rng(seed), cases.random_observable((2, 3, 2), seed)
    atoms = ProductStates.random(Separability.of((2, 3, 2), partition), 1, rng)
    grouping, _, kets = next(atoms.parts())
    frames = Frames(grouping, kets)
    (slope,), (form,) = frames.expansion(matrix)
    step = np.append(0, 1e-4 * rng.normal(size=len(slope) - 1))
    (moved,) = grouping.product(frames.moved(step[None]))
    change = np.vdot(moved, matrix @ moved).real - atoms.values(matrix)[0]
    assert change == pytest.approx(2 * slope @ step + step @ form @ step, abs=1e-10)


@quick(10)
@given(SEEDS)
def test_schmidt_frames_expand_a_value_to_second_order(seed):
    rng, matrix = np.random.default_rng(seed), cases.random_observable((4, 5), seed)
    vectors = ProductStates.random(Notion(schmidt=2).on((4, 5)), 1, rng)
    partition, _, kets = next(vectors.parts())
    frames = frames_of(partition, kets)
    (slope,), (form,) = frames.expansion(matrix)
    step = np.append(0, 1e-5 * rng.normal(size=len(slope) - 1))
    (moved,) = partition.product(frames.moved(step[None]))
    change = np.vdot(moved, matrix @ moved).real - vectors.values(matrix)[0]
    assert len(step) == 2 * 2 * (4 + 5 - 2) - 1
    assert change == pytest.approx(2 * slope @ step + step @ form @ step, abs=1e-12)
