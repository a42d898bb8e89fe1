"""Solve one level of relaxations: by the first-order method, and then by interior points if that is slow."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Protocol

from certsep.model.floats.guesses import FloatBlock
from certsep.model.floats.normalised import NormalisedOperator
from certsep.model.proofs import PartitionBound, WitnessBound
from certsep.prove.schmidt import projector_bound, wedge_bound
from certsep.prove.squares import negligible, rounded_bound
from certsep.runtime.clock import Clock, Stopped
from certsep.runtime.work import Work
from certsep.search.spectra import real_if_possible
from certsep.search.squares.factors import completed
from certsep.search.squares.interior_point import solve, solving_seconds
from certsep.search.squares.objectives import Objective
from certsep.search.squares.projectors import with_first_factor
from certsep.search.squares.relaxations import Design, Moments, Relaxation, Wedges
from certsep.search.squares.splitting import Splitting, step_seconds
from certsep.search.squares.wedges import WedgeMaps

MAX_LOOKS = 2000  # of the first-order method, after which a higher level is the better bet
RETRY_LOOKS = 10  # before the next try, if rounding lost what the floats promised
NEGLIGIBLE = 1e-3  # of the accuracy, for each monomial: a smaller square is left out
SALVAGE_SECONDS = 1.0  # the most that is spent on making the best iterate exact, once time is up


class Purpose(Protocol):
    """What squares are sought for. Scores are those of the objective."""

    objective: Objective

    def wanted(self, progress: Splitting) -> float:
        """A score that is good enough, given what this level seems to allow."""

    def accuracy(self, score: float) -> float:
        """What a witness of this score may lose to rounding, in its bound. 0 if it is not worth rounding."""

    def offer(
        self, level: Sequence[Relaxation], design: Design, accuracy: float, poll: Callable[[], None]
    ) -> bool:
        """Make the design exact, and offer it. True if no more is needed."""


def solve_level(level: Sequence[Relaxation], purpose: Purpose, clock: Clock) -> Work[Splitting | None]:
    """None if the purpose is served. Otherwise the best proof was offered, and the last iterate is given."""
    exact_seconds, look_seconds = sum(each.exact_seconds for each in level), step_seconds(level)
    interior_seconds = solving_seconds(level, purpose.objective)
    yield exact_seconds + look_seconds
    clock.log(f"trying {level[0].name}")
    splitting, next_try = Splitting(level, purpose.objective), 0

    def offer(poll: Callable[[], None]) -> bool:
        accuracy = purpose.accuracy(splitting.score)
        design = splitting.design(NEGLIGIBLE * accuracy / level[0].size) if accuracy > 0 else None
        return design is not None and purpose.offer(level, design, accuracy, poll)

    try:
        for look in range(int(min(MAX_LOOKS, 1 + interior_seconds / look_seconds))):
            clock.stage = level[0].name
            splitting.advance(clock)
            wanted = purpose.wanted(splitting)
            if splitting.score >= wanted and look >= next_try:
                if offer(clock.check) or not purpose.accuracy(wanted):
                    return None
                next_try = 2 * look + RETRY_LOOKS
            if splitting.ceiling < wanted:
                return None if offer(clock.check) else splitting
            yield look_seconds
    except Stopped:
        if exact_seconds < SALVAGE_SECONDS:
            offer(clock.tick)
        raise
    if interior_seconds == math.inf:
        return None if offer(clock.check) else splitting
    yield interior_seconds
    accuracy = purpose.accuracy(purpose.wanted(splitting))
    design = solve(level, purpose.objective, accuracy, clock)
    served = design is not None and accuracy > 0 and purpose.offer(level, design, accuracy, clock.tick)
    clock.check()
    return None if served else splitting


def exact_bound(
    operator: NormalisedOperator,
    relaxation: Relaxation,
    blocks: list[FloatBlock],
    accuracy: Fraction,
    poll: Callable[[], None],
) -> PartitionBound:
    """The bound from conjugated blocks that were found for `operator.unit`."""
    partition, error = relaxation.partition, negligible(operator, relaxation.size, accuracy)
    if isinstance(relaxation, Wedges):
        blocks = WedgeMaps(relaxation).completed(real_if_possible(operator.unit), blocks[0], error)
        return wedge_bound(operator, partition, blocks, accuracy, poll)
    if not isinstance(relaxation, Moments):
        blocks = with_first_factor(relaxation, real_if_possible(operator.unit), blocks, error)
        return projector_bound(operator, partition, blocks, accuracy, poll)
    blocks = completed(operator.unit, partition, relaxation.monomials, blocks, error)
    return rounded_bound(operator, partition, relaxation.monomials, blocks, accuracy, poll)


def exact_design(
    witness: WitnessBound,
    level: Sequence[Relaxation],
    design: Design,
    scale: Fraction,
    accuracy: float,
    poll: Callable[[], None],
) -> WitnessBound:
    """The bound on a witness that is about `scale` times the design's."""
    operator = NormalisedOperator(witness.operator)
    root = math.sqrt(operator.scale / scale)
    parts = [
        exact_bound(
            operator, relaxation, [block.over(root) for block in blocks], Fraction(accuracy) * scale, poll
        )
        for relaxation, blocks in zip(level, design.blocks)
    ]
    return witness.proved_by(parts)
