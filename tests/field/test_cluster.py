"""Runs on a real scheduler and workers, each a process of its own on the loopback interface."""

import asyncio
import json
import os
import socket
import subprocess
import sys
import time
from contextlib import closing, contextmanager

import distributed
import numpy as np
import psutil
import pytest
import rasterio

import gisrisk
from gisrisk.field import cluster
from gisrisk.field.grid import Grid
from gisrisk.resources import EXAMPLES
from tests.cli import invoking
from tests.sites import bund, field_of, make_site, pipe, tank

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
OTHER_VERSION = "import gisrisk.version; gisrisk.version.__version__ = '0.0.1'"
NO_GISRISK = "import sys; sys.modules['gisrisk'] = None"
GRID, TILE_CELLS = Grid(-300, 300, 2, 300, 290), 32


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Machines:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start_scheduler(self):
        file = self.folder / "scheduler.json"
        self.scheduler = self._start("dask_scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.observer = distributed.Client(self.address, set_as_default=False)

    def start_workers(self, count, *options):
        total = len(self.observer.nthreads()) + count
        started = [
            self._start("dask_worker", self.address, "--no-nanny", "--nthreads=1", *options) for _ in range(count)
        ]
        wait_until(lambda: len(self.observer.nthreads()) == total)
        return started

    def kill(self, worker):
        before = len(self.observer.nthreads())
        for process in [*psutil.Process(worker.pid).children(), worker]:  # On Windows, a venv's Python is a launcher.
            process.kill()
        wait_until(lambda: len(self.observer.nthreads()) < before)

    def jobs(self):
        names = self.observer.run(lambda dask_worker: list(dask_worker.plugins)).values()
        return {name for found in names for name in found if name.startswith("gisrisk")}

    def _start(self, program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.{program}", *LOOPBACK, *map(str, arguments)]
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        self.processes.append(subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL))
        return self.processes[-1]


@contextmanager
def machines_in(folder):
    machines = Machines(folder)
    try:
        machines.start_scheduler()
        with machines.observer:
            yield machines
    finally:
        for process in machines.processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def staffed(tmp_path_factory):
    with machines_in(tmp_path_factory.mktemp("cluster")) as machines:
        machines.start_workers(1)
        yield machines


@pytest.fixture
def bare(tmp_path):
    with machines_in(tmp_path) as machines:
        yield machines


@pytest.fixture(scope="module")
def field():
    return field_of(make_site(tank(), bund(), pipe((40, 0), (200, 90))))


@pytest.fixture(scope="module")
def local(field):
    return list(field.tiles(GRID, tile_cells=TILE_CELLS))


def tiles_on(connection, field, corners=None):
    return connection.tiles(field.model, GRID, corners or field.corners(GRID, TILE_CELLS), TILE_CELLS)


def assert_same(tiles, expected):
    assert [tile[:2] for tile in tiles] == [tile[:2] for tile in expected]
    assert all(np.array_equal(tile.values, other.values) for tile, other in zip(tiles, expected, strict=True))
    assert max(tile.values.max() for tile in tiles) > 1e-6


def refusal(address, folder):
    """What the command says of a cluster that it can't use. It has started no stage, and written nothing."""
    stages = []
    with pytest.raises(gisrisk.InputError) as raised:
        gisrisk.load(EXAMPLES / "farm").run(folder / "out", scheduler=address, progress=lambda *now: stages.append(now))
    assert not stages
    assert not (folder / "out").exists()
    return str(raised.value)


def test_the_command_writes_the_local_raster(staffed, tmp_path, monkeypatch):
    def raster(name, *options):
        invoking.gisrisk("run", EXAMPLES / "depot", "-o", tmp_path / name, "--cell", 2, *options)
        with rasterio.open(tmp_path / name / "potential_risk.tif") as file:
            return file.read(1)

    expected = raster("local")
    monkeypatch.delattr("gisrisk.field.fast.Field.tiles")
    assert np.array_equal(raster("cluster", "--scheduler", staffed.address), expected)
    assert staffed.jobs() == set()


def test_a_worker_that_joins_and_one_that_is_killed_change_nothing(staffed, field, local):
    with closing(cluster.Cluster(staffed.address)) as connection:
        tiles = tiles_on(connection, field)
        found = [next(tiles)]
        staffed.start_workers(1)
        # The first dies holding tiles that the client has yet to fetch.
        assert any(staffed.observer.has_what().values())
        staffed.kill(staffed.processes[1])
        assert_same([*found, *tiles], local)


def test_few_tiles_wait_and_the_client_listens_on_no_port(staffed, field, monkeypatch):
    monkeypatch.setattr(cluster, "TILES_AHEAD", 4)

    def listening():
        return {each.laddr for each in psutil.Process().net_connections() if each.status == psutil.CONN_LISTEN}

    before, held = listening(), []
    with closing(cluster.Cluster(staffed.address)) as connection:
        for _ in tiles_on(connection, field):
            held.append(staffed.observer.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))
        assert listening() == before
    assert len(held) == 100
    # Dask lets go of fetched tiles in batches, a moment later.
    assert 0 < max(held) < len(held) / 4


def test_a_tile_may_take_longer_to_fetch_than_a_poll(staffed, field, local, monkeypatch):
    gather = distributed.Client._gather_remote

    async def slowly(client, *arguments):
        await asyncio.sleep(0.3)
        return await gather(client, *arguments)

    monkeypatch.setattr(cluster, "_POLL_S", 0.05)
    monkeypatch.setattr(distributed.Client, "_gather_remote", slowly)
    with closing(cluster.Cluster(staffed.address)) as connection:
        (tile,) = tiles_on(connection, field, [local[50][:2]])
    assert np.array_equal(tile.values, local[50].values)


def test_an_error_on_a_worker_is_told_in_a_line(staffed):
    with closing(cluster.Cluster(staffed.address)) as connection, pytest.raises(cluster.ClusterError, match="its logs"):
        list(connection.tiles(None, GRID, [(0, 0)]))


def test_the_next_run_removes_what_a_killed_client_left(staffed, field):
    killed = cluster.Cluster(staffed.address)
    list(tiles_on(killed, field, [(0, 0)]))
    killed._client.close()
    assert len(staffed.jobs()) == 1
    with closing(cluster.Cluster(staffed.address)) as connection:
        list(tiles_on(connection, field, [(0, 0)]))
    assert staffed.jobs() == set()


@pytest.mark.parametrize(("preload", "words"), [(OTHER_VERSION, "has gisrisk 0.0.1"), (NO_GISRISK, "can't load")])
def test_a_worker_without_this_gisrisk_is_refused(staffed, tmp_path, preload, words):
    (worker,) = staffed.start_workers(1, "--preload", preload)
    try:
        message = refusal(staffed.address, tmp_path)
    finally:
        staffed.kill(worker)
    assert message.startswith("Worker tcp://127.0.0.1:")
    assert words in message
    assert gisrisk.__version__ in message


def test_a_cluster_that_is_empty_or_fails_mid_run(bare, field, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 2.0)
    monkeypatch.setattr(cluster, "WITHOUT_WORKERS_S", 1.0)
    assert "has no workers" in refusal(bare.address, tmp_path)

    (worker,) = bare.start_workers(1)
    with (
        closing(cluster.Cluster(bare.address)) as first,
        closing(cluster.Cluster(bare.address)) as second,
        closing(cluster.Cluster(bare.address)) as third,
    ):
        bare.kill(worker)
        with pytest.raises(cluster.ClusterError, match="no workers for 1 s"):
            list(tiles_on(first, field))

        bare.start_workers(1, "--preload", OTHER_VERSION)
        with pytest.raises(cluster.ClusterError, match=r"has gisrisk 0\.0\.1"):
            list(tiles_on(second, field))

        def corners():
            yield 0, 0
            bare.observer.close()
            bare.scheduler.kill()
            yield from field.corners(GRID, TILE_CELLS)

        with pytest.raises(cluster.ClusterError, match="failed during the run"):
            list(tiles_on(third, field, corners()))


def test_an_unreachable_scheduler_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert f"No dask scheduler answered at {address}" in refusal(address, tmp_path)


@pytest.mark.parametrize("address", ["", "127.0.0.1", "127.0.0.1:port", "127.0.0.1:99999", "http://127.0.0.1:0"])
def test_what_is_no_address_is_refused(address, tmp_path):
    assert "is not the address of a scheduler" in refusal(address, tmp_path)


def test_the_missing_extra_is_named(staffed, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "gisrisk[cluster]" in refusal(staffed.address, tmp_path)
