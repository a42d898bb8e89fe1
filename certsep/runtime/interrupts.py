"""Ctrl-C, and the signals with which a scheduler or a closing terminal ends a command."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator
from types import FrameType

ENDINGS = tuple(getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name))


def _stop_at_once() -> None:
    raise KeyboardInterrupt


_responses: list[Callable[[], None]] = [_stop_at_once]  # the last one is in force


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


@contextlib.contextmanager
def endings_as_ctrl_c() -> Iterator[None]:
    """The first of ENDINGS acts as Ctrl-C, unless it is ignored, as under nohup. It often comes twice."""
    ending = False

    def handle(number: int, frame: FrameType | None) -> None:
        nonlocal ending
        if not ending:
            ending = True
            _responses[-1]()

    taken = [number for number in ENDINGS if _in_main_thread() and signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, handle)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_IGN if ending else signal.SIG_DFL)


def release_endings() -> None:
    """For a forked worker, which inherits its parent's handlers."""
    for number in ENDINGS:
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_DFL)


@contextlib.contextmanager
def deferred(notice: Callable[[], None] = lambda: None) -> Iterator[None]:
    """The first Ctrl-C only calls `notice`; a second one raises KeyboardInterrupt."""

    def respond() -> None:
        _responses[-1] = _stop_at_once
        notice()

    if not _in_main_thread():
        yield
        return
    takes_ctrl_c = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    _responses.append(respond)
    try:
        if takes_ctrl_c:
            signal.signal(signal.SIGINT, lambda number, frame: _responses[-1]())
        yield
    finally:
        if takes_ctrl_c:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        _responses.pop()
