from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import scipy.sparse
from read.samples import COMPLEX, REAL, TENTHS, covers, exact, is_close, refusal, written

from certsep.read.operators import read_observable, read_state

INTEGERS = REAL.re.tolist()


@pytest.mark.parametrize(
    "source",
    [
        INTEGERS,
        REAL,
        [np.array(row) for row in INTEGERS],
        np.array(INTEGERS, dtype=np.int8),
        np.array(INTEGERS, dtype=object) * 10**30,
        [[Fraction(n, 10) for n in row] for row in INTEGERS],
        [[Decimal(n) / 10 for n in row] for row in INTEGERS],
        scipy.sparse.csr_array(INTEGERS),
        scipy.sparse.coo_matrix(INTEGERS),
        flint.fmpz_mat(INTEGERS),
        flint.fmpq_mat(INTEGERS) / 10,
        mpmath.matrix(INTEGERS),
    ],
    ids=lambda source: type(source).__name__,
)
def test_exact_objects(source):
    found = read_state(source)
    assert (found.matrix, found.radius) == (REAL, 0)


def test_floats_in_lists_are_doubles():
    rows = (TENTHS / 10).tolist()
    assert is_close(read_state(rows), COMPLEX)
    rows[1][1] = Fraction(1, 10)
    assert is_close(read_state(rows), COMPLEX)


def test_high_precision_is_kept():
    with mpmath.workdps(60):
        assert is_close(read_state(mpmath.matrix(TENTHS.tolist()) / 10), COMPLEX, 1e-55)
        assert is_close(read_state(mpmath.matrix((TENTHS / 10).tolist())), COMPLEX)
    with flint.ctx.workprec(200):
        assert is_close(read_state(flint.acb_mat(TENTHS.tolist()) / 10), COMPLEX, 1e-55)


def test_a_wide_ball_is_covered():
    matrix = flint.arb_mat(INTEGERS)
    matrix[0, 0] = flint.arb(4, 0.125)
    assert covers(read_observable(matrix), REAL * 10 + exact(np.diag([1, 0, 0, 0]), 8))


def test_a_wide_ball_does_not_excuse_a_radius_that_holds_no_state():
    matrix = flint.arb_mat(np.diag([1.05, -0.05, 0, 0]).tolist())
    matrix[0, 1] = flint.arb(0, 0.01)
    assert "no state is shown to lie within the radius 0.02" in refusal(matrix, radius=0.02)


def test_sympy():
    sympy = pytest.importorskip("sympy")
    matrix = sympy.Matrix(COMPLEX.re.tolist()) + sympy.I * sympy.Matrix(COMPLEX.im.tolist())
    assert read_state(matrix / 10).matrix == COMPLEX
    assert is_close(read_state(matrix * 0.1), COMPLEX)
    assert is_close(read_state(matrix * sympy.sqrt(2) * sympy.pi), COMPLEX, 1e-30)
    assert "symbol p" in refusal(matrix * sympy.Symbol("p"))
    assert "finite" in refusal(sympy.Matrix([sympy.oo, 0, 0, 1]))


def test_qutip(tmp_path):
    qutip = pytest.importorskip("qutip")
    ket = qutip.tensor(qutip.Qobj([[1], [1j]]), qutip.basis(3, 2))
    truth = exact([0, 0, 1, 0, 0, 1j]).outer() * Fraction(1, 2)
    prints = [written(tmp_path, str(x), f"{x.type}.txt") for x in (ket, ket.proj())]
    for source in (ket, ket.dag(), ket.proj(), *prints):
        found = read_state(source)
        assert (found.dims, found.matrix) == ((2, 3), truth)
    assert read_state(qutip.qeye(4)).dims == (2, 2)
    assert "contradict" in refusal(ket, dims=(3, 2))
    assert "operator-ket" in refusal(qutip.operator_to_vector(qutip.sigmax()))


def test_qiskit_lists_its_subsystems_from_the_right(tmp_path):
    info = pytest.importorskip("qiskit.quantum_info")
    ket = info.Statevector([1, 1j]).expand(info.Statevector([0, 1, 2]))
    assert ket.dims() == (2, 3)  # subsystem 0 is the qubit
    truth = exact([0, 1, 2]).outer().kron(exact([1, 1j]).outer()) * Fraction(1, 10)
    state = info.DensityMatrix(ket)
    for source in (ket, state, written(tmp_path, repr(state)), written(tmp_path, repr(ket), "ket.txt")):
        found = read_state(source)
        assert (found.dims, found.matrix) == ((3, 2), truth)
        assert any("Qiskit, reversed" in note for note in found.notes)
    assert "contradict" in refusal(state, dims=(2, 3))
    assert read_observable(info.SparsePauliOp("ZI")).matrix == exact(np.diag([1, 1, -1, -1]))


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (None, "NoneType"),
        (0.5, "float"),
        ([], "no numbers"),
        ([[1, 0], [0]], "row 2"),
        ([1, None, 0, 0], "entry 2"),
        ([1, [0], 0, 0], "entry 2"),
        ([1, 10**5000, 0, 0], "limits"),
        ([mpmath.mpf("1e1000000000"), 0, 0, 0], "limits"),
        (np.diag([1, np.inf, 1, 1]), "row 2, column 2"),
        (np.ones((4, 4, 4)), "4x4x4"),
        (np.ones((4, 2)), "4x2"),
        (np.ma.masked_equal(np.eye(4), 0), "masked"),
        (np.broadcast_to(0.0, (10**6, 10**6)), "limit of 256"),
        (scipy.sparse.coo_array((10**9, 10**9)), "limit of 256"),
        ([[0] * 10**5] * 10**5, "limit of 256"),
        (flint.nmod_mat(INTEGERS, 7), "nmod"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(source, words):
    assert words in refusal(source)
