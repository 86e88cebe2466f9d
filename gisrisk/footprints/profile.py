"""How harm falls with distance. A new kind of fire is a new profile; the field needs to know no more of it."""

from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

import numpy as np
from scipy.special import ndtr

from gisrisk.footprints.shape import FloatArray

Speeds = tuple[float, ...]

CALM: Speeds = (0.0,)


def fatality_probability(probit: FloatArray | float) -> FloatArray:
    """The chance of death at a probit (П4.2).

    >>> round(float(fatality_probability(3.6716)), 3)
    0.092
    """
    return np.asarray(ndtr(probit - 5))


class Profile(ABC):
    """A probit of death by distance. Profiles are immutable, and equal ones share their work."""

    @property
    @abstractmethod
    def scale_m(self) -> float:
        """A typical distance of the harm, right within a few times."""

    @abstractmethod
    def probit(self, distance_m: FloatArray, winds_ms: Speeds = CALM) -> FloatArray:
        """The probit at each distance, in a row for each wind speed."""

    def joints_m(self, winds_ms: Speeds = CALM) -> tuple[float, ...]:
        """The distances at which the probit jumps, which must all be given, or bends."""
        return ()

    def heat_flux_kw_m2(self, distance_m: FloatArray, winds_ms: Speeds = CALM) -> FloatArray | None:
        """In a row for each wind speed, if the fire radiates."""
        return None

    def overpressure_kpa(self, distance_m: FloatArray) -> FloatArray | None:
        """If the fire makes a wave."""
        return None


class Silhouette(NamedTuple):
    """A flame as a barrier sees it: a cylinder, with a length and a tilt for each wind speed."""

    radius_m: float
    length_m: FloatArray
    tilt_rad: FloatArray


class FlameProfile(Profile):
    """The heat of a flame that stands on the ground: wind may tilt it, and a barrier may hide it."""

    probit_per_log_flux: ClassVar[float]

    @abstractmethod
    def silhouette(self, winds_ms: Speeds) -> Silhouette: ...

    def harmful_m(self, winds_ms: Speeds) -> float:
        """The distance beyond which the heat is safe, so that barriers no longer matter."""
        return max(self.joints_m(winds_ms))
