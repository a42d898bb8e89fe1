import random
from fractions import Fraction

import pytest
from report.specimens import holds, specimen, summed

import certsep
from certsep.model.exact import Exact
from certsep.model.separability import Separability
from certsep.report.inequalities.direct import direct_bound
from certsep.report.inequalities.matrix import whole_witness
from certsep.report.inequalities.short import short_inequality


def operator_and_bound(certificate):
    found = short_inequality(certificate, 100)
    terms = [(Fraction(c), word) for c, word in found.terms]
    return summed(terms, certificate["problem"]["dims"]), Fraction(found.bound)


@pytest.mark.parametrize("name", ["bell", "ball", "noisy", "data"])
def test_the_textbook_witness(name):
    found = short_inequality(specimen(name), 100)
    assert (found.terms, found.bound) == ([("1", "XX"), ("1", "ZZ"), ("-1", "YY")], "1")


def test_the_ghz_fidelity_witness():
    """8·|GHZ⟩⟨GHZ| − I is at most 8/2 − 1 on biseparable states."""
    found = short_inequality(specimen("genuine"), 100)
    assert {word: c for c, word in found.terms} == {
        **dict.fromkeys(["XXX", "ZZI", "ZIZ", "IZZ"], "1"),
        **dict.fromkeys(["XYY", "YXY", "YYX"], "-1"),
    }
    assert found.bound == "3"


@pytest.mark.parametrize(
    ("state", "radius"), [("tiles", "0"), ("tiles", "0.037"), ("w:3", "0.2"), ("werner:3,0.7", "0.01")]
)
def test_both_short_forms_are_true_and_detect_the_whole_ball(state, radius):
    certificate = certsep.decide(state, radius=radius).certificate
    rho, (operator, bound) = (
        Exact.from_json(certificate["problem"]["matrix"]),
        operator_and_bound(certificate),
    )
    for each, most in ((operator, bound), (-whole_witness(certificate)[0], Fraction(0))):
        violation = each.inner(rho) - most
        assert holds(each, most, certificate)
        assert violation > 0 and violation**2 > Fraction(radius) ** 2 * (
            each.norm_squared() - each.trace() ** 2 / len(each)
        )


def test_a_schmidt_witness_allows_for_entangled_states():
    """(|00⟩ + |11⟩)/√2 has Schmidt number 2, and a bound for product states would cut it off."""
    operator, bound = operator_and_bound(specimen("schmidt"))
    assert operator.inner(Exact.from_fractions([1, 0, 0, 0, 1, 0, 0, 0, 0]).outer()) / 2 <= bound


def test_an_observable_keeps_its_scale_and_its_fractions():
    found = short_inequality(specimen("minimum"), 100)
    assert found.terms[0] == ("-5/9", "II")  # minus the trace of a projector of rank 5, over 9


@pytest.mark.parametrize(
    ("terms", "genuine", "maximum"),
    [
        ({"XX": 1, "ZZ": 1}, False, 1),
        ({"XX": 3, "YY": -2, "ZZ": 1}, False, 3),
        ({"ZI": 1, "IZ": 1, "ZZ": 1}, False, 3),
        ({"XI": 3, "ZI": 4}, False, 5),  # these anticommute on one side only
        ({"XXI": 1, "ZZI": 1}, False, 1),
        ({"XXI": 1, "ZZI": 1}, True, 2),  # a Bell pair beside a third qubit
    ],
)
def test_direct_bounds_of_known_sums(terms, genuine, maximum):
    separability = Separability.of((2,) * len(next(iter(terms))), genuine=genuine)
    words = [(c, tuple(word)) for word, c in terms.items()]
    assert direct_bound(words, separability, Fraction(99)).bound == maximum
    assert direct_bound(words, separability, Fraction(maximum)) is None


@pytest.mark.parametrize("kind", ["full", "genuine"])
def test_no_product_state_beats_the_direct_bound_of_a_random_sum(kind):
    problem, rng = {"dims": [2, 2, 2], "separability": {"kind": kind}}, random.Random(0)
    for _ in range(20):
        terms = [(rng.randint(-3, 3), rng.choices("IXYZ", k=3)) for _ in range(rng.randint(2, 6))]
        found = direct_bound(
            [(c, tuple(w)) for c, w in terms], Separability.of_problem(problem), Fraction(99)
        )
        assert holds(
            summed([(c, "".join(w)) for c, w in terms], (2, 2, 2)), found.bound, {"problem": problem}
        )
