"""The pool of a ruptured tank or vessel, and the share of the liquid that overtops the bund."""

import numpy as np

from gisrisk.norms import fires as tables
from gisrisk.physics.recording import record
from gisrisk.physics.release.overtopping import shallow_water_share
from gisrisk.scenarios.contents import Contents
from gisrisk.scenarios.releases import pools
from gisrisk.scenarios.releases.pools import Pool
from gisrisk.site.features import Bund


def collapse(
    contents: Contents, volume_m3: float, level_m: float, diameter_m: float
) -> tuple[tuple[Pool, ...], dict[str, float]]:
    """Returns the pool of a catastrophic rupture, and the quantities to report with it."""
    bund = contents.bund
    if bund is None:
        return pools.spill(contents, volume_m3), {}
    share = record("overtopping_share", _overtopping(contents, bund, level_m, diameter_m), bund.height_m, level_m)
    pool, spread = pools.overtopped(contents.site, bund, share * volume_m3), pools.spread_outside(contents.site, bund)
    record("overtopped_area", pool.area_m2, bund.geometry.area, spread, share, volume_m3)
    return (pool,), {"overtopping": share}


def _overtopping(contents: Contents, bund: Bund, level_m: float, diameter_m: float) -> float:
    if bund.overtopping is not None:
        return bund.overtopping
    if contents.method.overtopping == "shallow-water":
        to_wall_m = max(bund.geometry.boundary.distance(contents.leak), diameter_m / 2)
        return shallow_water_share(*(round(size, 3) for size in (diameter_m / 2, to_wall_m, level_m, bund.height_m)))
    return float(np.interp(bund.height_m / level_m, tables.OVERTOPPING_WALL_RATIOS, tables.OVERTOPPING_SHARES))
