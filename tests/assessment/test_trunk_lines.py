import math
from itertools import pairwise

import numpy as np
import pytest
import shapely

from gisrisk.api.project import Project
from gisrisk.assessment.assess import assess
from gisrisk.assessment.study import Study
from gisrisk.assessment.trunk_lines import hazardous_sections, path_within
from gisrisk.site.features import TrunkSection
from tests.sites import field_of, make_site, near, scenarios_of, tank, trunk_line, zone

JET_ONLY = {"event": "rupture", "branches": [{"chance": 1, "fire": "horizontal_jet"}]}
LINE = {"frequencies": "leak_20mm=0; leak_53mm=0; rupture=1e-8", "frequency_source": "test", "rupture_kg_s": 1024}


def village(east, north=120, people=10, name="V"):
    return zone(shapely.Point(east, north), people=people, name=name)


def assessed(*features, cuts=()):
    ends = [-20_000, *cuts, 20_000]
    lines = (trunk_line((west, 0), (east, 0), **LINE) for west, east in pairwise(ends))
    return Project(make_site(*lines, *features, trees=[JET_ONLY])).assess()


def by_hand(north):
    """Ten people at a point all die only in the 30° sector of a jet 200 m long."""
    return 1e-8 * 2 * math.sqrt(200**2 - north**2) / 12


@pytest.mark.parametrize("cuts", [(), (-5030, -4990, 77, 5100)])
def test_societal_risk_is_that_of_the_worst_section(cuts):
    summary = assessed(village(-5000, name="West"), village(5000, 60, name="East"), village(0, 9000), cuts=cuts)
    found = {section["name"]: section["societal_risk"] for section in summary["trunk_sections"]}
    assert found == near({"West": by_hand(120), "East": by_hand(60)}, 0.01)
    assert summary["societal_risk"] == found["East"]


def test_neighbouring_settlements_share_a_section():
    (section,) = assessed(village(0), village(450, people=10.001, name="Larger"))["trunk_sections"]
    assert (section["name"], section["societal_risk"]) == ("Larger", near(2 * by_hand(120), 0.01))


def test_a_section_takes_in_all_within_reach_of_its_settlement_and_little_more():
    house = village(104, 57)
    ((_, area),) = hazardous_sections(make_site(trunk_line((-900, 0), (900, 0))), [house], 200)
    # Patches are 10 m across, so the house counts as the square from 100, 50 to 110, 60.
    assert area.bounds == near((-100, -150, 310, 260))


def test_a_large_town_makes_a_longer_section():
    # A fire that gives each a chance of 1 % kills a hundred of 10,000.
    def length_m(people):
        site = make_site(trunk_line((-9000, 0), (9000, 0)), village(0, people=people))
        return assess(Study.of(site), field_of(site)).societal.sections[0].line.length

    assert length_m(10) == length_m(100) < length_m(10_000)


def test_a_path_is_cut_to_an_area_whose_edge_counts():
    path = np.array([[-5.0, 0, 0.5, 0], [2, 9, 9, 9], [-5, 5, 0, 5], [20, 20, 30, 30], [50, 50, 1, 1], [-9, -9, 1, 1]])
    found = path_within(path, shapely.box(0, 0, 7, 9))
    assert sorted(found.tolist()) == [[0, 0, 0.5, 0], [0, 0, 1, 1], [2, 9, 7, 9], [7, 7, 1, 1]]


def test_the_users_section_comes_first_and_what_it_leaves_out_is_still_judged():
    given = TrunkSection(name="Mine", geometry=shapely.box(0, -50, 9000, 50))
    summary = assessed(village(0), given)
    assert not any("takes in no trunk line" in text for text in summary["warnings"])
    sections = summary["trunk_sections"]
    assert [(each["name"], each["societal_risk"]) for each in sections] == [
        ("Mine", near(by_hand(120) / 2, 0.01)),
        ("V", near(by_hand(120) / 2, 0.01)),
    ]
    assert sections[0]["length_m"] == near(9000)


@pytest.mark.parametrize("outline", [shapely.box(-50, 70, 50, 170), shapely.Polygon([(0, 0), (50, 170), (-50, 170)])])
def test_an_outline_that_misses_the_lines_is_warned_of_and_changes_nothing(outline):
    summary = assessed(village(0), TrunkSection(name="Mine", geometry=outline))
    assert [(each["name"], each["societal_risk"]) for each in summary["trunk_sections"]] == [
        ("V", near(by_hand(120), 0.01))
    ]
    assert sum("takes in no trunk line" in text for text in summary["warnings"]) == 1


def test_a_plants_societal_risk_adds_to_the_worst_sections():
    plant = tank(9000, 9000), village(9000, 9005, 20)
    alone = Project(make_site(*plant)).assess()["societal_risk"]
    line = trunk_line((-20_000, 0), (20_000, 0), **LINE)
    both = Project(make_site(line, *plant, village(0), trees=[JET_ONLY | {"sources": ["L"]}])).assess()
    assert both["societal_risk"] - alone == near(by_hand(120), 0.01)


def test_the_profile_gives_the_distance_to_each_limit():
    flash = {"event": "rupture", "branches": [{"chance": 1, "fire": "flash_fire"}]}
    lines = (
        trunk_line((east, 0), (east + 10, 5), **LINE | {"frequencies": LINE["frequencies"][:-1] + "7"})
        for east in (0, 10)
    )
    (profile,) = Project(make_site(*lines, trees=[flash])).assess()["trunk_lines"]
    # The risk is 1e-7 × the chord of a circle of 200 m ÷ 12.
    expected = [[limit, near(math.sqrt(max(200**2 - (6e7 * limit) ** 2, 0)), 0.002)] for limit in (1e-8, 1e-6, 1e-4)]
    assert profile["distance_to_limit_m"] == expected
    distance_m, risk = np.array(profile["profile"]).T
    assert risk == pytest.approx(1e-7 / 6 * np.sqrt(np.maximum(200**2 - distance_m**2, 0)), rel=1e-3, abs=1e-12)


def test_the_scenarios_shares_add_up_to_the_societal_risk():
    site = make_site(trunk_line((-2000, 0), (2000, 0)), tank(9000, 9000), village(9000, 9005, 20), village(0, 50, 99))
    scenarios = scenarios_of(site)
    societal = assess(Study.of(site), field_of(site)).societal
    assert sum(societal.by_scenario) == near(societal.frequency)
    # A tank's own fires kill everyone who stands on it.
    shares = dict(zip(((each.source.name, each.event) for each in scenarios), societal.by_scenario, strict=True))
    assert shares["T", "surface_fire"] == near(9e-5)
