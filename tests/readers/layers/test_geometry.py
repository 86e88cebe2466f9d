import numpy as np
import pytest
import shapely

from gisrisk.readers.layers.geometry import clean_shapes
from gisrisk.site.features import Boundary, Bund, Pipe, Tank, Zone
from tests.readers.projects import from_frames, layer, square, tanks

TRIANGLE = "((0 0, 4 0, 0 4, 0 0))"
OTHER = "((10 0, 14 0, 10 4, 10 0))"


def clean(wkt, model):
    with np.errstate(invalid="ignore"):
        shapes = clean_shapes(shapely.from_wkt([wkt]), model)
    return shapes.geometries[0], [problem for _, problem in shapes.problems]


@pytest.mark.parametrize(
    ("model", "given", "expected"),
    [
        (Tank, "MULTIPOINT ZM (1 2 3 4)", "POINT (1 2)"),
        (Tank, "POINT Z (1 2 NaN)", "POINT (1 2)"),
        (Tank, "MULTIPOINT (EMPTY, (1 2))", "POINT (1 2)"),
        (Tank, f"GEOMETRYCOLLECTION (MULTIPOLYGON ({TRIANGLE}))", f"POLYGON {TRIANGLE}"),
        (Bund, "LINESTRING (0 0, 4 0, 0 4, 0 0)", f"POLYGON {TRIANGLE}"),
        (Pipe, "MULTILINESTRING ((0 0, 1 1), (2 2, 3 3))", "MULTILINESTRING ((0 0, 1 1), (2 2, 3 3))"),
        (Pipe, "LINESTRING (0 0, 4 0, 0 4, 0 0)", "LINESTRING (0 0, 4 0, 0 4, 0 0)"),
        (Zone, "MULTIPOINT (0 0, 1 1)", "MULTIPOINT ((0 0), (1 1))"),
        (Zone, f"MULTIPOLYGON ({TRIANGLE}, {OTHER})", f"MULTIPOLYGON ({TRIANGLE}, {OTHER})"),
    ],
)
def test_takes_any_form_of_the_right_shape(model, given, expected):
    geometry, problems = clean(given, model)
    assert (geometry.wkt, problems) == (expected, [])


@pytest.mark.parametrize(
    ("model", "given", "message"),
    [
        (Tank, None, "no geometry"),
        (Zone, "POLYGON EMPTY", "no geometry"),
        (Tank, "POINT (NaN 1)", "not a number"),
        (Pipe, "LINESTRING (0 0, Inf 1)", "not a number"),
        (Tank, "MULTIPOINT (0 0, 1 1)", "several points"),
        (Tank, f"MULTIPOLYGON ({TRIANGLE}, {OTHER})", "several points or outlines"),
        (Bund, "LINESTRING (0 0, 4 0, 0 4, 0 1)", "is a line, but must be a polygon"),
        (Pipe, "POINT (0 0)", "is a point, but must be a line"),
        (Pipe, "LINESTRING Z (1 1 0, 1 1 5)", "no length"),
        (Bund, "POLYGON ((0 0, 1 1, 2 2, 0 0))", "no area"),
        (Bund, "POLYGON ((0.1 0.3, 0.2 0.6, 0.7 2.1, 0.1 0.3))", "no area"),
        (Zone, f"GEOMETRYCOLLECTION (POINT (9 9), POLYGON {TRIANGLE})", "mixes"),
    ],
)
def test_refuses_an_unusable_shape(model, given, message):
    geometry, (problem,) = clean(given, model)
    assert geometry is None
    assert problem.is_error
    assert message in problem.message


def test_a_fence_without_geometry_is_only_a_warning():
    assert not clean(None, Boundary)[1][0].is_error


def test_a_repair_keeps_both_halves_of_a_bow_tie_and_is_reported():
    geometry, (problem,) = clean("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", Zone)
    assert (geometry.is_valid, geometry.area, problem.is_error) == (True, 2, False)
    assert "self-intersection at 1 1" in problem.message
    assert "самопересечение в точке 1 1" in problem.in_language("ru")


@pytest.mark.parametrize(
    ("holes", "code"),
    [
        ("(20 20, 21 20, 20 21, 20 20)", "repaired-hole-outside-shell"),
        ("(1 1, 8 1, 1 8, 1 1), (2 2, 3 2, 2 3, 2 2)", "repaired-nested-holes"),
        ("(0 5, 5 4, 10 5, 5 6, 0 5)", "repaired-disconnected-interior"),
    ],
)
def test_each_reason_for_a_repair_has_its_code(holes, code):
    _, (problem,) = clean(f"POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0), {holes})", Zone)
    assert problem.code == code


def test_each_part_of_a_bund_is_a_bund():
    bunds = layer(shapely.MultiPolygon([square(), square(50, side=20)]), name="B", height_m=1)
    parts = from_frames(tanks=tanks(), bunds=bunds).features(Bund)
    assert [(part.name, part.geometry.area) for part in parts] == [("B (part 1)", 100), ("B (part 2)", 400)]
