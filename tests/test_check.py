"""The stand-alone check.py, run as a referee runs it."""

import hashlib
import json
import re
import shutil
import subprocess
import sys
import zipfile
from fractions import Fraction

import pytest
from certified import ROOT
from report.specimens import specimen

import certsep
from certsep import check
from certsep.report.supplement.bundle import bundle as write_bundle

FROZEN = ROOT / "tests" / "frozen"


def run(folder, *words, flags=("-I", "-S")):
    done = subprocess.run(
        [sys.executable, *flags, folder / "check.py", *words], capture_output=True, text=True
    )
    assert not done.stderr
    return done.returncode, done.stdout.splitlines()


def rewrite(folder, name, content):
    """Change a file as an author would, with SHA256SUMS brought up to date. None removes it."""
    lines = [line for line in (folder / "SHA256SUMS").read_text().splitlines() if line[66:] != name]
    if content is None:
        (folder / name).unlink()
    else:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(content)
        lines.append(f"{hashlib.sha256(content.encode()).hexdigest()}  {name}")
    (folder / "SHA256SUMS").write_text("".join(f"{line}\n" for line in lines))


def unpacked(tmp_path, certificates):
    zipfile.ZipFile(certsep.bundle(certificates, tmp_path / "all.zip")).extractall(tmp_path / "all")
    return tmp_path / "all"


@pytest.fixture
def folder(tmp_path):
    for place, name in (("a", "bell"), ("b", "noisy")):
        (tmp_path / place).mkdir()
        (tmp_path / place / "my state.cert.json").write_text(json.dumps(specimen(name)))
    return unpacked(tmp_path, [tmp_path / "a", tmp_path / "b"])


def shown(problem):
    return {name: list(lines) for name, lines in check.readable_files(problem).items()}


def test_every_released_certificate_is_checked_after_a_forecast(tmp_path):
    count = len(list(FROZEN.glob("*.cert.json*")))
    status, lines = run(unpacked(tmp_path, FROZEN))
    assert re.fullmatch(rf"Checking {count} certificates will take about \d+ s on one core\.", lines[1])
    assert (status, lines[-1]) == (0, f"VALID: {count} of {count} certificates checked")


def test_a_prefix_tells_two_files_of_one_name_apart(folder):
    for place, verdict in (("a", "entangled"), ("b", "undecided")):
        digest = hashlib.sha256((folder.parent / place / "my state.cert.json").read_bytes()).hexdigest()
        status, lines = run(folder, digest[:12])
        assert status == 0 and f"SHA-256 of the file: {digest}" in lines
        assert [line for line in lines if "VALID" in line] == [
            f"VALID: {verdict}",
            "VALID: the certificate asked for; 1 other not checked",
        ]
        assert "The author's label, not checked: matrix.txt is the built-in bell" in lines


@pytest.mark.parametrize("saved_as", [None, "my bell.cert.json.gz"])
def test_the_command_in_the_latex_works_on_the_bundle(tmp_path, saved_as):
    result = certsep.decide("bell")
    if saved_as:
        result.save(tmp_path / saved_as)
    (prefix,) = re.findall(r"python check\.py ([0-9a-f]+)", result.latex())
    status, lines = run(unpacked(tmp_path, [result]), prefix)
    assert status == 0 and "VALID: entangled" in lines


@pytest.mark.parametrize("words", [["0" * 12], ["my_state.cert.json"], ["--fast"], ["a", "b"], [""]])
def test_wrong_usage_is_no_verdict(folder, words):
    status, lines = run(folder, *words)
    assert status == 2 and lines[-1].startswith("UNCHECKED: ")


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("problems/my_state/matrix.txt", "1/2  0  0  1/2\n", "differs from the certificate, in line 2"),
        ("problems/my_state/matrix.txt", None, "is missing"),
        ("problems/my_state/noise.txt", "1\n", "no part of the certificate's problem"),
        ("problems/other/matrix.txt", "1\n", "belongs to no certificate"),
        ("my_state.cert.json", json.dumps(specimen("ball")), "problem.txt differs"),
        ("my_state.cert.json", json.dumps(specimen("bell")).replace('"0.35"', '"0.36"'), "lower"),
    ],
    ids=range(6),
)
def test_files_that_disagree_are_invalid_though_their_hashes_are_right(folder, name, content, reason):
    rewrite(folder, name, content)
    status, lines = run(folder)
    assert status == 1 and lines[-1].startswith("INVALID") and reason in "\n".join(lines)
    with pytest.raises(certsep.InvalidCertificate, match=reason):
        certsep.verify(folder)


@pytest.mark.parametrize("name", ["README.txt", "docs/soundness.md", "my_state-2.cert.json"])
def test_a_changed_file_fails_its_hash(folder, name):
    (folder / name).write_bytes((folder / name).read_bytes() + b" ")
    assert run(folder) == (1, [f"INVALID: {name} has changed: its hash is not the one in SHA256SUMS"])


def test_a_listing_may_not_leave_the_bundle(folder):
    rewrite(folder, "../outside.txt", "text")
    status, lines = run(folder)
    assert status == 1 and "bad line" in lines[-1]


def test_other_files_in_the_folder_are_named_and_not_imported(folder):
    for name in ("fractions.py", "__future__.py", "problems/.DS_Store"):
        (folder / name).write_text("raise SystemExit(9)")
    status, lines = run(folder, flags=("-E", "-S"))
    assert status == 0 and lines[-2].endswith("not checked: '__future__.py', 'fractions.py'")


@pytest.mark.parametrize("name", ["checker.py", "SHA256SUMS"])
def test_a_half_unpacked_bundle(folder, name):
    (folder / name).unlink()
    status, lines = run(folder)
    assert status == 2 and "unpack the whole archive" in lines[-1]


def test_a_costly_certificate_is_announced_and_left_unchecked(tmp_path):
    content = (ROOT / "tests" / "checker" / "costly-leaves.cert.json").read_bytes()
    write_bundle([("costly.json", content, json.loads(content))], tmp_path / "all.zip")
    shutil.unpack_archive(tmp_path / "all.zip", tmp_path)
    status, lines = run(tmp_path)
    assert "leaves out 1 past the limits" in lines[1]
    assert (status, lines[-1]) == (3, "UNCHECKED: 1 of 1 certificate not checked")
    with pytest.raises(certsep.LimitExceeded, match="costly.json"):
        certsep.verify(tmp_path / "all.zip")


# Published bundles are compared with these texts, so none of them may change.


def test_the_text_of_a_state():
    assert shown(specimen("bell")["problem"]) == {
        "problem.txt": [
            "Is the state in matrix.txt separable?",
            "",
            "question: decide",
            "dims: 2x2 (party A is the leftmost Kronecker factor)",
            "separability: full",
            "radius: 0",
            "",
            "docs/certificate-format.md defines these terms.",
        ],
        "matrix.txt": ["1/2  0  0  1/2", "  0  0  0    0", "  0  0  0    0", "1/2  0  0  1/2"],
    }


def test_long_fractions_get_a_rounded_copy():
    third = 10**20
    matrix = {
        "re": [[str(third + 1), "0"], ["0", "0"]],
        "im": [["0", str(-2 * third)], [str(2 * third), "0"]],
        "denominator": str(3 * third),
    }
    files = shown(specimen("bell")["problem"] | {"matrix": matrix})
    assert files["matrix.txt"][0].split() == [str(Fraction(third + 1, 3 * third)), "0-2/3*i"]
    assert [row.split() for row in files["matrix-rounded.txt"][1:]] == [
        ["0.333333", "0-0.666667*i"],
        ["0+0.666667*i", "0"],
    ]


@pytest.mark.parametrize(
    ("separability", "lines"),
    [
        ({"kind": "partition", "groups": [[0, 2], [1]]}, ["separability: partition", "groups: AC|B"]),
        ({"kind": "depth", "k": 2}, ["separability: depth", "k: 2"]),
        ({"kind": "schmidt", "k": 2}, ["separability: schmidt", "k: 2"]),
    ],
)
def test_the_text_of_each_kind_of_separability(separability, lines):
    assert shown(specimen("bell")["problem"] | {"separability": separability})["problem.txt"][4:6] == lines


def test_a_name_stays_a_label():
    files = shown(specimen("named")["problem"])
    assert files["data.csv"] == [
        "observable,value,error",
        "observable 1 in observables.txt,0.75,0.01",
        "X*P0,1e999,2e999",
    ]
    heading = files["observables.txt"][2]
    assert heading.startswith("# Observable 1, with the author's label 'a") and heading.isprintable()


def test_the_text_of_counts():
    projector = {"re": [["1", "0"], ["0", "0"]]}
    settings = [
        {"measurements": ["X", "H"], "counts": ["5", "7"], "time": "2"},
        {"measurements": [[projector], "I"], "counts": ["9"]},
    ]
    assert list(check.count_lines(settings)) == [
        "setting,measurements,outcome,count,time",
        "1,X H,0 0,5,2",
        "1,X H,1 0,7,2",
        "2,(effects.txt) I,0 0,9,1",
    ]
    assert list(check.effect_lines(settings)) == ["# Setting 2, measurement 1, outcome 0", "1  0", "0  0", ""]


def test_the_text_of_a_family():
    problem = {
        "parameters": [{"name": "t", "from": "0", "to": "1"}],
        "domain": "box",
        "visibility": "0.5",
        "components": [{"weight": "1", "ket": [[0, "cos(t)", "0"], [3, "0", "sin(t)"]]}],
    }
    assert list(check.family_lines(problem)) == [
        "0 <= t <= 1",
        "The state is V*M/tr(M) + (1-V)*I/D, where V = 0.5 and M is the sum of these.",
        "",
        "(1) times |v><v|, with these non-zero entries, counted from 0:",
        "  v[0] = cos(t)",
        "  v[3] = 0 + i*(sin(t))",
    ]


@pytest.mark.parametrize(
    ("name", "file"), [("complex", "matrix.txt"), ("tiles", "matrix.txt"), ("data", "data.csv")]
)
def test_certsep_reads_a_readable_file_as_the_same_problem(tmp_path, name, file):
    certificate = specimen(name)
    (path,) = unpacked(tmp_path, [certificate]).glob(f"problems/*/{file}")
    assert certsep.verify(certificate, path).verdict == certificate["claim"]["verdict"]
