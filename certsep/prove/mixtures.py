"""From mixtures in floats to exact ones, and the ball rule that makes separability exact."""

import math
from fractions import Fraction

import numpy as np

from certsep.model.exact import Complexes, Exact, mapped
from certsep.model.floats.guesses import FloatMixture
from certsep.model.proofs import Mixture, Term
from certsep.model.separability import Separability

FEWEST_PLACES, MOST_PLACES = 3, 18  # of a ket's entry: the most is beyond what a double holds
WEIGHT_PLACES = 2  # more than a ket has, since a weight is small and there are many
ROUNDING_GROWTH = 4  # times D, bounds how much a last place of the kets moves the mixture


def rounded(guess: FloatMixture, accuracy: float) -> Mixture:
    """An exact mixture within about `accuracy` of the guess, in as few decimals as that needs."""
    separability = guess.separability
    growth = ROUNDING_GROWTH * separability.dimension
    needed = math.ceil(math.log10(growth / accuracy)) if accuracy > 10.0**-MOST_PLACES else MOST_PLACES
    unit = 10 ** min(MOST_PLACES, max(FEWEST_PLACES, needed))
    weight_unit = unit * 10**WEIGHT_PLACES
    terms = []
    for _, rows, kets in guess.products.parts():
        scaled = [_with_real_lead(ket) * unit for ket in kets]
        parts = [(mapped(round, ket.real), mapped(round, ket.imag)) for ket in scaled]
        for n, row in enumerate(rows):
            if weight := Fraction(round(float(guess.weights[row]) * weight_unit), weight_unit):
                exact = tuple(Exact(re[n], im[n], unit) for re, im in parts)
                terms.append(Term(weight, int(guess.products.labels[row]), exact))
    terms.sort(key=lambda term: term.weight, reverse=True)
    identity = Fraction(round(guess.mixed / separability.dimension * weight_unit), weight_unit)
    return Mixture(separability, identity, tuple(terms), guess.phases)


def _with_real_lead(kets: Complexes) -> Complexes:
    """Each ket with the phase that makes its largest entry positive, which reads best."""
    leads = kets[range(len(kets)), np.abs(kets).argmax(axis=1), None]
    return np.asarray(kets * np.exp(-1j * np.angle(leads)))


def ball_factor(separability: Separability) -> float:
    """The radius of the separable ball around I (Lemma 2), in floats, for planning."""
    return float(2 ** (1 - separability.group_count / 2))


def covers(mixture: Mixture, matrix: Exact, radius: Fraction) -> bool:
    """Exactly whether ‖matrix − M‖ + radius ≤ t·2^(1 − g/2). If so, all that ball is separable (Lemma 2)."""
    remainder = (matrix - mixture.matrix).norm_squared()
    reach = mixture.identity**2 * Fraction(2) ** (2 - mixture.separability.group_count)
    spare = reach - remainder - radius**2
    return spare >= 0 and spare**2 >= 4 * remainder * radius**2
