"""If decimals were taken as exact, and their last digit could change the verdict, a warning says so."""

from fractions import Fraction

import numpy as np
import pytest

import certsep

LAST_DIGIT = "whose last digit counts 0.01 were taken as exact"


def nearly_singular_separable(rng):
    def ket():
        return rng.normal(size=2) + 1j * rng.normal(size=2)

    kets = [np.kron(ket(), ket()) for _ in range(6)]
    rho = sum(np.outer(each, each.conj()) for each in kets)
    return rho / np.trace(rho).real


def written(path, rho):
    path.write_text("\n".join(" ".join(f"{z.real:.2f}{z.imag:+.2f}j" for z in row) for row in rho))
    return path


def is_a_state_with_a_negative_transpose(rho):
    transposed = rho.reshape(2, 2, 2, 2).transpose(0, 3, 2, 1).reshape(4, 4)
    lowest = [np.linalg.eigvalsh(each)[0] for each in (rho, transposed)]
    return abs(np.trace(rho) - 1) < 1e-9 and lowest[0] > 0 > lowest[1]


@pytest.mark.parametrize("as_text", [True, False])
def test_no_rounded_separable_state_is_entangled_without_a_warning(tmp_path, as_text):
    rng = np.random.default_rng(0)
    rounded = [nearly_singular_separable(rng).round(2) for _ in range(3000)]
    traps = list(filter(is_a_state_with_a_negative_transpose, rounded))
    assert len(traps) >= 3
    for rho in traps[:12]:
        result = certsep.decide(written(tmp_path / "rho.txt", rho) if as_text else rho)
        assert result.verdict != "entangled" or LAST_DIGIT in str(result)


def x_state(path, diagonal, corner):
    """Entangled exactly if corner² is above the product of the two middle populations."""
    rows = np.diag(diagonal).astype(object)
    rows[0, 3] = rows[3, 0] = corner
    path.write_text("\n".join(" ".join(map(str, row)) for row in rows))
    return path


@pytest.mark.parametrize(
    "corner, verdict, is_warned",
    [
        (0.31, "entangled", False),
        (0.14, "entangled", True),
        (0.12, "separable", True),
        (0.01, "separable", False),
    ],
)
def test_the_warning_comes_only_near_the_boundary(tmp_path, corner, verdict, is_warned):
    result = certsep.decide(x_state(tmp_path / "rho.txt", [0.37, 0.13, 0.13, 0.37], corner))
    assert result.verdict == verdict and bool(result.warnings) == is_warned
    assert str(result).count(LAST_DIGIT) == is_warned
    assert ("last digit" in result.latex()) == is_warned
    assert ("input" in result.certificate) == is_warned and certsep.verify(
        result.certificate
    ).verdict == verdict


def test_fractions_and_a_given_radius_need_no_warning(tmp_path):
    diagonal = [Fraction(n, 100) for n in (37, 13, 13, 37)]
    assert not certsep.decide(x_state(tmp_path / "a.txt", diagonal, Fraction(14, 100))).warnings
    path = x_state(tmp_path / "b.txt", [0.37, 0.13, 0.13, 0.37], 0.14)
    assert not certsep.decide(path, radius="0.001").warnings


def test_a_threshold_and_a_segment_warn_too(tmp_path):
    path = x_state(tmp_path / "rho.txt", [0.37, 0.13, 0.13, 0.37], 0.14)
    assert LAST_DIGIT in str(certsep.threshold(path, width=0.01))
    assert LAST_DIGIT in str(certsep.sweep(mix=[path, "bell"], width=0.1))


def test_a_solvers_error_is_not_taken_for_entanglement():
    qutip = pytest.importorskip("qutip")
    one = qutip.qeye(2)
    hamiltonian = qutip.tensor(qutip.sigmax(), one) + 0.7 * qutip.tensor(one, qutip.sigmay())
    start = qutip.tensor(qutip.basis(2, 0), qutip.basis(2, 0))
    for state in qutip.mesolve(hamiltonian, start, np.linspace(0, 10, 6)).states:
        result = certsep.decide(state, time_limit=5)
        assert result.verdict != "entangled" or "a solver's usual error" in str(result)


def test_the_warning_names_a_radius_that_the_claim_withstands():
    ket = np.array([1, 0, 0, np.pi * 1e-6])
    (warning,) = certsep.decide(ket / np.linalg.norm(ket)).warnings
    radius = warning.split("a radius of ")[1].split(",")[0]
    assert certsep.decide(ket / np.linalg.norm(ket), radius=radius).verdict == "entangled"


def test_a_value_with_no_error_among_values_with_one_is_flagged():
    for error, warnings in ((None, 1), (0, 0)):
        experiment = certsep.Experiment((2, 2))
        experiment.add("ZZ", 1, error)
        experiment.add("XX", 0.9, 0.01)
        assert ["ZZ: taken as exact" in each for each in experiment.decide().warnings] == [True] * warnings


def test_delta_follows_the_error_bars():
    rows = [("P0*P1", "1e-3", "1e-6"), ("P1*P0", "1e-3", "1e-6"), ("P1*P1", "1e-7", "1e-9")]
    assert certsep.measured([*rows, ("XX+YY", "0.0028", "2.8e-6")], "2x2").verdict == "entangled"
    assert Fraction(certsep.measured(rows, "2x2").certificate["claim"]["delta"]) == Fraction(1, 10**11)
