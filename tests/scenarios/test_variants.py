from gisrisk.scenarios.variants import in_protective_clothing, with_detonation_curve_404
from tests.sites import equipment, make_site, near, scenarios_of, tank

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
