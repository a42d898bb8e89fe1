"""About the largest imprecision that a claim withstands, in floats. A later run proves it (Lemma 32)."""

from certsep.questions.counts import Counts
from certsep.search.counts.likeliest import FINEST_NATS, Likeliest
from certsep.strategies.counts.chosen_weights import chosen_bet
from certsep.strategies.counts.fitting_state import MAX_ROUNDS
from certsep.strategies.counts.float_counts import likelihood_of
from certsep.strategies.run import Run

MOST_STEPS = 24
CLOSE = 2e-3  # of the imprecision: a step that gains less ends the search
TIME_SHARE = 0.3  # of the time limit, after which the guess so far will do
FIRST_ROUNDS = 4  # of the fit, before its weights are expected to gain anything


def largest_imprecision(question: Counts, run: Run) -> float:
    """The best weights at one imprecision withstand a larger one, at which better weights may be found."""
    likelihood, weightings = likelihood_of(question), question.weightings
    rounding, significance = likelihood.imprecision, float(question.significance)
    search = Likeliest(likelihood, question.separability, run.rng, run.clock)
    for step in range(MOST_STEPS):
        bets = list(filter(None, [chosen_bet(question, likelihood, run)]))
        is_fitted = "fitted" in weightings.tests
        if is_fitted:
            search.likelihood, run.clock.stage = likelihood, "the largest imprecision"
            search.descend(likelihood.freedom)
            is_fitted = search.log_ratio > likelihood.freedom
        if is_fitted:
            bets.append((search.bet(FINEST_NATS), {}))
            search.take_in(bets[-1][0])
        edges = [likelihood.edge(significance, weightings.price(choice)) for _, choice in bets]
        reach = max((bet.reach(edge, likelihood) for (bet, _), edge in zip(bets, edges)), default=0.0)
        is_over = reach <= likelihood.imprecision * (1 + CLOSE)
        likelihood = likelihood.within(max(reach, likelihood.imprecision))
        run.clock.log(f"the claim withstands an imprecision of about {likelihood.imprecision:.4g}")
        is_late = run.clock.seconds > TIME_SHARE * run.clock.limit
        if is_late or is_over and (step >= FIRST_ROUNDS or not is_fitted):
            break
    return likelihood.imprecision - rounding


def seems_to_fit(question: Counts, imprecision: float, run: Run) -> bool:
    """Whether some quantum state is found in the confidence region at this imprecision."""
    likelihood = likelihood_of(question).within(imprecision + float(question.tally.radius))
    edge = likelihood.edge(float(question.significance))
    search = Likeliest(likelihood, question.separability.unrestricted(), run.rng, run.clock)
    for _ in range(MAX_ROUNDS):
        search.descend(edge)
        if search.log_ratio <= edge:
            return True
        bet = search.bet(FINEST_NATS)
        if bet.log_ratio > edge:
            break
        search.take_in(bet)
    return False
