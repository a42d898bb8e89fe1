"""The general route for a threshold: decompose just below the estimate, which each obstacle lowers.

The last obstacle, sharpened, is the witness that goes to the oracle.
"""

import contextlib
from fractions import Fraction

import numpy as np

from certsep.model.proofs import WitnessBound
from certsep.model.rationals import decimal_step, floor_to, spell
from certsep.prove.jobs import BoundJob
from certsep.prove.witnesses import rounded_witness
from certsep.questions.threshold import Threshold
from certsep.search.mixtures.nearest import Candidate, NearestMixture, gap_of_at_least
from certsep.search.products.maxima import local_maxima
from certsep.search.spectra import depth_limit
from certsep.search.targets import Target, unflatten
from certsep.search.witnesses.tangents import Tangent
from certsep.strategies.bound.boxes import Refuted
from certsep.strategies.bound.oracle import prove_claim
from certsep.strategies.distance.covers import PushedState, of_simple_vectors
from certsep.strategies.distance.float_problem import warm_start
from certsep.strategies.run import Run
from certsep.strategies.threshold.falling_squares import EarliestCrossing
from certsep.strategies.threshold.float_line import NARROWEST, FloatLine

MAX_ROUNDS = 60  # the estimate gains a digit every few rounds
SHARED_KERNEL = 1e-13  # an eigenvalue of the state and the noise mixed, that is a zero rounded
IN_THE_WAY = 0.5  # of the distance, is a gap that shows the target to be outside
MARGIN_FALLS = 10  # times, when an obstacle shows that the margin and not V was too large
STARTS = 96  # of the see-saw on the rounded witness: a maximum missed here costs a tree

# How the width is spent, as shares of it.
RETREAT = 0.15  # the first try lies this far below the estimate; each stall doubles it
MARGIN = 0.1  # the multiple of the identity that the ball rule needs
SHARPNESS = 0.02  # the error in the witness's crossing
FLAT_MISS = 1e-3  # a miss that counts as none, where no ball fits and only an exact mixture can serve
ROUNDING = 0.01  # of the witness
MAXIMA = 0.1  # the error in its maxima; a crossing that rises by more is a refutation
LEAST_GAIN = 0.25  # over the upper end in hand, for a witness to be worth proving
AIM = Fraction(49, 50)  # the bracket that the claim aims at
# If less than the least is left, the width is missed.
LEAST_SLACK, HONEST_SLACK = Fraction(1, 10), Fraction(1, 2)


def tangent_witnesses(question: Threshold, run: Run) -> None:
    if not question.settled:
        _Tangents(FloatLine(question), run).narrow()


class _Tangents:
    def __init__(self, floats: FloatLine, run: Run) -> None:
        self.floats, self.question, self.line, self.run = floats, floats.question, floats.line, run
        self.nearest = NearestMixture(
            Target.of_state(self.line.state), warm_start(self.question), run.rng, run.clock
        )
        # If the state and the noise share a kernel, no mixture of them is inside the separable set.
        self.flat = bool(np.linalg.eigvalsh(self.line.at(0.5))[0] < SHARED_KERNEL)

    def narrow(self) -> None:
        if self.run.job:
            with contextlib.suppress(Refuted):
                self._prove(self.run.job)
        while not self.question.settled:
            try:
                self._prove_upper(self._approach())
                return
            except Refuted as refutation:
                self.nearest.step(refutation.products, NARROWEST)

    def _approach(self) -> Tangent | None:
        """Raise `lower` to just under the threshold, and give the witness that vanishes soonest."""
        floats, question, clock, width = self.floats, self.question, self.run.clock, self.floats.width
        best, visibility, retreat = None, float(question.upper), RETREAT * width
        size = question.separability.dimension
        margin = MARGIN * width / size
        for _ in range(MAX_ROUNDS):
            exact = floor_to(Fraction(visibility - retreat), floats.step)
            if exact <= question.lower or question.settled:
                break
            clock.stage, visibility = f"decomposing at V = {spell(exact)}", float(exact)
            done, obstacle = self._decompose(exact, margin)
            if done:
                break
            if obstacle is None or obstacle.gap <= 0:
                retreat *= 2
                continue
            tangent = self.line.tangent(unflatten(obstacle.coefficients), obstacle.maxima)
            if tangent.slope <= 0:
                retreat, margin = 2 * retreat, margin / MARGIN_FALLS
                continue
            if best is None or tangent.crossing() < best.crossing():
                clock.stage = "sharpening the witness"
                best = self.line.sharpened(tangent, self.nearest, SHARPNESS * width)
                clock.log(f"a witness vanishes near V = {best.crossing():.12g}")
            margin = min(margin, MARGIN * width * best.slope / (size * best.peak))
            share = 0 if self.flat else size * margin + visibility * floats.radius * floats.dilution
            visibility = min(visibility, tangent.crossing(share), best.crossing(share))
        return best

    def _decompose(self, visibility: Fraction, margin: float) -> tuple[bool, Candidate | None]:
        """Whether there is no more to gain at this visibility; and if not, what stands in the way."""
        question, nearest, separability = self.question, self.nearest, self.question.separability
        state = question.at(visibility)
        if self.flat:
            pushed = PushedState(state, Fraction(0), 0, separability)
        else:
            room = depth_limit(state.to_complex(), separability)
            margin = min(margin, room / 2) if room > 0 else margin
            pushed = PushedState(state, visibility * question.state.radius, margin, separability)
        nearest.target, close = pushed.target, FLAT_MISS * self.floats.width if self.flat else pushed.close
        try:
            obstacle = nearest.pursue(close, gap_of_at_least(IN_THE_WAY))
        finally:
            self.floats.offer_diluted(nearest.mixture.diluted(pushed.noise), float(visibility))
        if obstacle is not None:
            return False, obstacle
        if not self.flat:
            return question.offer_mixture(pushed.mixture(nearest.mixture), visibility), None
        if not question.state.radius:
            question.offer_mixture(of_simple_vectors(state, separability), visibility)
        return True, None

    def _prove_upper(self, tangent: Tangent | None) -> None:
        question, width = self.question, self.floats.width
        if tangent is None or question.settled or tangent.crossing() > question.upper - LEAST_GAIN * width:
            return
        operator = rounded_witness(
            self.floats.symmetry.averaged(tangent.operator), ROUNDING * width * tangent.slope
        )
        doubles = operator.to_complex()
        found = local_maxima(
            doubles, tangent.maxima, STARTS, MAXIMA * width * tangent.slope, self.run.rng, self.run.clock
        )
        rounded_tangent = self.line.tangent(doubles, found)
        if rounded_tangent.crossing() > tangent.crossing() + MAXIMA * width:
            raise Refuted(found)
        slope, peak = Fraction(rounded_tangent.slope) - question.state.radius, Fraction(rounded_tangent.peak)
        if slope <= 0:
            return
        whole = slope * Fraction(width)  # the slack that the whole width is worth
        slack = operator.inner(question.noise.matrix) + slope * question.lower + whole * AIM - peak
        if slack <= whole * LEAST_SLACK:  # a proof with next to no slack would never end
            slack = whole * HONEST_SLACK
        claim = WitnessBound(operator, floor_to(peak + slack, decimal_step(slack, 3)))
        self._prove(BoundJob(question.separability, claim, peak))

    def _prove(self, job: BoundJob) -> None:
        purpose = EarliestCrossing(self.floats, against_lower=True)
        prove_claim(job, self.question, self.run, self.floats.symmetry, purpose)
