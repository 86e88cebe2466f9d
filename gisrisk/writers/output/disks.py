"""Full disks, and names of files that are taken or that GDAL misreads."""

import errno
import os
import re
import shutil
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import shorten

from gisrisk.i18n import Text

DISK_FULL = (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))

# pyogrio takes these for the syntax of an archive or a URL, and would write somewhere else.
_URL_MARKS = re.compile("[!;]")
_GEOPACKAGE_LIBRARIES = ("pyogrio", "sqlite3")


class GeoPackageError(OSError):
    """GDAL left a file unfinished, and raised no error."""


@contextmanager
def explaining_failure(folder: Path) -> Iterator[None]:
    """Turns each library's way of meeting a full disk into an OSError that names the user's folder."""
    try:
        yield
    except Exception as error:
        if isinstance(error, OSError) and error.errno in DISK_FULL:
            message = Text("output.disk_full", reason=error.strerror)
        elif isinstance(error, GeoPackageError) or type(error).__module__.startswith(_GEOPACKAGE_LIBRARIES):
            # They may only say that a table is missing, or that a transaction failed.
            message = Text("output.geopackage_failed", reason=shorten(str(error), 120))
        else:
            raise
        raise OSError(Text("output.nothing_changed", folder=str(folder), message=message)) from error


def backup_name(folder: Path, name: str) -> str:
    """Returns a name such as `map.backup.png` or `map.backup1.png` that is free in `folder`."""
    candidates = (Path(name).with_suffix(f".backup{number or ''}{Path(name).suffix}") for number in count())
    return next(path.as_posix() for path in candidates if not os.path.lexists(folder / path))


def legible_name(path: Path) -> str:
    """Returns the name as text that a file can hold. Bytes that the locale can't read are taken for UTF-8."""
    return path.name.encode(errors=sys.getfilesystemencodeerrors()).decode(errors="replace")


def require_indexed(geopackage: Path, layer: str) -> None:
    """Fails if a layer's spatial index is unfinished. GDAL builds it on closing the file, and reports no failure."""
    # The triggers are made last.
    query = "SELECT 1 FROM sqlite_master WHERE type = 'trigger' AND tbl_name = ? AND name GLOB 'rtree_*_delete'"
    with closing(sqlite3.connect(geopackage)) as database:
        if not database.execute(query, [layer]).fetchall():
            raise GeoPackageError(f"layer {layer} was left unfinished")


@contextmanager
def reachable_by_gdal(directory: Path) -> Iterator[Path]:
    """Yields `directory`; or, if GDAL would misread its path, a temporary one, whose files then move into it."""
    # GDAL takes every name to be in UTF-8, whatever the locale.
    if not _URL_MARKS.search(str(directory)) and os.fsencode(directory) == str(directory).encode(errors="replace"):
        yield directory
        return
    with TemporaryDirectory(prefix="gisrisk-", ignore_cleanup_errors=True) as scratch:
        yield Path(scratch)
        for path in list(Path(scratch).iterdir()):
            # Copied, so that they take the permissions of their new folder.
            (shutil.copytree if path.is_dir() else shutil.copyfile)(path, directory / path.name)
