"""Keeps GDAL and PROJ off the network, whatever a file refers to and whatever the environment allows."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import pyproj.network

NO_CONNECTION = "offline://gisrisk"
"""GDAL has no switch for the network. But curl, which it uses, gives up at a proxy of a kind that it doesn't know."""

GDAL_OFFLINE = {
    "GDAL_HTTP_PROXY": NO_CONNECTION,
    "GDAL_HTTPS_PROXY": NO_CONNECTION,
    # A path in /vsicurl may name a proxy of its own.
    "CPL_VSIL_CURL_ALLOWED_FILENAME": NO_CONNECTION,
}


@contextmanager
def without_proxy_exemptions() -> Iterator[None]:
    """Curl would go straight to the hosts that the environment exempts from a proxy."""
    exempt = {name: os.environ.pop(name) for name in ("no_proxy", "NO_PROXY") if name in os.environ}
    try:
        yield
    finally:
        os.environ.update(exempt)


def keep_proj_offline() -> None:
    """For the rest of the process, since the writers must shift a datum just as the readers did."""
    pyproj.network.set_network_enabled(False)
    # Each library that brings GDAL brings a PROJ of its own, which only the environment reaches.
    os.environ["PROJ_NETWORK"] = "OFF"
