"""Results that appear whole or not at all, and never cost the user a file."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from gisrisk.diagnostics import InputError, Where, error, input_error
from gisrisk.writers.output.disks import DISK_FULL, backup_name, explaining_failure, reachable_by_gdal
from gisrisk.writers.output.workspace import (
    Plan,
    files_in,
    fingerprint,
    locked,
    move_in,
    refusing_if_held,
    rename,
    workspace,
)

MANIFEST = ".gisrisk-results.json"

# What GDAL and SQLite keep beside a file. Left beside its successor, they would show old statistics and overviews,
# or replay old pages into the new database.
_SIDECARS = (".aux.xml", ".ovr", "-wal", "-shm", "-journal")


@contextmanager
def replacing(folder: Path, *, keep: Iterable[Path] = (), command: str = "run") -> Iterator[Path]:
    """Yields an empty directory, whose files go into `folder` if the block ends without an error.

    A hidden manifest records what was written. Files that the same `command` wrote before and no longer writes are
    removed, unless they have changed since. A file of the user's that has a result's name is renamed, as
    `map.backup.png`. The paths in `keep` are never touched.
    """
    folder, keep = folder.resolve(), list(keep)

    def unchanged(entries: dict[str, list[str | None]]) -> list[str]:
        paths = {name: folder / name for name in entries if not _is_among(folder / name, keep)}
        return [name for name, path in paths.items() if entries[name] == [command, fingerprint(path)]]

    def plan(new: Path) -> tuple[list[str], dict[str, str]]:
        written = [name for name in files_in(new) if name != MANIFEST]
        _check_replaceable([folder / name for name in _with_sidecars(written)], keep)
        earlier = _read_manifest(folder)
        others = {name: entry for name, entry in earlier.items() if name not in written}
        retired = unchanged(others)
        manifest = {name: entry for name, entry in others.items() if name not in retired}
        manifest |= {name: [command, fingerprint(new / name)] for name in written}
        (new / MANIFEST).write_text(json.dumps(manifest, indent=1), encoding="utf-8")
        users = [name for name in written if name not in earlier and (folder / name).exists()]
        renamed = {name + end: backup_name(folder, name) + end for name in users for end in ("", *_SIDECARS)}
        return [*_with_sidecars([*written, *retired]), MANIFEST], renamed

    with _staging(folder, plan, unchanged(_read_manifest(folder))) as directory:
        yield directory


@contextmanager
def replacing_files(paths: Sequence[Path], *, keep: Iterable[Path] = ()) -> Iterator[list[Path]]:
    """Yields paths of the same names, whose files replace `paths` if the block ends without an error.

    Those of one folder are replaced together, with any other file that is written beside them.
    """
    keep = list(keep)
    _check_replaceable(paths, keep)

    def staging(folder: Path) -> Path:
        def plan(new: Path) -> tuple[list[str], dict[str, str]]:
            replaced = _with_sidecars(files_in(new))
            _check_replaceable([folder / name for name in replaced], keep)
            return replaced, {}

        names = [path.name for path in paths if folders[path] == folder]
        return stack.enter_context(_staging(folder, plan, names))

    folders = {path: path.parent.resolve() for path in paths}
    with ExitStack() as stack:
        directories = {folder: staging(folder) for folder in dict.fromkeys(folders.values())}
        yield [directories[folders[path]] / path.name for path in paths]


@contextmanager
def replacing_file(path: Path, *, keep: Iterable[Path] = ()) -> Iterator[Path]:
    with replacing_files([path], keep=keep) as (draft,):
        yield draft


@contextmanager
def adding(folder: Path) -> Iterator[Path]:
    """Yields an empty directory, whose files go into `folder` together, unless it has a file of one of their names."""
    folder = folder.resolve()

    def plan(new: Path) -> tuple[list[str], dict[str, str]]:
        if taken := [folder / name for name in _with_sidecars(files_in(new)) if (folder / name).exists()]:
            raise InputError(error(Where(str(path)), "output-exists-already") for path in taken)
        return [], {}

    with _staging(folder, plan, []) as directory:
        yield directory


@contextmanager
def _staging(folder: Path, plan: Plan, replaced: list[str]) -> Iterator[Path]:
    """Yields the directory for the new files. `replaced` are checked first, so that an open file wastes no work."""
    with explaining_failure(folder), ExitStack() as stack:
        work = _enter_workspace(stack, folder)
        with locked(work):
            for path in (folder / name for name in replaced if (folder / name).exists()):
                # Windows renames no file that a program has open, not even to its own name.
                with refusing_if_held(path):
                    rename(path, path)
        new = work / "new"
        with reachable_by_gdal(new) as directory:
            yield directory
        if work.parent != folder:
            folder.parent.mkdir(parents=True, exist_ok=True)
            if not folder.exists():
                plan(new)
                with suppress(OSError):
                    rename(new, folder)
                    return
            # Another run has made the folder meanwhile.
            folder.mkdir(exist_ok=True)
            work = _enter_workspace(stack, folder)
            for path in new.iterdir():
                rename(path, work / "new" / path.name)
        move_in(work, plan)


def _enter_workspace(stack: ExitStack, folder: Path) -> Path:
    """Makes a workspace on the folder's own disk: in it, or in the nearest folder above that exists."""
    try:
        nearest = next((path for path in (folder, *folder.parents) if path.exists()), folder)
        if nearest.is_file():
            raise input_error(Where(str(nearest)), "output-folder-is-file")
        return stack.enter_context(workspace(nearest))
    except OSError as failure:
        if failure.errno in DISK_FULL:
            raise
        raise input_error(Where(str(folder)), "output-not-writable", reason=failure.strerror) from failure


def _check_replaceable(paths: Sequence[Path], keep: list[Path]) -> None:
    for path in paths:
        if _is_among(path, keep):
            raise input_error(Where(str(path)), "output-overwrites-input")
        if path.is_dir():
            raise input_error(Where(str(path)), "output-name-is-folder")


def _is_among(path: Path, others: list[Path]) -> bool:
    return path.exists() and any(other.exists() and path.samefile(other) for other in others)


def _with_sidecars(names: list[str]) -> list[str]:
    return list(dict.fromkeys(name + suffix for name in names for suffix in ("", *_SIDECARS)))


def _read_manifest(folder: Path) -> dict[str, list[str | None]]:
    """Returns the command and fingerprint of each earlier result still there. A damaged manifest gives none."""
    try:
        entries = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        paths = {name: (folder / name).resolve() for name in entries}
        return {name: entries[name] for name, path in paths.items() if path.is_relative_to(folder) and path.is_file()}
    except (OSError, ValueError, TypeError):
        return {}
