import math

import pytest
from pyproj import CRS

from gisrisk.readers.formats.datasets import READERS
from gisrisk.readers.project.files import read_project
from gisrisk.site.features import Bund, Tank
from tests.docs.manual import examples
from tests.readers.projects import UTM, X, Y, errors, problems_of, save, warnings


def entity(kind, layer, *pairs):
    subclass = {"CIRCLE": "AcDbCircle", "LWPOLYLINE": "AcDbPolyline", "TEXT": "AcDbText"}[kind]
    return [(0, kind), (100, "AcDbEntity"), (8, layer), (100, subclass), *pairs]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1251"])
def test_cad_layers_with_circles_and_closed_polylines(tmp_path, encoding):
    corners = [pair for x, y in ((0, 0), (60, 0), (60, 40), (0, 40)) for pair in ((10, X + x), (20, Y + y))]
    pairs = [
        *[(0, "SECTION"), (2, "ENTITIES")],
        *entity("CIRCLE", "Резервуары", (10, X + 30), (20, Y + 20), (40, 10)),
        *entity("TEXT", "Резервуары", (10, X + 30), (20, Y + 20), (40, 2), (1, "Р-1")),
        *[(0, "TEXT"), (8, "Резервуары"), (10, X), (20, Y), (40, 2), (1, "Text of release 12, with no class")],
        *entity("LWPOLYLINE", "Стенки", (90, 4), (70, 1), *corners),
        *[(0, "ENDSEC"), (0, "EOF")],
    ]
    (tmp_path / "plan.dxf").write_text("".join(f"{code}\n{value}\n" for code, value in pairs), encoding=encoding)
    toml = f"""[layers]
        tanks = {{ file = "plan.dxf", crs = "{UTM}", defaults = {{ substance = "diesel", volume_m3 = 3000 }} }}
        bunds = {{ file = "plan.dxf", crs = "{UTM}", layer = "СТЕНКИ", defaults = {{ height_m = 1.5 }} }}"""
    site = read_project(save(tmp_path, toml))
    (tank,), (bund,) = site.features(Tank), site.features(Bund)
    assert (tank.geometry.area, bund.geometry.area) == pytest.approx((math.pi * 100, 2400), rel=1e-3)
    assert errors(site.problems) == []
    assert ["left out: 2 here" in text for text in warnings(site.problems)] == [True]


@pytest.mark.parametrize(("header", "place"), [("X;Y", f"{X},5;{Y}"), ("WKT", f"POINT ({X}.5 {Y})")])
def test_a_table_of_places(tmp_path, header, place):
    text = f"Список резервуаров\n\nВещество;Объём, м3;{header}\nДТ;700,5;{place}\nДТ;700\n"
    (tmp_path / "t.csv").write_text(text, encoding="cp1251")
    (tmp_path / "t.prj").write_text(CRS(UTM).to_wkt("WKT1_ESRI"))
    site = read_project(save(tmp_path, '[layers]\ntanks = { file = "t.csv" }'))
    (tank,) = site.features(Tank)
    assert (tank.geometry.x, tank.geometry.y, tank.volume_m3, tank.extra) == (X + 0.5, Y, 700.5, {})
    assert [problem.where.feature for problem in site.problems] == ['"tanks 2" (row 5)']


@pytest.mark.parametrize(
    ("wkt", "message"),
    [
        ("CurvePolygon (CircularString (0 0, 2 0, 0 0))", "Curves can't be read from WKT"),
        ("POINT (1e999 0)", "A coordinate is not a number"),
    ],
)
def test_wkt_that_cant_be_used(tmp_path, wkt, message):
    (tmp_path / "t.csv").write_text(f"substance;volume_m3;wkt\ndiesel;700;{wkt}\n")
    (error,) = errors(problems_of(save(tmp_path, f'[layers]\ntanks = {{ file = "t.csv", crs = "{UTM}" }}')))
    assert message in error


@pytest.mark.parametrize("place", ["500,000;6,200,000", "500.000;6.200.000", "500000,000;6200000,000"])
def test_grouped_digits_of_coordinates(tmp_path, place):
    (tmp_path / "t.csv").write_text(f"substance;volume_m3;x;y\ndiesel;700;{place}\n")
    (tank,) = read_project(save(tmp_path, f'[layers]\ntanks = {{ file = "t.csv", crs = "{UTM}" }}')).features(Tank)
    assert (tank.geometry.x, tank.geometry.y) == (500_000, 6_200_000)


def test_the_manuals_reader_of_a_new_format_works(tmp_path, monkeypatch):
    (example,) = (each for each in examples("architecture.md", "python") if "class WktFile" in each)
    exec(example, names := {})
    monkeypatch.setitem(READERS, ".wkt", names["WktFile"])
    (tmp_path / "t.wkt").write_text(f"POINT ({X} {Y})\n")
    source = f'file = "t.wkt", crs = "{UTM}", defaults = {{ substance = "diesel", volume_m3 = 300 }}'
    (tank,) = read_project(save(tmp_path, f"[layers]\ntanks = {{ {source} }}")).features(Tank)
    assert (tank.geometry.x, tank.geometry.y) == (X, Y)
