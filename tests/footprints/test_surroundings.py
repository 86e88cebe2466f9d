import numpy as np
import pytest

from gisrisk.footprints.surroundings import Surroundings, WindCase


@pytest.mark.parametrize(("off_deg", "share"), [(0, 1), (22.5, 1), (45, 0.5), (-56.25, 0.25), (67.5, 0), (180, 0)])
def test_a_wind_tilts_the_flame_for_the_share_of_its_sector_within_45_degrees(off_deg, share):
    surroundings = Surroundings((WindCase(350, 5, 1),), sector_deg=45)
    assert surroundings.tilt_shares(np.array([350 + off_deg]))[:, 0] == pytest.approx([1 - share, share])


@pytest.mark.parametrize("points", [4, 8, 12, 16, 36])
def test_an_even_rose_tilts_the_flame_a_quarter_of_the_time(points):
    surroundings = Surroundings(tuple(WindCase(360 * i / points, 5, 1 / points) for i in range(points)), 360 / points)
    assert surroundings.tilt_shares(np.linspace(-180, 180, 77))[1] == pytest.approx(0.25)
