"""Counts observations into sectors and speed classes."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gisrisk.readers.weather.archive import Observation
from gisrisk.site.wind import Wind, WindRose

_ROUNDING_DEG = 0.5


def count_rose(
    observations: Sequence[Observation], calm_ms: float, class_tops_ms: Sequence[float], sectors: int | None = None
) -> WindRose:
    """Counts the observations into a rose of 16 sectors by default, or 8 if the data has no more.

    A speed class includes its top, and the last is open. It has one speed, its mean, in every direction, because a run
    tabulates each flame once for each distinct speed.
    """
    windy = [seen for seen in observations if seen.speed_ms > calm_ms]
    speeds_ms = np.array([seen.speed_ms for seen in windy])
    bearings_deg = np.array([seen.from_deg for seen in windy], float)
    step_deg = _step_deg(bearings_deg[~np.isnan(bearings_deg)])
    sectors = sectors or (8 if step_deg == 45 else 16)

    classes = np.searchsorted(class_tops_ms, speeds_ms)
    winds = []
    for members in (classes == number for number in np.unique(classes)):
        speed_ms = float(speeds_ms[members].mean())
        shares = _counts(bearings_deg[members], step_deg, sectors) / len(observations)
        winds += [Wind(360 * sector / sectors, speed_ms, float(share)) for sector, share in enumerate(shares) if share]
    return WindRose(tuple(sorted(winds)), 1 - len(windy) / len(observations), 360 / sectors)


def _step_deg(bearings_deg: NDArray[np.float64]) -> float:
    """Returns the step to which the directions were rounded: points of the compass, tens of degrees, or degrees."""
    for step_deg in (45.0, 22.5):
        if (np.abs(bearings_deg - _rounded(bearings_deg, step_deg)) <= _ROUNDING_DEG).all():
            return step_deg
    # An airport's reports in tens may be mixed with a station's in degrees.
    return 10.0 if np.mean(bearings_deg % 10 == 0) > 0.3 else 1.0


def _rounded(bearings_deg: NDArray[np.float64], step_deg: float) -> NDArray[np.float64]:
    return np.round(bearings_deg / step_deg) * step_deg


def _counts(bearings_deg: NDArray[np.float64], step_deg: float, sectors: int) -> NDArray[np.float64]:
    """Shares each observation among the sectors that its step covers, or among all if it has no direction.

    Counted whole, tens of degrees would give some of 16 sectors three values and the others two.
    """
    known = bearings_deg[~np.isnan(bearings_deg)]
    values_deg, counts = np.unique(_rounded(known, step_deg) if step_deg > 10 else known, return_counts=True)
    width_deg = 360 / sectors
    apart_deg = np.abs((values_deg[:, None] - width_deg * np.arange(sectors) + 180) % 360 - 180)
    overlap_deg = np.clip((width_deg + step_deg) / 2 - apart_deg, 0, min(width_deg, step_deg))
    return counts @ overlap_deg / step_deg + (len(bearings_deg) - len(known)) / sectors
