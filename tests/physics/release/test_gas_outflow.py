import math

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from gisrisk.physics.release.gas_outflow import gas_rate, liquid_phase_rate, vapour_phase_rate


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
