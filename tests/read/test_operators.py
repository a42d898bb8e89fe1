from fractions import Fraction

import numpy as np
import pytest
from labs import lab_file
from read.samples import COMPLEX, INPUTS, TENTHS, exact, is_close, refusal, written

from certsep.model.exact import Operator
from certsep.read.operators import read_observable, read_state


def x_state(outer, inner, corner, denominator):
    rows = [[outer, 0, 0, corner], [0, inner, 0, 0], [0, 0, inner, 0], [np.conj(corner), 0, 0, outer]]
    return exact(rows, denominator)


@pytest.mark.parametrize(
    ("name", "truth"),
    [
        ("matlab-literal.txt", x_state(4, 1, -3j, 10)),
        ("julia.txt", x_state(4, 1, -3j, 10)),
        ("mathematica.txt", x_state(2, 1, -1j, 6)),
        ("spreadsheet.csv", x_state(4, 1, 3, 10)),
        ("unicode.txt", x_state(3, 2, -1, 10)),
        ("counts.txt", x_state(40, 10, 5, 100)),
    ],
)
def test_exact_samples(name, truth):
    found = read_state(INPUTS / name)
    assert (found.matrix, found.dims, found.radius, found.name) == (truth, (2, 2), 0, name[:-4])


def test_samples_in_doubles():
    truth = x_state(4, 1, -3j, 10)
    assert is_close(read_state(INPUTS / "savetxt-complex.txt"), truth)
    assert is_close(read_state(INPUTS / "one-variable.mat"), truth)
    assert is_close(read_state(INPUTS / "part-real.txt", imag=INPUTS / "part-imag.txt"), truth)
    assert 0 < read_state(INPUTS / "edge.npy").radius < 1e-13


def test_two_roundings_of_one_state_overlap():
    short, long = (read_state(INPUTS / name) for name in ("format-short.txt", "save-ascii.txt"))
    assert is_close(short, long.matrix, 2e-3) and 1e-8 < long.radius < 1e-7
    assert 1e-8 < read_state(INPUTS / "numpy-print.txt").radius < 1e-6


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("ket.txt", {}, ["2x3", "3x2"]),
        ("ket.txt", {"dims": "3x3"}, ["9", "6"]),
        ("not-hermitian.txt", {}, ["row 1, column 2", "row 2, column 1"]),
        ("linear-inversion.txt", {}, ["-0.0213", "radius="]),
        ("ragged.txt", {}, ["line 2"]),
        ("nan.txt", {}, ["row 2, column 2"]),
        ("elided.txt", {}, ["left entries out"]),
        ("absent.txt", {}, ["absent.txt", "No such file"]),
        ("", {}, ["directory"]),
        ("counts.txt", {"radius": -1}, ["radius"]),
        ("counts.txt", {"variable": "rho"}, ["leave out variable="]),
        ("counts.txt", {"imag": INPUTS / "ket.txt"}, ["4x4", "6"]),
        ("counts.txt", {"imag": INPUTS / "julia.txt"}, ["itself complex"]),
    ],
)
def test_refusals(name, options, words):
    message = refusal(INPUTS / name, **options)
    assert all(word in message for word in words)


def test_notes_echo_what_was_understood():
    assert "Divided by the trace, 100." in read_state(INPUTS / "counts.txt").notes
    assert "ket" in read_observable(INPUTS / "ket.txt", dims="2x3").notes[0]
    assert read_state(INPUTS / "linear-inversion.txt", radius="0.06").radius == Fraction(6, 100)


def test_built_ins_and_files_that_shadow_them(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert read_state("bell").matrix == x_state(1, 0, 1, 2)
    assert read_state("ghz:3", dims="2x4").dims == (2, 4)
    assert not set(read_state("horodecki3x3:1/4").name) & set(":/")
    assert "tiles" in refusal("tyles")
    written(tmp_path, "1 0 0 0", "bell")
    found = read_state("bell")
    assert found.matrix == exact(np.diag([1, 0, 0, 0])) and "not the built-in" in found.notes[0]


def test_operators_pass_through_and_never_lose_radius():
    operator = Operator(COMPLEX, (2, 2), Fraction(1, 100), "mine")
    assert read_state(operator) == operator
    assert read_state(operator, radius=0).radius == Fraction(1, 100)
    assert read_state(operator, radius=0.1).radius == Fraction(1, 10)
    assert "not a state" in refusal(read_observable(TENTHS))


def test_the_largest_dimension():
    ket = np.arange(256) % 7
    assert read_state(np.outer(ket, ket), dims="16x16").radius == 0


@pytest.mark.parametrize(
    ("name", "dims", "variable"),
    [
        ("ions-mixture.npy", "2x4", None),
        ("tomography.mat", "2x2", "rho_MLE"),
        ("ghz3.mtx", "2x2x2", None),
        ("two-qutrits.mtx", "3x3", None),
        ("five-qubits.mtx", "2x16", None),
    ],
)
def test_a_labs_files(name, dims, variable):
    assert read_state(lab_file(name), dims=dims, variable=variable).radius < 1e-13


def test_the_example_in_the_manual_runs():
    manual = (INPUTS.parents[1] / "docs" / "input.md").read_text(encoding="utf-8")
    exec(manual.split("```python\n")[1].split("```")[0], {})
