import multiprocessing
import os
import signal
import socket
import sys
from fractions import Fraction

import pytest

import certsep

FLAT = {"eps": 2e-6, "prover": "boxes"}


@pytest.fixture(scope="module")
def alone():
    return certsep.bound("w:3", **FLAT)


def test_the_certificate_does_not_depend_on_the_workers(alone):
    assert certsep.bound("w:3", workers=3, **FLAT).certificate == alone.certificate


def test_a_lost_process_costs_nothing(alone):
    killed = []

    def kill_one(progress):
        if not killed and (children := multiprocessing.active_children()):
            killed.append(children[0].kill())

    assert certsep.bound("w:3", workers=2, progress=kill_one, **FLAT).certificate == alone.certificate
    assert killed


def test_a_dask_cluster_survives_a_killed_worker(alone):
    from distributed import Client, LocalCluster

    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "dashboard_address": "127.0.0.1:0",
        "silence_logs": 50,
    }
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
        victims = list(client.run(os.getpid).values())[:1]

        def kill_one(progress):
            if victims and progress.boxes > 10_000:
                os.kill(victims.pop(), signal.SIGKILL)

        result = certsep.bound("w:3", scheduler=client, progress=kill_one, **FLAT)
        assert not victims and result.certificate["claim"] == alone.certificate["claim"]
        assert certsep.verify(result, scheduler=cluster.scheduler_address).verdict == "bracketed"
    assert result.lower <= Fraction(4, 9) <= result.upper


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr("certsep.runtime.workers.CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(certsep.InputError, match="no Dask scheduler"):
            certsep.bound("bell", scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(certsep.InputError, match=r"certsep\[cluster\]"):
        certsep.bound("bell", scheduler="an address that is never tried")
