"""A quantum state in the confidence region of raw counts, or a proof that there is none."""

from dataclasses import replace
from fractions import Fraction

from certsep.model.errors import InputError
from certsep.model.proofs import Mixture
from certsep.model.wording import option
from certsep.prove import evidence
from certsep.prove.jobs import BoundJob
from certsep.questions.counts import Counts
from certsep.search.counts.likeliest import Bet, Likeliest
from certsep.search.counts.likelihood import Likelihood
from certsep.strategies.bound.eigenvalues import eigenvalue_bound
from certsep.strategies.counts.float_counts import (
    claim_with_slack,
    exact_mixture,
    fitted_choice,
    likelihood_of,
)
from certsep.strategies.run import Abandoned, Run

MAX_ROUNDS = 30
INSIDE = 0.05  # nats inside the edge of the region, which leaves room for rounding


class NoStateFits(InputError):
    """Every quantum state is outside the confidence region."""


def _way_out() -> str:
    """It offers no value: one that is tuned until the counts fit can make a separable source `entangled`."""
    apparatus = f"{option('imprecision')}, {option('readout')} or {option('efficiencies')}"
    return (
        "check the settings, the order of the bits, and that nothing drifted."
        f" Any {apparatus} must come from a calibration of your measurement, never"
        f" from these counts. With none, {option('largest_imprecision', True)} says what the claim withstands"
    )


def require_fitting_state(question: Counts, run: Run) -> None:
    """Refuses counts that no state fits: G is then large for every state, entangled or not."""
    everything = question.separability.unrestricted()
    if question.in_region(question.white.log_ratio):
        question.physical = replace(question.white, mixture=Mixture.maximally_mixed(everything))
        return
    likelihood = likelihood_of(question)
    edge = likelihood.edge(float(question.significance))
    search = Likeliest(likelihood, everything, run.rng, run.clock)
    way_out, run.clock.stage = _way_out(), "fitting a quantum state"
    for _ in range(MAX_ROUNDS):
        search.descend(edge - INSIDE)
        if search.log_ratio < edge:
            question.offer_physical(exact_mixture(search.mixture, likelihood))
        if question.physical:
            run.clock.log(
                f"a quantum state with G ≤ {float(question.physical.log_ratio):.7g} fits the counts"
            )
            return
        bet = search.bet(INSIDE)
        if bet.log_ratio > edge and _excludes_every_state(question, bet, bet.log_ratio - edge, likelihood):
            raise NoStateFits(f"no quantum state fits these counts at this significance; {way_out}")
        search.take_in(bet)
    raise Abandoned(
        f"No quantum state was found that fits these counts, though none is ruled out; {way_out}."
    )


def _excludes_every_state(question: Counts, bet: Bet, excess: float, likelihood: Likelihood) -> bool:
    """Lemma 17 for all states, on which an operator is bounded by its greatest eigenvalue."""
    everything, slack = question.separability.unrestricted(), excess / 2
    fitted = question.with_test({})
    job = BoundJob(everything, *claim_with_slack(fitted, fitted_choice(bet, slack, likelihood), bet, slack))
    if eigenvalue_bound(job.normalised, everything, 0, job.accuracy).bound > 0:
        return False
    choice = job.claim.choice
    lower = evidence.log_ratio_below(question.tally, fitted.weights(choice), Fraction(choice["divisor"]))
    return evidence.p_value(lower or Fraction(0), fitted.weightings.price(choice)) <= question.significance
