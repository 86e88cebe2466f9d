"""Runs the gisrisk command as a process of its own. Needs nothing of QGIS."""

from __future__ import annotations

import os
import subprocess
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO

# These lead to QGIS's own Python and libraries. gisrisk has other versions, which would fail or shift coordinates.
_QGIS_VARIABLES = ("PYTHON", "PROJ_", "GDAL_", "OGR_", "CPL_", "GEOTIFF_", "QT_", "LD_LIBRARY_PATH", "DYLD_")
_COLOUR_VARIABLES = ("FORCE_COLOR", "TTY_COMPATIBLE")
_POLL_S = 0.1
_GRACE_S = 5


def clean_environment(inherited: Mapping[str, str]) -> dict[str, str]:
    """Returns the environment for gisrisk: without QGIS's variables, and with progress printed as lines."""
    unwanted = (*_QGIS_VARIABLES, *_COLOUR_VARIABLES)
    kept = {name: value for name, value in inherited.items() if not name.upper().startswith(unwanted)}
    if root := os.path.normcase(kept.get("OSGEO4W_ROOT", "")):
        folders = kept.get("PATH", "").split(os.pathsep)
        kept["PATH"] = os.pathsep.join(folder for folder in folders if not os.path.normcase(folder).startswith(root))
    return {**kept, "GISRISK_PROGRESS": "lines", "PYTHONUNBUFFERED": "1"}


def run(
    command: Sequence[str], on_line: Callable[[str], None], is_cancelled: Callable[[], bool], lang: str = "en"
) -> int | None:
    """Returns the exit status, or None if cancelled. Both functions are called in the caller's thread."""
    # GISRISK_LOG_LANG keeps the log in QGIS's language even if --lang asks for legends in the other.
    languages = {"GISRISK_LANG": lang, "GISRISK_LOG_LANG": lang}
    process = subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        env={**clean_environment(os.environ), **languages},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    # Windows can't wait on a pipe with a timeout, so a thread reads it.
    lines: SimpleQueue[str | None] = SimpleQueue()
    threading.Thread(target=_read_lines, args=(process.stdout, lines), daemon=True).start()
    try:
        while not is_cancelled():
            with suppress(Empty):
                if (line := lines.get(timeout=_POLL_S)) is None:
                    return process.wait()
                on_line(line)
        return None
    finally:
        _stop(process)


def _read_lines(stream: IO[str], lines: SimpleQueue[str | None]) -> None:
    with stream:
        for line in stream:
            lines.put(line.rstrip())
    lines.put(None)


def _stop(process: subprocess.Popen[str]) -> None:
    """Ends the process. gisrisk makes its results in a hidden folder, so the earlier ones are not lost."""
    process.terminate()
    try:
        process.wait(_GRACE_S)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
