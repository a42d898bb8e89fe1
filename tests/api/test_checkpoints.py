import json
import shutil
import signal
import subprocess
import sys
import time
from fractions import Fraction

import pytest
from certified import ROOT, assert_brackets, bound, checked, threshold

import certsep
from certsep.runtime.clock import Clock

FLAT = {"eps": 1e-5, "prover": "boxes"}


def stop_in_the_boxes(monkeypatch, question, source, **options):
    """Run out of time as soon as the tree has some boxes."""
    with monkeypatch.context() as patch:
        patch.setattr(Clock, "expired", property(lambda clock: clock.boxes > 2000))
        return checked(question(source, **options))


@pytest.mark.parametrize(
    ("question", "source", "options", "verdict"),
    [
        (certsep.bound, "w:3", FLAT, "bracketed"),
        (certsep.decide, "alpha:3.5", {"prover": "boxes", "width": 0.002}, "entangled"),
        (certsep.threshold, "alpha:4", {"prover": "boxes", "width": 0.01}, "bracketed"),
    ],
)
def test_a_stopped_run_resumes(tmp_path, monkeypatch, question, source, options, verdict):
    path, whole = tmp_path / "work", question(source, **options)
    first = stop_in_the_boxes(monkeypatch, question, source, checkpoint=path, **options)
    second = checked(question(source, checkpoint=path, **options))
    assert (first.verdict, second.verdict) == ("undecided", verdict)
    assert first.boxes + second.boxes == whole.boxes
    assert question(source, checkpoint=path, **options).boxes == 0


def test_kill_9_loses_little(tmp_path):
    path = tmp_path / "work"
    command = [sys.executable, "-m", "certsep", "bound", "w:3", "--eps", "1e-12", "--prover", "boxes"]
    command += ["--checkpoint", str(path), "-o", str(tmp_path / "out.json"), "--workers", "2"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as process:
        while process.poll() is None and not (path.exists() and b"?" in path.read_bytes()):
            time.sleep(0.05)
        process.send_signal(signal.SIGKILL)
        assert process.communicate(timeout=60)[0] == b""  # the pipe closes only once the workers have gone
    saved = json.loads(path.read_bytes())["body"]["job"]["trees"][0][2]
    resumed = certsep.bound("w:3", eps=1e-12, prover="boxes", checkpoint=path, time_limit=0)
    assert any(f"{len(saved.replace(' ', '')):,} boxes in hand" in note for note in resumed.notes)


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda data: data[: len(data) // 2], "damaged"),
        (lambda data: data.replace(b"?", b".", 1), "damaged"),
        (lambda data: b"", "damaged"),
        (lambda data: b"[" * 10**5, "damaged"),
        (lambda data: b"my thesis", "no checkpoint"),
        (lambda data: data.replace(b'"version":1', b'"version":2'), "upgrade"),
    ],
)
def test_a_damaged_checkpoint_is_refused_untouched(tmp_path, damage, reason):
    path = tmp_path / "work"
    path.write_bytes(content := damage((ROOT / "tests/frozen/v1.checkpoint").read_bytes()))
    with pytest.raises(certsep.InputError, match=reason):
        certsep.bound("w:3", checkpoint=path, **FLAT)
    assert path.read_bytes() == content


@pytest.mark.parametrize("change", [{"observable": "ghz:3"}, {"min": True}, {"eps": 1e-4}, {"genuine": True}])
def test_a_foreign_checkpoint_is_refused_untouched(tmp_path, change):
    path = shutil.copy(ROOT / "tests/frozen/v1.checkpoint", tmp_path)
    with pytest.raises(certsep.InputError, match="another problem"):
        certsep.bound(**{"observable": "w:3", "checkpoint": path, **FLAT, **change})
    assert (tmp_path / "v1.checkpoint").read_bytes() == (ROOT / "tests/frozen/v1.checkpoint").read_bytes()


def test_a_released_checkpoint_still_resumes(tmp_path):
    result = bound("w:3", checkpoint=shutil.copy(ROOT / "tests/frozen/v1.checkpoint", tmp_path), **FLAT)
    assert_brackets(result, Fraction(4, 9), 1e-5)
    assert result.boxes < certsep.bound("w:3", **FLAT).boxes


def test_a_checkpoint_of_version_two_still_resumes(tmp_path):
    path = shutil.copy(ROOT / "tests/frozen/v2.checkpoint", tmp_path)
    assert_brackets(threshold("ghz:4", width=1e-3, checkpoint=path, time_limit=0), Fraction(1, 9), 1e-3)
