import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from gisrisk.physics.fire.probits import SAFE_FLUX_KW_M2, blast_probit, escape_time, joint_probit, thermal_probit


@given(st.floats(-25, 12), st.floats(-25, 12))
def test_joint_harm_is_that_of_either_cause(first, second):
    one, other = norm.cdf([first - 5, second - 5])
    assert norm.cdf(joint_probit(first, second) - 5) == pytest.approx(one + other - one * other, rel=1e-9, abs=0)


@pytest.mark.parametrize("probit", [-45, 35])
def test_joint_harm_keeps_the_far_tails(probit):
    assert joint_probit(probit, -95) == pytest.approx(probit)


def test_joint_harm_of_two_near_certain_causes():
    assert joint_probit(15, 15) == pytest.approx(5 + norm.isf(norm.sf(10) ** 2))


def test_heat_by_hand():
    assert thermal_probit(27, 10) == pytest.approx(-12.8 + 2.56 * math.log(810))
    assert (escape_time(35), SAFE_FLUX_KW_M2) == (12, 4)


def test_blast_by_hand():
    assert blast_probit(8750, 145) == pytest.approx(5 - 0.26 * math.log(2**8.4 + 2**9.3))


def test_no_heat_and_no_wave_kill_nobody():
    assert norm.cdf([thermal_probit(0, 5) - 5, blast_probit(0, 0) - 5]).tolist() == [0, 0]
