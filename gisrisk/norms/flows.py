"""Flows of people (appendix 5, section II). Speeds and intensities are in m/min, and densities in m²/m²."""

from typing import NamedTuple

import numpy as np

MIN_WIDTH_M = 0.7
MAX_DOOR_DEPTH_M = 0.7
PERSON_AREA_M2 = 0.125

# Table П5.1. Its last row holds for any greater density.
DENSITIES = (0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)


class FlowTable(NamedTuple):
    """The columns of table П5.1 for one kind of escape route."""

    speeds: tuple[float, ...]
    intensities: tuple[float, ...]

    def at_density(self, density: float) -> tuple[float, float]:
        """Returns the speed and the intensity, interpolated linearly between the rows.

        >>> FLOW_TABLES["level"].at_density(0.15)
        (70.0, 10.0)
        """
        speed = np.interp(density, DENSITIES, self.speeds)
        return round(float(speed), 9), round(float(np.interp(density, (0, *DENSITIES), (0, *self.intensities))), 9)

    def speed_at(self, intensity: float) -> float:
        """Returns the speed of a free flow, from the rows up to the greatest intensity.

        >>> FLOW_TABLES["stairs_down"].speed_at(15.6)
        52.0
        """
        rows = self.intensities.index(max(self.intensities)) + 1
        return float(np.interp(intensity, self.intensities[:rows], self.speeds[:rows]))


FLOW_TABLES = {
    "level": FlowTable(
        (100, 100, 80, 60, 47, 40, 33, 28, 23, 19, 15), (1, 5, 8, 12, 14.1, 16, 16.5, 16.3, 16.1, 15.2, 13.5)
    ),
    "stairs_down": FlowTable(
        (100, 100, 95, 68, 52, 40, 31, 24.5, 18, 13, 8), (1, 5, 9.5, 13.6, 15.6, 16, 15.6, 14.1, 12.6, 10.4, 7.2)
    ),
    "stairs_up": FlowTable(
        (60, 60, 53, 40, 32, 26, 22, 18.5, 15, 13, 11), (0.6, 3, 5.3, 8, 9.6, 10.4, 11, 10.75, 10.5, 10.4, 9.9)
    ),
}
MAX_INTENSITY = {"level": 16.5, "door": 19.6, "stairs_down": 16.0, "stairs_up": 11.0}


def jammed_intensity(kind: str, width_m: float) -> float:
    """Returns the intensity of a flow whose density is 0.9 or more.

    >>> jammed_intensity("door", 1.2), jammed_intensity("door", 2), jammed_intensity("level", 2)
    (7.0, 8.5, 13.5)
    """
    return min(2.5 + 3.75 * width_m, 8.5) if kind == "door" else FLOW_TABLES[kind].intensities[-1]
