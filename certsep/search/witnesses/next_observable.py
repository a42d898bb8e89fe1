"""Which local observable to measure next. A guess in floats: nothing here is proved."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from certsep.model.exact import Complexes, Floats
from certsep.model.floats.guesses import FloatMixture
from certsep.model.rows import Word, basis_factors, word_to_complex
from certsep.runtime.clock import Clock
from certsep.search.mixtures.nearest import NearestMixture, gap_of_at_least
from certsep.search.targets import Target, flatten

SHORTLIST = 5  # words whose effect is worked out, each by a search of its own
CLOSE = 1e-4  # a distance that no experiment would tell from 0
SETTLES = 10 * CLOSE  # a distance at which the advice expects a proof
DEPTH = 0.9  # of the distance, is gap enough to know the distance for a ranking
CURIOSITY = 1e-3  # ranks the words on which the fit already agrees with the intended state
NO_SCORE = 1e-7  # a word that tells nothing, but for rounding
SCORE_PLACES, DISTANCE_PLACES = 9, 3  # ties within these go to the earlier word, on every machine
LEAST_VISIBILITY = 0.1  # that is assumed, however poor the data so far
NO_SIGNAL = 1e-12  # the rows so far do not tell the intended state from white noise


@dataclass(frozen=True)
class Forecast:
    """A word, the value that it should have, and the distance from separable data once it is measured."""

    word: Word
    value: float
    distance: float


def word_values(matrix: Complexes, dims: tuple[int, ...]) -> Floats:
    """tr(word·matrix), with one axis for each party's factors."""
    tensor = matrix.reshape(dims * 2)
    for left, size in zip(range(len(dims), 0, -1), dims):
        factors = np.array([word_to_complex((name,), (size,)) for name in basis_factors(size)])
        tensor = np.tensordot(tensor, factors, axes=([0, left], [2, 1]))
    return np.asarray(tensor.real)


def next_word(
    data: Target, fit: FloatMixture, intended: Complexes, done: Sequence[Word], clock: Clock
) -> Forecast | None:
    """Of the words that best tell the intended state from separable ones, the one that would help most.

    None if the intended state seems to be separable itself, or no word is left that would tell.
    """
    dims, rng = fit.products.separability.dims, np.random.default_rng(0)

    def pursued(target: Target, start: FloatMixture) -> NearestMixture:
        nearest = NearestMixture(target, start, rng, clock)
        nearest.pursue(CLOSE, gap_of_at_least(DEPTH))
        return nearest

    whole = pursued(Target.of_state(intended), FloatMixture.maximally_mixed(fit.products.separability))
    if whole.distance < CLOSE:
        return None
    expected = word_values(_at_fitted_visibility(data, intended), dims)
    importance = np.abs(word_values(intended - whole.mixture.normalised().matrix(), dims))
    scores = importance * (np.abs(expected - word_values(fit.matrix(), dims)) + CURIOSITY)
    factors = [basis_factors(size) for size in dims]
    forecasts: list[Forecast] = []
    for place in np.argsort(-scores.round(SCORE_PLACES), axis=None, kind="stable"):
        levels = np.unravel_index(place, scores.shape)
        word = tuple(names[level] for names, level in zip(factors, levels))
        if len(forecasts) == SHORTLIST or scores[levels] < NO_SCORE:
            break
        if word not in done:
            extended = _extended(data, flatten(word_to_complex(word, dims)), float(expected[levels]))
            forecasts.append(Forecast(word, float(expected[levels]), pursued(extended, fit).distance))
    return max(forecasts, key=lambda forecast: round(forecast.distance, DISTANCE_PLACES), default=None)


def _at_fitted_visibility(data: Target, intended: Complexes) -> Complexes:
    """The intended state with as much white noise as the data so far suggest."""
    signal = data.measure(flatten(intended)) - data.mixed
    strength = float(signal @ signal)
    share = (
        float(np.clip(signal @ (data.values - data.mixed) / strength, LEAST_VISIBILITY, 1))
        if strength > NO_SIGNAL
        else 1.0
    )
    return share * intended + (1 - share) * np.eye(len(intended)) / len(intended)


def _extended(data: Target, flat: Floats, value: float) -> Target:
    from scipy import sparse

    dense = isinstance(data.basis, np.ndarray)
    basis = np.vstack([data.basis, flat]) if dense else sparse.vstack([data.basis, flat[None]], format="csr")
    return Target(
        np.append(data.values, value), np.append(data.errors, np.median(data.errors)), data.dimension, basis
    )
