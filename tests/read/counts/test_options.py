"""Keeping some qubits, readout errors, efficiencies and random settings."""

import itertools
import json
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from read.counts.tallies import by_label, read, refusal

from certsep.model.errors import InputError
from certsep.read.meaning.counts.tally import read_counts

THREE = {"XYZ": {"001": 5, "011": 2}, "XZZ": {"001": 5, "011": 2}, "IYI": {"1": 4}}
NINE = list(map("".join, itertools.product("XYZ", repeat=2)))


def test_keep_merges_settings_that_are_no_copies():
    for keep in ("AC", "c, a", "0,2", [2, 0]):
        assert by_label(read(THREE, keep=keep)) == {"XZ": (0, 14, 0, 0)}
    assert by_label(read(THREE, keep="AB", bit_order="right"))["ZY"] == (0, 0, 5, 2)
    assert "A is qubit 0, B is qubit 2" in " ".join(read(THREE, keep="AC").notes)
    assert "repeats row 1" in refusal([("XYZ", {"001": 5})] * 2, keep="AC")


@pytest.mark.parametrize("order", ["left", "right"])
def test_keep_from_a_thousand_qubits(order):
    recipes, bits = (np.random.default_rng(top).integers(top, size=(60, 1000)) for top in (3, 2))
    columns = [3, 998] if order == "left" else [996, 1]
    expected = by_label(read((bits[:, columns], recipes[:, columns])))
    rows = [("".join("XYZ"[n] for n in r), "".join(map(str, b))) for r, b in zip(recipes, bits)]
    for source in [
        (bits, recipes),
        "\n".join(" ".join(f"{a} {1 - 2 * int(b)}" for a, b in zip(*row)) for row in rows),
        "setting,outcome\n" + "\n".join(map(",".join, rows)),
        json.dumps({label: {outcome: 1} for label, outcome in rows}),
    ]:
        assert by_label(read(source, keep="3,998", bit_order=order)) == expected
        drawn = read(source, keep=[3, 998], bit_order=order, random_settings=True, settings="all")
        assert [each.chance for each in drawn.settings] == [Fraction(1, 9)] * 9
        assert "keep=" in refusal(source) and "0 to 999" in refusal(source, keep="AB")


def test_keep_of_other_counts():
    assert by_label(read({"HIV": 5, "DID": 6}, keep="AC")) == {"HV": (5,), "DD": (6,)}
    assert "cannot be summed over" in refusal({"HHV": 5, "DHD": 6}, keep="AC")
    assert read({"local": "XYZ", "counts": list(range(8))}, keep="AC").counts == [2, 4, 10, 12]


@pytest.mark.parametrize("keep", ["A", "AA", "AD", "0,3", [0, -1], 5, [0.0, 1.0]])
def test_bad_keep(keep):
    assert "must name 2 to 8" in refusal(THREE, keep=keep)


def test_readout(tmp_path):
    (tmp_path / "a.csv").write_text("Calibration\nqubit,T1,p(0|1),p(1|0)\n2,9,0.06,0.05\n0,9,0.02,0.01\n")
    (tmp_path / "b.csv").write_text("Qubit;P(1|0);P(0|1)\nA;0,01;0,02\nC;0,05;0,06\n")
    first, last = (0.01, 0.02), (0.05, 0.06000000001)
    columns = {"qubit": [0, 2], "p(1|0)": [0.01, 0.05], "p(0|1)": [0.02, 0.06]}
    for table in [
        *tmp_path.iterdir(),
        [first, last],
        np.array([first, (0, 0), last]),
        {0: first, 2: last},
        columns,
    ]:
        for order in ("left", "right"):
            tally = read(THREE, keep="AC", readout=table, bit_order=order)
            assert [100 * error for pair in tally.readout for error in pair] == [1, 2, 5, 6]
    assert "counted from 0 at the last letter" in " ".join(tally.notes)


@pytest.mark.parametrize(
    ("source", "readout", "reason"),
    [
        (THREE, [(0.5, 0.5)] * 3, "add up to 1 or more"),
        (THREE, [(-0.1, 0)] * 3, "negative"),
        (THREE, [(0, 0)] * 2, "it has 2 pairs"),
        (THREE, dict.fromkeys((1, 2, 3), (0, 0)), "'3' is no qubit"),
        (THREE, dict.fromkeys((0, 1), (0, 0)), "qubit 2: it has no row"),
        (THREE, [{"qubit": 0, "p01": 0, "p10": 0}], "qubit,p(1|0),p(0|1)"),
        ({"HH": 5, "VV": 6}, [(0, 0)] * 2, "complete settings"),
        ("basis,TT,TR,RT,RR\nVD,1,2,3,4\n", [(0, 0)] * 2, "first outcome is +1"),
    ],
)
def test_bad_readout(source, readout, reason):
    assert reason in refusal(source, readout=readout)


def scaled(tally):
    assert tally.poisson
    return {each.label: (*each.counts, each.time) for each in tally.settings}


def test_efficiencies():
    pairs = [(1, 0.5), (1, 0.25)]
    timed = "setting,00,01,10,11,seconds\nZX,1,2,3,4,8\nZX,1,0,0,0,8\n"
    expected = {"HD": (2, 16), "HA": (2, 4), "VD": (3, 8), "VA": (4, 2)}
    assert scaled(read(timed, efficiencies=pairs)) == expected
    ports = scaled(read("basis,TT,TR,RT,RR\nVD,1,2,3,4\n", efficiencies=pairs))
    assert ports == {"VD": (1, 1), "VA": (2, 0.25), "HD": (3, 0.5), "HA": (4, 0.125)}
    assert not read(timed, efficiencies=[(1, 1), (0.5, 0.5)]).poisson
    column = "projector,counts,seconds,efficiency\nHH,5,2,0.5\nVV,6,2,1\n"
    assert scaled(read(column)) == {"HH": (5, 1), "VV": (6, 2)}
    assert "known time" in refusal({"ZX": [1, 2, 3, 4], "shots": 10}, efficiencies=pairs)
    assert "every qubit" in refusal({"ZI": [1, 2]}, efficiencies=pairs)
    assert "would weigh" in refusal(THREE, keep="AB", efficiencies=pairs)
    assert "column named efficiency" in refusal({"HH": 5, "VV": 6}, efficiencies=pairs)
    assert "only a projector" in refusal("setting,00,11,efficiency\nZZ,5,6,0.5\n")


def record(labels):
    return "setting,outcome\n" + "".join(f"{label},{'0' * len(label)}\n" for label in labels)


def totals(labels):
    return {label: {"00": count} for label, count in Counter(labels).items()}


def drawn(labels, shots, seed=0):
    return np.random.default_rng(seed).choice(labels, shots).tolist()


def chances(source, **options):
    return {s.label: s.chance for s in read(source, random_settings=True, **options).settings}


def test_chances():
    labels = drawn(["XXZ", "XYZ", "ZZZ", "IZI"], 400)
    assert chances(record(labels), keep="AC") == {"XZ": 0.5, "ZZ": 0.25, "II": 0.25}
    few = record(["XX", "ZZ", "XX"])
    assert "may have been missed" in refusal(few, random_settings=True)
    assert chances(few, settings="XX,YY,ZZ") == dict.fromkeys(["XX", "YY", "ZZ"], Fraction(1, 3))
    assert chances(few, settings="all") == chances("X 1 Z -1\n") == dict.fromkeys(NINE, Fraction(1, 9))
    assert chances(record(["XZ"]), settings=["XZ", "YZ"], bit_order="right") == {"ZX": 0.5, "ZY": 0.5}
    assert "have 'ZZ' too" in refusal(few, random_settings=True, settings=["XX", "YY"])
    assert "add random_settings" in refusal(few, settings="all")


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ({"HH": 5, "VV": 6}, "Poisson"),
        ([{"setting": "XX", "counts": {"00": 50}, "shots": 50}], "states the shots"),
        ([("XX", {"00": 9}), ("ZZ", {"00": 20}), ("XX", {"00": 10})], "several batches"),
        (totals(["XX", "ZZ"] * 500), "every setting has 500 shots"),
        (totals(drawn(NINE, 90) * 100), "a multiple of 100"),
        (totals(["XX"] * 701 + ["ZZ"] * 400), "too uneven"),
        (totals((NINE * 112)[:1000]), "too even"),
        (record(np.repeat(drawn(NINE, 500), 2)), "repeat the setting before"),
        (record(["XX", "ZZ"] * 100), "repeat the setting before"),
        (record(drawn(NINE, 900) + ["XX"] * 12), "in a row"),
        (record(np.random.default_rng(0).permutation(NINE * 100)), "too even"),
    ],
)
def test_records_that_are_not_random(source, reason):
    assert reason in refusal(source, random_settings=True)


def test_blocks_show_on_the_qubits_that_are_dropped():
    recipes = np.repeat(np.random.default_rng(0).integers(3, size=(200, 30)), 3, axis=0)
    shuffled = np.random.default_rng(0).permutation(recipes)
    assert "afresh" in refusal((0 * recipes, shuffled), keep="0,1", random_settings=True)


@pytest.mark.parametrize("shots", [2, 10, 100, 1000])
def test_fair_draws_are_read(shots):
    for seed in range(25):
        labels = drawn(NINE, shots, seed)
        assert sum(chances(record(labels), settings="all").values()) == 1


def test_progress():
    calls = []
    read(record(NINE * 4000), progress=calls.append)
    assert calls == [2**14, 2**15]


def test_a_record_that_is_too_wide_is_refused_at_once():
    class Endless:
        lines = itertools.chain(["setting,outcome\n"], itertools.repeat("XXXXXXXXX,000000000\n"))

        def readline(self, _):
            return next(self.lines)

    with pytest.raises(InputError, match="9 qubit"):
        read_counts(Endless())
