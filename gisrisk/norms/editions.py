"""What differs outdoors between Order 533 of 2024 and Order 404 of 2009, as amended in 2010."""

import math
from typing import NamedTuple


class Edition(NamedTuple):
    """The parameters in which the editions differ."""

    flame_wind_exponent: float
    """The exponent of u* in the flame's length (П3.59)."""
    caps_deflagration: bool
    """Whether the detonation curves bound a deflagration's wave (appendix 3, paragraph 27)."""
    slow_flame_cap_ms: float
    """The highest flame speed in regimes 5 and 6 (appendix 3, paragraph 24)."""
    small_tank_below_m3: float
    """Smaller tanks have their own row in table П1.1."""
    liquid_jets: bool
    """Whether a liquid under pressure makes a jet by default (appendix 2, paragraph 6)."""
    steady_jets: bool
    """Whether a gas jet's explosive mass is by default what the steady jet holds (appendix 3, paragraph 17)."""


EDITIONS = {
    "533": Edition(
        flame_wind_exponent=-0.21,
        caps_deflagration=True,
        slow_flame_cap_ms=150,
        small_tank_below_m3=450,
        liquid_jets=True,
        steady_jets=True,
    ),
    "404": Edition(
        flame_wind_exponent=0.21,
        caps_deflagration=False,
        slow_flame_cap_ms=math.inf,
        small_tank_below_m3=0,
        liquid_jets=False,
        steady_jets=False,
    ),
}
