from fractions import Fraction

import numpy as np
import pytest
from read.families.symbolic import member, refusal

from certsep import states
from certsep.read.meaning.families.family import read_family
from certsep.read.operators import read_state


def test_a_triangle_lends_its_dims_to_an_array():
    family = read_family(mix=[np.eye(8), "ghz3", "w3"], over=["x=0:1", "y=0:1"])
    expected = np.eye(8) / 48 + np.array(states.ghz(3)) / 2 + np.array(states.w(3)) / 3
    assert family.triangle and np.allclose(member(family, x="1/2", y="1/3"), expected)
    assert "x on the second (ghz3)" in family.notes[0]


@pytest.mark.parametrize(("over", "weight"), [("V=0:1", "p"), (["V=0:1", "x=0:1/2"], "x")])
def test_a_segment_under_a_visibility(over, weight):
    family = read_family(mix=["bell", "singlet"], over=over, visibility="V")
    expected = np.array(states.bell()) * 3 / 8 + np.array(states.singlet()) / 8 + np.eye(4) / 8
    assert not family.triangle and np.allclose(member(family, V="1/2", **{weight: "1/4"}), expected)


def test_the_radius_grows_with_weights_outside_the_segment():
    state = read_state("isotropic:2,1/2", radius="1/100")
    assert read_family(mix=[state, state]).radius == Fraction(1, 100)
    assert read_family(mix=[state, state], over="p=-1:1").radius == Fraction(3, 100)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"mix": ["bell"]}, "two or three"),
        ({"mix": "ab"}, "two or three"),
        ({"mix": ["bell", "tiles"]}, "2x2 and 3x3"),
        ({"mix": ["bell", "nothing"]}, "second state"),
        ({"mix": ["bell"] * 2, "over": ["p=0:1", "q=0:1"]}, "one weight"),
        ({"mix": ["bell"] * 3, "over": ["p=0:1/2", "q=0:1"]}, "only rename"),
        ({"mix": ["bell"] * 3, "over": "V=0:1", "visibility": "V"}, "a number"),
    ],
)
def test_refusals(options, reason):
    assert reason in refusal(**options)
