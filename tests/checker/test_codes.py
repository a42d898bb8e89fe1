"""Counts in version 3: certificates worked out by hand, and forgeries."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from checker import builders as b
from checker.builders import DELETE
from checker.test_counts import (
    FIRST,
    P0,
    P1,
    WITNESS,
    XX_ZZ,
    by_matrices,
    consistent,
    fitted,
    pooled,
    with_weights,
)

from certsep import checker

SECOND, CODE = "problem.settings.1", f"{WITNESS}.code"
WORDS = {"size": 1, "words": ["XX", "ZZ"], "coefficients": [1, 1]}
KET = {"size": 1, "pair": [0, 1], "re": [0, 1, -1, 0], "im": [0, 0, 0, 0]}
SCORES = {"name": "XX + ZZ", "scores": b.array(XX_ZZ)}


def p_value(factor, lower="44.62", share=1.0001):
    return {"claim.lower": lower, "claim.p_value": f"{share * factor * math.exp(-float(lower)):.6e}"}


def scored(changes, high=Fraction(5, 4), low=Fraction(1, 4)):
    """At the noise level 1/4 the weights are 5/4 and 1/4, and the divisor 1. So g = 200 log(5/4) = 44.629."""
    level = {"version": 3, f"{WITNESS}.weights": DELETE, f"{WITNESS}.level": 3}
    return with_weights(high, low, 0, level | changes)


def witnessed():
    return scored({"problem.witness": SCORES} | p_value(12))


def coded():
    """The cost is 2·(1·2)·(2·3)·C(15, 2)·2² = 10,080."""
    return scored({"problem.tests": ["coded"], CODE: WORDS} | p_value(12 * 10_080))


def coded_ket():
    """The singlet gives XX − YY + ZZ, and no setting measures YY. The cost is 2·(1·2)·1·4·3⁶ = 11,664."""
    return scored({"problem.tests": ["coded"], CODE: KET} | p_value(12 * 11_664))


def coded_of_both():
    return scored({"problem.tests": ["fitted", "coded"], CODE: WORDS} | p_value(2 * 12 * 10_080))


def fitted_of_both():
    """Twice the 3.25e-17 of the fitted test alone."""
    return b.changed(
        fitted(), {"version": 3, "problem.tests": ["coded", "fitted"], "claim.p_value": "6.6e-17"}
    )


def drawn():
    return b.changed(coded(), {f"{FIRST}.chance": "1/2", f"{SECOND}.chance": "1/2"})


def unevenly_drawn():
    """The operator keeps the chances. G gains Σ n·log(n/(N·chance)) = 140 log(7/5) + 60 log(3/5) = 16.456."""
    counts = {f"{FIRST}.counts": ["70", "0", "0", "70"], f"{SECOND}.counts": ["30", "0", "0", "30"]}
    return b.changed(drawn(), counts | {"claim.upper": "73.993"})


def sparse():
    listed = {"outcomes": [0, 3], "counts": ["50", "50"]}
    return b.changed(
        coded(), {f"{at}.{key}": value for at in (FIRST, SECOND) for key, value in listed.items()}
    )


def misread():
    """A tenth of A's bits flip, so the weights act as 23/20 and 7/20, and the divisor is 19/20.

    g = 180 log(25/19) + 20 log(5/19) = 22.698, and the mixture's G is 180 log(9/7) + 20 log(1/3) = 23.264.
    """
    counts = {f"{at}.counts": ["45", "5", "5", "45"] for at in (FIRST, SECOND)}
    problem = {"problem.witness": SCORES, "problem.readout": [["0.1", "0.1"], ["0", "0"]]}
    claim = p_value(12, "22.69") | {"claim.upper": "23.27"}
    return scored(counts | problem | claim, Fraction(23, 20), Fraction(7, 20))


def coded_projectors():
    """The same outcomes as projectors with one rate. Their one sample has the same mean and variance."""
    return b.changed(
        coded(), {f"problem.{key}": pooled()["problem"][key] for key in ("statistics", "settings")}
    )


def conditional():
    return b.changed(witnessed(), {"input": {"imprecision": "largest, and near the error shown"}})


TOO_LOW = "p_value is below what lower proves"
OTHER_SUM = "not the stated sum of the effects"
FORGERIES = {
    witnessed: [
        (p_value(12, share=0.9999), TOO_LOW),
        ({"version": 2}, "unexpected key 'witness'"),
        ({"claim.lower": "44.629"}, "lower exceeds the evidence"),
        ({f"{WITNESS}.level": 4}, OTHER_SUM),
        ({f"{WITNESS}.level": 12}, "the level"),
        ({f"{WITNESS}.code": WORDS}, "unexpected key 'code'"),
        ({f"{WITNESS}.weights": ["5/4", "1/4", "1/4", "5/4"] * 2}, "unexpected key 'weights'"),
        ({"problem.witness.scores": b.array(-XX_ZZ)}, OTHER_SUM),
        ({"problem.witness.scores": b.array(np.zeros((4, 4)))}, "every score is 0"),
        ({"problem.witness.scores": b.array(np.triu(XX_ZZ))}, "Hermitian"),
        ({f"{SECOND}.measurements.1": [P0, P0]}, "the effects do not sum to I"),
        ({"claim.p_value": "9e-301"}, "from 1e-300 to 1"),
        ({"claim.p_value": "1e-3", "claim.verdict": "undecided"}, "entangled means"),
        ({"problem.witness.name": 1}, "name must be a string"),
        ({"problem.tests": ["coded"]}, "at most one of target, witness and tests"),
        ({"problem.target": {"name": "", "matrix": b.array(np.eye(4), 4)}}, "at most one of target"),
    ],
    coded: [
        (p_value(12 * 10_080, share=0.9999), TOO_LOW),
        (p_value(12), TOO_LOW),
        ({"version": 2}, "unexpected key 'tests'"),
        ({"problem.tests": ["fitted", "coded"]}, TOO_LOW),
        ({"problem.tests": ["coded", "coded"]}, "the tests are unknown"),
        ({"problem.tests": ["coded", "guessed"]}, "the tests are unknown"),
        ({"problem.tests": []}, "tests must be a list"),
        ({"problem.tests": ["fitted"]}, "lacks the key 'weights'"),
        ({"problem.tests": DELETE}, "lacks the key 'weights'"),
        ({f"{CODE}.size": 2}, TOO_LOW),
        ({f"{CODE}.size": 0}, "the code's size"),
        ({f"{CODE}.size": 65}, "the code's size"),
        ({f"{CODE}.coefficients": [2, 2]}, "a coefficient of the code"),
        ({f"{CODE}.coefficients": [-2, 1]}, "a coefficient of the code"),
        ({f"{CODE}.coefficients": [1, 0]}, "a coefficient of the code is 0"),
        ({f"{CODE}.coefficients": [1, -1]}, OTHER_SUM),
        ({f"{CODE}.coefficients": [1]}, "the code's coefficients"),
        ({CODE: {"size": 1, "words": ["XX"], "coefficients": [1]}}, OTHER_SUM),
        ({CODE: {"size": 1, "words": ["YY"], "coefficients": [1]}}, "every score is 0"),
        ({f"{CODE}.words": ["ZZ", "XX"]}, "must ascend"),
        ({f"{CODE}.words": ["XX"] * 65}, "the code's words must be a list"),
        ({f"{CODE}.words": ["XX", "XX"]}, "must ascend"),
        ({f"{CODE}.words": ["II", "XX"]}, "not all I"),
        ({f"{CODE}.words": ["XX", "ZZI"]}, "one of IXYZ for each qubit"),
        ({f"{CODE}.words": ["XX", "ZH"]}, "one of IXYZ for each qubit"),
        ({"problem.settings": by_matrices()["problem"]["settings"]}, "needs a letter for each qubit"),
        ({f"{SECOND}.measurements.1": [P0, P1]}, "needs a letter for each qubit"),
        ({WITNESS: DELETE, "proof.physical": DELETE, "claim.lower": "0"}, TOO_LOW),
    ],
    coded_ket: [
        (p_value(12 * 11_664, share=0.9999), TOO_LOW),
        ({f"{CODE}.re": [0, 2, -2, 0]}, "an entry of the code's ket"),
        ({f"{CODE}.im": [0, 0, -2, 0]}, "an entry of the code's ket"),
        ({f"{CODE}.re": [0, 0, 0, 0], f"{CODE}.im": [0, 1, -1, 0]}, "must equal its size"),
        ({f"{CODE}.im": [0, 1, 0, 0]}, "must equal its size"),
        ({f"{CODE}.re": [1, 0, 0, 1]}, OTHER_SUM),
        ({f"{CODE}.pair": [1, 0]}, "the pair must ascend"),
        ({f"{CODE}.pair": [0, 0]}, "the pair must ascend"),
        ({f"{CODE}.pair": [0, 2]}, "a party of the code"),
        ({f"{CODE}.words": ["XX"]}, "unexpected key 'words'"),
    ],
    coded_of_both: [(p_value(2 * 12 * 10_080, share=0.9999), TOO_LOW)],
    fitted_of_both: [
        ({"claim.p_value": "6.4e-17"}, TOO_LOW),
        ({"problem.tests": ["coded"]}, "lacks the key 'code'"),
    ],
    drawn: [
        ({"problem.tests": ["fitted", "coded"]}, "random settings allow no fitted weights"),
        ({"problem.tests": DELETE}, "random settings allow no fitted weights"),
        ({f"{FIRST}.chance": "0.4"}, "the chances must sum to 1"),
        ({f"{FIRST}.chance": "0.6"}, "the chances must sum to 1"),
        ({f"{FIRST}.chance": "0", f"{SECOND}.chance": "1"}, "a chance must be positive"),
        ({f"{FIRST}.chance": DELETE, f"{SECOND}.chance": "1"}, "every setting must have a chance, or none"),
        ({f"{FIRST}.chance": "0.51", f"{SECOND}.chance": "0.49", "claim.upper": "60"}, OTHER_SUM),
        ({f"{FIRST}.counts": ["0"] * 4, f"{SECOND}.counts": ["0"] * 4}, "there are no counts"),
        ({"problem.statistics": "poisson"}, "unexpected key 'chance'"),
    ],
    unevenly_drawn: [
        ({"claim.upper": "73.992"}, "the mixture's G exceeds upper"),
        ({f"{FIRST}.chance": DELETE, f"{SECOND}.chance": DELETE}, OTHER_SUM),
    ],
    sparse: [
        ({f"{FIRST}.outcomes": [3, 0]}, "the outcomes must ascend"),
        ({f"{FIRST}.outcomes": [0, 0]}, "the outcomes must ascend"),
        ({f"{FIRST}.outcomes": [0, 4]}, "an outcome"),
        ({f"{FIRST}.outcomes": [0, 1], "claim.upper": "200"}, "gives probability 0"),
        ({f"{FIRST}.outcomes": [0]}, "counts (one an outcome)"),
        ({f"{FIRST}.counts": ["100", "0"]}, "must have been seen"),
    ],
    misread: [
        ({"problem.readout.0": ["0.11", "0.11"], "claim.upper": "30"}, OTHER_SUM),
        ({"problem.readout.0": ["0.1", "0.09"]}, OTHER_SUM),
        ({"problem.readout.0": ["0.5", "0.5"]}, "must sum to less than 1"),
        ({"problem.readout.0": ["-0.1", "0.1"]}, "a readout error is negative"),
        ({"problem.readout.1": DELETE}, "readout (one pair a party)"),
        ({"problem.statistics": "poisson"}, "readout needs multinomial counts of qubits"),
        ({"claim.lower": "22.7"}, "lower exceeds the evidence"),
        ({"claim.upper": "23.26"}, "the mixture's G exceeds upper"),
    ],
    coded_projectors: [({f"{FIRST}.time": "0.51", "claim.upper": "60"}, OTHER_SUM)],
    conditional: [({"input.imprecision": "calibrated"}, "imprecision")],
}


@pytest.mark.parametrize("build", FORGERIES)
def test_the_originals_are_valid(build):
    checker.check(build())


@pytest.mark.parametrize(
    ("build", "changes", "reason"), [(build, *each) for build, listed in FORGERIES.items() for each in listed]
)
def test_forgeries(build, changes, reason):
    b.rejected(b.changed(build(), changes), reason)


@pytest.mark.parametrize("key", ["chance", "outcomes"])
def test_version_two_has_no_new_key_of_a_setting(key):
    value = {"chance": "1/2", "outcomes": [0, 1, 2, 3]}[key]
    b.rejected(b.changed(fitted(), {f"{FIRST}.{key}": value}), f"unexpected key '{key}'")


def test_readout_needs_version_three_and_qubits():
    readout = {"problem.readout": [["0", "0"]] * 2}
    b.rejected(b.changed(fitted(), readout), "unexpected key 'readout'")
    b.rejected(b.changed(fitted(), readout | {"version": 3, "problem.dims": [2, 3]}), "counts of qubits")


def test_too_many_outcomes_are_refused_before_they_are_listed():
    def problem(effects, settings):
        setting = {"measurements": [[P0, P1] * effects] * 4, "outcomes": [0], "counts": ["1"]}
        return b.changed(
            fitted(), {"version": 3, "problem.dims": [2] * 4, "problem.settings": [setting] * settings}
        )

    b.rejected(problem(100, 1), "a setting has more than 2^21 outcomes")
    b.rejected(problem(16, 3), "there are more than 2^21 outcomes")


def test_random_settings_are_never_consistent():
    tests = {"version": 3, "problem.tests": ["coded"]}
    checker.check(b.changed(consistent(), tests))
    chances = {f"{FIRST}.chance": "1/2", f"{SECOND}.chance": "1/2"}
    b.rejected(b.changed(consistent(), tests | chances), "no confidence region")


def test_a_setting_that_was_never_drawn_is_in_the_operator():
    unseen = {"measurements": ["Y", "Y"], "outcomes": [], "counts": [], "chance": "0.02"}
    forged = b.changed(drawn(), {f"{FIRST}.chance": "0.49", f"{SECOND}.chance": "0.49", "claim.upper": "70"})
    forged["problem"]["settings"].append(unseen)
    b.rejected(forged, OTHER_SUM)


def test_the_codes_of_one_size_and_length_take_their_share():
    """Counted one by one. A size B has 1/(B(B + 1)) of a half, and j words 1/(j(j + 1)) of that."""
    words = ["".join(each) for each in itertools.product("IXYZ", repeat=2)][1:]
    pairs = itertools.product(itertools.combinations(words, 2), itertools.product([-2, -1, 1, 2], repeat=2))
    codes = [{"size": 2, "words": list(chosen), "coefficients": list(values)} for chosen, values in pairs]
    assert sum(Fraction(1, checker.read_code(code, 2).cost) for code in codes) == Fraction(1, 2 * 6 * 6)
    parts = (each for each in itertools.product([-1, 0, 1], repeat=8) if (1, 0) in zip(each[:4], each[4:]))
    kets = [KET | {"re": list(each[:4]), "im": list(each[4:])} for each in parts]
    assert Fraction(1, 5) < sum(Fraction(1, checker.read_code(ket, 2).cost) for ket in kets) <= Fraction(1, 4)


def test_a_code_pays_for_its_qubits():
    assert checker.read_code(KET, 4).cost == 6 * 11_664
    assert checker.read_code(KET | {"size": 2, "re": [0, 2, -1, 0]}, 2).cost == 2 * 6 * 4 * 5**6
    assert checker.read_code(WORDS | {"words": ["IXX", "IZZ"]}, 3).cost == 96 * math.comb(63, 2)


def test_a_ket_gives_its_partial_transpose():
    # |01> − i|10> has XY = 1, YX = −1 and ZZ = −1.
    code = KET | {"re": [0, 1, 0, 0], "im": [0, 0, -1, 0], "pair": [0, 2]}
    terms = {word: a for word, a in checker.read_code(code, 3).coefficients.items() if a}
    assert terms == {"XIY": 2, "YIX": 2, "ZIZ": 2}


@pytest.mark.parametrize(
    ("build", "said", "unsaid"),
    [
        (witnessed, "the witness was chosen before the counts", "fitted"),
        (coded_of_both, "the test (fitted and coded)", "drift"),
        (drawn, "drawn afresh", "independent and identical"),
        (misread, "are 0.1 and 0.1; 0 and 0", "drift"),
        (sparse, "X X: 0:50 3:50", "drift"),
        (conditional, "unless the measurement errs by more", "drift"),
    ],
)
def test_the_claim_says_what_it_assumes(build, said, unsaid):
    text = checker.describe(build())
    assert said in text and unsaid not in text
