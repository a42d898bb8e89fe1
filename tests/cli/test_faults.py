"""Ordinary files that invite a misreading, each with its right answer."""

import csv
import json

import pytest
from certified import ROOT

import certsep
from certsep.cli import main

FAULTS = ROOT / "tests" / "faults"
with open(FAULTS / "expected.tsv", encoding="utf-8") as table:
    CASES = list(csv.DictReader(table, delimiter="\t"))


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['file']} {case['options']}")
def test_the_right_answer(capsys, case):
    options = [str(FAULTS / word) if (FAULTS / word).exists() else word for word in case["options"].split()]
    status = main([case["question"], str(FAULTS / case["file"]), *options, "--json"])
    out, err = capsys.readouterr()
    verdict = "refused" if status == 2 else json.loads(out)["verdict"]
    is_flagged = verdict == "refused" or any("Warning" in note for note in json.loads(out)["notes"])
    assert {verdict, "flagged" * is_flagged} & set(case["right answer"].split(" or ")), err
    if verdict == "refused":
        assert err.count("\n") == 1 and "damaged" not in err
    else:
        assert certsep.verify(json.loads(out)["certificate"]).verdict == verdict


@pytest.mark.parametrize(
    ("question", "name", "said", "unsaid"),
    [
        ("decide", "table-beside-vector.json", ["counts (9x4)", "seconds (9)"], []),
        ("decide", "named-counts.txt", ["'counts'", "--variable counts"], []),
        ("decide", "struct-with-date.mat", ["run.rho (4x4)", "target (4x4)"], []),
        ("decide", "sympy-ket.tex", ["2x3, 3x2"], []),
        ("decide", "stack.npy", ["3 states", "--index", "--each"], []),
        ("decide", "four-correlators.csv", ["certsep measured"], []),
        ("decide", "qubit-list.json", ["qubits (4)", "expectations (a table)", "certsep measured"], []),
        ("decide", "stack-beside-vector.mat", ["4x4x9"], []),
        ("decide", "bare-counts.txt", ["Warning", "look like counts"], []),
        ("decide", "noisy-product.txt", ["--radius", "come from your experiment"], ["at least"]),
        ("decide", "table-to-decide.csv", ["certsep measured"], ["--imag"]),
        ("decide", "expectations.json", ["certsep measured"], []),
        ("decide", "polarisation.csv", ["certsep measured"], []),
        ("decide", "pauli-sum.csv", ["certsep measured"], []),
        ("measured", "matrix-to-measured.csv", ["certsep decide"], []),
        ("measured", "stack.npy", ["certsep decide"], []),
        ("decide", "ket-blank-cells.csv", ["line 3", "write 0"], []),
        ("decide", "ket-blank-cells.xlsx", ["line 3", "write 0"], []),
        ("decide", "dims-misfit.npz", ["stores dims", "--dims"], []),
        ("decide", "load-after.txt", ["line 2 may change 'rho'"], []),
        ("decide", "script-sets-E.m", ["line 1 may set 'E'"], []),
        ("decide", "real-of-rho.txt", ["Warning", "'real(rho)'"], []),
        ("decide", "amplitude-matrix.txt", ["Warning", "a ket's amplitudes"], []),
        ("decide", "loop-on-one-line.py.txt", ["line 3 changes 'rho'"], []),
        ("decide", "pauli-op-print.txt", ["'coeffs'", "'SparsePauliOp'"], []),
        ("decide", "covariance.txt", ["Warning", "'covariance'"], []),
        ("decide", "error-cell.csv", ["row 1, column 1", "'#DIV/0!'"], ["NaN"]),
    ],
)
def test_the_message_points_the_right_way(capsys, question, name, said, unsaid):
    main([question, str(FAULTS / name)])
    err = capsys.readouterr().err
    assert all(words in err for words in said) and not any(words in err for words in unsaid), err


@pytest.mark.parametrize(
    ("words", "meant"),
    [
        (["decide", "tyles"], "tiles"),
        (["decide", "horodeki3x3:1/4"], "horodecki3x3"),
        (["decide", "bell", "--visibilty", "1"], "--visibility"),
        (["decide", "bell", "--radios=1"], "--radius"),
        (["decide", "bell", "--prover", "box"], "boxes"),
        (["treshold", "bell"], "threshold"),
        (["decide", str(FAULTS / "stak.npy")], "stack.npy"),
        (["measured", str(FAULTS / "polarization.csv")], "polarisation.csv"),
        (["decide", str(FAULTS / "keys.npz"), "--variable", "date"], "data"),
    ],
)
def test_a_slip_gets_a_suggestion(capsys, words, meant):
    assert main(words) == 2
    assert f"did you mean '{meant}'" in capsys.readouterr().err
