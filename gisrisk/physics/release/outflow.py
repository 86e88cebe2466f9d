"""Outflow through a hole: of a liquid (appendix 3, sections I and V), and of a compressed or liquefied gas (II)."""

import math

from gisrisk.physics.constants import ATMOSPHERE_PA, GRAVITY_M_S2
from gisrisk.physics.recording import record

GAS_CONSTANT_J_KMOLK = 8310.0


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


def gas_density(pressure_pa: float, molar_mass: float, temperature_k: float) -> float:
    """Returns the density of an ideal gas in kg/m³. Here and below, `pressure_pa` is absolute.

    >>> round(gas_density(1e6, 16.04, 300), 2)
    6.43
    """
    return pressure_pa * molar_mass / (GAS_CONSTANT_J_KMOLK * temperature_k)


def gas_rate(hole_m2: float, discharge: float, pressure_pa: float, density: float, gamma: float) -> float:
    """Returns a gas's mass flow in kg/s, subsonic (П3.12) or choked (П3.14). `density` is that in the vessel.

    >>> round(gas_rate(1e-3, 1, 1e6, 10, 1.4), 3)
    2.165
    """
    ratio = ATMOSPHERE_PA / pressure_pa
    if ratio < (2 / (gamma + 1)) ** (gamma / (gamma - 1)):
        formula, expansion = "choked_rate", gamma * (2 / (gamma + 1)) ** ((gamma + 1) / (gamma - 1))
    else:
        formula = "subsonic_rate"
        expansion = 2 * gamma / (gamma - 1) * ratio ** (2 / gamma) * (1 - ratio ** ((gamma - 1) / gamma))
    rate = hole_m2 * discharge * math.sqrt(pressure_pa * density * expansion)
    return record(formula, rate, hole_m2, discharge, pressure_pa, density, gamma)


def vapour_phase_rate(
    hole_m2: float, discharge: float, pressure_pa: float, molar_mass: float, critical_pa: float, critical_k: float
) -> float:
    """Returns the mass flow in kg/s of the vapour phase of a liquefied gas (П3.15).

    >>> round(vapour_phase_rate(1e-3, 1, 2e6, 41.55, 4e6, 400), 2)
    5.36
    """
    reduced = pressure_pa / critical_pa
    critical_density = gas_density(critical_pa, molar_mass, critical_k)
    flux = math.sqrt(critical_density * critical_pa * (0.167 * reduced**5 + 0.534 * reduced**1.95))
    rate = discharge * hole_m2 * flux
    return record("vapour_phase_rate", rate, hole_m2, discharge, molar_mass, critical_pa, critical_k, reduced)


def liquid_phase_rate(
    vapour_kg_s: float,
    liquid_density: float,
    vapour_density: float,
    reduced_pressure: float,
    reduced_temperature: float,
) -> float:
    """Returns the mass flow in kg/s of a liquefied gas, from that of its vapour through the same hole (П3.16).

    >>> round(liquid_phase_rate(1, 500, 20, 0.25, 0.81), 2)
    2.81
    """
    root = math.sqrt(liquid_density / vapour_density * reduced_pressure)
    rate = vapour_kg_s * root / (1.22 * reduced_temperature**1.5)
    given = vapour_kg_s, liquid_density, vapour_density, reduced_pressure, reduced_temperature
    return record("liquid_phase_rate", float(rate), *given)
