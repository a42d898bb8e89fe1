"""Each test starts a Dask scheduler of its own on loopback, in a process that it can kill."""

import functools
import importlib
import json
import logging
import operator
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from certified import ROOT

import certsep
from certsep.cli import main
from certsep.runtime.clock import Stopped
from certsep.runtime.workers import Workers

SERVER = """
import asyncio, sys
from distributed import Scheduler, Worker

async def serve():
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    scheduler = await Scheduler(port=0, **loopback)
    print(scheduler.address, flush=True)
    while order := (await asyncio.to_thread(sys.stdin.readline)).strip():
        if order == "add":
            worker = await Worker(scheduler.address, nthreads=2, **loopback)
        elif order == "remove":
            await worker.close()
        else:
            await scheduler.close()
        print("done", flush=True)

asyncio.run(serve())
"""
FLAT = ["bound", "w:3", "--eps", "1e-4", "--prover", "boxes"]


class Server:
    def __init__(self, process):
        self.process, self.address = process, process.stdout.readline().strip()

    def order(self, word):
        print(word, file=self.process.stdin, flush=True)
        assert self.process.stdout.readline() == "done\n"


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("DASK_TEMPORARY_DIRECTORY", str(tmp_path))
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen([sys.executable, "-c", SERVER], **pipes) as process:
        try:
            yield Server(process)
        finally:
            process.kill()


def places(workers, count=4):
    """The processes in which some tasks run."""
    return set(workers.map(operator.call, [os.getpid] * count))


def notes(caplog):
    return [record.message for record in caplog.records if record.name == "certsep"]


def test_the_command_goes_on_when_the_scheduler_dies(server, capfd, caplog, monkeypatch):
    def kill_then_map(self, function, tasks, real=Workers.map):
        if len(tasks := list(tasks)) > 1:
            server.process.kill()
            server.process.wait()
        return real(self, function, tasks)

    importlib.import_module("distributed")  # which sets up its loggers
    server.order("add")
    monkeypatch.setattr(Workers, "map", kill_then_map)
    monkeypatch.setattr(logging.getLogger("distributed"), "handlers", [caplog.handler])
    assert main([*FLAT, "--eps", "2e-6", "--scheduler", server.address, "--json"]) == 0
    out, err = capfd.readouterr()
    assert json.loads(out)["verdict"] == "bracketed" and "note: the Dask scheduler" in err
    assert "locally" in err and "Traceback" not in err + caplog.text
    monkeypatch.undo()
    assert json.loads(out)["upper"] == certsep.bound("w:3", eps=2e-6, prover="boxes").to_json()["upper"]


@pytest.mark.parametrize("end", ["kill", "freeze", "close"])
def test_tasks_in_flight_go_to_local_workers(server, caplog, monkeypatch, end):
    @functools.cache
    def end_the_scheduler():
        if end == "close":
            server.order("close")
        else:
            server.process.send_signal(signal.SIGKILL if end == "kill" else signal.SIGSTOP)

    server.order("add")
    pid = server.process.pid
    hang_on_the_cluster = f"import os, time; time.sleep(600 if os.getpid() == {pid} else 0)"
    monkeypatch.setattr("certsep.runtime.cluster.CLOSE_SECONDS", 0.2)
    with Workers(2, server.address) as workers:
        assert places(workers) == {pid}
        workers.poll, workers._cluster._patience = end_the_scheduler, 0.5
        assert list(workers.map(exec, [hang_on_the_cluster] * 4)) == [None] * 4
        assert not places(workers) & {pid, os.getpid()}
    assert "the Dask scheduler" in notes(caplog)[0] and "locally" in notes(caplog)[0]


def test_a_cluster_is_used_while_it_has_workers(server, caplog):
    with Workers(1, server.address) as workers:
        assert places(workers) == {os.getpid()}
        assert notes(caplog) == ["the Dask cluster has no workers; working locally meanwhile"]
        server.order("add")
        while places(workers) != {server.process.pid}:
            time.sleep(0.05)
        server.order("remove")
        assert places(workers) == {os.getpid()}
    assert ["no workers" in line for line in notes(caplog)] == [True, False, True]


def test_verify_does_not_wait_for_workers(server, capsys):
    assert main([*FLAT, "-o", "w.json"]) == 0
    capsys.readouterr()
    assert main(["verify", "w.json", "--json", "--scheduler", server.address]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["valid"] and err.startswith("note: the Dask cluster has no workers")


def test_each_state_of_a_stack_and_the_time_limit(server, capsys, monkeypatch):
    def out_of_time():
        raise Stopped

    server.order("add")
    np.save("states.npy", [np.asarray(certsep.states.bell()), np.diag([2.0, -1, 0, 0]), np.eye(4) / 4])
    with monkeypatch.context() as patch:
        patch.setattr("certsep.api.session.Session.answer", None)  # so none can be answered here
        assert main(["decide", "states.npy", "--each", "--json", "--scheduler", server.address]) == 2
    answers = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [answer["verdict"] for answer in answers] == ["entangled", "refused", "separable"]
    assert certsep.verify(answers[2]["certificate"], "states.npy", index=2).verdict == "separable"
    with Workers(1, server.address, out_of_time) as workers, pytest.raises(Stopped):
        list(workers.map(time.sleep, [600, 600]))


def test_a_client_of_the_caller_stays_open_and_may_be_closed(server, caplog):
    from distributed import Client

    server.order("add")
    with Client(server.address, set_as_default=False) as client:
        with Workers(1, client) as workers, pytest.raises(ZeroDivisionError):
            list(workers.map(functools.partial(operator.truediv, 1), [1, 0]))
        assert client.status == "running" and not notes(caplog)
        with Workers(1, client) as workers, pytest.MonkeyPatch.context() as patch:
            patch.setattr(client, "submit", bare_exception)
            assert places(workers) == {os.getpid()} and "after closing" in notes(caplog)[0]
    with Workers(1, client) as workers:
        assert places(workers) == {os.getpid()} and "is gone" in notes(caplog)[-1]


def bare_exception(*arguments, **options):
    """As Dask 2024.8 does."""
    raise Exception("Tried sending message after closing")


def test_a_sweep_loses_nothing_with_a_killed_dask_worker(tmp_path):
    from distributed import Client, LocalCluster

    ask = {"mix": ["mixed:2x2", "bell", "|00> - |11>"], "width": 0.03}
    loopback = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        victim, reports = min(client.run(os.getpid).values()), []

        def kill(line):
            reports.append(line)
            if len(reports) == 4:
                os.kill(victim, signal.SIGKILL)

        result = certsep.sweep(scheduler=cluster.scheduler_address, verbose=kill, **ask)
        tasks = client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)
    assert len(reports) > 4 and tasks > 4 and certsep.verify(result).verdict == "bracketed"
    assert result.lower <= 2 / 3 <= result.upper
