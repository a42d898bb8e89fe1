"""The time limit, Ctrl-C, the counts of work, and what a run says as it goes."""

import contextlib
import signal
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from types import FrameType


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

    def check(self) -> None:
        self.tick()
        if self.expired:
            raise Stopped

    @contextlib.contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        """The first Ctrl-C stops at the next `check`; a second one raises KeyboardInterrupt."""

        def handle(number: int, frame: FrameType | None) -> None:
            if self.interrupted:
                raise KeyboardInterrupt
            self.interrupted = True

        in_main = threading.current_thread() is threading.main_thread()
        if not in_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return
        signal.signal(signal.SIGINT, handle)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
