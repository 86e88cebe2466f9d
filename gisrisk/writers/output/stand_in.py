"""Shows a copy of a folder, made of hard links, while the folder itself is changed under a hidden name.

Linux exchanges two directories in one step, so a kill at any instant leaves all the old files or all the new. The
second exchange brings back the folder itself, so a shell, a container or a file manager that has it open keeps it.
"""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gisrisk.writers.output.disks import backup_name

_renameat2 = getattr(ctypes.CDLL(None, use_errno=True), "renameat2", None) if sys.platform == "linux" else None
_AT_FDCWD, _RENAME_EXCHANGE = -100, 2


@contextmanager
def covering(folder: Path, work: Path) -> Iterator[Path]:
    """Yields where `folder`, which holds the workspace `work`, now is: hidden, or in place if it can't be hidden."""
    hidden, status = _hidden(folder), folder.stat()
    try:
        # It fails for a mount point, a read-only parent or a subfolder, in which another program may be at work.
        with suppress(OSError):
            if sys.platform == "linux" and _renameat2 and status.st_uid == os.geteuid():
                hidden.mkdir()
                os.chown(hidden, -1, status.st_gid)
                shutil.copystat(folder, hidden)
                for path in set(folder.iterdir()) - {work}:
                    os.link(path, hidden / path.name, follow_symlinks=False)
                shutil.copytree(work, hidden / work.name, copy_function=os.link)
                _exchange(folder, hidden)
        yield folder if os.path.samestat(folder.stat(), status) else hidden
    finally:
        if not os.path.samestat(folder.stat(), status):
            _exchange(folder, hidden)
        clear(folder)


def clear(folder: Path) -> None:
    """Removes the hidden twin of a locked folder. What another program has saved in it goes into the folder."""
    hidden = _hidden(folder)
    with suppress(OSError):
        if hidden.is_symlink() or hidden.stat().st_uid != folder.stat().st_uid:
            return
        for path in list(hidden.iterdir()):
            if path.name.startswith(".gisrisk-") and path.is_dir():
                shutil.rmtree(path)
            elif path.lstat().st_nlink > 1 and (path.is_symlink() or not path.is_dir()):
                path.unlink()
            else:
                is_taken = os.path.lexists(folder / path.name)
                path.rename(folder / (backup_name(folder, path.name) if is_taken else path.name))
        hidden.rmdir()


def _hidden(folder: Path) -> Path:
    return folder.parent / f".gisrisk-twin-{folder.name}"


def _exchange(one: Path, other: Path) -> None:
    if not _renameat2 or _renameat2(_AT_FDCWD, bytes(one), _AT_FDCWD, bytes(other), _RENAME_EXCHANGE):
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()), str(one))
