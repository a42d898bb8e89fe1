import math
from fractions import Fraction

import pytest
from certified import assert_brackets, threshold

from benchmarks import cases


@pytest.mark.parametrize(
    ("name", "genuine", "value"),
    [
        ("isotropic:8", False, Fraction(1, 9)),
        ("ghz:6", False, Fraction(1, 33)),
        ("ghz:5", True, Fraction(15, 31)),
    ],
)
def test_large_thresholds(name, genuine, value):
    assert_brackets(threshold(name, genuine=genuine, width=1e-3), value, 1e-3)


def test_the_w_state_needs_no_symmetry():
    result = threshold(cases.rotated(cases.noisy("w:3"), (2, 2, 2)), (2, 2, 2), width=2e-4)
    assert_brackets(result, math.sqrt(3) / (8 + math.sqrt(3)), 2e-4)
