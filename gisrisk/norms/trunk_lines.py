"""How often trunk pipelines fail, and by which holes (appendix 6)."""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

Product = Literal["gas", "oil"]
ByHole = tuple[float, ...]
"""A value each for a puncture, a hole and a rupture."""

# Paragraph 1, per metre and year.
BASE_FREQUENCY: Mapping[Product, float] = {"gas": 1.4e-7, "oil": 1.8e-9}


class Causes(NamedTuple):
    """A factor for each cause of failure, in the order of table П6.1."""

    impact: float
    defects: float
    corrosion: float
    ground: float
    operator: float
    other: float = 1.0


# Table П6.1, in per cent.
_SHARES: Mapping[Product, tuple[Causes, Causes, Causes]] = {
    "gas": (
        Causes(13.2, 10.6, 15.2, 1.8, 3.0, 6.5),
        Causes(26.6, 4.7, 0.2, 2.2, 1.6, 0.2),
        Causes(9.7, 1.2, 0.0, 3.3, 0.0, 0.0),
    ),
    "oil": (
        Causes(16.8, 11.3, 15.2, 2.2, 3.0, 6.5),
        Causes(26.2, 4.6, 0.2, 2.2, 1.6, 0.2),
        Causes(6.5, 0.6, 0.0, 2.9, 0.0, 0.0),
    ),
}

# Table П6.2.
ROAD_CROSSING = 2.0
IMPROVED_MATERIALS = 0.07
IMPROVED_CORROSION_PROTECTION = 0.16
TERRAIN = {"dry": 1.0, "swamp": 2.0, "water": 5.0}


def wall_factor(wall_mm: float) -> float:
    """Returns k_тс, the correction of external impact for the wall's thickness."""
    return math.exp(-0.275 * (wall_mm - 6))


def depth_factor(depth_m: float) -> float:
    """Returns k_зт, the correction of external impact for the depth of cover."""
    return 1.0 if depth_m < 0.8 else 0.93 if depth_m <= 1 else 0.73


def corroding_wall_factor(wall_mm: float) -> float:
    """Returns k_ктс, the correction of corrosion for the wall's thickness."""
    return 2.0 if wall_mm < 5 else 1.0 if wall_mm <= 10 else 0.03


def ground_factor(diameter_mm: float) -> float:
    """Returns k_дгд, the correction of ground movement for the diameter."""
    return math.exp(-0.00156 * (diameter_mm - 274))


def operator_factor(diameter_mm: float) -> float:
    """Returns k_оп, the correction of operator error for the diameter."""
    return math.exp(-0.004 * (diameter_mm - 264))


def failure_rates(product: Product, base_frequency: float, factors: Causes) -> ByHole:
    """Returns the frequencies of a puncture, a hole and a rupture, per metre and year (П6.1 to П6.7).

    >>> [round(rate, 3) for rate in failure_rates("oil", 1.0, Causes(1, 1, 1, 1, 1))]
    [0.55, 0.35, 0.1]
    """
    return tuple(
        base_frequency * sum(share * factor for share, factor in zip(shares, factors, strict=True)) / 100
        for shares in _SHARES[product]
    )


def holes_mm(product: Product, diameter_mm: float) -> ByHole:
    """Returns the diameters of round holes with the areas of paragraph 2.

    >>> holes_mm("gas", 1000)
    (20.0, 100.0, 1000)
    """
    if product == "gas":
        return 20.0, diameter_mm / 10, diameter_mm
    return tuple(diameter_mm * math.sqrt(share) for share in (0.0072, 0.0448, 0.179))
