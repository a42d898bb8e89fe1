import re
from fractions import Fraction

import numpy as np
import pytest
from certified import ROOT, SEEDS, checked, decide, proof_kinds, quick
from hypothesis import assume, given

import certsep
from benchmarks import cases
from certsep.cli import main

STEP = re.compile(r"iteration \d+: level (\S+), (\S+) ≤ max tr\(Aσ\) ≤ (\S+); (.*)")


@pytest.mark.parametrize(("name", "visibility"), [("tiles", 0.87), ("horodecki2x4:1/4", 1), ("bell", 0.4)])
def test_a_centre_is_the_witness_and_each_step_shows_its_rule(name, visibility):
    lines = []
    result = decide(name, visibility=visibility, method="paper", verbose=lines.append)
    assert (result.verdict, proof_kinds(result)) == ("entangled", {"boxes"})
    steps = [STEP.fullmatch(line).groups() for line in lines]
    assert len(steps) == result.oracle_calls and "rule (ii)" in steps[-1][3]
    digits = Fraction(1, 10**11)
    for level, lower, upper, outcome in steps:
        level, lower, upper = Fraction(level), Fraction(lower), Fraction(upper)
        assert lower <= upper
        if "rule (i)" in outcome:
            assert lower >= level - digits
        elif "rule (ii)" in outcome:
            assert upper < level + digits
        else:
            assert upper - lower <= Fraction("1e-6")


def test_a_small_region_ends_the_loop_with_a_mixture():
    lines = []
    result = decide("bell", visibility=0.3, method="paper", delta=1e-4, verbose=lines.append)
    assert result.verdict == "near-separable" and "too small to hold a witness" in lines[-1]
    assert np.linalg.norm(result.decomposition.state - cases.noisy("bell", 0.3)) < 1e-4


def test_bounds_within_delta_make_a_cut():
    lines = []
    result = decide("bell", visibility=0.335, method="paper", delta=0.02, verbose=lines.append)
    assert result.verdict in ("near-separable", "entangled") and any("within δ" in line for line in lines)


@quick(8)
@given(SEEDS)
def test_it_agrees_with_the_partial_transpose_of_two_qubits(seed):
    matrix = cases.with_noise(cases.random_state((2, 2), 2, seed), 0.4)
    least = np.linalg.eigvalsh(matrix.reshape(2, 2, 2, 2).swapaxes(1, 3).reshape(4, 4))[0]
    assume(abs(least) > 1e-3)
    verdict = decide(matrix, method="paper", delta=1e-4).verdict
    assert verdict == ("entangled" if least < 0 else "near-separable")


@pytest.mark.parametrize(("value", "verdict"), [(0.6, "entangled"), (0.4, "consistent")])
def test_two_correlations_may_sum_to_one(value, verdict):
    result = checked(certsep.measured([("XX", value, 0.01), ("ZZ", value, 0.01)], method="paper"))
    assert result.verdict == verdict


def test_the_command(tmp_path, capsys):
    output = str(tmp_path / "c.json")
    assert (
        main(["measured", str(ROOT / "examples" / "lab.csv"), "--method", "paper", "-v", "-o", output]) == 0
    )
    assert "rule (ii) fires" in capsys.readouterr().err


def test_too_large_for_boxes():
    result = decide("isotropic:16", method="paper")
    assert result.verdict == "undecided" and "method='auto'" in " ".join(result.notes)


@pytest.mark.parametrize(
    "options",
    [{"method": "papr"}, {"method": "paper", "width": 1e-3}, {"method": "paper", "prover": "squares"}],
)
def test_options_that_do_not_fit(options):
    with pytest.raises(certsep.InputError, match="method"):
        certsep.decide("bell", **options)
