"""Worker processes on this machine.

Each has a pipe of its own, so it can die or be ended at any moment and harm no other. The pools of the
standard library share one pipe: a death breaks the whole pool, and hangs it if a result was half written.
"""

from __future__ import annotations

import collections
import contextlib
import multiprocessing
import multiprocessing.connection
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

from certsep.model.notes import note
from certsep.runtime.interrupts import release_endings

WINDOWS_WORKERS = 61  # Windows waits on about 63 pipes at most; this is the limit of Python's own pools
TRIES = 2  # a task that has seen this many workers die is suspected of killing them, and fails
DEATHS_PER_WORKER = 2  # with no result in between: past this, new workers would only die too
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class WorkerError(Exception):
    """A task raised an exception in its worker, or its workers died."""


@dataclass
class _Order:
    message: bytes
    future: Future[Any]
    tries: int = 0


@dataclass
class _Worker:
    process: Any
    pipe: Any
    order: _Order | None = None

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


class Pool:
    """Up to `count` processes, started as tasks need them. Futures advance only in `submit` and `wait`."""

    def __init__(self, count: int) -> None:
        self._count, self._deaths = count, 0
        self._workers: list[_Worker] = []
        self._queue: collections.deque[_Order] = collections.deque()
        if multiprocessing.current_process().daemon:
            self._give_up("a daemon process cannot start workers")
        elif sys.platform == "win32" and count > WINDOWS_WORKERS:
            self._count = WINDOWS_WORKERS
            note(f"Windows allows {WINDOWS_WORKERS} workers at most; using that many")

    def is_ready(self) -> bool:
        return self._count > 0

    def submit(self, function: Callable[[Any], Any], task: Any) -> Future[Any]:
        """The future is cancelled if the pool cannot go on."""
        future: Future[Any] = Future()
        try:
            self._queue.append(_Order(pickle.dumps((function, task)), future))
        except (pickle.PicklingError, TypeError, AttributeError) as error:
            future.set_exception(error)
        self._hand_out()
        return future

    def wait(self, future: Future[Any], seconds: float) -> None:
        """Take in what has finished, and wait up to `seconds` for something to, unless `future` is done."""
        busy = {worker.pipe: worker for worker in self._workers if worker.order}
        for pipe in multiprocessing.connection.wait(busy, 0 if future.done() else seconds) if busy else ():
            self._receive(busy[pipe])
        self._hand_out()

    def close(self) -> None:
        """End the workers at once, whatever they are doing."""
        for order in (*self._queue, *(worker.order for worker in self._workers)):
            if order:
                order.future.cancel()
        self._queue.clear()
        while self._workers:
            self._workers.pop().end()

    def _give_up(self, reason: str) -> None:
        note(f"{reason}; going on in the main process")
        self._count = 0
        self.close()

    def _hand_out(self) -> None:
        if self._count and self._deaths > DEATHS_PER_WORKER * self._count:
            self._give_up("the worker processes keep dying")
        while self._queue:
            if self._queue[0].future.cancelled():
                self._queue.popleft()
            elif worker := self._idle_worker():
                worker.order = self._queue.popleft()
                with contextlib.suppress(OSError):  # if the worker has died, `wait` finds its pipe closed
                    worker.pipe.send_bytes(worker.order.message)
            elif self._count:
                return
            else:
                self.close()

    def _idle_worker(self) -> _Worker | None:
        for worker in self._workers:
            if worker.order is None:
                return worker
        if len(self._workers) >= self._count:
            return None
        try:
            self._start_worker()
        except OSError as error:
            self._count = len(self._workers)
            rest = f"with {self._count}" if self._count else "in the main process"
            note(f"cannot start a worker process ({error.strerror or error}); going on {rest}")
            return None
        return self._workers[-1]

    def _start_worker(self) -> None:
        method = multiprocessing.get_start_method(True) or multiprocessing.get_all_start_methods()[0]
        # A fork server's children take its signal mask, not ours, so Ctrl-C could not be held back from them.
        context: Any = multiprocessing.get_context("fork" if method == "fork" else "spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs,), daemon=True)
        with theirs, _ctrl_c_held_back(spawning=method != "fork"):
            process.start()
            self._workers.append(_Worker(process, ours))

    def _receive(self, worker: _Worker) -> None:
        order, worker.order = worker.order, None
        assert order
        try:
            message = worker.pipe.recv_bytes()
        except (EOFError, OSError):
            self._replace(worker, order)
            return
        self._deaths = 0
        if order.future.cancelled():
            return
        if isinstance(result := pickle.loads(message), WorkerError):
            order.future.set_exception(result)
        else:
            order.future.set_result(result)

    def _replace(self, worker: _Worker, order: _Order) -> None:
        """Make room for a new worker, and put the dead one's task first in line."""
        self._workers.remove(worker)
        worker.end()
        if not self._deaths:
            note("a worker process died; starting another")
        self._deaths += 1
        order.tries += 1
        if order.tries < TRIES:
            self._queue.appendleft(order)
        elif not order.future.cancelled():
            order.future.set_exception(WorkerError("the process died"))


@contextlib.contextmanager
def _ctrl_c_held_back(spawning: bool) -> Iterator[None]:
    """A process started within this is deaf to Ctrl-C from its first instruction, while Python loads."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        if spawning:
            from multiprocessing import resource_tracker

            resource_tracker.ensure_running()  # left to the first spawn, its start would undo the mask
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _serve(pipe: Any) -> None:
    """A worker's life. It leaves Ctrl-C to the parent, and ends when the parent does, even by kill -9."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    release_endings()
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))  # for a BLAS that loads during a task
    threading.Thread(target=_follow_parent, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):
        while True:
            pipe.send_bytes(_reply(pipe.recv_bytes()))


def _reply(message: bytes) -> bytes:
    try:
        function, task = pickle.loads(message)
        return pickle.dumps(function(task))
    except Exception as error:
        return pickle.dumps(WorkerError(f"{type(error).__name__}: {error}"))


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
