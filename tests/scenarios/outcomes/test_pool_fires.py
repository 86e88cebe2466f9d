import pytest

from tests.scenarios.made_up import found_in, problems_text
from tests.sites import bund, equipment, near, pipe, tank


def test_a_gas_leaves_no_pool_to_burn():
    tree = {"event": "rupture", "branches": [{"chance": 1, "fire": "pool_fire"}]}
    assert "leaves no pool" in problems_text(equipment("vessel", "methane", mass_kg=5, pressure_kpa=900), trees=[tree])


def test_the_working_is_that_of_the_largest_pool_along_a_pipe():
    line = pipe((0, 0), (50, 0), substance="round", flow_m3h=120)
    assert found_in(line, bund(40, 2))["leak_100mm", "pool_fire"].quantities["pool_area_m2"] == near(20 * 10)


@pytest.mark.parametrize(("but", "rate"), [({}, 0.04), ({"flame": "pure", "burning_rate_kg_m2s": 0.03}, 0.03)])
def test_a_given_burning_rate_prevails_over_the_table_and_the_formula(but, rate):
    found = found_in(tank(substance="round"), but={"heat_of_combustion_j_kg": 3e7} | but)
    assert found["vent_fire", "vent_fire"].footprint.places[0].profile.burning_rate == rate
