"""Run independent tasks here, in worker processes, or on a Dask cluster. Results come in task order."""

from __future__ import annotations

import collections
import contextlib
import functools
import itertools
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from certsep.model.errors import InputError
from certsep.model.notes import note
from certsep.model.wording import option

if TYPE_CHECKING:  # these are imported on first use, since a run on one core needs none of them
    from concurrent.futures import Future

    from certsep.runtime.cluster import Cluster
    from certsep.runtime.pool import Pool

Argument = TypeVar("Argument")
Value = TypeVar("Value")
MAX_WORKERS = 256  # more than one machine has use for, so a larger number is a slip
TASKS_PER_WORKER = 16  # in flight, so that the others stay busy behind one slow task
CLUSTER_WINDOW = 256  # tasks in flight on a cluster, whatever its size
CONNECT_SECONDS = 10.0  # a scheduler that is silent for this long is taken to be absent
POLL_SECONDS = 0.2  # between calls of `poll`: the time limit and Ctrl-C seem to act at once


@functools.cache
def _thread_pools(with_numpy: bool, with_scipy: bool) -> Any:
    """Finding the libraries is slow, so it is done again only once NumPy or SciPy has loaded its own."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def one_thread() -> contextlib.AbstractContextManager[object]:
    """Limit BLAS to one thread: the matrices are small, and results must not depend on the core count."""
    libraries = _thread_pools("numpy" in sys.modules, "scipy.linalg" in sys.modules)
    limit: contextlib.AbstractContextManager[object] = libraries.limit(limits=1)
    return limit


def _on_one_thread(function: Callable[[Argument], Value], task: Argument) -> Value:
    with one_thread():
        return function(task)


@dataclass
class _Flight:
    """A task whose result is still to be yielded, and where it was last sent."""

    task: Any
    place: Cluster | Pool | None = None
    future: Future[Any] | None = None


class Workers:
    """A context manager. `scheduler` is a Dask address or client. `poll` runs while waiting.

    A task goes to the cluster while that can take it, else to `count` local processes, else it runs here.
    A place that fails cancels its futures, and their tasks go to the next. Leaving ends the local processes
    at once.
    """

    def __init__(
        self, count: int = 1, scheduler: Any = None, poll: Callable[[], None] = lambda: None
    ) -> None:
        if isinstance(count, bool) or not hasattr(count, "__index__") or not 1 <= count <= MAX_WORKERS:
            raise InputError(
                f"{option('workers')} must be a whole number from 1 to {MAX_WORKERS}, not {count!r:.40}"
            )
        if not (scheduler is None or isinstance(scheduler, str) or hasattr(scheduler, "submit")):
            raise InputError(
                "the scheduler must be a Dask Client, or an address such as tcp://127.0.0.1:8786"
            )
        self.count, self.scheduler, self.poll = int(count), scheduler, poll
        self._cluster: Cluster | None = None
        self._pool: Pool | None = None
        self._failure_noted = False

    def __enter__(self) -> Workers:
        if self.scheduler is not None:
            from certsep.runtime.cluster import Cluster

            self._cluster = Cluster(self.scheduler, CONNECT_SECONDS)
        return self

    def __exit__(self, *details: object) -> None:
        for place in (self._pool, self._cluster):
            if place:
                place.close()
        self._pool = self._cluster = None

    def map(self, function: Callable[[Argument], Value], tasks: Iterable[Argument]) -> Iterator[Value]:
        """Like `map`, with a bounded number of tasks in flight. A lone task runs here."""
        remaining = iter(tasks)
        first = list(itertools.islice(remaining, 2))
        remaining = itertools.chain(first, remaining)
        if len(first) < 2 or (self.count == 1 and self.scheduler is None):
            yield from map(function, remaining)
            return
        flying: collections.deque[_Flight] = collections.deque()
        try:
            while True:
                self._send(function, flying, remaining)
                if not flying:
                    return
                head = flying[0]
                if head.place and head.future:
                    head.place.wait(head.future, POLL_SECONDS)
                    if not head.future.done() or head.future.cancelled():
                        self.poll()
                        continue
                yield self._result(function, flying.popleft())
        finally:
            for flight in flying:
                if flight.future:
                    flight.future.cancel()

    def _best_place(self) -> Cluster | Pool | None:
        if self._cluster and self._cluster.is_ready():
            return self._cluster
        if self.count > 1 and not self._pool:
            from certsep.runtime.pool import Pool

            self._pool = Pool(self.count)
        return self._pool if self._pool and self._pool.is_ready() else None

    def _send(
        self, function: Callable[[Any], Any], flying: collections.deque[_Flight], remaining: Iterator[Any]
    ) -> None:
        """Fill the window, first with the tasks that a place has given back."""
        place = self._best_place()
        if place is None:
            window = 1
        elif place is self._cluster:
            window = CLUSTER_WINDOW
        else:
            window, function = TASKS_PER_WORKER * self.count, functools.partial(_on_one_thread, function)
        for flight in itertools.islice(flying, window):
            if flight.future is None or flight.future.cancelled():
                flight.place, flight.future = place, place.submit(function, flight.task) if place else None
        for task in itertools.islice(remaining, max(window - len(flying), 0)):
            flying.append(_Flight(task, place, place.submit(function, task) if place else None))

    def _result(self, function: Callable[[Any], Value], flight: _Flight) -> Value:
        """A task that failed elsewhere is run here, where a real error shows."""
        if flight.future is None:
            return function(flight.task)
        value: Value
        if (error := flight.future.exception()) is None:
            value = flight.future.result()
            return value
        value = function(flight.task)
        if not self._failure_noted:
            self._failure_noted = True
            note(f"a task failed on its worker ({error!r:.120}); such tasks run in the main process")
        return value
