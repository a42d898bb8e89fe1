"""The algorithm of Ioannou, Travaglione, Cheung and Ekert, and nothing else.

Each analytic centre A is rounded exactly and goes to the oracle, which holds a certified lower and upper
bound on the greatest tr(Aσ). The *level* is tr(Aρ), less the radius or the error bars. The oracle
halts by

- rule (i), when the lower bound reaches the level: its product state gives the next cut;
- rule (ii), when the upper bound is below the level: A is a witness;
- or when the two bounds are within δ. A then has no gap of δ, and the cut loses no witness that has one.
"""

from dataclasses import dataclass, replace
from fractions import Fraction

from certsep.model.errors import InputError
from certsep.model.floats.normalised import NormalisedOperator
from certsep.model.floats.products import ProductStates, join
from certsep.model.proofs import WitnessBound
from certsep.model.rationals import decimal_step, floor_to, round_down, round_up, spell, sqrt_up
from certsep.model.wording import option
from certsep.prove.boxes import Atlas
from certsep.prove.jobs import BoundJob
from certsep.prove.products import certified_values
from certsep.questions.distance import DistanceQuestion
from certsep.search.mixtures.weights import reweighed
from certsep.search.products.maxima import reaching
from certsep.search.witnesses.centres import Region
from certsep.strategies.bound.boxes import climb_from_open_boxes
from certsep.strategies.distance.float_problem import FloatProblem
from certsep.strategies.logs import LOGGED_DIGITS
from certsep.strategies.run import Abandoned, Run

SLACK = Fraction(7, 8)  # of the room below the level goes to the tree, which grows as the slack shrinks
ROUNDING_SHARE = 1e-3  # of δ or of the region's clearance, may be lost to rounding a centre
BALL_SHARE = 0.25  # of δ: a witness with a gap of δ has a ball of witnesses of about this radius around it
SHRINK_FURTHER = 0.25  # the radius asked next, if the product states met do not yet come within δ
SEESAW_ACCURACY = 1e-3  # of the clearance, which is about the size of a centre's gaps


@dataclass(frozen=True)
class Halt:
    """Certified bounds on the greatest value of a centre, and the product state that reaches the lower."""

    lower: Fraction
    upper: Fraction
    product: ProductStates


def papers_algorithm(question: DistanceQuestion, run: Run) -> None:
    problem = FloatProblem(question)
    if question.settled:
        return
    if question.separability.rank > 1:
        raise InputError(
            f"{option('method', 'paper')} is about product states; leave it out with {option('schmidt')}"
        )
    if not all(Atlas(partition).within_reach for partition in question.separability.partitions):
        raise Abandoned(f"Boxes cannot reach these dimensions; {option('method', 'auto')} may do better.")
    _Loop(problem, run).cut_until_settled()


class _Loop:
    def __init__(self, problem: FloatProblem, run: Run) -> None:
        self.problem, self.question, self.run = problem, problem.question, run
        self.region = Region(problem.target.shortfall(problem.target.mixed))
        self.met = ProductStates.none(self.question.separability)
        self.delta = self.question.goals["delta"]

    def cut_until_settled(self) -> None:
        question, region, clock = self.question, self.region, self.run.clock
        too_small = BALL_SHARE * self.problem.units(self.delta)
        try:
            while not question.settled and not region.exhausted:
                self._step()
                if region.clearance < too_small and not question.settled:
                    clock.log(
                        f"the region is too small to hold a witness: its radius is {region.clearance:.3g}"
                    )
                    self._offer_mixture()
                    too_small *= SHRINK_FURTHER
        finally:
            if question.lower > question.floor or not question.settled:
                self._offer_mixture()

    def _offer_mixture(self) -> None:
        """The nearest mixture of the product states met."""
        if mixture := reweighed(self.met, self.problem.target):
            self.problem.offer_mixture(mixture)

    def _step(self) -> None:
        problem, question, region, clock = self.problem, self.question, self.region, self.run.clock
        clock.check()
        clock.stage, clock.oracle_calls = "cutting planes", clock.oracle_calls + 1
        accuracy = ROUNDING_SHARE * min(problem.units(self.delta), region.clearance)
        witness = problem.exact_witness(region.direction, accuracy, averaged=False)
        level = (question.value(witness) or Fraction(0)) - question.floor
        halt = self._oracle(witness, level)
        if halt.lower >= level:
            outcome = "rule (i) fires: cut"
        elif halt.upper < level:
            outcome = "rule (ii) fires: A is a witness"
        else:
            outcome = "the bounds are within δ: cut"
        lower, upper = round_down(halt.lower, LOGGED_DIGITS), round_up(halt.upper, LOGGED_DIGITS)
        bounds = f"{spell(lower)} ≤ max tr(Aσ) ≤ {spell(upper)}"
        clock.log(
            f"iteration {len(self.met) + 1}: level {float(level):.{LOGGED_DIGITS}g}, {bounds}; {outcome}"
        )
        self.met = join(self.met, halt.product)
        if not question.settled:
            corner = problem.target.corner(region.direction)
            region.cut(corner - problem.target.measure_vectors(halt.product.vectors)[0])

    def _oracle(self, witness: WitnessBound, level: Fraction) -> Halt:
        """Branch and bound. The upper bound starts at ‖A‖, and falls when the trees of boxes are complete."""
        question, run, operator = self.question, self.run, NormalisedOperator(witness.operator)
        accuracy = SEESAW_ACCURACY * self.region.clearance
        best = reaching(
            operator.unit,
            operator.in_units(level),
            self.met[-len(self.region.cuts) :],
            accuracy,
            run.rng,
            run.clock,
        )
        lower, upper = _certified(operator, best), sqrt_up(witness.operator.norm_squared())
        job = BoundJob(question.separability, replace(witness, bound=lower), lower) if lower < level else None
        while job and lower < level and job.pending:
            job.relax(self._aim(lower, level), lower)
            label, run.clock.stage = job.pending[0], "boxes"
            tree = job.tree(label)
            tree.advance(run.workers, run.clock)
            if tree.stuck:
                raise Abandoned(f"The boxes cannot decide a centre; a larger {option('delta')} may do.")
            if not tree.complete:
                found = climb_from_open_boxes(job, label)[:1]
                if _certified(operator, found) > lower:
                    best, lower = found, _certified(operator, found)
            job.record_tree(label)
        if job and lower < level and (proved := job.best()):
            upper = proved.bound
            if upper < level:
                question.offer_witness(proved)
        return Halt(lower, upper, best)

    def _aim(self, lower: Fraction, level: Fraction) -> Fraction:
        """The upper bound to prove: below the level, or failing that within δ of the lower bound."""
        slack = max(level - lower, self.delta) * SLACK
        return floor_to(lower + slack, decimal_step(slack, 3))


def _certified(operator: NormalisedOperator, product: ProductStates) -> Fraction:
    """A value that the exact operator certainly reaches on this product state."""
    return operator.from_units(float(certified_values(operator.unit, product)[0]))
