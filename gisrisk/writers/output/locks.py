"""File locks, which die with their process."""

import errno
import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

TURN = ".gisrisk-lock"
# A turn takes milliseconds, so a run that keeps it this long has been suspended.
PATIENCE_S = 60.0

_BUSY = (errno.EAGAIN, errno.EACCES)
_POLL_S = 0.01


def try_lock(file: IO[bytes]) -> bool | None:
    """Whether the lock was free and is now ours. None on a disk that has no locks, as some network shares."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return False if error.errno in _BUSY else None
    return True


@contextmanager
def turn_in(folder: Path) -> Iterator[None]:
    """Lets one run at a time rearrange `folder`, and leaves nothing in it."""
    path = folder / TURN
    with ExitStack() as stack:
        # A user may be allowed to make folders here but no files, as in the root of a Windows disk.
        with suppress(PermissionError):
            file = _wait_for(path)
            stack.callback(_release, file, path)
        yield


def _wait_for(path: Path) -> IO[bytes]:
    deadline = time.monotonic() + PATIENCE_S
    while time.monotonic() < deadline:
        with ExitStack() as stack:
            file = stack.enter_context(path.open("ab"))
            # The run before may have deleted the file since we opened it.
            if try_lock(file) is not False and _is_at(file, path):
                stack.pop_all()
                return file
        time.sleep(_POLL_S)
    raise TimeoutError(errno.ETIMEDOUT, f"Another run has held this folder for {PATIENCE_S:g} s")


def _is_at(file: IO[bytes], path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(file.fileno()), path.stat())
    except FileNotFoundError:
        return False


def _release(file: IO[bytes], path: Path) -> None:
    with file, suppress(OSError):
        if sys.platform == "win32":
            # Windows deletes no open file: neither ours, nor one that the next run has opened since.
            file.close()
        path.unlink()
