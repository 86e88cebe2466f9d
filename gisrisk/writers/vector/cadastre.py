"""Writes imported parcels to a GeoPackage of their own."""

import sqlite3
import warnings
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import numpy as np
import shapely
from pyproj import CRS

from gisrisk.site.features.parcels import Parcel
from gisrisk.writers.raster.geotags import with_own_datum
from gisrisk.writers.vector.layer_file import write_table
from gisrisk.writers.vector.table import Table

WITHOUT_GEOMETRY = "without_geometry"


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
    # GDAL would misread a name with "!" in it.
    draft = path.with_name("draft.gpkg")
    wkb = shapely.to_wkb(np.fromiter(outlines, object))
    wkt = with_own_datum(crs).to_wkt() if crs else None
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        write_table(draft, Parcel.layer, outlined, wkb, crs=wkt, geometry_type="MultiPolygon", promote_to_multi=True)
    if len(without_outline["cadastral_number"].values):
        write_table(draft, WITHOUT_GEOMETRY, without_outline, None)
    draft.replace(path)
