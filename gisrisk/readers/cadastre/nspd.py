"""GeoJSON from the public cadastral map (НСПД). GDAL misreads it: each geometry names its own system."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Geod

from gisrisk.crs import WGS84, to_degrees
from gisrisk.diagnostics import Problem, Where, warning
from gisrisk.readers.cadastre.record import Record, area_in
from gisrisk.readers.cadastre.rings import assemble
from gisrisk.readers.files.text import refusal
from gisrisk.readers.formats.geojson import parse_json, system_named
from gisrisk.readers.georeferencing.crs import parse_crs

_NUMBERS = ("cad_num", "cad_number", "cadastral_number", "label")
_USES = ("permitted_use_established_by_document", "permitted_use")
_AREAS = ("specified_area", "land_record_area_verified", "land_record_area", "declared_area", "area")
_GEOD = Geod(ellps="WGS84")


def read_reply(text: str, where: Where, fallback: CRS | None, problems: list[Problem]) -> list[Record]:
    """`fallback` is the system of coordinates that name none and are not degrees."""
    features = list(_features(parse_json(text, where)))
    # A search of the map also finds buildings and zones.
    kinds = [str(_fields(feature).get("categoryName") or "участок") for feature, _ in features]
    if others := [kind for kind in kinds if "участ" not in kind.lower()]:
        message = f"Objects that are not land parcels are left out: {len(others)} ({', '.join(sorted(set(others)))})."
        problems.append(warning(where, message))
    return [
        _record(feature, system, where, fallback)
        for (feature, system), kind in zip(features, kinds, strict=True)
        if "участ" in kind.lower()
    ]


def _features(reply: Any) -> Iterator[tuple[dict[str, Any], Any]]:
    """Each feature, however it is wrapped, with the nearest `crs` above it."""
    waiting = [(reply, None)]
    while waiting:
        node, system = waiting.pop()
        if isinstance(node, list):
            waiting += [(item, system) for item in reversed(node)]
        elif isinstance(node, dict):
            system = node.get("crs") or system
            if "geometry" in node or "properties" in node:
                yield node, system
            else:
                waiting.append((node.get("features") or node.get("data"), system))


def _fields(feature: dict[str, Any]) -> dict[str, Any]:
    properties = _table(feature.get("properties"))
    return properties | _table(properties.get("options"))


def _table(node: Any) -> dict[str, Any]:
    return node if isinstance(node, dict) else {}


def _record(feature: dict[str, Any], system: Any, where: Where, fallback: CRS | None) -> Record:
    fields, geometry = _fields(feature), _table(feature.get("geometry"))
    number, use, area = (next(filter(None, map(fields.get, keys)), "") for keys in (_NUMBERS, _USES, _AREAS))
    outline, message = _outline(geometry)
    crs = drawn_m2 = None
    if outline is not None:
        crs = _system(geometry.get("crs") or system, outline, where, fallback)
        drawn_m2 = _ground_area_m2(outline, crs)
        if not np.isfinite(drawn_m2):
            outline, drawn_m2, message = None, None, "The coordinates are impossible in their system."
    return Record(where.file, str(number).strip(), str(use), outline, drawn_m2, area_in(area), crs=crs, message=message)


def _outline(geometry: dict[str, Any]) -> tuple[shapely.Geometry | None, str]:
    """The map gives a parcel that has no surveyed outline as a point."""
    if geometry.get("type") in (None, "Point"):
        return None, ""
    try:
        polygons = {"Polygon": [geometry["coordinates"]], "MultiPolygon": geometry["coordinates"]}[geometry["type"]]
        return assemble([(float(x), float(y)) for x, y, *_ in ring] for polygon in polygons for ring in polygon)
    except (ValueError, TypeError, KeyError, OverflowError):
        return None, "The geometry is not a polygon that can be read."


def _system(named: Any, outline: shapely.Geometry, where: Where, fallback: CRS | None) -> CRS:
    name = system_named(named)
    if not name and np.abs(outline.bounds).max() <= 180:
        name = WGS84
    if crs := _parsed(name, where) if name else fallback:
        return crs
    message = "The coordinates are not degrees, and the file names no system."
    raise refusal(where, message, "Give it with --crs. The public map works in EPSG:3857.")


@lru_cache(maxsize=16)
def _parsed(name: str, where: Where) -> CRS | None:
    return parse_crs(name, Path(), where)


def _ground_area_m2(outline: shapely.Geometry, crs: CRS) -> float:
    """On the ellipsoid: at Arkhangelsk, Web Mercator makes an area over five times too large."""
    if not np.isfinite(to_degrees(np.reshape(outline.bounds, (2, 2)), crs)).all():
        return np.nan
    degrees = shapely.transform(outline, lambda points: to_degrees(points, crs))
    return abs(_GEOD.geometry_area_perimeter(shapely.orient_polygons(degrees))[0])
