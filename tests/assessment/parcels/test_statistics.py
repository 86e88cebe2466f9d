"""Parcels against a dense lattice of the field's own points, whatever the raster."""

from functools import cache

import numpy as np
import pytest
import shapely
from shapely import affinity, box

from gisrisk.assessment.parcels.statistics import ParcelStatistics
from gisrisk.assessment.results import LIMITS
from gisrisk.field.grid import Grid
from gisrisk.site.features import Parcel
from tests.sites import bund, field_of, make_site, pipe, tank

SHAPES = {
    "round the tank": box(-70, -60, 80, 65),
    "with the tank in its hole": box(-90, -90, 90, 90) - box(-45, -45, 45, 45),
    "two plots": box(60, 0, 85, 30) | box(-160, 0, -135, 30),
    "plot": affinity.rotate(box(50, 40, 75, 70), 25),
    "far plot": box(110, -110, 135, -80),
    "pole": box(50.2, 10.2, 51.2, 11.2),
    "road": affinity.rotate(box(-250, 70, 250, 72), 20),
    "across the pipe": box(180, 150, 260, 250),
    "forest": box(-700, -600, 600, 700),
}
GRIDS = {
    "fine": Grid.covering((-800, -800, 800, 800), 1),
    "cutting them": Grid.covering((-30, -35, 65, 55), 1),
    "elsewhere": Grid.covering((5000, 5000, 5100, 5100), 1),
    "one huge cell": Grid.covering((-1000, -1000, 1000, 1000), 2000),
    "coarse": Grid.covering((-800, -800, 800, 800), 20),
}


@cache
def plant():
    site = make_site(tank(), bund(), pipe((150, 203), (300, 203)))
    return field_of(site), [source.geometry for source in site.sources]


def surveyed(shapes, grid, tile_cells=128):
    field, sources = plant()
    survey = ParcelStatistics([Parcel(geometry=shape) for shape in shapes], sources, grid)
    for tile in field.tiles(grid, tile_cells=tile_cells):
        survey.add(tile)
    return survey.finish(field)


@cache
def on_grid(name):
    return surveyed(SHAPES.values(), GRIDS[name])


@cache
def densely(name):
    shape = SHAPES[name]
    step = min(np.sqrt(shape.area) / 60, 2.0)
    west, south, east, north = shape.bounds
    x, y = (axis.ravel() for axis in np.mgrid[west + step / 2 : east : step, south + step / 2 : north : step])
    inside = shapely.contains_xy(shape, x, y)
    edge = shapely.get_coordinates([shape.boundary.segmentize(step), shape & shapely.Point(0, 0)])
    risks = plant()[0].at(x[inside], y[inside], 1e-14)
    return risks, np.r_[risks, plant()[0].at(*edge.T, 1e-14)]


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("name", SHAPES)
def test_no_raster_understates_a_parcel(name, grid):
    found, row, (inner, everywhere) = on_grid(grid), list(SHAPES).index(name), densely(name)
    assert found.risk_max[row] >= 0.95 * everywhere.max()
    assert found.risk_min[row] <= 1.05 * everywhere.min() + 1e-12
    assert found.risk_mean[row] == pytest.approx(inner.mean(), rel=0.1, abs=0)
    shares = [(inner > limit).mean() for limit in LIMITS]
    assert found.above_m2[row] / SHAPES[name].area == pytest.approx(shares, abs=0.04)


@pytest.mark.parametrize("name", SHAPES)
def test_a_fine_raster_does_not_overstate_one_either(name):
    assert on_grid("fine").risk_max[list(SHAPES).index(name)] <= 1.1 * densely(name)[1].max()


def test_the_size_of_tiles_changes_nothing():
    large = surveyed(SHAPES.values(), GRIDS["fine"], 1024)
    assert large.risk_mean == pytest.approx(on_grid("fine").risk_mean, rel=0.01, abs=0)


def test_ground_that_no_fire_reaches_has_no_risk():
    found = surveyed([box(0, 0, 90_000, 500), box(80_000, 0, 80_100, 100)], Grid.covering((0, 0, 1e5, 1e3), 10))
    assert (found.risk_min.tolist(), found.risk_max[1], found.risk_mean[1]) == ([0, 0], 0, 0)
    assert found.risk_max[0] > 1e-6


def test_a_site_with_no_sources_has_no_risk_over_its_parcels():
    beyond_the_map = Parcel(geometry=shapely.box(500, 500, 1500, 1500))
    risks = ParcelStatistics([beyond_the_map], [], Grid.covering((0, 0, 10, 10), 1)).finish(field_of(make_site()))
    assert (risks.risk_max.tolist(), risks.above_m2.sum()) == ([0], 0)
