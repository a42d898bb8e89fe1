"""The two checkers agree. tests/checker/conftest.py compares them on every forgery too."""

import gzip
import json
import random
from fractions import Fraction

import pytest
from checker.builders import page_examples
from provable import formally, needs_formal

from benchmarks.edges import FROZEN, damaged, edge, is_accepted, numbers
from certsep import checker

pytestmark = needs_formal
EXAMPLE = json.dumps(page_examples()[0]).encode()
each_frozen = pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.name)


@each_frozen
def test_a_frozen_certificate_is_proved(path):
    data = path.read_bytes()
    assert formally(gzip.decompress(data) if path.suffix == ".gz" else data).is_proved


@each_frozen
def test_at_the_edge_of_an_inequality(path):
    certificate, rng = checker.parse(path.read_bytes()), random.Random(path.name)
    is_quick = checker.estimate(certificate).time < checker.SECOND // 100
    for place, value in rng.sample(list(numbers(certificate, rng)), 3 if is_quick else 1):
        for each in edge(certificate, place, value, rng.choice((-1, 1))):
            assert formally(each).is_proved == is_accepted(each), place


@each_frozen
def test_with_one_part_damaged(path):
    certificate, rng = checker.parse(path.read_bytes()), random.Random(path.name)
    for place, each in (damaged(certificate, rng) for _ in range(20)):
        assert formally(each).is_proved == is_accepted(each), place


@pytest.mark.parametrize(
    ("old", "new", "is_valid"),
    [
        (b'"version": 1', b'"version"\t:\r\n1 ', True),
        (b'"0.35"', b'"\\u0030.35"', True),
        (b'"0.35"', b'"35e-2"', True),
        (b'"0.35"', b'"07/020"', True),
        (b'"partition": 0', b'"partition": -0', True),
        (b'"0.35"', b'"0.35e0000"', False),
        (b'"0.35"', b'".35"', False),
        (b'"0.35"', b'"0.35\\n"', False),
        (b'"0.35"', b'"0.35\n"', False),
        (b'"0.35"', '"0.3٥"'.encode(), False),
        (b'"0.35"', b'"0.35' + b"0" * 3996 + b'"', True),
        (b'"0.35"', b'"0.35' + b"0" * 3997 + b'"', False),
        (b'"version": 1', b'"version": 01', False),
        (b'"version": 1', b'"version": 1.0', False),
        (b'"version": 1', b'"version": true', False),
        (b'"version": 1', b'"version": 1, "version": 1', False),
        (b'"version": 1', b'"version": 1, "\\u0076ersion": 1', False),
        (b'"version": 1,', b'"version": 1', False),
        (b"[2, 2]", b"[2, 2,]", False),
        (b"[2, 2]", b"[2 2]", False),
        (b"[2, 2]", b"[2, 2}", False),
        (b'{"format"', b'\xef\xbb\xbf{"format"', False),
        (b'{"format"', b'{} {"format"', False),
        (b'{"format"', b'[{"format"', False),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_the_encoding(old, new, is_valid):
    data = EXAMPLE.replace(old, new, 1)
    assert data != EXAMPLE and formally(data).is_proved == is_valid
    assert (checker.answer(data, []) == checker.VALID) == is_valid


@pytest.mark.parametrize(
    ("label", "is_valid"),
    [
        ("é€😀".encode(), True),
        (b"\\ud83d", True),
        (b"\xc0\xaf", False),
        (b"\xed\xa0\x80", False),
        (b"\xe2\x82", False),
    ],
)
def test_a_label_must_be_utf_8(label, is_valid):
    (path,) = (path for path in FROZEN if "counts_entangled_target" in path.name)
    data = gzip.decompress(path.read_bytes()).replace(b'"name":"', b'"name":"' + label)
    assert label in data and formally(data).is_proved == is_valid
    assert (checker.answer(data, []) == checker.VALID) == is_valid


def test_the_statement_is_the_certificates_own():
    assert formally(EXAMPLE).lines == [
        "claim: decide_holds",
        "answer: Entangled",
        "lower: 7/20",
        "upper: 71/100",
        "dimensions: 2 x 2",
        "separability: Across 0 | 1",
        "radius: 0",
        "rho:",
        *("  1/2 0 0 1/2", "  0 0 0 0", "  0 0 0 0", "  1/2 0 0 1/2"),
    ]


@each_frozen
def test_the_printed_numbers_are_the_certificates(path):
    certificate = checker.parse(path.read_bytes())
    lines = formally(certificate).lines
    for key in certificate["claim"].keys() & {"lower", "upper", "p_value", "significance"}:
        assert f"{key}: {Fraction(certificate['claim'][key])}" in lines
    if certificate["problem"]["question"] != "measured":
        rows = [line for line in checker.matrix_lines(certificate) if line.startswith("  ")]
        assert rows == [line for line in lines if line.startswith("  ") and ":" not in line]
