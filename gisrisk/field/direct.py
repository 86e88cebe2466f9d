"""The direct evaluator, which applies the formulas to each fire at each point. It defines the right answer."""

from collections.abc import Iterable

import numpy as np

from gisrisk.footprints import shielding
from gisrisk.footprints.footprint import Footprint, LineSource, PointSource
from gisrisk.footprints.profile import FlameProfile, fatality_probability
from gisrisk.footprints.shape import ON_OUTLINE_M, FloatArray, Shape
from gisrisk.footprints.surroundings import Surroundings

WeightedFootprint = tuple[float, Footprint]
"""A frequency per year, and its footprint."""

_PAIRS_AT_ONCE = 200
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def potential_risk(
    fires: Iterable[WeightedFootprint], surroundings: Surroundings, x: FloatArray, y: FloatArray
) -> FloatArray:
    """Returns the risk per year at points: frequency × probability of fatality, summed over the fires (formula 1)."""
    risk = np.zeros(len(x))
    for frequency, footprint in fires:
        risk += frequency * lethality(footprint, surroundings, x, y)
    return risk


def lethality(footprint: Footprint, surroundings: Surroundings, x: FloatArray, y: FloatArray) -> FloatArray:
    """Returns the probability of fatality at each point, averaged over the fire's places, directions and weather."""
    total = np.zeros(len(x))
    for place in footprint.places:
        if isinstance(place, PointSource):
            total += place.share * _at_point_source(place, footprint, surroundings, x, y)
        else:
            total += place.share * _along_line_source(place, footprint, surroundings, x, y)
    return total


def _at_point_source(
    point_source: PointSource,
    footprint: Footprint,
    surroundings: Surroundings,
    x: FloatArray,
    y: FloatArray,
    leak_x: FloatArray | float = 0.0,
    leak_y: FloatArray | float = 0.0,
) -> FloatArray:
    """Returns the probability of fatality from a point source whose shapes are moved by `leak_x` and `leak_y`."""
    east, north, engulfed = x - leak_x, y - leak_y, np.zeros(len(x))
    if point_source.lethal is not None:
        engulfed = (point_source.lethal.distance(east, north) <= ON_OUTLINE_M) * footprint.sector_deg / 360
    profile, origin = point_source.profile, point_source.origin
    if profile is None:
        return engulfed
    distance_m = origin.distance(east, north)
    if not isinstance(profile, FlameProfile):
        return engulfed + (1 - engulfed) * fatality_probability(profile.probit(distance_m)[0])

    speeds_ms = surroundings.speeds_ms
    probits = profile.probit(distance_m, speeds_ms)
    by_speed = fatality_probability(probits)
    near = (distance_m > 0) & (distance_m < profile.harmful_m(speeds_ms))
    if surroundings.barriers and near.any():
        view = x[near], y[near], shielding.heading(origin, east[near], north[near]), distance_m[near]
        by_speed[:, near] = sum(
            share
            * fatality_probability(probits[:, near] + profile.probit_per_log_flux * np.log(np.maximum(passing, 1e-300)))
            for share, passing in shielding.passing(surroundings.barriers, profile.silhouette(speeds_ms), *view)
        )
    bearing_deg = np.degrees(np.arctan2(east - origin.x, north - origin.y))
    tilted = (surroundings.tilt_shares(bearing_deg) * by_speed).sum(axis=0)
    return np.asarray(engulfed + (1 - engulfed) * ((1 - footprint.windy) * by_speed[0] + footprint.windy * tilted))


def _along_line_source(
    line_source: LineSource, footprint: Footprint, surroundings: Surroundings, x: FloatArray, y: FloatArray
) -> FloatArray:
    """Averages over the leak's position (formula 19), by Gauss's rule between the profile's jumps and kinks."""
    lethal = None if line_source.lethal_m is None else Shape(0, 0, line_source.lethal_m)
    point_source = PointSource(1.0, lethal, Shape(0, 0, line_source.origin_m), line_source.profile)
    breakpoints_m = line_source.profile.breakpoints_m(surroundings.speeds_ms) if line_source.profile else ()
    radii_m = np.array([0.0, line_source.lethal_m or 0.0, *(line_source.origin_m + at_m for at_m in breakpoints_m)])
    is_tilted = isinstance(line_source.profile, FlameProfile) and footprint.windy > 0
    corners_rad = np.radians(surroundings.corners_deg if is_tilted else [])
    starts, spans = line_source.path[:, :2], line_source.path[:, 2:] - line_source.path[:, :2]
    lengths_m = np.hypot(*spans.T)

    integral = np.zeros(len(x))
    pairs = len(x) * len(starts)
    for first in range(0, pairs, _PAIRS_AT_ONCE):
        point, segment = np.divmod(np.arange(first, min(first + _PAIRS_AT_ONCE, pairs)), len(starts))
        ux, uy = (spans[segment] / lengths_m[segment, None]).T
        east, north = x[point] - starts[segment, 0], y[point] - starts[segment, 1]
        along, across = (east * ux + north * uy)[:, None], (east * uy - north * ux)[:, None]

        # Leaks are placed by their offset from the foot of the point's perpendicular.
        half_chords = np.sqrt(np.maximum(radii_m**2 - across**2, 0))
        at_corners = across * np.tan(corners_rad - np.arctan2(ux, uy)[:, None] - np.pi / 2)
        ends = np.hstack([-along, lengths_m[segment, None] - along])
        cuts = np.sort(np.hstack([-half_chords, half_chords, at_corners, ends]).clip(ends[:, :1], ends[:, 1:]))
        pair, offset_m, weight_m = _gauss_nodes(cuts, np.maximum(np.abs(across), max(0.2 * radii_m[1], 0.1)))

        at_m = along[pair, 0] + offset_m
        leak_x, leak_y = starts[segment[pair], 0] + at_m * ux[pair], starts[segment[pair], 1] + at_m * uy[pair]
        harm = _at_point_source(point_source, footprint, surroundings, x[point[pair]], y[point[pair]], leak_x, leak_y)
        integral += np.bincount(point[pair], harm * weight_m, len(x))
    return integral / lengths_m.sum()


def _gauss_nodes(cuts_m: FloatArray, scale_m: FloatArray) -> tuple[np.ndarray, FloatArray, FloatArray]:
    """Returns the row, offset and weight of each node between the cuts of each row.

    Panels are even in asinh(offset / scale), and so no longer than about 4 % of the distance to the point.
    """
    cuts = np.arcsinh(cuts_m / scale_m)
    widths = np.diff(cuts).ravel()
    counts = np.ceil(widths / 0.04).astype(int)
    piece = np.repeat(np.arange(len(counts)), counts)
    panel = np.arange(len(piece)) - np.repeat(np.cumsum(counts) - counts, counts)
    step = (widths[piece] / counts[piece])[:, None]
    row = piece // (cuts.shape[1] - 1)

    u = cuts[:, :-1].ravel()[piece, None] + step * (panel[:, None] + (_NODES + 1) / 2)
    offsets_m, weights_m = scale_m[row] * np.sinh(u), scale_m[row] * np.cosh(u) * step * _WEIGHTS / 2
    return np.repeat(row, len(_NODES)), offsets_m.ravel(), weights_m.ravel()
