"""A script that changes or computes its matrix does not hold it."""

import pytest
from read.samples import REAL, refusal, written

from certsep.read.operators import read_state

GIVEN = "rho = [4 0 0 -2; 0 1 0 0; 0 0 2 0; -2 0 0 3];\n"


@pytest.mark.parametrize(
    "line",
    [
        "for k=1:4, rho(k,k) = 1; end",
        "if noisy: rho = rho + eye(4)",
        "rho(1,end) = 0;",
        "rho[0][3] = 0",
        "rho[-1, 0] = 0",
        "rho[abs(rho) < 3] = 0",
        "rho[[1,4]] = 0;",
        "rho[1] = 9",
        "rho @= U",
        "rho .+= 1",
        "disp(1); rho(1,4) = 0",
        "p = 1; rho = rho.T",
        "for n in range(4): rho[n, n] += 3",
        "a, rho = f(3)",
        "rho, a = f(3)",
        "for rho in states: pass",
        "if noisy rho = other end",
        "rho[1,1] <- 0",
        "rho.data[0, 0] = 1",
        "rho.shape = 2",
        "np.add(a, b, out=rho)",
        "if noisy: np.fill_diagonal(rho, 1)",
    ],
)
def test_changes(tmp_path, line):
    path = written(tmp_path, GIVEN + line)
    assert "line 2 changes 'rho'" in refusal(path) and "changes" in refusal(path, variable="rho")


@pytest.mark.parametrize(
    "line",
    [
        "n = 2; tau = [1 0 0 0; 0 1 0 0; 0 0 1 0; 0 0 0 1]",
        "tau = (rho +\n eye(4))/5",
        "tau = rho.T",
        "rho2 = 0.25*eye(4)",
    ],
)
def test_a_second_matrix_is_not_passed_over(tmp_path, line):
    path = written(tmp_path, GIVEN + line)
    assert "choose one" in refusal(path) and read_state(path, variable="rho").matrix == REAL


@pytest.mark.parametrize(
    "line",
    [
        "eig(rho)",
        "np.linalg.eigvalsh(rho)",
        "np.savez('f', rho=rho)",
        "Tr rho = 10",
        "purity = certsep.purity(rho)",
        "Note:\nrho was measured twice",
        "basis = ['HH', 'HV', 'VH', 'VV']",
    ],
)
def test_lines_that_change_nothing(tmp_path, line):
    assert read_state(written(tmp_path, GIVEN + line)).matrix == REAL


@pytest.mark.parametrize("prompt", [">>> ", ">> ", "julia> ", "In [2]: "])
@pytest.mark.parametrize("command", ["rho = rho.T", "rho /= 2", "np.fill_diagonal(rho, 0)"])
def test_a_change_at_a_prompt(tmp_path, prompt, command):
    assert "line 2 changes 'rho'" in refusal(written(tmp_path, prompt + GIVEN + prompt + command))


@pytest.mark.parametrize("command", ["rho", "print(rho)", "import numpy as np"])
def test_a_look_at_a_prompt(tmp_path, command):
    assert read_state(written(tmp_path, f">>> {GIVEN}>>> {command}")).matrix == REAL


def test_named_parts_at_a_prompt_are_joined(tmp_path):
    text = ">> Re(rho) = [4 0 0 1; 0 1 0 0; 0 0 1 0; 1 0 0 4]\n"
    text += ">> Im(rho) = [0 0 0 2; 0 0 0 0; 0 0 0 0; -2 0 0 0]\n"
    assert read_state(written(tmp_path, text)).matrix.to_complex()[0, 3] == 0.1 + 0.2j


@pytest.mark.parametrize("prompt", ["", ">> "])
@pytest.mark.parametrize(
    "line",
    [
        "load other.mat",
        "load('other')",
        "run noise.m",
        "eval(text)",
        "x = exec(text)",
        'include("noise.jl")',
        "from noise import *",
        "add_noise()",
    ],
)
def test_unseen_code_may_change_anything(tmp_path, prompt, line):
    assert "line 2 may change 'rho'" in refusal(written(tmp_path, GIVEN + prompt + line), variable="rho")
    assert read_state(written(tmp_path, f"{prompt}{line}\n{GIVEN}"), variable="rho").matrix == REAL


def test_a_script_by_name_may_change_anything(tmp_path):
    assert "line 2 may change" in refusal(written(tmp_path, f">> {GIVEN}>> add_noise\n>> format long"))
    assert read_state(written(tmp_path, f">> {GIVEN}>> format long\n>> clc")).matrix == REAL


def test_a_function_of_the_script_may_change_anything(tmp_path):
    assert "line 3 may change" in refusal(written(tmp_path, f"def mix(p): rho[0, 0] += p\n{GIVEN}mix(3)"))


@pytest.mark.parametrize("prompt", ["", ">> "])
@pytest.mark.parametrize(
    ("line", "entry"),
    [
        ("E = 0.1", "E"),
        ("E = 0.1", "0.2E"),
        ("e = 0.1", "e^2"),
        ("J = 0.2;", "J"),
        ("pi = 3", "1/pi"),
        ("for i = 1:3", "i"),
        ("E, F = 0.1, 0.2", "E"),
        ("from constants import E", "E"),
        ("load constants.mat", "E"),
        ("def sqrt(x): return x", "sqrt(2)"),
    ],
)
def test_a_name_that_was_set_is_no_constant(tmp_path, prompt, line, entry):
    text = f"{prompt}{line}\nrho = [4 0 0 {entry}; 0 1 0 0; 0 0 1 0; {entry} 0 0 4]"
    assert "line 1 may set" in refusal(written(tmp_path, text), variable="rho")


@pytest.mark.parametrize(
    ("line", "entry"), [("i = sqrt(-1)", "i"), ("for i = 1:3", "1i"), ("E = 3", "10E-1i"), ("I = 1j", "I")]
)
def test_a_name_that_means_the_same(tmp_path, line, entry):
    text = f"{line}\nrho = [4 0 0 {entry}; 0 1 0 0; 0 0 1 0; -{entry} 0 0 4]"
    assert read_state(written(tmp_path, text), variable="rho").matrix.to_complex()[0, 3] == 0.1j


@pytest.mark.parametrize(
    "line",
    ["p = 1\n[V, rho] = eig(H);", "x = lmul!(rho, U)", "row = rho[0]; row[3] = 0", "a = rho; b = a; b *= 2"],
)
def test_a_change_through_another_name(tmp_path, line):
    assert "changes 'rho'" in refusal(written(tmp_path, GIVEN + line), variable="rho")
