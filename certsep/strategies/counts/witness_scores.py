"""The scores that test a witness. They depend on it and on the design, and never on the outcomes."""

import numpy as np

from certsep.model import codes
from certsep.model.errors import InputError
from certsep.model.exact import Complexes, Exact, Json, Operator
from certsep.model.floats.products import ProductStates
from certsep.model.separability import Separability
from certsep.model.wording import listed, option
from certsep.search.counts.likeliest import maxima
from certsep.search.counts.likelihood import Likelihood
from certsep.search.counts.scores import detecting_sign, estimator
from certsep.search.counts.words import spectrum

SCORE_BITS = 20
UNMEASURED = 0.02  # of a witness's norm, may be left out: a pilot's witness has such dust in every word
MOST_NAMED = 4
FINEST = 1e-6  # of the separable bound


def signed(witness: Operator, sign: int | None, separability: Separability) -> tuple[Complexes, int]:
    """The witness's traceless part, of norm 1, with the sign at which high values show entanglement."""
    size = len(witness.matrix)
    traceless = witness.matrix.shifted(-witness.matrix.trace() / size)
    if traceless.is_zero():
        raise InputError(f"{option('witness')} is a multiple of the identity; give a sum such as XX+YY+ZZ")
    unit = witness.matrix.direction()
    sign = sign or detecting_sign(unit, separability, np.random.default_rng(0))
    if not sign:
        raise InputError(
            f"{option('witness')} seems to take no value that a separable state cannot, in the sense "
            "that was asked; check its terms, and the kind of separability"
        )
    return sign * traceless.direction(), sign


def witness_scores(
    witness: Operator, sign: int | None, likelihood: Likelihood, separability: Separability
) -> tuple[Json, list[str]]:
    """The problem's `witness`, and notes. `sign` is 1 if high values show entanglement, if that is known."""
    aimed, sign = signed(witness, sign, separability)
    if likelihood.tally.poisson:  # such counts show only ratios, so the constant must be the separable bound
        none = ProductStates.none(separability)
        aimed -= maxima(aimed, none, FINEST, np.random.default_rng(0)).values(aimed).max() * np.eye(
            len(aimed)
        )
    scores, rest = estimator(likelihood, aimed)
    if np.linalg.norm(rest) > UNMEASURED:
        raise InputError(
            f"the settings do not measure {_named(rest, separability.dims)} of {option('witness')}; "
            f"check {option('bit_order')}, or give a witness that they do measure"
        )
    exact = Exact.rounded(scores / np.abs(scores).max(), SCORE_BITS).hermitian_part()
    side = "high" if sign > 0 else "low"
    note = f"The test takes {side} values of the witness as evidence. The counts had no say in that."
    return {"name": witness.name, "scores": exact.to_json()}, [note]


def _named(rest: Complexes, dims: tuple[int, ...]) -> str:
    if set(dims) != {2}:
        return "a part"
    sizes = np.abs(spectrum(rest))
    words = [codes.word_at(int(place), len(dims)) for place in np.flatnonzero(sizes > sizes.max() / 2)]
    return f"the term{'s' * (len(words) > 1)} {listed(words, MOST_NAMED)}"
