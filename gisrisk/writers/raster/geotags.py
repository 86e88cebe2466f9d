"""The TIFF tags that place a raster on the Earth and name its band, as GDAL encodes them."""

from contextlib import suppress

import pyproj
from pyproj.exceptions import CRSError
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from gisrisk.diagnostics import Where, input_error
from gisrisk.field.grid import Grid
from gisrisk.writers.raster.cog import Tags, read_tags

_GEO_KEYS = 34735
# The other tags are the pixel scale, tie points, transformation, the keys' numbers and texts, and GDAL's metadata.
_WANTED = (_GEO_KEYS, 33550, 33922, 34264, 34736, 34737, 42112)
_OWN_SHIFT = " with a local shift"


def geotags(grid: Grid, crs: pyproj.CRS, description: str, unit: str) -> Tags:
    """Returns the tags of a one-cell GeoTIFF at the grid's corner. Easting is first, whatever the CRS's axis order."""
    transform = Affine(grid.cell_m, 0, grid.west, 0, -grid.cell_m, grid.north)
    profile = {"driver": "GTiff", "width": 1, "height": 1, "count": 1, "dtype": "float32", "endianness": "little"}
    with MemoryFile() as memory:
        with memory.open(crs=with_own_datum(crs).to_wkt(), transform=transform, **profile) as sample:
            sample.descriptions, sample.units = [description], [unit]
        tags = read_tags(memory.read(), _WANTED)
    if _GEO_KEYS not in tags:
        raise input_error(Where(field="crs"), "crs-unfit-for-geotiff", name=crs.name)
    return tags


def with_own_datum(crs: pyproj.CRS) -> pyproj.CRS:
    """Returns the horizontal CRS in a form whose definition and datum shift (TOWGS84) survive in a file.

    On reading, GDAL drops the shift of a datum that it knows, such as Pulkovo 1942, and takes a default that may be
    metres away. So a datum that comes with a shift is given a name that GDAL doesn't know.
    """
    horizontal = crs.sub_crs_list[0] if crs.is_compound else crs
    if not horizontal.is_projected:
        return crs
    if not horizontal.is_bound:
        return _without_false_code(horizontal) or crs
    definition = horizontal.to_json_dict()
    projected = definition["source_crs"]
    geographic = projected["base_crs"]
    if "datum" not in geographic:  # An ensemble, such as WGS 84, has no shift worth keeping.
        return crs
    for part in projected, projected["conversion"], geographic, geographic["datum"]:
        part.pop("id", None)
    for part in geographic, geographic["datum"]:
        part["name"] = part["name"].removesuffix(_OWN_SHIFT) + _OWN_SHIFT
    return pyproj.CRS.from_json_dict(definition)


def _without_false_code(crs: pyproj.CRS) -> pyproj.CRS | None:
    """Removes a wrong authority code, as an МСК has that was made by editing a zone's .prj. None if the code is right.

    GDAL would keep the code and drop the definition. A retired code is as bad: GDAL takes it for its successor.
    """
    definition = crs.to_json_dict()
    code = definition.pop("id", None)
    if not code:
        return None
    with suppress(CRSError):
        official = pyproj.CRS.from_authority(code["authority"], code["code"])
        if not official.is_deprecated and crs.equals(official, ignore_axis_order=True):
            return None
    definition["conversion"].pop("id", None)
    return pyproj.CRS.from_json_dict(definition)
