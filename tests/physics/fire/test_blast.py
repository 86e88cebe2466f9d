"""Expected values are worked by hand from the printed formulas."""

import math

import numpy as np
import pytest

from gisrisk.physics.fire import blast


@pytest.mark.parametrize(
    ("rx", "pressure", "impulse"),
    [
        (0.1, 18.6, 0.53),
        (0.2, 18.6, 0.53),
        (math.exp(-1.5), math.exp(3.44995), math.exp(-1.6812)),
        (math.exp(-1), math.exp(-0.9278 + 1.5415 + 0.1953 + 0.4818), math.exp(-3.3228 + 1.3689 - 0.9057 + 0.4818)),
        (1, math.exp(-0.9278), math.exp(-3.2656)),
        (math.e, math.exp(-0.9278 - 1.5415 + 0.1953 - 0.4818), math.exp(-3.2656 - 0.9641 - 0.0108)),
    ],
)
def test_detonation_of_533(rx, pressure, impulse):
    assert blast.detonation_533(rx) == pytest.approx((pressure, impulse))


def test_the_far_impulse_of_533_starts_at_08():
    # ln 0.8 = -0.2231436. The order gives 0.8 to both curves; the far one is the higher there.
    assert blast.detonation_533(0.8 - 1e-9)[1] == pytest.approx(math.exp(-3.0570831))
    assert blast.detonation_533(0.8)[1] == pytest.approx(math.exp(-3.0510050))


def test_detonation_of_404():
    assert blast.detonation_404(math.e) == pytest.approx((math.exp(-2.524), math.exp(-4.3293)))
    assert blast.detonation_404(0.1) == pytest.approx((18, math.exp(-3.4217 + 1.76557 - 0.03711)), rel=1e-4)
    assert blast.detonation_404(0.2)[0] == pytest.approx(math.exp(-1.124 + 2.671667 + 0.673476), rel=1e-5)
    assert blast.detonation_404(48)[0] == pytest.approx(blast.detonation_404(24)[0] / 2)


def test_the_editions_part_far_from_a_detonation():
    assert f"{blast.detonation_533(10)[0]:.0e} {blast.detonation_404(10)[0]:.3f}" == "9e-05 0.028"


def test_deflagration_is_level_inside_the_critical_distance():
    # At 340 m/s, W is 6/7.
    assert blast.deflagration(1, 340) == pytest.approx((6 / 7 * 0.69, 6 / 7 * (1 - 2.4 / 7) * 0.0675))
    pressure, impulse = 0.83 / 0.34 - 0.14 / 0.34**2, 0.06 / 0.34 + 0.01 / 0.34**2 - 0.0025 / 0.34**3
    assert blast.deflagration(0.01, 340) == pytest.approx((6 / 7 * pressure, 6 / 7 * (1 - 2.4 / 7) * impulse))


def test_deflagration_of_dust():
    # At 170 m/s and σ = 4, W is 0.375.
    expected = 0.25 * 0.75 * (0.415 - 0.035), 0.375 * 0.85 * (0.03 + 0.0025 - 0.0003125)
    assert blast.deflagration(2, 170, blast.DUST_EXPANSION) == pytest.approx(expected)


def test_a_faster_flame_never_gives_a_weaker_impulse():
    # W (1 - 0.4 W) peaks at 0.625.
    assert blast.deflagration(1, 1100)[1] == pytest.approx(0.625 * 0.0675)


@pytest.mark.parametrize("rx", blast.CURVE_JOINTS)
def test_some_curve_jumps_or_bends_at_each_joint(rx):
    around = rx * np.array([1 - 1e-6, 1, 1 + 1e-6])
    curves = [*blast.detonation_533(around), *blast.detonation_404(around), *blast.deflagration(around, 200)]
    assert np.abs(np.diff(np.log(curves), 2)).max() > 1e-9


def test_a_cloud_on_the_ground_has_twice_its_energy():
    assert blast.cloud_energy(500, 0.1, 1.14) == pytest.approx(100 * 50.16e6)


def test_a_wave_in_units():
    # This energy makes Rx = 1 at 100 m.
    assert blast.in_units((0.2, 0.034), 101_325e6) == pytest.approx((20_265, 1013.25))


@pytest.mark.parametrize(
    ("regime", "mass_kg", "cap_ms", "speed_ms"),
    [
        (2, 64, 150, 500),
        (3, 64, 150, 300),
        (4, 64, 150, 200),
        (4, 1e6, 150, 430),
        (5, 64, 150, 86),
        (5, 1e6, 150, 150),
        (5, 1e6, math.inf, 430),
        (6, 64, 150, 52),
        (6, 1e6, 150, 150),
    ],
)
def test_flame_speed(regime, mass_kg, cap_ms, speed_ms):
    assert blast.flame_speed(regime, mass_kg, cap_ms) == pytest.approx(speed_ms)
