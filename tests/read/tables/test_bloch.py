"""Bloch directions and parity scans, from the table to the report."""

import io
import json
from fractions import Fraction
from functools import reduce
from pathlib import Path

import numpy as np
import pytest
from certified import SEEDS, checked, quick
from hypothesis import given

import certsep
from certsep.model.errors import InputError
from certsep.model.rows import combination
from certsep.read.meaning.measured.rows import read_row
from certsep.read.meaning.measured.table import read_rows
from certsep.report.parts.data import data_of

SCAN = Path(__file__).parent / "parity-scan.csv"
X, Y, Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])


def bloch(theta, phi):
    return np.sin(theta) * (np.cos(phi) * X + np.sin(phi) * Y) + np.cos(theta) * Z


def rows(source, dims="2x2"):
    return list(read_rows(io.StringIO(source) if isinstance(source, str) else source, dims))


def distance(row, *factors):
    return np.linalg.norm(row.to_complex() - reduce(np.kron, factors), 2)


@pytest.mark.parametrize(
    "source",
    [
        "phase,parity,error\n0.392699,0.5,0.1",
        "# phi parity\npi/8 0.5(1)",
        "Scan 3\nParity;Phase (deg);Error\n0,5;22,5;0,1",
        "phase [°]\tparity\tsigma\n22.5\t0.5\t0.1",
        "phase/pi,parity,error\n0.125,0.5,0.1",
        "phase (units of π),parity,error\n1/8,0.5,0.1",
        "phase (rad),parity,error,shots\n6.675884,0.5,0.1,100",
        '{"phase": [0.392699], "parity": [0.5], "error": [0.1]}',
        '{"scan": [{"phase_deg": 22.5, "parity": 0.5, "error": 0.1}]}',
        "parity(22.5°),0.5,0.1",
        "E(pi/8) E(0.125pi) 0.5 0.1",
        "observable,value,error\n-B(pi/2,pi/8)*E(22.5deg),-0.5,0.1",
        'observable,value,error\n"B(90°, pi/8)⊗E(pi/8)",0.5,0.1',
        {"E(pi/8)E(pi/8)": (0.5, 0.1)},
        [(("E(pi/8)", f"E({np.pi / 8})"), 0.5, 0.1)],
    ],
)
def test_forms(source):
    (row,) = rows(source)
    assert (row.value, row.error) == (Fraction(1, 2), Fraction(1, 10))
    assert distance(row, *[bloch(np.pi / 2, np.pi / 8)] * 2) <= row.radius < 2e-6


@quick(30)
@given(SEEDS)
def test_the_radius_covers_the_angles_before_they_were_printed(seed):
    random = np.random.default_rng(seed)
    (theta, phi, alpha), places = random.uniform(-3, 3, 3), random.integers(2, 12)
    word = f"B({theta:.{places}f},{phi:.{places}f})*P1*E({alpha:.{places}f})*Y"
    row = read_row(word, 0, None, "2x3x2x2")
    assert distance(row, bloch(theta, phi), np.diag([0, 1, 0]), bloch(np.pi / 2, alpha), Y) <= row.radius
    assert row.radius <= 2 * 10.0**-places + 1e-8
    assert combination([row], [Fraction(1)]) == row.operator()


def test_few_digits_bring_a_warning():
    (row,) = rows("phase,parity\n0.4,0.5")
    assert row.radius >= 2 * 0.05 and row.notes[-1].startswith("Warning")


def test_eight_qubits_stay_small():
    scan = rows("phase,parity\n" + "".join(f"{k * np.pi / 32:.6f},0\n" for k in range(32)), [2] * 8)
    assert all(len(row.entries[0]) == 256 for row in scan)
    assert len(json.dumps([row.to_json() for row in scan])) < 50_000


@pytest.mark.parametrize(
    ("text", "dims", "reason"),
    [
        ("phase,parity\n0,0.5", None, "line 2: a parity scan needs the number of qubits"),
        ("phase,parity\n0,0.5", "3x3", "needs the number of qubits"),
        ("phase,parity\n0,0.5\n22.5,0.1", "2x2", "line 3: the angle '22.5' may be in degrees"),
        ("phase,parity\n0,0.5\n5,0.1", "2x2", "may be in degrees"),
        ("phase (deg),parity\npi/8,0.5", "2x2", "not in the header's unit"),
        ("phase/pi,parity\npi/8,0.5", "2x2", "not in the header's unit"),
        ("# in units of pi\nphase,parity\n0.125,0.5", "2x2", "may give the phases' unit"),
        ("phase,parity,ions\n0,0.5,4", "2x2", "'ions' may change"),
        ("phase,parity\n1j,0.5", "2x2", "no plain real number"),
        ("E(0,0)*Z,0.5", None, "is no direction"),
        ("E(0)*Z,0.5", "2x2x2", "has 2 factor"),
        ("E(0)*Z,0.5", "3x2", "dimension 3"),
        ("observable,value\nE(pi/8)*XX+ZZ,0.5", None, "no sum or coefficient"),
    ],
)
def test_refusals(text, dims, reason):
    with pytest.raises(InputError, match=reason):
        rows(text, dims)


def test_a_scan_proves_genuine_entanglement():
    """Its coherence of 0.45 is above the 1/4 of any biseparable state."""
    result = checked(certsep.measured(SCAN, "2x2x2x2", genuine=True))
    assert result.verdict == "entangled" and result.certificate["version"] == 2
    assert all(datum.error > Fraction(3, 100) and datum.norm >= 1 for datum in data_of(result.certificate))
    certsep.verify(result, SCAN)
    with pytest.raises(certsep.InvalidCertificate, match="other rows"):
        certsep.verify(result, io.StringIO(SCAN.read_text().replace("0.785398", "0.785399")))


def test_populations_lift_a_weak_scan():
    """A coherence of 0.225 is not enough, until the populations make the fidelity 0.7."""
    scan = "phase (deg),parity,error\n" + "".join(f"{60 * k},{(-1) ** k * 0.45},0.01\n" for k in range(3))
    populations = "observable,value,error\nP0*P0*P0,0.48,0.01\nP1*P1*P1,0.48,0.01\n"
    assert certsep.measured(io.StringIO(scan), "2x2x2", genuine=True).verdict == "consistent"
    result = checked(certsep.measured(io.StringIO(scan + populations), "2x2x2", genuine=True))
    assert result.verdict == "entangled"
    figure = pytest.importorskip("matplotlib.figure").Figure()
    from certsep.report.figure.rows import draw_data

    assert draw_data(result.certificate, figure.subplots()) == "Data"
