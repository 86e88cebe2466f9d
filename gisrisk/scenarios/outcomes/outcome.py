"""An outcome of an event tree: a fire or an explosion on the map."""

from collections.abc import Mapping
from typing import NamedTuple

from gisrisk.footprints.footprint import LineSource, PointSource


class Outcome(NamedTuple):
    """The places of a fire or an explosion. Where the places differ, `quantities` are those of the largest."""

    kind: str
    """One of the six outcomes that results name, such as `pool_fire`."""
    places: tuple[PointSource | LineSource, ...]
    quantities: Mapping[str, float]
    sector_deg: float = 360.0
