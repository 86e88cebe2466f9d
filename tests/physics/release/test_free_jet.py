import math

import pytest
from scipy.integrate import dblquad

from gisrisk.physics.release import free_jet


@pytest.mark.parametrize("ratio", [1.01, 1.5, 1.89, 1.9, 7, 70])
def test_the_thrust_is_that_of_isentropic_flow_through_a_nozzle(ratio):
    gamma, energy, area_m2, inside_pa = 1.4, 84_000, 1e-3, ratio * 101_325
    exit_pa = max(101_325, inside_pa * (2 / 2.4) ** 3.5)
    speed_ms = math.sqrt(7 * energy * (1 - (exit_pa / inside_pa) ** (1 / 3.5)))
    rate = inside_pa / energy * (exit_pa / inside_pa) ** (1 / gamma) * speed_ms * area_m2
    expected = rate * speed_ms + (exit_pa - 101_325) * area_m2
    assert free_jet.jet_thrust(rate, area_m2, energy, gamma) == pytest.approx(expected)


def test_the_mass_is_the_integral_over_the_jet():
    length_m, limit = 20, 0.03

    def gas_kg_m2(radius_m, x):
        return 1.2 * limit * length_m / x * math.exp(-57 * (radius_m / x) ** 2) * 2 * math.pi * radius_m

    free_kg, _ = dblquad(gas_kg_m2, 0, length_m, 0, lambda x: x * math.sqrt(math.log(length_m / x) / 57))
    assert free_jet.flammable_mass(length_m, 1.2, limit) == pytest.approx(math.sqrt(2) * free_kg)
