"""A fire: places on the map, with the working behind them."""

from collections.abc import Mapping
from typing import NamedTuple

from gisrisk.footprints.footprint import LineSource, PointSource


class Outcome(NamedTuple):
    """Where places differ, `working` is that of the largest."""

    kind: str
    places: tuple[PointSource | LineSource, ...]
    quantities: Mapping[str, float]
    sector_deg: float = 360.0
