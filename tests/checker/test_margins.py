"""Claims that are false by a hair. Each fails only if some rounding or some error term is as it should be."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from checker import builders as b
from checker import test_codes as codes
from checker import test_counts as counts
from checker.test_sweeps import BELL, detected, sweep

from certsep import checker

HAIR, ROOM = Fraction(1, 10**60), Fraction(1, 10**20)


def true(formula, **values):
    """To 100 digits."""
    with mpmath.workdps(100):
        numbers = {name: mpmath.mpf(x.numerator) / x.denominator for name, x in values.items()}
        return Fraction(str(formula(**numbers)))


def tail(g):
    return true(lambda g: mpmath.exp(6 - g) * (g / 6) ** 6, g=Fraction(g))


def edge(certificate, path, value, wrong_way, reason):
    """The claim holds a little to one side of this value, and fails a hair to the other."""
    checker.check(b.changed(certificate, {path: str(value * (1 - wrong_way * ROOM))}))
    b.rejected(b.changed(certificate, {path: str(value * (1 + wrong_way * HAIR))}), reason)


def test_the_log_ratio():
    g = true(lambda: 200 * mpmath.log(mpmath.mpf(4) / 3))
    edge(counts.fitted(), "claim.upper", g, -1, "G exceeds upper")
    edge(counts.fitted(), "claim.lower", g, 1, "lower exceeds the evidence")


@pytest.mark.parametrize(("g", "verdict"), [("7", "undecided"), ("57", "entangled")])
def test_the_p_value_of_fitted_weights(g, verdict):
    claimed = b.changed(counts.fitted(), {"claim.lower": g, "claim.verdict": verdict})
    edge(claimed, "claim.p_value", tail(g), -1, "p_value is below")


@pytest.mark.parametrize(("g", "verdict"), [("2.6", "undecided"), ("26", "entangled")])
def test_the_p_value_of_a_target(g, verdict):
    claimed = b.changed(counts.targeted(), {"claim.lower": g, "claim.verdict": verdict})
    edge(claimed, "claim.p_value", true(lambda g: 12 * mpmath.exp(-g), g=Fraction(g)), -1, "p_value is below")


@pytest.mark.parametrize(
    ("build", "factor"), [(codes.witnessed, 12), (codes.coded, 120_960), (codes.coded_of_both, 241_920)]
)
def test_the_p_value_of_scores(build, factor):
    # Near 1, the logarithm of p is far finer than that of the factor.
    g = true(lambda: mpmath.log(factor)) + Fraction(1, 10**25)
    claimed = b.changed(build(), {"claim.lower": str(g), "claim.verdict": "undecided"})
    b.rejected(
        b.changed(claimed, {"claim.p_value": str(1 - Fraction(1, 10**25) - 10**10 * HAIR)}), "is below"
    )
    edge(
        build(), "claim.p_value", true(lambda g: factor * mpmath.exp(-g), g=Fraction("44.62")), -1, "is below"
    )


def test_the_p_value_of_fitted_weights_beside_a_code():
    edge(codes.fitted_of_both(), "claim.p_value", 2 * tail("57.53"), -1, "p_value is below")


def test_more_terms_than_share_a_logarithm():
    settings = counts.fitted()["problem"]["settings"] * 9
    many = b.changed(codes.witnessed(), {"problem.settings": settings, "claim.upper": "600"})
    edge(many, "claim.upper", true(lambda: 1800 * mpmath.log(mpmath.mpf(4) / 3)), -1, "G exceeds upper")
    g = true(lambda: 1800 * mpmath.log(mpmath.mpf("1.25") / mpmath.mpf("1.000001")))
    edge(many, "claim.lower", g, 1, "lower exceeds the evidence")


@pytest.mark.parametrize("g", ["7", "57"])
def test_the_confidence_region(g):
    edge(b.changed(counts.consistent(), {"claim.upper": g}), "claim.significance", tail(g), 1, "outside")


@pytest.mark.parametrize("name", checker.FUNCTIONS)
@pytest.mark.parametrize("x", [Fraction(1, 3), Fraction(1), Fraction(7, 2), Fraction(60)])
def test_a_function_at_a_point(name, x):
    low, high = checker.FUNCTIONS[name](checker.point(x))
    assert low <= true(lambda x: getattr(mpmath, name)(x), x=x) <= high


@pytest.mark.parametrize(("name", "middle"), [("sin", 0), ("cos", Fraction(11, 7))])
def test_a_wave_where_it_is_steepest(name, middle):
    ends = middle - Fraction(1, 10), middle + Fraction(1, 10)
    low, high = checker.FUNCTIONS[name](checker.Interval(*ends))
    assert all(low <= true(lambda x: getattr(mpmath, name)(x), x=end) <= high for end in ends)


def test_powers_around_zero():
    around = checker.Interval(Fraction(-1, 2), Fraction(1, 3))
    assert checker.interval_power(around, 2) == (0, Fraction(1, 4))
    assert checker.interval_power(around, 3) == (Fraction(-1, 8), Fraction(1, 27))


def test_long_ends_are_rounded_outward():
    x = Fraction(3**200 + 1, 3**201)
    for end in (x, -x):
        low, high = checker.outward(end, end)
        assert low < end < high


def one_cell(components, cell, visibility="1", mixtures=()):
    return sweep([("t", "-1", "1")], components, visibility, ("0", "1"), ".", [cell], mixtures)


def moving(entry, radius, offset=10**6):
    """A matrix that is far from any state, and has one entry that moves."""
    fixed = {"weight": str(offset), "matrix": b.array(np.diag([0, 0, -1, 2]))}
    cell = {"kind": "unphysical", "radius": radius, "vector": b.array([0, 0, 1, 0])}
    return one_cell([{"weight": "1", "entries": [[0, 0, entry, "0"]]}, fixed], cell)


@pytest.mark.parametrize("entry", ["t^2", "-t^2", "sqrt(t^2)", "-sqrt(t^2)"])
def test_the_radius_covers_the_bend(entry):
    """At t = 0 the entry is 1 away from the line between its ends."""
    checker.check(moving(entry, "1.001"))
    b.rejected(moving(entry, "0.999"), "radius is too small")


def test_the_radius_covers_the_corners_own_error():
    """The entry is not 0, but π is known only to 1e-50."""
    entry = "(pi-3.14159265358979323846264338327950288419716939937510)*10^50"
    checker.check(moving(entry, "1.001"))
    b.rejected(moving(entry, "0.5"), "radius is too small")


def test_the_ball_is_scaled_by_the_largest_trace():
    """The trace runs from 9 to 11. With a bend of 1 it is 11 at the corners, and may be 4 more between."""
    for entry, enough, short in [("t", "0.11", "0.109"), ("t^2", "1.1501", "1.149")]:
        checker.check(b.changed(moving(entry, enough, 10), {"problem.radius": "0.01"}))
        b.rejected(b.changed(moving(entry, short, 10), {"problem.radius": "0.01"}), "radius is too small")


def test_a_cover_is_of_the_normalised_corner():
    """I/4 is 0.1 from I/5, whose ball has the radius 0.2. The trace is 1/10."""

    def covered(radius):
        cell = {"kind": "separable", "radius": radius, "mixtures": [0, 0]}
        white = {"weight": "0.025", "matrix": b.array(np.eye(4))}
        return one_cell([white], cell, mixtures=[b.mixture(identity="1/5")])

    checker.check(covered("0.01"))
    b.rejected(covered("0.0101"), "does not cover")


def test_a_witness_pays_for_its_norm():
    """With the bound 0.8, tr(W·X) = -0.4 and ‖W‖ = 1.4."""

    def loose(radius):
        return b.changed(one_cell([BELL], detected(radius=radius)), {"proof.witnesses.0.bound": "0.8"})

    checker.check(loose("0.285"))
    b.rejected(loose("2/7"), "does not detect")


@pytest.mark.parametrize(
    ("other", "visibility", "witness"),
    [
        ({"weight": "1", "matrix": b.array(np.diag([0, -1, 1, 0]))}, "1", 0),
        ({"weight": "-0.1", "ket": [[1, "1", "0"]]}, "1", 0),
        (BELL, "1.1", 0),
        (BELL, "-2", 1),
    ],
)
def test_only_a_mixture_of_kets_is_a_state_by_construction(other, visibility, witness):
    cell = detected() | {"witness": witness}
    b.rejected(one_cell([BELL, other], cell, visibility), "not shown to hold states")
