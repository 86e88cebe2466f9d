"""A hidden directory where results are made, and from which they are swapped into the folder that holds it.

No system renames several files at once. So a swap is a list of renames, written to a journal before the first is made.
If it stops halfway it is undone: by this run; if that is killed, by a watcher, which is this module run as a program;
and if that is killed too, by the next run. A lock tells a dead run's workspace from a live one's.
"""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from gisrisk.writers.output.locks import try_lock, turn_in

_PREFIX = ".gisrisk-work-"
# On Windows a virus scanner holds each new file for a moment.
_PAUSES_S = (0.01, 0.1, 0.3, 0.6)


class Workspace:
    """Results are written to `new`. The files that they displace wait in `old` until the swap is complete."""

    def __init__(self, root: Path) -> None:
        self.root, self.home = root, root.parent
        self.new, self.old = root / "new", root / "old"
        self.lock, self.journal = root / "lock", root / "journal.json"

    @contextmanager
    def turn(self) -> Iterator[None]:
        """While it lasts, `home` holds no unfinished swap, and no other run changes it."""
        with turn_in(self.home):
            for root in self.home.glob(_PREFIX + "*"):
                if root != self.root:
                    Workspace(root)._clear_if_abandoned()
            yield

    def swap(self, removed: list[str], renamed: dict[str, str]) -> None:
        """In a `turn`, rename and remove the named files of `home`, where they exist, and move the new ones in.

        All old files leave before any new one comes. JSON files, which scripts wait for, leave first and come last.
        """
        home, coming = self.home, sorted(files_in(self.new), key=_is_json)
        leaving = {name: self.old / name for name in removed} | {name: home / to for name, to in renamed.items()}
        names = sorted((name for name in leaving if os.path.lexists(home / name)), key=_is_json, reverse=True)
        moves = [(home / name, leaving[name]) for name in names] + [(self.new / name, home / name) for name in coming]

        entries = [(a.relative_to(home).as_posix(), b.relative_to(home).as_posix(), fingerprint(a)) for a, b in moves]
        draft = self.journal.with_suffix(".draft")
        draft.write_text(json.dumps(entries), encoding="utf-8")
        with self._watched():
            try:
                rename(draft, self.journal)
                for source, target in moves:
                    target.parent.mkdir(parents=True, exist_ok=True)
                    rename(source, target)
                self.journal.unlink()
            finally:
                self.undo()

    def undo(self) -> None:
        """Take back an unfinished swap, leaving alone whatever has been put in its files' places since."""
        if not self.journal.exists():
            return
        for source_name, target_name, moved in reversed(json.loads(self.journal.read_text(encoding="utf-8"))):
            source, target = self.home / source_name, self.home / target_name
            # A program that holds a displaced file open may have written to it, but it is still the same file.
            is_same = target.is_relative_to(self.old) or fingerprint(target) == moved
            # A folder of results may have come from somebody else, journal and all.
            is_inside = all(path.parent.resolve().is_relative_to(self.home) for path in (source, target))
            if is_same and is_inside and os.path.lexists(target) and not os.path.lexists(source):
                rename(target, source)
        self.journal.unlink()

    def remove(self) -> None:
        """Delete the workspace, unless it still holds earlier results that the next run must put back."""
        if not self.journal.exists():
            shutil.rmtree(self.root, ignore_errors=True)

    def _clear_if_abandoned(self) -> None:
        with suppress(OSError, ValueError, TypeError):
            with self.lock.open("ab") as lock:
                if not try_lock(lock):
                    return
                self.undo()
            self.remove()

    @contextmanager
    def _watched(self) -> Iterator[None]:
        """Nobody waits for the watcher to start: it learns of this process's death by the end of its input."""
        with ExitStack() as stack:
            # Inside another program, such as QGIS, `sys.executable` may be that program.
            if Path(sys.executable or "").name.lower().startswith("python"):
                with suppress(OSError):
                    watcher = subprocess.Popen(
                        [sys.executable, "-E", "-S", "-m", __name__, self.root],
                        cwd=Path(__file__).parents[2],
                        stdin=subprocess.PIPE,
                        start_new_session=True,
                        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                    )
                    stack.enter_context(watcher)
                    stack.callback(watcher.kill)
            yield


@contextmanager
def workspace(home: Path) -> Iterator[Workspace]:
    """A new workspace in `home`, a resolved path, after clearing up those of killed runs."""
    # Not `mkdtemp`: on Windows the results would inherit its owner-only permissions.
    space = Workspace(home / (_PREFIX + secrets.token_hex(4)))
    with ExitStack() as stack:
        stack.callback(space.remove)
        with space.turn():
            space.root.mkdir()
            try_lock(stack.enter_context(space.lock.open("wb")))
        space.new.mkdir()
        yield space


def rename(source: Path, target: Path) -> None:
    for pause_s in _PAUSES_S:
        with suppress(PermissionError):
            source.rename(target)
            return
        time.sleep(pause_s)
    source.rename(target)


def files_in(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def fingerprint(path: Path) -> str | None:
    """What changes when a file is edited but not when it is renamed, without reading all of a large raster."""
    try:
        with path.open("rb") as file:
            status = os.fstat(file.fileno())
            return f"{status.st_size} {status.st_mtime_ns} {zlib.crc32(file.read(2**20))}"
    except OSError:
        return None


def _is_json(name: str) -> bool:
    return name.endswith(".json")


def _watch(space: Workspace) -> None:
    sys.stdin.buffer.read()
    with suppress(OSError), space.turn():
        space.undo()
        space.remove()


if __name__ == "__main__":
    _watch(Workspace(Path(sys.argv[1])))
