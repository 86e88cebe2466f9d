"""Expected values are worked by hand from the printed formulas."""

import math

import pytest

from gisrisk.physics.release import vapour


def test_densities():
    assert vapour.air_density(26.85) == pytest.approx(353 / 300)
    assert vapour.vapour_density(44.826, 100) == pytest.approx(2 / 1.367)


def test_vapour_pressure():
    assert vapour.vapour_pressure_kpa((6, 1000, 220), 30) == pytest.approx(100)


def test_vapour_pressure_is_finite_whatever_the_constants():
    assert [vapour.vapour_pressure_kpa((6, 1000, 220), celsius) for celsius in (-220, -230)] == [0, 0]
    assert vapour.vapour_pressure_kpa((6, 1, 220), -219.5) == pytest.approx(1e4)
    assert vapour.vapour_pressure_kpa((1000, 6, 220), 30) < math.inf


def test_evaporation():
    assert vapour.evaporation_rate(81, 40) == pytest.approx(3.6e-4)
    assert [vapour.evaporation_time(spilt_kg) for spilt_kg in (20, 20.001)] == [900, 3600]


def test_air_saturated_at_a_fifth_of_an_atmosphere_is_a_fifth_vapour():
    assert vapour.vented_mass(3, 500, 20.265) == pytest.approx(300)


def test_a_clouds_reach():
    assert vapour.flammable_radius(4500, 3, 1.5) == pytest.approx(7.8 * 10**0.99)
    assert vapour.flash_fire_radius(50) == pytest.approx(60)
