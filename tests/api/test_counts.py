import json
import math
import re
from fractions import Fraction

import numpy as np
import pytest
from certified import ROOT, SEEDS, checked, quick
from hypothesis import given
from hypothesis import strategies as st
from labs import lab_file

import certsep
from benchmarks import cases
from benchmarks.counts import NULLS, rejections
from benchmarks.experiments import all_settings, probabilities, simulated
from certsep.cli import main

CORRELATED = {word: {"00": 50, "11": 50} for word in ("XX", "ZZ")}
EXAMPLE = ROOT / "examples" / "counts.json"


def counts(*arguments, **options):
    return checked(certsep.counts(*arguments, **options))


def assert_least_ratio(result, value, known_to=0.06):
    assert result.verdict == "entangled"
    assert 0.99 * value <= result.lower <= value + known_to and result.upper >= value - known_to


@pytest.mark.parametrize("imprecision", [0, 0.05])
@pytest.mark.parametrize("prover", ["auto", "boxes"])
def test_two_correlations(imprecision, prover):
    result = counts(CORRELATED, imprecision=imprecision, prover=prover, test="fitted")
    assert_least_ratio(result, -200 * math.log(0.75 + imprecision), 1e-9)
    g = float(result.lower)
    assert 1 <= result.p_value / Fraction(math.exp(6 - g) * (g / 6) ** 6) < 1.011


def test_a_werner_state():
    # Separable states have equal outcomes, in three settings together, at most two times in three.
    data = {word: {"00": 500, "01": 500, "10": 500, "11": 500} for word in all_settings(2)}
    data |= {word: {"00": 950, "01": 50, "10": 50, "11": 950} for word in ("XX", "ZZ")}
    data |= {"YY": {"00": 50, "01": 950, "10": 950, "11": 50}}
    result = counts(data)
    assert_least_ratio(result, 5700 * math.log(0.95 * 1.5) + 300 * math.log(0.05 * 3), 1e-9)
    assert result.to_json()["p_value"] == "1e-300"


@pytest.mark.parametrize(
    "name", ["projectors.csv", "kwiat-one-detector.txt", "kwiat.json", "ions-counts.json"]
)
def test_a_labs_counts(name):
    assert counts(lab_file(name)).verdict == "entangled"


@pytest.mark.parametrize("imprecision", [0, 0.03])
def test_the_least_ratio_of_a_werner_state(imprecision):
    """Three settings agree in 9 shots of 10, a separable state in at most 2 of 3, plus the imprecision."""
    most = 2 / 3 + imprecision
    least = 3 * 2000 * (0.9 * np.log(0.9 / most) + 0.1 * np.log(0.1 / (1 - most)))
    result = counts(lab_file("kwiat-two-detectors.txt"), imprecision=imprecision, test="fitted")
    assert_least_ratio(result, least, 0.2)


def test_a_pair_beside_an_ion_is_not_genuinely_entangled():
    assert counts(lab_file("ions-counts.json"), genuine=True).verdict == "consistent"


def test_counts_that_no_state_fits_are_refused_without_advice():
    with pytest.raises(certsep.InputError, match="no quantum state fits") as caught:
        certsep.counts({word: {"00": 500, "11": 500} for word in ("XX", "YY", "ZZ")})
    assert not re.search("[0-9]", str(caught.value))


def test_a_target_needs_fewer_shots_and_takes_precedence():
    data = simulated(cases.noisy("bell", 0.8), all_settings(2), 30, np.random.default_rng(1))
    assert (counts(data).verdict, counts(data, target="bell").verdict) == ("consistent", "entangled")


def test_the_wrong_target_shows_nothing():
    result = counts(CORRELATED, target="singlet")
    assert (result.verdict, result.p_value) == ("undecided", 1) and "double" in result.notes[-1]


def test_a_ghz_state_from_two_settings():
    data = simulated(cases.noisy("ghz:5", 0.9), ["X" * 5, "Z" * 5], 500, np.random.default_rng(0))
    assert counts(data, target="ghz:5", genuine=True).verdict == "entangled"


def test_partitions():
    data = simulated(
        np.kron(cases.noisy("bell"), np.eye(2) / 2), all_settings(3), 100, np.random.default_rng(0)
    )
    verdicts = [
        counts(data, **options).verdict
        for options in ({"partition": "A|BC"}, {"partition": "AB|C"}, {"genuine": True})
    ]
    assert verdicts == ["entangled", "consistent", "consistent"]


def test_qutrits_in_two_unbiased_bases():
    # Separable states have equal outcomes with mean probability 2/3.
    fourier = np.exp(2j * np.pi * np.outer(range(3), range(3)) / 3) / math.sqrt(3)
    settings = []
    for basis in (np.eye(3), fourier):
        kets = np.kron(basis, basis.conj())
        settings.append(([np.outer(ket, ket.conj()) for ket in kets], (40 * np.eye(3, dtype=int)).ravel()))
    assert_least_ratio(counts(settings, (3, 3)), 240 * math.log(1.5), 1e-3)


@quick(8)
@given(SEEDS, st.sampled_from([0, 0.02]), st.sampled_from([None, "bell"]))
def test_lower_never_exceeds_the_ratio_of_a_separable_state(seed, imprecision, target):
    rng, other = np.random.default_rng(seed), cases.product_mixture((2, 2), 5, seed)
    data = simulated(cases.noisy("bell", 0.9), all_settings(2), 200, rng)
    result = counts(data, imprecision=imprecision, target=target)
    for state in (other, cases.noisy("bell", 1 / 3)):
        predicted = {word: probabilities(state, word) for word in data}
        terms = (
            n * math.log(n / 200 / predicted[word][int(bits, 2)])
            for word in data
            for bits, n in data[word].items()
        )
        assert 0 < result.lower <= sum(terms)


@pytest.mark.parametrize("target", [None, "bell"])
def test_calibration(target):
    # With a true rate of 5%, six or more of forty would come once in seventy seeds.
    assert sum(rejections(state, words, shots, target, 10) for _, state, words, shots in NULLS[:4]) < 6


@pytest.mark.parametrize(
    "options",
    [{"significance": 1}, {"significance": 0}, {"imprecision": -0.1}, {"imprecision": 1}, {"target": "w:3"}],
)
def test_bad_options(options):
    with pytest.raises(certsep.InputError, match=next(iter(options))):
        certsep.counts(CORRELATED, **options)


def test_no_time_gives_a_valid_certificate():
    assert counts(CORRELATED, time_limit=0).verdict == "undecided"


@pytest.mark.parametrize("target", [None, "bell"])
def test_a_checkpoint_keeps_the_evidence(tmp_path, target):
    first = counts(CORRELATED, target=target, checkpoint=tmp_path / "c")
    again = counts(CORRELATED, target=target, checkpoint=tmp_path / "c", time_limit=0)
    assert again.verdict == "entangled" and again.lower >= first.lower


def test_the_commands(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["counts", str(EXAMPLE), "--target", "bell", "--imprecision", "0.01", "-o", "c.json"]) == 0
    for words in (None, ["verify", "c.json"], ["show", "c.json"], ["show", "c.json", "--latex"]):
        assert words is None or main(words) == 0
        text = capsys.readouterr().out
        for said in ("independent and identical", "fixed in advance", "0.01", "before the counts"):
            assert said in text
    assert main(["verify", "c.json", "--state", str(EXAMPLE), "--target", "bell", "--json"]) == 0
    assert float(json.loads(capsys.readouterr().out)["p_value"]) < 1e-3
    assert main(["verify", "c.json", "--target", "singlet"]) == 1
    assert main(["show", "c.json", "--plot", "c.png", "--export", "c.npz"]) == 0
    assert len(np.load("c.npz")["outcome_weights"]) == 36
    with pytest.raises(certsep.InvalidCertificate, match="other counts"):
        certsep.verify("c.json", CORRELATED)
