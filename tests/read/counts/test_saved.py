"""Counts as labs save them."""

import csv
import json
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from certified import ROOT
from read.counts.tallies import by_label, read, refusal

from certsep.model.exact import Exact

FILES = ROOT / "tests" / "faults" / "counts"
BELL = {"XX": (502, 28, 24, 446), "YY": (22, 501, 450, 27), "ZZ": (471, 21, 22, 486)}
TWO = {"XX": (93, 10, 11, 86), "ZZ": (90, 8, 7, 95)}
RIGHT = {"bit_order": "right"}
# The options, the number of settings, and some of those settings.
EXPECTED = {
    "modest-tomography.json": ({}, 9, {"XY": (249, 251, 229, 271)}),
    "random-bases.json": ({}, 81, {"XXXX": (6, 0, 0, 3, *[0] * 8, 3, 0, 0, 8)}),
    "experiment-data.json": (RIGHT, 9, {"XY": (125, 127, 124, 124), "ZX": (139, 122, 113, 126)}),
    "integer-outcomes.json": (RIGHT, 3, {"XX": (502, 24, 28, 446)}),
    "frequencies-with-shots.json": ({}, 3, BELL),
    "run-record.json": ({"variable": "counts"}, 3, BELL),
    "named-bases.json": ({}, 3, BELL),
    "column-per-photon.csv": ({}, 36, {"DA": (22,), "AD": (19,)}),
    "state-column.csv": ({}, 36, {"DA": (22,), "AD": (19,)}),
    "four-detectors.csv": ({}, 9, {"XZ": (198, 199, 180, 223), "YY": (18, 381, 384, 17)}),
    "counts-merged-setting.csv": ({}, 2, TWO),
    "counts-grid.csv": ({}, 16, {"HV": (50,), "AA": (950,)}),
    "counts-two-bases.csv": ({}, 2, TWO),
    "from-column-c.xlsx": ({}, 8, {"HV": (22,), "VH": (19,)}),
    "kwiat-three-photons.json": ({}, 216, {"HHH": (463,), "LLA": (237,)}),
    "two-lists.py.txt": ({}, 16, {"HV": (345,), "RR": (425,)}),
    "one-row-per-shot.csv": ({}, 3, {}),
    "shadow.txt": ({}, 9, {}),
    "sampler-result.json": (RIGHT, 3, {}),
    "qutrit-effects.mat": ({"dims": "3x3"}, 2, {"*": (606, 21, 25, 13, 626, 14, 16, 34, 645)}),
}


def test_every_file_is_listed():
    with open(FILES / "expected.tsv", encoding="utf-8") as table:
        assert {row["file"] for row in csv.DictReader(table, delimiter="\t")} == EXPECTED.keys()


@pytest.mark.parametrize("name", EXPECTED)
def test_files(name):
    options, settings, some = EXPECTED[name]
    tally = read(FILES / name, **options)
    assert len(tally.settings) == settings and some.items() <= by_label(tally).items()
    assert not any(note.startswith("Warning") for note in tally.notes)
    if options == RIGHT:
        assert "bit_order" in refusal(FILES / name)


def tallied(shots):
    seen = Counter(shots)
    return {label: tuple(seen[label, bits] for bits in ("00", "01", "10", "11")) for label, _ in seen}


def test_single_shots():
    rows = [tuple(line.split(",")) for line in (FILES / "one-row-per-shot.csv").read_text().split()[1:]]
    labels, outcomes = map(list, zip(*rows))
    signs = [f"{n},{a},{1 - 2 * int(y)},{b},{1 - 2 * int(x)}" for n, ((a, b), (x, y)) in enumerate(rows)]
    for source in [
        FILES / "one-row-per-shot.csv",
        {"setting": labels, "outcome": outcomes},
        [{"basis": list(label), "bits": list(map(int, bits))} for label, bits in rows],
        {label: [bits for own, bits in rows if own == label] for label in labels},
        {label: np.array([list(map(int, bits)) for own, bits in rows if own == label]) for label in labels},
        "\n".join(["shot,basis_A,outcome_B,basis_B,outcome_A", *signs]),
    ]:
        assert by_label(read(source)) == tallied(rows)


def test_shadows(tmp_path):
    cells = np.array([line.split() for line in (FILES / "shadow.txt").read_text().splitlines()[1:]])
    bits, recipes = (cells[:, 1::2] == "-1").astype(int), np.searchsorted(list("XYZ"), cells[:, ::2])
    expected = tallied(("".join(a), "".join(map(str, b))) for a, b in zip(cells[:, ::2], bits))
    np.savez(tmp_path / "shadow.npz", bits=bits, recipes=recipes)
    np.save(tmp_path / "shadow.npy", [bits, recipes])
    text = json.dumps({"bits": bits.tolist(), "recipes": recipes.tolist()})
    for source in [
        FILES / "shadow.txt",
        (bits, recipes),
        np.array([bits, recipes]),
        text,
        *tmp_path.iterdir(),
    ]:
        assert by_label(read(source)) == expected
    assert "the bits are no rows" in refusal((recipes, bits))


def test_a_sampler_result_has_the_correlations_of_its_state():
    found = by_label(read(FILES / "sampler-result.json", **RIGHT))
    assert {sum(counts) for counts in found.values()} == {200}
    assert found["XX"][0] + found["XX"][3] > 170 > 30 > found["YY"][0] + found["YY"][3]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("basis,TT,TR,RT,RR\nVD,1,2,3,4\n", {"ZX": (3, 4, 1, 2)}),
        ("Bob,Alice,counts\nH,D,5\nV,D,6\n", {"DH": (5,), "DV": (6,)}),
        ("A\\B;H;V\nD;5;6\n", {"DH": (5,), "DV": (6,)}),
        ({"D": {"H": 5, "V": 6}}, {"DH": (5,), "DV": (6,)}),
        ({"X": {"001": 5, "111": 1}}, {"XXX": (0, 5, 0, 0, 0, 0, 0, 1)}),
        ({"XZ": {(0, 1): 5, (1, 1): 2}}, {"XZ": (0, 5, 0, 2)}),
        ({"XZ": {(1, -1): 5, (1, 1): 2}}, {"XZ": (2, 5, 0, 0)}),
        ({"XZ": {"00": 0.25, "11": 0.75}, "shots": 8}, {"XZ": (2, 0, 0, 6)}),
        ({"probabilities": {"XZ": [1 / 3, 0, 0, 2 / 3]}, "shots": 3}, {"XZ": (1, 0, 0, 2)}),
        ("setting,outcome,frequency,shots\nXZ,00,0.4883,1024\nXZ,11,0.5117,1024\n", {"XZ": (500, 0, 0, 524)}),
    ],
)
def test_shapes(source, expected):
    assert by_label(read(source)) == expected


def test_a_grid_in_pandas():
    frame = pytest.importorskip("pandas").DataFrame([[1, 2], [3, 4]], index=["H", "V"], columns=["D", "A"])
    assert by_label(read(frame)) == {"HD": (1,), "HA": (2,), "VD": (3,), "VA": (4,)}


def test_columns_of_parties_follow_the_bit_order():
    text = "basis_q0,basis_q1,outcome,counts\nZ,X,01,5\n"
    assert by_label(read(text, **RIGHT)) == {"ZX": (0, 0, 5, 0)}


def test_qutrits_by_basis():
    kets = np.exp(2j * np.pi / 3 * np.outer(range(3), range(3))) / np.sqrt(3)
    fourier = [np.outer(ket, ket.conj()) for ket in kets]
    tree = {"bases": {"F": fourier}, "counts": {"Z,Z": {"0,0": 4, "1,2": 1}, "FF": {"00": 3, "12": 2}}}
    tally = read(tree, "3x3")
    found = tally.distributions(Exact.rounded(np.eye(3).ravel(), 0).outer())
    assert tally.counts == [4, 0, 0, 0, 0, 1, 0, 0, 0, 3, 0, 0, 0, 0, 2, 0, 0, 0]
    assert found[5] == 0 and abs(found[14] - Fraction(1, 3)) < 1e-9
    assert "give each basis with its effects" in refusal({"XX": {"0,2": 5}}, "3x3")


def test_a_stack_of_effects_in_json():
    effects = [np.diag(row).tolist() for row in np.eye(4, dtype=int)]
    tally = read(json.dumps({"E": effects[:3], "N": [1, 2, 3]}))
    assert tally.poisson and tally.counts == [1, 2, 3]
    assert "'dark' suggests" in refusal({"E": effects[:3], "N": [1, 2, 3], "dark": [1, 1, 1]})


@pytest.mark.parametrize(
    ("source", "options", "reason"),
    [
        ({"XZ": {"00": 0.5013, "11": 0.4987}, "shots": 100}, {}, "no whole number of the 100 shots"),
        ({"XZ": {"00": -0.01, "01": 0.5, "11": 0.51}, "shots": 100}, {}, "negative"),
        ({"XZ": {"00": 0.5, "11": 0.4}, "shots": 100}, {}, "add up to 90"),
        ({"XZ": {"probabilities": {"00": 0.5, "11": 0.5}}}, {}, "or their shots too"),
        ({"mitigated_probabilities": {"XZ": {"00": 0.5, "11": 0.5}}, "shots": 2}, {}, "corrected"),
        ({"counts": {"XZ": [1, 2, 3, 4]}, "efficiency": {"a": 0.5}}, {"variable": "counts"}, "may change"),
        ({"counts": {"XZ": [1, 2, 3, 4]}, "mitigated": True}, {"variable": "counts"}, "corrected"),
        ({"XZ": {"1": 1, "2": 2, "3": 3, "4": 4}}, RIGHT, "number the outcomes from 0"),
        ({"X": {"0": 1, "3": 2}}, RIGHT, "1 qubit(s)"),
        ("setting,outcome,counts\nZI,1,5\nZZ,10,6\nZZ,0,2\n", {}, "may or may not have a bit under I"),
        ("setting,outcome,shots\nXZ,00,5\n", {}, "a column named counts"),
        ("basis_A,basis_B,00,11\nXZ,,5,5\n", {}, "not one letter for each party"),
        ("basis,TT,TR\nHH,5,5\n", {}, "some ports have no count"),
        ("setting,outcome\nXZ,00\nXZXXXXXXX,000000000\n", {"keep": "AB"}, "longer than those above"),
        ({"rho": np.ones((5, 4, 4)), "angle": [1, 2, 3, 4, 5]}, {}, "'angle' may change"),
        ("3\nX 1 Z -1\n", {}, "line 2: it has 2 qubits, not 3"),
        ("X 1 Z -1\nX 0 Z 1\n", {}, "line 2: 'X 0 Z 1' is no shot"),
        ("basis = ['HH', 'VV']\ncounts = [5, 6]\ncounts -= 1\n", {}, "never run"),
    ],
)
def test_refusals(source, options, reason):
    assert reason in refusal(source, **options)
