"""The strategies for raw counts: weights from the likeliest separable state, or from a target."""

import contextlib
import math
from fractions import Fraction

import numpy as np

from certsep.model.floats.products import ProductStates
from certsep.prove.evidence import NOISE_LEVELS
from certsep.prove.jobs import BoundJob
from certsep.questions.counts import Counts
from certsep.search.counts.likeliest import Bet, Likeliest, bet_on
from certsep.search.counts.likelihood import Likelihood
from certsep.strategies.bound.boxes import Refuted
from certsep.strategies.bound.oracle import prove_claim
from certsep.strategies.counts.float_counts import claim_with_slack, exact_mixture, exact_weights
from certsep.strategies.run import Run

MAX_ROUNDS = 40
PATIENCE, SHORT_PATIENCE = (
    16,
    3,
)  # rounds after which a clear verdict will do: if G is the evidence, and if not
GAP_SHARE = 2e-3  # of G: the search ends when its weights show all but this much
SLACK_SHARE = 4e-3  # of G, is given away in the first claim, so that `lower` is within a hundredth
FINEST_NATS = 1e-3
TIGHT_SECONDS = 10.0  # of work on the first claim; a second one then aims at the verdict alone
SPARE_SECONDS = 1.0  # of work on a p-value that is not significant
MOST_REFUTATIONS = 8
QUICK_DIMENSION = 32  # above this, a target's verdict does not wait for a good upper end


def target_weights(question: Counts, run: Run) -> None:
    """Prove the noise level whose weights show most. Any level may be chosen, since p pays for them all."""
    if question.target is None:
        return
    likelihood, run.clock.stage = Likelihood(question.tally, float(question.imprecision)), "see-saw"
    known, bets = ProductStates.none(question.separability), []
    for weights in question.levels:
        run.clock.check()
        bets.append(bet_on(likelihood, np.array(weights, dtype=float), known, FINEST_NATS, run.rng))
        known = bets[-1].maxima
    level = max(range(len(bets)), key=lambda n: bets[n].log_ratio)
    run.clock.log(f"the noise level {NOISE_LEVELS[level]} shows G ≈ {bets[level].log_ratio:.6g}")
    floor = math.log(len(NOISE_LEVELS))
    critical = floor - math.log(question.significance)
    _prove(question, bets[level], question.levels[level], (floor, critical), likelihood, run)


def likeliest_mixture(question: Counts, run: Run) -> None:
    """The upper end; and with no target, the weights that this mixture gives."""
    if question.witness and question.decided and question.separability.dimension > QUICK_DIMENSION:
        return
    likelihood = Likelihood(question.tally, float(question.imprecision))
    edge = likelihood.edge(float(question.significance))
    search = Likeliest(likelihood, question.separability, run.rng, run.clock)
    try:
        bet = _converge(search, edge, is_upper_only=question.target is not None)
    finally:
        question.offer_mixture(exact_mixture(search.mixture, likelihood))
    if bet and question.target is None:
        _prove(question, bet, None, (likelihood.freedom, edge), likelihood, run)


def _converge(search: Likeliest, edge: float, is_upper_only: bool) -> Bet | None:
    """The best bet. None if G is too small for any p-value but 1."""
    best, likelihood, clock = None, search.likelihood, search.clock
    for done in range(MAX_ROUNDS):
        clock.stage = "the likeliest separable state"
        search.descend(0)
        upper = search.log_ratio
        if upper <= likelihood.freedom or (is_upper_only and upper < edge):
            return None
        bet = search.bet(GAP_SHARE * upper)
        best = bet if best is None or bet.log_ratio > best.log_ratio else best
        clock.log(f"the least G is between about {best.log_ratio:.7g} and {upper:.7g}")
        gap, margin = upper - best.log_ratio, max(best.log_ratio - edge, edge - upper)
        is_clear = margin > gap or gap < FINEST_NATS
        patience = SHORT_PATIENCE if upper < edge or is_upper_only else PATIENCE
        if is_clear and (gap < GAP_SHARE * upper or done >= patience):
            break
        search.take_in(bet)
    return best


def _prove(
    question: Counts,
    bet: Bet,
    fixed: list[Fraction] | None,
    marks: tuple[float, float],
    likelihood: Likelihood,
    run: Run,
) -> None:
    """`marks` are the G from which p is below 1, and from which it is significant."""
    floor, critical = marks
    if run.job:
        with contextlib.suppress(Refuted):
            prove_claim(
                run.job, question, run, seconds=TIGHT_SECONDS if question.witness is None else math.inf
            )
    is_tight = True
    for _ in range(MOST_REFUTATIONS):
        excess = bet.log_ratio - critical
        if bet.log_ratio <= max(floor, float(question.lower) / (1 - 2 * SLACK_SHARE)):
            return
        slack, seconds = SLACK_SHARE * bet.log_ratio, SPARE_SECONDS
        if excess > 0:
            slack, seconds = (min(slack, excess / 2), TIGHT_SECONDS) if is_tight else (excess / 2, math.inf)
        weights = fixed or exact_weights(bet, slack, likelihood)
        job = BoundJob(question.separability, *claim_with_slack(question, weights, bet, slack, likelihood))
        try:
            prove_claim(job, question, run, seconds=seconds)
        except Refuted as refutation:
            bet = bet_on(likelihood, bet.weights, refutation.products, FINEST_NATS, run.rng)
            continue
        if excess <= 0 or not is_tight or question.verdict(*question.bracket()) == "entangled":
            return
        is_tight = False
