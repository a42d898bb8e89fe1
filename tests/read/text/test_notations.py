"""Dirac notation, LaTeX, printed dictionaries and other libraries' prints."""

import numpy as np
import pytest
from read.samples import COMPLEX, exact, is_close, projector, refusal, written

from certsep.read.operators import read_observable, read_state

BODY = r"4 & 0 & 0 & -2i \\ 0 & 1 & 0 & 0 \\ 0 & 0 & 2 & 0 \\ 2\mathrm{i} & 0 & 0 & 3"
PMATRIX = rf"\begin{{pmatrix}} {BODY} \end{{pmatrix}}"
REAL_PART = r"\begin{pmatrix} 4&0&0&0 \\ 0&1&0&0 \\ 0&0&2&0 \\ 0&0&0&3 \end{pmatrix}"
IMAGINARY_PART = r"\begin{pmatrix} 0&0&0&-2 \\ 0&0&0&0 \\ 0&0&0&0 \\ 2&0&0&0 \end{pmatrix}"
LISTS = "[[4, 0, 0, -2j], [0, 1, 0, 0],\n [0, 0, 2, 0], [2j, 0, 0, 3]]"
BRACES = "{{4, 0, 0, -2 I}, {0, 1, 0, 0}, {0, 0, 2, 0}, {2 I, 0, 0, 3}}"
GRID = " 4.0+0.0im 0 0 0.0-2.0im\n 0 1 0 0\n 0 0 2 0\n 0.0+2.0im 0 0 3"


@pytest.mark.parametrize(
    ("text", "ket", "dims"),
    [
        ("(|00> + 2|01> + 3|10> + 5|11>)/sqrt(39)", [1, 2, 3, 5], (2, 2)),
        ("|ψ⟩ = 0.6|HV⟩ − 0.8i |VH⟩.", [0, 3, -4j, 0], (2, 2)),
        ("psi = 1/√2 (|0>|1> - |1>⊗|0>)", [0, 1, -1, 0], (2, 2)),
        (
            r"$|\psi\rangle = \frac{1}{\sqrt{2}}\left(|00\rangle + e^{i\pi/2}|12\rangle\right)$",
            [1, 0, 0, 0, 0, 1j],
            (2, 3),
        ),
        (r"\ket{0,1} - \frac12\ket{2,0}", [0, 2, 0, 0, -1, 0], (3, 2)),
        ("Our state\n|0>(|0> + |1>) +\n  2*|11>\nfrom the notebook", [1, 1, 0, 2], (2, 2)),
        ("|+0> + i|-1>", [1, 1j, 1, -1j], (2, 2)),
        ("|RH>", [1, 0, 1j, 0], (2, 2)),
        ("|↑↓> - |↓↑> + |↑↓>", [0, 2, -1, 0], (2, 2)),
        ("|0>_A|1>_B + 2|1>_A|0>_B", [0, 1, 2, 0], (2, 2)),
        ("|001> + |010> + |100>", [0, 1, 1, 0, 1, 0, 0, 0], (2, 2, 2)),
        ("|00> 0.6\n|01> 0\n|10> 0\n|11> -0.8", [3, 0, 0, -4], (2, 2)),
        (r"\begin{pmatrix} 1 & 0 & 0 & -i \end{pmatrix}^T/\sqrt2", [1, 0, 0, -1j], (2, 2)),
        (
            r"\left[\begin{matrix}\cos{\left(\frac{\pi}{3} \right)}\\0\\0\\1\end{matrix}\right]",
            [1, 0, 0, 2],
            (2, 2),
        ),
        (
            "Bra(dim=6)\n  basis: [Spin(1/2) ⊗ NLevel(N=3)]\n 1\n 2im\n 0\n 0\n 0\n 3",
            [1, -2j, 0, 0, 0, 3],
            (3, 2),
        ),
        (
            "Quantum Object:   type=Ket   dims=[2, 3]   size=(6,)\n"
            "6-element Vector{Int64}:\n1\n2\n0\n0\n0\n3",
            [1, 2, 0, 0, 0, 3],
            (2, 3),
        ),
        (
            "Quantum object: dims=[[1], [2, 2]], shape=(1, 4), type='bra'\nQobj data =\n[[1 0 0 1j]]",
            [1, 0, 0, -1j],
            (2, 2),
        ),
    ],
)
def test_kets(tmp_path, text, ket, dims):
    found = read_state(written(tmp_path, text))
    assert found.dims == dims and is_close(found, projector(ket), 1e-30)


def test_dirac_notation_in_place_of_a_file_and_with_more_levels():
    found = read_state("|00> + |11>", dims="2x3")
    assert (found.dims, found.matrix) == ((2, 3), projector([1, 0, 0, 0, 1, 0]))
    assert read_state("|000> + |111>", dims="2x4").dims == (2, 4)
    assert "dimension" in refusal("|00> + |22>", dims="2x2")


@pytest.mark.parametrize(
    "text",
    [
        "4|00><00| + |01><01| + 2|1><1|⊗|0><0| + 3|11><11| - 2i(|00><11| - |11><00|)",
        PMATRIX + ".",
        rf"\rho \approx {PMATRIX}",
        rf"Run 3: \rho^{{(1)}}_{{A-B}} = {PMATRIX}",
        f"- $\\rho = {PMATRIX}$\n- measured on day two",
        f"**State** $${PMATRIX}$$\n**Done**",
        rf"\mathrm{{Re}}\,\rho = {REAL_PART}, \quad \mathrm{{Im}}\,\rho = {IMAGINARY_PART}",
        "Re(rho) = [4 0 0 0; 0 1 0 0; 0 0 2 0; 0 0 0 3]\nIm(rho) = [0 0 0 -2; 0 0 0 0; 0 0 0 0; 2 0 0 0]",
        f"Hermitian({LISTS})",
        rf"\hat\rho_{{AB}} = {PMATRIX},",
        f"We measured 3 runs, and found\n\\begin{{equation}}\n\\rho =\n{PMATRIX}\\,.\n"
        "\\label{{eq:1}}\n\\end{{equation}}\nIt is mixed.",
        rf"The state $\sigma = {PMATRIX}$ is mixed.",
        rf"\[ \rho = \left( \begin{{array}}{{cccc}} {BODY} \end{{array}} \right) \]",
        rf"\begin{{align}} \rho &= \frac22{PMATRIX} \end{{align}}",
        "\\begin{tabular}{c|cccc}\n & HH & HV & VH & VV \\\\ \\hline\n"
        "HH & 4 & 0 & 0 & $-2i$ \\\\\nHV & 0 & 1 & 0 & 0 \\\\\n"
        "VH & 0 & 0 & 2 & 0 \\\\\nVV & $2i$ & 0 & 0 & 3 \\\\\n\\end{tabular}",
        rf"\[Rho]AB = {BRACES}.",
        rf"In[3]:= Subscript[\[Rho], 1] = {BRACES}; n = 3;",
        rf'<|"name" -> "run, 3", "rho" -> {BRACES}|>',
        f"{{'fit': {{'rho': array({LISTS}), 'ok': True}}, 'qubits': [3, 5], "
        "'when': datetime.date(2024, 1, 5)}",
        'Dict("rho" => [4 0 0 -2im; 0 1 0 0; 0 0 2 0; 2im 0 0 3], "shots" => 100)',
        f"rho: {LISTS}\nfidelity = 0.93\nMeasured on day 2",
        f"import numpy as np\np = 0.3\nrho = np.array({LISTS})\nprint(rho)\npurity = np.trace(rho @ rho)",
        f"Operator(dim=4x4)\n  basis: [Spin(1/2) ⊗ Fock(cutoff=1)]\n{GRID}",
        f"Bell state (|00> + |11>)/sqrt(2), measured\n{GRID}",
    ],
)
def test_matrices(tmp_path, text):
    assert read_observable(written(tmp_path, text)).matrix == COMPLEX * 10


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("|00> + |1>", "same parties"),
        ("|00> + 1", "same parties"),
        ("|00> + a|11>", "'a'"),
        ("|00> + |1x>", "'x'"),
        ("|00> +", "at its end"),
        ("(|00> + |11>", "brackets"),
        ("|0> + |3>", "one label"),
        ("|0>_B|1>_A + |1>_A|0>_B", "out of order"),
        ("|00><00|11><11|", "cannot be read"),
        ("|00> + |11>\n|01> + |10>", "index="),
        ("|0>_A|1>_B + |1>_A|0>_C", "different subscripts"),
        ("|H0> + |0H>", "levels from 0"),
        ("|↑↓> + |00> + |↓↑>", "levels from 0"),
        ("|+-> + |00> + |-+>", "levels from 0"),
        ("|-1>|+1> + |+1>|-1>", "signed levels"),
        (rf"$\rho = {PMATRIX}$ $\pm 0.01$", "beside the matrix"),
        (rf"$I +$ ${PMATRIX}$", "common factor"),
        *((f"{left} = {PMATRIX}", "plain name") for left in (r"\rho^2", r"\rho^{T_B}", r"\sqrt\rho", "4 W")),
        ("Hermitian([4 0 0 1; 0 1 0 0; 0 0 2 0; 0 0 0 3])", "changes its entries"),
        (PMATRIX + "^T", "'^T'"),
        (PMATRIX + r"^\dagger", r"'^\dagger'"),
        (rf"\rho = p {PMATRIX}", "'p'"),
        (rf"\rho = {PMATRIX} + i {PMATRIX}", "not Hermitian"),
        (PMATRIX.replace("& 3", r"& \alpha"), r"'\alpha'"),
        (PMATRIX.replace("& 3", r"& \ddots"), "left entries out"),
        (r"\begin{pmatrix} a \\ 1 \\ 0 \\ 0 \\ 1 \end{pmatrix}", "entry 1"),
        (PMATRIX.replace("pmatrix", "vmatrix"), "vmatrix"),
        (f"rho = np.array({LISTS})\nrho[0, 3] = 0", "line 3 changes 'rho'"),
        (f"rho = np.array({LISTS})\nrho = rho.T", "line 3 changes 'rho'"),
        (f"rho = np.array({LISTS})\nrho += np.eye(4)", "line 3 changes 'rho'"),
        (f"rho = np.array({LISTS})\nnp.fill_diagonal(rho, 1)", "line 3 changes 'rho'"),
        (f"bell = np.array({LISTS})\nmine = (bell + np.eye(4))/2", "mine (unreadable)"),
        (f"expm({LISTS})", "beside the matrix"),
        (f"Operator(dim=4x4)\n  basis: [Sum(a, b)]\n{GRID}", "Sum(a, b)"),
    ],
)
def test_refusals(tmp_path, text, words):
    assert words in refusal(written(tmp_path, text))


@pytest.mark.parametrize(
    "text", ["H = ZZ - 2*ZI", "H = ZZ\n  - 2*ZI", "H = -2 ZI + ZZ", "1/2 ZZ + 1/2 ZZ - 2 ZI"]
)
def test_a_sum_of_words_in_a_file_is_an_observable(tmp_path, text):
    assert read_observable(written(tmp_path, text)).matrix == exact(np.diag([-1, -3, 1, 3]))


def test_errors_on_the_coefficients_of_a_ket():
    found = read_state("0.60(1)|00> - (0.80±0.01)|11>")
    assert found.matrix == projector([3, 0, 0, -4]) and 0.01 < found.radius < 0.05


@pytest.mark.parametrize(
    ("text", "weight", "identity"),
    [
        (rf"\rho &= {PMATRIX} \\ &+ \frac14 I", 1, 1 / 4),
        (rf"\rho &= \frac14 I + \\ & {PMATRIX}", 1, 1 / 4),
        (rf"\rho = {PMATRIX} \quad + I", 1, 1),
        (PMATRIX + "\n + I/4", 1, 1 / 4),
        (rf"\rho = I/8 + \frac12 {PMATRIX}", 1 / 2, 1 / 8),
        (f"0.5*eye(4) +\n{LISTS}", 1, 1 / 2),
        (rf"{REAL_PART} + i{IMAGINARY_PART} - \mathbb{{1}}", 1, -1),
    ],
)
def test_a_matrix_in_a_sum(tmp_path, text, weight, identity):
    found = read_observable(written(tmp_path, text)).matrix.to_complex()
    assert np.array_equal(found, weight * (COMPLEX * 10).to_complex() + identity * np.eye(4))
