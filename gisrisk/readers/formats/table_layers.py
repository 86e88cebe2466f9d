"""Reads a CSV file or a workbook as layers, with their geometry in a WKT column or in columns of x and y."""

import re
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from gisrisk.diagnostics import Where, input_error
from gisrisk.readers.files.recoding import encoding_warnings
from gisrisk.readers.files.sizes import check_layer_size
from gisrisk.readers.files.text import guess_encoding, read_bytes, read_text
from gisrisk.readers.formats.raw import Geometries, RawLayer
from gisrisk.readers.formats.table import Table, read_table
from gisrisk.readers.formats.workbooks import WORKBOOKS, read_sheets
from gisrisk.readers.layers.cells import parse_number
from gisrisk.readers.layers.names import name_key, names_a_field
from gisrisk.site.layers import LAYERS
from gisrisk.site.size_limits import MAX_NESTING

_WKT_COLUMNS = {"wkt", "geometry", "geom", "геометрия"}
_EAST_COLUMNS = {"x", "х", "east", "easting", "lon", "longitude", "восток", "долгота"}
_NORTH_COLUMNS = {"y", "у", "north", "northing", "lat", "latitude", "север", "широта"}
_GROUPED = re.compile(r"-?\d{1,3}([,.])\d{3}\1\d{3}\b")


class TableFile:
    """A `Dataset` of one layer for a CSV file, or of a layer for each sheet of a workbook."""

    def __init__(self, path: Path, where: Where, encoding: str | None, stack: ExitStack) -> None:
        self._path, self._where, self._encoding = path, where, encoding
        self.names = list(read_sheets(path, where)) if path.suffix.lower() in WORKBOOKS else [path.stem]

    def read(self, name: str, first_is_enough: bool = False) -> RawLayer:
        where = replace(self._where, layer=name)
        table = read_table(self._path, where, _is_heading, self._encoding, sheet=name)
        check_layer_size(where, len(table.rows))
        geometries, used = _table_geometries(table, where)
        kept = [index for index in range(len(table.header)) if index not in used]
        prj = self._path.with_suffix(".prj")
        garbled = encoding_warnings(chain(table.header, *table.rows[:1000]), where)
        return RawLayer(
            where,
            [table.header[index] for index in kept],
            [table.column(index) for index in kept],
            range(1, len(table.rows) + 1),
            geometries,
            read_text(prj, Where(prj.name)) if prj.is_file() else None,
            row_numbers=table.numbers,
            notes=garbled if garbled and self._is_code_page_guessed() else [],
        )

    def _is_code_page_guessed(self) -> bool:
        if self._encoding or self._path.suffix.lower() in WORKBOOKS:
            return False
        return not guess_encoding(read_bytes(self._path, self._where)).startswith("utf")


def _is_heading(cell: str) -> bool:
    is_geometry = name_key(cell) in _WKT_COLUMNS | _EAST_COLUMNS | _NORTH_COLUMNS
    return is_geometry or any(names_a_field(model, cell) for model in LAYERS.values())


def _table_geometries(table: Table, where: Where) -> tuple[Geometries | None, list[int]]:
    """Returns the geometries, if the table has any, and the indices of the columns that they came from."""
    titles = [name_key(name).removesuffix(" m").removesuffix(" м") for name in table.header]
    wkt, east, north = (
        [index for index, title in enumerate(titles) if title in names]
        for names in (_WKT_COLUMNS, _EAST_COLUMNS, _NORTH_COLUMNS)
    )
    with np.errstate(all="ignore"):
        if len(wkt) == 1:
            return _from_wkt(table.column(wkt[0]), where.at(table.header[wkt[0]])), wkt
        if len(east) == len(north) == 1:
            columns = [table.column(index) for index in east + north]
            # 6,200,000 tells what the comma in 500,000 is.
            grouping = next((found[1] for cell in chain(*columns) if (found := _GROUPED.match(str(cell)))), "")
            x, y = ([_coordinate(cell, grouping) for cell in column] for column in columns)
            return shapely.points(x, y), east + north
    return None, []


def _from_wkt(cells: list[Any], where: Where) -> Geometries:
    texts = [None if cell is None else str(cell).upper().replace("\xa0", " ") for cell in cells]
    check_layer_size(where, vertices=sum(text.count(",") for text in texts if text))
    # GEOS would run out of stack, which ends the process.
    if any(text and text.count("COLLECTION") > MAX_NESTING for text in texts):
        raise input_error(where, "wkt-too-many-collections", limit=MAX_NESTING)
    try:
        return np.asarray(shapely.from_wkt(np.array(texts, dtype=object), on_invalid="fix"))
    except NotImplementedError:
        raise input_error(where, "wkt-has-curves") from None


def _coordinate(cell: object, grouping: str) -> float:
    if grouping and isinstance(cell, str):
        cell = re.sub(rf"[{grouping}](?=\d{{3}}\b)", "", cell)
    try:
        # No one groups the digits of a coordinate such as 55,751, so either mark is a decimal one.
        return parse_number(cell, decimal_comma="," in str(cell))
    except ValueError:
        return np.nan
