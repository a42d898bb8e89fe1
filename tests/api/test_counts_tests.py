"""The tests that `counts` can make, and the apparatus that it can allow for."""

import io
import itertools
import json
import math
import re
from fractions import Fraction

import numpy as np
import pytest
from certified import ROOT, SEEDS, checked, quick
from hypothesis import given
from hypothesis import strategies as st

import certsep
from benchmarks import cases
from benchmarks.counts import verdict_of
from benchmarks.experiments import all_settings, drifting_and_stopped, probabilities, simulated, tomography
from certsep.cli import main
from certsep.report.parts.counts import CountsReport

CORRELATED = {word: {"00": 50, "11": 50} for word in ("XX", "ZZ")}
NINE = all_settings(2)


def counts(*arguments, **options):
    return checked(certsep.counts(*arguments, **options))


def mean_counts(state, words, shots):
    rounded = {word: np.rint(shots * probabilities(state, word)) for word in words}
    return {word: {f"{k:0{len(word)}b}": int(n) for k, n in enumerate(rounded[word])} for word in words}


def werner(visibility, shots):
    return mean_counts(cases.noisy("bell", visibility), NINE, shots)


def test_the_default_pays_twice_the_better_test():
    both, coded, fitted = (counts(CORRELATED, test=test) for test in ("auto", "coded", "fitted"))
    assert coded.p_value < fitted.p_value and 1.9 < both.p_value / coded.p_value < 2.1
    assert both.lower <= 200 * math.log(4 / 3) <= both.upper
    assert (fitted.certificate["version"], both.to_json()["tests"]) == (2, ["fitted", "coded"])


def test_a_code_shows_what_fitted_weights_cannot():
    data = werner(0.8, 60)
    assert (counts(data, test="fitted").verdict, counts(data).verdict) == ("consistent", "entangled")
    assert "XX + ZZ - YY <= 1" in str(counts(data))


@pytest.mark.parametrize("seed", range(3))
def test_a_code_in_any_local_basis(seed):
    data = mean_counts(cases.rotated(cases.noisy("bell", 0.5), (2, 2), seed), NINE, 750)
    assert counts(data, test="coded").verdict == "entangled"


def test_a_code_finds_the_entangled_pair_among_thin_settings():
    state = np.kron(np.eye(2) / 2, np.kron(cases.noisy("singlet"), np.diag([1.0, 0])))
    data = simulated(state, all_settings(4), 8, np.random.default_rng(0))
    assert "-IXXI - IYYI - IZZI <= 1" in str(counts(data))


def test_a_code_for_projectors_with_unequal_times():
    kets = dict(zip("HVDARL", np.array([[2**0.5, 0], [0, 2**0.5], [1, 1], [1, -1], [1, 1j], [1, -1j]])))
    rows = ["projector,counts,integration_time"]
    for place, (a, b) in enumerate(itertools.product(kets, repeat=2)):
        ket, time = np.kron(kets[a], kets[b]) / 2, 1 + place // 12
        rows.append(f"{a}{b},{round(400 * time * (ket.conj() @ cases.noisy('bell', 0.8) @ ket).real)},{time}")
    result = counts(io.StringIO("\n".join(rows)), test="coded")
    assert result.verdict == "entangled" and result.to_json()["statistics"] == "poisson"


def test_a_large_record_lists_what_was_seen_and_tests_the_fidelity():
    data = tomography(cases.noisy("ghz:7", 0.9), 4, np.random.default_rng(0))
    result = counts(data, target="ghz:7", partition="ABC|DEFG")
    assert result.verdict == "entangled" and "fidelity with the target" in " ".join(result.notes)
    assert all(len(setting["counts"]) <= 4 for setting in result.certificate["problem"]["settings"])
    with pytest.raises(certsep.InputError, match="holds scores"):
        certsep.verify(result, target="ghz:7")


def test_qutrits_have_no_code():
    settings = [([np.diag(row) for row in np.eye(9)], [5] * 9)]
    assert "tests" not in counts(settings, (3, 3)).certificate["problem"]
    with pytest.raises(certsep.InputError, match="coded test needs qubits.*test='fitted'"):
        certsep.counts(settings, (3, 3), test="coded")


@pytest.mark.parametrize("witness", ["XX-YY+ZZ", "II-XX+YY-ZZ", "-XX+YY-ZZ", "bell", "3*XX-3*YY+3*ZZ+5*II"])
def test_a_witness_in_any_sign_and_scale(witness):
    # The best bet on three settings gains 0.9 log(0.9/(2/3)) + 0.1 log(0.1/(1/3)) a shot.
    result, best = (
        counts(werner(0.8, 40), witness=witness),
        120 * (0.9 * math.log(1.35) + 0.1 * math.log(0.3)),
    )
    assert result.verdict == "entangled" and 0.85 * best < result.lower <= best
    assert 1 <= result.p_value / Fraction(12 * math.exp(-result.lower)) < 1.011


def test_the_counts_do_not_choose_a_witnesss_side():
    opposite = {word: {"01": 50, "10": 50} for word in ("XX", "ZZ")}
    assert counts(opposite, witness="XX+ZZ").p_value == 1
    assert counts(opposite, witness="II+XX+ZZ").verdict == "entangled"
    assert counts(CORRELATED, witness="XX+ZZ").verdict == "entangled"


def test_a_pilot_run(tmp_path):
    pilot = counts(werner(0.8, 32))
    assert pilot.verdict == "consistent" and "would have been significant" in pilot.notes[-1]
    for witness in (pilot, pilot.certificate, pilot.save(tmp_path / "pilot.json.gz"), certsep.decide("bell")):
        assert counts(werner(0.8, 36), witness=witness).verdict == "entangled"


def test_a_pilot_that_shares_its_shots_is_refused():
    data = simulated(cases.noisy("bell", 0.8), NINE, 400, np.random.default_rng(0))
    pilot, one_more = counts(data), data | {"XX": data["XX"] | {"00": data["XX"]["00"] + 1}}
    for again, options in [
        (dict(reversed(data.items())), {}),
        (one_more, {}),
        (data, {"efficiencies": [(1, 0.99), (1, 1)]}),
    ]:
        with pytest.raises(certsep.InputError, match="these very counts"):
            certsep.counts(again, witness=pilot, **options)


def test_a_run_that_saw_nothing_took_its_time():
    header, options = (
        "setting,integration_time,00,01,10,11\n",
        {"efficiencies": [(0.5, 1)] * 2, "time_limit": 0},
    )
    binned = "XX,1,1,2,2,4\nXX,3,0,0,0,0\nZZ,2,9,0,0,0\nZZ,2,0,0,0,0\nYY,1,0,0,0,0\n"
    summed = "XX,4,1,2,2,4\nZZ,4,9,0,0,0\nYY,1,0,0,0,0\n"
    first, second = (certsep.counts(io.StringIO(header + rows), **options) for rows in (binned, summed))
    assert first.certificate["problem"] == second.certificate["problem"]
    times = [Fraction(each.get("time", 1)) for each in first.certificate["problem"]["settings"]]
    assert times == [1, 2, 2, 4, 1, 2, 2, 4, Fraction(1, 4), Fraction(1, 2), Fraction(1, 2), 1]


def test_verify_obeys_the_flags_that_read_counts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    state = np.kron(cases.noisy("bell", 0.9), np.eye(2) / 2)
    data = simulated(state, ["XXZ", "ZZZ"], 300, np.random.default_rng(0))
    (tmp_path / "three.json").write_text(json.dumps(data))
    (tmp_path / "two.json").write_text(json.dumps({"XX": {"00": 25, "11": 90}, "ZZ": {"00": 20, "11": 104}}))
    (tmp_path / "e.csv").write_text("qubit,e(0),e(1)\nA,0.5,1\nB,0.5,1\n")
    for name, *flags in (["three.json", "--keep", "AB"], ["two.json", "--efficiencies", "e.csv"]):
        assert main(["counts", name, *flags, "-o", "c.json"]) == 0
        assert main(["verify", "c.json", "--state", name, *flags]) == 0
        assert main(["verify", "c.json", "--state", name]) == 1


def test_a_forged_pilot_is_refused():
    pilot = certsep.decide("bell").certificate
    with pytest.raises(certsep.InputError, match="does not verify"):
        certsep.counts(CORRELATED, witness=pilot | {"claim": pilot["claim"] | {"lower": "0.7"}})


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"witness": "XX-YY+ZZ"}, "do not measure the term YY"),
        ({"witness": "II"}, "multiple of the identity"),
        ({"witness": "ZZ"}, "no value that a separable state cannot"),
        ({"witness": "XXX"}, "witness="),
        ({"witness": "XX+1j*ZZ"}, "; give a 2x2 observable"),
        ({"readout": [(0, 0)] * 2, "efficiencies": [(1, 1)] * 2}, "do not go together"),
        ({"witness": "XX+ZZ", "target": "bell"}, "do not go together"),
        ({"witness": "XX+ZZ", "test": "coded"}, "do not go together"),
        ({"largest_imprecision": True, "imprecision": 0.1}, "do not go together"),
        ({"largest_imprecision": True, "checkpoint": "unwritten"}, "do not go together"),
        ({"largest_imprecision": 0.1}, "True or False"),
        ({"test": "best"}, "auto, fitted or coded"),
        ({"random_settings": True}, "do not seem drawn afresh"),
    ],
)
def test_bad_options(options, reason):
    with pytest.raises(certsep.InputError, match=reason) as caught:
        certsep.counts(CORRELATED, **options)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("options", [{}, {"test": "fitted"}, {"witness": "XX-YY+ZZ"}, {"target": "bell"}])
def test_the_largest_imprecision(options):
    # Separable states agree two times in three, so 0.9 is within reach at an imprecision of 7/30.
    result = counts(werner(0.8, 10**6), largest_imprecision=True, **options)
    assert result.verdict == "entangled" and not result.warnings
    assert (0.07 if "target" in options else 0.2) <= result.imprecision < Fraction(7, 30)
    assert (
        f"unless the measurement errs by more than {100 * result.imprecision}%" in str(result).split("\n")[0]
    )
    assert r"\% in total variation" in result.latex() and result.to_json()["imprecision"]


def test_a_misaligned_product_source_gets_a_warning():
    """XX, YY and ZZ say that a state is just entangled, and XI differs by 0.04 between two settings."""
    data = werner(0.36, 10**6)
    data["XY"] = {"00": 260_000, "01": 260_000, "10": 240_000, "11": 240_000}
    with pytest.raises(certsep.InputError, match="readout.*largest_imprecision") as caught:
        certsep.counts(data)
    assert not re.search("[0-9]", str(caught.value))
    result = counts(data, largest_imprecision=True)
    assert result.verdict == "entangled" and Fraction(1, 100) <= result.imprecision < 0.04 / 3
    assert len(result.warnings) == 1 and str(result).count("own error may be as large") == 1


def test_no_imprecision_is_withstood():
    result = counts(werner(0.3, 1000), largest_imprecision=True)
    assert (result.verdict, result.imprecision) == ("consistent", 0) and "input" not in result.certificate
    data = werner(0.3, 10**6) | {"XY": {"00": 1, "01": 10**6}}
    with pytest.raises(certsep.InputError, match="no quantum state fits"):
        certsep.counts(data, largest_imprecision=True)


def misread(data, errors):
    flips = np.kron(*(np.array([[1 - up, down], [up, 1 - down]]) for up, down in errors))
    return {
        word: dict(zip(seen, np.rint(flips @ list(seen.values())).astype(int))) for word, seen in data.items()
    }


def test_readout_errors_hide_entanglement_until_they_are_given(tmp_path):
    errors = [(0.05, 0.25), (0.2, 0.1)]
    (path := tmp_path / "readout.csv").write_text("qubit,p(1|0),p(0|1)\n0,0.05,0.25\n1,0.2,0.1\n")
    data = misread(werner(0.6, 20_000), errors)
    result = counts(data, readout=path)
    assert (counts(data).verdict, result.verdict) == ("consistent", "entangled")
    assert "0.05 and 0.25; 0.2 and 0.1" in str(result) and certsep.verify(result, data)
    assert counts(misread(werner(1 / 3, 20_000), errors), readout=path).upper < 0.1


def test_random_settings():
    rng = np.random.default_rng(0)
    totals = dict(zip(NINE, rng.multinomial(900, np.full(9, 1 / 9))))
    data = {word: simulated(cases.noisy("bell", 0.9), [word], n, rng)[word] for word, n in totals.items()}
    for options in ({}, {"witness": "XX-YY+ZZ"}, {"target": "bell"}):
        result = counts(data, random_settings=True, **options)
        assert result.verdict == "entangled" and certsep.verify(result, data)
        assert "drawn afresh" in str(result) and "identical" not in str(result)
    assert counts(data, random_settings=True).to_json()["tests"] == ["coded"]
    with pytest.raises(certsep.InputError, match="not valid with random"):
        certsep.counts(data, random_settings=True, test="fitted")


def test_a_source_that_drifts_and_is_stopped_at_will():
    # With a true rate of 5%, five or more of twenty would come once in four hundred seeds.
    records = (drifting_and_stopped(np.random.default_rng(seed), 200) for seed in range(20))
    options = {"random_settings": True, "settings": "all", "witness": "XX-YY+ZZ"}
    verdicts = [verdict_of(record, options) for record in records]
    assert verdicts.count("entangled") < 5 and verdicts.count("undecided") > 12


@quick(10)
@given(SEEDS, st.sampled_from([{"test": "coded"}, {"witness": "XX-YY+ZZ+0.3*XZ-0.2*YI"}]), st.booleans())
def test_the_mean_weight_of_a_separable_source_is_at_most_one(seed, options, is_imprecise):
    data = simulated(cases.noisy("bell", 0.95), NINE, 300, np.random.default_rng(seed))
    result = counts(data, imprecision=0.02 * is_imprecise, **options)
    weights = CountsReport(result.certificate).weights.to_floats().reshape(9, 4)
    for state in (cases.product_mixture((2, 2), 1, seed), cases.noisy("bell", 1 / 3)):
        assert np.mean([probabilities(state, word) @ row for word, row in zip(NINE, weights)]) <= 1


@pytest.mark.parametrize("options", [{}, {"test": "coded"}, {"witness": "XX+ZZ"}])
def test_a_checkpoint_keeps_the_choice(tmp_path, options):
    first = counts(CORRELATED, checkpoint=tmp_path / "c", **options)
    assert (
        counts(CORRELATED, checkpoint=tmp_path / "c", time_limit=0, **options).p_value <= first.p_value < 1e-3
    )


@pytest.mark.parametrize(("name", "target"), [("fitted", None), ("target", "bell")])
def test_a_checkpoint_of_version_two(tmp_path, name, target):
    (path := tmp_path / "c").write_bytes(
        (ROOT / "tests" / "frozen" / f"v2_counts_{name}.checkpoint").read_bytes()
    )
    assert counts(CORRELATED, target=target, checkpoint=path, time_limit=0).verdict == "entangled"


def test_a_checkpoint_of_version_three(tmp_path):
    (path := tmp_path / "c").write_bytes((ROOT / "tests" / "frozen" / "v3.checkpoint").read_bytes())
    assert "code" in counts(CORRELATED, checkpoint=path, time_limit=0).certificate["proof"]["witness"]


def test_a_plan_is_borne_out():
    plan = certsep.plan("bell", visibility=0.5, witness="XX-YY+ZZ")
    assert plan.settings == ("XX", "YY", "ZZ") and "Estimate, not a proof" in str(plan)
    # No bet gains more than 3·(0.75 log(9/8) + 0.25 log(3/4)) on a shot of each.
    assert 1 <= plan.shots * 0.04925 / math.log(12_000) < 1.1
    state, rng = cases.noisy("bell", 0.5), np.random.default_rng(0)
    runs = (simulated(state, plan.settings, plan.ample_shots, rng) for _ in range(20))
    assert sum(certsep.counts(data, witness="XX-YY+ZZ").verdict == "entangled" for data in runs) >= 15


def test_a_plan_shares_settings_between_words(capsys):
    witness = "3*XXXX+ZZII+IZZI+IIZZ+ZIIZ+ZIZI+IZIZ"
    assert main(["plan", "ghz:4", "--witness", witness, "--genuine", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["settings"] == ["XXXX", "ZZZZ"] and answer["estimate"]


@pytest.mark.parametrize(
    ("state", "reason"), [("singlet", "would not detect"), ("isotropic:3", "only for qubits")]
)
def test_no_plan(state, reason):
    with pytest.raises(certsep.InputError, match=reason):
        certsep.plan(state, witness="XX-YY+ZZ")


def test_the_commands(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = str(ROOT / "examples" / "counts.json")
    for flags in (["--largest-imprecision"], ["--witness", "-XX+YY-ZZ"], ["--test", "coded"]):
        assert main(["counts", source, *flags, "-o", "c.json"]) == 0
        assert main(["verify", "c.json", "--state", source]) == 0
        assert main(["show", "c.json", "--plot", "c.png", "--export", "c.npz"]) == 0
        assert main(["bundle", "c.json", "-o", "c.zip"]) == 0 and main(["verify", "c.zip"]) == 0
    assert "They come from a code" in capsys.readouterr().out
