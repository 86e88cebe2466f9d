import math

import numpy as np
import pytest

from gisrisk.field import direct
from gisrisk.scenarios.build import build_surroundings
from tests.scenarios.made_up import FLASHING, found_in
from tests.sites import CALM, bund, by_branch, direct_risk, equipment, field_of, make_site, near, pipe, tank


def flammable_radius_m(pool_m2, temperature_c):
    vapour_kpa = 101.325 * 10 ** (5 - 1500 / (200 + temperature_c))
    mass_kg = 1e-6 * 10 * vapour_kpa * pool_m2 * 3600
    return 7.8 * (mass_kg / (100 / (22.413 * (1 + 0.00367 * temperature_c)))) ** 0.33


@pytest.mark.parametrize(
    ("side_m", "method", "is_from_edge"),
    [(8, {}, False), (8, {"flash_fire_origin": "edge"}, True), (10, {}, True)],
)
def test_a_flash_fire_counts_from_the_centre_unless_the_pool_is_wider_than_the_cloud(side_m, method, is_from_edge):
    # The clouds have radii of 11.7 and 13.5 m, and the pools diagonals of 11.3 and 14.1 m.
    found = found_in(tank(substance="round", temperature_c=40), bund(side_m, side_m), method=method, temperature_c=50)
    footprint = found["leak_100mm", "flash_fire"].footprint
    (place,), radius_m = footprint.places, flammable_radius_m(side_m**2, 40)
    assert (place.lethal.margin_m, footprint.sector_deg) == near((1.2 * radius_m, 360))
    assert (place.lethal.polygon is not None) == is_from_edge


@pytest.mark.parametrize("fire", ["flash_fire", "explosion"])
def test_the_working_is_that_of_the_largest_cloud_along_a_pipe(fire):
    line = pipe((0, 0), (50, 0), substance="round", flow_m3h=120)
    assert found_in(line, bund(10, 10))["leak_100mm", fire].quantities["pool_area_m2"] == near(20 * 10)


@pytest.mark.parametrize(("event", "sector_deg"), [("leak_100mm", 30), ("rupture", 360)])
def test_a_liquids_cloud_keeps_to_its_jet_from_holes_up_to_100_mm(event, sector_deg):
    assert found_in(pipe((0, 0), (9, 0), substance="butane"))[event, "flash_fire"].footprint.sector_deg == sector_deg


def test_a_superheated_liquids_cloud_has_what_flashes_and_its_pools_vapour():
    line = pipe((0, 0), (50, 0), substance="round", temperature_c=120, flow_m3h=36, flow_limited=True)
    cloud_kg = found_in(line, bund(2, 2))["leak_100mm", "explosion"].quantities["cloud_kg"]
    assert cloud_kg == near(2400 * FLASHING + 1e-5 * 101.325 * 3600 * 20 * 3 * (1 - FLASHING))


def test_dust_explodes_all_round():
    silo = equipment("vessel", "round", phase="dust", mass_kg=10, frequencies="rupture=1e-3")
    assert found_in(silo)["rupture", "explosion"].footprint.sector_deg == 360


@pytest.mark.parametrize(("side_m", "in_bund", "outside", "regime"), [(400, 4, 2, 5), (40, 4, 2, 3), (40, 2, 4, 3)])
def test_a_cloud_that_outgrows_its_bund_takes_the_worse_congestion(side_m, in_bund, outside, regime):
    site = make_site(tank(), bund(side_m, side_m, congestion=in_bund), congestion=outside)
    assert by_branch(site)["leak_25mm", "explosion"].quantities["regime"] == regime


def test_a_brief_leaks_cloud_reaches_as_far_as_its_jet():
    found = by_branch(make_site(pipe((0, 0), (1, 0), substance="propane", pressure_kpa=1600, shutoff_s=10)))
    jet_m = 15 * found["rupture", "flash_fire"].quantities["rate_kg_s"] ** 0.4
    assert found["rupture", "flash_fire"].footprint.places[0].lethal_m == near(jet_m)


def blast_of(source, **method):
    site = make_site(source, temperature_c=20, method=method, substances={"methane": {"lfl_pct": 5}})
    return by_branch(site)["rupture", "explosion"].quantities


def test_a_gas_jet_explodes_only_what_it_holds():
    # By hand, a free jet of 7.6 kg/s reaches 5 % at 21.2 m and holds 2.98 kg; the ground makes that √2 times more.
    line = pipe((0, 0), (1, 0), substance="methane", diameter_mm=100, pressure_kpa=600)
    steady, total = blast_of(line, gas_density="ideal"), blast_of(line, gas_density="ideal", jet_cloud="total")
    assert steady["energy_j"] == near(2 * math.sqrt(2) * 2.98 * 1.14 * 44e6, 0.01)
    assert total["energy_j"] == near(2 * 0.1 * total["released_kg"] * 1.14 * 44e6)
    assert steady["flame_length_m"] == total["flame_length_m"]
    assert "jet_cloud_kg" not in blast_of(line, edition="404")


@pytest.mark.parametrize(
    "source",
    [
        pipe((0, 0), (1, 0), substance="methane", diameter_mm=100, pressure_kpa=600, shutoff_s=1),
        equipment("vessel", "methane", volume_m3=50, pressure_kpa=600),
        pipe((0, 0), (1, 0), substance="lng", phase="gas", diameter_mm=100, pressure_kpa=600),
    ],
    ids=["a jet that would hold more", "a vessel's rupture", "a liquefied gas's vapour"],
)
def test_some_gas_clouds_explode_a_tenth_of_their_mass(source):
    quantities = blast_of(source)
    assert quantities["energy_j"] == near(2 * 0.1 * quantities["released_kg"] * 1.14 * 44e6)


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
