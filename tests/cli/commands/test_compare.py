import json

import geopandas
import numpy as np
import openpyxl
import pytest
import rasterio
import shapely
from pyproj import Transformer

import gisrisk as api
from gisrisk.writers.comparison import picture
from tests.cli.invoking import gisrisk
from tests.qgis import cog_faults, geopackage_faults
from tests.readers.projects import MSK, UTM, X, Y, layer, save, square, tanks, zones
from tests.sites import near
from tests.writers import qgis_project_probe

WEST, EAST = shapely.Point(X, Y), shapely.Point(X + 1500, Y)
SHIFTLESS = " ".join(word for word in MSK.split() if "towgs84" not in word)
PARCELS = layer(square(40, side=40), square(1540, side=40), square(9000), cadastral_number=["=1", "2", "3"])


def project(folder, tank, houses, names, crs=UTM, toml="", **more):
    frames = {"tanks": tanks(tank), "zones": zones(*houses, name=names), **more}
    return save(folder, toml, **{name: frame.to_crs(crs) for name, frame in frames.items()})


def compared(before, after, out, *options):
    return json.loads(gisrisk("compare", before, after, "-o", out, "--cell", 10, "--json", *options).stdout)


@pytest.fixture(scope="module")
def moved(tmp_path_factory):
    """A tank moves from one house to its namesake. The project before is in another system."""
    folder = tmp_path_factory.mktemp("moved")
    houses = square(50), square(1550)
    project(folder / "a", WEST, [*houses, square(90)], ["House", "House", "Shed"], "EPSG:32638", parcels=PARCELS)
    project(folder / "b", EAST, [*houses[::-1], shapely.Point(X, Y + 99)], ["House", "House", "Kiosk"])
    return folder, compared(folder / "a", folder / "b", folder / "out")


def test_namesakes_pair_by_place(moved):
    folder, found = moved
    old, new = (api.load(folder / name).assess()["zones"] for name in "ab")
    rows = [(each["name"], each["trend"], each["risk_before"], each["risk_after"]) for each in found["changes"]]
    assert rows == [
        ("House", "worse", old[1]["individual_risk"], new[0]["individual_risk"]),
        ("House", "better", old[0]["individual_risk"], new[1]["individual_risk"]),
        ("Kiosk", "added", None, new[2]["individual_risk"]),
        ("Shed", "removed", old[2]["individual_risk"], None),
    ]


def test_the_raster_is_the_difference_of_the_formulas(moved):
    folder, _ = moved
    old, new = api.load(folder / "a"), api.load(folder / "b")
    to_old = Transformer.from_crs(new.crs, old.crs, always_xy=True)
    with rasterio.open(folder / "out" / "risk_difference.tif") as raster:
        values = raster.read(1)
        for east in (-60, 0, 30, 1470, 1500, 1600):
            row, column = raster.index(X + east, Y + 20)
            x, y = raster.xy(row, column)
            expected = new.explain(x, y)["potential_risk"] - old.explain(*to_old.transform(x, y))["potential_risk"]
            assert abs(expected) > 1e-8
            assert values[row, column] == near(expected, 0.01)


def test_the_isolines_of_both_are_in_one_system(moved):
    folder, found = moved
    for name, tank in (("isolines_before", WEST), ("isolines_after", EAST)):
        lines = geopandas.read_file(folder / "out" / "comparison.gpkg", layer=name)
        assert lines.union_all().centroid.distance(tank) < 5
    assert found["areas"][0]["before_m2"] == near(found["areas"][0]["after_m2"], 0.02)


def test_parcels_of_one_project_get_the_risk_of_both(moved):
    folder, found = moved
    assert (found["parcels"]["count"], found["parcels"]["changed"]) == (3, 2)
    assert found["parcels"]["limits"][0] == {"limit": 1e-8, "newly_above": 1, "no_longer_above": 1}
    rows = {row[1].value: row for row in openpyxl.load_workbook(folder / "out" / "changed_parcels.xlsx").active}
    assert rows["=1"][1].data_type == "s"
    assert rows["=1"][2].value == near(rows["2"][3].value, 0.03)


def test_qgis_opens_the_comparison(qgis, moved, tmp_path):
    out = moved[0] / "out"
    request = {"path": out / "comparison.qgz", "stem": tmp_path / "seen", "points": [(X, Y)]}
    seen = qgis.run(qgis_project_probe.__file__, {"profile": tmp_path / "profile", "projects": {"it": request}})["it"]
    assert all(each["is_valid"] for each in seen["layers"])
    assert {"Isolines before", "Isolines after", "Parcels", "Tanks"} <= {each["title"] for each in seen["layers"]}
    assert seen["labels"].count("10⁻⁸") >= 2
    assert (cog_faults(out / "risk_difference.tif"), geopackage_faults(out / "comparison.gpkg")) == ("", "")


def test_a_project_does_not_differ_from_itself(moved, tmp_path):
    found = compared(moved[0] / "a", moved[0] / "a", tmp_path)
    assert (found["changes"], found["unchanged"], found["parcels"]["changed"]) == ([], 4, 0)
    with rasterio.open(tmp_path / "risk_difference.tif") as raster:
        assert not raster.read(1).any()


def test_editions_are_those_of_the_key(tmp_path):
    plain = project(tmp_path / "plain", WEST, [square(300)], ["House"])
    older = project(tmp_path / "older", WEST, [square(300)], ["House"], toml='method = { edition = "404" }')
    printed = gisrisk("compare", plain, "--editions", "-o", tmp_path / "out", "--cell", 10, "--lang", "ru").stdout
    (change,) = json.loads((tmp_path / "out" / "comparison.json").read_text(encoding="utf-8"))["changes"]
    expected = [api.load(each).assess()["zones"][0]["individual_risk"] for each in (older, plain)]
    assert [change["risk_before"], change["risk_after"]] == expected
    assert "До: plain, приказ № 404" in printed


def test_a_fall_alone_survives_in_the_raster_and_its_overviews(tmp_path):
    old = project(tmp_path / "old", WEST, [square(300)], ["House"])
    new = project(tmp_path / "new", WEST, [square(300)], ["House"], tanks=tanks(WEST, frequencies="rupture=0"))
    api.load(old).compare(api.load(new), tmp_path / "out", cell_m=1)
    path = tmp_path / "out" / "risk_difference.tif"
    with rasterio.open(path) as raster, rasterio.open(path, overview_level=0) as overview:
        assert raster.read(1).max() == 0
        assert overview.read(1).min() == raster.read(1).min() < -1e-6
        assert np.count_nonzero(overview.read(1)) >= np.count_nonzero(raster.read(1)) / 4


def test_a_failure_leaves_the_earlier_results(moved, monkeypatch):
    def fail(*_):
        raise OSError("No space left on device")

    folder, _ = moved
    earlier = {path.name: path.read_bytes() for path in (folder / "out").iterdir()}
    monkeypatch.setattr(picture, "write_picture", fail)
    gisrisk("compare", folder / "b", folder / "b", "-o", folder / "out", "--cell", 10, status=1)
    assert {path.name: path.read_bytes() for path in (folder / "out").iterdir()} == earlier


def test_what_cannot_be_compared_is_refused(moved, tmp_path):
    def refusal(*projects):
        return gisrisk("compare", *projects, "-o", tmp_path / "out", status=2).stderr

    here = moved[0] / "b"
    far = project(tmp_path / "far", shapely.Point(X + 90_000, Y), [square(90_100)], ["House"])
    loose = save(tmp_path / "loose", tanks=tanks(shapely.Point(2519218, 651420), crs=SHIFTLESS))
    assert "--editions" in refusal(here)
    assert "km apart" in refusal(here, far)
    assert "datum shift" in refusal(loose, here)
    assert f"In {tmp_path / 'nowhere'}:" in refusal(here, tmp_path / "nowhere")
    assert not (tmp_path / "out").exists()
