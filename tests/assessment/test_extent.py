import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gisrisk.assessment.extent import choose_grid
from gisrisk.diagnostics import InputError
from tests.field.random_sites import random_site
from tests.sites import field_of, make_site, raster_of, tank


@settings(max_examples=8)
@given(st.integers(0, 10**6))
def test_the_default_map_closes_its_lowest_isoline_without_much_waste(seed):
    site = random_site(seed)
    field = field_of(site)
    risky = raster_of(field, choose_grid(site, field, 4)) >= 1e-8
    assert risky.sum() == risky[1:-1, 1:-1].sum()
    assert np.ptp(np.flatnonzero(risky.any(axis=0))) > 0.4 * risky.shape[1]


def test_a_given_extent_is_kept():
    site = make_site(tank(), grid={"extent": [-100, -50, 300, 50], "cell_m": 2})
    assert choose_grid(site, field_of(site)).bounds == (-100, -50, 300, 50)


def test_an_absurd_raster_is_refused():
    site = make_site(tank(), grid={"extent": [0, 0, 1e5, 1e5]})
    with pytest.raises(InputError, match="larger cells"):
        choose_grid(site, field_of(site), 0.01)


def test_only_the_cells_within_reach_count_against_the_limit():
    site = make_site(tank(), grid={"extent": [-2e5, -2e5, 2e5, 2e5]})
    assert choose_grid(site, field_of(site), 1).width == 400_000
    site = make_site(tank(), grid={"extent": [-500, -500, 500, 500]})
    with pytest.raises(InputError, match="5,000,000,000 cells within reach of a fire"):
        choose_grid(site, field_of(site), 0.01)
