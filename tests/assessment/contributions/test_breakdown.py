import numpy as np
import pytest
import shapely

from gisrisk.assessment.assess import assess
from gisrisk.assessment.contributions.breakdown import PLACES_PER_LIMIT
from gisrisk.assessment.results import LimitKind, RiskBreakdown, SourceContribution
from gisrisk.assessment.study import Study
from gisrisk.cli.commands.run import print_excesses
from gisrisk.field import direct
from gisrisk.readers.project.files import read_project
from gisrisk.resources import EXAMPLES
from gisrisk.scenarios.build import build_surroundings
from gisrisk.scenarios.scenario import fires_of
from gisrisk.writers.summary import summarise
from tests.sites import bund, field_of, make_site, near, pipe, post, tank, zone

# The tanks share a bund, so the field merges some of their fires.
PLANT = (tank(-15, name="West"), tank(15, name="East", volume_m3=1000, diameter_m=12, level_m=8), bund())
PLANT += (pipe((-50, 60), (90, 60)),)
HOUSES = shapely.box(40, 70, 100, 110)


def assessed(site):
    return assess(Study.of(site), field_of(site))


def by_formulas(assessment, x, y):
    """Each source's mean potential risk over the points."""
    surroundings = build_surroundings(assessment.site)
    return {
        source.name: direct.potential_risk(
            fires_of(each for each in assessment.scenarios if each.source is source), surroundings, x, y
        ).mean()
        for source in assessment.site.sources
    }


def parts(assessment, subject):
    breakdown = next(each for each in assessment.contributions.breakdowns if each.subject == subject)
    assert sum(contribution.share for contribution in breakdown.sources) == near(1)
    return {contribution.source.name: contribution.risk for contribution in breakdown.sources}


def test_a_zones_causes_are_those_of_the_formulas_at_its_worst_point():
    found = assessed(make_site(*PLANT, zone(HOUSES, presence=0.5)))
    x, y = found.zones[0].peak
    expected = by_formulas(found, np.array([x]), np.array([y]))
    assert HOUSES.distance(shapely.Point(x, y)) < 1e-6
    assert sum(expected.values()) == near(found.zones[0].risk_max, 0.01)
    assert parts(found, "zone") == near({name: risk / 2 for name, risk in expected.items()}, 0.01)


def test_the_causes_of_a_mean_are_means():
    found = assessed(make_site(*PLANT, zone(HOUSES), method={"zone_statistic": "mean"}))
    x, y = np.meshgrid(np.arange(42.5, 100, 5), np.arange(71, 110, 2.0))
    expected = by_formulas(found, x.ravel(), y.ravel())
    assert parts(found, "zone") == pytest.approx(expected, abs=0.02 * sum(expected.values()))


def test_a_group_adds_up_its_places():
    places = (zone(shapely.Point(x, 40), name=name, kind="site") for name, x in (("A", -40), ("B", 70)))
    found = assessed(make_site(*PLANT, *places, post("G", "A", presence=0.1), post("G", "B", presence=0.2)))
    first, second = (by_formulas(found, np.array([x]), np.array([40.0])) for x in (-40.0, 70.0))
    assert parts(found, "group") == near({name: 0.1 * first[name] + 0.2 * second[name] for name in first}, 0.01)


def test_a_sources_societal_risk_is_what_goes_with_it():
    village = zone(HOUSES, people=200)
    whole, without_pipe = assessed(make_site(*PLANT, village)), assessed(make_site(*PLANT[:3], village))
    assert parts(whole, "society")["P"] == near(whole.societal.frequency - without_pipe.societal.frequency, 0.01)


def test_every_account_of_the_depot_adds_up():
    found = assessed(read_project(EXAMPLES / "depot"))
    assert found.contributions.breakdowns
    for breakdown in found.contributions.breakdowns:
        assert sum(contribution.risk for contribution in breakdown.sources) == near(breakdown.risk)


def test_a_crowded_village_does_not_hide_a_farm_by_another_source(capsys):
    houses = [zone(shapely.Point(40 + step, 10), name=f"House {step}") for step in range(40)]
    farm = zone(shapely.Point(9100, 0), name="Farm")
    summary = summarise(assessed(make_site(tank(), bund(), tank(9000, name="Far"), bund(x=9000), *houses, farm)))
    (excess,) = summary["exceeded"]
    worst = max(each["individual_risk"] for each in summary["zones"])
    assert len(summary["causes"]) == PLACES_PER_LIMIT
    assert (excess["count"], excess["limit"], excess["reduction"]) == (41, 1e-8, near(worst / 1e-8))
    assert ([each["source"] for each in excess["sources"]], excess["other_sources"]) == (["T"], ["Far"])
    print_excesses(summary["exceeded"])
    assert "Caused by: T 100%." in capsys.readouterr().out


def test_main_sources_are_the_fewest_sources_that_must_fall():
    contributions = tuple(SourceContribution(tank(), risk, risk / 10, "", "") for risk in (6.0, 3.0, 1.0))
    breakdown = RiskBreakdown("zone", "Z", LimitKind.OFF_SITE, 10.0, 2.0, contributions)
    assert (breakdown.reduction, breakdown.main_sources, breakdown.main_sources_reduction) == (5, contributions[:2], 9)
    assert RiskBreakdown("zone", "Z", LimitKind.OFF_SITE, 10.0, 10.0, contributions).main_sources == ()


def test_a_rooms_causes_include_the_rooms_where_fires_start():
    found = assessed(read_project(EXAMPLES / "depot"))
    room = max(found.rooms, key=lambda each: each.individual_risk)
    breakdown = next(
        each for each in found.contributions.breakdowns if (each.subject, each.name) == ("room", room.room.name)
    )
    indoors = sum(contribution.risk for contribution in breakdown.sources if contribution.source.layer == "rooms")
    assert indoors == near(room.presence * room.indoors.risk)
    assert indoors > 0
