"""The analytical integral model of a fire's first stage in one room (GOST 12.1.004-91, appendix 2).

The room only loses gas, so each of its properties moves from its first value towards a ceiling as 1 − exp(−m / B),
where m = A tⁿ is the mass burnt. At head height the change is z times the mean.
"""

import math
from typing import NamedTuple

FREE_VOLUME_SHARE = 0.8
MAX_ROOM_HEIGHT_M = 6.0

_HEAT_CAPACITY_MJ_KGK = 0.001
_OXYGEN_KG_M3 = 0.27
_REFLECTANCE, _ILLUMINANCE_LX = 0.3, 50.0
VISIBLE_OPTICAL_DEPTH = math.log(1.05 * _REFLECTANCE * _ILLUMINANCE_LX)
"""Visibility × the smoke's extinction coefficient."""


def unevenness(head_m: float, height_m: float) -> float:
    """Returns z, the ratio of a hazard at head height to its mean over the room.

    >>> round(unevenness(1.7, 3.4), 3)
    1.007
    """
    return head_m / height_m * math.exp(1.4 * head_m / height_m)


def heating_mass(volume_m3: float, combustion_mj_kg: float, heat_loss: float, completeness: float) -> float:
    """Returns the parameter B in kg, which grows with the room's volume and falls with the heat of combustion.

    >>> round(heating_mass(1000, 14, 0.3, 0.9), 2)
    40.02
    """
    return 353 * _HEAT_CAPACITY_MJ_KGK * volume_m3 / ((1 - heat_loss) * completeness * combustion_mj_kg)


def pool_growth(burning_rate: float, area_m2: float) -> tuple[float, int]:
    """Returns A and n for a liquid that burns steadily."""
    return burning_rate * area_m2, 1


def spreading_growth(burning_rate: float, spread_ms: float, strip_m: float | None) -> tuple[float, int]:
    """Returns A and n for a flame that spreads both ways along a strip of this width, or else in a circle."""
    return (burning_rate * spread_ms * strip_m, 2) if strip_m else (1.05 * burning_rate * spread_ms**2, 3)


class RoomFire(NamedTuple):
    """A fire in one room. Each method returns the seconds until a limit is reached, or infinity if it never is."""

    volume_m3: float
    z: float
    b_kg: float
    a: float
    n: int

    def heat_time(self, initial_c: float, limit_c: float) -> float:
        return self._time(math.log1p((limit_c - initial_c) / ((273 + initial_c) * self.z)))

    def smoke_time(self, smoke_np_m2_kg: float, visibility_m: float) -> float:
        return self.gas_time(smoke_np_m2_kg, VISIBLE_OPTICAL_DEPTH / visibility_m)

    def oxygen_time(self, used_kg_kg: float, limit_kg_m3: float) -> float:
        return self._approach(_OXYGEN_KG_M3 - limit_kg_m3, self.b_kg * used_kg_kg / self.volume_m3 + _OXYGEN_KG_M3)

    def gas_time(self, yield_kg_kg: float, limit_kg_m3: float) -> float:
        return self._approach(limit_kg_m3, self.b_kg * yield_kg_kg / self.volume_m3)

    def _approach(self, change: float, ceiling: float) -> float:
        return self._time(-math.log1p(-change / (ceiling * self.z))) if change < ceiling * self.z else math.inf

    def _time(self, burnt_over_b: float) -> float:
        return float((self.b_kg / self.a * burnt_over_b) ** (1 / self.n))
