import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gisrisk.physics.fire.radiation import cylinder_flux, view_factors
from tests.surfaces import integrated_view_factors


@given(a=st.floats(0.5, 8), b=st.floats(1.15, 30), tilt=st.floats(0, 1.3))
def test_horizontal_factor_equals_the_integral_over_the_flame(a, b, tilt):
    assert view_factors(a, b, tilt)[1] == pytest.approx(integrated_view_factors(a, b, tilt)[1], rel=1e-5)


@given(a=st.floats(0.5, 8), beyond_tip=st.floats(1.15, 30), tilt=st.floats(0, 1.3))
def test_vertical_factor_equals_the_integral_over_the_flame(a, beyond_tip, tilt):
    b = a * np.sin(tilt) + beyond_tip
    assert view_factors(a, b, tilt)[0] == pytest.approx(integrated_view_factors(a, b, tilt)[0], rel=1e-5)


def test_the_flux_joins_both_factors_and_fades_through_the_air():
    # A flame 10 m wide and 15 m long, seen from 20 m beyond its edge.
    expected = 60 * np.hypot(*integrated_view_factors(3, 5, 0.5)) * np.exp(-0.014)
    assert cylinder_flux(20, 10, 15, 0.5, 60) == pytest.approx(expected)


def test_the_factors_are_smooth_under_the_flames_tip():
    a, tilt = 4.0, 1.0
    tip = a * np.sin(tilt)
    before, under, after = np.transpose(view_factors(a, tip + np.array([-1e-3, 0, 1e-3]), tilt))
    assert under == pytest.approx((before + after) / 2, rel=1e-5)


def test_an_upright_flame_fills_half_the_view_from_its_edge():
    assert view_factors(3.0, 1.0, 0.0) == pytest.approx((0.5, 0.5))
