import math

import pytest

from gisrisk.scenarios.releases.fluid import Fluid
from gisrisk.site.features import Phase
from tests.scenarios.made_up import contents_at, found_in, problems_text
from tests.sites import by_branch, equipment, make_site, near


def test_a_liquid_at_its_boiling_point_needs_no_latent_heat():
    assert Fluid(contents_at(100, latent_heat_j_kg=None), Phase.LIQUID, 0).flashing_share == 0


def test_from_its_critical_pressure_a_liquefied_gas_flows_as_any_liquid():
    gauge_pa = 3e6 - 101_325
    rate = Fluid(contents_at(175), Phase.LIQUEFIED, gauge_pa).rate_kg_s(20, "liquid")
    assert rate == near(0.7 * math.pi * 1e-4 * math.sqrt(2 * 800 * gauge_pa))


@pytest.mark.parametrize(
    ("substance", "temperature_c", "gauge_kpa", "density", "tolerance"),
    [
        ("methane", 10, 7500, 60.83, 0.005),
        ("methane", 20, 24_900, 193.6, 0.01),
        ("ethylene", 20, 8000, 317.8, 0.015),
        ("ethylene", 15, 5900, 270.7, 0.05),
        ("ethane", 40, 7900, 324.6, 0.015),
        ("propane", 35, 1000, 23.27, 0.015),
        ("hydrogen", 20, 34_900, 23.65, 0.015),
        ("hydrogen", 20, 69_900, 39.69, 0.04),
    ],
)
def test_a_gas_has_the_density_that_coolprop_gives(substance, temperature_c, gauge_kpa, density, tolerance):
    vessel = equipment(
        "vessel", substance, volume_m3=1, phase="gas", temperature_c=temperature_c, pressure_kpa=gauge_kpa
    )
    assert by_branch(make_site(vessel))["rupture", "fireball"].quantities["released_kg"] == near(density, tolerance)


def test_a_real_gas_flows_by_its_real_density():
    line = equipment("compressor", "methane", diameter_mm=100, pressure_kpa=7500, temperature_c=10)
    flux = math.sqrt(7_601_325 * 60.83 * 1.306 * (2 / 2.306) ** (2.306 / 0.306))
    rate = by_branch(make_site(line))["rupture", "vertical_jet"].quantities["rate_kg_s"]
    assert rate == near(0.8 * math.pi * 0.05**2 * flux, 0.002)


@pytest.mark.parametrize(("gauge_kpa", "is_warned"), [(600, False), (601, True)])
def test_a_gas_with_no_critical_point_is_ideal_and_gets_a_warning(gauge_kpa, is_warned):
    vessel = equipment("vessel", "round", volume_m3=1, phase="gas", temperature_c=400, pressure_kpa=gauge_kpa)
    but = {"critical_pressure_kpa": None}
    assert ("ideal gas" in problems_text(vessel, but=but)) == is_warned
    mass_kg = found_in(vessel, but=but)["rupture", "fireball"].quantities["released_kg"]
    assert mass_kg == near((gauge_kpa * 1000 + 101_325) * 100 / (8310 * 673.15))
