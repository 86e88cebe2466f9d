"""Samples the field over polygons that are too small for the raster, or lie beyond it."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely

from gisrisk.assessment.parcels.coverage import Outlines, Tally, own_cells
from gisrisk.footprints.shape import FloatArray

RiskAt = Callable[[FloatArray, FloatArray], FloatArray]

NEGLIGIBLE = 1e-11
"""A risk, per year, that is not worth a closer look."""

# Cells across a polygon: at the first look, and at the second, which those that are uneven get.
_COARSE, _FINE = 2, 12
_UNEVEN = 1.5
# No cell is larger than this share of its polygon's distance from the sources, unless the lattice would be huge.
_OF_DISTANCE, _MIN_DISTANCE_M, _MAX_ACROSS = 1 / 12, 24.0, 400
_POINTS_PER_BATCH = 500_000


def sample(
    polygons: np.ndarray, finest_m: FloatArray, sources: shapely.STRtree, risk_at: RiskAt, limits: FloatArray
) -> Tally:
    """Samples each polygon on a lattice of its own: a coarse one, unless the risk varies much or passes a limit."""
    outlines, tally = Outlines.of(polygons), Tally.empty(len(polygons), len(limits))
    sides_m, spans_m = np.sqrt(shapely.area(polygons)), outlines.bounds[:, 2:] - outlines.bounds[:, :2]
    extents_m = np.maximum(np.sqrt(spans_m.prod(axis=1)), spans_m.max(axis=1) / _MAX_ACROSS)
    finest_m = np.maximum(finest_m, extents_m / _MAX_ACROSS)
    cells_m = sides_m / _COARSE
    large = (cells_m > _OF_DISTANCE * _MIN_DISTANCE_M) & (len(sources) > 0)
    distances_m = sources.query_nearest(polygons[large], return_distance=True, all_matches=False)[1]
    cells_m[large] = np.minimum(cells_m[large], _OF_DISTANCE * np.maximum(distances_m, _MIN_DISTANCE_M))

    every_polygon = np.arange(len(polygons))
    _count(outlines, every_polygon, np.maximum(cells_m, finest_m), risk_at, limits, tally)
    tally.widen(every_polygon.repeat(np.diff(outlines.firsts)), at_points(outlines.points, risk_at))

    passes_limit = ((tally.least[:, None] <= limits) & (tally.greatest[:, None] > limits)).any(axis=1)
    uneven = np.flatnonzero(passes_limit | (tally.greatest > np.maximum(_UNEVEN * tally.least, NEGLIGIBLE)))
    cells_m = np.maximum(np.minimum(sides_m / _FINE, cells_m / 2), finest_m)[uneven]
    _count(outlines, uneven, cells_m, risk_at, limits, tally)
    widen_along(polygons[uneven], uneven, cells_m, risk_at, tally)
    return tally


def widen_along(shapes: np.ndarray, owners: np.ndarray, steps_m: FloatArray, risk_at: RiskAt, tally: Tally) -> None:
    """Updates the least and greatest risk of `owners` with the risk along the outlines of `shapes`."""
    for batch in _batches(shapely.length(shapes) / steps_m + shapely.get_num_coordinates(shapes)):
        # A polygon that is given more corners is checked anew, which a line is spared.
        lines = shapes[batch]
        is_area = shapely.get_dimensions(lines) == 2
        lines[is_area] = shapely.boundary(lines[is_area])
        points, index = shapely.get_coordinates(shapely.segmentize(lines, steps_m[batch]), return_index=True)
        tally.widen(owners[batch][index], at_points(points, risk_at))


def at_points(points: FloatArray, risk_at: RiskAt) -> FloatArray:
    """Returns the risk at points. Neighbouring parcels share their corners, and each is computed once."""
    distinct, which = np.unique(points.round(6).view(complex).ravel(), return_inverse=True)
    return risk_at(distinct.real, distinct.imag)[which]


def _count(
    outlines: Outlines, chosen: np.ndarray, cells_m: FloatArray, risk_at: RiskAt, limits: FloatArray, tally: Tally
) -> None:
    """Recomputes the sums of the `chosen` polygons on new lattices, and updates their least and greatest risk."""
    spans_m = outlines.bounds[chosen, 2:] - outlines.bounds[chosen, :2]
    sizes = np.ceil(spans_m / cells_m[:, None] - 1e-9).astype(np.int64).clip(1)
    for batch in _batches(sizes.prod(axis=1)):
        places, x, y, shares = own_cells(outlines, chosen[batch], sizes[batch], cells_m[batch]).T
        places, owners = places.astype(int), chosen[batch]
        risks, areas_m2 = risk_at(x, y), shares * cells_m[batch][places] ** 2
        # The centre of a cell that is mostly outside is outside too.
        tally.widen(owners[places[shares > 0.5]], risks[shares > 0.5])
        tally.area_m2[owners] = np.bincount(places, areas_m2, len(batch))
        tally.integral[owners] = np.bincount(places, areas_m2 * risks, len(batch))
        for column, limit in enumerate(limits):
            tally.above_m2[owners, column] = np.bincount(places, areas_m2 * (risks > limit), len(batch))


def _batches(points: np.ndarray) -> Iterator[np.ndarray]:
    """Splits indices into runs whose `points` fit in a bounded memory."""
    starts = np.flatnonzero(np.diff(points.cumsum() // _POINTS_PER_BATCH)) + 1
    return (batch for batch in np.split(np.arange(len(points)), starts) if len(batch))
