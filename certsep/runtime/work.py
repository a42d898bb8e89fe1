"""Work that pauses, so that two methods can share the time.

It is a generator which, before each piece, yields that piece's rough cost in seconds. Costs come from models
and never from a clock, so that runs repeat.
"""

import math
from collections.abc import Callable, Generator, Sequence
from typing import Any, TypeVar

T = TypeVar("T")
Work = Generator[float, None, T]


def finish(work: Work[T]) -> T:
    """Do it all, and give its result."""
    while True:
        try:
            next(work)
        except StopIteration as end:
            result: T = end.value
            return result


def share_time(works: Sequence[Work[Any]], done: Callable[[], bool], seconds: float = math.inf) -> None:
    """Go on with whichever would then have cost least, until `done` or each has ended or cost `seconds`.

    So the whole costs at most a few times what the best of them would have cost alone.
    """
    costs = dict.fromkeys(range(len(works)), 0.0)
    try:
        while costs and not done():
            turn = min(costs, key=costs.__getitem__)
            if costs[turn] > seconds:
                return
            cost = next(works[turn], None)
            if cost is None:
                del costs[turn]
            else:
                costs[turn] += cost
    finally:
        for work in works:
            work.close()
