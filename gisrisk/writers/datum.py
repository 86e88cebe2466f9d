"""Prepares a CRS to be written, so that GDAL and QGIS read back the same one."""

from contextlib import suppress

import pyproj
from pyproj.exceptions import CRSError

_OWN_SHIFT = " with a local shift"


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
