import numpy as np
import pytest
from read.families.symbolic import member, refusal

from certsep import states
from certsep.read.meaning.families.family import read_family


@pytest.mark.parametrize("point", ["1/7", "3/5", "1"])
@pytest.mark.parametrize(
    "usage",
    [
        "isotropic:3,X",
        "werner:2,X",
        "werner:3,X",
        "alpha:X",
        "horodecki3x3:X",
        "horodecki2x4:X",
        "chessboard:X,-1,2,3,X,-5",
    ],
)
def test_each_family_agrees_with_its_numeric_state(usage, point):
    family, state = read_family(usage, over="X=0.1:1"), states.named(usage.replace("X", point))
    assert family.dims == state.dims
    assert np.allclose(member(family, X=point), state, atol=1e-14)


def test_an_argument_may_be_a_formula():
    family = read_family("Horodecki3x3(1-α)", over="α=0:1")
    assert np.allclose(member(family, alpha="1/4"), states.horodecki3x3("3/4"))
    assert all(component.ket for component in family.components)


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("isotropic:p", "write isotropic:d,V"),
        ("isotropic:p,p", "d must be a number"),
        ("isotropic:9,p", "limit of 64"),
        ("horodecki3x3:a", "no range"),
        ("horodecki3x3:1/4", "never uses 'p'"),
        ("horodecky3x3:p", "did you mean"),
    ],
)
def test_refusals(source, reason):
    assert reason in refusal(source, over="p=0:1")
