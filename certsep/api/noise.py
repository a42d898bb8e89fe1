"""The noise of a threshold: an exact state, with the mixture that proves it separable."""

from dataclasses import replace
from fractions import Fraction

from certsep.api.session import Session
from certsep.model.errors import InputError
from certsep.model.proofs import Mixture
from certsep.model.rationals import spell
from certsep.model.separability import Separability
from certsep.model.wording import option
from certsep.questions.decide import Decide
from certsep.questions.threshold import Noise
from certsep.read.meaning.matrices.noisy import read_companion
from certsep.strategies.distance.covers import at_sight
from certsep.strategies.plans import DECIDE

DELTA = Fraction(1, 10**9)  # at most this far from noise on the boundary lies the state that replaces it,
SHARE_OF_WIDTH = Fraction(1, 1000)  # and at most this share of the width


def read_noise(source: object, separability: Separability, width: Fraction, session: Session) -> Noise:
    """Noise on the boundary is replaced by an explicit separable state, if one is far closer than `width`."""
    white, run = Mixture.maximally_mixed(separability), session.run
    if source is None:
        return Noise(white.matrix, white, white=True)
    noise = read_companion(source, separability.dims, "noise")
    if noise.radius:
        run.notes.append("The noise is taken exactly as written; the radius applies to the state alone.")
    if mixture := at_sight(noise.matrix, Fraction(0), separability):
        return Noise(noise.matrix, mixture, noise.matrix == white.matrix)
    noise = replace(noise, radius=min(noise.radius, width * SHARE_OF_WIDTH))
    question = Decide(noise, {"delta": min(DELTA, width * SHARE_OF_WIDTH)}, separability)
    result = Session(replace(session.settings, checkpoint=None)).answer(question, DECIDE, noise.name)
    if result.verdict == "separable":
        return Noise(noise.matrix, question.mixture)
    if result.verdict == "near-separable":
        run.notes[:] = [
            "The noise is on the boundary of the separable set, so the claim is about an explicit separable"
            f" state within {spell(result.upper)} of it, which the certificate holds."
        ]
        return Noise(question.mixture.state, question.mixture.scaled(1 / question.mixture.matrix.trace()))
    if result.verdict == "entangled":
        raise InputError(
            f"the noise is entangled as written; give a separable {option('noise')}, "
            "with more digits if it is rounded"
        )
    raise InputError(
        f"the noise could not be proved separable; give it with more digits, or raise {option('time_limit')}"
    )
