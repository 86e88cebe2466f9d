import numpy as np
import pytest

from gisrisk.field import direct
from gisrisk.scenarios.build import build_surroundings
from tests.sites import CALM, bund, by_branch, direct_risk, field_of, make_site, near, pipe, tank


def test_a_small_cloud_and_its_pool_together_kill_as_the_worse_of_the_two():
    site = make_site(tank(substance="xylene"), wind=CALM, temperature_c=25.1)
    found, east = by_branch(site), np.linspace(0.1, 400, 800)
    flash, after, pool = (
        direct.lethality(found["leak_25mm", fire].footprint, build_surroundings(site), east, 0 * east)
        for fire in ("flash_fire", "pool_fire_after_cloud", "pool_fire")
    )
    assert after.max() > 0.01
    assert flash + after == pytest.approx(np.maximum(flash, pool), abs=1e-12)
    assert found["leak_25mm", "pool_fire_after_cloud"].frequency == near(8.8e-5 * 0.965 * 0.036)


def test_a_large_cloud_leaves_nothing_to_add():
    assert "pool_fire_after_cloud" not in {fire for _, fire in by_branch(make_site(tank(), bund()))}


@pytest.mark.parametrize(
    "features", [[tank(substance="xylene"), bund()], [pipe((-40, 0), (40, 5), substance="xylene")]]
)
def test_the_fast_field_follows_the_jump_at_the_clouds_edge(features):
    site = make_site(*features, wind=CALM, temperature_c=25.1)
    points = np.random.default_rng(0).normal(0, 60, (500, 2))
    assert "pool_fire_after_cloud" in {fire for _, fire in by_branch(site)}
    assert field_of(site).at(*points.T) == pytest.approx(direct_risk(site, points), rel=0.01, abs=1e-12)
