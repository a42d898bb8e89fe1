"""The likeliest separable state: the upper end, and the weights of the fitted test."""

from certsep.questions.counts import Counts
from certsep.search.counts.likeliest import FINEST_NATS, Bet, Likeliest
from certsep.strategies.counts.chosen_weights import chosen_weights
from certsep.strategies.counts.claims import prove_bet
from certsep.strategies.counts.float_counts import exact_mixture, likelihood_of
from certsep.strategies.run import Run

MAX_ROUNDS = 40
# Rounds after which a clear verdict will do: if G is the evidence, and if not.
PATIENCE, SHORT_PATIENCE = 16, 3
GAP_SHARE = 2e-3  # of G: the search ends when its weights show all but this much
QUICK_DIMENSION = 32  # above this, a verdict does not wait for an upper end that gives no weights


def likeliest_mixture(question: Counts, run: Run, patience: float) -> None:
    """Then a code is sought again, against this state: it shows what no separable one explains."""
    likelihood, weightings = likelihood_of(question), question.weightings
    is_fitted = "fitted" in weightings.tests and question.separable.log_ratio > likelihood.freedom
    is_large = question.separability.dimension > QUICK_DIMENSION
    if is_large and question.is_significant and not is_fitted:
        return
    edge = likelihood.edge(float(question.significance))
    critical = likelihood.edge(float(question.significance), weightings.price({})) if is_fitted else edge
    search = Likeliest(likelihood, question.separability, run.rng, run.clock)
    try:
        bet = _converge(search, edge, critical, is_upper_only=not is_fitted)
    finally:
        question.offer_mixture(exact_mixture(search.mixture, likelihood))
    if bet and is_fitted:
        prove_bet(question, bet, None, run, patience)
    if "coded" in weightings.tests and not question.is_significant:
        chosen_weights(question, run, patience)


def _converge(search: Likeliest, edge: float, critical: float, is_upper_only: bool) -> Bet | None:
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
        gap, margin = upper - best.log_ratio, max(best.log_ratio - critical, edge - upper)
        is_clear = margin > gap or gap < FINEST_NATS
        patience = SHORT_PATIENCE if upper < edge or is_upper_only else PATIENCE
        if is_clear and (gap < GAP_SHARE * upper or done >= patience):
            break
        search.take_in(bet)
    return best
