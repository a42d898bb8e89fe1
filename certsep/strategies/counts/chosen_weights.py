"""Weights that a target or a witness fixes, or that a code pays for."""

from certsep.model.exact import Exact, Json
from certsep.model.floats.products import ProductStates
from certsep.model.weights import LEVEL_UNIT, NOISE_LEVELS
from certsep.questions.counts import Counts
from certsep.search.counts.codes import best_code
from certsep.search.counts.likeliest import FINEST_NATS, Bet, bet_on
from certsep.search.counts.likelihood import Likelihood
from certsep.search.counts.scores import best_level
from certsep.strategies.counts.claims import prove_bet
from certsep.strategies.counts.float_counts import likelihood_of
from certsep.strategies.run import Run


def chosen_weights(question: Counts, run: Run, patience: float) -> None:
    if found := chosen_bet(question, likelihood_of(question), run):
        bet, choice = found
        level = f"{NOISE_LEVELS[choice['level']]}/{LEVEL_UNIT}"
        run.clock.log(
            f"{choice.get('code', 'the test')} at the noise level {level} shows G ≈ {bet.log_ratio:.6g}"
        )
        prove_bet(question, bet, choice, run, patience)


def first_code(question: Counts, run: Run, patience: float) -> None:
    """Before the fitted test, which a hard proof must not hold up."""
    if not question.weightings.is_fixed:
        chosen_weights(question, run, patience)


def fixed_weights(question: Counts, run: Run, patience: float) -> None:
    if question.weightings.is_fixed:
        chosen_weights(question, run, patience)


def chosen_bet(question: Counts, likelihood: Likelihood, run: Run) -> tuple[Bet, Json] | None:
    """The best choice. Any may be taken, since p pays for them all."""
    problem, known = question.problem, ProductStates.none(question.separability)
    run.clock.stage = "see-saw"
    if "witness" in problem:
        scores = likelihood.scores(Exact.from_json(problem["witness"]["scores"]).to_complex())
        bet, level = best_level(likelihood, scores, known, run.rng)
        return bet, {"level": level}
    if "target" in problem:
        best: tuple[Bet, Json] | None = None
        for level in range(len(NOISE_LEVELS)):
            run.clock.check()
            weights = question.weights({"level": level}).to_floats()
            bet = bet_on(likelihood, weights, known, FINEST_NATS, run.rng)
            known = bet.maxima
            if best is None or bet.log_ratio > best[0].log_ratio:
                best = bet, {"level": level}
        return best
    if "coded" not in question.weightings.tests:
        return None
    least = likelihood.edge(float(question.significance), question.weightings.FIXED)
    rival = question.mixture.state.to_complex()
    found = best_code(likelihood, question.separability, rival, least, run.rng, run.clock)
    return found and (found.bet, found.choice)
