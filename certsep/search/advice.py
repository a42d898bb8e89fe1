"""Which local observable to measure next. A guess in floats: nothing here is proved."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from certsep.model.clock import Clock
from certsep.model.exact import Complexes, Floats
from certsep.model.rows import Word, basis_factors, word_to_complex
from certsep.search.blends import Blend
from certsep.search.nearest import Nearest
from certsep.search.targets import Target, flatten

SHORTLIST = 5
CLOSE = 1e-4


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
    data: Target, fit: Blend, intended: Complexes, done: Sequence[Word], clock: Clock
) -> Forecast | None:
    """Of the words that best tell the intended state from separable ones, the one that would help most.

    None if the intended state seems to be separable itself, or no word is left that would tell.
    """
    dims, rng = fit.atoms.separability.dims, np.random.default_rng(0)

    def pursued(target: Target, start: Blend) -> Nearest:
        nearest = Nearest(target, start, rng, clock)
        nearest.pursue(CLOSE, lambda candidate: candidate.gap > 0.9 * candidate.distance)
        return nearest

    whole = pursued(Target.of_state(intended), Blend.maximally_mixed(fit.atoms.separability))
    if whole.distance < CLOSE:
        return None
    expected = word_values(_at_fitted_visibility(data, intended), dims)
    importance = np.abs(word_values(intended - whole.blend.normalised().matrix(), dims))
    scores = importance * (np.abs(expected - word_values(fit.matrix(), dims)) + 1e-3)
    factors = [basis_factors(size) for size in dims]
    forecasts: list[Forecast] = []
    for place in np.argsort(-scores.round(9), axis=None, kind="stable"):
        levels = np.unravel_index(place, scores.shape)
        word = tuple(names[level] for names, level in zip(factors, levels))
        if len(forecasts) == SHORTLIST or scores[levels] < 1e-7:
            break
        if word not in done:
            extended = _extended(data, flatten(word_to_complex(word, dims)), float(expected[levels]))
            forecasts.append(Forecast(word, float(expected[levels]), pursued(extended, fit).distance))
    return max(forecasts, key=lambda forecast: round(forecast.distance, 3), default=None)


def _at_fitted_visibility(data: Target, intended: Complexes) -> Complexes:
    """The intended state with as much white noise as the data so far suggest."""
    signal = data.measure(flatten(intended)) - data.mixed
    strength = float(signal @ signal)
    share = (
        float(np.clip(signal @ (data.values - data.mixed) / strength, 0.1, 1)) if strength > 1e-12 else 1.0
    )
    return share * intended + (1 - share) * np.eye(len(intended)) / len(intended)


def _extended(data: Target, flat: Floats, value: float) -> Target:
    from scipy import sparse

    dense = isinstance(data.basis, np.ndarray)
    basis = np.vstack([data.basis, flat]) if dense else sparse.vstack([data.basis, flat[None]], format="csr")
    return Target(
        np.append(data.values, value), np.append(data.errors, np.median(data.errors)), data.dimension, basis
    )
