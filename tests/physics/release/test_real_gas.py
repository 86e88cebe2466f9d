import numpy as np
import pytest

from gisrisk.physics.release.real_gas import compressibility


@pytest.mark.parametrize("temperature", [0.6, 0.9, 0.99, 1.0, 1.02, 1.5, 9])
@pytest.mark.parametrize("acentric", [-0.24, 0, 0.15, 0.35])
def test_a_gas_starts_ideal_and_grows_denser_with_its_pressure(temperature, acentric):
    pressures = np.geomspace(1e-4, 20, 120)
    factors = np.array([compressibility(temperature, each, acentric) for each in pressures])
    assert factors[0] == pytest.approx(1, abs=1e-3)
    assert (np.diff(pressures / factors) > 0).all()
