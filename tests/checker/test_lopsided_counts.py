"""The checker derives the weights and the operator itself. Here nothing is symmetric, so no slip can hide.

The certificates come from the prover, which shares no code with it.
"""

import functools
import io
import itertools

import numpy as np
import pytest

import certsep
from benchmarks import cases
from benchmarks.experiments import all_settings, probabilities
from certsep import checker
from certsep.model.counts import Setting, Tally
from certsep.model.exact import Exact

STATE = cases.rotated(np.outer([3, 0, 0, 2], [3, 0, 0, 2]) / 13 * 0.9 + np.eye(4) / 40, (2, 2), 1)
ERRORS = [(0.01, 0.07), (0.04, 0)]
KETS = dict(zip("HVDARL", np.array([[2**0.5, 0], [0, 2**0.5], [1, 1], [1, -1], [1, 1j], [1, -1j]]) / 2**0.5))


def misread(totals):
    flips = np.kron(*(np.array([[1 - up, down], [up, 1 - down]]) for up, down in ERRORS))
    means = (n * flips @ probabilities(STATE, word) for word, n in zip(all_settings(2), totals))
    return {word: np.rint(mean).astype(int).tolist() for word, mean in zip(all_settings(2), means)}


def projectors():
    rows = ["projector,counts,integration_time"]
    for place, (first, second) in enumerate(itertools.product(KETS, repeat=2)):
        ket, time = np.kron(KETS[first], KETS[second]), 2 + place % 5
        rows.append(f"{first}{second},{round(300 * time * (ket.conj() @ STATE @ ket).real)},{time}")
    return io.StringIO("\n".join(rows))


@functools.cache
def pilot():
    return certsep.decide(STATE)


def assert_accepted(result):
    assert result.verdict == "entangled"
    checker.check(result.certificate)


@pytest.mark.parametrize("test", ["fitted", "coded", "witness"])
def test_uneven_totals_and_readout_errors(test):
    options = {"witness": pilot()} if test == "witness" else {"test": test}
    assert_accepted(
        certsep.counts(misread(range(900, 9000, 900)), readout=ERRORS, imprecision=0.004, **options)
    )


def test_random_settings():
    totals = np.random.default_rng(0).multinomial(9000, np.full(9, 1 / 9))
    assert_accepted(certsep.counts(misread(totals), readout=ERRORS, random_settings=True))


@pytest.mark.parametrize("test", ["coded", "witness"])
def test_projectors_with_uneven_times(test):
    options = {"witness": pilot()} if test == "witness" else {"test": test}
    assert_accepted(certsep.counts(projectors(), imprecision=0.001, **options))


def test_effects_of_unequal_traces_on_a_party_or_on_both():
    effects = {name: Exact.rounded(np.outer(ket, ket.conj()), 1) for name, ket in KETS.items()}
    settings = []
    for place, (first, second) in enumerate(itertools.product("HVDR", repeat=2)):
        own = effects[first] * (1 + place % 3), effects[second]
        whole = own[0].kron(own[1])
        count = round(3000 * np.trace(whole.to_complex() @ STATE).real)
        settings.append(Setting((2, 2), ((whole,),) if place % 2 else ((own[0],), (own[1],)), (count,)))
    assert_accepted(certsep.counts(Tally(tuple(settings), poisson=True), witness=pilot()))
