"""Computes the raster's tiles on a dask.distributed cluster. Needs the extra `cluster`."""

import asyncio
import hashlib
import logging
import pickle
import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

import distributed

from gisrisk import footprints, version
from gisrisk.diagnostics import Problem, Where, error
from gisrisk.field.fast import TILE_CELLS, Corner, compute_tile
from gisrisk.field.grid import Grid, Tile
from gisrisk.field.threads import in_order
from gisrisk.i18n import Text

CONNECT_S = 5.0
# Long enough for a nanny to restart the last worker.
WITHOUT_WORKERS_S = 60.0
# Tiles that are submitted and not yet fetched. They wait on the workers, at 1 MiB each.
TILES_AHEAD = 256

_POLL_S = 1.0
# A tile whose worker dies just before the fetch is computed again, perhaps by one that has yet to compile.
_FETCH_S = 600.0
_JOB_PREFIX = "gisrisk-"


class ClusterError(OSError):
    """The cluster can't do the work. Its `problem` says why, and what to do."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.text)
        self.problem = problem

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.problem,)


class Cluster:
    """A connection to a scheduler that has workers, all with the same build of gisrisk as this process."""

    def __init__(self, address: str) -> None:
        logging.getLogger("distributed.client").addFilter(_is_worth_logging)
        self.address = address
        self._client = _connect(address)
        self._job = _JOB_PREFIX + self._client.id
        try:
            self._check()
        except BaseException:
            self._client.close()
            raise

    def close(self) -> None:
        """Closes the connection, and removes the model from the workers."""
        if self._client.status == "running":
            self._remove(self._job)
        self._client.close()

    def tiles(self, model: Any, grid: Grid, corners: Iterable[Corner], tile_cells: int = TILE_CELLS) -> Iterator[Tile]:
        """Yields what `Field.tiles` does, from the field's `model`. A connection serves one raster at a time."""
        client = self._client

        def submit(corner: Corner) -> Any:
            return _Pending(client.submit(_tile, self._job, corner, pure=False), self)

        with self._reporting_failures():
            for abandoned in client.run_on_scheduler(_abandoned_jobs):
                self._remove(abandoned)
            client.register_plugin(_Job(partial(compute_tile, model, grid, tile_cells)), self._job)
            yield from in_order(submit, corners, TILES_AHEAD)

    def has_workers(self) -> bool:
        if self._client.status != "running":
            raise ClusterError(error(Where(), "cluster-connection-lost", address=self.address))
        return bool(self._client.nthreads())

    def _remove(self, job: str) -> None:
        with suppress(OSError, ValueError):  # The scheduler or the job is gone already.
            self._client.unregister_worker_plugin(job)

    def _check(self) -> None:
        # Workers that were started with the run get a moment to arrive.
        try:
            self._client.wait_for_workers(1, CONNECT_S)
        except TimeoutError:
            raise ClusterError(error(Where(), "cluster-has-no-workers", address=self.address)) from None
        for address, found in self._client.run(_build, on_error="return").items():
            _require_build(Text("cluster.worker", address=address), found, _build())
        try:
            found = self._client.run_on_scheduler(_build)
        except Exception as failure:  # Whatever a foreign installation raises.
            found = failure
        _require_build(Text("cluster.scheduler"), found, _build())

    @contextmanager
    def _reporting_failures(self) -> Iterator[None]:
        try:
            yield
        except ClusterError:
            raise
        except distributed.KilledWorker as failure:
            raise ClusterError(error(Where(), "cluster-workers-died", address=failure.last_worker.address)) from None
        except distributed.comm.CommClosedError:
            raise ClusterError(error(Where(), "cluster-connection-lost", address=self.address)) from None
        except Exception as failure:  # Dask raises here whatever was raised on a worker.
            reason = str(failure).partition("\n")[0].rstrip(".") or type(failure).__name__
            raise ClusterError(error(Where(), "cluster-run-failed", address=self.address, reason=reason)) from None


class _Pending(NamedTuple):
    """A tile's future, which gives up when nobody is left to compute it. Dask's own would wait for ever."""

    future: distributed.Future
    cluster: Cluster

    def result(self) -> Tile:
        self._wait()
        return self.future.result(_FETCH_S)

    def _wait(self) -> None:
        workers_seen_at = time.monotonic()
        while time.monotonic() - workers_seen_at < WITHOUT_WORKERS_S:
            with suppress(TimeoutError):
                # Not `result`: its timeout also cuts off the fetching, and that breaks the client.
                self.future.exception(_POLL_S)
                return
            if self.cluster.has_workers():
                workers_seen_at = time.monotonic()
        raise ClusterError(
            error(Where(), "cluster-lost-workers", address=self.cluster.address, seconds=WITHOUT_WORKERS_S)
        )

    def cancel(self) -> None:
        self.future.release()


class _Job(distributed.WorkerPlugin):
    """What all tiles share. The scheduler hands a plugin once to each worker, also to one that joins later."""

    def __init__(self, compute: "partial[Tile]") -> None:
        # As bytes, so that a worker reads the model only once its build is known to match.
        self._build, self._pickled = _build(), pickle.dumps(compute, pickle.HIGHEST_PROTOCOL)

    @cached_property
    def compute(self) -> "partial[Tile]":
        _require_build(Text("cluster.worker", address=distributed.get_worker().address), _build(), self._build)
        return pickle.loads(self._pickled)


def _tile(job: str, corner: Corner) -> Tile:
    plugin = distributed.get_worker().plugins[job]
    assert isinstance(plugin, _Job)
    return plugin.compute(corner)


def _abandoned_jobs(dask_scheduler: Any) -> list[str]:
    """Returns the jobs whose client was killed before it could remove them."""
    jobs = (name for name in dask_scheduler.worker_plugins if name.startswith(_JOB_PREFIX))
    return [name for name in jobs if name.removeprefix(_JOB_PREFIX) not in dask_scheduler.clients]


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """Drops the traceback that dask logs when a client is closed while it tries to reconnect."""
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))


def _connect(address: str) -> distributed.Client:
    try:
        # Dask would take an empty address as leave to start a cluster of its own.
        host, port = distributed.comm.get_address_host_port(address)
        if not host or not 0 < port < 2**16:
            raise ValueError(address)
    except (ValueError, TypeError, NotImplementedError):
        raise ClusterError(error(Where(), "cluster-address-invalid", address=address)) from None
    try:
        with warnings.catch_warnings():
            # It compares packages that tiles never use; `_check` compares what they do.
            warnings.simplefilter("ignore", distributed.versions.VersionMismatchWarning)
            return distributed.Client(address, timeout=CONNECT_S, set_as_default=False, direct_to_workers=False)
    except OSError:
        raise ClusterError(error(Where(), "cluster-not-answering", address=address, seconds=CONNECT_S)) from None
    except (ValueError, TypeError, RuntimeError) as failure:
        reason = str(failure).rstrip(".")
        raise ClusterError(error(Where(), "cluster-cannot-connect", address=address, reason=reason)) from None


@cache
def _build() -> str:
    """Returns the version and a digest of the code behind a tile: two checkouts may differ under one version."""
    folders = Path(__file__).parent, Path(footprints.__file__).parent
    sources = sorted(path.read_text(encoding="utf-8") for folder in folders for path in folder.rglob("*.py"))
    return f"{version.__version__}+{hashlib.sha256(''.join(sources).encode()).hexdigest()[:8]}"


def _require_build(machine: str, found: object, wanted: str) -> None:
    if isinstance(found, BaseException):
        raise ClusterError(error(Where(), "cluster-lacks-gisrisk", machine=machine, wanted=wanted, reason=str(found)))
    if found != wanted:
        raise ClusterError(error(Where(), "cluster-version-differs", machine=machine, found=found, wanted=wanted))
