import tracemalloc
from itertools import combinations

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from gisrisk.assessment.contours.isolines import Contours, ContourTracer, level_label
from gisrisk.field.grid import Grid, Tile
from tests.assessment.tiles import grid_of, tiles_of

LEVELS = (1e-8, 1e-7, 1e-6, 1e-5, 1e-4)


def contour(values, levels=LEVELS, *, grid=None, tile=256, block=256, omit_zeros=True):
    tracer = ContourTracer(grid or grid_of(values), levels, block_cells=block)
    for piece in tiles_of(values, tile, omit_zeros):
        tracer.add(piece)
    return tracer.finish()


def distances(size, east, south):
    """From each cell's centre to a point that lies `east` and `south` of the north-west corner."""
    centres = np.arange(size) + 0.5
    return np.hypot(centres - east, centres[:, None] - south)


def radii(geometry, east, south):
    return np.hypot(*(shapely.get_coordinates(geometry) - (east, -south)).T)


def test_a_field_falling_tenfold_every_50_m_gives_circles_across_the_seams():
    contours = contour(1e-3 * 10 ** (-distances(600, 290, 270) / 50))
    assert contours.open_levels == ()
    assert [line.level for line in contours.isolines] == list(LEVELS)
    assert [(band.level_min, band.level_max) for band in contours.bands] == list(
        zip(LEVELS, [*LEVELS[1:], None], strict=True)
    )
    for radius, line, band in zip((250, 200, 150, 100, 50), contours.isolines, contours.bands, strict=True):
        (ring,) = line.geometry.geoms
        assert ring.is_ring
        assert radii(ring, 290, 270) == pytest.approx(radius, abs=0.005)
        assert band.geometry.area == pytest.approx(np.pi * (radius**2 - (radius - 50) ** 2), rel=2e-4)


def test_a_steep_slope_is_not_taken_for_a_jump():
    values = np.tile(3e-2 * 10.0 ** (-2.0 * np.arange(8)), (3, 1))
    for line in contour(values).isolines:
        assert shapely.get_coordinates(line.geometry)[:, 0] == pytest.approx(0.5 + np.log10(3e-2 / line.level) / 2)


@pytest.mark.parametrize(("high", "low"), [(1e-2, 0), (1.01e-4, 0), (1e-4, 1e-30), (2e-4, 9e-9), (1.1e-6, 5e-7)])
@pytest.mark.parametrize("turns", range(4))
def test_every_level_passes_halfway_across_a_jump(high, low, turns):
    values = np.rot90(np.tile([high] * 4 + [low] * 4, (8, 1)), turns)
    contours = contour(values, tile=4, block=4)
    assert [line.level for line in contours.isolines] == [level for level in LEVELS if low < level <= high]
    middle = shapely.LineString([(0, -4), (8, -4)] if turns % 2 else [(4, 0), (4, -8)])
    assert all(line.geometry.equals(middle) for line in contours.isolines)
    assert {band.geometry.area for band in contours.bands} == {32}


def test_a_jump_on_a_slope_is_found():
    values = np.tile(5e-7 * 0.9 ** np.arange(10) + 7e-7 * (np.arange(10) < 5), (2, 1))
    (line,) = contour(values).isolines
    assert line.geometry.bounds == (5, -2, 5, 0)


def test_a_pool_keeps_its_area_and_has_no_thin_bands_round_it():
    contours = contour(2e-4 * (distances(300, 240, 250) < 40))
    (band,) = contours.bands
    assert (band.level_min, band.level_max) == (1e-4, None)
    assert band.geometry.area == pytest.approx(np.pi * 40**2, rel=0.005)
    assert [line.geometry.equals(band.geometry.boundary) for line in contours.isolines] == [True] * 5


@pytest.mark.parametrize("level", LEVELS)
def test_a_plateau_equal_to_a_level_is_inside_it(level):
    (band,) = contour(np.pad(np.full((4, 4), level), 2)).bands
    assert band.level_min == level
    assert band.geometry.area == 16 - 4 / 8  # Each corner is cut from the middle of one side to the next.


def test_an_island_in_a_hole_keeps_its_own_hole():
    (band,) = contour(1e-3 * np.isin(distances(100, 50, 50) // 10, (1, 3))).bands
    areas = sorted(polygon.area for polygon in band.geometry.geoms)
    assert areas == pytest.approx([np.pi * (20**2 - 10**2), np.pi * (40**2 - 30**2)], rel=0.01)


def test_the_maps_edge_cuts_isolines_and_closes_bands():
    contours = contour(1e-3 * 10 ** (-distances(200, 0, 100) / 30), [1e-4])
    assert contours.open_levels == (1e-4,)
    (line,) = contours.isolines[0].geometry.geoms
    ends = sorted([line.coords[0], line.coords[-1]])
    assert np.array(ends) == pytest.approx(np.array([(0, -130), (0, -70)]), abs=0.01)
    assert contours.bands[0].geometry.area == pytest.approx(np.pi * 30**2 / 2, rel=1e-3)


@pytest.mark.parametrize("shape", [(1, 1), (1, 300), (256, 256), (257, 258)])
def test_a_level_that_covers_the_map_is_open_and_has_no_line(shape):
    values = np.full(shape, 3e-7)
    contours = contour(values)
    assert (contours.isolines, contours.open_levels) == ((), (1e-8, 1e-7))
    (band,) = contours.bands
    assert band.geometry.equals(shapely.box(*grid_of(values).bounds))


@pytest.mark.parametrize(("value", "levels"), [(0, LEVELS), (1e-9, LEVELS), (1e-3, ())])
def test_no_level_reached_gives_nothing(value, levels):
    assert contour(np.full((5, 5), value), levels) == Contours((), (), ())


def test_memory_follows_the_tiles_present():
    tracemalloc.start()
    tracer = ContourTracer(Grid(0, 0, 10, 10**7, 10**7), [1e-6])
    for start in 256, 256 * 30_000:
        tracer.add(Tile(start, start, np.full((256, 256), 1e-5, np.float32)))
    (band,) = tracer.finish().bands
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert band.geometry.area == 2 * (256**2 - 0.5) * 100
    assert peak_bytes < 10e6


@pytest.mark.parametrize("value", [np.nan, np.inf, -1e-6])
def test_a_value_that_is_no_risk_is_refused(value):
    with pytest.raises(ValueError, match="negative or not a number"):
        contour(np.array([[1e-5, value]]))


def test_a_level_without_a_logarithm_is_refused():
    with pytest.raises(ValueError, match="positive"):
        ContourTracer(Grid(0, 0, 1, 1, 1), [0, 1e-6])


@pytest.mark.parametrize(
    ("level", "label"), [(1e-6, "10⁻⁶"), (5e-7, "5·10⁻⁷"), (1.25e-12, "1.25·10⁻¹²"), (np.float32(1e-4), "10⁻⁴")]
)
def test_level_label(level, label):
    assert level_label(level) == label


@st.composite
def fields(draw):
    """Plateaus, zeros and values equal to levels, mixed with noise or smooth waves."""
    shape = draw(array_shapes(min_dims=2, max_dims=2, max_side=20))
    exact = draw(arrays(np.float64, shape, elements=st.sampled_from([0, 0, 1e-30, 1e-2, *LEVELS])))
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    waves = np.sin(np.tensordot(random.normal(0, 0.6, (3, 2)), np.indices(shape), 1)).sum(axis=0)
    varied = 10 ** draw(st.sampled_from([1.3 * waves - 6, random.uniform(-10, -2, shape)]))
    return np.where(random.random(shape) < draw(st.sampled_from([0, 0.2, 0.8, 1])), exact, varied).astype(np.float32)


def far_grid(values):
    return grid_of(values, cell_m=0.3, west=7_500_000.1, north=7_160_000.7)


@given(fields())
def test_results_do_not_depend_on_the_tiles(values):
    whole = contour(values, grid=far_grid(values), omit_zeros=False)
    for tile, block in (3, 3), (4, 4), (8, 4):
        assert contour(values, grid=far_grid(values), tile=tile, block=block) == whole


@settings(max_examples=100)
@given(fields())
def test_bands_are_valid_and_each_cell_lies_in_its_own(values):
    grid = far_grid(values)
    bands = contour(values, grid=grid).bands
    assert all(band.geometry.is_valid and band.geometry.geom_type == "MultiPolygon" for band in bands)
    assert not any(a.geometry.relate_pattern(b.geometry, "T********") for a, b in combinations(bands, 2))
    found = np.full(values.shape, -1)
    for band in bands:
        found[shapely.contains_xy(band.geometry, *grid.centres(*np.indices(values.shape)))] = LEVELS.index(
            band.level_min
        )
    assert (found == np.digitize(values, np.float32(LEVELS)) - 1).all()


@settings(max_examples=100)
@given(fields())
def test_an_isoline_is_the_outline_of_the_bands_above_it(values):
    grid = far_grid(values)
    contours, edge = contour(values, grid=grid), shapely.box(*grid.bounds).boundary
    lines = {line.level: line.geometry for line in contours.isolines}
    rim = np.concatenate([values[0], values[-1], values[:, 0], values[:, -1]])
    assert contours.open_levels == tuple(level for level in LEVELS if rim.max() >= np.float32(level))
    assert list(lines) == [level for level in LEVELS if values.min() < np.float32(level) <= values.max()]
    for level, line in lines.items():
        above = shapely.union_all([band.geometry for band in contours.bands if band.level_min >= level])
        assert above.boundary.difference(edge).equals(line)
        assert line.is_simple
        assert all(part.is_closed or edge.covers(part.boundary) for part in line.geoms)
