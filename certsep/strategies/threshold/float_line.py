"""A threshold as the search sees it, and the way from its guesses back to exact ones."""

from fractions import Fraction
from functools import cached_property

import numpy as np

from certsep.model.floats.guesses import FloatMixture
from certsep.model.rationals import capped, decimal_step, floor_to
from certsep.prove.mixtures import ball_factor, rounded
from certsep.questions.threshold import Threshold
from certsep.search.symmetry import Symmetry
from certsep.search.witnesses.tangents import Line

# Widths that the search aims at: doubles reach no finer, and wider saves nothing.
NARROWEST, WIDEST = 1e-12, 0.1
DILUTION_MARGIN = 1.02  # more noise than the floats call for, to leave room for rounding
ROUNDING_SHARE = 0.01  # of a mixture's miss


class FloatLine:
    """`step` is the last place of the visibilities that are tried."""

    def __init__(self, question: Threshold) -> None:
        self.question, self.radius = question, capped(question.state.radius)
        self.width = min(max(float(question.goals["width"]), NARROWEST), WIDEST)
        self.step = decimal_step(Fraction(self.width), 3)
        self.line = Line(question.state.matrix.to_complex(), question.noise.matrix.to_complex())
        separability = question.separability
        self.dilution = separability.dimension / ball_factor(
            separability
        )  # the share of I/D to absorb a miss

    @cached_property
    def symmetry(self) -> Symmetry:
        return Symmetry.of(self.question.separability.dims, self.line.state, self.line.noise)

    def offer_diluted(self, guess: FloatMixture, visibility: float) -> None:
        """With white noise, a mixture near the state at `visibility` proves a somewhat lower one."""
        if not self.question.noise.white:
            return
        miss = float(np.linalg.norm(self.line.at(visibility) - guess.matrix())) + visibility * self.radius
        share = 1 / (1 + DILUTION_MARGIN * (miss + NARROWEST) * self.dilution)
        lower = floor_to(Fraction(share * visibility), self.step)
        if lower > self.question.lower:
            mixture = rounded(guess.diluted(1 - float(lower) / visibility), ROUNDING_SHARE * miss)
            self.question.offer_mixture(mixture, lower)
