"""The size, tilt and emissive power of a pool fire's flame (appendix 3, section X)."""

import math

import numpy as np

from gisrisk.physics.constants import GRAVITY_M_S2, FloatArray, Floats
from gisrisk.physics.recording import record


def effective_diameter(area_m2: float) -> float:
    """Returns the diameter in metres of a circle with the pool's area (П3.58).

    >>> round(effective_diameter(314.16), 2)
    20.0
    """
    return math.sqrt(4 * area_m2 / math.pi)


def wind_number(wind_ms: Floats, burning_rate: float, diameter_m: float, vapour_density: float) -> FloatArray:
    """Returns the dimensionless wind speed u* (П3.60). The vapour's density is taken at the boiling point.

    >>> round(float(wind_number(20, 0.06, 34.2, 3.196)), 2)
    10.83
    """
    number = np.asarray(wind_ms / np.cbrt(burning_rate * GRAVITY_M_S2 * diameter_m / vapour_density))
    return record("wind_number", number, wind_ms, burning_rate, diameter_m, vapour_density)


def flame_length(
    diameter_m: float, burning_rate: float, air_density: float, wind_number: Floats, wind_exponent: float
) -> FloatArray:
    """Returns the flame's length in metres (П3.59, П3.59.1). The editions differ in the sign of `wind_exponent`.

    >>> round(float(flame_length(34.2, 0.06, 1.15, 10.83, 0.21)), 1)
    61.1
    """
    burning = burning_rate / (air_density * math.sqrt(GRAVITY_M_S2 * diameter_m))
    in_wind = 55 * burning**0.67 * np.maximum(wind_number, 1) ** wind_exponent
    length_m = diameter_m * np.where(np.less(wind_number, 1), 42 * burning**0.61, in_wind)
    return record("flame_length", length_m, diameter_m, burning_rate, air_density, wind_number, wind_exponent)


def flame_tilt(wind_number: Floats) -> FloatArray:
    """Returns the flame's angle from the vertical, in radians (П3.61).

    >>> round(float(flame_tilt(10.83)), 3)
    1.262
    """
    tilt_rad = np.asarray(np.arccos(np.maximum(wind_number, 1) ** -0.5))
    return record("flame_tilt", tilt_rad, wind_number)


def oil_emissive_power(diameter_m: float) -> float:
    """Returns the emissive power in kW/m² of the sooty flame of oil or its products (П3.53).

    >>> round(oil_emissive_power(10), 1)
    56.1
    """
    clear = math.exp(-0.12 * diameter_m)
    return record("oil_emissive_power", 140 * clear + 20 * (1 - clear), diameter_m)


def pure_emissive_power(burning_rate: float, combustion_j_kg: float, length_m: Floats, diameter_m: float) -> FloatArray:
    """Returns the emissive power in kW/m² of a single-component liquid's flame (П3.53.1).

    >>> round(float(pure_emissive_power(0.05, 40e6, 10, 10)))
    160
    """
    power = np.asarray(0.4 * burning_rate * combustion_j_kg / 1000 / (1 + 4 * length_m / diameter_m))
    return record("pure_emissive_power", power, burning_rate, combustion_j_kg / 1000, length_m, diameter_m)


def pure_burning_rate(
    combustion_j_kg: float, latent_j_kg: float, heat_capacity: float, boiling_c: float, ambient_c: float
) -> float:
    """Returns a single-component liquid's burning rate in kg/(m² s) (П3.53.2). A boiling one needs no warming.

    >>> round(pure_burning_rate(40e6, 300e3, 2000, 70, 20), 3)
    0.1
    """
    rate = 0.001 * combustion_j_kg / (latent_j_kg + heat_capacity * max(boiling_c - ambient_c, 0))
    return record("burning_rate", rate, combustion_j_kg, latent_j_kg, heat_capacity, boiling_c, ambient_c)
