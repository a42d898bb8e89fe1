"""The proofs for `decide` that cost a few eigenvalue problems, at any size."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from certsep.model.exact import Complexes
from certsep.model.floats.guesses import exact_term_seconds
from certsep.model.proofs import WitnessBound
from certsep.model.rules.monomials import Conjugated
from certsep.prove.witnesses import rounded_witness
from certsep.questions.decide import Decide
from certsep.questions.measured import Measured
from certsep.search.mixtures.weights import dephased
from certsep.search.spectra import fidelity_witness, negative_part
from certsep.search.witnesses.fidelities import fidelity_top
from certsep.strategies.bound.eigenvalues import by_eigenvalues
from certsep.strategies.distance.covers import at_sight
from certsep.strategies.distance.float_problem import FINEST, FloatProblem
from certsep.strategies.logs import log_rule_two
from certsep.strategies.run import Run

GAP_SHARE = 1e-5  # of a witness's gap may be lost to rounding, so that the gap printed is the witness's own
WIDTH_SHARE = 0.01  # of the width, likewise


def product_basis(question: Decide, run: Run) -> None:
    """The state dephased in a product basis: a first upper end for the bracket."""
    cost = exact_term_seconds(question.separability) * question.separability.dimension
    if run.shortcuts and run.clock.allows(cost):
        FloatProblem(question).offer_mixture(dephased(question.floats, question.separability))


def partial_transpose(question: Decide, run: Run) -> None:
    partitions = question.separability.partitions
    if run.shortcuts and question.separability.is_ppt:
        found = negative_part(question.floats, partitions[0], lowest_only=False)
        if found:
            _offer(question, run, "a partial transpose has a negative direction", *found)


def fidelity(question: Decide, run: Run) -> None:
    if run.shortcuts and not question.separability.is_ppt:
        witness = fidelity_witness(question.floats, question.separability)
        if witness is not None:
            _offer(question, run, "the fidelity is above every separable state's", None, witness)


def measured_fidelity(question: Measured, run: Run) -> None:
    """For a Schmidt number, the rows as they lead away from I/D often bound a fidelity."""
    problem = FloatProblem(question)
    if not run.shortcuts or question.separability.rank == 1 or question.settled:
        return
    direction = problem.target.shortfall(problem.target.mixed)
    direction = direction / np.linalg.norm(direction)
    top = fidelity_top(problem.target.operator(direction), question.separability.partitions[0])
    accuracy = GAP_SHARE * (float(direction @ problem.target.corner(direction)) - top)
    if accuracy > FINEST:
        claim = problem.exact_witness(direction, accuracy)
        proved = by_eigenvalues(
            claim.operator, question.separability, Fraction(accuracy) * question.scale, run.clock
        )
        question.offer_witness(replace(proved, coefficients=claim.coefficients))
        log_rule_two(question, run.clock)


def separable_at_sight(question: Decide, run: Run) -> None:
    if run.shortcuts and not question.witness:
        question.offer_cover(at_sight(question.state.matrix, question.floor, question.separability))


def _offer(question: Decide, run: Run, reason: str, cut: Conjugated | None, witness: Complexes) -> None:
    """The witness's norm is about its gap."""
    problem = FloatProblem(question)
    gap = float(np.linalg.norm(witness)) - problem.floor
    accuracy = max(min(GAP_SHARE * gap, WIDTH_SHARE * problem.width), FINEST / 2)
    exact = rounded_witness(witness, accuracy)
    offer_if_decisive(
        question,
        by_eigenvalues(exact, question.separability, Fraction(accuracy), run.clock, cut),
        run,
        reason,
    )


def offer_if_decisive(question: Decide, witness: WitnessBound | None, run: Run, reason: str) -> None:
    """Offer a witness only if it beats the radius: a lesser one would hide a near-separable verdict."""
    if witness and witness.operator.inner(question.state.matrix) - witness.bound > question.floor:
        question.offer_witness(witness)
        if question.witness is witness:
            run.clock.log(f"shortcut: {reason}")
            log_rule_two(question, run.clock)
