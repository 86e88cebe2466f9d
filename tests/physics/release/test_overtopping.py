import numpy as np
import pytest
from scipy.optimize import brentq

from gisrisk.physics.release.overtopping import collapse, shallow_water_share


def test_a_collapse_follows_ritters_solution_until_it_meets_a_boundary():
    depths, spilt = collapse(0.4, 1.0, 0.25, 800)
    speed = ((np.arange(800) + 0.5) / 800 - 0.4) / 0.25
    assert np.abs(depths - ((2 - speed.clip(-1, 2)) / 3) ** 2).mean() < 2e-3
    assert spilt == 0


def test_liquid_that_stands_against_the_wall_pours_over_it_steadily():
    depths, spilt = collapse(1.0, 0.3, 0.8, 100)
    basin, wall, rate = depths[-20:-2], depths[-1], spilt / 0.8
    # Until the wave returns from the centre, u + 2 √h stays 2. At the wall, the rate is that of П3.21 and П3.22.
    assert basin * (2 - 2 * np.sqrt(basin)) == pytest.approx(rate, rel=0.01)
    assert (wall - 0.3) ** 2.5 / wall == pytest.approx(rate, rel=0.01)

    # The depth jumps at the wall, which the equations leave open. With no jump, П3.22 would count less and a weir more.
    level = brentq(lambda h: (h - 0.3) ** 1.5 / h + 2 * h**0.5 - 2, 0.3, 1)
    assert (level - 0.3) ** 2.5 / level < rate < (level - 0.3) ** 1.5


def test_still_liquid_below_the_wall_stays_still():
    depths, spilt = collapse(1.0, 1.5, 0.5, 10)
    assert (depths.tolist(), spilt) == ([1] * 10, 0)


def test_finer_grids_foretell_the_same_share():
    coarse, fine = (collapse(0.5, 0.4, 3, cells)[1] / 0.5 for cells in (120, 240))
    assert shallow_water_share(10, 20, 10, 4) == pytest.approx(2 * fine - coarse, rel=0.01)


def test_the_wave_stops_after_three_crossings_though_it_still_pours():
    assert shallow_water_share(10, 10, 10, 1) == pytest.approx(collapse(1.0, 0.1, 3, 80)[1], rel=0.01)


def test_a_wall_drawn_inside_the_tank_stands_at_its_shell():
    assert shallow_water_share(10, 8, 10, 4) == shallow_water_share(10, 10, 10, 4)


def test_what_leaves_and_what_stays_add_up():
    depths, spilt = collapse(0.5, 0.2, 3, 100)
    assert spilt > 0.1
    assert depths.mean() + spilt == pytest.approx(0.5, rel=1e-4)


def test_a_higher_or_farther_wall_holds_more():
    low, high, far = (shallow_water_share(10, run_m, 10, wall_m) for run_m, wall_m in ((20, 1), (20, 4), (40, 1)))
    assert 0 < high < low < 1
    assert 0 < far < low
    assert shallow_water_share(10, 20, 10, 20) == 0


@pytest.mark.parametrize(("sizes_m", "published"), [((17.1, 29.35, 10.9, 3.5), 0.38), ((10, 17, 10.5, 1.5), 0.5071)])
def test_it_spills_no_less_than_the_published_readings(sizes_m, published):
    assert shallow_water_share(*sizes_m) > published
