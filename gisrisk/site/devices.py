"""Time series from a fire simulation (FDS or CFAST), at head height on the escape routes."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Reading(NamedTuple):
    """One device's series. `unit` is `C`, `kW/m2`, `m` (visibility), `1/m` (smoke's extinction), `ppm` or `kg/m3`."""

    values: NDArray[np.float64]
    unit: str


class DeviceFile(NamedTuple):
    """The readings of each place, by quantity: `temperature`, `heat_flux`, `visibility`, or a gas, such as `co`."""

    time_s: NDArray[np.float64]
    places: Mapping[str, Mapping[str, Reading]]
