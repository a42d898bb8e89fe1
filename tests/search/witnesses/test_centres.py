import math

import numpy as np

from certsep.search.witnesses.centres import Region


def test_the_centre_is_near_the_minimum_of_the_papers_barrier():
    # With orthonormal cuts K₁ and K₂, the barrier is least at (K₁ + K₂)/2.
    region = Region(np.array([2.0, 0, 0]))
    assert np.allclose(region.centre, [1 / math.sqrt(3), 0, 0])
    region.cut(np.array([-1.0, 3, 0]))
    assert np.allclose(region.cuts, np.eye(3)[:2]) and np.allclose(region.centre, [0.5, 0.5, 0], atol=0.02)


def test_slack_cuts_are_dropped_and_the_centre_stays_inside():
    rng, region = np.random.default_rng(0), Region(np.array([1.0, 0, 0, 0]))
    witness = np.array([0.5, 0.5, 0.5, 0.5])
    for _ in range(40):
        normal = rng.normal(size=4)
        normal -= region.direction * (region.direction @ normal)
        region.cut(normal * np.sign(normal @ witness))
    assert len(region.cuts) <= 12 and region.clearance > 0 and region.direction @ witness > 0.99
