"""Ordinary input that a careless default or switch would understate. The values are a second implementation's."""

import numpy as np
import pytest
import shapely

from gisrisk.assessment.study import Study
from gisrisk.site.wind import WindRose
from tests.sites import DEPOT_ROSE, barrier, bund, by_branch, direct_risk, equipment, make_site, near, pipe, tank, zone

NEAR_AND_FAR = [(0, distance) for distance in (0, 3, 6, 10, 20, 30, 60, 100, 200)]


def risk_at(site, north_m):
    return direct_risk(site, [(0, north_m)]).item()


def two_digits(figure):
    """The figures are known to two digits."""
    return pytest.approx(figure, abs=0.0501 * 10 ** np.floor(np.log10(figure)))


def warned(site):
    return {problem.where.field for problem in Study.of(site).site.problems}


def test_what_tops_a_bund_spreads_over_the_ground_outside():
    site = make_site(tank(diameter_m=19, level_m=None), bund(60, 60, spread_per_m=5), spread_per_m=150)
    assert by_branch(site)["rupture", "pool_fire"].quantities["pool_area_m2"] == near(232_163, 1e-5)
    assert risk_at(site, 260) == two_digits(2.0e-6)


@pytest.mark.parametrize("relief_kpa", [None, 1600])
def test_a_vessel_of_butane_makes_a_whole_fireball_with_its_relief_pressure_blank(relief_kpa):
    site = make_site(equipment("vessel", "butane", volume_m3=100, relief_kpa=relief_kpa))
    assert by_branch(site)["external_fire", "fireball"].quantities["fireball_kg"] == near(57_900)
    assert risk_at(site, 400) == two_digits(1.4e-5)
    assert ("relief_kpa" in warned(site)) == (relief_kpa is None)


@pytest.mark.parametrize(("substance", "density"), [("ethylene", 568), ("ethane", 544)])
def test_a_vessel_of_ethylene_or_ethane_with_no_temperature_is_a_liquid(substance, density):
    site = make_site(equipment("vessel", substance, volume_m3=600, pressure_kpa=2000))
    assert by_branch(site)["external_fire", "fireball"].quantities["fireball_kg"] == near(600 * density)
    assert risk_at(site, 300) == two_digits(2.5e-5)
    assert "temperature_c" in warned(site)


def test_a_flow_does_not_cap_a_leak_of_propane():
    site = make_site(pipe((-50, 0), (50, 0), substance="propane", diameter_mm=100, pressure_kpa=1600, flow_m3h=30))
    assert by_branch(site)["rupture", "flash_fire"].quantities["rate_kg_s"] == pytest.approx(124, abs=0.5)
    assert risk_at(site, 180) == two_digits(2.5e-6)
    assert "flow_m3h" in warned(site)


@pytest.mark.parametrize(
    ("geometry", "people", "is_warned"),
    [
        (shapely.Point(500, 0), 500, True),
        (shapely.Point(500, 0).buffer(1), 500, True),
        (shapely.Point(500, 0), 9, False),
        (shapely.MultiPoint([(500, 10 * n) for n in range(20)]), 80, False),
        (shapely.box(300, -200, 700, 200), 500, False),
    ],
)
def test_a_village_drawn_as_a_point_gets_a_warning(geometry, people, is_warned):
    assert ("geometry" in warned(make_site(tank(), zone(geometry, people=people)))) == is_warned


def test_a_tanker_of_pentane_is_no_safer_on_a_warmer_day():
    # The fireball that the warmer tanker gains would hide a fall in the rest.
    tanker = equipment("tanker", "pentane", volume_m3=20, relief_kpa=100, cooling=1)
    cool, warm = (make_site(tanker, temperature_c=degrees) for degrees in (36, 37))
    assert by_branch(warm)["rupture", "pool_fire"].frequency == near(8e-6 * 0.2)
    assert (direct_risk(warm, NEAR_AND_FAR) >= 0.999 * direct_risk(cool, NEAR_AND_FAR)).all()


def test_a_vessel_of_lng_is_no_safer_under_a_little_pressure():
    vessel = {"volume_m3": 60, "temperature_c": -162, "cooling": 1}
    open_air, pressed = (make_site(equipment("vessel", "lng", pressure_kpa=kpa, **vessel)) for kpa in (0, 1))
    assert risk_at(open_air, 30) > 1e-6
    assert (direct_risk(pressed, NEAR_AND_FAR) >= direct_risk(open_air, NEAR_AND_FAR)).all()


def test_compressed_ethylene_has_its_real_mass():
    site = make_site(equipment("vessel", "ethylene", volume_m3=50, temperature_c=20, pressure_kpa=8000))
    assert by_branch(site)["rupture", "fireball"].quantities["released_kg"] == near(15_900, 0.01)
    assert "temperature_c" in warned(site)


@pytest.mark.parametrize(
    ("substance", "temperature_c", "coefficient"),
    [("propane", None, 13.5), ("propane", 120, 13.5), ("hexane", 180, 13.5), ("lng", 0, 13.5), ("methane", None, 12.5)],
)
def test_a_jet_of_vapour_is_longer_than_one_of_compressed_gas(substance, temperature_c, coefficient):
    fields = {"phase": "gas", "diameter_mm": 50, "pressure_kpa": 600, "temperature_c": temperature_c}
    jet = by_branch(make_site(equipment("compressor", substance, **fields)))["rupture", "horizontal_jet"].quantities
    assert jet["flame_length_m"] == near(coefficient * jet["rate_kg_s"] ** 0.4)


@pytest.mark.parametrize(
    ("calm", "substance", "is_warned"),
    [(0, "gasoline", True), (0.0003, "gasoline", True), (0.01, "gasoline", False), (0, "fuel_oil", False)],
)
def test_a_climate_with_no_calms_gets_a_warning_where_pools_make_clouds(calm, substance, is_warned):
    winds = tuple(wind._replace(share=wind.share / 0.97 * (1 - calm)) for wind in DEPOT_ROSE.winds)
    assert ("climate.calm_pct" in warned(make_site(tank(substance=substance), wind=WindRose(winds, calm)))) == is_warned


def test_jets_of_liquid_reach_farther_and_lower_the_risk_nowhere():
    pump, north = equipment("pump", "diesel", diameter_mm=150, pressure_kpa=1000), np.arange(0, 100, 0.5)
    points = np.column_stack([0 * north, north])
    with_jets, without = (direct_risk(make_site(pump, method=method), points) for method in ({}, {"liquid_jet": False}))
    assert (with_jets >= without).all()
    # The jet from 50 mm has 57 kg/s, and so 15 × 57^0.4 = 75.6 m.
    assert north[with_jets >= 1e-8].max() == 75.5


@pytest.mark.parametrize(
    ("features", "field"),
    [
        ([tank(volume_m3=10_000, diameter_m=34.2, level_m=None)], "roof"),
        ([tank(name="РВСПК-3000")], "roof"),
        ([equipment("vessel", "fuel_oil", volume_m3=50, pressure_kpa=2)], "kind"),
        ([tank(), barrier((30, 0), (30, 9), transmittance=0.4)], "reliability"),
        ([tank(), barrier((30, 0), (30, 9), reliability=0.9)], "transmittance"),
        ([tank(), bund(30, 30, overtopping=0.1)], "volume_m3"),
    ],
)
def test_other_doubts_name_their_field(features, field):
    assert field in warned(make_site(*features))
    assert field not in warned(make_site(tank(), bund(), barrier((30, 0), (30, 9))))


def test_antoine_constants_that_boil_below_the_boiling_point_get_a_warning():
    def fields(temperature_c):
        return warned(make_site(tank(temperature_c=temperature_c), substances={"gasoline": {"boiling_point_c": 95}}))

    assert ("substance" in fields(84), "substance" in fields(90)) == (False, True)
