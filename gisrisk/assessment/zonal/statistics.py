"""The least, mean and greatest potential risk over zones, from the field itself and never from the raster."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely

from gisrisk.assessment.zonal.extremes import FireLocations, Samples, extreme, nearest_to_fires
from gisrisk.assessment.zonal.mesh import INNER, RiskAt, as_complex, mesh_zones
from gisrisk.field.fast import Field
from gisrisk.footprints.shape import FloatArray

# The search for a zone's extremes ends at steps this short, or this narrow as the nearest fire sees them.
_FINEST_M, _FINEST_ANGLE = 0.02, 1e-3


class ZonalStatistics(NamedTuple):
    """The least, mean and greatest risk of each zone, and the `peak` at which it is greatest.

    The last three fields are sample points: each stands for a `share` of its `zone`'s area. Points are complex numbers,
    east + i north.
    """

    least: FloatArray
    mean: FloatArray
    greatest: FloatArray
    peak: np.ndarray
    zone: np.ndarray
    point: np.ndarray
    share: FloatArray


def zonal_statistics(geometries: Iterable[shapely.Geometry], field: Field, locations: FireLocations) -> ZonalStatistics:
    """Computes the statistics of polygons or points."""
    shapes = np.array(list(geometries), dtype=object)

    def risk_at(points: np.ndarray) -> FloatArray:
        return field.at(points.real, points.imag)

    values, samples = np.zeros((3, len(shapes))), [(np.zeros(0, int), np.zeros(0, complex), np.zeros(0))]
    peak = np.zeros(len(shapes), complex)
    is_area = shapely.area(shapes) > 0 if len(locations.reaches_m) else np.zeros(len(shapes), bool)
    for chosen in (np.flatnonzero(is_area), np.flatnonzero(~is_area)):
        if len(chosen):
            part = (
                _areas(shapes[chosen], locations, risk_at) if is_area[chosen[0]] else _points(shapes[chosen], risk_at)
            )
            values[:, chosen], peak[chosen] = part[:3], part.peak
            samples.append((chosen[part.zone], part.point, part.share))
    least, mean, greatest = values
    zone, point, share = map(np.concatenate, zip(*samples, strict=True))
    return ZonalStatistics(least, mean.clip(least, greatest), greatest, peak, zone, point, share)


def _points(shapes: np.ndarray, risk_at: RiskAt) -> ZonalStatistics:
    points, zone = as_complex(shapes), np.repeat(np.arange(len(shapes)), shapely.get_num_coordinates(shapes))
    risk, share, firsts = risk_at(points), 1 / np.bincount(zone)[zone], np.searchsorted(zone, np.arange(len(shapes)))
    least, greatest = np.minimum.reduceat(risk, firsts), np.maximum.reduceat(risk, firsts)
    peak = points[np.lexsort((-risk, zone))[firsts]]
    return ZonalStatistics(least, np.add.reduceat(risk * share, firsts), greatest, peak, zone, points, share)


def _areas(outlines: np.ndarray, locations: FireLocations, risk_at: RiskAt) -> ZonalStatistics:
    shapely.prepare(outlines)
    mesh = mesh_zones(outlines, locations.index, risk_at)
    areas_m2, per_triangle = np.bincount(mesh.zone, mesh.area_m2, len(outlines)), mesh.points.shape[1]
    touches = nearest_to_fires(outlines, locations, risk_at)
    sizes_m = np.abs(mesh.points - mesh.points[:, 3:4]).max(axis=1)
    on_mesh = Samples(
        mesh.zone.repeat(per_triangle), mesh.points.ravel(), mesh.risk.ravel(), sizes_m.repeat(per_triangle)
    )
    samples = Samples(*map(np.concatenate, zip(on_mesh, touches, strict=True)))

    # Seen from afar, a side of a small zone is so nearly straight that its extremes are at its corners.
    _, distance_m = locations.index.query_nearest(outlines, return_distance=True, all_matches=False)
    variation = np.ptp(np.log(mesh.risk + 1e-300), axis=1)
    finest_m, steep = np.full(len(outlines), np.inf), mesh.zone[variation * sizes_m > 5e-3 * distance_m[mesh.zone]]
    finest_m[steep] = np.maximum(distance_m[steep] * _FINEST_ANGLE, _FINEST_M)
    finest_m[touches.zone] = _FINEST_M
    (least, _), (greatest, peak) = (extreme(outlines, samples, risk_at, sign, finest_m) for sign in (-1, 1))

    shares = (mesh.area_m2 / areas_m2[mesh.zone] / 3).repeat(3)
    mean = mesh.integrals(len(outlines)) / areas_m2
    return ZonalStatistics(least, mean, greatest, peak, mesh.zone.repeat(3), mesh.points[:, INNER].ravel(), shares)
