import json
import subprocess
import sys

import geopandas
import pytest
import rasterio
import shapely

from gisrisk import __version__
from gisrisk.api import run
from gisrisk.api.start import examples
from gisrisk.resources import EXAMPLES
from tests.cli.invoking import gisrisk
from tests.readers.projects import X, Y, layer, save, tanks, zones
from tests.sites import near


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def edit(project, old, new):
    file = project / "project.toml"
    file.write_text(file.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


@pytest.mark.parametrize("example", examples())
def test_every_example_maps_with_closed_isolines_and_valid_bands(tmp_path, example):
    printed = gisrisk("run", EXAMPLES / example, "-o", tmp_path).stdout
    summary = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))
    assert f"Verdict: {summary['verdict'].replace('_', ' ')}" in printed
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")

    isolines, bands = (geopandas.read_file(tmp_path / "results.gpkg", layer=n) for n in ("risk_isolines", "risk_bands"))
    assert len(isolines)
    assert shapely.is_closed(shapely.get_parts(isolines.geometry)).all()
    assert bands.is_valid.all()
    assert bands.union_all().area == near(bands.area.sum(), 1e-9)


def test_the_raster_holds_what_explain_finds(depot, tmp_path):
    gisrisk("run", depot, "-o", tmp_path / "out", "--cell", 2)
    with rasterio.open(tmp_path / "out" / "potential_risk.tif") as raster:
        assert (raster.res, raster.nodata, raster.dtypes) == ((2, 2), None, ("float32",))
        row, column = raster.index(2_519_290, 651_440)
        (x, y), value = raster.xy(row, column), raster.read(1)[row, column]
    found = json.loads(gisrisk("explain", depot, "--at", f"{x},{y}", "--json").stdout)
    assert value == near(found["potential_risk"], 0.01)
    assert sum(part["frequency"] * part["lethality"] for part in found["contributions"]) == near(
        found["potential_risk"]
    )


def test_zone_values_depend_on_neither_cells_nor_threads(depot, tmp_path):
    fine, coarse = (
        json.loads(gisrisk("run", depot, "-o", tmp_path / "out", "--cell", cell, "--workers", workers, "--json").stdout)
        for cell, workers in ((1, 1), (40, 3))
    )
    assert [fine[key] for key in ("zones", "fn_curve")] == [coarse[key] for key in ("zones", "fn_curve")]


def test_strict_fails_only_an_exceeded_limit(depot, tmp_path):
    gisrisk("run", depot, "-o", tmp_path / "out", "--cell", 10, "--strict")
    edit(depot, "special_process = true", "")
    gisrisk("run", depot, "-o", tmp_path / "out", "--cell", 10)
    gisrisk("run", depot, "-o", tmp_path / "out", "--cell", 10, "--strict", status=3)


@pytest.mark.parametrize(("failure", "status"), [(OSError("No space left"), 1), (KeyboardInterrupt(), 130)])
def test_a_failed_run_leaves_the_earlier_results_and_the_users_files(depot, tmp_path, monkeypatch, failure, status):
    out = tmp_path / "out"
    gisrisk("run", depot, "-o", out, "--cell", 10)
    (out / "notes.txt").write_text("mine")
    before = contents(out)

    def fail(*_):
        raise failure

    monkeypatch.setattr(run, "write_summary", fail)
    gisrisk("run", depot, "-o", out, "--cell", 5, status=status)
    assert contents(out) == before


@pytest.mark.parametrize("option", [("--cell", 0), ("--cell", "nan"), ("--workers", 0), ("--lang", "de")])
def test_bad_options_write_nothing(depot, tmp_path, option):
    gisrisk("run", depot, "-o", tmp_path / "out", *option, status=2)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("extent", "words"),
    [("2519150, 651350, 2519250, 651450", "beyond the map's edge"), ("0, 0, 99, 99", "No source lies")],
)
def test_an_extent_that_hides_risk_gets_a_warning(depot, tmp_path, extent, words):
    edit(depot, "[climate]", f"[grid]\nextent = [{extent}]\n[climate]")
    assert words in gisrisk("run", depot, "-o", tmp_path / "out").stderr


def test_folders_may_have_any_name(depot, tmp_path):
    gisrisk("run", depot, "-o", tmp_path / "!Проекты [1]" / "итог #2", "--cell", 10, "--lang", "ru")
    assert (tmp_path / "!Проекты [1]" / "итог #2" / "results.gpkg").stat().st_size


def test_the_module_runs_as_a_program():
    done = subprocess.run([sys.executable, "-m", "gisrisk", "--version"], capture_output=True, text=True, check=True)
    assert done.stdout == f"gisrisk {__version__}\n"


def test_a_site_with_no_zones_is_not_called_acceptable(tmp_path):
    printed = gisrisk("run", save(tmp_path / "bare", tanks=tanks()), "-o", tmp_path / "out", "--cell", 20).stdout
    assert "Verdict: no zones to judge" in printed
    assert "acceptable" not in printed


@pytest.fixture
def siding(tmp_path):
    """Two like rail cars, each with a warning, and a place of work midway."""
    cars = layer(
        shapely.Point(X - 20, Y), shapely.Point(X + 20, Y), name=["A", "B"], kind="tanker", substance="gasoline"
    ).assign(volume_m3=70.0)
    work = zones(shapely.Point(X, Y), name="Rack", kind="site", presence=0.2)
    return save(tmp_path / "siding", "special_process = true", equipment=cars, zones=work)


def test_a_run_names_the_causes_and_gives_a_repeated_warning_once(siding, tmp_path):
    done = gisrisk("run", siding, "-o", tmp_path / "out", "--cell", 20)
    assert 'Only the relaxed limit for workers, 1.00e-04, is met for zone "Rack"' in done.stdout
    assert "Caused by: A 50%, B 50%." in done.stdout.replace("B 50%, A 50%", "A 50%, B 50%")
    for printed in (done.stderr, gisrisk("check", siding).stderr):
        (line,) = (line for line in printed.splitlines() if "relief_kpa" in line)
        assert 'feature "A" (fid 1), "B" (fid 2), field' in line
    summary = json.loads((tmp_path / "out" / "summary.json").read_text(encoding="utf-8"))
    assert sum("relief_kpa" in text for text in summary["warnings"]) == 2


def test_a_comparison_shows_what_is_unchanged_but_not_acceptable(siding, tmp_path):
    done = gisrisk("compare", siding, siding, "-o", tmp_path / "out", "--cell", 20)
    assert "Before: siding, Order 533: acceptable with measures" in done.stdout
    assert "Changed: 0" in done.stdout
    (row,) = (line for line in done.stdout.splitlines() if line.startswith("Rack (zone)"))
    assert "acceptable with measures" in row
    assert done.stderr.count("relief_kpa") == 1
