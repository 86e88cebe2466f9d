"""Areas on the map, held exactly: a circle is never cut into straight pieces."""

from typing import NamedTuple, Self

import numpy as np
import shapely
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]

# A point this near to an outline is on it. Cell centres often are, and rounding must not decide their side.
ON_OUTLINE_M = 1e-6


class Disc(NamedTuple):
    x: float
    y: float
    radius_m: float


class Shape(NamedTuple):
    """Everything within `margin_m` of a core. Bearings are taken from `x`, `y`, the shape's centroid.

    The core is that point, or `polygon`, or the part of `polygon` that lies in the disc `cut`.
    """

    x: float
    y: float
    margin_m: float = 0.0
    polygon: shapely.Polygon | None = None
    cut: Disc | None = None

    @classmethod
    def of(cls, polygon: shapely.Polygon) -> Self:
        centroid = polygon.centroid
        return cls(centroid.x, centroid.y, 0.0, polygon)

    def grown(self, by_m: float) -> "Shape":
        return Shape(self.x, self.y, self.margin_m + by_m, self.polygon, self.cut)

    def distance(self, x: FloatArray, y: FloatArray) -> FloatArray:
        """Returns the distance of points from the outline, in metres. It is zero inside."""
        if self.polygon is None:
            from_core = np.hypot(x - self.x, y - self.y)
        elif self.cut is None:
            from_core = shapely.distance(self.polygon, shapely.points(x, y))
        else:
            from_core = _distance_to_cut(self.polygon, self.cut, x, y)
        return np.maximum(from_core - self.margin_m, 0.0)

    def outline(self) -> shapely.Geometry:
        """Returns the shape as polygons, for maps and rough measures."""
        core = shapely.Point(self.x, self.y) if self.polygon is None else self.polygon
        if self.cut is not None:
            core = core.intersection(shapely.Point(self.cut.x, self.cut.y).buffer(self.cut.radius_m, quad_segs=16))
        return core.buffer(self.margin_m, quad_segs=32) if self.margin_m else core


def segments(geometry: shapely.Geometry) -> FloatArray:
    """Returns the straight pieces of lines or of polygons' rings, as rows of x0, y0, x1, y1."""
    lines = shapely.get_parts(geometry.boundary if shapely.get_dimensions(geometry) == 2 else geometry)
    points, line = shapely.get_coordinates(lines, return_index=True)
    pieces = np.hstack([points[:-1], points[1:]])[line[:-1] == line[1:]]
    return np.asarray(pieces[(pieces[:, :2] != pieces[:, 2:]).any(axis=1)])


def _distance_to_cut(polygon: shapely.Polygon, disc: Disc, x: FloatArray, y: FloatArray) -> FloatArray:
    """Returns the distance from the part of a polygon that lies in a disc.

    The nearest point is the disc's own nearest, if the polygon holds that, or else lies on an edge in the disc.
    """
    east, north = x - disc.x, y - disc.y
    from_centre = np.hypot(east, north)
    inward = disc.radius_m / np.maximum(from_centre, disc.radius_m)
    held = shapely.intersects_xy(polygon, disc.x + east * inward, disc.y + north * inward)
    nearest = np.where(held, np.maximum(from_centre - disc.radius_m, 0.0), np.inf)

    for x0, y0, x1, y1 in segments(polygon) - (disc.x, disc.y, disc.x, disc.y):
        length = np.hypot(x1 - x0, y1 - y0)
        ux, uy = (x1 - x0) / length, (y1 - y0) / length
        across, start = x0 * uy - y0 * ux, x0 * ux + y0 * uy
        half_chord = np.sqrt(max(disc.radius_m**2 - across**2, 0.0))
        first, last = max(start, -half_chord), min(start + length, half_chord)
        if first < last:
            along = east * ux + north * uy
            nearest = np.minimum(
                nearest, np.hypot(along - np.clip(along, first, last), east * uy - north * ux - across)
            )
    return nearest
