import pytest

from gisrisk.diagnostics import InputError
from gisrisk.scenarios.build import build_scenarios
from gisrisk.scenarios.releases.phases import state_of, vapour_gauge_pa
from gisrisk.site.features import Phase
from tests.scenarios.made_up import contents_at
from tests.sites import equipment, make_site, near, pipe


def phase_of(contents, given, pressure_kpa):
    return state_of(contents, given, pressure_kpa)[1]


def test_the_vapours_gauge_pressure_is_never_below_zero():
    assert vapour_gauge_pa(contents_at(175)) == near(9 * 101_325)
    assert vapour_gauge_pa(contents_at(96, boiling_point_c=95)) == 0


@pytest.mark.parametrize(("gauge_kpa", "phase"), [(709.2, Phase.GAS), (709.3, Phase.LIQUID)])
def test_below_four_fifths_of_its_vapour_pressure_a_substance_is_a_gas(gauge_kpa, phase):
    # 8 atm is 709.275 kPa gauge.
    assert phase_of(contents_at(175), None, gauge_kpa) is phase


@pytest.mark.parametrize(("gauge_kpa", "warnings"), [(1165.1, 0), (1165.3, 1)])
def test_a_gas_far_above_its_vapour_pressure_gets_a_warning(gauge_kpa, warnings):
    # 12.5 atm is 1165.24 kPa gauge.
    contents = contents_at(175)
    assert (phase_of(contents, Phase.GAS, gauge_kpa), len(contents.problems)) == (Phase.GAS, warnings)


@pytest.mark.parametrize("but", [{"antoine": None}, {"critical_temperature_k": None}, {"critical_temperature_k": 400}])
def test_a_gas_is_taken_on_trust_where_it_cannot_be_shown_to_condense(but):
    contents = contents_at(175, **but)
    assert (phase_of(contents, Phase.GAS, 5000), contents.problems) == (Phase.GAS, [])


def test_a_gas_may_be_at_its_boiling_point_but_not_below():
    assert phase_of(contents_at(100), Phase.GAS, 1) is Phase.GAS
    with pytest.raises(InputError, match="not a gas"):
        phase_of(contents_at(99.9), Phase.GAS, 1)


def test_from_its_critical_temperature_a_substance_is_a_gas():
    assert [phase_of(contents_at(degrees), None, 50_000) for degrees in (299.9, 300)] == [Phase.LIQUID, Phase.GAS]


def test_a_liquid_that_boils_below_the_airs_temperature_is_a_liquefied_gas():
    phases = [phase_of(contents_at(20, air_c, boiling_point_c=40), Phase.LIQUID, 100) for air_c in (40, 40.1)]
    assert phases == [Phase.LIQUID, Phase.LIQUEFIED]


def taken(source, **settings):
    scenarios, problems = build_scenarios(make_site(source, **settings))
    is_liquid = any(each.fire == "pool_fire" or each.event == "external_fire" for each in scenarios)
    return is_liquid, [each.message for each in problems if each.where.field == "temperature_c"]


@pytest.mark.parametrize("air_c", [30, 34])
@pytest.mark.parametrize(("substance", "boiling"), [("ethylene", "-27 °C"), ("ethane", "-5 °C")])
def test_a_stock_with_no_temperature_is_a_chilled_liquid(substance, boiling, air_c):
    # By CoolProp they boil at −27.0 and −5.2 °C under this pressure.
    vessel = equipment("vessel", substance, volume_m3=600, pressure_kpa=2000)
    is_liquid, (message,) = taken(vessel, temperature_c=air_c)
    assert (is_liquid, boiling in message) == (True, True)


@pytest.mark.parametrize(
    "source",
    [
        equipment("vessel", "ethylene", volume_m3=600, pressure_kpa=5500),
        pipe((0, 0), (9, 0), substance="ethylene", pressure_kpa=2000),
    ],
)
def test_a_flow_or_a_supercritical_stock_with_no_temperature_is_a_gas_with_a_warning(source):
    is_liquid, (message,) = taken(source)
    assert (is_liquid, "taken for a gas" in message) == (False, True)


@pytest.mark.parametrize(
    ("substance", "fields"), [("ethylene", {"phase": "gas"}), ("ethylene", {"temperature_c": 30}), ("methane", {})]
)
def test_a_plain_gas_gets_no_warning(substance, fields):
    assert taken(equipment("vessel", substance, volume_m3=600, pressure_kpa=2000, **fields)) == (False, [])


@pytest.mark.parametrize("lacking", ["flame", "heat_of_combustion_j_kg", "latent_heat_j_kg", "critical_pressure_kpa"])
def test_a_substance_that_lacks_a_liquids_figures_stays_a_gas_with_a_warning(lacking):
    vessel = equipment("vessel", "ethylene", volume_m3=50, pressure_kpa=2000)
    site = make_site(vessel, substances={"ethylene": {lacking: None}})
    problems = build_scenarios(site)[1]
    assert not any(each.is_error for each in problems)
    assert any("taken for a gas" in each.message for each in problems)


def test_a_liquefied_gas_with_no_figures_for_a_pool_burns_as_jets_with_a_warning():
    pump = equipment("pump", "butane", diameter_mm=50, pressure_kpa=800, temperature_c=15)
    (problem,) = build_scenarios(make_site(pump, substances={"butane": {"flame": None}}))[1]
    assert (problem.is_error, "only as jets" in problem.message) == (False, True)


def test_butane_in_frost_is_a_volatile_liquid():
    site = make_site(equipment("tanker", "butane", volume_m3=20, relief_kpa=1600), temperature_c=-5)
    found = {(each.event, each.fire): each.frequency for each in build_scenarios(site)[0]}
    assert found["rupture", "explosion"] == near(3e-7 * 0.8 * 0.24 * 0.6 * 0.03)
