"""Outflow of a compressed or liquefied gas through a hole (appendix 3, section II). Pressures are absolute, in Pa."""

import math

from gisrisk.physics.constants import ATMOSPHERE_PA
from gisrisk.physics.recording import record

GAS_CONSTANT_J_KMOLK = 8310.0


def gas_density(pressure_pa: float, molar_mass: float, temperature_k: float) -> float:
    """Returns the density of an ideal gas in kg/m³.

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
    is_choked = ratio < (2 / (gamma + 1)) ** (gamma / (gamma - 1))
    if not is_choked:
        expansion = 2 * gamma / (gamma - 1) * ratio ** (2 / gamma) * (1 - ratio ** ((gamma - 1) / gamma))
    else:
        expansion = gamma * (2 / (gamma + 1)) ** ((gamma + 1) / (gamma - 1))
    rate = hole_m2 * discharge * math.sqrt(pressure_pa * density * expansion)
    return record(
        "choked_rate" if is_choked else "subsonic_rate", rate, hole_m2, discharge, pressure_pa, density, gamma
    )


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
    rate = (
        vapour_kg_s * math.sqrt(liquid_density / vapour_density * reduced_pressure) / (1.22 * reduced_temperature**1.5)
    )
    given = vapour_kg_s, liquid_density, vapour_density, reduced_pressure, reduced_temperature
    return record("liquid_phase_rate", float(rate), *given)
