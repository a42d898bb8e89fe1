"""A channel gives its Choi state in every form, as an object, a print or an array."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.io
from read.samples import refusal, written

import certsep
from certsep.cli import main
from certsep.read.operators import read_observable, read_state

qutip = pytest.importorskip("qutip")
info = pytest.importorskip("qiskit.quantum_info")


def kraus(before, after):
    """Three operators of a random channel."""
    real, imag = np.random.default_rng(before + after).normal(size=(2, 3 * after, before))
    return list(np.linalg.qr(real + 1j * imag)[0].reshape(3, after, before))


def choi(operators):
    size = operators[0].shape[1]
    units = np.eye(size * size).reshape(-1, size, size)
    return sum(np.kron(unit, each @ unit @ each.conj().T) for unit in units for each in operators) / size


def is_the_choi_state(found, operators):
    is_close = np.linalg.norm(found.matrix.to_complex() - choi(operators)) <= found.radius + 1e-14 < 1e-5
    return is_close and found.dims == operators[0].shape[::-1] and "Warning" not in " ".join(found.notes)


def objects(operators):
    own = info.Kraus(operators)
    superoperator = sum(qutip.sprepost(qutip.Qobj(each), qutip.Qobj(each).dag()) for each in operators)
    found = [
        own,
        info.Choi(own),
        info.SuperOp(own),
        info.Stinespring(own),
        superoperator,
        qutip.to_choi(superoperator),
    ]
    if operators[0].shape == (2, 2):
        found += [info.PTM(own), info.Chi(own), qutip.to_chi(superoperator)]
    return found


@pytest.mark.parametrize("sides", [(2, 2), (2, 3), (3, 2)])
def test_objects_and_their_prints(tmp_path, sides):
    operators = kraus(*sides)
    for channel in objects(operators):
        assert is_the_choi_state(read_state(channel), operators), channel
        assert is_the_choi_state(read_state(written(tmp_path, str(channel))), operators), channel
        with pytest.raises(certsep.InputError, match="channel, not an observable"):
            read_observable(channel)


@pytest.mark.parametrize("form", [info.PTM, info.Chi])
def test_two_qubits_in_the_pauli_basis(form):
    assert is_the_choi_state(read_state(form(info.Kraus(kraus(4, 4)))), kraus(4, 4))


@pytest.mark.parametrize("sides", [(2, 2), (2, 3)])
def test_kraus_operators_in_each_container(tmp_path, sides):
    operators = kraus(*sides)
    np.save(tmp_path / "stack.npy", operators)
    np.savez(tmp_path / "named.npz", **{f"K{n}": each for n, each in enumerate(operators)})
    scipy.io.savemat(tmp_path / "layers.mat", {"K": np.dstack(operators)})
    text = written(tmp_path, "\n".join(f"K{n} = {each.tolist()}" for n, each in enumerate(operators)))
    files = [text, *(tmp_path / name for name in ("stack.npy", "named.npz", "layers.mat"))]
    lists = [
        operators,
        np.array(operators),
        [each.tolist() for each in operators],
        list(map(qutip.Qobj, operators)),
    ]
    for source in (*files, *lists):
        assert is_the_choi_state(read_state(source, channel="kraus"), operators), source


@pytest.mark.parametrize(
    ("form", "kind"), [("choi", info.Choi), ("superoperator", info.SuperOp), ("ptm", info.PTM)]
)
def test_arrays(form, kind):
    assert is_the_choi_state(read_state(kind(info.Kraus(kraus(2, 2))).data, channel=form), kraus(2, 2))


def test_the_sides_of_a_choi_matrix_are_never_guessed():
    matrix = choi(kraus(2, 3))
    assert "input x output" in refusal(matrix, channel="choi")
    assert is_the_choi_state(read_state(matrix, channel="choi", dims="2x3"), kraus(2, 3))
    assert "input x output" in refusal(info.Kraus(kraus(2, 3)), dims="3x2")
    assert "its form is kraus" in refusal(info.Kraus(kraus(2, 3)), channel="choi")


def test_the_transposition_is_not_completely_positive():
    assert "not completely positive" in refusal(np.diag([1, 1, -1, 1]), channel="ptm")


def test_a_map_that_loses_trace_gets_a_warning():
    for source, form in (([np.diag([1, 0.5])], "kraus"), (np.diag([1, 0, 0, 2]), "choi")):
        assert any("does not keep the trace" in note for note in read_state(source, channel=form).notes)


@pytest.mark.parametrize("size", [2, 3])
def test_depolarising_breaks_entanglement_up_to_one_over_d_plus_one(size):
    result = certsep.threshold([np.eye(size)], channel="kraus", width=1e-3)
    assert result.lower <= Fraction(1, size + 1) <= result.upper
    assert "it breaks entanglement for V <=" in str(result) and "does not break entanglement" in str(result)


@pytest.mark.parametrize(
    ("n", "gamma"), [("1/2", "0.82"), ("1/2", "0.84"), ("1/10", "0.92"), ("1/10", "0.93")]
)
def test_generalised_amplitude_damping(tmp_path, capsys, n, gamma):
    n, gamma = Fraction(n), Fraction(gamma)
    path = written(
        tmp_path,
        f"K0 = sqrt({1 - n})*[1 0; 0 sqrt({1 - gamma})]\nK1 = [0 sqrt({gamma * (1 - n)}); 0 0]\n"
        f"K2 = sqrt({n})*[sqrt({1 - gamma}) 0; 0 1]\nK3 = [0 0; sqrt({gamma * n}) 0]",
    )
    saved = str(tmp_path / "a.cert.json")
    assert main(["decide", str(path), "--channel", "kraus", "-o", saved]) == 0
    said = "breaks entanglement" if n * (1 - n) * gamma**2 >= 1 - gamma else "does not break entanglement"
    assert said in capsys.readouterr().out
    assert main(["verify", saved, "--state", str(path), "--channel", "kraus"]) == 0
