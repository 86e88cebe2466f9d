import pytest

from tests.scenarios.made_up import found_in
from tests.sites import by_branch, equipment, make_site, near


@pytest.mark.parametrize(("substance", "pressure_kpa"), [("methane", 7400), ("ethylene", 2000), ("propane", 300)])
def test_a_compressed_gas_burns_with_the_orders_200_kw_m2_and_not_as_its_liquid(substance, pressure_kpa):
    found = by_branch(make_site(equipment("compressor", substance, pressure_kpa=pressure_kpa, diameter_mm=500)))
    assert [found[event, "vertical_jet"].quantities["emissive_power_kw_m2"] for event in ("leak_5mm", "rupture")] == [
        200
    ] * 2


@pytest.mark.parametrize(
    ("but", "width"),
    [
        ({"flame": None, "molar_mass": 2.02}, 0.17),
        ({"flame": None, "molar_mass": 2.1}, 0.15),
        ({"flame": "lpg", "molar_mass": 2.02}, 0.15),
    ],
)
def test_a_vertical_jet_stands_on_its_width_which_is_greater_for_hydrogen_by_any_name(but, width):
    compressor = equipment("compressor", "round", pressure_kpa=900, diameter_mm=50, temperature_c=400)
    jet = found_in(compressor, but=but)["rupture", "vertical_jet"]
    assert jet.footprint.places[0].lethal.margin_m == near(width * jet.quantities["flame_length_m"] / 2)
