"""One expression, in each notation and each container, is one operator for every command."""

import gzip
import re
from fractions import Fraction
from functools import partial, reduce
from typing import NamedTuple

import numpy as np
import pytest
from certified import quick
from hypothesis import given
from hypothesis import strategies as st
from read.families.symbolic import member
from read.samples import refusal, workbook

import certsep
from certsep import InputError
from certsep.read.meaning.families.family import read_family
from certsep.read.meaning.measured.table import read_rows
from certsep.read.operators import read_observable, read_state

PAULIS = {
    "I": np.eye(2),
    "X": np.array([[0, 1], [1, 0]]),
    "Y": np.array([[0, -1j], [1j, 0]]),
    "Z": np.diag([1, -1]),
}
KETS = {"0": [1, 0], "1": [0, 1], "+": [1, 1], "-": [1, -1], "R": [1, 1j]}
BELLS = {("Phi", "Φ", "+"): [1, 0, 0, 1], ("Phi", "Φ", "-"): [1, 0, 0, -1], ("Psi", "Ψ", "-"): [0, 1, -1, 0]}
P = Fraction(1, 5)  # the value of the parameter p


class Spelled(NamedTuple):
    matrix: np.ndarray
    plain: str
    unicode: str
    latex: str


def projector(ket):
    return np.outer(ket, np.conj(ket)) / np.vdot(ket, ket)


def word(letters):
    sigmas = {"I": ("𝟙", r"\mathbb{I}")} | {a: (f"σ{a.lower()}", rf"\sigma_{a.lower()}") for a in "XYZ"}
    unicode, latex = zip(*map(sigmas.get, letters))
    return Spelled(
        reduce(np.kron, map(PAULIS.get, letters)), letters, "⊗".join(unicode), r" \otimes ".join(latex)
    )


def dirac(labels):
    matrix = projector(np.kron(*map(KETS.get, labels)))
    inside = ",".join(labels)
    return Spelled(
        matrix, f"|{inside}><{inside}|", f"|{inside}⟩⟨{inside}|", rf"\ket{{{inside}}}\bra{{{inside}}}"
    )


def bell(key):
    name, letter, sign = key
    latex = rf"\lvert\{name}^{{{sign}}}\rangle\langle\{name}^{sign}\rvert"
    return Spelled(
        projector(BELLS[key]), f"|{name}{sign}><{name}{sign}|", f"|{letter}{sign}⟩⟨{letter}{sign}|", latex
    )


def spin(axis):
    pauli = PAULIS[axis.upper()]
    matrix = (np.kron(pauli, np.eye(2)) + np.kron(np.eye(2), pauli)) / 2
    return Spelled(matrix, f"J{axis}", f"J_{axis}", f"J_{{{axis}}}")


def pair(a, b):
    """A matrix on the first qubit, and a Pauli matrix on the second."""
    lists = f"[[{a}, {b}], [{b}, 1]]"
    latex = rf"\begin{{pmatrix}} {a} & {b} \\ {b} & 1 \end{{pmatrix}} \otimes \sigma_z"
    return Spelled(
        np.kron([[a, b], [b, 1]], PAULIS["Z"]), f"kron({lists}, Z)", f"[{a} {b}; {b} 1] ⊗ Z", latex
    )


def joined(matrix, templates, *parts):
    return Spelled(
        matrix, *(template.format(*(part[n] for part in parts)) for n, template in enumerate(templates, 1))
    )


FACTORS = [
    Spelled(2, "2*({})", "2({})", r"2\left({}\right)"),
    Spelled(-0.25, "(-0.25*({}))", "(−0.25·({}))", r"\left(-0.25\,({})\right)"),
    Spelled(1 / 3, "({})/3", "1/3 ({})", r"\frac{{1}}{{3}}({})"),
    Spelled(0.5**0.5, "({})/sqrt(2)", "({})/√2", r"\frac{{{}}}{{\sqrt 2}}"),
    Spelled(float(P), "p*({})", "p·({})", r"p\,({})"),
    Spelled(float(1 - P), "(1-p)*({})", "(1−p)({})", r"(1 - p)\cdot({})"),
]
ATOMS = st.one_of(
    st.text("IXYZ", min_size=2, max_size=2).map(word),
    st.text(list(KETS), min_size=2, max_size=2).map(dirac),
    st.sampled_from(list(BELLS)).map(bell),
    st.sampled_from("xyz").map(spin),
    st.builds(pair, st.integers(-2, 2), st.integers(-2, 2)),
)
EXPRESSIONS = st.recursive(
    ATOMS,
    lambda inner: st.one_of(
        st.builds(lambda a, b: joined(a.matrix + b.matrix, ["{} + {}"] * 3, a, b), inner, inner),
        st.builds(
            lambda a, b: joined(a.matrix - b.matrix, ["{} - ({})", "{} − ({})", "{}-({})"], a, b),
            inner,
            inner,
        ),
        st.builds(lambda c, a: joined(c.matrix * a.matrix, c[1:], a), st.sampled_from(FACTORS), inner),
        inner.map(lambda a: joined(a.matrix @ a.matrix, ["({})**2", "({})²", "({})^{{2}}"], a)),
    ),
    max_leaves=4,
)


def containers(text, folder):
    (folder / "plain.txt").write_text(text, encoding="utf-8")
    (folder / "named.tex.gz").write_bytes(gzip.compress(f"Our operator\nrho = {text}\n".encode("utf-16")))
    (folder / "sheet.xlsx").write_bytes(workbook(data=[[text]]))
    return [text, *(folder / name for name in ("plain.txt", "named.tex.gz", "sheet.xlsx"))]


def is_right_or_refused(expected, read, source):
    try:
        found = read(source)
    except InputError:
        return False
    assert np.allclose(found, expected)
    return True


@quick(25)
@given(EXPRESSIONS, st.integers(1, 3))
def test_an_expression_is_never_another_operator(tmp_path_factory, expression, notation):
    folder, shift = tmp_path_factory.mktemp("grammar"), 2 + int(np.linalg.norm(expression.matrix))
    text = f"{expression[notation]} + {shift} " + ["I", "𝟙", r"\mathbb{1}"][notation - 1]
    matrix = expression.matrix + shift * np.eye(4)
    fixed, state = re.sub(r"(?<![A-Za-z{])p(?![A-Za-z])", "(1/5)", text), matrix / np.trace(matrix)
    point = {"p": P, "V": 1} if text != fixed else {"V": 1}

    def as_a_family(source):
        return member(read_family(source, "2x2", over=dict.fromkeys(point, (0, 1)), visibility="V"), **point)

    for source in containers(fixed, folder):
        is_read = is_right_or_refused(matrix, partial(read_observable, dims="2x2"), source)
        assert is_right_or_refused(state, partial(read_state, dims="2x2"), source) == is_read
        assert is_read or "[" in text or not isinstance(source, str), text
    is_right_or_refused(matrix, lambda source: next(read_rows([(source, 0)], "2x2")).to_complex(), fixed)
    for source in containers(text, folder):
        is_right_or_refused(state, as_a_family, source)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1/5|Φ+><Φ+| + (1-1/5) I/4", projector([1, 0, 0, 1]) / 5 + np.eye(4) / 5),
        ("(I - |Ψ⁻⟩⟨Ψ⁻|)/3", (np.eye(4) - projector([0, 1, -1, 0])) / 3),
        ("(I+Z)⊗(I+X)/4", projector([1, 1, 0, 0])),
        ("I/2 ⊗ |1><1|", np.diag([0, 1, 0, 1]) / 2),
        ("I_3/3 ⊗ |1><1|", np.diag([0, 1] * 3) / 3),
        (r"|0\rangle^{\otimes 3} + |1\rangle^{\otimes 3}", projector([1, 0, 0, 0, 0, 0, 0, 1])),
        ("XY|00> + |00>", projector([1, 0, 0, 1j])),
        ("|00> + I|11>", projector([1, 0, 0, 1j])),
        ("|00><00|/2 + |22><22|/2 + 0 I", np.diag([1, 0, 0, 0, 0, 0, 0, 0, 1]) / 2),
    ],
)
def test_states_as_a_paper_writes_them(text, expected):
    assert np.allclose(read_state(text), expected)


def test_the_werner_family():
    result = certsep.sweep("p|Φ+><Φ+| + (1-p) I/4", over="p=0:1")
    assert result.lower <= Fraction(2, 3) <= result.upper and result.verdict == "bracketed"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("(X+Z)(X+Z)+II", "multiplies sums"),
        ("kron([[1,0],[0,1]]*[[1,1],[1,1]], eye(2))", "beside the matrix"),
        ("|00><00| + 1/4", "same parties"),
        ("[1 0 0 0; 0 1 0 0; 0 0 1 0; 0 0 0 1] + 1", "beside the matrix"),
        ("Jx^2 + Jy^2", "how many parties"),
        ("Jx ⊗ Z", "spans all"),
        ("X0⊗(Z0+Z1)", "different numbered qubits"),
        ("exp(XX)", "of an operator"),
        ("|00>/ZZ", "divides by an operator"),
        ("(XX+ZZ)^65", "from 1 to 64"),
        ("(XX+2ZZ+3XY+5ZI+7IX)^64", "multiplied out"),
        ("|00><00| + I_9", "dimension 9"),
        ("|0>^⊗9", "limit of dimension"),
        ("kron([10,][,[2,1]], Z)", "a list for an entry"),
    ],
)
def test_refusals(text, reason):
    assert reason in refusal(text)


def test_the_last_digit_of_a_sum_of_words_counts():
    result = certsep.decide("II + 0.34*XX + 0.33*ZZ - 0.34*YY")
    assert result.verdict == "entangled" and any(
        "last place" in note or "last digit" in note for note in result.notes
    )


@pytest.mark.parametrize(
    "text",
    [r"\sigma_{1}^{x}\sigma_{2}^{z} + 0 I", r"2(\sigma_{x} \otimes \sigma_z)/2", "(σx1 σz2)", "(X_1 Z_2)^1"],
)
def test_subscripts(text):
    assert np.array_equal(read_observable(text, dims="2x2"), word("XZ").matrix)
