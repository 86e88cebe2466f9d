"""Connects to the cluster that a run was given, or says why it can't."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING

from gisrisk.diagnostics import InputError, Where, input_error

if TYPE_CHECKING:
    from gisrisk.field.cluster import Cluster


@contextmanager
def connected(scheduler: str | None) -> Iterator["Cluster | None"]:
    if scheduler is None:
        yield None
        return
    if not find_spec("distributed"):
        raise input_error(Where(), "cluster-extra-missing")
    from gisrisk.field.cluster import Cluster, ClusterError

    try:
        cluster = Cluster(scheduler)
    except ClusterError as error:
        raise InputError([error.problem]) from None
    with closing(cluster):
        yield cluster
