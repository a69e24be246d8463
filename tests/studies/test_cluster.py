"""Studies on a real Dask cluster on loopback, and runs that are interrupted."""

import os
import signal
import socket
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from support import CASE_FILES, case, command, refusal
from sweep.test_sweep import AREA, FLOW, OUTLET, counterflow, hot_outlet

import htmodels as htm
from htmodels.cases import run_monitor
from htmodels.studies import chunks
from htmodels.studies.sweep import study
from htmodels.studies.sweep.job import SweepJob

GRID = {FLOW: {"min": 5.5, "max": 50, "points": 100}, AREA: {"min": 5, "max": 80, "points": 75}}


def is_right(table):
    return len(table) == 7500 and np.allclose(table[OUTLET], hot_outlet(table[FLOW], table[AREA]), atol=1e-6, rtol=0)


def test_a_sweep_outlives_a_worker_and_a_log_and_a_design_come_out_the_same(monkeypatch):
    midway, write = threading.Event(), chunks._write
    monkeypatch.setattr(chunks, "_write", lambda file, table: (write(file, table), midway.set()))
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster) as client, ThreadPoolExecutor(1) as pool:
        victim = min(client.run(os.getpid).values())
        running = pool.submit(htm.sweep, counterflow(), vary=GRID, scheduler=cluster.scheduler_address)
        assert midway.wait(120)
        assert not running.done()
        os.kill(victim, signal.SIGKILL)
        assert is_right(running.result().table)
        assert victim not in client.run(os.getpid).values()

        log = CASE_FILES["fouling-monitor"].with_suffix(".csv")
        followed = [run_monitor(case("fouling-monitor"), log, scheduler=each).table for each in (client, None)]
        pd.testing.assert_frame_equal(*followed)

        spread, alone = (htm.run(case("methanol-cooler-design"), scheduler=each) for each in (client, None))
    for path in ("cooler.area", "cooler.tubes.count", "design.combinations", "design.alternatives[4].objective"):
        assert spread[path] == pytest.approx(alone[path], rel=1e-4)


def test_the_command_starts_its_own_workers():
    run = command("run", CASE_FILES["flow-sweep"], "--workers", 1, "--json")
    assert (run.returncode, run.stderr, run.stdout.count('"status": "solved"')) == (0, "", 21)


@pytest.mark.parametrize("change", ["nothing", "damage", "input"])
def test_an_interrupted_sweep_resumes(change, monkeypatch, tmp_path):
    monkeypatch.setenv("HTMODELS_CACHE", str(tmp_path))
    monkeypatch.setattr(study, "_LARGEST_CHUNK", 2500)
    started, job = [], SweepJob.__call__

    def interrupted(self, rows):
        started.append(rows.index[0])
        if len(started) == 3:
            raise KeyboardInterrupt
        return job(self, rows)

    monkeypatch.setattr(SweepJob, "__call__", interrupted)
    first = counterflow(overall_coefficient=999 if change == "input" else 1000)
    refusal(KeyboardInterrupt, htm.sweep, first, vary=GRID)
    if change == "damage":
        next(tmp_path.rglob("2500.npz")).write_bytes(b"PK half a file")
    result = htm.sweep(counterflow(), vary=GRID)
    assert started[3:] == {"nothing": [5000], "damage": [2500, 5000], "input": [0, 2500, 5000]}[change]
    assert is_right(result.table)
    assert set(result.table["status"]) == {"solved"}
    assert change == "input" or not list(tmp_path.rglob("*.npz"))


def test_without_dask_only_the_flags_fail(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert len(htm.run(case("flow-sweep")).table) == 20
    assert "cluster extra" in refusal(htm.InputError, htm.run, case("flow-sweep"), workers=2)


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr("htmodels.studies.cluster._PATIENCE", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert "no Dask scheduler answers" in refusal(htm.InputError, htm.run, case("flow-sweep"), scheduler=address)
