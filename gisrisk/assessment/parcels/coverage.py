"""The exact share of each cell that a polygon covers, for very many polygons at once.

Each edge adds the signed area that lies east of it to the cells it crosses; a running sum along the row then gives
the shares. So holes, slivers and polygons that leave the window need no cases of their own.
"""

import math
from typing import NamedTuple, Self

import numpy as np
import shapely

from gisrisk.field.kernels.jit import entry, kernel

# A smaller share is the rounding error of an outline that runs along a cell's side.
_TOUCH = 1e-6


class Outlines(NamedTuple):
    """The vertices of many polygons, in flat arrays.

    Polygon n has the `points` from `firsts[n]` to `firsts[n + 1]`. No edge starts at a point that `ends_ring`.
    """

    points: np.ndarray
    firsts: np.ndarray
    ends_ring: np.ndarray
    bounds: np.ndarray

    @classmethod
    def of(cls, polygons: np.ndarray) -> Self:
        # Taking polygons apart is slow, and most have one ring, which may run either way.
        is_multi = shapely.get_type_id(polygons) != shapely.GeometryType.POLYGON
        has_rings = is_multi | (shapely.get_num_interior_rings(polygons) > 0)
        polygons = polygons.copy()
        polygons[has_rings] = shapely.orient_polygons(polygons[has_rings])
        counts = shapely.get_num_coordinates(polygons)
        firsts = np.r_[0, counts.cumsum(dtype=np.int64)]
        ends_ring = np.zeros(firsts[-1], bool)
        ends_ring[firsts[1:] - 1] = True
        ring_ends = shapely.get_num_coordinates(shapely.get_rings(shapely.get_parts(polygons[has_rings]))).cumsum()
        ends_ring[np.flatnonzero(has_rings.repeat(counts))[ring_ends - 1]] = True
        points = shapely.get_coordinates(polygons)
        corners = (extreme.reduceat(points, firsts[:-1]) for extreme in (np.minimum, np.maximum))
        return cls(points, firsts, ends_ring, np.hstack(list(corners)))


class Tally(NamedTuple):
    """For each polygon: its least and greatest risk, the area counted, risk times area, and the area above limits."""

    least: np.ndarray
    greatest: np.ndarray
    area_m2: np.ndarray
    integral: np.ndarray
    above_m2: np.ndarray

    @classmethod
    def empty(cls, polygons: int, limits: int) -> Self:
        greatest, area_m2, integral = np.zeros((3, polygons))
        return cls(np.full(polygons, np.inf), greatest, area_m2, integral, np.zeros((polygons, limits)))

    def widen(self, owners: np.ndarray, risks: np.ndarray) -> None:
        """Updates the least and greatest risk with values at points, which add no area."""
        np.minimum.at(self.least, owners, risks)
        np.maximum.at(self.greatest, owners, risks)


@entry
def tally_cells(
    outlines: Outlines,
    chosen: np.ndarray,
    risks: np.ndarray,
    west: float,
    north: float,
    cell_m: float,
    limits: np.ndarray,
    tally: Tally,
) -> None:
    """Adds a block of cells, whose corner is at `west` and `north`, to the tally of the `chosen` polygons."""
    space = np.empty(risks.size)
    for polygon in chosen:
        box = outlines.bounds[polygon]
        left, right = max(int((box[0] - west) / cell_m), 0), min(int((box[2] - west) / cell_m) + 1, risks.shape[1])
        top, bottom = max(int((north - box[3]) / cell_m), 0), min(int((north - box[1]) / cell_m) + 1, risks.shape[0])
        if left >= right or top >= bottom:
            continue
        shares = space[: (bottom - top) * (right - left)].reshape(bottom - top, right - left)
        _cover(outlines, polygon, west + left * cell_m, north - top * cell_m, cell_m, shares)
        least, greatest, area_m2, integral = tally.least[polygon], tally.greatest[polygon], 0.0, 0.0
        for row in range(top, bottom):
            for column in range(left, right):
                share, risk = shares[row - top, column - left], risks[row, column]
                if share > _TOUCH:
                    part_m2 = share * cell_m * cell_m
                    least, greatest = min(least, risk), max(greatest, risk)
                    area_m2, integral = area_m2 + part_m2, integral + part_m2 * risk
                    for limit in range(len(limits)):
                        if risk > limits[limit]:
                            tally.above_m2[polygon, limit] += part_m2
        tally.least[polygon], tally.greatest[polygon] = least, greatest
        tally.area_m2[polygon] += area_m2
        tally.integral[polygon] += integral


@entry
def own_cells(outlines: Outlines, chosen: np.ndarray, sizes: np.ndarray, cells_m: np.ndarray) -> np.ndarray:
    """Lays over each `chosen` polygon a lattice of `sizes` columns and rows, centred on it.

    Returns a row for each cell that it touches: the polygon's place in `chosen`, east, north, and the share covered.
    """
    found, count = np.empty(((sizes[:, 0] * sizes[:, 1]).sum(), 4)), 0
    for place, polygon in enumerate(chosen):
        box, cell_m, shares = outlines.bounds[polygon], cells_m[place], np.empty((sizes[place, 1], sizes[place, 0]))
        west, north = (box[0] + box[2] - shares.shape[1] * cell_m) / 2, (box[1] + box[3] + len(shares) * cell_m) / 2
        _cover(outlines, polygon, west, north, cell_m, shares)
        for row in range(shares.shape[0]):
            for column in range(shares.shape[1]):
                if shares[row, column] > 0:
                    found[count, 0], found[count, 3] = place, shares[row, column]
                    found[count, 1], found[count, 2] = west + (column + 0.5) * cell_m, north - (row + 0.5) * cell_m
                    count += 1
    return found[:count]


@kernel
def _cover(outlines: Outlines, polygon: int, west: float, north: float, cell_m: float, shares: np.ndarray) -> None:
    rows, columns = shares.shape
    for row in range(rows):
        for column in range(columns):
            shares[row, column] = 0.0
    points = outlines.points
    for point in range(outlines.firsts[polygon], outlines.firsts[polygon + 1]):
        if not outlines.ends_ring[point]:
            x0, x1 = (points[point, 0] - west) / cell_m, (points[point + 1, 0] - west) / cell_m
            y0, y1 = (north - points[point, 1]) / cell_m, (north - points[point + 1, 1]) / cell_m
            if y0 != y1:
                _add_edge(x0, y0, x1, y1, shares)
    for row in range(rows):
        total = 0.0
        for column in range(columns):
            total += shares[row, column]
            shares[row, column] = abs(total) if abs(total) > 1e-12 else 0.0


@kernel
def _add_edge(x0: float, y0: float, x1: float, y1: float, steps: np.ndarray) -> None:
    slope = (x1 - x0) / (y1 - y0)
    for row in range(max(math.floor(min(y0, y1)), 0), min(math.ceil(max(y0, y1)), steps.shape[0])):
        enters, leaves = min(max(y0, row), row + 1), min(max(y1, row), row + 1)
        one, other = x0 + slope * (enters - y0), x0 + slope * (leaves - y0)
        low, high, before = min(one, other), max(one, other), 0.0
        for column in range(max(math.floor(low), 0), min(max(math.floor(high) + 2, 1), steps.shape[1])):
            share = _east_of(low - column, high - column)
            steps[row, column] += (leaves - enters) * (share - before)
            before = share


@kernel
def _east_of(low: float, high: float) -> float:
    """Returns the share of the strip from 0 to 1 that lies east of an edge that slants from `low` to `high`."""
    start, end = min(max(low, 0.0), 1.0), min(max(high, 0.0), 1.0)
    if high <= 0 or high - low < 1e-9:
        return 1 - start
    return (max(-low, 0.0) + (end - start) * (1 - (start + end) / 2)) / (high - low)
