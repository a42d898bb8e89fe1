"""The strategies for `bound`, in order."""

from certsep.questions.bound import Bound
from certsep.strategies.bound.maximise import maximise
from certsep.strategies.run import Strategy

BOUND: list[Strategy[Bound]] = [maximise]
