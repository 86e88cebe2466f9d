"""The gas that can explode in a steady jet before it ignites (appendix 3, paragraph 17).

The order gives no formula, so this is the usual self-similar round jet. At a distance x from the hole its mass
fraction is 5.4 d*/x on the axis, and falls off as exp(−57 r²/x²) at a distance r from the axis.
"""

import math

from gisrisk.physics.constants import ATMOSPHERE_PA
from gisrisk.physics.recording import record

AIR_MOLAR_MASS = 28.96

# The ground halves the air that a jet along it can draw in.
GROUND_FACTOR = math.sqrt(2)


def jet_thrust(rate_kg_s: float, flow_area_m2: float, pressure_per_density: float, gamma: float) -> float:
    """Returns the jet's momentum flux in newtons, once it has expanded to the atmosphere's pressure.

    `flow_area_m2` includes the discharge coefficient, and `pressure_per_density` is P/ρ inside, in J/kg.

    >>> round(jet_thrust(0.476, 3.927e-4, 151_900, 1.306))
    309
    """
    sonic_ms = math.sqrt(2 * gamma / (gamma + 1) * pressure_per_density)
    throat_pa = rate_kg_s * sonic_ms / (gamma * flow_area_m2)
    if throat_pa >= ATMOSPHERE_PA:
        thrust_n = rate_kg_s * sonic_ms + (throat_pa - ATMOSPHERE_PA) * flow_area_m2
        return record("choked_thrust", thrust_n, rate_kg_s, sonic_ms, gamma, flow_area_m2)
    # A subsonic jet leaves at the atmosphere's pressure. Continuity and energy give a quadratic for its speed.
    linear = ATMOSPHERE_PA * flow_area_m2 / rate_kg_s
    root = math.sqrt(linear**2 + 2 * (gamma - 1) / gamma * pressure_per_density)
    thrust_n = rate_kg_s * 2 * pressure_per_density / (linear + root)
    return record("subsonic_thrust", thrust_n, rate_kg_s, thrust_n / rate_kg_s)


def lower_limit_by_mass(lfl_pct: float, molar_mass: float) -> float:
    """Converts the lower flammability limit from per cent by volume to a mass fraction.

    >>> round(lower_limit_by_mass(5, 16.04), 4)
    0.0283
    """
    limit = lfl_pct * molar_mass / (lfl_pct * molar_mass + (100 - lfl_pct) * AIR_MOLAR_MASS)
    return record("lower_limit_by_mass", limit, lfl_pct, molar_mass)


def flammable_length(rate_kg_s: float, thrust_n: float, air_density: float, lower_limit: float) -> float:
    """Returns the distance in metres at which a free jet is diluted to its lower limit, a mass fraction.

    >>> round(flammable_length(0.476, 309, 1.204, 0.0283), 1)
    5.3
    """
    length_m = 5.4 * 2 * rate_kg_s / math.sqrt(math.pi * air_density * thrust_n) / lower_limit
    return record("jet_flammable_length", length_m, rate_kg_s, lower_limit, air_density, thrust_n)


def flammable_mass(length_m: float, air_density: float, lower_limit: float) -> float:
    """Returns the kilograms of gas above the lower limit in a jet along the ground. `length_m` is a free jet's.

    >>> round(flammable_mass(21.2, 1.204, 0.0283), 1)
    4.2
    """
    mass_kg = GROUND_FACTOR * math.pi * air_density * lower_limit * length_m**3 / 342
    return record("jet_flammable_mass", mass_kg, air_density, lower_limit, length_m)
