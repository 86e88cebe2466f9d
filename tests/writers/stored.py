"""Reads a GeoPackage with plain SQLite, so that the library that wrote a file is not the one to vouch for it."""

import sqlite3
from contextlib import closing

import shapely
from pyproj import CRS

# By the code in a geometry's header.
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)


def query(path, text, *values):
    with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as database:
        return database.execute(text, values).fetchall()


def layers(path):
    return {name for (name,) in query(path, "SELECT table_name FROM gpkg_contents")}


def fields(path, layer):
    """The SQL type of each field, in the table's order."""
    columns = query(path, "SELECT name, type FROM pragma_table_info(?)", layer)
    assert columns, f"There is no layer {layer}."
    return {name: kind for name, kind in columns if name not in ("fid", "geom")}


def geometry_type(path, layer):
    found = query(path, "SELECT geometry_type_name FROM gpkg_geometry_columns WHERE table_name = ?", layer)
    return found[0][0] if found else None


def crs(path, layer):
    text = "SELECT definition FROM gpkg_spatial_ref_sys JOIN gpkg_geometry_columns USING (srs_id) WHERE table_name = ?"
    ((definition,),) = query(path, text, layer)
    return CRS(definition)


def rows(path, layer):
    """Each feature's values by field name, with its geometry under `shape` if the layer has any."""
    names = list(fields(path, layer))
    columns = ", ".join(f'"{name}"' for name in names)
    found = [dict(zip(names, row, strict=True)) for row in query(path, f'SELECT {columns} FROM "{layer}" ORDER BY fid')]
    if geometry_type(path, layer):
        for row, (blob,) in zip(found, query(path, f'SELECT geom FROM "{layer}" ORDER BY fid'), strict=True):
            row["shape"] = shapely.from_wkb(blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :])
    return found
