"""Effects as matrices, and the bound on what rounding them does."""

from fractions import Fraction

import numpy as np
import pytest
from certified import SEEDS, quick
from hypothesis import given
from hypothesis import strategies as st
from read.counts.tallies import read, refusal

from certsep.model.exact import Exact
from certsep.read.meaning.counts import rounding

LEVELS = [np.diag(row) for row in np.eye(4, dtype=int)]
FOURIER = np.exp(2j * np.pi / 3 * np.outer(range(3), range(3))) / np.sqrt(3)


def projectors(kets):
    return [np.outer(ket, ket.conj()) for ket in kets]


def gaussian(random, *shape):
    return random.normal(size=shape) + 1j * random.normal(size=shape)


def test_exact_effects_stay_exact():
    third = np.eye(4, dtype=int) * Fraction(1, 3)
    tally = read([(LEVELS, [1, 2, 3, 4]), {"effects": [third.tolist(), 2 * third], "counts": [5, 0]}])
    assert (tally.dims, tally.freedom, tally.poisson, tally.radius) == ((2, 2), 4, False, 0)
    assert tally.settings[1].measurements[0][0] == Exact.identity(4) * Fraction(1, 3)
    assert read([(np.array(LEVELS, dtype=float), np.ones(4))]).radius == 0


def test_qutrits_in_unbiased_bases():
    """The maximally entangled state has equal outcomes in a basis and its conjugate."""
    local = [projectors(FOURIER), projectors(FOURIER.conj())]
    tally = read([{"local": local, "counts": np.eye(3, dtype=int)}])
    found = tally.distributions(Exact.rounded(np.eye(3).ravel(), 0).outer())
    assert tally.dims == (3, 3) and 0 < tally.radius < 1e-11
    assert sum(abs(p - Fraction(n, 3)) for p, n in zip(found, tally.counts)) / 2 <= tally.radius


def test_letters_beside_matrices():
    tally = read({"local": ["X", projectors(FOURIER), "I"], "counts": list(range(6))}, "2x3x3")
    assert tally.settings[0].label == "X*I" and tally.freedom == 5


def test_qutip_brings_its_dims():
    qutip = pytest.importorskip("qutip")
    effects = [qutip.basis([3, 2], [j, k]).proj() for j in range(3) for k in range(2)]
    assert read([(effects, [1] * 6)]).dims == (3, 2)


@quick(20)
@given(SEEDS, st.booleans(), st.booleans(), st.sampled_from([np.complex64, np.complex128]))
def test_the_radius_covers_the_true_distribution(seed, poisson, is_local, kind):
    random = np.random.default_rng(seed)

    def measurement(size):
        kets = gaussian(random, 2 * size, size)
        return projectors(kets / 1000 if poisson else np.linalg.qr(kets)[0])

    parts = [measurement(2), measurement(3)] if is_local else [measurement(6)]
    true = [np.kron(a, b) for a in parts[0] for b in parts[1]] if is_local else parts[0]
    stored = [np.array(part, dtype=kind) for part in parts]
    setting = {"local": stored} if is_local else {"effects": stored[0]}
    tally, ket = read([setting | {"counts": [1] * len(true)}], "2x3"), gaussian(random, 6)
    expected = np.array([(ket.conj() @ effect @ ket).real for effect in true])
    found = np.array(tally.distributions(Exact.from_floats(ket).outer()), dtype=float)
    assert tally.poisson == poisson
    assert np.abs(found - expected / expected.sum()).sum() / 2 <= tally.radius
    assert tally.radius < (1e-9 if kind is np.complex128 else 1e-3)


def test_the_slack_is_in_the_bound():
    """Two effects may each be 1/100 off, which moves 1/100 of the probability."""
    halves = [rounding.Given(Exact.identity(2) * Fraction(1, 2), Fraction(1, 100), True)] * 2
    assert rounding.multinomial_radius([rounding.rounded(halves, True)]) >= Fraction(1, 100)


def test_one_incomplete_setting_is_poisson():
    tally = read([(LEVELS[:3], [1, 2, 3])])
    assert tally.poisson and tally.freedom == 2 and "Poisson" in tally.notes[-1]


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ([(LEVELS, [1] * 4), (LEVELS[:3], [1] * 3)], "setting 2: its effects do not sum"),
        ([([np.triu(np.ones((4, 4))), LEVELS[0]], [1, 1])], "setting 1: effect 1: it is not Hermitian"),
        ([([2 * LEVELS[0], np.diag([-1, 1, 1, 1])], [1, 1])], "effect 2: it is not positive"),
        ([([LEVELS[0], np.diag([-1e-9, 1, 1, 1])], [1, 1])], "effect 2: it is not positive"),
        ([([np.eye(4), np.zeros((4, 4))], [1, 0])], "effect 2: it is zero"),
        ([(np.eye(4), [1] * 4)], "it is a vector"),
        ([([LEVELS[0], np.eye(6)], [1, 1])], "differ from the first's"),
        ([(LEVELS, [1, 2, 3])], "it has 4 outcomes"),
        ([(LEVELS, [0.25] * 4)], "no whole number"),
        ([([np.eye(4)], [5])], "only one possible outcome"),
        ([([LEVELS[0] / 3, LEVELS[1] / 3], [1, 1])], "state triggers"),
        ([{"effects": LEVELS, "counts": [1] * 4, "background": 1}], "exactly one of"),
        ([{"local": ["X", projectors(FOURIER)], "counts": np.ones((3, 2))}], "it has 2x3 outcomes"),
        ([([np.eye(256)] * 33, [1] * 33)], "give local ones"),
    ],
)
def test_refusals(settings, reason):
    assert reason in refusal(settings)
