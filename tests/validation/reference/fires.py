"""Pools, flames and fireballs, and the chance that their heat kills."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from .inputs import GRAVITY, HYDROGEN

ANGLES = np.linspace(0, 2 * math.pi, 2880, endpoint=False)
RAYS = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])
NODES, WEIGHTS = np.polynomial.legendre.leggauss(64)


@dataclass(frozen=True)
class Pool:
    """A convex pool centred on the origin, with its outline as a polygon that runs anticlockwise."""

    area: float
    outline: np.ndarray

    @property
    def diameter(self):
        return math.sqrt(4 * self.area / math.pi)  # П3.58

    @property
    def span(self):
        """The diameter of the bounding circle."""
        return 2 * np.hypot(*self.outline.T).max()

    def gap(self, points):
        """Return each point's distance from the pool, which is zero inside it."""
        side = np.roll(self.outline, -1, axis=0) - self.outline
        offset = points[:, None] - self.outline
        along = np.clip((offset * side).sum(-1) / (side * side).sum(-1), 0, 1)
        distance = np.linalg.norm(offset - along[..., None] * side, axis=-1).min(-1)
        inside = (side[:, 0] * offset[..., 1] >= side[:, 1] * offset[..., 0]).all(-1)
        return np.where(inside, 0, distance)


def open_pool(area):
    return Pool(area, math.sqrt(area / math.pi) * RAYS)


def bunded_pool(area, width, depth):
    """Grow a disc until its part inside the bund has this area, or the bund is full."""
    if area >= width * depth:
        return Pool(width * depth, np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)]) * (width / 2, depth / 2))
    to_wall = 1 / (np.abs(RAYS) / (width / 2, depth / 2)).max(-1)
    radius = brentq(lambda r: math.pi * np.mean(np.minimum(r, to_wall) ** 2) - area, 0, width + depth)
    return Pool(area, np.minimum(radius, to_wall)[:, None] * RAYS)


def overtopped_pool(band_area, width, depth):
    """Return the whole bund with an even band round it, which is rounded at the corners."""
    band = brentq(lambda w: 2 * (width + depth) * w + math.pi * w**2 - band_area, 0, band_area)
    return Pool(width * depth + band_area, np.copysign((width / 2, depth / 2), RAYS) + band * RAYS)


def burn_death(flux_kw_m2, seconds):
    return ndtr(-12.8 + 2.56 * np.log(seconds * flux_kw_m2 ** (4 / 3)) - 5)  # П4.7, П4.2


def graded_nodes(end, scale):
    """Return Gauss's nodes and weights from 0 to `end`, crowded within `scale` of zero."""
    top = math.asinh(end / scale)
    t = top * (NODES + 1) / 2
    return scale * np.sinh(t), scale * np.cosh(t) * top * WEIGHTS / 2


def view_factor(a, b, tilt):
    """Sum the view factor over the visible side of a flame that leans towards a target on the ground.

    This stands for П3.54 to П3.57.7. The flame's length `a` and the target's distance `b` are in radii of the flame.
    What overhangs the target counts against the vertical factor, as it does in П3.55.
    """
    angle, d_angle = graded_nodes(math.acos(1 / b), b - 1)
    along, d_along = graded_nodes(a, b - 1)
    angle, d_angle = angle[:, None], d_angle[:, None]
    ahead = b - np.cos(angle) - along * math.sin(tilt)
    aside = np.sin(angle)
    above = along * math.cos(tilt)
    # An element's area, times its distance, times the cosine between its normal and the line to the target.
    facing = (b * np.cos(angle) - 1) * math.cos(tilt) * d_angle * d_along
    share = 2 * facing / (math.pi * (ahead**2 + aside**2 + above**2) ** 2)
    return math.hypot((share * ahead).sum(), (share * above).sum())


@dataclass(frozen=True)
class Flame:
    diameter: float
    length: float
    emissive_kw_m2: float
    tilt: float = 0.0

    def flux(self, gap):
        """Return the flux in kW/m² at this distance from the flame's foot (П3.52, П3.62)."""
        radius = self.diameter / 2
        view = view_factor(self.length / radius, 1 + gap / radius, self.tilt)
        return self.emissive_kw_m2 * view * math.exp(-7e-4 * gap)

    def death(self, gaps):
        """Return the chance of death: certain in the flame, and else that of a run to 4 kW/m² (П4.9)."""
        safe = brentq(lambda gap: self.flux(gap) - 4, 1e-3, 1e4)
        return np.array([burn_death(self.flux(gap), 5 + max(safe - gap, 0) / 5) if gap > 0 else 1.0 for gap in gaps])


def emissive_power(fuel, diameter):
    return np.interp(diameter, (10, 20, 30, 40, 50), fuel.emissive_kw_m2)  # Table П3.4


def pool_flame(fuel, diameter, wind, climate, edition):
    burning = fuel.burning_rate / (climate.air_density * math.sqrt(GRAVITY * diameter))
    u = wind / (fuel.burning_rate * GRAVITY * diameter / fuel.vapour_density(fuel.boiling_c)) ** (1 / 3)  # П3.60
    emissive = emissive_power(fuel, diameter)
    if u < 1:
        return Flame(diameter, 42 * diameter * burning**0.61, emissive)  # П3.59.1
    length = 55 * diameter * burning**0.67 * u ** {"533": -0.21, "404": 0.21}[edition]  # П3.59
    return Flame(diameter, length, emissive, math.acos(u**-0.5))  # П3.61


def pool_fire(fuel, pool, points, climate, edition="533"):
    """Return the chances of death in calm and in wind. The flame leans at those within 45° of downwind."""
    gaps = pool.gap(points)
    bearings = np.degrees(np.arctan2(*points.T))
    upright = pool_flame(fuel, pool.diameter, 0, climate, edition).death(gaps)
    in_wind = np.zeros(len(points))
    for index, (percent, speed) in enumerate(climate.rose):
        tilted = pool_flame(fuel, pool.diameter, speed, climate, edition).death(gaps)
        downwind = 45 * index + 180 + np.arange(-22.49, 22.5, 0.02)[:, None]
        leans = np.abs((bearings - downwind + 180) % 360 - 180) < 45
        in_wind += percent / 100 * np.where(leans, tilted, upright).mean(0)
    return upright, in_wind


def gas_flame(gas, rate, hole):
    """Return the upright flame of a jet of compressed gas (П3.70 to П3.72, and paragraph 43 of appendix 3)."""
    if gas == HYDROGEN:
        length = 54 * (rate * hole) ** 0.312
        return Flame(0.17 * length, length, 33)
    length = 12.5 * rate**0.4
    return Flame(0.15 * length, length, 200)


def liquid_flame(fuel, rate):
    """Return the same for a jet of liquefied gas."""
    length = 15 * rate**0.4
    return Flame(0.15 * length, length, emissive_power(fuel, 0.15 * length))


def in_sector(flame, distance):
    """Return the chance of standing in the 30° sector of a jet that takes any aim alike."""
    return np.where(distance <= flame.length, 30 / 360, 0)


def jet_fire(flame, distance):
    """Return the chance of death from a jet that is horizontal with chance 0.67, and else vertical."""
    to_run = 1.5 * flame.length - distance
    beside = np.where(to_run >= 0, burn_death(10, 5 + np.maximum(to_run, 0) / 5), 0)
    hit = in_sector(flame, distance)
    # A pipe asks for very many distances, so the vertical flame's harm is read off a fine table.
    gaps, table = distance - flame.diameter / 2, np.geomspace(1e-3, 2e3, 1000)
    vertical = np.where(gaps > 0, np.interp(gaps, table, flame.death(table)), 1)
    return 0.67 * (hit + (1 - hit) * beside) + 0.33 * vertical


def fireball(mass, distance):
    diameter = height = 6.48 * mass**0.325  # П3.64
    view = diameter**2 / (4 * (height**2 + distance**2))  # П3.63
    transmitted = np.exp(-7e-4 * (np.hypot(distance, height) - diameter / 2))  # П3.65
    return burn_death(350 * view * transmitted, 0.92 * mass**0.303)  # П3.52, П4.8
