import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from gisrisk.scenarios.releases.spreading import band_around, discs_within

L_SHAPE_WITH_ISLAND = shapely.Polygon(
    [(0, 0), (80, 0), (80, 25), (30, 25), (30, 70), (0, 70)], [[(10, 10), (18, 10), (18, 18), (10, 18)]]
)


@given(st.sampled_from([(5, 5), (0, 0), (30, 25), (70, 12), (15, 0), (25, 60)]), st.floats(0.001, 0.999))
def test_a_disc_grows_until_its_part_in_the_bund_has_the_area(centre, share):
    area_m2 = share * L_SHAPE_WITH_ISLAND.area
    (radius_m,), (centroid,) = discs_within(L_SHAPE_WITH_ISLAND, np.array([centre], float), area_m2)
    part = shapely.Point(centre).buffer(radius_m, quad_segs=512).intersection(L_SHAPE_WITH_ISLAND)
    assert part.area == pytest.approx(area_m2, rel=1e-5)
    assert centroid == pytest.approx(part.centroid.coords[0], abs=1e-3)


@given(st.floats(10, 1e5))
def test_a_band_adds_its_area(area_m2):
    width_m, _ = band_around(L_SHAPE_WITH_ISLAND, area_m2)
    assert L_SHAPE_WITH_ISLAND.buffer(width_m, 256).area == pytest.approx(L_SHAPE_WITH_ISLAND.area + area_m2, rel=5e-4)
