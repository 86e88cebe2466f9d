"""Distances and bearings."""

import math

import numpy as np

from gisrisk.field.kernels.jit import inlined, kernel
from gisrisk.field.kernels.layout import Record

# atan(x) / x up to an eighth of a turn, in falling powers of x².
_ARCTANGENT = tuple(
    np.polynomial.Chebyshev.interpolate(lambda x2: np.arctan(x2**0.5) / x2**0.5, 5, (0, 0.1716))
    .convert(kind=np.polynomial.Polynomial)
    .coef[::-1]
)


@inlined
def norm(x: float, y: float) -> float:
    return math.sqrt(x * x + y * y)


@inlined
def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@inlined
def bearing(east: float, north: float) -> float:
    """Returns atan2(east, north) to 1e-9, several times faster."""
    small, large = min(abs(east), abs(north)), max(abs(east), abs(north), 1e-300)
    past_eighth = small > 0.41421356 * large
    ratio = (small - large if past_eighth else small) / (small + large if past_eighth else large)
    square, series = ratio * ratio, 0.0
    for coefficient in _ARCTANGENT:
        series = coefficient + square * series
    angle = ratio * series + (math.pi / 4 if past_eighth else 0.0)
    angle = math.pi / 2 - angle if abs(east) > abs(north) else angle
    return math.copysign(math.pi - angle if north < 0 else angle, east)


@inlined
def signed_distance(edges: np.ndarray, shape: Record, x: float, y: float) -> float:
    """Returns the distance from a shape's outline. Inside it is negative, and no deeper than the true depth."""
    if shape.first_edge == shape.end_edge:
        return norm(x - shape.x, y - shape.y) - shape.margin
    if shape.cut_radius == 0:
        return _from_polygon(edges, shape, x, y) - shape.margin
    return _from_cut_polygon(edges, shape, x, y) - shape.margin


@inlined
def _crosses_ray(edge: Record, x: float, y: float) -> bool:
    """Tells whether an edge crosses the ray that runs east from a point."""
    on_left = (y - edge.y0) * edge.ux > (x - edge.x0) * edge.uy
    return ((edge.y0 > y) != (edge.y1 > y)) & (on_left == (edge.y1 > y))


@kernel
def _from_polygon(edges: np.ndarray, shape: Record, x: float, y: float) -> float:
    nearest, inside = math.inf, False
    for index in range(shape.first_edge, shape.end_edge):
        edge = edges[np.uint64(index)]
        east, north = x - edge.x0, y - edge.y0
        along = clamp(east * edge.ux + north * edge.uy, 0.0, edge.length)
        nearest = min(nearest, (east - along * edge.ux) ** 2 + (north - along * edge.uy) ** 2)
        inside ^= _crosses_ray(edge, x, y)
    return -math.sqrt(nearest) if inside else math.sqrt(nearest)


@kernel
def _from_cut_polygon(edges: np.ndarray, shape: Record, x: float, y: float) -> float:
    east, north, radius = x - shape.cut_x, y - shape.cut_y, shape.cut_radius
    from_centre = norm(east, north)
    inward = radius / max(from_centre, radius)
    nearest, held = math.inf, False
    for index in range(shape.first_edge, shape.end_edge):
        edge = edges[np.uint64(index)]
        held ^= _crosses_ray(edge, shape.cut_x + east * inward, shape.cut_y + north * inward)
        x0, y0 = edge.x0 - shape.cut_x, edge.y0 - shape.cut_y
        across = x0 * edge.uy - y0 * edge.ux
        if abs(across) < radius:
            start, half_chord = x0 * edge.ux + y0 * edge.uy, math.sqrt(radius**2 - across**2)
            first, last = max(start, -half_chord), min(start + edge.length, half_chord)
            if first < last:
                along = east * edge.ux + north * edge.uy
                beside = east * edge.uy - north * edge.ux - across
                nearest = min(nearest, (along - clamp(along, first, last)) ** 2 + beside**2)
    if not held:
        return math.sqrt(nearest)
    return from_centre - radius if from_centre > radius else max(from_centre - radius, -math.sqrt(nearest))
