"""The checker says which lemmas and sections a certificate rests on."""

import re
import sys
from bisect import bisect
from pathlib import Path

import pytest
from certified import ROOT
from checker.builders import page_examples

from certsep import checker

FROZEN = sorted((ROOT / "tests" / "frozen").glob("*.cert.json*"))
LINES = Path(checker.__file__).read_text(encoding="utf-8").split("\n")
STARTS = [
    number for number, line in enumerate(LINES, 1) if re.match(r"# [0-9]+\. ", line) and "==" in LINES[number]
]


def frozen(name):
    (path,) = (path for path in FROZEN if path.name.startswith(name))
    return checker.parse(path.read_bytes())


def test_the_running_example():
    assert checker.grounds_of(page_examples()[0]).lemmas == (1, 3, 5, 9, 13)
    assert "Lemmas 1, 3, 5, 9, 13 of soundness.md" in checker.describe(page_examples()[0])


@pytest.mark.parametrize(
    ("name", "lemmas"),
    [
        ("v1_decide_separable_ball", (1, 2, 5)),
        ("v1_decide_near-separable", (1, 5)),
        ("v2_decide_separable_depth", (1, 2, 5, 16, 21)),
        ("v2_decide_entangled_filtered", (1, 5, 9, 14, 15)),
        ("v2_threshold_bracketed_fidelity", (1, 2, 7, 9, 21, 22)),
        ("v2_counts_entangled_fitted", (1, 4, 9, 17, 18, 20)),
        ("v2_counts_entangled_target", (1, 4, 9, 17, 18, 19, 20)),
        ("v2_sweep_bracketed_line", (1, 2, 4, 20, 26, 27, 28)),
    ],
)
def test_lemmas(name, lemmas):
    assert checker.grounds_of(frozen(name)).lemmas == lemmas


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.name)
def test_no_other_section_runs(path):
    ran, before = set(), sys.getprofile()

    def watch(frame, event, _):
        if event == "call" and frame.f_code.co_filename == checker.__file__:
            ran.add(checker.PARTS[bisect(STARTS, frame.f_code.co_firstlineno) - 1])

    sys.setprofile(watch)
    try:
        checker.check(certificate := checker.parse(path.read_bytes()))
    finally:
        sys.setprofile(before)
    assert {"reading", "certificates"} < ran <= {"cost", *checker.grounds_of(certificate).parts}


def test_every_question_and_rule_has_its_grounds():
    assert {*checker.QUESTIONS, *checker.BOUND_RULES} <= checker.GROUNDS.keys()


def test_runs_of_numbers():
    assert checker.in_runs([1, 3, 4, 5, 9, 10]) == "1, 3-5, 9-10"
