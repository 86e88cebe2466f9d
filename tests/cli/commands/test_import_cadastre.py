import json

import openpyxl
import pyogrio
import pytest

from tests.cli.invoking import gisrisk
from tests.readers.cadastre.documents import EAST, NORTH, land_record, plan, saved, square
from tests.readers.projects import MSK

USE = '=1+1 & "сад"'
PLAN = plan(land_record("29:00:1:1", square(300)), land_record("29:00:1:2", square(40), use=USE.replace("&", "&amp;")))


def imported(depot, content=PLAN, crs=MSK, setting=""):
    gisrisk("import", "cadastre", *saved(depot, content), "-o", depot / "кпт.gpkg", *(["--crs", crs] if crs else []))
    return named(depot, setting)


def named(depot, setting):
    text = (depot / "project.toml").read_text(encoding="utf-8").partition("\n[layers.parcels]")[0]
    (depot / "project.toml").write_text(f'{text}\n[layers.parcels]\nfile = "кпт.gpkg"\n{setting}', encoding="utf-8")
    return depot


def test_an_import_is_assessed_at_once(depot, tmp_path):
    (warning,) = gisrisk("check", imported(depot)).stderr.splitlines()
    assert "the parcels come from кпт.gpkg" in warning  # In place of the example's own.
    gisrisk("run", depot, "-o", tmp_path / "out", "--cell", 2, "--export", "dxf,kml", "--export", "geojson")
    far, near = pyogrio.read_dataframe(tmp_path / "out/results.gpkg", layer="parcels").itertuples()
    centre = json.loads(gisrisk("explain", depot, "--at", f"{EAST + 45},{NORTH + 5}", "--json").stdout)
    assert near.risk_min < centre["potential_risk"] < near.risk_max
    assert (near.area_above_1e_8_m2, near.area_above_1e_4_m2, far.area_above_1e_8_m2) == (100, 0, 0)
    assert near.declared_area_m2 == 100

    number, use, area, _, _, greatest, *_ = openpyxl.load_workbook(tmp_path / "out/parcels.xlsx").active[2]
    assert (number.value, use.value, use.data_type, area.value) == ("29:00:1:2", USE, "s", 100)
    assert greatest.value == pytest.approx(near.risk_max, rel=1e-4, abs=0)
    assert {"risk.dxf", "risk.kml", "risk_bands.geojson"} < {path.name for path in (tmp_path / "out").iterdir()}


def test_the_counts_and_the_list_of_parcels_without_geometry(tmp_path):
    (file,) = saved(tmp_path, plan(land_record("1", square(), area=50), land_record("2")))
    file.rename(tmp_path / "a.xml")
    found = json.loads(gisrisk("import", "cadastre", tmp_path, "-o", tmp_path / "p.gpkg", "--json").stdout)
    assert [found[key] for key in ("parcels", "with_geometry", "without_geometry", "area_differs")] == [2, 1, 1, 1]
    assert pyogrio.read_dataframe(tmp_path / "p.gpkg", layer="without_geometry").cadastral_number.tolist() == ["2"]


SWAPPED = PLAN.replace("x>", "t>").replace("y>", "x>").replace("<t>", "<y>").replace("</t>", "</y>")


@pytest.mark.parametrize(
    ("content", "crs", "message", "hint"),
    [
        (PLAN, None, "no coordinate system", f'crs = "{MSK}"'),
        (SWAPPED, MSK, "swap_axes = true", "swap_axes = true"),
        (PLAN, MSK.replace("38.03", "44.03"), "Most likely it is in", f'crs = "{MSK}"'),
    ],
    ids=["undefined", "swapped", "far"],
)
def test_misplaced_parcels_get_the_likely_cause_and_a_cure(depot, content, crs, message, hint):
    assert message in gisrisk("check", imported(depot, content, crs), status=2).stderr
    gisrisk("check", named(depot, hint))


@pytest.mark.parametrize("name", ["depot", "!depot"])
def test_a_site_is_never_overwritten(depot, name):
    depot = depot.rename(depot.with_name(name))
    before = (depot / "site.gpkg").read_bytes()
    assert (
        "other layers" in gisrisk("import", "cadastre", *saved(depot, PLAN), "-o", depot / "site.gpkg", status=2).stderr
    )
    assert (depot / "site.gpkg").read_bytes() == before


def test_an_unknown_export_is_refused(depot, tmp_path):
    assert '"dxf"' in gisrisk("run", depot, "-o", tmp_path / "out", "--export", "dxff", status=2).stderr
