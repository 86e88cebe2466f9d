import pytest

from gisrisk.footprints.surroundings import WindCase
from gisrisk.scenarios.build import build_scenarios, build_surroundings
from gisrisk.site.wind import Wind, WindRose
from tests.sites import barrier, by_branch, even_rose, make_site, near, tank


def test_a_fire_burns_in_wind_for_its_branches_share_of_it():
    found = by_branch(make_site(tank(), wind=even_rose(4, calm=0.25)))
    in_wind = {fire: found["rupture", fire].footprint.windy for fire in ("pool_fire", "explosion")}
    # A pool burns at once in any weather, and late in wind alone.
    assert in_wind == near({"pool_fire": 0.75 * (0.2 + 0.192) / (0.2 + 0.75 * 0.192), "explosion": 0})


def test_the_rose_is_turned_to_where_the_wind_goes_on_the_grid():
    rose = WindRose((Wind(0, 3, 0.2), Wind(90, 4, 0), Wind(270, 5, 0.6)), 0.2)
    wind_cases = build_surroundings(make_site(wind=rose, true_north_deg=2)).wind_cases
    assert wind_cases == (WindCase(182, 3, near(0.25)), WindCase(92, 5, near(0.75)))


def test_like_barriers_are_one_screen_and_the_most_reliable_comes_first():
    curtain = barrier((0, 9), (5, 9), reliability=0.9)
    site = make_site(curtain, barrier((0, 0), (6, 0), (9, 0)), barrier((9, 0), (20, 0)), barrier((3, 0), (12, 0)))
    barriers = build_surroundings(site).barriers
    assert [(each.reliability, each.path.tolist()) for each in barriers] == [
        (1, [[0, 0, 20, 0]]),
        (0.9, [[0, 9, 5, 9]]),
    ]


def test_one_fire_is_enough_for_a_source_to_count():
    site = make_site(tank(cooling=1, frequencies="leak_25mm=0; leak_100mm=0; rupture=0"), method={"escalation": True})
    assert build_scenarios(site)[1] == []


@pytest.mark.parametrize(("name", "hint"), [("Tank", 'Did you mean "Tank 1"?'), ("Pump", "Check its name.")])
def test_a_tree_for_an_unknown_source_offers_the_nearest_name(name, hint):
    site = make_site(tank(name="Tank 1"), trees=[{"event": "rupture", "sources": [name], "frequency": 1e-6}])
    assert [problem.hint for problem in build_scenarios(site)[1]] == [hint]


def test_a_missing_property_is_not_blamed_on_an_own_tree():
    site = make_site(tank(), substances={"gasoline": {"beta": None}}, trees=[{"event": "rupture", "frequency": 1e-6}])
    (problem,) = build_scenarios(site)[1]
    assert problem.hint.endswith("[substances.gasoline].")
