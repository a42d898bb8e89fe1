import cmath
import contextlib
from math import cos, pi, sin, sqrt

import pytest
import sympy
from certified import quick
from hypothesis import assume, given
from hypothesis import strategies as st
from read.families.symbolic import value

from certsep.model.errors import InputError
from certsep.model.parametric.formulas import Program
from certsep.model.parametric.intervals import Interval, NotEnclosed
from certsep.read.meaning.families.objects import formula
from certsep.read.notation.formulas import text_formula
from certsep.read.notation.scope import Scope

POINT = {"p": "3/10", "t": "7/10", "theta": "1/5", "phi": "2/5", "theta_1": "3/5", "d": "4/5"}
p, t, theta, phi, theta_1, d = 0.3, 0.7, 0.2, 0.4, 0.6, 0.8


def texts(text):
    return text_formula(text, Scope(POINT)).guarded().texts()


def evaluated(parts):
    for part in parts:
        Program(list(POINT)).read(part)
    return value(parts[0], **POINT) + 1j * value(parts[1], **POINT)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2p(1-p)", 2 * p * (1 - p)),
        ("1/2 (1 - p)", (1 - p) / 2),
        ("-p^2", -(p**2)),
        ("p**-2", p**-2),
        ("p.^(-3/2)", p**-1.5),
        ("p^(1/3)*2^t", p ** (1 / 3) * 2**t),
        ("2d-1", 2 * d - 1),
        ("1e-2p", p / 100),
        ("√(1-p²)", sqrt(1 - p * p)),
        ("sqrt(-4)p", 2j * p),
        ("np.exp(1j*t)", cmath.exp(1j * t)),
        ("E^(I \\[Theta]) Sqrt[p]", cmath.exp(1j * theta) * sqrt(p)),
        ("1/(p+i t)", 1 / (p + 1j * t)),
        ("conj(tanh(p+i*t))", cmath.tanh(p - 1j * t)),
        ("Rational(1, 3)*θ₁φ", theta_1 * phi / 3),
        (r"\cos\theta\,e^{-i\phi}", cos(theta) * cmath.exp(-1j * phi)),
        (r"\cos^2 t\sin 2\theta_{1}", cos(t) ** 2 * sin(2 * theta_1)),
        (r"\sin\frac{\theta}{2}e^{2it}", sin(theta / 2) * cmath.exp(2j * t)),
        (r"\frac{pt}{\sqrt{2}}\cos\pi t", p * t / sqrt(2) * cos(pi * t)),
    ],
)
def test_values(text, expected):
    assert evaluated(texts(text)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.5*p*1 + 0*t + p - p", ("p/2", "0")),
        ("exp(-i*t)", ("cos(t)", "-sin(t)")),
        ("exp(i*pi/2)*sqrt(9/4)", ("0", "3/2")),
        ("0/sqrt(2)", ("0", "0")),
        ("0.123 p p", ("0.123*p^2", "0")),
    ],
)
def test_constants_fold(text, expected):
    assert texts(text) == expected


@pytest.mark.parametrize(
    "text", ["p/p", "0/p", "1/p-1/p", "1/(1/p)", "(1/p)^0", "exp(0/p)", "0*log(p)", "i/p*0"]
)
def test_a_pole_is_never_cancelled(text):
    program = Program(["p"])
    for part in texts(text):
        program.read(part)
    with pytest.raises(NotEnclosed):
        program.values([Interval.of(0)])


@pytest.mark.parametrize(
    ("reason", "cases"),
    [
        ("ambiguous", ["1/2p", "1/p(1-p)", "e^2t", "p^1/2", "√2p", "p(t)", "0.35(2)", "p^2^3", "cos t p"]),
        ("ambiguous", [r"\cos t/2", r"2\frac12", r"\cos\frac{\pi}{2}t", r"\sin^{-1}t", r"1/\theta \phi"]),
        ("lone", ["e*p", "p/E"]),
        ("no range", ["x", "pt", r"\Pi"]),
        ("as well as", [r"\phi+\varphi", "φ+ϕ", r"\[Phi]+\[CurlyPhi]"]),
        ("unknown function", ["gamma(p)"]),
        ("divides by zero", ["1/(p-p)"]),
        (
            "limit|digits|deep",
            [
                "p^65",
                "((9^64)^64)^64",
                "(" * 99 + "p",
                "(p+i*t+theta+phi+i*theta_1+cos(d))^63",
                "p+" * 3000 + "p",
            ],
        ),
        ("cannot be read", ["p 2", "(p", "p!", "p+", "__import__('os')"]),
    ],
)
def test_refusals(reason, cases):
    for text in cases:
        with pytest.raises(InputError, match=reason):
            texts(text)


TREES = st.recursive(
    st.sampled_from(["p", "t", "I", "2", "(1/3)", "pi", "sqrt(p)", "t**(-3/2)"]),
    lambda inner: st.one_of(
        st.builds("({}{}{})".format, inner, st.sampled_from("+-*/"), inner),
        st.builds(
            "{}({})".format,
            st.sampled_from(["-", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "conjugate"]),
            inner,
        ),
        st.builds("({})**{}".format, inner, st.integers(-2, 3)),
    ),
    max_leaves=5,
)


@quick(150)
@given(TREES)
def test_text_and_sympy_objects_agree_with_sympy(text):
    expression = sympy.sympify(text)
    assume(not expression.has(sympy.zoo, sympy.nan, sympy.oo))
    expected = value(text, **POINT)
    assume(abs(expected) < 1e6)
    for source in (text, expression):
        try:
            parts = formula(source, Scope(POINT)).guarded().texts()
        except InputError as error:
            assert "limit" in str(error) or "divides by zero" in str(error)
        else:
            assert evaluated(parts) == pytest.approx(expected, abs=1e-9)


@quick(500)
@given(st.lists(st.sampled_from([*"pt2ie^/*-+(){}[],. _√²", "cos", "\\frac", "\\theta", "sqrt"]), max_size=9))
def test_any_text_is_read_into_the_grammar_or_refused(pieces):
    with contextlib.suppress(InputError):
        for part in texts("".join(pieces)):
            Program(list(POINT)).read(part)
