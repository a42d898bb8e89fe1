"""A quantum state in the confidence region of raw counts, or a proof that there is none."""

from certsep.model.errors import InputError
from certsep.model.wording import option
from certsep.prove import evidence
from certsep.prove.jobs import BoundJob
from certsep.questions.counts import Counts
from certsep.search.counts.likeliest import Bet, Likeliest
from certsep.search.counts.likelihood import Likelihood
from certsep.strategies.bound.eigenvalues import eigenvalue_bound
from certsep.strategies.counts.float_counts import claim_with_slack, exact_mixture, exact_weights
from certsep.strategies.run import Abandoned, Run

MAX_ROUNDS = 30
INSIDE = 0.05  # nats inside the edge of the region, which leaves room for rounding

WAY_OUT = (
    "check the settings, the order of the bits, and that nothing drifted."
    " Any {imprecision} must come from a calibration of your measurement, never from these counts"
)


def require_fitting_state(question: Counts, run: Run) -> None:
    """Refuses counts that no state fits: G is then large for every state, entangled or not."""
    likelihood = Likelihood(question.tally, float(question.imprecision))
    edge = likelihood.edge(float(question.significance))
    search = Likeliest(likelihood, question.separability.unrestricted(), run.rng, run.clock)
    way_out, run.clock.stage = WAY_OUT.format(imprecision=option("imprecision")), "fitting a quantum state"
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
            raise InputError(f"no quantum state fits these counts at this significance; {way_out}")
        search.take_in(bet)
    raise Abandoned(
        f"No quantum state was found that fits these counts, though none is ruled out; {way_out}."
    )


def _excludes_every_state(question: Counts, bet: Bet, excess: float, likelihood: Likelihood) -> bool:
    """Lemma 17 for all states, on which an operator is bounded by its greatest eigenvalue."""
    everything, slack = question.separability.unrestricted(), excess / 2
    weights = exact_weights(bet, slack, likelihood)
    job = BoundJob(everything, *claim_with_slack(question, weights, bet, slack, likelihood))
    if eigenvalue_bound(job.normalised, everything, 0, job.accuracy).bound > 0:
        return False
    lower = evidence.log_ratio_below(question.tally, weights, job.claim.coefficients[0])
    return evidence.p_value(lower, question.tally.freedom, fixed=False) <= question.significance
