"""`verify --formal` and `bundle --formal`."""

import json
import re
import zipfile

import pytest
from certified import ROOT
from provable import needs_formal

import certsep
from certsep import checker
from certsep.cli import main
from certsep.formal import program, sources


@pytest.fixture
def bell(tmp_path):
    certsep.decide("bell").save(path := tmp_path / "bell.cert.json.gz")
    return str(path)


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Put a script where the program would be kept."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))

    def install(script):
        (path := program.kept_program()).parent.mkdir()
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)

    return install


def verified(capsys, *arguments):
    status = main(["verify", "--formal", *arguments])
    return status, capsys.readouterr().out.splitlines()


@needs_formal
def test_a_certificate(bell, capsys):
    status, lines = verified(capsys, bell)
    assert (status, lines[-1]) == (0, "VALID: entangled") and "  answer: Entangled" in lines
    status, (line,) = verified(capsys, bell, "--json")
    assert json.loads(line)["formal"][-1] == "  1/2 0 0 1/2"
    assert certsep.verify(bell).formal == ()


@needs_formal
def test_a_bundle_and_a_list(bell, tmp_path):
    path = certsep.bundle([bell, certsep.bound("XX+ZZ")], tmp_path / "both.zip")
    claims = certsep.verify([path, bell], formal=True).values()
    assert [claim.formal[0].split()[1] for claim in claims] == ["decide_holds", "bound_holds", "decide_holds"]


def test_without_coq(bell, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path))
    for given in (bell, str(certsep.bundle(bell, tmp_path / "one.zip"))):
        status, (line,) = verified(capsys, given)
        assert status == 3 and re.match("UNCHECKED: .*needs make and coqc.*apt install", line)
        with pytest.raises(certsep.NotFormal):
            certsep.verify(given, formal=True)


def test_a_lemma_that_is_not_formal(bell, stand_in, monkeypatch, capsys):
    stand_in("echo PROVED")
    monkeypatch.delitem(sources.LEMMAS, 5)
    status, (line,) = verified(capsys, bell)
    assert status == 3 and line.startswith("UNCHECKED: the formal checker lacks Lemma 5,")


@pytest.mark.parametrize(
    ("script", "status", "start"),
    [
        ("echo 'REFUSED: no'; exit 1", 1, "INVALID: the formal checker refuses"),
        ("echo PROVED; exit 2", 3, "UNCHECKED: the formal checker ended with status 2"),
        ("true", 3, "UNCHECKED: the formal checker ended with status 0"),
        ("kill -9 $$", 3, "UNCHECKED: the formal checker ended with status -9"),
    ],
)
def test_nothing_else_is_valid(bell, stand_in, capsys, script, status, start):
    stand_in(script)
    found, (line,) = verified(capsys, bell)
    assert found == status and line.startswith(start)


def test_progress_goes_on_meanwhile(bell, stand_in):
    stand_in("sleep 0.3; echo line; echo PROVED")
    seen = []
    assert certsep.verify(bell, formal=True, progress=seen.append).formal == ("line",)
    assert str(seen[-1]).startswith("formally checking") and seen[-1].percent < 100


def test_a_failed_build_keeps_its_log(bell, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(program, "_require_tools", lambda: None)
    monkeypatch.setattr(program, "sources", lambda: {"Makefile": b"checker:\n\tfalse\n", "Spec.v": b""})
    status, (line,) = verified(capsys, bell)
    assert status == 3 and "did not build" in line
    assert [path.name for path in program.cache().iterdir()] == ["formal-build.log"]


def test_a_bundle_may_hold_the_sources(bell, tmp_path):
    assert main(["bundle", bell, "--formal", "-o", str(path := tmp_path / "formal.zip")]) == 0
    with zipfile.ZipFile(path) as archive:
        held = {
            name.removeprefix("formal/"): archive.read(name)
            for name in archive.namelist()
            if "formal/" in name
        }
        assert held == sources.sources() and b"make -C formal" in archive.read("README.txt")
    assert {"Spec.v", "Makefile", "driver.ml", "Rules/Ball.v"} < held.keys()
    assert not any("differs" in line for line in certsep.verify(path).notes)


def test_each_lemma_has_its_file():
    page = (ROOT / "docs" / "soundness.md").read_text(encoding="utf-8")
    for lemma, name in sources.LEMMAS.items():
        assert re.search(
            rf"Lemmas? (\d+(, | and | to ))*{lemma}\b", sources.sources()[name].decode()[:400]
        ), name
        assert f"| {lemma} | [{name}]" in page


def test_the_page_lists_what_is_not_formal():
    used = {lemma for each in checker.GROUNDS.values() for lemma in each.lemmas}
    page = (ROOT / "docs" / "referees.md").read_text(encoding="utf-8")
    assert ("Every rule is formal." in page) == (used <= sources.LEMMAS.keys())


def test_nothing_is_admitted():
    forbidden = (
        r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|native_compute|Unset \w+ Checking|bypass_check)\b"
    )
    for name, content in sources.sources().items():
        assert not (
            name.endswith(".v") and re.search(forbidden, re.sub(r"(?s)\(\*.*?\*\)", "", content.decode()))
        ), name
