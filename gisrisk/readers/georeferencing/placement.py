"""Brings all layers into one system, in true metres."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import shapely
from pyproj import CRS

from gisrisk.crs import (
    SCALE_TOLERANCE,
    WGS84,
    Points,
    choose_working_crs,
    convert,
    is_metric,
    is_same_grid,
    lacks_datum_shift,
    middle,
    scale_error,
    title,
    true_north_deg,
    unbound,
)
from gisrisk.diagnostics import InputError, Problem, Where, warning
from gisrisk.readers.formats.raw import RawLayer
from gisrisk.readers.georeferencing.crs import parse_crs
from gisrisk.readers.georeferencing.plausibility import MapLayer, gap_km, misfit, strays
from gisrisk.readers.layers.geometry import Shapes, make_valid
from gisrisk.site.features import Source
from gisrisk.site.layers import LAYERS
from gisrisk.site.settings import LayerSource, Settings

# A single feature this much farther from the site's middle than its lines reach has a wrong coordinate.
_STRAY_FEATURE_KM = 1000.0
# A side this long, drawn in degrees at latitude 60°, bends by about 0.1 m in another system.
_LONGEST_SIDE_M = 2000.0
_EARTH_RADIUS_M = 6.371e6


@dataclass(frozen=True)
class Placement:
    crs: CRS
    true_north_deg: float = 0.0


def place_layers(
    layers: Mapping[str, RawLayer],
    shapes: Mapping[str, Shapes],
    settings: Settings,
    folder: Path,
    where: Where,
    problems: list[Problem],
) -> Placement | None:
    """Moves `shapes` into the working system, and empties those that can't be placed. None if there is no system."""
    wanted = _wanted_crs(settings.crs, folder, where.at("crs"), problems)
    declared = []
    for code in sorted(shapes, key=lambda code: not issubclass(LAYERS[code], Source)):
        source = settings.layers.get(code, LayerSource())
        if layer := _on_map(code, layers[code], shapes[code], source, folder, where, problems):
            declared.append(layer)
    drawn = [layer for layer in declared if len(layer.shapes.present)]
    _restore_datum_shifts(drawn, wanted)
    faults = {layer.code: message for layer in drawn if (message := misfit(layer))}
    faults |= strays([layer for layer in drawn if layer.code not in faults])
    problems.extend(faults.values())
    placed = [layer for layer in drawn if layer.code not in faults]
    for code in shapes.keys() - {layer.code for layer in placed}:
        shapes[code].geometries[:] = None
    if placed:
        return _place(placed, wanted, where, problems)
    crs = wanted or next((layer.crs for layer in declared), None)
    return Placement(crs) if crs else None


def _wanted_crs(text: str | None, folder: Path, where: Where, problems: list[Problem]) -> CRS | None:
    if not text:
        return None
    try:
        crs = parse_crs(text, folder, where)
    except InputError as error:
        problems.extend(error.problems)
        return None
    if crs and is_metric(crs):
        return crs
    hint = "Give a projected system in metres, or remove the key to work in the local UTM zone."
    problems.append(Problem(where, "The results need a system that is in metres and tied to the Earth.", hint))
    return None


def _on_map(
    code: str, raw: RawLayer, shapes: Shapes, source: LayerSource, folder: Path, where: Where, problems: list[Problem]
) -> MapLayer | None:
    given, place = (source.crs, where.at(f"layers.{code}.crs")) if source.crs else (raw.crs, raw.where)
    try:
        crs = parse_crs(given, folder, place) if given else None
    except InputError as error:
        problems.extend(error.problems)
        return None
    if crs is None:
        if len(shapes.present):
            x, y = shapely.get_coordinates(shapes.present[0])[0]
            likely = "may be degrees" if max(abs(x), abs(y)) <= 180 else "look like metres"
            message = f"The layer has no coordinate system. Its coordinates, such as {x:.10g}, {y:.10g}, {likely}."
            hint = f'Under [layers], set {code} = {{ crs = "…" }} to a code, a PROJ string or a .prj file.'
            problems.append(Problem(raw.where, message, hint))
        return None
    if source.swap_axes:
        shapes.geometries = shapely.transform(shapes.geometries, lambda points: points[:, ::-1])
    return MapLayer(code, raw.where, shapes, crs, source.swap_axes)


def _restore_datum_shifts(layers: list[MapLayer], wanted: CRS | None) -> None:
    """A Shapefile drops a regional system's datum shift. Take it from any other mention of the same system."""
    complete = [crs for crs in (wanted, *(layer.crs for layer in layers)) if crs and crs.is_bound]
    for layer in layers:
        if not layer.crs.is_bound and layer.crs.is_projected and "id" not in layer.crs.to_json_dict():
            layer.crs = next((crs for crs in complete if is_same_grid(crs, layer.crs)), layer.crs)


def _place(layers: list[MapLayer], wanted: CRS | None, where: Where, problems: list[Problem]) -> Placement:
    sources = [layer for layer in layers if issubclass(LAYERS[layer.code], Source)] or layers
    reach_km = _STRAY_FEATURE_KM + sum(map(_length_km, sources))
    degrees = np.concatenate([layer.degrees for layer in sources])
    degrees = degrees[np.isfinite(degrees).all(axis=1)]
    centre = degrees[[np.argsort(degrees[:, 1])[len(degrees) // 2]]]
    degrees = degrees[[gap_km(place[None], centre) <= reach_km for place in degrees]]

    crs = _working_crs(sources[0], wanted, degrees, where, problems)
    problems.extend(_datum_problems(layers, crs, where))
    origin = shapely.points(convert(centre, CRS(WGS84), crs))[0]
    for layer in layers:
        _move(layer, crs)
        with np.errstate(all="ignore"):
            far = shapely.distance(layer.shapes.geometries, origin) > 1000 * reach_km
            # A wide polygon may reach beyond that. A lost digit throws a vertex much farther.
            far |= (np.abs(shapely.bounds(layer.shapes.geometries) - origin.bounds) > 2000 * reach_km).any(axis=1)
        message = f"The feature, or a vertex of it, lies over {_STRAY_FEATURE_KM:.0f} km from the rest of the site."
        layer.shapes.drop(far, message, "Check its coordinates: x and y may be swapped, or in another system.")
    return Placement(crs, true_north_deg(crs, degrees))


def _length_km(layer: MapLayer) -> float:
    lines = layer.shapes.present[shapely.get_dimensions(layer.shapes.present) == 1]
    return float(shapely.length(lines).sum()) * (111 if layer.crs.is_geographic else 1e-3)


def _working_crs(first: MapLayer, wanted: CRS | None, degrees: Points, where: Where, problems: list[Problem]) -> CRS:
    if wanted and scale_error(wanted, degrees) <= SCALE_TOLERANCE:
        return wanted
    crs = choose_working_crs(first.crs, degrees)
    lon, lat = middle(degrees)
    site = f"the site (latitude {lat:.2f}, longitude {lon:.2f})"
    if wanted:
        message = f"At {site}, {title(wanted)} {_distortion(wanted, degrees)}."
        problems.append(
            Problem(where.at("crs"), message, f"Choose another, or remove the key to work in {title(crs)}.")
        )
    elif crs is not first.crs:
        message = (
            f"At {site}, {title(first.crs)} {_distortion(first.crs, degrees)}, so the results are in {title(crs)}."
        )
        problems.append(warning(first.where, message, "Set crs in project.toml to choose their system yourself."))
    if scale_error(crs, degrees) > SCALE_TOLERANCE:
        message = f"The sources lie so far apart that {title(crs)} {_distortion(crs, degrees)}."
        problems.append(Problem(where, message, "Split the project, or set crs to a system that suits all of it."))
    return crs


def _distortion(crs: CRS, degrees: Points) -> str:
    if not is_metric(crs):
        return "is not in metres"
    error = scale_error(crs, degrees)
    return f"misstates lengths by {100 * error:.1f} %" if np.isfinite(error) else "is not usable"


def _datum_problems(layers: list[MapLayer], crs: CRS, where: Where) -> list[Problem]:
    users = [(layer.crs, layer.where, layer.crs_cure("… +towgs84=…")) for layer in layers]
    if not any(layer.crs == crs for layer in layers):
        users.append((crs, where.at("crs"), "Add +towgs84=… to it."))
    loose = [user for user in users if lacks_datum_shift(user[0])]
    message = "The system has no datum shift to WGS 84 (a Shapefile loses it), so"
    if len(loose) == len(users):
        message += " over a map in another system the results may lie 100 m or more off. The risks are not affected."
        return [
            warning(loose[0][1], message, "Set crs in project.toml to the system's full definition, with +towgs84.")
        ]
    message += " it may lie 100 m or more off against the other systems of the project."
    return [Problem(place, message, hint) for _, place, hint in loose]


def _move(layer: MapLayer, crs: CRS) -> None:
    if layer.crs == crs:
        return
    shapes = layer.shapes
    shapes.geometries = shapely.transform(
        _densified(shapes.geometries, layer.crs), partial(_convert, source=layer.crs, target=crs)
    )
    shapes.drop_non_finite(f"The coordinates are impossible in {title(layer.crs)}, or far from the site.")
    # Rounding can make rings that touched cross.
    crossed = ~shapely.is_valid(shapes.geometries)
    shapes.geometries[crossed] = make_valid(shapes.geometries[crossed])


def _densified(geometries: np.ndarray, crs: CRS) -> np.ndarray:
    """With enough vertices for long sides to keep their course in another system."""
    unit_m = unbound(crs).axis_info[0].unit_conversion_factor * (_EARTH_RADIUS_M if crs.is_geographic else 1)
    west, south, east, north = shapely.bounds(geometries).T
    span_m = np.maximum(east - west, north - south) * unit_m
    # What spans half the globe has a wrong vertex, or crosses the 180th meridian and must not go the long way round.
    is_long = (span_m > _LONGEST_SIDE_M) & (span_m < np.pi * _EARTH_RADIUS_M)
    geometries = geometries.copy()
    geometries[is_long] = shapely.segmentize(geometries[is_long], _LONGEST_SIDE_M / unit_m)
    return geometries


def _convert(points: Points, source: CRS, target: CRS) -> Points:
    return convert(points, source, target).reshape(-1, 2)
