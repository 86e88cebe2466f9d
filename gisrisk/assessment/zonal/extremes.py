"""Finds the greatest and least risk in each zone, by a pattern search round its best samples."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely

from gisrisk.assessment.zonal.mesh import RiskAt, as_complex
from gisrisk.footprints.footprint import Footprint, LineSource
from gisrisk.footprints.shape import FloatArray

_STARTS = 3
_RING = np.exp(2j * np.pi * np.arange(6) / 6)
_ROUNDS = 14
_CONVERGED = 1e-3


class Samples(NamedTuple):
    """Points of zones, with their risk and the distance to the next sample."""

    zone: np.ndarray
    point: np.ndarray
    risk: FloatArray
    spacing_m: FloatArray


class FireLocations(NamedTuple):
    """The points, lines and polygons round which death is certain, and how far. The risk changes fastest there."""

    index: shapely.STRtree
    reaches_m: FloatArray


def fire_locations(footprints: Iterable[Footprint]) -> FireLocations:
    points: dict[tuple[int, int], tuple[float, float, float]] = {}
    others: dict[object, tuple[shapely.Geometry, float]] = {}
    for footprint in footprints:
        for place in footprint.places:
            if isinstance(place, LineSource):
                key: object = place.path.tobytes()
                line = others[key][0] if key in others else shapely.multilinestrings(place.path.reshape(-1, 2, 2))
                others[key] = line, max(others.get(key, (line, 0.0))[1], place.lethal_m or 0.0)
                continue
            shape = place.lethal or place.origin
            if shape.polygon is not None and shape.cut is None:
                key = id(shape.polygon)
                others[key] = shape.polygon, max(others.get(key, (None, 0.0))[1], shape.margin_m)
            # One location to a square metre is enough for a pipe's many leaks.
            cell, reach_m = (int(shape.x), int(shape.y)), shape.margin_m + (2 * shape.cut.radius_m if shape.cut else 0)
            x, y, known_m = points.get(cell, (shape.x, shape.y, 0.0))
            points[cell] = x, y, max(known_m, reach_m)
    centres = np.array(list(points.values())).reshape(-1, 3)
    parts, owner = shapely.get_parts([geometry for geometry, _ in others.values()], return_index=True)
    reaches_m = np.array([reach_m for _, reach_m in others.values()])[owner]
    index = shapely.STRtree(np.concatenate([shapely.points(centres[:, :2]), parts]))
    return FireLocations(index, np.concatenate([centres[:, 2], reaches_m]))


def nearest_to_fires(outlines: np.ndarray, locations: FireLocations, risk_at: RiskAt) -> Samples:
    """Samples each zone's nearest point to each fire that may engulf part of it, so that no overlap is missed."""
    fires = locations.index.geometries
    fire, zone = shapely.STRtree(outlines).query(fires, predicate="dwithin", distance=locations.reaches_m + 1e-3)
    points = as_complex(shapely.shortest_line(outlines[zone], fires[fire]))[::2]
    # Along a pipe that crosses a zone, the risk peaks anywhere, and most often at a bend.
    crossing = (shapely.get_dimensions(fires[fire]) == 1) & shapely.intersects(outlines[zone], fires[fire])
    inside = shapely.intersection(fires[fire[crossing]], outlines[zone[crossing]])
    inside = shapely.segmentize(inside, np.maximum(shapely.length(inside) / 200, 4.0))
    zone = np.concatenate([zone, np.repeat(zone[crossing], shapely.get_num_coordinates(inside))])
    points = np.concatenate([points, as_complex(inside)])

    _, distinct = np.unique(np.column_stack([zone, points.real, points.imag]).round(2), axis=0, return_index=True)
    return Samples(zone[distinct], points[distinct], risk_at(points[distinct]), np.full(len(distinct), 4.0))


def extreme(
    outlines: np.ndarray, samples: Samples, risk_at: RiskAt, sign: int, finest_m: FloatArray
) -> tuple[FloatArray, np.ndarray]:
    """Returns each zone's greatest risk if `sign` is 1, or its least if −1, and where that is.

    A zone is searched in steps down to its `finest_m`. If that is infinite, its best sample is taken.
    """
    best, place = np.full(len(outlines), -np.inf), np.zeros(len(outlines), complex)

    def keep_best(zone: np.ndarray, point: np.ndarray, risk: FloatArray) -> None:
        np.maximum.at(best, zone, sign * risk)
        is_best = sign * risk == best[zone]
        place[zone[is_best]] = point[is_best]

    keep_best(*samples[:3])
    is_searched = np.isfinite(finest_m)[samples.zone]
    zone, point, risk, step_m = _starts(outlines, Samples(*(part[is_searched] for part in samples)), sign)
    for round_ in range(_ROUNDS):
        if not len(zone):
            break
        trials = _kept_within(outlines[zone, None], point[:, None] + step_m[:, None] * _RING * np.exp(0.4j * round_))
        risks = risk_at(trials.ravel()).reshape(trials.shape)
        rows, winner = np.arange(len(zone)), (sign * risks).argmax(axis=1)
        # On a plateau or a gentle slope, no smaller step can gain anything that matters.
        is_level = np.abs(risks - risk[:, None]).max(axis=1) <= _CONVERGED * risk
        has_gained = sign * (risks[rows, winner] - risk) > _CONVERGED / 10 * risk
        point, risk = np.where(has_gained, trials[rows, winner], point), np.where(has_gained, risks[rows, winner], risk)
        step_m = step_m * np.where(has_gained, 0.7, 0.3)
        keep_best(zone, point, risk)
        going = ~is_level & (step_m > finest_m[zone])
        zone, point, risk, step_m = zone[going], point[going], risk[going], step_m[going]
    return np.abs(best), place


def _starts(outlines: np.ndarray, samples: Samples, sign: int) -> Samples:
    """Picks each zone's few best samples as the starts of the search, no two from one neighbourhood."""
    order = np.lexsort((-sign * samples.risk, samples.zone))
    zone, point = samples.zone[order], samples.point[order]
    patch_m = np.maximum(np.sqrt(shapely.area(outlines)) / 8, 20.0)[zone]
    offset = (point - point[np.searchsorted(zone, zone)]) / patch_m
    east, north = np.rint([offset.real, offset.imag]).astype(np.int64)
    patches = (zone.astype(np.int64) << 32) + (east << 16) + north
    leaders = np.sort(np.unique(patches, return_index=True)[1])
    rank = np.arange(len(leaders)) - np.searchsorted(zone[leaders], zone[leaders])
    return Samples(*(part[order[leaders[rank < _STARTS]]] for part in samples))


def _kept_within(outlines: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Moves each point that has left its zone to the nearest place in it."""
    outside = ~shapely.intersects_xy(outlines, points.real, points.imag)
    strays = shapely.points(points.real[outside], points.imag[outside])
    points[outside] = as_complex(shapely.shortest_line(np.broadcast_to(outlines, points.shape)[outside], strays))[::2]
    return points
