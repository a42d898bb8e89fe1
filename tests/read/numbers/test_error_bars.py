from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from read.samples import covers, exact, projector, random_state, refusal, saved, written

from certsep.model.errors import InputError
from certsep.read.notation.numerals import text_scalar
from certsep.read.operators import read_observable, read_state

DIAGONAL = "{} 0 0 0\n0 0.148 0 0\n0 0 0.151 0\n0 0 0 0.349"
SPELLINGS = [
    "0.352(5)",
    "0.352 (5)",
    "0.352±0.005",
    "0.352 ± 0.005",
    "0.352 ±0.005",
    "0.352+/-0.005",
    "0.352 +/- 0.005",
    "0.352 +- 0.005",
    "0.352+-0.005",
    "0.3520(50)",
    "0.352(0.005)",
    "3.52(5)e-1",
    "3.52e-1(5)",
    "(3.52±0.05)e-1",
    r"0.352\pm0.005",
]


@pytest.mark.parametrize("text", SPELLINGS)
def test_a_real_entry(tmp_path, text):
    scalar = text_scalar(text)
    assert (scalar.re.value, scalar.im.value, scalar.bar) == (F(352, 1000), 0, F(5, 1000))
    found = read_observable(written(tmp_path, DIAGONAL.format(text)))
    assert (found.matrix, found.radius) == (exact(np.diag([352, 148, 151, 349]), 1000), F(5, 1000))


@pytest.mark.parametrize(
    ("text", "real", "square"),
    [
        ("0.10(3)-0.20(4)i", F(1, 10), 25),
        ("(0.1±0.03) - (0.2±0.04)j", F(1, 10), 25),
        ("(0.1-0.2j)±(0.03+0.04j)", F(1, 10), 25),
        ("(0.1-0.2j) ± 0.03", F(1, 10), 18),
        ("0.1-0.20(4)i", F(1, 10), 16),
        ("-0.20(4)i", 0, 16),
    ],
)
def test_a_complex_entry(text, real, square):
    scalar = text_scalar(text)
    assert (scalar.re.value, scalar.im.value) == (real, F(-1, 5))
    assert square <= (100 * scalar.bar) ** 2 < square + F(1, 100)


@pytest.mark.parametrize(
    "text",
    [
        "0.352(5)(3)",
        "2*0.352(5)",
        "1/3(2)",
        "0.3±-0.1",
        "0.3±0.1±0.1",
        "0.3±",
        "0.2±0.02i",
        "(0.3)(5)",
        "1.5 E-3",
    ],
)
def test_an_unclear_error_is_never_a_factor(text):
    with pytest.raises(InputError):
        text_scalar(text)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.integers(0, 999), st.sampled_from(["inline", "beside", "apart", "titled"]), st.sampled_from([1, 7]))
def test_the_ball_holds_every_state_within_the_errors(tmp_path_factory, seed, form, scale):
    state, doubles = random_state(seed, 4, 4)
    rng, folder = np.random.default_rng(seed), tmp_path_factory.getbasetemp()
    errors = rng.integers(1, 9, (4, 4)) / 1000
    errors = (errors + errors.T) * scale
    push = np.triu(errors * (rng.choice([-1, 1], (4, 4, 2)) @ [1, 1j]), 1)
    values = scale * doubles + 0.99 * (push + push.conj().T + np.diag(errors.diagonal()))
    if form == "inline":
        found = read_state([[f"({x:.9f})±{e:.3f}" for x, e in zip(*rows)] for rows in zip(values, errors)])
    elif form == "beside":
        found = read_state(written(folder, saved(np.savez, rho=values, rho_err=errors)))
    elif form == "titled":
        found = read_state(written(folder, f"{values}\nErrors:\n{errors}"))
    else:
        found = read_state(values, errors=errors)
    assert covers(found, state) and found.radius < 0.15


def test_errors_on_a_ket_and_behind_a_common_factor(tmp_path):
    assert covers(read_state(["3.0(5)", 0, 0, "4.0(5)"]), projector([35, 0, 0, 35]))
    found = read_observable(written(tmp_path, "1/10*[4.0(5) 0 0 0; 0 1 0 0; 0 0 2 0; 0 0 0 3]"))
    assert found.radius == F(5, 100)


def test_a_smaller_radius_does_not_shrink_the_errors(tmp_path):
    path = written(tmp_path, DIAGONAL.format("0.352(5)"))
    assert [read_observable(path, radius=r).radius for r in (0, "0.001", "0.1")] == [
        F(1, 200),
        F(1, 200),
        F(1, 10),
    ]


def test_errors_that_do_not_fit(tmp_path):
    assert "negative" in refusal(np.eye(4), errors=-np.eye(4))
    assert "one error for each entry" in refusal(np.eye(4), errors=np.ones(4))
    assert "within its error bars" in refusal(np.diag([1.2, -0.2, 0, 0]), errors=np.eye(4) / 100)
    assert "not Hermitian" in refusal(np.eye(4) + np.eye(4, k=1), errors=np.eye(4) / 100)
    found = read_state(written(tmp_path, saved(np.savez, rho=np.eye(4), error=0.01)))
    assert any(note.startswith("Warning") and "error" in note for note in found.notes)
