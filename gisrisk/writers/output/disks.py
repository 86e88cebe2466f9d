"""What a disk, or the name of a folder on it, can do to a writer."""

import errno
import os
import re
import shutil
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import shorten

FULL = (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))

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
        if isinstance(error, OSError) and error.errno in FULL:
            message = f"There is no room for the new files ({error.strerror})."
        elif isinstance(error, GeoPackageError) or type(error).__module__.startswith(_GEOPACKAGE_LIBRARIES):
            # They may only say that a table is missing, or that a transaction failed.
            message = f"A GeoPackage can't be written, most likely for lack of room ({shorten(str(error), 120)})."
        else:
            raise
        raise OSError(f"{folder}: {message} Nothing was changed. Free some space, or write to another disk.") from error


def legible_name(path: Path) -> str:
    """The name as text that a file can hold. Bytes that the locale can't read are taken for UTF-8."""
    return path.name.encode(errors=sys.getfilesystemencodeerrors()).decode(errors="replace")


def require_indexed(geopackage: Path, layer: str) -> None:
    """GDAL indexes a layer as it closes the file, and a failure there is not reported. The triggers come last."""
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
