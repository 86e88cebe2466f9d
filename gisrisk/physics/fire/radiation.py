"""Heat radiated by a cylindrical flame to a point on the ground (appendix 3, section X)."""

import numpy as np

from gisrisk.physics.constants import FloatArray, Floats
from gisrisk.physics.recording import record


def view_factors(a: Floats, b: Floats, tilt_rad: Floats) -> tuple[FloatArray, FloatArray]:
    """Returns the view factors F_V and F_H (П3.55 to П3.57.7).

    The flame is `a` radii long, and leans towards a point that is `b` radii from the centre of its base.

    >>> [round(float(factor), 5) for factor in view_factors(2.76, 2.7, np.arcsin(0.875))]
    [0.30309, 0.49165]
    """
    sin, cos = np.sin(tilt_rad), np.cos(tilt_rad)
    lean, height = a * sin, a * cos
    # П3.55 is 0/0 right under the flame's tip, though smooth there.
    if (is_under_tip := np.abs(b - lean) < 1e-7).any():
        b = np.where(is_under_tip, lean + 1e-7, b)
    past_tip = b - lean
    to_tip_squared = past_tip**2 + height**2

    # The capitals are the order's own. Its terms are regrouped, and its two arctangents of the side are summed in one.
    A = np.sqrt((past_tip + 1) ** 2 + height**2)
    B = np.sqrt((past_tip - 1) ** 2 + height**2)
    F = np.sqrt(b**2 - 1)
    C = np.sqrt(1 + (F * cos) ** 2)
    D = F / (b + 1)
    E = height / past_tip

    side = (np.pi / 2 - np.arctan(F * past_tip / (a * C))) / C
    top = np.arctan(A * D / B) / (A * B)
    foot = np.arctan(D)
    vertical = (E * ((to_tip_squared + 1) * top - foot) + cos * side) / np.pi
    horizontal = (np.pi / 2 - foot + sin * side - (to_tip_squared - 1) * top) / np.pi
    record("vertical_view_factor", vertical, a, b, tilt_rad, A, B, C, D, E, F)
    record("horizontal_view_factor", horizontal, a, b, tilt_rad)
    return vertical, horizontal


def transmissivity(path_m: Floats) -> FloatArray:
    """Returns the share of a flame's radiation that passes through `path_m` of air (П3.62).

    >>> round(float(transmissivity(20.0)), 3)
    0.986
    """
    return np.asarray(np.exp(-7e-4 * path_m))


def cylinder_flux(
    from_edge_m: Floats, diameter_m: float, length_m: Floats, tilt_rad: Floats, emissive_kw_m2: Floats
) -> FloatArray:
    """Returns the heat flux in kW/m² at a distance from the edge of the flame's base (П3.52, П3.54).

    >>> round(float(cylinder_flux(20, 34.2, 61.13, 1.262, 32.06)), 1)
    27.0
    """
    a = record("relative_length", 2 * length_m / diameter_m, length_m, diameter_m)
    b = record("relative_distance", 1 + 2 * from_edge_m / diameter_m, from_edge_m, diameter_m)
    vertical, horizontal = view_factors(a, b, tilt_rad)
    passing = record("transmissivity", transmissivity(from_edge_m), from_edge_m)
    flux: FloatArray = emissive_kw_m2 * np.sqrt(vertical**2 + horizontal**2) * passing
    return record("cylinder_flux", flux, emissive_kw_m2, vertical, horizontal, passing)
