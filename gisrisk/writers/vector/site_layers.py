"""Writes the GeoPackages that a project reads: a site's layers, and imported parcels."""

import inspect
import sqlite3
import warnings
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio.raw
import shapely
from numpy.typing import NDArray
from pyproj import CRS

from gisrisk.site.declaration import FieldSpec, field_specs
from gisrisk.site.features import Feature, Parcel
from gisrisk.site.layers import LAYERS
from gisrisk.writers.datum import with_own_datum
from gisrisk.writers.vector.layer_file import write_table
from gisrisk.writers.vector.table import Table, table

Row = Mapping[str, Any]
"""A feature's values by field name, with its shape under `geometry`."""

_GEOMETRY_TYPES = {"point": "Point", "line": "LineString", "polygon": "Polygon"}
_FIELD_TYPES = {bool: "bool", int: "int32", float: "float64"}

WITHOUT_GEOMETRY = "without_geometry"
_MULTIPOLYGONS = {"geometry_type": "MultiPolygon", "promote_to_multi": True}


def write_site_layers(path: Path, crs: CRS, rows: Mapping[str, Sequence[Row]]) -> None:
    """Writes a layer for each key of `rows`, even an empty one, with the fields that its feature declares."""
    wkt = with_own_datum(crs).to_wkt()
    for layer, features in rows.items():
        model = LAYERS[layer]
        columns = _columns(model, features)
        if model.geometry_kinds:
            shapes = [row.get("geometry") for row in features]
            write_table(path, layer, columns, shapes, crs=wkt, geometry_type=_geometry_type(model, features))
        else:
            write_table(path, layer, columns)


def read_site_layers(path: Path) -> tuple[CRS, dict[str, list[Row]]]:
    """Reads back the CRS and the rows that `write_site_layers` was given."""
    rows: dict[str, list[Row]] = {}
    crs_texts = []
    for layer, _ in pyogrio.list_layers(path):
        meta, fids, wkb, arrays = pyogrio.raw.read(path, layer, return_fids=True)
        crs_texts.append(meta["crs"])
        columns = dict(zip(meta["fields"], map(_cells, arrays, meta["dtypes"]), strict=True))
        columns["geometry"] = [None] * len(fids) if wkb is None else list(shapely.from_wkb(wkb))
        rows[layer] = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    return CRS(next(filter(None, crs_texts))), rows


def _cells(array: NDArray, dtype: str) -> list[Any]:
    """Returns a column's values, with None for an empty cell. pyogrio gives NaN, and makes the whole column float."""
    if array.dtype.kind != "f":
        return array.tolist()
    return [None if np.isnan(cell) else cell.astype(dtype).item() for cell in array]


def _columns(model: type[Feature], rows: Sequence[Row]) -> Table:
    specs = sorted(field_specs(model), key=lambda spec: _place_in_form(model, spec))
    fields = {spec.name: _FIELD_TYPES.get(spec.type, "str") for spec in specs}
    if unknown := {name for row in rows for name in row} - {*fields, "geometry"}:
        raise ValueError(f"Layer {model.layer} has no field {', '.join(sorted(unknown))}.")
    return table(fields, ([row.get(name) for name in fields] for row in rows))


def _place_in_form(model: type[Feature], spec: FieldSpec) -> int:
    """Ranks a field: first the name and required fields, then the layer's own, then the inherited ones."""
    if spec.name == "name" or spec.required:
        return 0
    return 1 if spec.name in inspect.get_annotations(model) else 2


def _geometry_type(model: type[Feature], rows: Sequence[Row]) -> str:
    drawn = {row["geometry"].geom_type for row in rows if row.get("geometry") is not None}
    if len(drawn) > 1:
        raise ValueError(f"Layer {model.layer} mixes {' and '.join(sorted(drawn))}.")
    # QGIS can't draw in an empty layer of mixed geometry, so that takes the first kind declared.
    return drawn.pop() if drawn else _GEOMETRY_TYPES[model.geometry_kinds[0]]


def holds_other_layers(path: Path) -> bool:
    """Tells whether the file holds more than an earlier import and its style, which replacing it would lose."""
    if not path.is_file() or not path.stat().st_size:
        return False
    try:
        with closing(sqlite3.connect(path)) as database:
            layers = {name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")}
    except sqlite3.Error as error:
        return error.sqlite_errorcode != sqlite3.SQLITE_NOTADB
    return bool(layers - {Parcel.layer, WITHOUT_GEOMETRY, "layer_styles"})


def write_cadastre(
    path: Path, crs: CRS | None, outlines: Sequence[shapely.Geometry], outlined: Table, without_outline: Table
) -> None:
    """Writes imported parcels to a GeoPackage of their own."""
    # GDAL would misread a name with "!" in it.
    draft = path.with_name("draft.gpkg")
    wkt = with_own_datum(crs).to_wkt() if crs else None
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        write_table(draft, Parcel.layer, outlined, outlines, crs=wkt, **_MULTIPOLYGONS)
    if len(without_outline["cadastral_number"].values):
        write_table(draft, WITHOUT_GEOMETRY, without_outline)
    draft.replace(path)
