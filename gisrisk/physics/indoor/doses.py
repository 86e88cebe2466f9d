"""Doses of heat and of toxic gases on an escape route (appendix 5, paragraphs 3 and 6). A dose of 1 blocks it."""

import math

import numpy as np

from gisrisk.physics.constants import ATMOSPHERE_PA, ZERO_CELSIUS_K, FloatArray

_GAS_CONSTANT_J_KMOLK = 8314.46


def heat_dose_rate(temperature_c: FloatArray, flux_kw_m2: FloatArray, is_clothed: bool) -> FloatArray:
    """Returns the dose of heat per minute (П5.1 to П5.4). `is_clothed` means firefighters' clothing.

    >>> round(1 / float(heat_dose_rate(np.array(100.0), np.array(2.4), False)), 2)
    7.92
    """
    warmth_c = np.maximum(temperature_c, 0)
    convection = warmth_c**3.61 / 4.1e8 if is_clothed else warmth_c**3.4 / 5e7
    return convection + np.where(flux_kw_m2 >= 2.5, flux_kw_m2, 0) ** 1.9 / 4.2


def toxic_dose_rate(co_ppm: FloatArray, hcn_ppm: FloatArray | None, co2_ppm: FloatArray) -> FloatArray:
    """Returns the toxic dose per minute (П5.6, П5.7). `hcn_ppm` is None if the fire gives no HCN.

    >>> round(float(toxic_dose_rate(np.array(3500.0), None, np.array(50_000.0))), 4)
    0.2718
    """
    breathing = np.where(co2_ppm > 20_000, np.exp(co2_ppm / 50_000), 1)
    # The cap only keeps the exponential finite: far below it, the dose is reached at once.
    cyanide = 0 if hcn_ppm is None else np.exp(np.minimum(breathing * hcn_ppm / 43, 100)) / 220
    return breathing * co_ppm / 35_000 + cyanide


def kg_m3_per_ppm(molar_mass: float, temperature_c: FloatArray) -> FloatArray:
    """Returns the concentration in kg/m³ that 1 ppm of an ideal gas makes.

    >>> round(1e6 * float(kg_m3_per_ppm(28.01, np.array(20.0))), 3)
    1.164
    """
    return 1e-6 * molar_mass * ATMOSPHERE_PA / (_GAS_CONSTANT_J_KMOLK * (temperature_c + ZERO_CELSIUS_K))


def step_means(values: FloatArray) -> FloatArray:
    """Returns the mean of each two neighbouring values."""
    return (values[1:] + values[:-1]) / 2


def dose(time_s: FloatArray, rates_per_min: FloatArray) -> FloatArray:
    """Returns the dose accumulated by each time, from the rate over each step between the times."""
    return np.concatenate([[0], np.cumsum(rates_per_min * np.diff(time_s) / 60)])


def reaching_time(time_s: FloatArray, values: FloatArray, limit: float) -> float:
    """Returns the time at which `values` first reach `limit`, interpolated linearly; infinity if they never do.

    >>> reaching_time(np.array([0.0, 10, 20]), np.array([20.0, 40, 80]), 60)
    15.0
    """
    first = int(np.argmax(values >= limit))
    if values[first] < limit:
        return math.inf
    return float(np.interp(limit, values[first - 1 : first + 1], time_s[first - 1 : first + 1])) if first else 0.0
