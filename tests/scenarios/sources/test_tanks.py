import math

import numpy as np
import pytest
import shapely

from gisrisk.scenarios.build import build_scenarios
from gisrisk.site.wind import Wind, WindRose
from tests.scenarios.made_up import found_in, problems_text, site_of
from tests.sites import CALM, bund, by_branch, direct_risk, make_site, near, scenarios_of, tank

SMALL = {"volume_m3": 400, "diameter_m": 8, "level_m": None}


def total(site, event):
    return sum(scenario.frequency for (name, _), scenario in by_branch(site).items() if name == event)


@pytest.mark.parametrize(("edition", "ruptures"), [("533", 8e-6), ("404", 5e-6)])
def test_small_tanks_have_their_own_row_in_533_only(edition, ruptures):
    assert total(make_site(tank(**SMALL), method={"edition": edition}), "rupture") == near(
        ruptures * (0.2 + 0.8 * 0.24)
    )


def test_a_floating_roof_has_rim_fires_in_place_of_vent_fires():
    found = by_branch(make_site(tank(roof="floating")))
    fires = {event: scenario.frequency for (event, _), scenario in found.items() if scenario.outcome == "tank_fire"}
    assert fires == {"rim_fire": 4.6e-3, "surface_fire": 9.3e-4}
    assert found["rim_fire", "rim_fire"].quantities["pool_area_m2"] == near(100 * math.pi)


def test_a_rim_fire_burns_the_gap_where_that_is_given():
    found = by_branch(make_site(tank(roof="floating", rim_gap_m=0.5)))
    assert found["rim_fire", "rim_fire"].quantities["pool_area_m2"] == near(math.pi * (10**2 - 9.5**2))


def test_a_leak_is_at_most_the_contents():
    leak = by_branch(make_site(tank(volume_m3=10, diameter_m=2, level_m=3.5)))["leak_100mm", "pool_fire"]
    assert (leak.quantities["released_kg"], leak.quantities["pool_area_m2"]) == (near(7500), near(200))


@pytest.mark.parametrize(
    ("fields", "area_m2"),
    [
        ({"height_m": 10.5}, 2400),
        ({"height_m": 0.321 * 10.5}, 2400 + 20 * 0.38 * 3000),
        ({"overtopping": 0.1, "spread_per_m": 5}, 2400 + 20 * 0.1 * 3000),
        ({"x": 500}, 20 * 3000),
    ],
)
def test_a_ruptures_pool(fields, area_m2):
    assert by_branch(make_site(tank(), bund(**fields)))["rupture", "pool_fire"].quantities["pool_area_m2"] == near(
        area_m2
    )


def test_of_nested_bunds_the_inner_takes_the_spill():
    found = by_branch(make_site(tank(), bund(200, 200), bund(40, 40)))
    assert found["leak_100mm", "pool_fire"].quantities["pool_area_m2"] == near(1600)


@pytest.mark.parametrize(("outer", "spread"), [(150, 150), (5, 20)])
def test_what_tops_an_inner_bund_spreads_by_the_worse_ground_outside(outer, spread):
    found = by_branch(make_site(tank(), bund(200, 200, spread_per_m=outer), bund(overtopping=0.1)))
    assert found["rupture", "pool_fire"].quantities["pool_area_m2"] == near(2400 + spread * 0.1 * 3000)


@pytest.mark.parametrize(("temperature_c", "errors"), [(84, []), (85, [False]), (90, [False]), (91, [True])])
def test_a_tank_holds_a_mixture_a_little_above_its_boiling_point_with_a_warning(temperature_c, errors):
    problems = build_scenarios(make_site(tank(temperature_c=temperature_c)))[1]
    assert [problem.is_error for problem in problems] == errors


def test_a_liquid_below_its_flash_point_forms_no_cloud():
    def outcomes(**fields):
        return {fire for event, fire in by_branch(make_site(tank(substance="diesel", **fields))) if event == "rupture"}

    assert outcomes(temperature_c=20) == {"pool_fire"}
    assert outcomes(temperature_c=70) == {"pool_fire", "flash_fire", "explosion"}


@pytest.mark.parametrize(
    ("sensitivity", "congestion", "regime"), [(1, 1, 1), (2, 2, 2), (2, 3, 3), (3, 3, 4), (3, 4, 5), (4, 4, 6)]
)
def test_every_regime_of_explosion(sensitivity, congestion, regime):
    changed = {"gasoline": {"sensitivity_class": sensitivity}}
    site = make_site(tank(), bund(), congestion=congestion, substances=changed, method={"edition": "404"})
    blast = by_branch(site)["leak_100mm", "explosion"]
    # By hand: 35.5 kPa of vapour over the bund's 2400 m² for an hour.
    mass_kg = 1e-6 * math.sqrt(95.3) * 10 ** (4.26511 - 695.019 / (223.22 + 34)) * 2400 * 3600
    energy_j = 2 * 0.1 * mass_kg * 44e6
    rx = 150 / (energy_j / 101_325) ** (1 / 3)
    if regime == 1:
        px = math.exp(-1.124 - 1.66 * math.log(rx) + 0.26 * math.log(rx) ** 2)
        ix = math.exp(-3.4217 - 0.898 * math.log(rx) - 0.0096 * math.log(rx) ** 2)
    else:
        mach = {2: 500, 3: 300, 4: 200, 5: 43 * mass_kg ** (1 / 6), 6: 26 * mass_kg ** (1 / 6)}[regime] / 340
        px = mach**2 * 6 / 7 * (0.83 / rx - 0.14 / rx**2)
        ix = mach * 6 / 7 * (1 - 0.4 * mach * 6 / 7) * (0.06 / rx + 0.01 / rx**2 - 0.0025 / rx**3)
    impulse = ix * 101_325 ** (2 / 3) * energy_j ** (1 / 3) / 340
    probit = 5 - 0.26 * math.log((17_500 / (px * 101_325)) ** 8.4 + (290 / impulse) ** 9.3)
    assert blast.quantities["regime"] == regime
    assert blast.footprint.places[0].profile.probit(np.array([150.0])).item() == pytest.approx(probit, abs=0.02)


def test_the_flame_leans_away_from_where_the_wind_comes_on_the_true_compass():
    northerly = WindRose((Wind(0, 10, 1.0),), 0.0)
    oil = tank(substance="fuel_oil")
    south, west, north = direct_risk(make_site(oil, bund(), wind=northerly), [(0, -20), (-20, 0), (0, 20)])
    assert south > 2 * north
    # Where true north is the grid's east, the same wind blows towards the grid's west.
    turned = direct_risk(make_site(oil, bund(), wind=northerly, true_north_deg=90), [(-20, 0)])
    assert turned[0] > 2 * west


def test_a_fire_burns_on_the_drawn_outline():
    site = make_site(tank(geometry=shapely.box(-12, -6, 12, 6), diameter_m=None, substance="fuel_oil"), wind=CALM)
    corner, beside = direct_risk(site, [(11.5, 5.5), (0, 9)])
    assert corner > 9e-5 > beside


def test_a_long_pool_is_a_row_of_cylinders():
    def flame(width_m):
        found = by_branch(make_site(tank(), bund(width_m, 25), method={"leak_pool": "bund"}))
        return found["leak_25mm", "pool_fire"].footprint.places[0].profile

    assert flame(75).offsets_m == (0,)
    assert (flame(125).diameter_m, flame(125).offsets_m) == (25, (-50, -25, 0, 25, 50))


def test_a_missing_property_is_named():
    own = {"mystery": {"density_kg_m3": 800, "flash_point_c": 0, "boiling_point_c": 100, "flame": "diesel"}}
    _, problems = build_scenarios(make_site(tank(substance="mystery"), substances=own))
    assert {problem.message.split()[3] for problem in problems if problem.is_error} == {"molar_mass,", "lfl_pct,"}


def test_vapour_constants_that_belie_the_flash_point_get_a_warning():
    _, (problem,) = build_scenarios(site_of(tank(substance="round"), but={"flash_point_c": -10}))
    assert not problem.is_error
    assert "understated" in problem.message


def test_the_feed_adds_to_a_spill_until_it_is_shut_off():
    # 600 m³/h for 120 s is 20 m³, on top of 10.
    found = by_branch(make_site(tank(volume_m3=10, diameter_m=2, level_m=None, flow_m3h=600, shutoff_s=120)))
    for event in ("rupture", "leak_100mm"):
        quantities = found[event, "pool_fire"].quantities
        assert (quantities["released_kg"], quantities["pool_area_m2"]) == near((30 * 750, 30 * 20))


def test_a_pure_liquid_burns_no_slower_than_at_the_airs_temperature():
    own = {"flame": "pure", "heat_of_combustion_j_kg": 30e6, "latent_heat_j_kg": 5e5, "heat_capacity_j_kgk": 2000}
    own |= {"density_kg_m3": 800, "flash_point_c": 80, "boiling_point_c": 134, "molar_mass": 100}

    def rate(temperature_c):
        site = make_site(tank(substance="own", temperature_c=temperature_c), substances={"own": own})
        return by_branch(site)["surface_fire", "surface_fire"].footprint.places[0].profile.burning_rate

    assert [rate(-16), rate(59)] == near([30 / (500 + 2 * 100), 30 / (500 + 2 * 75)])


def test_a_tank_of_450_cubic_metres_is_a_large_one():
    assert total(make_site(tank(**SMALL | {"volume_m3": 450})), "rupture") == near(5e-6 * 0.392)


def test_a_tank_cannot_hold_a_liquid_at_its_boiling_point():
    assert "boils at 100 °C" in problems_text(tank(substance="round", temperature_c=100))


@pytest.mark.parametrize("feed_m3", [0, 1000])
def test_a_leak_slows_as_the_level_falls(feed_m3):
    # П3.1 over an hour: the feed is taken to widen the tank.
    flow_m2, section_m2 = 0.7 * math.pi * 0.05**2, 100 * math.pi * (1 + feed_m3 / 3000)
    volume_m3 = flow_m2 * math.sqrt(2 * 9.81 * 10.5) * 3600 - 9.81 * flow_m2**2 * 3600**2 / (2 * section_m2)
    leak = by_branch(make_site(tank(flow_m3h=12 * feed_m3 or None)))["leak_100mm", "pool_fire"].quantities
    assert (leak["released_kg"], leak["pool_area_m2"]) == near((750 * volume_m3, 20 * volume_m3))


def test_a_leak_over_the_wall_spreads_as_on_open_ground():
    # A tank that touches the wall clears it from any height above it.
    def leak(*bunds):
        return by_branch(make_site(tank(20, 0, leak_height_m=1.6), *bunds))["leak_100mm", "pool_fire"].quantities

    assert leak(bund(60, 60, spread_per_m=150)) == leak() | {"overtopping": 1}


def test_vented_vapour_fills_the_liquids_volume_if_the_tank_has_no_height():
    small = tank(substance="round", volume_m3=2, diameter_m=2, level_m=None, frequencies="vent_vapour=1")
    found = found_in(small, temperature_c=50)
    mass_kg = 100 / (22.413 * (1 + 0.00367 * 50)) * 2 * 0.1
    vapour = found["vent_vapour", "flash_fire"].quantities
    assert [vapour[name] for name in ("cloud_kg", "rate_kg_s", "airborne_share")] == near([mass_kg, mass_kg / 3600, 1])
    assert found["vent_vapour", "flash_fire"].frequency == near(0.995 * 0.005 * 0.92 * 0.03)


@pytest.mark.parametrize(
    ("fields", "method", "fire", "area_m2", "radius_m"),
    [
        ({}, {}, "surface_fire", 100 * math.pi, 10),
        ({}, {}, "vent_fire", 5, math.sqrt(5 / math.pi)),
        ({}, {"vent_fire": "surface"}, "vent_fire", 100 * math.pi, 10),
        ({"diameter_m": 2}, {}, "vent_fire", math.pi, 1),
        ({"roof": "floating", "rim_gap_m": 1}, {}, "rim_fire", 19 * math.pi, 10),
        ({"roof": "floating", "rim_gap_m": 2, "diameter_m": 2}, {}, "rim_fire", math.pi, 1),
    ],
)
def test_the_seat_of_a_roofs_fire(fields, method, fire, area_m2, radius_m):
    found = by_branch(make_site(tank(**fields), method=method))[fire, fire]
    (place,) = found.footprint.places
    assert (found.quantities["pool_area_m2"], place.lethal.margin_m, place.share) == near((area_m2, radius_m, 1))


def test_a_fire_grows_unless_its_tank_is_cooled_and_spreads_unless_all_the_others_are():
    others = (tank(east_m, 0, name="Other", cooling=cooling) for east_m, cooling in ((-30, 0.5), (30, 0.8), (300, 0)))
    site = make_site(tank(cooling=0.9), *others, bund(100, 40), method={"escalation": True})
    found = {(each.event, each.fire): each.frequency for each in scenarios_of(site) if each.source.name == "T"}
    assert {key: frequency / 9e-5 for key, frequency in found.items() if key[0].endswith("_fire")} == near(
        {
            ("vent_fire", "vent_fire"): 0.9,
            ("vent_fire", "surface_fire"): 0.1 * 0.4,
            ("vent_fire", "bund_fire"): 0.1 * 0.6,
            ("surface_fire", "surface_fire"): 0.4,
            ("surface_fire", "bund_fire"): 0.6,
        }
    )


@pytest.mark.parametrize(
    ("fields", "gap_m"), [({}, 10), ({"y": 15}, 0), ({"geometry": shapely.box(-9, -8, 9, 8), "diameter_m": None}, 12)]
)
def test_a_bunds_fire_keeps_the_tanks_own_flame_at_its_distance_from_the_wall(fields, gap_m):
    site = make_site(tank(20, 0, name="Other"), tank(**fields), bund(), method={"escalation": True})
    assert by_branch(site)["surface_fire", "bund_fire"].footprint.places[0].profile.within[1] == near(gap_m)
