"""Keeps GDAL and PROJ off the network, whatever a file refers to and whatever the environment allows."""

import os
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field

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
    """Hides `no_proxy` for a while: curl would connect straight to the hosts that it lists."""
    exempt = {name: os.environ.pop(name) for name in ("no_proxy", "NO_PROXY") if name in os.environ}
    try:
        yield
    finally:
        os.environ.update(exempt)


@dataclass
class _Callers:
    """The threads that are inside `keep_proj_offline`, and the process's settings from before the first came in."""

    threads: set[int] = field(default_factory=set)
    default: bool = False
    variable: str | None = None


_callers, _lock = _Callers(), threading.Lock()


@contextmanager
def keep_proj_offline() -> Iterator[None]:
    """Stops PROJ from downloading datum grids inside a `with` block, or in a function under `@keep_proj_offline()`.

    It holds for the calling thread and for the threads started meanwhile. It may be nested, and entered from several
    threads: each gets its own setting back as it leaves, and the last restores the process's default and environment.
    """
    # Imported here to keep `gisrisk --help` quick. pyproj reads PROJ_NETWORK on import, so this must come first.
    from pyproj.network import is_network_enabled, set_network_enabled

    thread = threading.get_ident()
    if thread in _callers.threads:
        yield
        return
    with _lock:
        # A thread that is new to pyproj would inherit "off" from another caller, in place of the process's default.
        was_enabled = is_network_enabled() or (bool(_callers.threads) and _callers.default)
        if not _callers.threads:
            _callers.default, _callers.variable = _swap_default(False), os.environ.get("PROJ_NETWORK")
        _callers.threads.add(thread)
        set_network_enabled(False)
        # Each library that brings GDAL brings a PROJ of its own, which only the environment reaches.
        os.environ["PROJ_NETWORK"] = "OFF"
    try:
        yield
    finally:
        with _lock:
            _callers.threads.remove(thread)
            set_network_enabled(was_enabled)
            if (default := _callers.default and not _callers.threads) != was_enabled:
                _swap_default(default)
            if not _callers.threads:
                os.environ.pop("PROJ_NETWORK", None)
                os.environ.update({} if _callers.variable is None else {"PROJ_NETWORK": _callers.variable})


def _swap_default(is_enabled: bool) -> bool:
    """Sets whether new threads may use PROJ's network, and returns the former setting.

    pyproj reads and sets this default only together with the current thread's own setting, so a spare thread does it.
    """
    from pyproj.network import is_network_enabled, set_network_enabled

    def swap() -> bool:
        before = is_network_enabled()
        set_network_enabled(is_enabled)
        return before

    with ThreadPoolExecutor(1) as spare:
        return spare.submit(swap).result()
