"""Expected values are worked by hand from the printed formulas."""

import math

import pytest

from gisrisk.physics.fire import flame


def test_wind_number():
    # m′ g d / ρ is 8.
    assert flame.wind_number(5, 0.08, 25, 9.81 / 4) == pytest.approx(2.5)


@pytest.mark.parametrize(
    ("wind_number", "exponent", "diameters"),
    [
        (0, -0.21, 42 * 10**-1.22),
        (0.999, 0.21, 42 * 10**-1.22),
        (1, -0.21, 55 * 10**-1.34),
        (10, -0.21, 55 * 10**-1.55),
        (10, 0.21, 55 * 10**-1.13),
    ],
)
def test_flame_length(wind_number, exponent, diameters):
    # With d = 9.81 m, m′ / (ρ √(g d)) is 0.01.
    assert flame.flame_length(9.81, 0.0981 * 1.2, 1.2, wind_number, exponent) == pytest.approx(9.81 * diameters)


@pytest.mark.parametrize(("wind_number", "degrees"), [(0, 0), (1, 0), (4 / 3, 30), (2, 45), (4, 60)])
def test_flame_tilt(wind_number, degrees):
    assert math.degrees(flame.flame_tilt(wind_number)) == pytest.approx(degrees)


def test_emissive_power():
    assert flame.oil_emissive_power(25) == pytest.approx(20 + 120 * math.exp(-3))
    assert flame.pure_emissive_power(0.06, 45e6, 25, 20) == pytest.approx(1080 / 6)


@pytest.mark.parametrize(("boiling_c", "heat_kj_kg"), [(70, 420), (20, 300), (-40, 300)])
def test_burning_rate_counts_the_heat_to_reach_the_boil(boiling_c, heat_kj_kg):
    assert flame.pure_burning_rate(42e6, 300e3, 2400, boiling_c, 20) == pytest.approx(42 / heat_kj_kg)
