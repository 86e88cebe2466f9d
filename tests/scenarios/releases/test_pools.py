import math

import pytest

from gisrisk.scenarios.releases import pools
from tests.sites import bund, by_branch, equipment, make_site, near, tank


@pytest.mark.parametrize(
    ("source", "sizes_m"),
    [
        (tank(), (10, 20, 10.5, 1.5)),
        (tank(25, 0), (10, 10, 10.5, 1.5)),
        (equipment("tanker", "gasoline", volume_m3=100 * math.pi, level_m=4), (5, 20, 4, 1.5)),
    ],
)
def test_shallow_water_gets_the_radius_the_way_to_the_wall_the_level_and_the_wall(monkeypatch, source, sizes_m):
    monkeypatch.setattr(pools, "shallow_water_share", lambda *given: 0.25 if given == near(sizes_m) else 0)
    site = make_site(source, bund(), method={"overtopping": "shallow-water"})
    assert by_branch(site)["rupture", "pool_fire"].quantities["overtopping"] == 0.25


@pytest.mark.parametrize(("volume_m3", "area_m2"), [(119, 2380), (120, 2400 + 20 * 0.25 * 120)])
def test_a_vessels_liquid_tops_the_wall_only_if_it_covers_the_bund(volume_m3, area_m2):
    site = make_site(equipment("tanker", "gasoline", volume_m3=volume_m3), bund(overtopping=0.25))
    assert by_branch(site)["rupture", "pool_fire"].quantities["pool_area_m2"] == near(area_m2)
