"""The time limit, Ctrl-C, the counts of work, and what a run says as it goes."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

GRACE_SECONDS = 0.2  # past the limit, in which a small problem still gets its first answers


class Stopped(Exception):
    """The time ran out, or the user pressed Ctrl-C."""


@dataclass
class Clock:
    """Long steps call `check` at points where their state is whole, so that stopping never tears a proof.

    Time runs out early by what is `reserved` for making the last guess exact.
    """

    limit: float
    log: Callable[[str], None] = lambda line: None
    tick: Callable[[], None] = lambda: None
    oracle_calls: int = 0
    boxes: int = 0
    stage: str = "starting"
    interrupted: bool = False
    reserved: float = 0
    start: float = field(default_factory=time.monotonic)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.start

    @property
    def expired(self) -> bool:
        return self.interrupted or self.seconds + self.reserved >= self.limit

    @property
    def overdue(self) -> bool:
        """Whether even the work that every answer needs must make do with what it has."""
        return self.interrupted or not self.allows(0)

    def allows(self, seconds: float) -> bool:
        """Whether a step of this cost, which cannot be stopped, would end before it is overdue."""
        return self.seconds + seconds <= self.limit + GRACE_SECONDS

    def check(self) -> None:
        self.tick()
        if self.expired:
            raise Stopped

    def interrupt(self) -> None:
        """Stop at the next `check`."""
        self.interrupted = True
