import math

import pytest
from scipy.integrate import quad

from gisrisk.physics.release.boiling import air_transport, boiled_kg_m2, flashing_share, saturation_temperature_c


def test_a_pool_boils_off_the_integral_of_its_rate():
    # Air at 15 °C: 0.02533 W/(m K) and 1.4607e-5 m²/s.
    def rate(time_s):
        from_ground = math.sqrt(1.35 * 1000 * 2000) * 57 / (426e3 * math.sqrt(math.pi * max(time_s, 10)))
        return from_ground + 0.035 * 3**0.8 * 0.02533 * 57 / (1.4607e-5**0.8 * 12**0.2 * 426e3)

    expected = quad(rate, 0, 3600, points=[10])[0]
    assert boiled_kg_m2(3600, 15, -42, 426e3, math.sqrt(2.7e6), 3, 12) == pytest.approx(expected, rel=1e-4)


def test_everything_flashes_from_a_share_of_035():
    assert flashing_share(2000, -5, 400e3) == 0
    assert flashing_share(2000, 86, 400e3) == pytest.approx(1 - math.exp(-0.43))
    assert flashing_share(2000, 86.3, 400e3) == 1


def test_a_pool_on_ground_below_its_boiling_point_does_not_boil():
    assert boiled_kg_m2(3600, -5, -0.5, 386e3, 1600, 3, 12) == 0


def test_air_by_the_standard_atmospheres_formulas():
    # At 400 K, T^1.5 is 8000 and the density 0.8825 kg/m³.
    expected = 21.17104 / (400 + 245.4 * 10**-0.03), 0.011664 / 510.4 / 0.8825
    assert air_transport(126.85) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(("pressure_kpa", "expected_c"), [(1e3, 50), (1e6, math.inf), (1e7, math.inf)])
def test_saturation_temperature_is_infinite_where_antoines_curve_never_reaches(pressure_kpa, expected_c):
    assert saturation_temperature_c((6, 900, 250), pressure_kpa) == pytest.approx(expected_c)
