"""A Dask cluster, whose scheduler and workers may go at any time.

Dask's blocking calls can wait for ever on a silent scheduler. So every request runs on the client's own
event loop, and the caller waits on an ordinary future, for as long as it chooses. Which exception a lost
scheduler causes depends on Dask's version, down to a bare `Exception`, so all are caught.
"""

from __future__ import annotations

import asyncio
import concurrent.futures
import contextlib
import logging
import math
import time
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import Any

from certsep.model.errors import InputError, import_extra
from certsep.model.notes import note
from certsep.model.wording import option

CENSUS_SECONDS = 0.5  # between counts of the workers: no load on a scheduler, and little work lost
CLOSE_SECONDS = 2.0  # ample for a goodbye, and all that a silent scheduler may delay the answer
CLIENT_LOGGERS = ("distributed.client", "distributed.batched")  # these report a lost connection

GONE = "the Dask scheduler is gone; going on locally"
SILENT = "the Dask scheduler does not answer; working locally meanwhile"
EMPTY = "the Dask cluster has no workers; working locally meanwhile"
BACK = "the Dask cluster is taking tasks now"


class Cluster:
    """`scheduler` is an address, or a client, which is left open. It has `patience` seconds to answer."""

    def __init__(self, scheduler: Any, patience: float) -> None:
        self._client, self._patience = scheduler, patience
        self._connection = contextlib.ExitStack()
        if isinstance(scheduler, str):
            self._client = self._connection.enter_context(_own_client(scheduler, patience))
        self._trouble: str | None = None
        self._futures: weakref.WeakSet[Future[Any]] = weakref.WeakSet()
        self._census: Future[Any] | None = None
        self._asked = -math.inf

    def is_ready(self) -> bool:
        """Whether the cluster can take tasks, by the latest news. Never waits."""
        if self._trouble != GONE:
            try:
                trouble = self._latest_trouble()
            except Exception:
                trouble = GONE
            self._learn(trouble)
        return self._trouble is None

    def submit(self, function: Callable[[Any], Any], task: Any) -> Future[Any]:
        """The future is cancelled if the cluster loses its scheduler or all its workers."""
        future: Future[Any] = Future()
        try:
            future = self._request(self._run, _Sealed(function, task))
        except Exception:
            future.cancel()
            self._learn(GONE)
        self._futures.add(future)
        return future

    def wait(self, future: Future[Any], seconds: float) -> None:
        with contextlib.suppress(TimeoutError, concurrent.futures.CancelledError):
            future.exception(seconds)

    def close(self) -> None:
        self._withdraw()
        if self._census:
            self._census.cancel()
        self._connection.close()

    def _latest_trouble(self) -> str | None:
        if self._client.status != "running":
            return GONE
        if self._census is None:
            if time.monotonic() >= self._asked + CENSUS_SECONDS:
                self._census, self._asked = self._request(self._count_workers), time.monotonic()
            return self._trouble
        if not self._census.done():
            return SILENT if time.monotonic() > self._asked + self._patience else self._trouble
        census, self._census = self._census, None
        if census.exception():
            return SILENT
        return None if census.result() else EMPTY

    def _learn(self, trouble: str | None) -> None:
        if trouble == self._trouble:
            return
        self._trouble = trouble
        note(trouble or BACK)
        if trouble == GONE:
            self.close()
        elif trouble:
            self._withdraw()

    def _withdraw(self) -> None:
        for future in list(self._futures):
            future.cancel()

    def _request(self, coroutine: Callable[..., Any], *arguments: object) -> Future[Any]:
        loop = self._client.loop.asyncio_loop
        if not loop.is_running():
            raise RuntimeError("the client is closed")
        return asyncio.run_coroutine_threadsafe(coroutine(*arguments), loop)

    async def _count_workers(self) -> int:
        return len(await self._client.nthreads(asynchronous=True))

    async def _run(self, sealed: _Sealed) -> Any:
        """Once nothing refers to Dask's future, the scheduler forgets the task."""
        try:
            return await self._client.submit(_call, sealed, pure=False)
        except Exception:
            if self._client.status != "running":
                raise asyncio.CancelledError from None
            raise


@contextlib.contextmanager
def _own_client(address: str, seconds: float) -> Iterator[Any]:
    """A client that logs no tracebacks when its scheduler goes: a note says that in one line."""

    def mute(record: logging.LogRecord) -> bool:
        return False

    distributed = import_extra("distributed", "cluster", option("scheduler"))
    try:
        client = distributed.Client(address, timeout=seconds, set_as_default=False)
    except Exception:
        raise InputError(
            f"no Dask scheduler answers at {address!r:.80}; start one, or check the address"
        ) from None
    for name in CLIENT_LOGGERS:
        logging.getLogger(name).addFilter(mute)
    try:
        yield client
    finally:
        with contextlib.suppress(Exception):
            client.close(timeout=CLOSE_SECONDS)
        for name in CLIENT_LOGGERS:
            logging.getLogger(name).removeFilter(mute)


class _Sealed:
    """Hides a task from Dask, which would otherwise search its lists and dataclasses for futures."""

    def __init__(self, function: Callable[[Any], Any], task: Any) -> None:
        self.function, self.task = function, task


def _call(sealed: _Sealed) -> Any:
    return sealed.function(sealed.task)
