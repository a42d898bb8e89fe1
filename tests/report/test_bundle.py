import gzip
import hashlib
import json
import re
import subprocess
import sys
import zipfile

import pytest
from certified import ROOT
from report.specimens import HOSTILE, specimen

from certsep import InputError
from certsep.report.supplement.bundle import bundle


def entry(file_name, name="bell"):
    content = json.dumps(specimen(name), indent=1).encode()
    return (
        file_name,
        gzip.compress(content, mtime=0) if file_name.endswith(".gz") else content,
        specimen(name),
    )


def test_a_referee_can_follow_the_note(tmp_path):
    entries = [entry("a/x.cert.json"), entry("b/X.cert.json", "named"), entry("t.json.gz", "genuine")]
    bundle(entries, tmp_path / "all.zip")
    zipfile.ZipFile(tmp_path / "all.zip").extractall(tmp_path)
    note = (tmp_path / "README.txt").read_text("utf-8")
    commands = [line.split()[1:] for line in note.splitlines() if line.startswith("    python ")]
    hashes = [hashlib.sha256(content).hexdigest() for _, content, _ in entries]
    assert commands == [["check.py"], *(["check.py", digest[:12]] for digest in hashes)]
    names = ["x.cert.json", "X-2.cert.json", "t.json.gz"]
    for name, command, (_, content, certificate) in zip(names, commands[1:], entries):
        assert (tmp_path / name).read_bytes() == content and hashlib.sha256(content).hexdigest() in note
        for words in (command, ["checker.py", name]):
            run = subprocess.run([sys.executable, "-I", "-S", *words], cwd=tmp_path, capture_output=True)
            assert run.returncode == 0
            assert f"VALID: {certificate['claim']['verdict']}" in run.stdout.decode().splitlines()
    for digest, name in map(str.split, (tmp_path / "SHA256SUMS").read_text().splitlines()):
        assert hashlib.sha256((tmp_path / name).read_bytes()).hexdigest() == digest


def test_names_are_plain_and_replace_nothing(tmp_path):
    names = ["checker.py", "json.py", "../../up.json", "-", "a b;c.json", "up.json", HOSTILE]
    bundle([entry(name) for name in names], tmp_path / "all.zip")
    listed = zipfile.ZipFile(tmp_path / "all.zip").namelist()
    assert listed[2:7] == ["checker.py.json", "json.py.json", "up.json", "certificate.json", "a_b_c.json"]
    assert listed[7].isprintable() and listed[8:10] == ["check.py", "checker.py"]


def test_each_certificate_has_a_folder_of_its_own(tmp_path):
    names = ["x.json", "x.json.gz", "x.cert.json", "x..json", "con.json", "x.cert.gz"]
    bundle([entry(name) for name in names], tmp_path / "all.zip")
    listed = zipfile.ZipFile(tmp_path / "all.zip").namelist()
    folders = [name.split("/")[1] for name in listed if name.endswith("/matrix.txt")]
    assert folders == ["x", "x-2", "x-3", "x_", "_con", "x-4"]


def test_it_holds_the_pages_that_the_checker_cites(tmp_path):
    bundle([entry("x.json")], tmp_path / "all.zip")
    archive = zipfile.ZipFile(tmp_path / "all.zip")
    cited = set(re.findall(r"docs/[\w-]+\.md", archive.read("checker.py").decode()))
    assert cited == {"docs/certificate-format.md", "docs/soundness.md"}
    for page in cited:
        assert archive.read(page) == (ROOT / page).read_bytes()


def test_the_archive_is_reproducible(tmp_path):
    for name in ("one.zip", "two.zip"):
        bundle([entry("x.json")], tmp_path / name)
    assert (tmp_path / "one.zip").read_bytes() == (tmp_path / "two.zip").read_bytes()
    assert {info.date_time[0] for info in zipfile.ZipFile(tmp_path / "one.zip").infolist()} == {1980}


def test_refusals(tmp_path):
    with pytest.raises(InputError, match=r"\.zip"):
        bundle([entry("x.json")], tmp_path / "all.tar")
    with pytest.raises(InputError, match="at least one"):
        bundle([], tmp_path / "all.zip")
