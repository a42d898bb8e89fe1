from fractions import Fraction as F

import pytest

from certsep.model.errors import InputError
from certsep.read.notation.numerals import text_scalar


@pytest.mark.parametrize(
    ("text", "real", "imag"),
    [
        ("0.1", F(1, 10), 0),
        ("12j", 0, 12),
        ("1e+2j", 0, 100),
        ("(1e-1-2e-1j)", F(1, 10), F(-1, 5)),
        ("-I/6", 0, F(-1, 6)),
        ("1/2 I", 0, F(1, 2)),
        ("1//2-1//3*im", F(1, 2), F(-1, 3)),
        ("2.5*^-3", F(1, 400), 0),
        ("2.5`20.*^-3", F(1, 400), 0),
        ("0.5f0", F(1, 2), 0),
        ("-2^2", -4, 0),
        ("2^3^2", 512, 0),
        ("2**-2", F(1, 4), 0),
        ("1/2/4.0", F(1, 8), 0),
        ("1 - 2 - 3", -4, 0),
        ("(1+i)^2", 0, 2),
        ("1/(1+i)", F(1, 2), F(-1, 2)),
        ("np.sqrt(9/4)", F(3, 2), 0),
    ],
)
def test_exact_values(text, real, imag):
    scalar = text_scalar(text)
    assert (scalar.re.value, scalar.im.value, scalar.enclosure) == (real, imag, 0)


@pytest.mark.parametrize(
    "text", ["1/Sqrt[2]", "√2/2", "2^(-1/2)", "cos(pi/4)", "E^(I Pi/4)", "2/(2 Sqrt[2])"]
)
def test_the_root_of_a_half_is_enclosed(text):
    scalar = text_scalar(text)
    assert (scalar.re.value - scalar.enclosure) ** 2 < F(1, 2) < (scalar.re.value + scalar.enclosure) ** 2
    assert scalar.enclosure < 1e-60


def test_rounding_passes_through_a_formula():
    assert 10 * F(5, 10**5) <= text_scalar("10*0.3333").rounding < F(6, 10**4)
    assert text_scalar("0.33333333333`3.").rounding > F(3, 10**4)


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os')",
        "x",
        "1 2",
        "1 -2",
        "1/2i",
        "1/0",
        "0^-1",
        "log(0)",
        "9^9^9",
        "exp(exp(99))",
        "1e99999",
    ]
    + ["1_0", "٣", "nan", "-Inf", "2024-01-05", "1.2.3", "(1", "sqrt(1,2)", "-" * 99 + "1", "1" * 1001],
    ids=lambda text: text[:20],
)
def test_refusals(text):
    with pytest.raises(InputError):
        text_scalar(text)
