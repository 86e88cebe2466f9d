import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gisrisk.footprints import shielding
from gisrisk.footprints.profile import Silhouette
from gisrisk.footprints.surroundings import BarrierGroup
from tests.surfaces import integrated_view_factors

RADIUS_M = 10.0


def wall(at_m, height_m, south_m=-500, north_m=500, reliability=1.0, transmittance=0.0):
    return BarrierGroup(reliability, height_m, transmittance, np.array([[at_m, south_m, at_m, north_m]], float))


def states(barriers, person_m, length_m=25.0, tilt=0.0):
    flame = Silhouette(RADIUS_M, np.array([length_m]), np.array([tilt]))
    view = np.array([[person_m], [0], [np.pi], [person_m - RADIUS_M]])
    return [
        (probability, share.item()) for probability, share in shielding.passing(barriers, flame, *view) if probability
    ]


def integrated(screen, person_m, length_m, tilt):
    """Follows the line of sight from the eye to each element of the flame."""
    at_m, south_m, _, north_m = screen.path[0]

    def is_visible(x, y, z):
        to_wall = (person_m - at_m) / (person_m - x * RADIUS_M)
        height_m, aside_m = 1.7 + (z * RADIUS_M - 1.7) * to_wall, y * RADIUS_M * to_wall
        return ~(
            (to_wall > 0) & (to_wall < 1) & (height_m < screen.height_m) & (south_m < aside_m) & (aside_m < north_m)
        )

    sizes = length_m / RADIUS_M, person_m / RADIUS_M, tilt
    # A surface that faces the flame gets nothing, not less, from what leans past it.
    return np.hypot(*np.maximum(integrated_view_factors(*sizes, is_visible), 0)) / np.hypot(
        *integrated_view_factors(*sizes)
    )


cases = st.tuples(
    st.floats(18, 80), st.floats(0.1, 0.75), st.floats(1, 8), st.floats(12, 40), st.sampled_from([-500, 0, 2])
)


def both(case, tilt):
    person_m, share_of_way, height_m, length_m, south_m = case
    screen = wall(person_m - share_of_way * (person_m - RADIUS_M), height_m, south_m)
    return states([screen], person_m, length_m, tilt)[0][1], integrated(screen, person_m, length_m, tilt)


@given(cases)
def test_a_wall_hides_of_an_upright_flame_what_integration_finds(case):
    ours, exact = both(case, 0.0)
    assert ours == pytest.approx(exact, abs=0.02)


@given(cases, st.floats(0, 1.2))
def test_a_wall_never_hides_much_more_of_a_leaning_flame_than_integration_finds(case, tilt):
    ours, exact = both(case, tilt)
    assert exact - 0.02 <= ours <= exact + 0.1


def test_a_curtain_passes_its_share_when_it_works():
    curtain = wall(38, 20, reliability=0.9, transmittance=0.4)
    assert np.array(states([curtain], 40)) == pytest.approx(np.array([(0.1, 1), (0.9, 0.4)]))


@pytest.mark.parametrize("screen", [wall(45, 20), wall(5, 20), wall(30, 20, 40, 90), wall(39, 1.0)])
def test_a_wall_behind_within_beside_or_below_hides_nothing(screen):
    assert states([screen], 40) == [(1, 1)]


def test_a_wall_behind_a_like_one_hides_no_more():
    near, far = wall(36, 2.5), wall(30, 2.5)
    twice = near._replace(path=np.vstack([near.path, far.path]))
    assert states([twice], 40) == states([near], 40) != states([far], 40)
