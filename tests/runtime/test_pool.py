import ctypes
import functools
import multiprocessing
import operator
import os
import signal
import subprocess
import sys
import time
from unittest import mock

import pytest
from certified import ROOT

from certsep.runtime import pool
from certsep.runtime.clock import Stopped
from certsep.runtime.workers import Workers

SPAWNING = """
import multiprocessing, os, signal, sys

if __name__ != "__main__":
    os.kill(os.getpid(), signal.SIGINT)  # Ctrl-C, while the worker is still starting

def blas_threads(library):
    import importlib, threadpoolctl
    importlib.import_module(library)
    return {found["num_threads"] for found in threadpoolctl.threadpool_info()}

if __name__ == "__main__":
    from certsep.runtime.workers import Workers
    signal.signal(signal.SIGINT, signal.default_int_handler)
    multiprocessing.set_start_method(sys.argv[1])
    with Workers(2) as workers:
        print(*workers.map(blas_threads, ["numpy", "numpy", "scipy.linalg"]))
"""


def places(workers, count=8):
    """The processes in which some tasks run."""
    return set(workers.map(operator.call, [os.getpid] * count))


def test_a_dead_worker_is_replaced(caplog):
    with Workers(2) as workers:
        before = places(workers)
        os.kill(victim := min(before), signal.SIGKILL)
        after = places(workers) | places(workers)
    assert len(after) == 2 and not after & {victim, os.getpid()} and after & before
    assert caplog.messages == ["a worker process died; starting another"]
    assert not multiprocessing.active_children()


def test_a_task_that_kills_its_workers_runs_here(caplog):
    deadly = f"import os; os.getpid() == {os.getpid()} or os._exit(1)"
    with Workers(2) as workers:
        assert list(workers.map(exec, ["", deadly, ""])) == [None] * 3
        assert os.getpid() not in places(workers) and "main process" in caplog.messages[-1]
        assert list(workers.map(exec, [deadly] * 20)) == [None] * 20
        assert places(workers) == {os.getpid()} and "keep dying" in caplog.text


@pytest.mark.parametrize("error", [ZeroDivisionError, TimeoutError])
def test_a_real_error_shows(caplog, error):
    with Workers(2) as workers, pytest.raises(error):
        list(workers.map(exec, ["", f"raise {error.__name__}"]))
    assert not caplog.messages


def test_the_time_limit_is_polled_and_ends_the_workers():
    with Workers(2, poll=mock.Mock(side_effect=[None, Stopped])) as workers, pytest.raises(Stopped):
        list(workers.map(time.sleep, [600, 600]))
    assert not multiprocessing.active_children()


def test_the_results_of_an_abandoned_map_do_not_reach_the_next():
    with Workers(2) as workers:
        assert next(workers.map(abs, range(100))) == 0
        assert list(workers.map(operator.neg, range(100))) == [-n for n in range(100)]


def test_a_daemon_process_works_alone(caplog, monkeypatch):
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    with Workers(2) as workers:
        assert places(workers) == places(workers) == {os.getpid()}
    assert len(caplog.messages) == 1 and "daemon" in caplog.text


@pytest.mark.parametrize("allowed", [0, 1])
def test_a_system_that_refuses_processes(caplog, monkeypatch, allowed):
    def start(self, real=pool.Pool._start_worker):
        if len(multiprocessing.active_children()) == allowed:
            raise BlockingIOError(11, "Resource temporarily unavailable")
        real(self)

    monkeypatch.setattr(pool.Pool, "_start_worker", start)
    with Workers(3) as workers:
        (place,) = places(workers)
    assert (place == os.getpid()) == (allowed == 0) and len(caplog.messages) == 1


def test_windows_gets_61_workers_that_are_deaf_to_ctrl_c(caplog, monkeypatch):
    windows = mock.MagicMock()
    windows.get_context().Pipe.side_effect = lambda: (mock.MagicMock(), mock.MagicMock())
    windows.current_process().daemon = False
    monkeypatch.setattr(pool, "sys", mock.Mock(platform="win32"))
    monkeypatch.setattr(pool, "multiprocessing", windows)
    monkeypatch.setattr(ctypes, "windll", windows, raising=False)
    workers = pool.Pool(100)
    for task in range(100):
        workers.submit(abs, task)
    steps = [arguments for name, arguments, _ in windows.mock_calls if name.endswith(("start", "Handler"))]
    assert steps == [(None, True), (), (None, False)] * 61 and "61 workers" in caplog.text


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_spawned_workers_use_one_thread_and_start_deaf_to_ctrl_c(tmp_path, method):
    (script := tmp_path / "script.py").write_text(SPAWNING)
    done = subprocess.run(
        [sys.executable, script, method],
        env=os.environ | {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "2"},
        preexec_fn=functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL),
        capture_output=True,
        text=True,
    )
    assert (done.stdout, done.stderr) == ("{1} {1} {1}\n", "")
