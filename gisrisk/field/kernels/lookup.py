"""The chance of death at a distance and bearing, from tables."""

import math
from typing import Any

import numpy as np

from gisrisk.field.kernels.barriers import find_cover, shielded_probability
from gisrisk.field.kernels.geometry import bearing
from gisrisk.field.kernels.jit import inlined
from gisrisk.field.kernels.layout import (
    ARC_BUCKETS,
    BUCKET_OFFSET_M,
    BUCKET_SHIFT,
    BUCKETS,
    FADE_ROW,
    FIRST_BUCKET,
    RINGS,
    UPPER_ROW,
    UPRIGHT_ROW,
    Model,
)
from gisrisk.field.kernels.normal import normal


@inlined
def locate(model: Model, profile_index: int, distance: float) -> tuple[int, float]:
    """The first parabola of the interval that holds a distance, and how far through the interval it lies."""
    # Unsigned indices spare Numba's check for negative ones.
    profile = model.profiles[np.uint64(profile_index)]
    distance = max(distance, 0.0)
    leading_bits: Any = np.float64(distance + BUCKET_OFFSET_M).view(np.int64) >> BUCKET_SHIFT
    bucket = min(leading_bits - FIRST_BUCKET, BUCKETS - 1)
    index = np.int64(model.buckets[np.uint64(profile_index * BUCKETS + bucket)])
    while distance >= model.intervals[np.uint64(profile.first_interval + index)].end:
        index += 1
    interval = model.intervals[np.uint64(profile.first_interval + index)]
    return profile.first_parabola + index * profile.rows, (distance - interval.start) * interval.per_m


@inlined
def deviate(model: Model, parabola: int, through: float) -> float:
    at = np.uint64(parabola)
    return model.parabolas[at, 0] + through * (model.parabolas[at, 1] + through * model.parabolas[at, 2])


@inlined
def envelope(model: Model, profile_index: int, row: int, distance: float) -> float:
    """The greatest chance at this distance or beyond (upper row), or the least at it or nearer (lower row)."""
    parabola, through = locate(model, profile_index, distance)
    return normal(deviate(model, parabola + row, through))


@inlined
def fading(model: Model, profile_index: int, distance: float) -> tuple[float, float]:
    """The greatest chance at this distance or beyond, and how far it would have to last to equal all that is beyond."""
    parabola, through = locate(model, profile_index, distance)
    return normal(deviate(model, parabola + UPPER_ROW, through)), model.parabolas[np.uint64(parabola + FADE_ROW), 0]


@inlined
def covers_at(model: Model, index: int, distance: float, x: float, y: float, east: float, north: float) -> int:
    term = model.terms[np.uint64(index)]
    return find_cover(model, index, distance, x, y, east, north) if term.first_wall < term.end_wall else 0


@inlined
def probability_in_wind(
    model: Model, profile_index: int, speed: int, parabola: int, through: float, covers: int
) -> float:
    bare = deviate(model, parabola + UPRIGHT_ROW + speed, through)
    return shielded_probability(model, profile_index, speed, covers, bare) if covers else normal(bare)


@inlined
def probability_at(model: Model, index: int, distance: float, x: float, y: float, east: float, north: float) -> float:
    """A term's chance of death at `x`, `y`: `distance` from its origin's outline, `east` and `north` of its centre."""
    term = model.terms[np.uint64(index)]
    covers, slot, turn = covers_at(model, index, distance, x, y, east, north), 0, 0.0
    if term.windy > 0:
        slot, turn = _arc_of(model, east, north)
        blended = -1.0 if covers else _blended(model, term.blend, distance, slot, turn)
        if blended >= 0:
            return blended
    parabola, through = locate(model, term.profile, distance)
    upright = probability_in_wind(model, term.profile, 0, parabola, through, covers)
    if term.windy == 0:
        return upright
    arc, gain = model.arcs[np.uint64(slot)], 0.0
    for number in range(arc.first_tilt, arc.end_tilt):
        tilt = model.tilts[np.uint64(number)]
        tilted = probability_in_wind(model, term.profile, tilt.speed, parabola, through, covers)
        gain += (tilt.share + tilt.per_radian * turn) * (tilted - upright)
    return upright + term.windy * gain


@inlined
def _arc_of(model: Model, east: float, north: float) -> tuple[int, float]:
    """The arc that holds a direction, and the angle from its start."""
    angle = bearing(east, north) + math.pi
    slot = np.int64(model.arc_buckets[np.uint64(np.int64(angle * (ARC_BUCKETS / (2 * math.pi))))])
    while angle >= model.arcs[np.uint64(slot)].end:
        slot += 1
    return int(slot), angle - model.arcs[np.uint64(slot)].start


@inlined
def _blended(model: Model, blend: int, distance: float, arc: int, turn: float) -> float:
    """NaN where the blend has no answer."""
    position = min(math.sqrt(max(distance, 0.0)) * model.blends[np.uint64(blend)].rings_per_root_m, RINGS - 1.0)
    ring = int(position)
    c, t = model.cubics[np.uint64(blend), np.uint64(ring), np.uint64(arc)], position - ring
    return float(c[0] + t * (c[1] + t * (c[2] + t * c[3])) + turn * (c[4] + t * (c[5] + t * (c[6] + t * c[7]))))
