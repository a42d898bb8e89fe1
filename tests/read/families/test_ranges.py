from fractions import Fraction

import pytest
import sympy

from certsep.model.errors import InputError
from certsep.model.parametric.families import Parameter
from certsep.read.meaning.families.ranges import read_ranges


@pytest.mark.parametrize(
    "over",
    [
        "α=0.1:1/3",
        [r"\alpha = 1/10 : 1/3"],
        {"\\[Alpha]": "0.1:1/3"},
        {sympy.Symbol("alpha"): (0.1, Fraction(1, 3))},
    ],
)
def test_spellings(over):
    assert read_ranges(over) == ([Parameter("alpha", Fraction(1, 10), Fraction(1, 3))], [])


def test_irrational_ends_are_rounded_inward():
    (t,), (note,) = read_ranges({"t": ("-sqrt(2)", sympy.pi / 2)})
    assert 0 < t.low + sympy.sqrt(2) < 1e-11 and 0 < sympy.pi / 2 - t.high < 1e-11
    assert "inward" in note


@pytest.mark.parametrize(
    ("over", "reason"),
    [
        ("p=1:1", "'p'.*empty"),
        ("p=pi:pi", "empty"),
        ("p=1:0", "reversed"),
        (["α=0:1", "alpha=0:2"], "twice"),
        (["p=0:1", "q=0:1", "r=0:1"], "limit is two"),
        *((f"{name}=0:1", "constant or a function") for name in ("pi", "π", "i", "I", "e", "E", "Cos")),
        ("2p=0:1", "no name"),
        ("p=0:0.1:1", "two ends"),
        ("p=0:q", "no number"),
        ("p=0:i", "not real"),
        ("p=0:exp(999)", "above"),
        ({"p": (0, float("inf"))}, "finite"),
        ((0, 1), "cannot read"),
    ],
)
def test_refusals(over, reason):
    with pytest.raises(InputError, match=reason):
        read_ranges(over)
