"""Which Pauli settings measure a witness, and about how many shots they need. Nothing here is proved."""

import math
from fractions import Fraction
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from certsep.model import codes
from certsep.model.counts import Setting, Tally
from certsep.model.exact import Complexes
from certsep.model.floats.products import ProductStates
from certsep.model.separability import Separability
from certsep.model.weights import Weightings
from certsep.search.counts.likelihood import Likelihood
from certsep.search.counts.scores import best_level, estimator
from certsep.search.counts.words import spectrum

DUST = 0.01  # of the witness's norm: its smallest words, up to this much together, get no setting
MEAN_SHOTS = 10**9  # of each setting, so that the mean counts are whole to nine digits
SURE = 0.9  # the chance of success for the larger estimate


class Needs(NamedTuple):
    """The shots in each setting, for an even chance of significance and for a good one."""

    median: int
    ample: int


def covering_settings(witness: Complexes, qubits: int) -> list[str]:
    """Greedily, the longest words first. A qubit that no word of a setting needs is measured in Z."""
    sizes = spectrum(witness) ** 2
    sizes[0] = 0
    order = np.argsort(sizes, kind="stable")
    kept = order[np.cumsum(sizes[order]) > DUST**2 * sizes.sum()]
    words = sorted((codes.word_at(int(place), qubits) for place in kept), key=lambda word: word.count("I"))
    settings = np.full((len(words), qubits), "I")
    for word in (np.array(list(each)) for each in words):
        fits = ((settings == word) | (settings == "I") | (word == "I")).all(axis=1)
        chosen = settings[fits.argmax()]
        chosen[word != "I"] = word[word != "I"]
    return sorted({"".join(row).replace("I", "Z") for row in settings if (row != "I").any()})


def shots_needed(
    state: Complexes,
    witness: Complexes,
    settings: list[str],
    separability: Separability,
    significance: Fraction,
    imprecision: Fraction,
) -> Needs | None:
    """For the test of `counts` with this witness. None if the state would never pass it."""
    dims, outcomes = separability.dims, separability.dimension
    blank = Tally(tuple(Setting(dims, tuple(letters), (1,) * outcomes) for letters in settings))
    means = np.rint(MEAN_SHOTS * Likelihood(blank, 0).distributions(state)).astype(int).reshape(-1, outcomes)
    tally = Tally(tuple(Setting(dims, tuple(s), tuple(n.tolist())) for s, n in zip(settings, means)))
    likelihood, known = Likelihood(tally, float(imprecision)), ProductStates.none(separability)
    scores = likelihood.scores(estimator(likelihood, witness)[0])
    bet, _ = best_level(likelihood, scores, known, np.random.default_rng(0))
    gain = bet.log_ratio / MEAN_SHOTS  # of one shot in each setting
    if gain * MEAN_SHOTS < 1:
        return None
    logs, chances = np.log(bet.weights).reshape(means.shape), means / MEAN_SHOTS
    variance = float(((chances * logs**2).sum(axis=1) - (chances * logs).sum(axis=1) ** 2).sum())
    critical = likelihood.edge(float(significance), Weightings.FIXED)
    margin = NormalDist().inv_cdf(SURE) * math.sqrt(max(variance, 0))
    root = (margin + math.sqrt(margin**2 + 4 * gain * critical)) / (2 * gain)
    return Needs(math.ceil(critical / gain), math.ceil(root**2))
