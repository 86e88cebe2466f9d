import shapely

from gisrisk.api.project import Project
from gisrisk.scenarios.variants import in_protective_clothing, with_detonation_curve_404
from tests.sites import CALM, equipment, make_site, near, scenarios_of, tank, zone

SITE = make_site(tank(), equipment("vessel", "propane", 99, 0, volume_m3=5))


def traits(scenarios, name):
    return {each.fire: getattr(each.footprint.places[0].profile, name, None) for each in scenarios}


def test_clothing_takes_p4_10_for_every_heat_and_for_nothing_else():
    constants = traits(in_protective_clothing(scenarios_of(SITE)), "probit_constant")
    heats = "pool_fire", "vent_fire", "surface_fire", "horizontal_jet", "vertical_jet", "fireball"
    assert constants == dict.fromkeys(heats, near(-13.65)) | {"explosion": None, "flash_fire": None}


def test_the_older_curve_replaces_the_printed_one_and_adds_no_bound_to_edition_404():
    assert traits(with_detonation_curve_404(scenarios_of(SITE)), "detonation_curve")["explosion"] == "404"
    older = scenarios_of(make_site(tank(), method={"edition": "404"}))
    assert with_detonation_curve_404(older) is older


def test_protective_clothing_lowers_the_probit_of_heat_alone():
    def risks(east_m, **method):
        places = (zone(shapely.Point(east_m, 0), kind="site", protective_clothing=worn) for worn in (False, True))
        site = make_site(tank(frequencies="leak_25mm=0; leak_100mm=0"), *places, wind=CALM, method=method)
        return [each["risk_max"] for each in Project(site).assess()["zones"]]

    for probit in ("order", "rostekhnadzor"):
        plain, clothed = risks(11, thermal_probit=probit)
        assert clothed < 0.9 * plain
    plain, clothed = risks(600)
    assert clothed == near(plain, 1e-3)
