"""A field that is filled in and has no effect gets a warning."""

import re
from functools import partial

import pytest

from gisrisk.scenarios.build import build_scenarios
from tests.sites import equipment, make_site, tank, trunk_line

FLOUR = {"flour": {"beta": 0.4, "sensitivity_class": 4}}
OF_A_STOCK = {"level_m": 2, "relief_kpa": 1800, "vapour_share": 0.1, "cooling": 0.6, "protection": "water"}
RATES = {"puncture_kg_s": 1, "hole_kg_s": 10, "rupture_kg_s": 100}

pump = partial(equipment, "pump", "gasoline", diameter_mm=80, pressure_kpa=600)
receiver = partial(equipment, "vessel", "methane", volume_m3=5, pressure_kpa=600)
bullet = partial(equipment, "vessel", "propane", volume_m3=5)
oil_tanker = partial(equipment, "tanker", "fuel_oil", volume_m3=5)
silo = partial(equipment, "vessel", "flour", phase="dust", mass_kg=100, frequencies="rupture=1e-3")
line = partial(trunk_line, (0, 0), (9, 0))


def idle_fields(source, **method):
    problems = build_scenarios(make_site(source, substances=FLOUR, method=method))[1]
    assert not any(problem.is_error for problem in problems)
    idle = [problem for problem in problems if "has no effect" in problem.message]
    assert not any(re.search(r"[a-z] [a-z]", each.in_language("ru")) for each in idle)
    return {problem.where.field for problem in idle}


@pytest.mark.parametrize(
    ("source", "fields"),
    [
        (tank, {"cooling": 0.6, "protection": "water", "rim_gap_m": 0.3, "shutoff_s": 120}),
        (pump, OF_A_STOCK),
        (receiver, OF_A_STOCK),
        (bullet, {"diameter_mm": 50, "shutoff_s": 120}),
        (oil_tanker, {"vapour_share": 0.1, "cooling": 0.6, "protection": "water"}),
        (silo, OF_A_STOCK | {"volume_m3": 9, "pressure_kpa": 0, "temperature_c": 9, "diameter_mm": 9, "flow_m3h": 9}),
        (partial(line, drilled=True), {"crossing": True, "terrain": "water"}),
        (partial(line, **RATES), {"flow_m3h": 9}),
    ],
)
def test_each_idle_field_is_named(source, fields):
    assert (idle_fields(source()), idle_fields(source(**fields))) == (set(), set(fields))


@pytest.mark.parametrize(
    "source",
    [
        tank(cooling=0.6, roof="floating", rim_gap_m=0.3, flow_m3h=9, shutoff_s=120),
        tank(rim_gap_m=0.3, frequencies="rim_fire=1e-4"),
        bullet(**OF_A_STOCK, flow_m3h=9, shutoff_s=120),
        line(crossing=True, terrain="water", flow_m3h=9, rupture_kg_s=100),
        line(**RATES, flow_m3h=9, frequencies="leak_5mm=1e-7"),
    ],
)
def test_a_field_that_counts_gets_no_warning(source):
    assert not idle_fields(source, escalation=True)
