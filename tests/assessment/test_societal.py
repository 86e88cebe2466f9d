import numpy as np
import pytest
import shapely

from gisrisk.api.project import Project
from gisrisk.assessment.assess import assess
from gisrisk.assessment.study import Study
from gisrisk.field import direct
from gisrisk.footprints.footprint import Footprint, LineSource, PointSource
from gisrisk.footprints.profile import fatality_probability
from gisrisk.footprints.shape import Shape
from gisrisk.footprints.surroundings import Surroundings
from gisrisk.site.wind import Wind, WindRose
from tests.sites import CALM, bund, by_branch, field_of, make_site, near, pipe, scenarios_of, tank, zone


def summary_of(*features, **settings):
    return Project(make_site(*features, **settings)).assess()


@pytest.mark.parametrize(
    ("kind", "people", "counts"), [("public", 10, True), ("public", 9.9, False), ("site", 500, False)]
)
def test_ten_deaths_off_the_site_count(kind, people, counts):
    # Only the rupture's pool reaches the zone, and it covers all of it.
    summary = summary_of(tank(substance="fuel_oil"), bund(), zone(shapely.box(60, -7, 73, 9), kind=kind, people=people))
    assert summary["societal_risk"] == near(counts * 5e-6 * (0.05 + 0.95 * 0.061))


def test_the_fn_curve_has_a_point_before_each_fall():
    # The rupture's pool kills all 25, and no other fire reaches them.
    summary = summary_of(tank(substance="fuel_oil"), bund(), zone(shapely.Point(66, 0), kind="public", people=25))
    assert summary["fn_curve"] == [[deaths, near(5e-6 * (0.05 + 0.95 * 0.061))] for deaths in (1, 10, 25)]


def test_staff_are_not_on_the_fn_curve():
    site = make_site(tank(), zone(shapely.Point(0, 0), kind="site", people=50))
    societal = assess(Study.of(site), field_of(site)).societal
    assert (societal.fn_curve, set(societal.by_scenario)) == (((1, 0), (10, 0)), {0})


def test_wind_is_split_by_direction_before_deaths_are_compared_with_ten():
    rose = WindRose((Wind(270, 8, 0.3), Wind(315, 8, 0.2), Wind(90, 8, 0.5)), 0.0)
    site = make_site(tank(substance="fuel_oil"), wind=rose)
    fire = by_branch(site)["surface_fire", "surface_fire"]
    upright, tilted = fatality_probability(fire.footprint.places[0].profile.probit(np.array([8.0]), (0.0, 8.0)))[:, 0]
    people = 12 / tilted
    assert people * upright < 1
    at_least = (
        field_of(site)
        .with_fires([(1.0, fire.footprint)])
        .deaths(np.array([18.0]), np.zeros(1), np.array([people]), 10)
        .at_least
    )
    # Due east lies within 45° of downwind for all of the west wind's sector, and half of the north-west wind's.
    assert at_least[[10, 11, 13]] == pytest.approx([0.4, 0.4, 0], abs=0.002)


def test_a_pipe_is_split_by_the_place_of_its_leak():
    site = make_site(pipe((-1000, 0), (1000, 0)), wind=CALM)
    flash = by_branch(site)["rupture", "flash_fire"]
    reach_m = 1.2 * flash.quantities["flammable_radius_m"]
    field = field_of(site).with_fires([(1.0, flash.footprint)])
    at_least = field.deaths(np.array([-reach_m / 2, reach_m / 2]), np.zeros(2), np.array([6.0, 6.0]), 10).at_least
    assert at_least[[6, 12]] == near([3 * reach_m / 2000, reach_m / 2000], 0.02)


def test_the_curve_matches_deaths_counted_person_by_person():
    site = make_site(tank(), tank(150, 30, volume_m3=2500), bund(), wind=CALM, method={"edition": "404"})
    x, y = np.random.default_rng(0).normal([[250], [100]], 120, (2, 3000))
    deaths = [
        (each.frequency, direct.lethality(each.footprint, Surroundings(), x, y).sum()) for each in scenarios_of(site)
    ]
    at_least = field_of(site).deaths(x, y, np.ones(len(x)), 10).at_least
    for count in (1, 10, 30, 100, 300, 1000):
        assert at_least[count] == near(sum(frequency for frequency, dead in deaths if dead >= count))


def test_a_jet_is_split_by_its_direction():
    jet = Footprint((PointSource(1.0, Shape(0, 0, 50), Shape(0, 0), None),), sector_deg=30)
    bearings = np.radians([100, 110])
    field = field_of(make_site()).with_fires([(1.0, jet)])
    at_least = field.deaths(40 * np.sin(bearings), 40 * np.cos(bearings), np.array([5.0, 5.0]), 10).at_least
    assert at_least[[5, 10]] == near([40 / 360, 20 / 360], 0.03)


def test_a_jet_from_anywhere_on_a_line_may_kill_a_small_group_whole():
    jet = Footprint((LineSource(1.0, np.array([[-5.0, 0, 5, 0]]), 50, 0, None),), sector_deg=30)
    field = field_of(make_site()).with_fires([(1.0, jet)])
    assert field.deaths(np.zeros(1), np.full(1, 30.0), np.array([10.0]), 10).at_least[10] == near(30 / 360, 0.01)


def test_the_fn_curve_falls_and_passes_through_societal_risk():
    summary = summary_of(tank(), bund(), zone(shapely.box(60, -200, 400, 200), people=800))
    deaths, frequencies = np.transpose(summary["fn_curve"])
    assert (np.diff(deaths) > 0).all()
    assert (np.diff(frequencies) <= 0).all()
    assert dict(summary["fn_curve"])[10] == summary["societal_risk"] > 0
