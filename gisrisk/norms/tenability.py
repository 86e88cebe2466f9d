"""Tenability limits: the heat, smoke and gases that block an escape route (appendix 5, section I)."""

from typing import NamedTuple

HEAD_HEIGHT_M = 1.7

# Paragraph 3. The lower temperature holds for humid air, and where the humidity is not known.
HEAT_FLUX_KW_M2 = 2.5
DRY_AIR_C, HUMID_AIR_C = 90.0, 60.0
HUMID_PPM = 100_000.0


class Gas(NamedTuple):
    """A critical concentration in both of the units that the order prints, and F of formula П5.9 for an irritant."""

    molar_mass: float
    kg_m3: float
    ppm: float | None
    irritant_ppm: float | None = None


# Paragraphs 5 and 6. Molar masses follow from the chemical formulas.
OXYGEN = Gas(32.00, 0.226, 175_000)
TOXIC_GASES = {
    "co2": Gas(44.01, 0.09, 52_570),
    "co": Gas(28.01, 1.16e-3, 1065),
    "hcl": Gas(36.46, 23e-6, 6, 1000),
    "hcn": Gas(27.03, 5.26e-6, 5),
    "no2": Gas(46.01, 4.45e-5, 25, 250),
    "hbr": Gas(80.91, 3.15e-4, 100, 1000),
    "acrolein": Gas(56.06, 6.54e-6, 3, 30),
    "hf": Gas(20.01, 3.89e-5, 50, 500),
    "formaldehyde": Gas(30.03, 5.84e-5, 50, 500),
    "so2": Gas(64.07, 3.74e-5, 15, 150),
    "phosgene": Gas(98.92, 2.4e-6, None),
}
MOLAR_MASSES = {"o2": OXYGEN.molar_mass, "h2o": 18.02} | {name: gas.molar_mass for name, gas in TOXIC_GASES.items()}


def min_visibility_m(area_m2: float, warning_type: int | None) -> float:
    """Returns the limit of visibility if the warning fails (paragraph 4). `warning_type` is None with no system.

    >>> [min_visibility_m(100, warning_type) for warning_type in (2, 1, None)]
    [10.0, 20.0, 20.0]
    >>> min_visibility_m(99.9, None)
    5.0
    """
    # A room of just 100 m² must not pass for a smaller one by the noise of its coordinates.
    if round(area_m2, 2) < 100:
        return 5.0
    return 10.0 if warning_type is not None and warning_type >= 2 else 20.0
