import numpy as np

from gisrisk.assessment.consequences import effect_tiles, grid_for
from gisrisk.field.fast import Field
from gisrisk.footprints import shielding
from gisrisk.scenarios.build import build_surroundings
from tests.sites import barrier, bund, by_branch, make_site, near, tank


def test_the_heat_flux_is_that_of_the_worst_wind_behind_the_barriers():
    walls = barrier((35, -30), (35, 25), (0, 40)), barrier((-50, -10), (-40, -35), height_m=9, transmittance=0.3)
    site = make_site(tank(), bund(), *walls)
    scenario, surroundings = by_branch(site)["leak_100mm", "pool_fire"], build_surroundings(site)
    field = Field([(1.0, scenario.footprint)], surroundings)
    grid = grid_for(scenario, field, 5.0)
    (tile,) = effect_tiles("heat_flux", scenario, field, grid)

    # Every wind at every cell, with no shortcut.
    (place,), speeds_ms = scenario.footprint.places, surroundings.speeds_ms
    x, y = grid.centres(*np.indices(tile.values.shape).reshape(2, -1))
    outside = place.origin.distance(x, y) > 0.1
    x, y = x[outside], y[outside]
    view = shielding.heading(place.origin, x, y), place.origin.distance(x, y)
    *_, (_, passing) = shielding.passing(surroundings.barriers, place.profile.silhouette(speeds_ms), x, y, *view)
    blows = surroundings.tilt_shares(np.degrees(np.arctan2(x, y))) > 0
    blows[0] = True
    assert passing.min() < 0.5
    expected = (place.profile.heat_flux_kw_m2(view[1], speeds_ms) * passing * blows).max(axis=0)
    assert tile.values.ravel()[outside] == near(expected, 1e-3)
