"""From a bet on raw counts to a proved witness."""

import contextlib
import math

from certsep.model.exact import Json
from certsep.prove.jobs import BoundJob
from certsep.questions.counts import Counts
from certsep.search.counts.likeliest import FINEST_NATS, Bet, bet_on
from certsep.search.counts.likelihood import Likelihood
from certsep.strategies.bound.boxes import Refuted
from certsep.strategies.bound.oracle import prove_claim
from certsep.strategies.counts.float_counts import claim_with_slack, fitted_choice, likelihood_of
from certsep.strategies.run import Run

SLACK_SHARE = 4e-3  # of G, is given away in the first claim, so that `lower` is within a hundredth
TIGHT_SECONDS = 10.0  # of work on the first claim; a second one then aims at the verdict alone
SPARE_SECONDS = 1.0  # of work on a p-value that is not significant
MOST_REFUTATIONS = 8


def resumed_claim(question: Counts, run: Run) -> None:
    if run.job:
        with contextlib.suppress(Refuted):
            prove_claim(run.job, question, run, seconds=math.inf if question.witness else TIGHT_SECONDS)


def prove_bet(question: Counts, bet: Bet, choice: Json | None, run: Run, patience: float) -> None:
    """With no choice, the weights are the bet's own. `patience` is the seconds to spend on the verdict."""
    likelihood, price = likelihood_of(question), question.weightings.price(choice or {})
    critical, is_tight = likelihood.edge(float(question.significance), price), True
    for _ in range(MOST_REFUTATIONS):
        if not _is_worth_proving(question, bet, choice or {}, likelihood):
            return
        excess = bet.log_ratio - critical
        slack, seconds = SLACK_SHARE * bet.log_ratio, SPARE_SECONDS
        if excess > 0:
            slack, seconds = (min(slack, excess / 2), TIGHT_SECONDS) if is_tight else (excess / 2, patience)
        exact = choice or fitted_choice(bet, slack, likelihood)
        job = BoundJob(question.separability, *claim_with_slack(question, exact, bet, slack))
        try:
            prove_claim(job, question, run, seconds=seconds)
        except Refuted as refutation:
            bet = bet_on(likelihood, bet.weights, refutation.products, FINEST_NATS, run.rng)
            continue
        if excess <= 0 or not is_tight or question.is_significant:
            return
        is_tight = False


def _is_worth_proving(question: Counts, bet: Bet, choice: Json, likelihood: Likelihood) -> bool:
    """For a smaller p. A code is also worth it if a later run could take it as its witness."""
    price, shown = question.weightings.price(choice), bet.log_ratio * (1 - 2 * SLACK_SHARE)
    floor = price.freedom or math.log(price.factor)
    if "code" in choice:
        floor = min(floor, likelihood.edge(float(question.significance), question.weightings.FIXED))
    return bet.log_ratio > floor and question.would_gain(shown, price)
