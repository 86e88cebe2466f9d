"""A cloud that burns back to its pool and lights it. The pool's heat may reach farther than a small cloud does."""

from functools import cache, lru_cache

import numpy as np

from gisrisk.footprints.profile import Speeds, fatality_probability
from gisrisk.physics.fire.probits import SAFE_FLUX_KW_M2
from gisrisk.physics.recording import unrecorded
from gisrisk.scenarios.outcomes.clouds import reach_beyond_pool_m, stays_within_jet
from gisrisk.scenarios.outcomes.outcome import Outcome
from gisrisk.scenarios.outcomes.pool_fires import flame_over, pool_fire
from gisrisk.scenarios.outcomes.profiles import PoolFlame, PoolFlameBeyondCloud
from gisrisk.scenarios.releases.release import Release

_NEGLIGIBLE_LETHALITY = 1e-6


def pool_fire_after_cloud(release: Release) -> Outcome:
    """Returns the pool fire that a burning cloud ignites. It adds only the harm beyond the cloud's reach."""
    fire = pool_fire(release)
    flames = cache(lambda flame, cloud_m: PoolFlameBeyondCloud(**vars(flame), cloud_m=cloud_m))
    places = tuple(
        pool.place(None, pool.shape, flames(place.profile, reach_beyond_pool_m(release, pool)), pool.cloud_weight)
        for pool, place in zip(release.pools, fire.places, strict=True)
        if pool.cloud_weight
    )
    return fire._replace(places=places)


@unrecorded
def harms_beyond_its_cloud(release: Release) -> bool:
    """Whether the pool's fire can kill where its flash fire doesn't, as it can just above the flash point."""
    contents, by_area = release.contents, {pool.area_m2: pool for pool in release.pools if pool.area_m2}
    if stays_within_jet(release):
        return False
    winds_ms = (0.0, *sorted({wind.speed_ms for wind in contents.site.wind.winds if release.is_volatile}))
    return any(
        _harms_at(flame_over(contents, each), reach_beyond_pool_m(release, each), winds_ms) for each in by_area.values()
    )


@lru_cache(maxsize=4096)
def _harms_at(flame: PoolFlame, distance_m: float, winds_ms: Speeds) -> bool:
    place = np.array([distance_m])
    # The flux is far quicker to find than the probit.
    is_hot = flame.heat_flux_kw_m2(place, winds_ms).max() > SAFE_FLUX_KW_M2
    return bool(is_hot and fatality_probability(flame.probit(place, winds_ms)).max() > _NEGLIGIBLE_LETHALITY)
