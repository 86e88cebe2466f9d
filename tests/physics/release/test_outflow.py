import math

import pytest
from scipy.integrate import solve_ivp

from gisrisk.physics.release.outflow import clears_wall, drained_mass, liquid_rate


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
