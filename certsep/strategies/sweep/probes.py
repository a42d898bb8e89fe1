"""One member of a family, decided by itself. Workers run this."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from certsep.model.exact import Exact, Operator
from certsep.model.floats.guesses import FloatMixture
from certsep.model.proofs import Mixture, WitnessBound
from certsep.model.separability import Separability
from certsep.questions.decide import Decide
from certsep.runtime.clock import Clock, Stopped
from certsep.runtime.workers import Workers
from certsep.strategies.run import Run, Strategy, follow

DELTA = Fraction(1, 10**7)  # a member this near the separable set, and not inside it, is on its boundary


@dataclass(frozen=True)
class Probe:
    """`start` is a neighbour's mixture. `settings` are the prover, the use of shortcuts, and the seed."""

    plan: Sequence[Strategy[Decide]]
    state: Exact
    radius: Fraction
    separability: Separability
    start: FloatMixture | None
    seconds: float
    settings: tuple[str, bool, int]


@dataclass(frozen=True)
class Finding:
    witness: WitnessBound | None
    cover: Mixture | None
    out_of_time: bool
    oracle_calls: int
    boxes: int


def examine(probe: Probe) -> Finding:
    (prover, shortcuts, seed), clock = probe.settings, Clock(probe.seconds)
    question = Decide(
        Operator(probe.state, probe.separability.dims, probe.radius), {"delta": DELTA}, probe.separability
    )
    with contextlib.suppress(Stopped):
        follow(
            probe.plan,
            question,
            Run(clock, np.random.default_rng(seed), Workers(), prover, shortcuts, start=probe.start),
        )
    cover = question.mixture if question.covered else None
    witness = question.witness if question.lower > question.floor else None
    return Finding(witness, cover, clock.expired and not question.final, clock.oracle_calls, clock.boxes)
