"""A fireball (appendix 3, section XI), and the blast wave of a BLEVE (section IX)."""

import numpy as np

from gisrisk.physics.constants import ATMOSPHERE_PA, FloatArray, Floats
from gisrisk.physics.fire.radiation import transmissivity
from gisrisk.physics.recording import record


def fireball_diameter(mass_kg: float) -> float:
    """Returns the fireball's diameter in metres (П3.64).

    >>> round(fireball_diameter(1e4), 1)
    129.3
    """
    return record("fireball_diameter", float(6.48 * mass_kg**0.325), mass_kg)


def fireball_duration(mass_kg: float) -> float:
    """Returns the fireball's duration in seconds (П4.8).

    >>> round(fireball_duration(1e4), 1)
    15.0
    """
    return record("fireball_duration", float(0.92 * mass_kg**0.303), mass_kg)


def fireball_flux(distance_m: Floats, diameter_m: float, emissive_kw_m2: float) -> FloatArray:
    """Returns the heat flux on the ground in kW/m², from a ball centred one diameter up (П3.52, П3.63, П3.65).

    >>> round(float(fireball_flux(0, 100, 350)), 1)
    84.5
    """
    to_centre_m = np.hypot(distance_m, diameter_m)
    flux = emissive_kw_m2 * (diameter_m / to_centre_m) ** 2 / 4 * transmissivity(to_centre_m - diameter_m / 2)
    return record("fireball_flux", np.asarray(flux), emissive_kw_m2, diameter_m, diameter_m, distance_m)


def bleve_energy(mass_kg: float, heat_capacity: float, superheat_k: float) -> float:
    """Returns the energy of a BLEVE's blast wave in J: half the excess heat of the superheated liquid (П3.50)."""
    energy_j = 0.5 * heat_capacity * mass_kg * superheat_k
    return record("bleve_energy", energy_j, heat_capacity, mass_kg, superheat_k)


def bleve_wave(distance_m: Floats, energy_j: float) -> tuple[FloatArray, FloatArray]:
    """Returns a BLEVE's overpressure in Pa and impulse in Pa s (П3.47 to П3.49).

    >>> [round(float(value)) for value in bleve_wave(10, 4.52e6)]
    [11652, 12]
    """
    distance_m = np.maximum(distance_m, 1e-3)
    mass_kg, near = energy_j / 4.52e6, 1 / distance_m
    pressure = ATMOSPHERE_PA * near * (0.8 * mass_kg**0.33 + near * (3 * mass_kg**0.66 + near * 5 * mass_kg))
    impulse = 123 * mass_kg**0.66 * near
    record("reduced_mass", mass_kg, energy_j)
    record("bleve_overpressure", pressure, mass_kg, distance_m)
    record("bleve_impulse", impulse, mass_kg, distance_m)
    return np.asarray(pressure), np.asarray(impulse)
