import subprocess
import sys

import numpy as np
import pytest
import sympy
from certified import ROOT
from read.families.symbolic import member, refusal

from certsep.read.meaning.families.family import read_family

t = sympy.Symbol("t", real=True)
AMPLITUDES = [sympy.cos(t), 0.5, 0, sympy.exp(sympy.I * t)]


@pytest.mark.parametrize(
    "source", [sympy.Matrix(AMPLITUDES), AMPLITUDES, np.array(AMPLITUDES), ["cos(t)", 0.5 + 0j, 0, "e^(i t)"]]
)
def test_kets(source):
    ket = np.array([np.cos(0.5), 0.5, 0, np.exp(0.5j)])
    expected = np.outer(ket, ket.conj()) / np.vdot(ket, ket)
    assert np.allclose(member(read_family(source, over={t: (0, 1)}), t="1/2"), expected)


@pytest.mark.parametrize("name", ["I", "E", "pi"])
def test_a_symbol_is_never_a_constant(name):
    assert "cannot be a parameter" in refusal(sympy.Matrix([t, 0, 0, sympy.Symbol(name)]), over="t=0:1")


@pytest.mark.parametrize(
    "entry", [sympy.Function("cos")(t), sympy.gamma(t), sympy.oo, None, float("nan"), True]
)
def test_other_entries_are_refused(entry):
    assert "entry 4" in refusal([t, 0, 0, entry], over="t=0:1")


def test_sympy_is_not_imported_for_strings():
    code = (
        "import sys; from certsep.read.meaning.families.family import read_family; "
        "read_family(['t', 0, 0, 1], over='t=0:1'); assert 'sympy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=ROOT)
