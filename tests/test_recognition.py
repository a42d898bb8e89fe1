from fractions import Fraction

import pytest

from certsep import states
from certsep.read.meaning.families.family import read_family
from certsep.read.meaning.matrices.noisy import with_visibility
from certsep.states.recognition import family_names, recognised

NAMES = (
    "bell singlet isotropic:3 werner:4 tiles pyramid chessboard chessboard:1,-2,1/3,2,0.5,1 "
    "horodecki3x3:0.25 horodecki3x3:0.6 horodecki2x4:1/3 alpha:3.5 piani gentiles:3,4 gentiles:5 "
    "gentiles1:4 ghz:3 w:4 dicke:4,2 cluster:4 smolin shifts "
)


@pytest.mark.parametrize("visibility", ["1", "0.9", "1/3"])
@pytest.mark.parametrize("name", NAMES.split())
def test_a_built_in_is_named_with_its_visibility(name, visibility):
    state = with_visibility(states.named(name), visibility)
    assert recognised(state.matrix, state.dims, state.radius, state.name) == (name, visibility)


@pytest.mark.parametrize(
    "name", ["tiles-projector", "tile:3", "shifts-projector", "mixed:2x3", "werner:3,0.1"]
)
def test_no_hint_is_needed(name):
    operator = states.named_observable(name)
    assert recognised(operator.matrix, operator.dims, operator.radius) == (name, "1")


def test_the_hint_chooses_among_true_names_only():
    state = states.isotropic(2, "1/2")
    assert recognised(state.matrix, state.dims, 0, "singlet") == ("bell", "0.5")
    assert recognised(state.matrix, state.dims, 0, "isotropic-2-0.5-abcdef") == ("isotropic:2,0.5", "1")


def test_a_near_miss_has_no_name():
    tiny, tiles = Fraction(1, 10**50), states.tiles().matrix
    assert recognised(tiles * (1 - tiny) + states.isotropic(3).matrix * tiny, (3, 3), 1) is None
    assert recognised(states.ghz(3).matrix, (2, 4), 0) is None


def test_an_irrational_state_needs_its_radius():
    assert recognised(states.pyramid().matrix, (3, 3), 0) is None


@pytest.mark.parametrize(
    "name", ["alpha:p", "werner:3,p", "isotropic:2,p", "horodecki3x3:p", "horodecki2x4:p"]
)
def test_a_family_is_named(name):
    family = read_family(name, over="p=0.1:0.9")
    assert list(family_names(family.to_json() | {"dims": family.dims})) == [name]


def test_another_formula_is_another_family():
    assert not list(family_names(read_family("alpha:2*p", over="p=0:1").to_json() | {"dims": (3, 3)}))
