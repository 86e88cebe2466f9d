"""The results for the parcels, as columns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gisrisk.footprints.shape import FloatArray
from gisrisk.norms.limits import OFF_SITE_INDIVIDUAL, WORKER
from gisrisk.site.features.parcels import Parcel

LIMITS = tuple(sorted({*OFF_SITE_INDIVIDUAL, *WORKER}))


@dataclass(frozen=True)
class ParcelRisks:
    """The potential risk per year, with a row for each parcel. `above_m2` has a column for each of LIMITS."""

    parcels: Sequence[Parcel]
    geometries: np.ndarray
    area_m2: FloatArray
    risk_min: FloatArray
    risk_mean: FloatArray
    risk_max: FloatArray
    above_m2: FloatArray
