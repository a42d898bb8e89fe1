import json

import numpy as np
import pytest
from read.families.symbolic import member, refusal

from certsep.read.meaning.families.family import read_family

ROWS = [["1-p", "0", "0", "i*p"], ["0", "p", "0", "0"], ["0", "0", "sqrt(p)", "0"], ["-i*p", "0", "0", "1"]]
MATRIX = np.array([[0.75, 0, 0, 0.25j], [0, 0.25, 0, 0], [0, 0, 0.5, 0], [-0.25j, 0, 0, 1]]) / 2.5
KET = np.array([np.cos(0.25), 0, 0, 1j * np.sin(0.25)])


def joined(within, between):
    return between.join(within.join(row) for row in ROWS)


PYTHON = f"[[{joined(', ', '], [')}]]"
BRACES = "{{" + joined(", ", "}, {").replace("sqrt(p)", "Sqrt[p]").replace("i*", "I ") + "}}"
LATEX = (
    "\\begin{pmatrix}"
    + joined(" & ", "\\\\\n").replace("sqrt(p)", "\\sqrt p").replace("*", "")
    + "\\end{pmatrix}"
)


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "my family.txt").write_text(text, encoding="utf-8")
        return tmp_path / "my family.txt"

    return save


@pytest.mark.parametrize(
    "text",
    [
        *(joined(within, "\r\n") for within in (",", " ", "\t", ";")),
        f"syms p real\n% a remark\nrho = 1/(1+p)*[{joined(' ', '; ')}];",
        f"from sympy import *\np = symbols('p', real=True)\nrho = Matrix({PYTHON})/2",
        f"np.array({PYTHON}, dtype=complex)",
        f"\\[Rho][p_] := 1/(2 + p) {BRACES}",
        json.dumps(ROWS, indent=1),
        joined(" ", "\n").replace("1-p", "1 - p"),
        "a,b,c,d\n" + joined(",", "\n"),
        "A family\n" + joined(",", "\n"),
        f"{LATEX} + {LATEX}",
        json.dumps({"rho": ROWS, "dims": [2, 2]}),
        f"\\begin{{equation}}\n\\rho_{{AB}}(p) = \\frac{{1}}{{8p+1}}\\,{LATEX}.\n\\end{{equation}}",
        f"$$\\hat\\rho = {LATEX}$$",
        "(1-p)|00><00| + i p|00><11| - i p|11><00|\n + p|01><01| + sqrt(p)|10><10| + |11><11|",
    ],
)
def test_matrices(saved, text):
    family = read_family(saved(text), over="p=0:1")
    assert np.allclose(member(family, p="1/4"), MATRIX)
    assert (family.name, family.dims, len(family.components[0].entries)) == ("my-family", (2, 2), 5)


@pytest.mark.parametrize(
    "text",
    [
        "cos(θ)\n0\n0\ni*sin(θ)",
        "psi = [cos(theta), 0, 0, -1i*sin(theta)]'",
        r"{Cos[\[Theta]], 0, 0, I Sin[\[Theta]]}",
        r"$|\psi(\theta)\rangle = \cos\theta\,|00\rangle + i\sin\theta\,|11\rangle$",
        r"\ket{\psi} = \frac{1}{\sqrt2}\left(\cos\theta\ket{00} + e^{i\pi/2}\sin\theta\ket{11}\right)",
        r"\begin{pmatrix}\cos\theta & 0 & 0 & i\sin\theta\end{pmatrix}^T",
    ],
)
def test_kets(saved, text):
    family = read_family(saved(text), over="θ=0:1")
    assert np.allclose(member(family, theta="1/4"), np.outer(KET, KET.conj()))
    assert len(family.components[0].ket) == 2


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (joined(" ", "\n").replace("1-p", "1 -p"), "equally long"),
        (joined(",", "\n").replace("sqrt(p)", "q"), "no range"),
        (f"p = 0.3\nrho = {PYTHON}", "a value"),
        (f"rho = {PYTHON}\nrho = rho.T", "changes 'rho'"),
        (f">>> rho = {PYTHON}\n>>> rho = rho.T", "changes 'rho'"),
        (f"{PYTHON}\n{PYTHON}", "2 arrays or formulas"),
        (f"{PYTHON} + p", "beside the matrix"),
        (f"(1)+(p)*{PYTHON}", "common factor"),
        (f"log(rho) = {PYTHON}", "no numbers"),
        (f"q = symbols('p')\n{PYTHON}", "renames"),
        (f"# basis order: HH VH HV VV\n{PYTHON}", "reorder"),
        (f"1 + p {LATEX}", "beside the matrix"),
        (f"\\rho^2 = {LATEX}", "plain name"),
        (LATEX.replace("-ip", "-pi"), "p times i"),
        ("p|00>\n|11>", "2 arrays or formulas"),
        (json.dumps({"re": ROWS, "im": ROWS}), "keys"),
        ("", "no numbers"),
    ],
)
def test_refusals(saved, text, reason):
    assert reason in refusal(saved(text), over="p=0:1")
