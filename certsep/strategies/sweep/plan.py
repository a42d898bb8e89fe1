"""The strategies for `sweep`, in order."""

from functools import partial

from certsep.questions.sweep import Sweep
from certsep.strategies.plans import DECIDE
from certsep.strategies.run import Strategy
from certsep.strategies.sweep.domain import require_defined
from certsep.strategies.sweep.refinement import refinement

SWEEP: list[Strategy[Sweep]] = [require_defined, partial(refinement, DECIDE)]
