"""Expected values are worked by hand from the printed formulas."""

import math

import pytest

from gisrisk.physics.fire import fireball


def test_size_and_duration():
    assert fireball.fireball_diameter(1e4) == pytest.approx(6.48 * 10**1.3)
    assert fireball.fireball_duration(1e4) == pytest.approx(0.92 * 10**1.212)


def test_flux_away_from_the_foot():
    # The centre is 120 m up and 200 m away: F_q = 0.09, through 140 m of air.
    assert fireball.fireball_flux(160, 120, 350) == pytest.approx(31.5 * math.exp(-0.098))


def test_a_burst_gives_half_the_excess_heat_to_its_wave():
    assert fireball.bleve_energy(5000, 2400, 30) == pytest.approx(180e6)


def test_the_wave_of_a_burst():
    # 452 MJ is a charge of 100 kg.
    pressure = 101_325 * (0.8 * 10**0.66 / 20 + 3 * 10**1.32 / 400 + 500 / 8000)
    assert fireball.bleve_wave(20, 452e6) == pytest.approx((pressure, 123 * 10**1.32 / 20))


def test_the_wave_is_finite_at_the_vessel_itself():
    assert all(1e6 < value < math.inf for value in fireball.bleve_wave(0, 452e6))
