"""The general route for a state or data: cutting planes in floats, deepening, and then the oracle.

The centres only collect product states here. The witness that goes to the oracle points from the nearest
mixture to the input, so it has nearly the largest gap, and a small proof.
"""

import contextlib
from dataclasses import replace
from fractions import Fraction

import numpy as np

from certsep.model.floats.guesses import FloatMixture
from certsep.model.floats.normalised import NormalisedOperator
from certsep.model.floats.products import ProductStates, join
from certsep.model.rationals import decimal_step, floor_to
from certsep.prove.jobs import BoundJob
from certsep.questions.decide import Decide
from certsep.questions.distance import DistanceQuestion
from certsep.search.mixtures.nearest import Candidate, NearestMixture
from certsep.search.products.maxima import local_maxima, reaching
from certsep.search.witnesses.centres import Region
from certsep.strategies.bound.boxes import Refuted
from certsep.strategies.bound.oracle import prove_claim
from certsep.strategies.distance.float_problem import COARSE, FINEST, FloatProblem, warm_start
from certsep.strategies.distance.separating_squares import Separation
from certsep.strategies.logs import log_rule_two
from certsep.strategies.run import Run

MAX_ROUNDS = 6  # of cutting and deepening, for one witness
BASE_CUTS, MOST_CUTS = 10, 120  # in a round: the base and one for every two values, up to the most
CUT_ACCURACY = 1e-5  # of the see-saw on a centre, which only has to find a useful product state
SHALLOW = 0.5  # of the distance: a witness with a smaller gap earns another round
DEPTH = 0.8  # of the distance beyond the radius, is the gap at which a witness is proved
WIDTH_SHARE = 0.2  # of the width, is how near its gap must then be to the distance
ROUNDING_SHARE = 0.1  # of the gap or the width, may be lost to rounding the witness
STARTS = 48  # of the see-saw on the rounded witness: a maximum missed here costs a tree
SLACK = Fraction(2, 5)  # of the gap is given away, because a tiny slack needs a huge proof
# Of the width: the bracket aimed at, and the slack.
WIDTH_AIM, LEAST_SLACK = Fraction(19, 20), Fraction(1, 10)


def cutting_planes(question: DistanceQuestion, run: Run) -> None:
    if not question.settled:
        enough = COARSE if isinstance(question, Decide) else 0  # a state is then taken up by other methods
        Narrowing(FloatProblem(question), warm_start(question), run).narrow(enough)


class Narrowing:
    def __init__(self, problem: FloatProblem, start: FloatMixture, run: Run) -> None:
        self.problem, self.question, self.run = problem, problem.question, run
        self.nearest = NearestMixture(problem.target, start, run.rng, run.clock)
        self._region: Region | None = None
        self._iteration = 0

    def narrow(self, enough: float) -> None:
        """Prove each witness that the loop finds, until the question is settled or closer than `enough`."""
        problem, question = self.problem, self.question
        if self.run.job and not question.settled:
            with contextlib.suppress(Refuted):
                self._prove(self.run.job)
        while not question.settled:
            close = max(problem.close, enough)
            try:
                candidate = self._deepened(close)
            finally:
                problem.offer_mixture(self.nearest.mixture, close)
            if question.settled or candidate is None or candidate.gap <= problem.floor + FINEST:
                return
            try:
                before = question.lower
                if not (
                    self._prove(self._job(candidate)) and self._is_deep(candidate) and question.lower > before
                ):
                    return
            except Refuted as refutation:
                self.nearest.step(refutation.products, close)

    def cut(self, count: int) -> ProductStates:
        """Cut until a centre looks like a witness or `count` cuts are made. Gives the product states met."""
        target, clock = self.problem.target, self.run.clock
        found, first = self.nearest.mixture.products[:0], target.shortfall(target.mixed)
        if np.linalg.norm(first) < FINEST:
            return found
        region = self._region = self._region or Region(first)
        clock.stage = "cutting planes"
        for _ in range(count):
            if region.exhausted:
                break
            clock.check()
            self._iteration += 1
            clock.oracle_calls += 1
            operator, corner = target.operator(region.direction), target.corner(region.direction)
            level = float(region.direction @ corner)
            best = reaching(
                operator,
                level,
                join(self.nearest.mixture.products, found),
                CUT_ACCURACY,
                self.run.rng,
                self.run.clock,
            )
            found, value = join(found, best), float(best.values(operator)[0])
            said = f"iteration {self._iteration}: tr(Aρ) ≈ {level:.6g}, best product state ≈ {value:.6g}"
            if value < level:
                clock.log(f"{said}; rule (i) does not fire, so A is deepened")
                break
            clock.log(f"{said}; rule (i) fires: cut")
            region.cut(corner - target.measure_vectors(best.vectors)[0])
        return found

    def _deepened(self, close: float) -> Candidate | None:
        """None once the distance is below `close`; otherwise a deep candidate, or the last one found."""
        nearest, clock, candidate = self.nearest, self.run.clock, None
        for _ in range(MAX_ROUNDS):
            if nearest.distance < close:
                return None
            if not nearest.by_descent:
                nearest.step(self.cut(min(BASE_CUTS + len(nearest.target.values) // 2, MOST_CUTS)), close)
            clock.stage = "deepening and polishing"
            candidate = nearest.pursue(close, self._is_deep)
            gap = f", witness gap about {candidate.gap:.3g}" if candidate else ""
            clock.log(f"polished the mixture: distance about {nearest.distance:.3g}{gap}")
            if candidate is None or candidate.gap > SHALLOW * candidate.distance:
                break
        return candidate

    def _is_deep(self, candidate: Candidate) -> bool:
        floor, short = self.problem.floor, candidate.distance - candidate.gap
        is_narrow = "width" not in self.question.goals or short < WIDTH_SHARE * self.problem.width
        return is_narrow and candidate.gap - floor > DEPTH * (candidate.distance - floor) > 0

    def _job(self, candidate: Candidate) -> BoundJob:
        """Round the candidate, and spend part of its gap as slack."""
        problem, question = self.problem, self.question
        room = min(candidate.gap - problem.floor, problem.width)
        witness = problem.exact_witness(candidate.coefficients, ROUNDING_SHARE * room)
        operator = NormalisedOperator(witness.operator)
        found = local_maxima(operator.unit, candidate.maxima, STARTS, room / 2, self.run.rng, self.run.clock)
        peak = operator.from_units(found.values(operator.unit).max())
        gap = (question.value(witness) or 0) - peak
        if gap / question.scale < candidate.gap - room / 2:
            raise Refuted(found)
        slack = (gap - question.floor) * SLACK
        if "width" in question.goals:
            width = question.goals["width"]
            slack = min(slack, max(width * WIDTH_AIM - (question.upper - gap), width * LEAST_SLACK))
        claim = replace(witness, bound=floor_to(peak + slack, decimal_step(slack, 3)))
        return BoundJob(question.separability, claim, peak)

    def _prove(self, job: BoundJob) -> bool:
        purpose = Separation(self.problem, against_upper=True)
        proved = prove_claim(job, self.question, self.run, self.problem.symmetry, purpose)
        if proved:
            log_rule_two(self.question, self.run.clock)
        return proved
