"""Exact separability: a mixture that covers a state, and with it every state in its radius (Lemma 2)."""

from fractions import Fraction

import numpy as np

from certsep.model.clock import Clock
from certsep.model.exact import Complexes, Exact
from certsep.model.parties import Separability
from certsep.model.proofs import Mixture
from certsep.model.rationals import capped
from certsep.prove import rational
from certsep.prove.mixtures import ball_factor, covers, rounded
from certsep.search.blends import Blend, dephased
from certsep.search.factors import transposed_spectra
from certsep.search.nearest import Candidate, Nearest
from certsep.search.precise import polish_precisely
from certsep.search.targets import Target

PUSHES = (1e-7, 1e-11)


def at_sight(state: Exact, radius: Fraction, separability: Separability) -> Mixture | None:
    """A covering mixture without search: diagonal, in the ball around I/D, or a product of marginals."""
    spare = separability.dimension - Fraction(2) ** (2 - separability.group_count)
    for mixture in (rational.of_diagonal(state, separability), Mixture(separability, 1 / spare)):
        if mixture and covers(mixture, state, radius):
            return mixture
    floats = state.to_complex()
    blend = dephased(floats, separability)
    reach = ball_factor(separability) * blend.mixed / len(state)
    if reach > np.linalg.norm(floats - blend.matrix()) + capped(radius):
        mixture = rounded(blend, reach / 1000)
        if covers(mixture, state, radius):
            return mixture
    return None if radius else rational.of_local_product(state, separability)


def depth_limit(state: Complexes, separability: Separability) -> float:
    """Roughly the largest t for which state − t·I can be separable, as far as eigenvalues show."""
    if len(separability.partitions) > 1:
        return float(np.linalg.eigvalsh(state)[0])
    return min(least for least, _ in transposed_spectra(state, separability.partitions[0]).values())


class Pushed:
    """The search for state = blend + t·I + remainder. t is `margin` plus what the radius takes."""

    def __init__(self, state: Exact, radius: Fraction, margin: float, nearest: Nearest) -> None:
        self.state, self.radius = state, radius
        factor, size = ball_factor(nearest.blend.atoms.separability), len(state)
        push = margin + capped(radius) / factor
        self.noise, self.close = min(push * size, 0.99), 0.7 * margin * factor
        floats = (state.to_complex() - self.noise / size * np.eye(size)) / (1 - self.noise)
        self.nearest, nearest.target = nearest, Target.of_state(floats)

    def pursue(self, close: float = 0) -> Candidate | None:
        """None once the remainder is small enough; otherwise the witness that stands in the way, if any."""
        return self.nearest.pursue(max(self.close, close), lambda each: each.gap > each.distance / 2)

    def mixture(self) -> Mixture | None:
        mixture = rounded(self.nearest.blend.diluted(self.noise), self.close / 10)
        return mixture if covers(mixture, self.state, self.radius) else None


def by_search(state: Exact, radius: Fraction, nearest: Nearest) -> Mixture | None:
    """A covering mixture for a state that `nearest` is close to; None if it seems on the boundary."""
    separability = nearest.blend.atoms.separability
    room = depth_limit(state.to_complex(), separability) - capped(radius) / ball_factor(separability)
    for margin in sorted({min(push, room / 2) for push in PUSHES}, reverse=True) if room > 1e-14 else ():
        pushed = Pushed(state, radius, margin, nearest)
        if pushed.pursue() is None and (mixture := pushed.mixture()):
            return mixture
    return None if radius else rational.of_simple_vectors(state, separability)


def beyond_doubles(state: Exact, blend: Blend, margin: Fraction, clock: Clock) -> Mixture:
    """A mixture with at least `margin`·I in it, polished in extended precision for the ball rule.

    It is meant for exact states of full rank that are inside the separable set by less than doubles resolve.
    """
    share = margin * len(state)
    pushed = state.shifted(-margin) * (1 / (1 - share))
    found = polish_precisely(blend, pushed, float(margin) * ball_factor(blend.atoms.separability) / 2, clock)
    return found.scaled(1 - share, margin)
