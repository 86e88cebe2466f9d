"""A footprint says where a fire kills for certain, and how the probability of fatality falls beyond."""

from dataclasses import dataclass
from typing import NamedTuple

from gisrisk.footprints.profile import Profile
from gisrisk.footprints.shape import FloatArray, Shape


class PointSource(NamedTuple):
    """One place of a fire, which takes `share` of its frequency.

    Death is certain in `lethal`. Elsewhere `profile` gives its probability, by the distance from `origin`.
    """

    share: float
    lethal: Shape | None
    origin: Shape
    profile: Profile | None


class LineSource(NamedTuple):
    """A fire that is equally likely anywhere along `path`, whose rows are segments x0, y0, x1, y1.

    At each leak it is a point source whose shapes are discs of radius `lethal_m` and `origin_m`.
    """

    share: float
    path: FloatArray
    lethal_m: float | None
    origin_m: float
    profile: Profile | None


@dataclass(frozen=True, eq=False)
class Footprint:
    """The harm of one outcome on the map. The shares of its `places` add up to 1."""

    places: tuple[PointSource | LineSource, ...]
    windy: float = 0.0
    """The probability that wind blows during this fire."""
    sector_deg: float = 360.0
    """Only a sector this wide of the lethal shape kills, as with a jet. Every direction of it is equally likely."""
