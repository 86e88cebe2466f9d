import math
import re
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
import shapely
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import ndtr
from shapely.ops import substring

from gisrisk.field.grid import Grid
from gisrisk.scenarios.build import build_scenarios
from gisrisk.scenarios.contents import Contents
from gisrisk.scenarios.events import events_of
from tests.sites import CALM, by_branch, direct_risk, field_of, make_site, near, raster_of, scenarios_of, trunk_line

ROUTE = shapely.LineString([(-3000, 0), (0, 0), (900, 700), (3000, 500)])
POINTS = np.random.default_rng(0).normal(0, [1500, 400], (200, 2))
OIL = {"substance": "crude_oil", "base_frequency": 2e-7}


def per_metre(**fields):
    line = trunk_line((0, 0), (250, 0), **fields)
    return {event.name: event.frequency / 250 for event in events_of(Contents(make_site(line), line))}


def test_a_gas_lines_rates_match_a_hand_calculation():
    # D 530, wall 8, depth 1.1: impact e^-0.55 × 0.73 = 0.42117; ground e^-0.39936 = 0.67075;
    # operator e^-1.064 = 0.34507.
    # Puncture: 5.5595 + 10.6 + 15.2 + 1.2074 + 1.0352 + 6.5 = 40.102 %.
    # Hole: 11.2032 + 4.7 + 0.2 + 1.4757 + 0.5521 + 0.2 = 18.331 %. Rupture: 4.0854 + 1.2 + 2.2135 = 7.4989 %.
    expected = {"leak_20mm": 5.6143e-8, "leak_53mm": 2.5663e-8, "rupture": 1.04985e-8}
    assert per_metre() == near(expected, 1e-4)


def test_an_oil_lines_rates_match_a_hand_calculation():
    # D 1000, wall 12, depth 0.9: impact e^-1.65 × 0.93 × 2 = 0.35721; defects 0.07; corrosion 0.03 × 0.16 = 0.0048;
    # ground e^-1.13256 × 2 = 0.64441; operator e^-2.944 = 0.052655.
    # Puncture: 6.0012 + 0.791 + 0.07296 + 1.4177 + 0.15797 + 6.5 = 14.9408 %.
    # Crack: 9.3590 + 0.322 + 0.00096 + 1.4177 + 0.08425 + 0.2 = 11.3839 %. Rupture: 2.3219 + 0.042 + 1.8688 = 4.2327 %.
    traits = {"crossing": True, "terrain": "swamp", "improved_materials": True, "corrosion_protection": True}
    found = per_metre(substance="crude_oil", diameter_mm=1000, wall_mm=12, depth_m=0.9, **traits)
    expected = {"leak_84.9mm": 0.149408, "leak_211.7mm": 0.113839, "rupture": 0.042327}
    assert found == near({event: share * 1.8e-9 for event, share in expected.items()}, 1e-4)


@pytest.mark.parametrize(
    ("fields", "event", "percent"),
    [
        ({"drilled": True, "terrain": "water", "crossing": True}, "rupture", 1.2 + 3.3),
        ({"terrain": "water"}, "rupture", 9.7 + 1.2 + 3.3 * 5),
        ({"depth_m": 0.8}, "rupture", 9.7 * 0.93 + 1.2 + 3.3),
        ({"depth_m": 1.0}, "rupture", 9.7 * 0.93 + 1.2 + 3.3),
        ({"drilled": True, "wall_mm": 4.9}, "leak_20mm", 10.6 + 15.2 * 2 + 1.8 + 3 + 6.5),
        ({"drilled": True, "wall_mm": 5}, "leak_20mm", 10.6 + 15.2 + 1.8 + 3 + 6.5),
        ({"drilled": True, "wall_mm": 10}, "leak_20mm", 10.6 + 15.2 + 1.8 + 3 + 6.5),
        ({"drilled": True, "wall_mm": 10.1}, "leak_20mm", 10.6 + 15.2 * 0.03 + 1.8 + 3 + 6.5),
        ({"operator_factor": 0}, "leak_20mm", 50.3 - 3),
    ],
)
def test_each_factor_of_table_p6_2(fields, event, percent):
    plain = {"diameter_mm": 274, "wall_mm": 6, "depth_m": 0.5, "operator_factor": 1, "base_frequency": 1e-7}
    assert per_metre(**plain | fields)[event] == near(percent * 1e-9)


def test_a_puncture_and_a_hole_of_one_size_add_up():
    found = per_metre(diameter_mm=200, drilled=True, operator_factor=0)
    assert found["leak_20mm"] == near(1.4e-9 * (10.6 + 4.7 + 15.4 + 4.0 * math.exp(0.00156 * 74) + 6.7))


def test_an_oil_rupture_has_the_orders_area_and_adds_what_drains():
    site = make_site(trunk_line((0, 0), (99, 0), **OIL | {"substance": "gasoline"}, drained_length_m=1000))
    density, bore_m2 = site.substances["gasoline"].density_kg_m3, math.pi * 0.53**2 / 4
    rate = 0.7 * 0.179 * bore_m2 * math.sqrt(2 * density * 5.4e6)
    quantities = by_branch(site)["rupture", "pool_fire"].quantities
    assert (quantities["rate_kg_s"], quantities["released_kg"]) == near((rate, 300 * rate + 1000 * bore_m2 * density))


def test_the_users_rate_replaces_the_model():
    found = by_branch(make_site(trunk_line((0, 0), (99, 0), rupture_kg_s=1024, hole_kg_s=32, flow_m3h=1)))
    assert found["rupture", "vertical_jet"].quantities["flame_length_m"] == near(12.5 * 16)
    assert found["leak_53mm", "vertical_jet"].quantities["flame_length_m"] == near(12.5 * 4)


@pytest.mark.parametrize("rates", [(32, 1), (1, 32), (32, None), (None, 32), (0.5, None)])
def test_a_puncture_and_a_hole_of_one_size_take_the_greater_rate(rates):
    line = trunk_line((0, 0), (99, 0), diameter_mm=200, puncture_kg_s=rates[0], hole_kg_s=rates[1])
    assert by_branch(make_site(line))["leak_20mm", "vertical_jet"].quantities["rate_kg_s"] == max(filter(None, rates))


@pytest.mark.parametrize(
    ("fields", "is_warned"),
    [
        ({"flow_m3h": 8000}, True),
        ({"flow_m3h": 100, "rupture_kg_s": 1500}, True),
        ({"flow_m3h": 100, "substance": "propane", "base_frequency": 1e-7}, True),
        ({"flow_m3h": 8000, "rupture_kg_s": 1500}, False),
        ({"flow_m3h": 1e7}, False),
        ({"flow_m3h": 100, **OIL}, False),
    ],
)
def test_a_flow_that_caps_a_leak_of_gas_is_warned_of(fields, is_warned):
    problems = build_scenarios(make_site(trunk_line((0, 0), (99, 0), **fields)))[1]
    assert [problem.is_error for problem in problems if problem.where.field == "flow_m3h"] == [False] * is_warned


def test_the_doubtful_oil_rate_is_warned_of_and_liquefied_gas_needs_its_own():
    def problems(**fields):
        found = build_scenarios(make_site(trunk_line((0, 0), (99, 0), **fields)))[1]
        return [problem.is_error for problem in found if problem.where.field == "base_frequency"]

    assert [problems(), problems(**OIL), problems(substance="crude_oil")] == [[], [], [False]]
    assert [problems(substance="propane"), problems(substance="propane", base_frequency=1e-7)] == [[True], []]


@pytest.mark.parametrize("fields", [{}, OIL])
@pytest.mark.parametrize("across_m", [0, 30, 150, 420])
def test_the_integral_along_a_line_matches_quadrature(fields, across_m):
    site = make_site(trunk_line((-4000, 0), (4000, 0), **fields), wind=CALM, method={"edition": "404"})
    expected = 0.0
    for scenario in scenarios_of(site):
        (place,), sector = scenario.footprint.places, scenario.footprint.sector_deg / 360

        def lethality(along_m, place=place, sector=sector):
            distance_m = math.hypot(along_m, across_m)
            engulfed = sector * (distance_m < (place.lethal_m or 0))
            beyond_m = np.array([max(distance_m - place.origin_m, 0)])
            return engulfed + (1 - engulfed) * (ndtr(place.profile.probit(beyond_m).item() - 5) if place.profile else 0)

        radii_m = [
            place.lethal_m or 0,
            *(place.origin_m + at for at in (place.profile.breakpoints_m() if place.profile else ())),
        ]
        breaks = [math.sqrt(radius**2 - across_m**2) for radius in radii_m if across_m < radius < 4000]
        expected += (
            scenario.frequency / 4000 * quad(lethality, 0, 4000, points=breaks or None, epsrel=1e-3, limit=200)[0]
        )
    assert direct_risk(site, [(0, across_m)])[0] == near(expected, 0.002)
    assert field_of(site).at(np.zeros(1), np.array([across_m]))[0] == near(expected, 0.005)


@pytest.mark.parametrize("fields", [{}, OIL])
def test_the_risk_beside_a_straight_line_has_no_ripple(fields):
    points = [(east, 0) for east in range(-9000, 9001, 130)]
    raster = raster_of(field_of(make_site(trunk_line(*points, **fields))), Grid(-1500, 800, 7, 430, 230))
    assert (np.ptp(raster, axis=1) <= 0.005 * raster.max(axis=1) + 1e-12).all()
    assert raster.max() > 1e-7


@cache
def by_the_formulas(**fields):
    return direct_risk(make_site(trunk_line(*ROUTE.coords, **fields)), POINTS)


@settings(max_examples=5)
@given(st.lists(st.integers(1, 6000), min_size=1, max_size=6, unique=True), st.sampled_from([{}, OIL]))
@example([142], {})
def test_the_risk_is_the_same_however_the_line_is_cut(cuts_m, fields):
    ends_m = [0, *sorted(cuts_m), ROUTE.length]
    parts = (trunk_line(*substring(ROUTE, *ends).coords, **fields) for ends in pairwise(ends_m))
    site, whole = make_site(*parts), by_the_formulas(**fields)
    assert direct_risk(site, POINTS[-25:]) == pytest.approx(whole[-25:], rel=0.001, abs=1e-14)
    # The fast evaluator promises 1 % of the formulas, and its error does depend on the cuts.
    assert field_of(site).at(*POINTS.T) == pytest.approx(whole, rel=0.01, abs=1e-14)


def test_the_warning_gives_the_free_and_the_capped_rate():
    # Methane at 5501 kPa and 34 °C has 34.57 kg/m³, and 0.8 × 0.2206 m² of it flows at 9,230 kg/(m² s).
    def faults(**fields):
        return [
            each.message
            for each in build_scenarios(
                make_site(trunk_line((0, 0), (99, 0), **fields), method={"gas_density": "ideal"})
            )[1]
        ]

    assert re.search(r"a leak of 16[23]\d kg/s is not capped at 34.6 kg/s", *faults(flow_m3h=3600))
    assert not any(
        "capped" in message for message in faults(flow_m3h=1e-3, puncture_kg_s=1, hole_kg_s=1, rupture_kg_s=1)
    )


@pytest.mark.parametrize(("fields", "doubted"), [({}, ["drained_length_m"]), ({"drained_length_m": 900}, [])])
def test_a_pumped_oil_line_that_does_not_drain_is_doubted(fields, doubted):
    _, problems = build_scenarios(make_site(trunk_line((0, 0), (99, 0), flow_m3h=2500, **OIL, **fields)))
    assert [problem.where.field for problem in problems] == doubted
