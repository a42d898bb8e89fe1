import pytest
from read.families.symbolic import refusal

from certsep.read.meaning.families.family import read_family


def matrix(upper, lower, corner="1"):
    return [[corner, 0, 0, upper], [0, 1, 0, 0], [0, 0, 1, 0], [lower, 0, 0, 1]]


@pytest.mark.parametrize(
    ("upper", "lower", "is_compared"),
    [("exp(i t)", "exp(-i t)", False), ("sin(2t)", "2 sin(t) cos(t)", True), ("t(1-t)", "t-t^2", True)],
)
def test_mirrored_triangles(upper, lower, is_compared):
    family = read_family(matrix(upper, lower), over="t=0:1")
    assert any("upper triangle" in note for note in family.notes) == is_compared


def test_a_mismatch_is_named_with_a_value():
    message = refusal(matrix("i t", "i t"), over="t=0:1")
    assert "row 1, column 4 is not the conjugate of row 4, column 1 at t = 1" in message
    assert "is not real" in refusal(matrix(0, 0, "1+i t"), over="t=0:1")
    assert "not Hermitian" in refusal(matrix("sin(8 pi t)", 0), over="t=0:1")
    assert "not Hermitian" in refusal(matrix("t", "t+1e-20"), over="t=0:1")


def test_a_pole_of_the_lower_triangle_is_kept():
    (component,) = read_family(matrix("t", "t^2/t"), over="t=0:1").components
    assert "1/t" in component.entries[0][2]
