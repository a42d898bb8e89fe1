import json
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
from read.samples import COMPLEX, INPUTS, TENTHS, exact, projector, refusal, saved, written

from certsep.read.containers.files import numpy_files
from certsep.read.operators import read_observable, read_state

STACK = np.array([np.eye(4), TENTHS, np.ones((4, 4)), np.diag([1, 2, 3, 4])])
LAST = np.moveaxis(STACK, 0, -1)
CELLS = np.empty(4, dtype=object)
CELLS[:] = list(STACK)
FILES = {
    "first.npy": saved(np.save, STACK),
    "fortran.npy": saved(np.save, np.asfortranarray(STACK)),
    "only last.npy": saved(np.save, LAST[:, :, :3]),
    "positional.npz": saved(np.savez, *STACK),
    "parts.npz": saved(np.savez, states_re=STACK.real, states_im=STACK.imag),
    "last.mat": saved(scipy.io.savemat, {"states": LAST}),
    "only first.mat": saved(scipy.io.savemat, {"states": STACK[:3]}),
    "cells.mat": saved(scipy.io.savemat, {"states": CELLS}),
    "pairs.json": json.dumps(np.stack([STACK.real, STACK.imag], -1).tolist()),
    "records.json": json.dumps([{"rho": m.astype(str).tolist(), "time": 3} for m in STACK]),
    "parts.json": json.dumps([{"re": m.real.tolist(), "im": m.imag.tolist()} for m in STACK]),
    "print.txt": str(STACK),
    "reprs.txt": "\n".join(map(repr, STACK)),
    "loop.txt": "".join(f"rho =\n{m}\n" for m in STACK),
    "matlab.txt": "".join(f"rho(:,:,{n}) =\n{m}\n" for n, m in enumerate(STACK, 1)),
    "julia.txt": "4×4×4 Array{Int64, 3}:\n"
    + "".join(f"[:, :, {n}] =\n{m}\n" for n, m in enumerate(STACK, 1)),
}


@pytest.mark.parametrize("name", FILES)
def test_one_of_a_stack(tmp_path, name):
    path = written(tmp_path, FILES[name], name)
    assert "index=" in refusal(path) and "each=True" in refusal(path)
    found = read_state(path, index=1)
    assert (found.matrix, found.origin.index) == (COMPLEX, 1)
    assert read_state(path, index=2).matrix == exact(np.ones((4, 4)), 4)


@pytest.mark.parametrize("source", [STACK, list(STACK), STACK.tolist(), [read_state(m) for m in STACK]])
def test_a_stack_in_python(source):
    assert read_state(source, index=np.int64(1)).matrix == COMPLEX
    for index in (4, -1, 1.0, True, "1"):
        assert "from 0 to 3" in refusal(source, index=index)


def test_a_list_of_qutip_objects_keeps_their_dims():
    qutip = pytest.importorskip("qutip")
    found = read_state([qutip.basis([2, 3], [0, 0]), qutip.basis([3, 2], [0, 1])], index=1)
    assert (found.dims, found.matrix) == ((3, 2), projector([0, 1, 0, 0, 0, 0]))


def test_only_normalised_rows_are_a_stack_of_kets():
    kets = np.array([[1, 0, 0, 0], [0.5, 0.5, 0.5, -0.5], [0, 1, 0, 0]])
    assert read_state(kets, index=1).matrix == read_state(kets.T, index=1).matrix == projector([1, 1, 1, -1])
    assert "from 0 to 0" in refusal(100 * np.abs(kets), index=1)


def test_a_long_stack_is_not_loaded_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(numpy_files, "MAX_BYTES", 512)
    assert read_state(written(tmp_path, FILES["first.npy"]), index=1).matrix == COMPLEX


@pytest.mark.parametrize("name", ["octave.txt", "octave.mat", "octave.h5.gz"])
def test_what_octave_saves(name):
    for variable, index in [
        ("rho", None),
        ("run.rho", None),
        ("c{2}", None),
        ("c", 1),
        ("st", 1),
        ("sa.rho", 1),
    ]:
        assert read_state(INPUTS / name, variable=variable, index=index).matrix == COMPLEX
    assert read_observable(INPUTS / name, variable="k").matrix == exact(TENTHS.real)
    assert name.endswith(".txt") or read_state(INPUTS / name, variable="s").matrix == COMPLEX


@pytest.mark.parametrize(
    "array",
    [TENTHS.view(float), np.hstack([TENTHS.real, TENTHS.imag]), np.stack([TENTHS.real, TENTHS.imag])],
    ids=["interleaved", "side by side", "layers"],
)
def test_two_parts_in_one_real_array(tmp_path, array):
    assert read_state(array).matrix == COMPLEX
    text = "\n".join(" ".join(map(str, row)) for row in array) if array.ndim == 2 else str(array)
    assert read_state(written(tmp_path, text)).matrix == COMPLEX


@pytest.mark.parametrize("error", [0.01, 1e-9])
def test_values_between_their_errors_are_no_complex_matrix(error):
    assert "4x8" in refusal((np.eye(4) / 4 + 1j * error).view(float))


def test_keeping_some_parties():
    ket = [2, 0, 0, 0, 0, 0, 1, 1]
    first = exact([[4, 0, 0, 2], [0, 0, 0, 0], [0, 0, 0, 0], [2, 0, 0, 2]], 6)
    last = exact([[4, 0, 0, 0], [0, 0, 0, 0], [0, 0, 1, 1], [0, 0, 1, 1]], 6)
    assert read_state(ket, dims="2x2x2", keep="AB").matrix == first
    assert read_state(ket, dims="2x2x2", keep=[1, 2]).matrix == last
    assert read_state(np.eye(24), dims="2x3x4", keep="ca").dims == (2, 4)
    for keep in ("A", "AD", "AA", [0, 3], 1):
        assert "two or more of the parties A, B, C" in refusal(ket, dims="2x2x2", keep=keep)


def test_the_radius_covers_the_partial_trace_of_the_whole_ball():
    found = read_state(np.eye(16), dims="2x2x4", keep="AB", radius="0.04")
    edge = read_state(np.diag([1 + 0.16, 1 - 0.16, 1 - 0.16, 1 + 0.16]).round(2))  # ZZI/100 has norm 0.04
    assert (found.matrix - edge.matrix).norm_squared() <= (found.radius + edge.radius) ** 2
    assert found.radius == Fraction(8, 100)
