"""The strategies for `counts`, in order."""

import math
from functools import partial

from certsep.questions.counts import Counts
from certsep.strategies.counts.chosen_weights import first_code, fixed_weights
from certsep.strategies.counts.claims import TIGHT_SECONDS, resumed_claim
from certsep.strategies.counts.fitting_state import require_fitting_state
from certsep.strategies.counts.likeliest_mixture import likeliest_mixture
from certsep.strategies.run import Strategy


def _counts(patience: float) -> list[Strategy[Counts]]:
    return [
        require_fitting_state,
        resumed_claim,
        partial(fixed_weights, patience=patience),
        partial(first_code, patience=TIGHT_SECONDS),
        partial(likeliest_mixture, patience=patience),
    ]


COUNTS = _counts(math.inf)
HASTY_COUNTS = _counts(TIGHT_SECONDS)  # at an imprecision that may still be lowered
