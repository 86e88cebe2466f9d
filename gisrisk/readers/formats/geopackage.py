"""What a GeoPackage holds, where GDAL gives something else. SQLite enforces neither a column's type nor a count."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from gisrisk.diagnostics import Where
from gisrisk.readers.files.sizes import require_few
from gisrisk.readers.files.text import refusal
from gisrisk.site.size_limits import MAX_FEATURES, MAX_VIEW_STEPS


def undo_unfinished_edit(copy: Path) -> None:
    """SQLite does so from its journal at the first reading, but not for GDAL, which opens the file read-only."""
    with _opened(copy) as database:
        database.execute("SELECT 1 FROM sqlite_master")


def try_views(path: Path, where: Where) -> None:
    """GDAL asks each view for a row as it lists the layers, and can't be stopped if none ever comes."""
    with _opened(path) as database:
        for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'view'").fetchall():
            with suppress(sqlite3.Error):
                _first_row(database, f"SELECT 1 FROM {_quoted(name)} LIMIT 1", replace(where, layer=name))


def count_rows(path: Path, layer: str, where: Where) -> int | None:
    """Raises InputError beyond the limits. GDAL goes by a stored count, which other editors leave stale."""
    with _opened(path) as database:
        query = "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ? COLLATE NOCASE"
        size = next((f"length({_quoted(name)})" for (name,) in database.execute(query, [layer])), "0")
        # A view may go on without end.
        sizes = f"SELECT {size} AS size FROM {_quoted(layer)} LIMIT {MAX_FEATURES + 1}"
        rows, geometry_bytes = _first_row(database, f"SELECT count(*), total(size) FROM ({sizes})", where)
        require_few(where, rows, geometry_bytes=int(geometry_bytes))
        return int(rows)
    return None


def row_ids(path: Path, layer: str) -> list[int] | None:
    """A view has none."""
    with _opened(path) as database:
        if _is_table(database, layer):
            return [row for (row,) in database.execute(f"SELECT rowid FROM {_quoted(layer)} ORDER BY 1")]
    return None


def restore_misfits(path: Path, layer: str, columns: dict[str, tuple[str, list[Any]]], fids: list[int]) -> None:
    """`columns` have GDAL's type and cells. In a numeric one it reads "1 500,5" as 1, and in a whole one 0.5 as 0."""
    with _opened(path) as database:
        if not (columns and _is_table(database, layer)):
            return
        rows = {fid: row for row, fid in enumerate(fids)}
        for name, (dtype, cells) in columns.items():
            column, kept = _quoted(name), "'null', 'integer'" + ", 'real'" * (np.dtype(dtype).kind == "f")
            query = f"SELECT rowid, {column} FROM {_quoted(layer)} WHERE typeof({column}) NOT IN ({kept})"
            for fid, value in database.execute(query):
                if fid in rows:
                    cells[rows[fid]] = value


@contextmanager
def _opened(path: Path) -> Iterator[sqlite3.Connection]:
    """What plain SQLite can't do, such as a view that calls GDAL's functions, is left to GDAL."""
    with closing(sqlite3.connect(path)) as database, suppress(sqlite3.Error):
        database.text_factory = lambda content: content.decode(errors="replace")
        yield database


def _first_row(database: sqlite3.Connection, query: str, where: Where) -> Any:
    database.set_progress_handler(lambda: True, MAX_VIEW_STEPS)
    try:
        return database.execute(query).fetchone()
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_INTERRUPT:
            raise refusal(where, "The view's query takes too long.", "Save it as a table, or delete it.") from None
        raise


def _is_table(database: sqlite3.Connection, layer: str) -> bool:
    query = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ? COLLATE NOCASE"
    return database.execute(query, [layer]).fetchone() is not None


def _quoted(name: object) -> str:
    return '"' + str(name).replace('"', '""') + '"'
