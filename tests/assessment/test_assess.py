import pytest
import shapely

from gisrisk.api.project import Project
from tests.sites import CALM, bund, make_site, near, tank, zone


def summary_of(*zones, **settings):
    return Project(make_site(tank(), bund(), *zones, **settings)).assess()


@pytest.mark.parametrize(
    ("kind", "point", "presence", "ordinary", "special"),
    [
        # The risk is 2.0e-6 at 60 m and 5.0e-9 at 300 m.
        ("residential", (300, 0), 1, "acceptable", "acceptable"),
        ("residential", (60, 0), 1, "exceeded", "exceeded"),
        ("public", (60, 0), 0.3, "exceeded", "acceptable_with_measures"),
        ("site", (60, 0), 0.3, "acceptable", "acceptable"),
        ("site", (60, 0), 1, "exceeded", "acceptable_with_measures"),
        ("site", (0, 0), 1, "exceeded", "exceeded"),
    ],
)
def test_verdicts(kind, point, presence, ordinary, special):
    place = zone(shapely.Point(point), kind=kind, presence=presence)
    assert [summary_of(place, special_process=flag)["verdict"] for flag in (False, True)] == [ordinary, special]


def test_societal_risk_alone_can_fail_a_site():
    summary = summary_of(zone(shapely.Point(60, 0), kind="public", people=50, presence=0.001))
    assert (summary["zones"][0]["verdict"], summary["verdict"]) == ("acceptable", "exceeded")


def test_a_zone_is_judged_by_its_greatest_risk_unless_the_mean_is_asked_for():
    town = zone(shapely.box(250, -2000, 2000, 2000), presence=0.9)
    by_greatest, by_mean = summary_of(town), summary_of(town, method={"zone_statistic": "mean"})
    (found,) = by_mean["zones"]
    assert (by_greatest["verdict"], by_mean["verdict"]) == ("exceeded", "acceptable")
    assert found["individual_risk"] == near(0.9 * found["risk_max"])
    assert found["individual_risk_mean"] == near(0.9 * found["risk_mean"])
    assert by_mean["method"] == {"zone_statistic": "mean"}


def test_a_verdict_that_rests_on_the_printed_detonation_curve_gets_a_warning():
    def warnings(north_m, **method):
        summary = summary_of(
            zone(shapely.Point(0, north_m), people=1), wind=CALM, method={"blast_participation": 1} | method
        )
        return summary["verdict"], [text for text in summary["warnings"] if "П3.40" in text]

    verdict, (text,) = warnings(1000)
    assert (verdict, 'zone "Z" exceeded' in text) == ("acceptable", True)
    assert warnings(1000, detonation_curve="404") == ("exceeded", [])
    assert warnings(9000) == ("acceptable", [])


@pytest.mark.parametrize(("count", "last"), [(5, 'zone "4" exceeded'), (7, "2 more zones otherwise")])
def test_that_warning_names_five_verdicts(count, last):
    zones = (zone(shapely.Point(number, 1000), name=str(number)) for number in range(count))
    (text,) = (
        each for each in summary_of(*zones, wind=CALM, method={"blast_participation": 1})["warnings"] if "П3.40" in each
    )
    assert text.split(", ")[-2].startswith(last)
