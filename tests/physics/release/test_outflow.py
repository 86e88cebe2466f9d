import math

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar

from gisrisk.physics.release.outflow import (
    clears_wall,
    drained_mass,
    gas_rate,
    liquid_phase_rate,
    liquid_rate,
    vapour_phase_rate,
)


@pytest.mark.parametrize("time_s", [60, 600, 3600])
def test_a_tank_drains_by_torricellis_law(time_s):
    hole, section, density, level = 0.008, 7.0, 750.0, 4.0
    falling = solve_ivp(
        lambda _, h: [-0.7 * hole / section * math.sqrt(2 * 9.81 * max(h[0], 0))],
        (0, time_s),
        [level],
        rtol=1e-9,
        atol=1e-12,
    )
    rate = liquid_rate(hole, density, 0.7, head_m=level)
    expected = (level - falling.y[0, -1]) * section * density
    assert drained_mass(rate, hole, section, density, 0.7, time_s) == pytest.approx(expected, rel=1e-5)


def test_pressure_acts_as_a_head_of_liquid():
    assert liquid_rate(0.001, 800, 0.7, gauge_pa=400_000) == pytest.approx(0.7 * 0.001 * math.sqrt(2 * 800 * 400_000))
    assert liquid_rate(0.001, 800, 0.7, 2, 800 * 9.81 * 3) == pytest.approx(liquid_rate(0.001, 800, 0.7, 5))


def test_a_jet_clears_the_wall_from_the_very_height_of_the_condition():
    assert [clears_wall(height_m, 1.5, 3, 0.5) for height_m in (7.499, 7.5)] == [False, True]


@given(st.floats(1.02e5, 2e7), st.floats(1.05, 1.67))
@example(1.90e5, 1.4)  # Air chokes from 1.918e5 Pa.
@example(1.94e5, 1.4)
def test_gas_flows_at_the_greatest_rate_that_an_isentropic_nozzle_allows(pressure_pa, gamma):
    density = pressure_pa / 1e5

    def flux(throat_pa):
        throat_density = density * (throat_pa / pressure_pa) ** (1 / gamma)
        enthalpy_drop = gamma / (gamma - 1) * (pressure_pa / density - throat_pa / throat_density)
        return throat_density * math.sqrt(2 * enthalpy_drop)

    best = minimize_scalar(lambda throat_pa: -flux(throat_pa), bounds=(101_325, pressure_pa), method="bounded")
    expected = 0.8 * 0.002 * max(-best.fun, flux(101_325))
    assert gas_rate(0.002, 0.8, pressure_pa, density, gamma) == pytest.approx(expected, rel=1e-6)


def test_propanes_vapour_flows_nearly_as_an_ideal_gas():
    # Saturated at 20 °C: 836 kPa and 18.1 kg/m³.
    as_gas = gas_rate(1e-3, 0.8, 836e3, 18.1, 1.13)
    assert vapour_phase_rate(1e-3, 0.8, 836e3, 44.1, 4251e3, 369.9) == pytest.approx(as_gas, rel=0.05)


def test_liquefied_gas_by_hand():
    # Pc M / (R Tc) = 50 kg/m³; 0.167 / 32 + 0.534 × 0.2588162 = 0.1434266.
    assert vapour_phase_rate(1e-3, 0.8, 2e6, 41.55, 4e6, 400) == pytest.approx(8e-4 * math.sqrt(2e8 * 0.1434266))
    assert liquid_phase_rate(2, 500, 20, 0.25, 0.81) == pytest.approx(2 * 2.5 / (1.22 * 0.729))
