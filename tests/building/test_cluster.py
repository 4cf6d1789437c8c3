"""Builds on a real Dask scheduler and two worker processes, which these tests start on loopback."""

import json
import shutil
import socket
import subprocess
import sys
import time

import pytest
from distributed import Client
from polars.testing import assert_frame_equal

import popduck
from commands import ENVIRONMENT
from popduck.engine import cluster
from popduck.inputs.shipped import DEMO_STUDY
from studies import copy_study, one

pytestmark = pytest.mark.slow

SETTINGS = """
[projections.province]
preset = "ine"
level = "province"
base_year = 2025
horizon = 2031
subgroups = false
trajectories = 700
seed = 5

[projections.towns]
method = "auto"
level = "municipality"
base_year = 2025
horizon = 2030
control = "province"
trajectories = 601
"""


@pytest.fixture(scope="module")
def on_threads(build_once):
    return build_once("on_threads", lambda folder: copy_study(DEMO_STUDY, folder, SETTINGS))


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    """A client and the workers' processes. They start in an empty folder."""
    folder = tmp_path_factory.mktemp("cluster")

    def start(*arguments):
        local = (
            "--host=127.0.0.1",
            "--no-dashboard",
            "--dashboard-address=127.0.0.1:0",
            "--scheduler-file=at.json",
        )
        command = [sys.executable, "-m", "dask", *arguments, *local]
        return subprocess.Popen(command, cwd=folder, env=ENVIRONMENT, stderr=subprocess.DEVNULL)

    processes = [start("scheduler", "--port=0")]
    processes += [
        start("worker", "--nthreads=1", "--no-nanny", f"--local-directory={folder}") for _ in range(2)
    ]
    try:
        for _ in range(600):
            if (file := folder / "at.json").exists() and file.read_text().strip().endswith("}"):
                break
            time.sleep(0.1)
        with Client(json.loads(file.read_text())["address"], set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield client, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def refused(on_threads, tmp_path, scheduler, message):
    database = shutil.copy(on_threads, tmp_path)
    with pytest.raises(popduck.PopduckError, match=message):
        popduck.build(on_threads.with_suffix(""), database, full=True, scheduler=scheduler)
    assert (tmp_path / on_threads.name).read_bytes() == on_threads.read_bytes()


def test_a_controlled_projection_follows_its_controls_trajectory_of_the_same_number(on_threads):
    query = """select count(*), max(greatest(abs(a.population - b.population), abs(a.aged_0_14 - b.aged_0_14),
            abs(a.births - b.births), abs(a.deaths - b.deaths)))
        from projected_trajectories as a join projected_trajectories as b
            using (scenario, trajectory, territory_id, year)
        where scenario = 'medium'
            and a.projection = 'towns' and b.projection = 'province' and a.level = 'province'"""
    count, gap = one(popduck.connect(on_threads), query)
    assert count == 601 * 2 * 6 and gap < 1e-4


def test_a_worker_with_another_version_is_refused(running, on_threads, tmp_path):
    client, _ = running
    worker = next(iter(client.nthreads()))
    client.run(exec, "import popduck.version; popduck.version.VERSION = '0.0.1'", {}, workers=[worker])
    try:
        refused(on_threads, tmp_path, client.scheduler.address, f"{worker} has popduck 0.0.1, and needs")
    finally:
        client.run(exec, f"import popduck.version; popduck.version.VERSION = {popduck.__version__!r}", {})


def test_a_cluster_gives_the_same_bits_as_threads_even_if_a_worker_is_killed(running, on_threads, tmp_path):
    (client, workers), steps = running, []

    def kill_one(text):
        steps.append(text)
        if text.startswith("towns") and "left" in text:
            workers[0].kill()

    address = client.scheduler.address
    built = popduck.build(
        on_threads.with_suffix(""), tmp_path / "out.duckdb", scheduler=address, progress=kill_one
    )
    assert len(client.nthreads()) == 1 and sum("left" in text for text in steps) > 5
    assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 5
    for table in ("projected_trajectories", "projection_quantiles", "projected_population"):
        frames = (
            popduck.connect(file).sql(f"from {table} order by all").pl() for file in (on_threads, built)
        )
        assert_frame_equal(*frames, check_exact=True)


def test_an_unreachable_scheduler_is_refused(on_threads, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECTING", 1)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        refused(on_threads, tmp_path, address, f"{address}.*no Dask scheduler answers")


def test_the_missing_extra_is_named(running, on_threads, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    refused(on_threads, tmp_path, running[0].scheduler.address, r"popduck\[dask\]")
