"""Outflow of a liquid through a hole (appendix 3, sections I and V)."""

import math

from gisrisk.physics.constants import GRAVITY_M_S2
from gisrisk.physics.recording import record


def circle_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def hole_area_m2(hole_mm: float) -> float:
    """Returns the area in m² of a round hole whose diameter is in mm."""
    return record("hole_area", circle_area(hole_mm / 1000), hole_mm / 1000)


def liquid_rate(hole_m2: float, density: float, discharge: float, head_m: float = 0, gauge_pa: float = 0) -> float:
    """Returns the initial outflow in kg/s under a head of liquid, a gauge pressure, or both (П3.2, П3.10, П3.25).

    >>> round(liquid_rate(circle_area(0.025), 920, 0.7, head_m=10.5), 3)
    4.537
    """
    rate = discharge * density * hole_m2 * math.sqrt(2 * gauge_pa / density + 2 * GRAVITY_M_S2 * head_m)
    return record("liquid_rate", rate, hole_m2, discharge, density, gauge_pa, head_m)


def drained_mass(
    rate_kg_s: float, hole_m2: float, section_m2: float, density: float, discharge: float, time_s: float
) -> float:
    """Returns the mass in kg that leaves a tank in `time_s` as its level falls. `rate_kg_s` is initial (П3.1, П3.5).

    >>> round(drained_mass(4.537, circle_area(0.025), circle_area(20), 920, 0.7, 3600))
    16311
    """
    slowing = density * GRAVITY_M_S2 * (discharge * hole_m2) ** 2 / section_m2
    flowing_s = min(time_s, rate_kg_s / slowing)
    mass_kg = rate_kg_s * flowing_s - slowing * flowing_s**2 / 2
    return record("drained_mass", mass_kg, rate_kg_s, flowing_s, density, hole_m2, discharge, section_m2)


def clears_wall(hole_height_m: float, wall_m: float, to_wall_m: float, discharge: float) -> bool:
    """Whether the jet from a hole in a tank's side lands beyond the bund (П3.4).

    The level never falls below the hole, so once this holds, П3.6 has no root and all of П3.5 goes over.

    >>> clears_wall(9, 1.5, 5, 0.7), clears_wall(8, 1.5, 5, 0.7)
    (True, False)
    """
    return hole_height_m >= wall_m + to_wall_m / discharge
