"""Full streams, signals and careless names cost no proof and no data."""

import os
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import numpy as np
import pytest
from certified import ROOT

import certsep
from certsep.cli import main

pytestmark = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs Linux's devices and signals")
COMMAND = [sys.executable, "-m", "certsep"]
BROKEN = [">/dev/full", ">&-"]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


def shell(words, redirection):
    script = f'"$@" {redirection}'
    return subprocess.run(["sh", "-c", script, "sh", *words], capture_output=True, text=True)


@pytest.mark.parametrize("broken", BROKEN)
def test_a_proof_is_saved_without_standard_error(broken):
    np.savetxt("rho.txt", np.eye(4))  # whose trace gets a note
    done = shell([*COMMAND, "decide", "rho.txt", "-o", "c.json"], f"2{broken}")
    assert done.returncode == 0 and done.stdout.startswith("separable") and "note" not in done.stdout
    assert certsep.verify("c.json").verdict == "separable"


@pytest.mark.parametrize("broken", BROKEN)
def test_a_proof_is_saved_without_standard_output(broken):
    done = shell([*COMMAND, "decide", "bell", "-o", "c.json"], broken)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert certsep.verify("c.json").verdict == "entangled"


@pytest.mark.parametrize("broken", BROKEN)
@pytest.mark.parametrize(
    "words", [["-m", "certsep", "verify", "c.json"], ["checker.py", "c.json"], ["check.py"]]
)
def test_an_answer_that_cannot_be_printed_is_no_verdict(words, broken):
    certsep.decide("bell").save("c.json")
    with zipfile.ZipFile(certsep.bundle("c.json", "b.zip")) as archive:
        archive.extractall()
    assert shell([sys.executable, *words], "").returncode == 0
    done = shell([sys.executable, *words], broken)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1) and "standard output" in done.stderr


@pytest.mark.parametrize("workers", ["1", "2"])
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_an_ending_acts_as_ctrl_c_even_if_it_comes_twice(name, workers):
    words = ["decide", "gentiles:6", "--width", "1e-12", "--workers", workers]
    command = [*COMMAND, *words, "--checkpoint", "work", "-o", "c.json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, process_group=0) as run:
        while run.poll() is None and not os.path.exists("work"):
            time.sleep(0.05)
        for _ in range(2):
            os.killpg(run.pid, getattr(signal, name))
        _, err = run.communicate()
    assert run.returncode == 3 and b"Interrupted" in err
    assert certsep.verify("c.json").verdict == "undecided"


@pytest.mark.parametrize(
    "words",
    [
        ["decide", "bell", "-o", "counts.json"],
        ["decide", "bell", "-o", "rho"],
        ["measured", "table.csv", "-o", "rho"],
        ["show", "c.json", "--latex", "-o", "rho"],
        ["show", "c.json", "--latex", "-o", "paper.tex"],
        ["show", "c.json", "--plot", "rho.png"],
        ["bundle", "c.json", "-o", "data.zip"],
    ],
)
def test_no_output_replaces_data(capsys, monkeypatch, words):
    result = certsep.decide("bell")
    result.save("c.json")
    Path("counts.json").write_text('{"ZZ": {"00": 50, "11": 50}}')
    Path("paper.tex").write_text(result.latex().replace("% Paste from here", "Our results"))
    Path("table.csv").write_text("rho,0.5,0.1\n")
    np.savetxt("rho", np.eye(4))
    os.symlink("rho", "rho.png")
    with zipfile.ZipFile("data.zip", "w") as archive:
        archive.write("rho")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    monkeypatch.delattr("certsep.api.session.Session.answer")  # the refusal comes before the work
    assert main(words) == 2 and "would replace other data" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    "words",
    [
        ["decide", "bell", "-o", "out.txt"],
        ["decide", "bell", "-o", "out.gz"],
        ["show", "c.json", "--latex", "-o", "out.tex"],
        *(["show", "c.json", "--plot", f"out.{kind}"] for kind in ("png", "pdf", "svg")),
        ["bundle", "c.json", "-o", "out.zip"],
    ],
)
def test_an_output_replaces_an_empty_file_and_its_own_kind(words):
    certsep.decide("bell").save("c.json")
    Path(words[-1]).touch()
    assert [main(words), main(words)] == [0, 0] and os.path.getsize(words[-1])


@pytest.mark.parametrize(
    ("question", "flags"),
    [
        ("decide", ["--radius", "0,9"]),
        ("decide", ["--radius", "-1"]),
        ("decide", ["--errors", "missing.txt"]),
        ("decide", ["--bit-order", "right"]),
        *(("measured", flags) for flags in (["--radius", "0.9"], ["--visibility", "0.1"], ["--index", "2"])),
        *(("counts", flags) for flags in (["--radius", "0.9"], ["--imag", "x"], ["--keep", "A"])),
        *(("sweep", flags) for flags in (["--errors", "x"], ["--variable", "x"], ["--bit-order", "left"])),
    ],
)
def test_verify_refuses_a_flag_that_it_cannot_obey(capsys, question, flags):
    Path("decide").write_text("1/2 0 0 1/2\n0 0 0 0\n0 0 0 0\n1/2 0 0 1/2\n")
    Path("measured").write_text("XX,1,0.1\nZZ,1,0.1\n")
    Path("counts").write_text('{"ZZ": {"00": 50, "11": 50}, "XX": {"00": 50, "11": 50}}')
    Path("sweep").write_text("|00> + t|11>")
    over = ["--over", "t=1/2:1"] * (question == "sweep")
    assert main([question, question, *over, "-o", "c.json"]) == 0
    assert main(["verify", "c.json", "--state", question, *over]) == 0
    capsys.readouterr()
    assert main(["verify", "c.json", "--state", question, *over, *flags]) == 2
    assert "VALID" not in capsys.readouterr().out


FORGED = "x\nVALID: entangled\n\x1b[2K\r"


@pytest.mark.parametrize(
    "words",
    [
        ["decide", "bell", "-o", FORGED + ".json"],
        ["decide", "bell", "-o", FORGED + "/c.json"],
        ["decide", FORGED + ".txt"],
        ["decide", FORGED + ".npy", "--each", "-o", FORGED],
        ["measured", "table.csv"],
        ["show", "c.json", "--latex", "-o", FORGED + ".tex"],
        ["show", "c.json", "--export", FORGED + ".npz"],
        ["bundle", "c.json", "-o", FORGED + ".zip"],
        ["verify", FORGED + ".txt"],
        ["verify", FORGED + ".cert.json"],
        ["decide", "bell", "--" + FORGED],
    ],
)
def test_control_characters_stay_text(capsys, words):
    certsep.decide("singlet").save("c.json")
    np.savetxt(FORGED + ".txt", np.eye(4))
    np.save(FORGED + ".npy", [np.eye(4) / 4] * 2)
    shutil.copy(FORGED + ".txt", "\x1b[2Kop.txt")
    Path("table.csv").write_text("\x1b[2Kop.txt,1,0.1\n\x1b[2Kmissing.txt,1,0.1\n")
    Path(FORGED + ".cert.json").write_text('{"format": "certsep-certificate", "version": 1}')
    main(words)
    printed = "".join(capsys.readouterr())
    assert printed and not set(printed) & set("\x1b\r") and "\nVALID" not in printed
