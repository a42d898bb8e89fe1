"""Mixtures that cover a state, and with it every state in its radius (Lemma 2)."""

from fractions import Fraction

import numpy as np

from certsep.model.exact import Complexes, Exact
from certsep.model.floats.guesses import FloatMixture
from certsep.model.proofs import Mixture
from certsep.model.rationals import capped
from certsep.model.separability import Separability
from certsep.prove.mixtures import ball_factor, covers, rounded
from certsep.prove.rational import of_diagonal, of_local_product, of_vectors
from certsep.search.mixtures.nearest import Candidate, NearestMixture, gap_of_at_least
from certsep.search.mixtures.simple_vectors import simple_decomposition
from certsep.search.mixtures.weights import dephased
from certsep.search.spectra import depth_limit
from certsep.search.targets import Target
from certsep.strategies.run import Run

# Multiples of the identity to try: one for short numbers, one for states barely inside.
PUSHES = (1e-7, 1e-11)
LEAST_ROOM = 1e-14  # an eigenvalue that doubles cannot tell from 0
MOST_NOISE = 0.99  # the share of I/D that may be taken out of a state
REMAINDER_SHARE = 0.7  # of the ball, is for the remainder, and
ROUNDING_SHARE = 0.07  # this much for rounding the mixture
AT_SIGHT_SHARE = 1e-3  # likewise, where the remainder may fill nearly all of it
IN_THE_WAY = 0.5  # of the distance, is a gap that shows the target to be outside


def at_sight(state: Exact, radius: Fraction, separability: Separability) -> Mixture | None:
    """A covering mixture without search: diagonal, in the ball around I/D, or a product of marginals."""
    spare = separability.dimension - Fraction(2) ** (2 - separability.group_count)
    for mixture in (of_diagonal(state, separability), Mixture(separability, 1 / spare)):
        if mixture and covers(mixture, state, radius):
            return mixture
    floats = state.to_complex()
    guess = dephased(floats, separability)
    reach = ball_factor(separability) * guess.mixed / len(state)
    if reach > np.linalg.norm(floats - guess.matrix()) + capped(radius):
        mixture = rounded(guess, AT_SIGHT_SHARE * reach)
        if covers(mixture, state, radius):
            return mixture
    return None if radius else of_local_product(state, separability)


def room_inside(state: Complexes, radius: Fraction, separability: Separability) -> float:
    """About the largest multiple of I that eigenvalues allow to be taken out, past what the radius needs."""
    return depth_limit(state, separability) - capped(radius) / ball_factor(separability)


class PushedState:
    """The target for state = mixture + t·I + remainder. t is `margin` plus what the radius takes.

    A mixture within `close` of `target` leaves a remainder that fits in the ball around t·I.
    """

    def __init__(self, state: Exact, radius: Fraction, margin: float, separability: Separability) -> None:
        self.state, self.radius, self.margin = state, radius, margin
        self._reach, size = margin * ball_factor(separability), len(state)
        self.noise = min((margin + capped(radius) / ball_factor(separability)) * size, MOST_NOISE)
        self.close = REMAINDER_SHARE * self._reach / (1 - self.noise)
        self.target = Target.of_state(
            (state.to_complex() - self.noise / size * np.eye(size)) / (1 - self.noise)
        )

    def mixture(self, guess: FloatMixture) -> Mixture:
        """The exact mixture for a guess that is close. Whether it covers is for the question to decide."""
        return rounded(guess.diluted(self.noise), ROUNDING_SHARE * self._reach)

    def margin_allowed_by(self, obstacle: Candidate) -> float:
        """The margin at which the target would meet this traceless witness's greatest value."""
        value = float(obstacle.coefficients @ self.target.values)
        if obstacle.gap <= 0 or value <= obstacle.gap:
            return self.margin
        return self.margin - (1 - self.noise) * obstacle.gap / (value - obstacle.gap) / len(self.state)


def by_search(state: Exact, radius: Fraction, start: FloatMixture, run: Run) -> Mixture | None:
    """A covering mixture for a state that `start` is close to; None if it seems on the boundary."""
    separability = start.separability
    room = room_inside(state.to_complex(), radius, separability)
    for margin in sorted({min(push, room / 2) for push in PUSHES}, reverse=True) if room > LEAST_ROOM else ():
        pushed = PushedState(state, radius, margin, separability)
        nearest = NearestMixture(pushed.target, start, run.rng, run.clock)
        if nearest.pursue(pushed.close, gap_of_at_least(IN_THE_WAY)) is None:
            mixture = pushed.mixture(nearest.mixture)
            if covers(mixture, state, radius):
                return mixture
        start = nearest.mixture
    return None if radius else of_simple_vectors(state, separability)


def of_simple_vectors(state: Exact, separability: Separability) -> Mixture | None:
    """An exact mixture of product vectors whose entries are 0, ±1 and ±i. It serves on the boundary."""
    vectors = simple_decomposition(state.to_complex(), separability)
    return of_vectors(state, separability, vectors) if vectors else None
