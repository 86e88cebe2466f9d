import pytest

from tests.scenarios.made_up import frequencies_of
from tests.sites import equipment, near, tank


@pytest.mark.parametrize(("flash_point_c", "probabilities"), [(27.9, (0.2, 0.24, 0.6)), (28, (0.05, 0.061, 0.1))])
def test_the_tree_of_a_spill_takes_the_two_phase_columns_below_28_degrees(flash_point_c, probabilities):
    immediate, delayed, blast = probabilities
    late = 5e-6 * (1 - immediate) * delayed
    assert frequencies_of("rupture", tank(substance="round"), but={"flash_point_c": flash_point_c}) == near(
        {
            "pool_fire": 5e-6 * immediate + 0.97 * late,
            "explosion": 0.03 * late * blast,
            "flash_fire": 0.03 * late * (1 - blast),
        }
    )


@pytest.mark.parametrize(("temperature_c", "has_cloud"), [(19.9, False), (20, True)])
def test_a_cloud_forms_from_the_flash_point_up(temperature_c, has_cloud):
    assert (
        "flash_fire" in frequencies_of("rupture", tank(substance="round", temperature_c=temperature_c))
    ) == has_cloud


def test_a_superheated_liquid_is_two_phase_and_makes_its_cloud_in_any_weather():
    vessel = equipment("vessel", "round", volume_m3=10, temperature_c=120)
    assert frequencies_of("rupture", vessel, but={"flash_point_c": 40})["explosion"] == near(3e-7 * 0.8 * 0.24 * 0.6)
