"""From a witness to the scores that estimate it, and from scores to their best noise level."""

from dataclasses import replace

import numpy as np

from certsep.model.exact import Complexes, Floats
from certsep.model.floats.products import ProductStates
from certsep.model.separability import Separability
from certsep.model.weights import LEVEL_UNIT, NOISE_LEVELS, WEIGHT_UNIT, centred, word_shares
from certsep.search.counts.likeliest import FINEST_NATS, Bet, bet_on, maxima
from certsep.search.counts.likelihood import Likelihood
from certsep.search.counts.words import spectrum, word_sum

SOLVED = 1e-9  # the relative residual at which least squares end
MOST_STEPS = 500
NO_GAP = 1e-6  # of a witness's range
NEARLY_POSITIVE = 0.02  # of its range: a witness whose coefficients were rounded may dip below 0 by this


def best_level(
    likelihood: Likelihood, scores: Floats, known: ProductStates, rng: np.random.Generator
) -> tuple[Bet, int]:
    """The weights and the divisor are both linear in the level, so one see-saw serves all twelve."""
    scaled = np.floor(WEIGHT_UNIT * scores / np.abs(scores).max()).astype(np.int64)
    offsets = centred(likelihood.tally, scaled)
    steps = offsets / max(1, -offsets.min())
    half = bet_on(likelihood, 1 + steps / 2, known, FINEST_NATS, rng)
    stakes = 1 - np.array(NOISE_LEVELS) / LEVEL_UNIT
    divisors = 1 + 2 * stakes * (half.divisor - 1)
    shown = [likelihood.evidence(1 + stake * steps, divisor) for stake, divisor in zip(stakes, divisors)]
    level = int(np.argmax(shown))
    weights = 1 + stakes[level] * steps
    return replace(half, weights=weights, divisor=float(divisors[level]), log_ratio=shown[level]), level


def estimator(likelihood: Likelihood, witness: Complexes) -> tuple[Complexes, Complexes]:
    """The Y of least variance whose mean score is the witness's value; and the part that none measures."""
    from scipy.sparse.linalg import LinearOperator, lsqr

    def matrix(flat: Floats) -> Complexes:
        square = flat.reshape(witness.shape)
        return np.asarray((square + square.T + 1j * (square - square.T)) / 2)

    def flattened(hermitian: Complexes) -> Floats:
        return np.asarray((hermitian.real + hermitian.imag).ravel())

    def measured(flat: Floats) -> Floats:
        return flattened(likelihood.operator(likelihood.scores(matrix(flat))))

    system = LinearOperator((witness.size,) * 2, measured, measured, dtype=float)
    wanted, tally, start = flattened(witness), likelihood.tally, None
    if tally.has_codes and not tally.poisson:  # this is the answer, unless there are readout errors
        shares = word_shares(tally).to_floats() * len(witness)
        start = flattened(word_sum(spectrum(witness) / np.where(shares > 0, shares, np.inf)))
    if start is not None and not tally.readout:
        return matrix(start), matrix(wanted - measured(start))
    found = lsqr(system, wanted, atol=SOLVED, btol=SOLVED, iter_lim=MOST_STEPS, x0=start)[0]
    return matrix(found), matrix(wanted - measured(found))


def detecting_sign(witness: Complexes, separability: Separability, rng: np.random.Generator) -> int:
    """1 if high values show entanglement, -1 if low ones do, and 0 if none do. The counts have no say.

    If both do, it is -1 only for a textbook witness, which is never negative on a separable state.
    """
    least, *_, greatest = np.linalg.eigvalsh(witness)
    width, none = greatest - least, ProductStates.none(separability)
    high, low = (
        sign * maxima(sign * witness, none, NO_GAP * width, rng).values(sign * witness).max()
        for sign in (1, -1)
    )
    is_high, is_low = greatest - high > NO_GAP * width, low - least > NO_GAP * width
    if is_high and is_low:
        return -1 if low > -NEARLY_POSITIVE * width and least < 0 else 1
    return int(is_high) - int(is_low)
