"""Results that appear whole or not at all, and never cost the user a file."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

from gisrisk.diagnostics import InputError, Problem, Where
from gisrisk.writers.output.disks import FULL, explaining_failure, reachable_by_gdal
from gisrisk.writers.output.workspace import Workspace, files_in, fingerprint, rename, workspace

MANIFEST = ".gisrisk-results.json"

# What GDAL and SQLite keep beside a file. Left beside its successor, they would show old statistics and overviews,
# or replay old pages into the new database.
_SIDECARS = (".aux.xml", ".ovr", "-wal", "-shm", "-journal")

Plan = Callable[[Path], tuple[list[str], dict[str, str]]]
"""From the directory of new files to the names that they displace: those to remove, and those to rename."""


@contextmanager
def replacing(folder: Path, *, keep: Iterable[Path] = (), command: str = "run") -> Iterator[Path]:
    """Yield an empty directory, whose files go into `folder` if the block ends without an error.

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
        renamed = _backups(folder, [name for name in written if name not in earlier])
        return [*_with_sidecars([*written, *retired]), MANIFEST], renamed

    with _staging(folder, plan, unchanged(_read_manifest(folder))) as directory:
        yield directory


@contextmanager
def replacing_files(paths: Sequence[Path], *, keep: Iterable[Path] = ()) -> Iterator[list[Path]]:
    """Yield paths of the same names, whose files replace `paths` if the block ends without an error.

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
    """Yield an empty directory, whose files go into `folder` together, unless it has a file of one of their names."""
    folder = folder.resolve()

    def plan(new: Path) -> tuple[list[str], dict[str, str]]:
        if taken := [folder / name for name in _with_sidecars(files_in(new)) if (folder / name).exists()]:
            raise InputError(Problem(Where(str(at)), "It exists already.", "Choose another folder.") for at in taken)
        return [], {}

    with _staging(folder, plan, []) as directory:
        yield directory


@contextmanager
def _staging(folder: Path, plan: Plan, doomed: list[str]) -> Iterator[Path]:
    """`doomed` are files known to be displaced. If a program holds one, it is better said before the work."""
    with explaining_failure(folder), _workspace_for(folder) as space:
        with space.turn(), _refusing_held_files(space, folder):
            for path in (folder / name for name in doomed if (folder / name).exists()):
                rename(path, path)
        with reachable_by_gdal(space.new) as directory:
            yield directory
        if space.home == folder:
            _swap(space, plan)
        elif not _made_at_once(folder, space, plan):
            with _workspace_for(folder) as inner:
                for path in space.new.iterdir():
                    rename(path, inner.new / path.name)
                _swap(inner, plan)


def _made_at_once(folder: Path, space: Workspace, plan: Plan) -> bool:
    """Whether the new files became the folder. If not, it exists now: another run may have made it meanwhile."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    if not folder.exists():
        plan(space.new)
        with suppress(OSError):
            rename(space.new, folder)
            return True
    folder.mkdir(exist_ok=True)
    return False


def _swap(space: Workspace, plan: Plan) -> None:
    with space.turn():
        removed, renamed = plan(space.new)
        with _refusing_held_files(space, space.home):
            space.swap(removed, renamed)


@contextmanager
def _workspace_for(folder: Path) -> Iterator[Workspace]:
    """A workspace on the folder's own disk: in it, or in the nearest folder above that exists."""
    with ExitStack() as stack:
        try:
            home = next((path for path in (folder, *folder.parents) if path.exists()), folder)
            if home.is_file():
                raise _refusal(home, "This is a file, but a folder is needed here.", "Choose another place.")
            space = stack.enter_context(workspace(home))
        except OSError as error:
            if error.errno in FULL:
                raise
            message = f"Can't write here: {error.strerror}."
            raise _refusal(folder, message, "Choose a folder that you may write to.") from error
        yield space


@contextmanager
def _refusing_held_files(space: Workspace, folder: Path) -> Iterator[None]:
    """Windows renames no file that a program has open, not even to its own name."""
    try:
        yield
    except OSError as error:
        if error.errno in FULL:
            raise
        paths = [Path(name) for name in (error.filename, error.filename2) if name]
        culprit = next((path for path in paths if not path.is_relative_to(space.root)), folder)
        raise _refusal(
            culprit,
            f"Can't be replaced: {error.strerror}.",
            "Close it in QGIS or whatever program has it open and run again, or write the results elsewhere.",
        ) from error


def _check_replaceable(paths: Sequence[Path], keep: list[Path]) -> None:
    for path in paths:
        if _is_among(path, keep):
            raise _refusal(path, "A result would overwrite this input.", "Write the results elsewhere.")
        if path.is_dir():
            raise _refusal(path, "This folder has the name of a result.", "Rename it, or write the results elsewhere.")


def _is_among(path: Path, others: list[Path]) -> bool:
    return path.exists() and any(other.exists() and path.samefile(other) for other in others)


def _with_sidecars(names: list[str]) -> list[str]:
    return list(dict.fromkeys(name + suffix for name in names for suffix in ("", *_SIDECARS)))


def _backups(folder: Path, names: list[str]) -> dict[str, str]:
    """Free names for those of the files that exist, and for their sidecars."""
    renamed: dict[str, str] = {}
    for name in names:
        if (folder / name).exists():
            candidates = (Path(name).with_suffix(f".backup{number or ''}{Path(name).suffix}") for number in count())
            free = next(path.as_posix() for path in candidates if not (folder / path).exists())
            renamed |= dict(zip(_with_sidecars([name]), _with_sidecars([free]), strict=True))
    return renamed


def _read_manifest(folder: Path) -> dict[str, list[str | None]]:
    """The command and fingerprint of each earlier result that is still there. A damaged manifest proves nothing."""
    try:
        entries = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        paths = {name: (folder / name).resolve() for name in entries}
        return {name: entries[name] for name, path in paths.items() if path.is_relative_to(folder) and path.is_file()}
    except (OSError, ValueError, TypeError):
        return {}


def _refusal(path: Path, message: str, hint: str) -> InputError:
    return InputError([Problem(Where(file=str(path)), message, hint)])
