"""What can be said of a term over a whole disc of the map, without visiting its points."""

import math

from gisrisk.field.kernels.geometry import clamp, norm, signed_distance
from gisrisk.field.kernels.jit import inlined
from gisrisk.field.kernels.layout import LOWER_ROW, UPPER_ROW, Model
from gisrisk.field.kernels.line_sources import half_chord
from gisrisk.field.kernels.lookup import envelope, fading
from gisrisk.footprints.shape import ON_OUTLINE_M

Bounds = tuple[float, float, float, float]
"""The least and greatest risk; how many times the profile falls across the disc; and how much of the risk is rough,
jumping or bending so sharply that no polynomial can stand for it."""


# A crease is a square root's, which a polynomial follows to within this share of its range.
_CREASE_MISFIT = 0.15


@inlined
def term_bounds(model: Model, index: int, x: float, y: float, radius: float) -> Bounds:
    term = model.terms[index]
    if term.length > 0:
        low, high, fall, rough = _line_source_bounds(model, index, x, y, radius + 2 * ON_OUTLINE_M)
    else:
        low, high, fall, rough = point_source_bounds(model, index, x, y, radius + 2 * ON_OUTLINE_M)
    return term.frequency * low, term.frequency * high, fall, term.frequency * rough


@inlined
def point_source_bounds(model: Model, index: int, x: float, y: float, radius: float) -> Bounds:
    """As chances, not risks. Serves rows too."""
    term = model.terms[index]
    least, most, distance = 0.0, 0.0, 0.0
    if term.sector > 0:
        distance = signed_distance(model.edges, model.lethals[index], x, y)
        least, most = term.sector * (distance + term.lethal_slack < -radius), term.sector * (distance <= radius)
    if term.profile < 0 or least == 1:
        return least, most, 1.0, most - least
    if not term.lethal_is_origin:
        distance = signed_distance(model.edges, model.origins[index], x, y)
    near, far = distance - radius, distance + term.origin_slack + radius
    low, high = envelope(model, term.profile, LOWER_ROW, far), envelope(model, term.profile, UPPER_ROW, near)

    profile, origin, rough = model.profiles[term.profile], model.origins[index], most - least
    # Seen from close by, a wind's sector could hide between the nodes of a lattice.
    if near <= 0 or (term.windy > 0 and norm(x - origin.x, y - origin.y) < 4 * radius):
        rough = math.inf
    if term.first_wall < term.end_wall and near < profile.harmful:
        low, rough = 0.0, math.inf
    for number in range(profile.first_jump, profile.end_jump):
        rough += model.jumps[number].size * (near <= model.jumps[number].at <= far)
    fall = high / (envelope(model, term.profile, UPPER_ROW, distance + radius) + 1e-300) if rough < 1 else 1.0
    return least + (1 - least) * low, most + (1 - most) * high, fall, rough


@inlined
def _line_source_bounds(model: Model, index: int, x: float, y: float, radius: float) -> Bounds:
    term, origin, lethal_m = model.terms[index], model.origins[index], model.lethals[index].margin
    east, north = x - origin.x, y - origin.y
    along, across = east * term.ux + north * term.uy, east * term.uy - north * term.ux
    nearest = norm(across, along - clamp(along, 0.0, term.length))
    to_start, to_end = norm(across, along), norm(across, along - term.length)

    least = term.sector * _share_within(max(lethal_m - radius, 0.0), along, across, term.length)
    most = term.sector * _share_within(lethal_m + radius, along, across, term.length)
    is_creased = term.engulfed == 1 and not _clear_of(lethal_m, radius, nearest, to_start, to_end)
    rough = (most - least) * is_creased * (_CREASE_MISFIT if lethal_m > radius else 1.0)
    if term.profile < 0:
        return least, most, 1.0, rough

    near = nearest - radius - origin.margin
    low = envelope(model, term.profile, LOWER_ROW, max(to_start, to_end) + radius - origin.margin)
    high, fade = fading(model, term.profile, near)
    # Only leaks that are near a point can harm it much.
    abreast = max(nearest - radius, 0.0)
    mean_high = high * min(2 * half_chord(max(abreast, origin.margin) + fade, abreast) / term.length, 1.0)
    fall = high / (envelope(model, term.profile, UPPER_ROW, near + 2 * radius) + 1e-300)
    profile = model.profiles[term.profile]
    # A narrow ridge along the line could pass between the nodes of a lattice.
    if nearest < radius and high > 2 * envelope(model, term.profile, UPPER_ROW, radius / 2 - origin.margin):
        rough += mean_high
    if term.first_wall < term.end_wall and near < profile.harmful:
        low, rough = 0.0, math.inf
    for number in range(profile.first_jump, profile.end_jump):
        ring = origin.margin + model.jumps[number].at
        if not _clear_of(ring, radius, nearest, to_start, to_end):
            rough += model.jumps[number].size * _share_within(ring + radius, along, across, term.length)
    lowest = low + min(least * (term.engulfed - low), most * (term.engulfed - low))
    highest = high + max(least * (term.engulfed - high), most * (term.engulfed - high))
    return lowest, min(highest, mean_high + most * term.engulfed), fall, rough


@inlined
def _share_within(reach: float, along: float, across: float, length: float) -> float:
    half = half_chord(reach, across)
    return (clamp(along + half, 0.0, length) - clamp(along - half, 0.0, length)) / length


@inlined
def _clear_of(ring: float, radius: float, nearest: float, to_start: float, to_end: float) -> bool:
    """A ring that slides along a segment leaves creases: on its envelope, and where it starts and ends."""
    return min(abs(nearest - ring), abs(to_start - ring), abs(to_end - ring)) > radius
