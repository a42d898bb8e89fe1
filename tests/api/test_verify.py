import ast
import copy
import json
import sys

import pytest
from certified import INPUTS, ROOT

import certsep
from certsep import checker
from certsep.cli import main

FROZEN = sorted((ROOT / "tests" / "frozen").glob("*.cert.json*"))


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.name)
def test_released_certificates_still_open(path):
    from certsep.report.text.details import details

    claim = certsep.verify(path)
    _, question, verdict, *_ = path.name.split(".")[0].split("_")
    assert (claim.question, claim.verdict, claim["verdict"]) == (question, verdict, verdict)
    assert claim["upper"] in details(claim.certificate, claim.sha256) or verdict == "separable"


def test_the_state_is_confirmed():
    result = certsep.decide(INPUTS / "save-ascii.txt")
    assert certsep.verify(result, INPUTS / "save-ascii.txt").verdict == "entangled"
    for other in ("tiles", INPUTS / "format-short.txt", INPUTS / "julia.txt"):
        with pytest.raises(certsep.InvalidCertificate, match="matrix"):
            certsep.verify(result, other)


def test_the_state_may_need_its_options():
    result = certsep.decide(INPUTS / "linear-inversion.txt", radius=0.06)
    assert certsep.verify(result, INPUTS / "linear-inversion.txt").verdict == "near-separable"
    result = certsep.decide("tiles", visibility=0.5)
    assert certsep.verify(result, "tiles", visibility=0.5).verdict == "separable"
    with pytest.raises(certsep.InvalidCertificate, match="visibility="):
        certsep.verify(result, "tiles")


def test_a_radius_below_the_files_rounding_is_not_about_that_file():
    result = certsep.decide(INPUTS / "format-short.txt", radius=3e-4)
    with pytest.raises(certsep.InvalidCertificate, match="radius"):
        certsep.verify(result, INPUTS / "format-short.txt")


def test_a_table_is_confirmed(tmp_path):
    (table := tmp_path / "rows.csv").write_text("XX,0.9,0.01\nZZ,0.9,0.01\n")
    result = certsep.measured(table)
    assert certsep.verify(result, table).verdict == "entangled"
    table.write_text("XX,0.9,0.01\nZZ,0.9,0.5\n")
    with pytest.raises(certsep.InvalidCertificate, match="rows"):
        certsep.verify(result, table)


def test_workers_reject_what_one_process_rejects():
    certificate = certsep.bound("w:3", eps=1e-4, prover="boxes").certificate
    assert certsep.verify(certificate, workers=2).verdict == "bracketed"
    forged = copy.deepcopy(certificate)
    forged["proof"]["witness"]["proofs"][0]["trees"][-1] = "."
    with pytest.raises(certsep.InvalidCertificate):
        certsep.verify(forged, workers=2)


def test_only_verify_imports_the_checker():
    def imports_checker(path):
        nodes = [
            node
            for node in ast.walk(ast.parse(path.read_text()))
            if isinstance(node, ast.Import | ast.ImportFrom)
        ]
        return any("checker" in ast.unparse(node) for node in nodes)

    paths = (path for path in (ROOT / "certsep").rglob("*.py") if "checker_parts" not in path.parts)
    importers = {path.name for path in paths if imports_checker(path)}
    assert importers == {"verify.py", "check.py", "__init__.py"}


def test_a_part_of_a_table_confirms_only_entanglement(tmp_path):
    (table := tmp_path / "rows.csv").write_text("XX,0.9\nZZ,0.9\nZI,0\n")
    experiment = certsep.Experiment((2, 2))
    experiment.add("XX", 0.9)
    with pytest.raises(certsep.InvalidCertificate, match="rows"):
        certsep.verify(experiment.decide(), table)
    experiment.add("ZZ", 0.9)
    assert certsep.verify(experiment.decide(), table).verdict == "entangled"


def test_the_noise_is_confirmed():
    noise = [[1, 0, 0, 0], [0, 2, 0, 0], [0, 0, 2, 0], [0, 0, 0, 1]]
    result = certsep.threshold("bell", noise=noise)
    assert certsep.verify(result, "bell", noise=noise).verdict == "bracketed"
    with pytest.raises(certsep.InvalidCertificate, match="noise"):
        certsep.verify(result, "bell", noise="mixed:2x2")


COSTLY = ROOT / "tests" / "checker" / "costly-leaves.cert.json"


@pytest.fixture
def long_ket(tmp_path):
    """A true certificate, quick to check, that is past the default on the length of a number."""
    certificate = json.loads((ROOT / "tests" / "frozen" / "v1_bound_bracketed_minimum.cert.json").read_text())
    ket = certificate["proof"]["mixture"]["terms"][0]["kets"][0]
    for part in {"re", "im"} & set(ket):
        ket[part] = [entry + "0" * 1001 for entry in ket[part]]
    ket["denominator"] = ket.get("denominator", "1") + "0" * 1001
    (path := tmp_path / "long.cert.json").write_text(json.dumps(certificate))
    return path


def test_the_limit_on_cost_and_the_keyword_that_lifts_it(long_ket):
    with pytest.raises(certsep.LimitExceeded, match="no_limit=True"):
        certsep.verify(long_ket)
    assert issubclass(certsep.LimitExceeded, certsep.InvalidCertificate)
    assert certsep.verify(long_ket, no_limit=True).verdict == "bracketed"


@pytest.mark.parametrize("command", ["verify", "show", "bundle"])
def test_the_commands_leave_a_costly_certificate_unchecked(command, long_ket, capsys, monkeypatch):
    monkeypatch.chdir(long_ket.parent)
    assert main([command, str(long_ket)]) == 3
    last = capsys.readouterr().out.splitlines()[-1]
    assert last.startswith("UNCHECKED: ") and "--no-limit" in last
    assert main([command, str(long_ket), "--no-limit"]) == 0


def test_unchecked_in_json(capsys):
    assert main(["verify", str(COSTLY), "--json"]) == 3
    answer = json.loads(capsys.readouterr().out)
    assert (answer["valid"], answer["unchecked"]) == (False, True)


def test_progress_in_python():
    reports = []
    certsep.verify(FROZEN[0], progress=reports.append)
    assert (reports[-1].percent, reports[-1].seconds_left) == (100, 0)
    for wrong in ({"progress": True}, {"no_limit": "no"}):
        with pytest.raises(certsep.InputError, match=next(iter(wrong))):
            certsep.verify(FROZEN[0], **wrong)


@pytest.mark.parametrize("command", ["verify", "show"])
def test_progress_on_a_terminal(command, capsys, monkeypatch):
    monkeypatch.setattr(checker, "REPORT_INTERVAL", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main([command, str(FROZEN[0])]) == 0
    shown = capsys.readouterr().err
    assert " left" in shown and shown.endswith("\r\033[K")
