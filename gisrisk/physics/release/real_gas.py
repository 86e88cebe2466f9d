"""The compressibility of a real gas, by Lee and Kesler's equation of state (AIChE Journal 21, 1975, table 1)."""

import math
from functools import lru_cache

import numpy as np

from gisrisk.physics.constants import ATMOSPHERE_PA, FloatArray
from gisrisk.physics.recording import record

# The two fluids between which the equation interpolates. The rows are b₁ to b₄; c₁ to c₄; and d₁, d₂, β and γ.
_Fluid = tuple[tuple[float, float, float, float], ...]
_SIMPLE: _Fluid = (
    (0.1181193, 0.265728, 0.154790, 0.030323),
    (0.0236744, 0.0186984, 0.0, 0.042724),
    (0.155488e-4, 0.623689e-4, 0.65392, 0.060167),
)
_OCTANE: _Fluid = (
    (0.2026579, 0.331511, 0.027655, 0.203488),
    (0.0313385, 0.0503618, 0.016901, 0.041577),
    (0.48736e-4, 0.0740336e-4, 1.226, 0.03754),
)
_OCTANE_ACENTRIC_FACTOR = 0.3978

# Reduced densities, from an ideal gas's to a liquid's.
_DENSITIES = np.append(0, np.geomspace(1e-6, 20, 6000))
# No gas has less. The interpolation can fall below it only for a state in which the gas would condense.
_MIN_COMPRESSIBILITY = 0.2


def acentric_factor(boiling_k: float, critical_k: float, critical_pa: float) -> float:
    """Estimates the acentric factor from the normal boiling point, by Edmister's formula. Propane's is 0.152:

    >>> round(acentric_factor(231.04, 369.9, 4251e3), 2)
    0.16
    """
    factor = 3 / 7 * boiling_k / (critical_k - boiling_k) * math.log10(critical_pa / ATMOSPHERE_PA) - 1
    return record("acentric_factor", factor, boiling_k, critical_k, critical_pa)


@lru_cache(maxsize=4096)
def compressibility(reduced_temperature: float, reduced_pressure: float, acentric: float) -> float:
    """Returns Z, the ideal gas's density divided by the real one. Methane at 10 °C and 7.6 MPa has 0.852:

    >>> round(compressibility(283.15 / 190.56, 7.6 / 4.599, 0.011), 2)
    0.85
    """
    simple, octane = (_of_fluid(fluid, reduced_temperature, reduced_pressure) for fluid in (_SIMPLE, _OCTANE))
    return max(simple + acentric / _OCTANE_ACENTRIC_FACTOR * (octane - simple), _MIN_COMPRESSIBILITY)


def _of_fluid(fluid: _Fluid, temperature: float, pressure: float) -> float:
    """Finds the pressure on the isotherm's gas branch. Beyond the branch's end, Z stays as it is there."""
    factors = _isotherm(fluid, temperature, _DENSITIES)
    pressures = _DENSITIES * temperature * factors
    falls = np.flatnonzero(np.diff(pressures) <= 0)
    end = falls[0] + 1 if temperature < 1 and len(falls) else len(pressures)
    return float(np.interp(pressure, np.maximum.accumulate(pressures[:end]), factors[:end]))


def _isotherm(fluid: _Fluid, temperature: float, density: FloatArray) -> FloatArray:
    (b1, b2, b3, b4), (c1, c2, c3, c4), (d1, d2, beta, gamma) = fluid
    return np.asarray(
        1
        + (b1 - b2 / temperature - b3 / temperature**2 - b4 / temperature**3) * density
        + (c1 - c2 / temperature + c3 / temperature**3) * density**2
        + (d1 + d2 / temperature) * density**5
        + c4 / temperature**3 * density**2 * (beta + gamma * density**2) * np.exp(-gamma * density**2)
    )
