"""Liquids above their boiling point: what flashes at once, and what boils off a pool (appendix 3, section XIII)."""

import math

from gisrisk.physics.constants import ZERO_CELSIUS_K
from gisrisk.physics.recording import record
from gisrisk.physics.release.vapour import air_density

_ALL_FLASHES_FROM = 0.35


def saturation_temperature_c(antoine: tuple[float, float, float], pressure_kpa: float) -> float:
    """Returns the temperature at which a liquid boils under an absolute pressure (П3.51).

    >>> round(saturation_temperature_c((4.26511, 695.019, 223.22), 39.284), 2)
    37.0
    """
    a, b, c = antoine
    if a <= math.log10(pressure_kpa):
        return math.inf
    return record("relief_temperature", b / (a - math.log10(pressure_kpa)) - c, a, b, c, pressure_kpa)


def flashing_share(heat_capacity: float, superheat_k: float, latent_j_kg: float) -> float:
    """Returns the flash fraction of a superheated liquid (П3.68). From 0.35, the rest enters the air too, as spray.

    >>> round(flashing_share(2000, 40, 400e3), 3), flashing_share(2000, 90, 400e3)
    (0.181, 1.0)
    """
    share = 1 - math.exp(-heat_capacity * max(superheat_k, 0) / latent_j_kg)
    record("flashing_share", share, heat_capacity, superheat_k, latent_j_kg)
    return record("all_flashes", 1.0) if share >= _ALL_FLASHES_FROM else share


def superheat_to_flash_all_k(heat_capacity: float, latent_j_kg: float) -> float:
    """Returns the superheat from which all of a liquid enters the air (П3.68).

    >>> round(superheat_to_flash_all_k(2000, 400e3), 1)
    86.2
    """
    return -math.log(1 - _ALL_FLASHES_FROM) * latent_j_kg / heat_capacity


def boiled_kg_m2(
    time_s: float,
    ground_c: float,
    boiling_c: float,
    latent_j_kg: float,
    effusivity: float,
    wind_ms: float,
    diameter_m: float,
) -> float:
    """Returns the mass in kg/m² that the ground and the air boil off a pool in `time_s`.

    This is П3.69 integrated, with a constant rate for the first 10 s. `effusivity` is the ground's √(λ C ρ).

    >>> round(boiled_kg_m2(3600, 20, -40, 400e3, 1600, 0, 10), 1)
    15.8
    """
    conductivity, viscosity = air_transport(ground_c)
    from_ground = effusivity / math.sqrt(math.pi) * (2 * math.sqrt(time_s) - math.sqrt(10))
    from_air = 0.035 * conductivity * (wind_ms / viscosity) ** 0.8 / diameter_m**0.2 * time_s
    boiled = float((from_ground + from_air) * max(ground_c - boiling_c, 0) / latent_j_kg)
    air = conductivity, wind_ms, viscosity
    return record("boiled_mass", boiled, effusivity, time_s, *air, diameter_m, ground_c, boiling_c, latent_j_kg)


def air_transport(temperature_c: float) -> tuple[float, float]:
    """Returns air's conductivity in W/(m K) and kinematic viscosity in m²/s (U.S. Standard Atmosphere, 1976).

    >>> "{:.4f} {:.2e}".format(*air_transport(15))
    '0.0253 1.46e-05'
    """
    kelvin = temperature_c + ZERO_CELSIUS_K
    conductivity = 2.64638e-3 * kelvin**1.5 / (kelvin + 245.4 * 10 ** (-12 / kelvin))
    return conductivity, 1.458e-6 * kelvin**1.5 / (kelvin + 110.4) / air_density(temperature_c)
