import pytest

from tests.scenarios.made_up import found_in, problems_text
from tests.sites import equipment, near


@pytest.mark.parametrize(("relief_kpa", "temperature_c"), [(None, 300), (9 * 101.325, 175), (20_000, 300)])
def test_in_a_fire_a_liquid_warms_to_its_valves_pressure_or_its_critical_point(relief_kpa, temperature_c):
    vessel = equipment("vessel", "round", mass_kg=1000, temperature_c=120, relief_kpa=relief_kpa)
    quantities = found_in(vessel)["external_fire", "fireball"].quantities
    assert (quantities["temperature_c"], quantities["energy_j"]) == near((temperature_c, 1e6 * (temperature_c - 100)))


@pytest.mark.parametrize(("substance", "emissive_kw_m2"), [("lng", 450), ("hydrogen", 330), ("propane", 350)])
def test_a_liquefied_gass_fireball_has_its_own_brightness(substance, emissive_kw_m2):
    store = equipment("cryogenic_tank", substance, volume_m3=50, relief_kpa=500)
    assert found_in(store)["external_fire", "fireball"].quantities["emissive_power_kw_m2"] == emissive_kw_m2


@pytest.mark.parametrize("substance", ["methane", "hydrogen"])
def test_a_compressed_gass_fireball_has_the_usual_brightness_and_no_wave(substance):
    ball = found_in(equipment("vessel", substance, mass_kg=50, pressure_kpa=900))["rupture", "fireball"]
    assert (ball.quantities["emissive_power_kw_m2"], ball.footprint.places[0].profile.bleve_j) == (350, 0)


def test_with_no_relief_pressure_a_mixture_warms_until_all_of_it_flashes():
    # That takes −ln(0.65) × 400,000 / 2000 = 86.2 degrees above its boiling point.
    vessel = equipment("vessel", "round", mass_kg=1000, temperature_c=120)
    quantities = found_in(vessel, but={"critical_temperature_k": None})["external_fire", "fireball"].quantities
    assert (quantities["temperature_c"], quantities["fireball_kg"]) == (187, 1000)


def test_with_no_relief_pressure_a_cryogenic_tank_bursts_at_its_own_temperature_with_a_warning():
    store = equipment("cryogenic_tank", "lng", volume_m3=500, temperature_c=-160)
    assert found_in(store)["external_fire", "fireball"].quantities["temperature_c"] == -160
    assert "its fireball may be understated" in problems_text(store)
