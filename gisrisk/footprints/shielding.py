"""How much of a flame's heat passes the barriers. The order has no formula for this; docs/protection.md gives ours.

The flame is seen as a cylinder behind the nearest point of its foot, and cut into strips from foot to top. In each,
a barrier hides what lies below the line of sight over its top.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from gisrisk.footprints.profile import Silhouette
from gisrisk.footprints.shape import FloatArray, Shape
from gisrisk.footprints.surroundings import BarrierGroup

EYE_HEIGHT_M = 1.7
STRIPS = 8

# Even an upright flame reaches over a barrier that stands nearer to it than this share of the barrier's height.
MIN_LEAN = 0.25

# The step by which the direction to a flame is found, as the slope of the distance.
PROBE_M = 1e-3


def heading(origin: Shape, x: FloatArray, y: FloatArray) -> FloatArray:
    """Returns the direction to the nearest point of a shape, in radians anticlockwise from east."""
    if origin.polygon is None:
        return np.arctan2(origin.y - y, origin.x - x)
    here = origin.distance(x, y)
    return np.arctan2(here - origin.distance(x, y + PROBE_M), here - origin.distance(x + PROBE_M, y))


def passing(
    barriers: Sequence[BarrierGroup],
    flame: Silhouette,
    x: FloatArray,
    y: FloatArray,
    heading: FloatArray,
    distance_m: FloatArray,
) -> Iterator[tuple[float, FloatArray]]:
    """Yields the probability of each state of the barriers, and the share of the flux that passes, by speed and point.

    A group works only if all the more reliable ones do. Of several groups in one strip, only the best counts.
    """
    to_axis_m = (distance_m + flame.radius_m)[:, None]
    edges = np.arcsin(flame.radius_m / to_axis_m) * np.linspace(-1, 1, STRIPS + 1)
    middles = (edges[:, 1:] + edges[:, :-1]) / 2
    views = [[_wall_in_view(segment, x, y, heading, middles) for segment in group.path] for group in barriers]
    behind = np.any([_may_hide(*view, edges, to_axis_m) for of_group in views for view in of_group], axis=0)

    to_axis_m, edges, middles = to_axis_m[behind], edges[behind], middles[behind]
    to_flame_m = to_axis_m * np.cos(middles) - np.sqrt(flame.radius_m**2 - (to_axis_m * np.sin(middles)) ** 2)
    ahead_m, left, right = to_flame_m * np.cos(middles), np.tan(edges[:, :-1]), np.tan(edges[:, 1:])
    top_m, lean = (flame.length_m * np.cos(flame.tilt_rad))[:, None, None], np.tan(flame.tilt_rad)[:, None, None]
    whole = _view_factors_below(top_m, to_flame_m, ahead_m, lean)

    hidden, previous_reliability, shares = np.zeros_like(whole), 1.0, np.ones((len(top_m), len(x)))
    for group, of_group in zip(barriers, views, strict=True):
        yield previous_reliability - group.reliability, shares.copy()
        summed, highest = np.zeros((2, *whole.shape))
        for view in of_group:
            first, last, to_wall_m = (each[behind] for each in view)
            below_m = np.minimum(_hidden_height(group.height_m, to_wall_m, to_flame_m, lean / np.cos(middles)), top_m)
            # A leaning strip moves aside as it comes nearer, so its cover is judged half way up the hidden part.
            nearer = 1 - lean * below_m / 2 / ahead_m
            covered = (np.minimum(right, last * nearer) - np.maximum(left, first * nearer)) / (right - left)
            if (covered > 0).any():
                below = (covered > 0) * _view_factors_below(below_m, to_flame_m, ahead_m, lean)
                summed, highest = summed + covered * below, np.maximum(highest, below)
        # Walls side by side add up; one behind another does not.
        hidden = np.maximum(hidden, (1 - group.transmittance) * np.minimum(summed, highest))
        # A flame that leans past the person may leave a negative vertical factor, which counts as none.
        shares[:, behind] = np.hypot(*(whole - hidden).sum(axis=-1).clip(0)) / np.hypot(*whole.sum(axis=-1))
        previous_reliability = group.reliability
    yield previous_reliability, shares


def _wall_in_view(
    segment: FloatArray, x: FloatArray, y: FloatArray, heading: FloatArray, middles: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Returns the tangents of the angles between which a wall is seen, and its distance along each strip's middle."""
    # Complex, and turned so that the flame lies along the real axis.
    start, end = (
        ((east - x + 1j * (north - y)) * np.exp(-1j * heading))[:, None] for east, north in segment.reshape(2, 2)
    )
    cross = (start.conj() * end).imag
    # An end that is behind the person is endlessly far to its side.
    tangents = [
        np.where(each.real > 0, each.imag / np.maximum(each.real, 1e-12), np.copysign(1e30, side * cross))
        for each, side in ((start, -1), (end, 1))
    ]
    is_ahead = np.maximum(start.real, end.real) > 0
    nearest_m = np.abs(start + (end - start) * np.clip((start / (start - end)).real, 0, 1))
    slant = np.sign(cross) * (np.exp(-1j * middles) * (end - start)).imag
    to_wall_m = (np.abs(cross) / np.maximum(slant, 1e-12)).clip(nearest_m, np.maximum(np.abs(start), np.abs(end)))
    return np.minimum(*tangents) * is_ahead, np.maximum(*tangents) * is_ahead, np.maximum(to_wall_m, 1e-6)


def _may_hide(
    first: FloatArray, last: FloatArray, to_wall_m: FloatArray, edges: FloatArray, to_axis_m: FloatArray
) -> np.ndarray:
    widest = 2 * np.tan(edges[:, -1:])
    return np.asarray(((first < widest) & (last > -widest) & (first < last) & (to_wall_m < to_axis_m)).any(axis=1))


def _hidden_height(wall_m: float, to_wall_m: FloatArray, to_flame_m: FloatArray, lean: FloatArray) -> FloatArray:
    """Returns the height at which the sight line over the wall meets the flame, or the flame leans past the wall."""
    rise = (wall_m - EYE_HEIGHT_M) / to_wall_m
    on_sight_line = np.maximum(EYE_HEIGHT_M + rise * to_flame_m, 0) / np.maximum(1 + rise * lean, 1e-9)
    return np.minimum(on_sight_line, np.maximum(to_flame_m - to_wall_m, 0) / np.maximum(lean, MIN_LEAN))


def _view_factors_below(
    height_m: FloatArray, to_flame_m: FloatArray, ahead_m: FloatArray, lean: FloatArray
) -> FloatArray:
    """Returns the vertical and horizontal view factors of a strip up to a height, but for a common factor.

    It is the integral of r / |r|⁴ along the strip.
    """
    nearest_at_m = ahead_m * lean / (1 + lean**2)
    square = to_flame_m**2 / (1 + lean**2) - nearest_at_m**2
    low, high = -nearest_at_m, height_m - nearest_at_m
    at_low, at_high = 1 / (low**2 + square), 1 / (high**2 + square)
    swept = np.arctan2(height_m * np.sqrt(square), square + low * high) / np.sqrt(square)
    plain = (high * at_high - low * at_low + swept) / square
    by_height = at_low - at_high + nearest_at_m * plain
    return to_flame_m**2 * np.array([ahead_m * plain - lean * by_height, by_height])
