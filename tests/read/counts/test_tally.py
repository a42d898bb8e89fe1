"""Whole files, and the way from the other commands to this one."""

import contextlib
import io
from pathlib import Path

import pytest
from certified import quick
from hypothesis import given
from hypothesis import strategies as st
from labs import lab_file
from read.counts.tallies import by_label, read, refusal

import certsep
from certsep.model.errors import InputError
from certsep.read.meaning.counts.tally import read_counts

HERE = Path(__file__).parent


def test_the_samples():
    settings, projectors = read(HERE / "by-setting.json"), read(HERE / "projectors.csv")
    assert (settings.freedom, settings.poisson, settings.name) == (9 * 3, False, "by-setting")
    assert by_label(settings)["YY"] == (50, 950, 950, 50)
    assert (projectors.freedom, projectors.poisson, projectors.radius) == (16 - 1, True, 0)


@pytest.mark.parametrize(
    ("name", "freedom", "poisson"),
    [
        ("projectors.csv", 15, True),
        ("kwiat-one-detector.txt", 15, True),
        ("kwiat-two-detectors.txt", 27, False),
        ("kwiat.json", 35, True),
        ("ions-counts.json", 27 * 7, False),
    ],
)
def test_files_of_other_labs(name, freedom, poisson):
    tally = read(lab_file(name))
    assert (tally.freedom, tally.poisson, tally.radius) == (freedom, poisson, 0)
    assert not any("*" in label for label in by_label(tally))


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("HH,5\nVV,6\n"))
    assert read_counts("-").name == "stdin"


@pytest.mark.parametrize("ask", [certsep.decide, certsep.measured])
@pytest.mark.parametrize("name", ["by-setting.json", "projectors.csv"])
def test_other_questions_point_here(ask, name):
    with pytest.raises(InputError, match=r"raw counts; give them to certsep\.counts"):
        ask(HERE / name)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"bit_order": "little"}, "left or right"),
        ({"variable": "a"}, "no named"),
        ({"dims": "3x3"}, "2 qubits"),
    ],
)
def test_bad_options(options, reason):
    assert reason in refusal({"XZ": [1, 2, 3, 4]}, **options)


NAMES = "setting outcome counts time shots effects local data results basis measurement_states metadata"
WORDS = st.sampled_from([*NAMES.split(), "XZ", "HH", "IZ", "00", "01", "0x1", "+-", "5", "-1"])
TREES = st.recursive(
    WORDS | st.integers(-1, 3) | st.floats() | st.none() | st.booleans(),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(WORDS, inner, max_size=4),
    max_leaves=14,
)


@quick(300)
@given(TREES.filter(lambda tree: not isinstance(tree, str)))
def test_any_tree_is_read_or_refused(tree):
    with contextlib.suppress(InputError):
        read(tree)


@quick(200)
@given(st.lists(WORDS | st.sampled_from([*',,,;\n\n\n "#[]', "tomo_input="]), max_size=25))
def test_any_text_is_read_or_refused(pieces):
    with contextlib.suppress(InputError):
        read("".join(pieces))
