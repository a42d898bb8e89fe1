"""Work on a state in smaller local spaces, and lift the proof back."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from certsep.model.exact import Exact, Operator
from certsep.model.floats.guesses import FloatMixture
from certsep.model.proofs import Mixture, WitnessBound
from certsep.model.rationals import capped, round_up
from certsep.prove.filters import lifted_witness
from certsep.questions.decide import Decide
from certsep.search.squares.objectives import traceless
from certsep.search.witnesses.filters import Filters, embedded, filtered, projections, supports
from certsep.strategies.distance.float_problem import FloatProblem
from certsep.strategies.distance.shortcuts import offer_if_decisive
from certsep.strategies.run import Run, Strategy, follow

GAP_SHARE = 1e-3  # of a witness's gap may be lost to lifting it
ROUNDING = Fraction(1, 10**15)  # about what a projection in doubles errs by
SUPPORT_SHARE = 0.01  # of δ: levels whose amplitudes are smaller count as outside the support
SMALLEST = 16  # a state of at most this dimension is worked on as it is as quickly


class _Projected(Decide):
    """A ball in the subspaces is none in the whole space, so a mixture counts only by its distance."""

    @property
    def final(self) -> bool:
        return self.settled

    def offer_cover(self, mixture: Mixture | None) -> None:
        if mixture:
            self.offer_mixture(mixture)


def small_supports(plan: Sequence[Strategy[Decide]], question: Decide, run: Run) -> None:
    """If the parties' supports are smaller than their dims, follow the plan there. Both verdicts lift."""
    if not _applies(question, run):
        return
    negligible = (SUPPORT_SHARE * capped(question.goals["delta"])) ** 2
    filters = supports(question.floats, question.separability.dims, negligible)
    if filters is None:
        return
    inner = _projected(question, filters)
    try:
        _follow(plan, inner, filters, question, run)
    finally:
        FloatProblem(question).offer_mixture(
            embedded(FloatMixture.of(inner.mixture), filters, question.separability)
        )


def local_projections(plan: Sequence[Strategy[Decide]], question: Decide, run: Run) -> None:
    """If a local projection of the state is entangled, so is the state."""
    if _applies(question, run) and not question.settled:
        for filters in projections(question.floats, question.separability.dims):
            if not question.final:
                _follow(plan, _projected(question, filters), filters, question, run)


def lifted(inner: WitnessBound, filters: Filters, question: Decide) -> WitnessBound | None:
    """A witness for the question's state, from one for its image under the filters."""
    slack = (-inner.operator).shifted(inner.bound).to_complex()
    pulled = traceless(filtered(slack, [each.conj().T for each in filters]))
    gap = -float(np.vdot(slack, filtered(question.floats, filters)).real) / float(np.linalg.norm(pulled))
    return lifted_witness(inner, filters, question.separability, GAP_SHARE * gap) if gap > 0 else None


def _applies(question: Decide, run: Run) -> bool:
    separability = question.separability
    return run.shortcuts and run.job is None and separability.dimension > SMALLEST and separability.rank == 1


def _projected(question: Decide, filters: Filters) -> Decide:
    image = Exact.from_floats(filtered(question.floats, filters)).hermitian_part()
    dims, weight = tuple(map(len, filters)), image.trace()
    state = Operator(image * (1 / weight), dims, round_up((question.floor + ROUNDING) / weight, 3))
    return _Projected(state, {"delta": question.goals["delta"] / 2}, question.separability.with_dims(dims))


def _follow(
    plan: Sequence[Strategy[Decide]], inner: Decide, filters: Filters, question: Decide, run: Run
) -> None:
    """The inner run has its own job and notes, since no checkpoint of the question could resume them."""
    spelled = "x".join(map(str, inner.separability.dims))
    run.clock.log(f"working in local subspaces of dimensions {spelled}")
    follow(plan, inner, replace(run, averaging=False, notes=[]))
    if inner.witness:
        witness = lifted(inner.witness, filters, question)
        offer_if_decisive(question, witness, run, f"the state is entangled in {spelled} already")
