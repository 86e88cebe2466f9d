import json
import subprocess
import sys

import pytest
import shapely

from gisrisk.site.layers import LAYERS
from tests.cli.invoking import gisrisk
from tests.readers.projects import X, Y, layer
from tests.writers import stored


def test_a_copied_example_is_sound_and_is_never_overwritten(tmp_path):
    gisrisk("init", tmp_path / "mine", "--example", "farm")
    gisrisk("check", tmp_path / "mine")
    assert "exists already" in gisrisk("init", tmp_path / "mine", "--example", "depot", status=2).stderr
    assert "Gasoline" in gisrisk("check", tmp_path / "mine").stdout


def test_an_empty_project_works_once_a_tank_is_drawn(tmp_path):
    gisrisk("init", tmp_path, "--crs", "EPSG:32637")
    assert "nothing that can burn" in gisrisk("check", tmp_path, status=2).stderr
    # In the layer's own order, because older releases of pyogrio append by position.
    tank = layer(shapely.Point(X, Y), name="Tank", substance="бензин", volume_m3=1e3, diameter_m=12.0)
    tank.to_file(tmp_path / "site.gpkg", layer="tanks", mode="a")
    assert "made-up values" in gisrisk("run", tmp_path, "-o", tmp_path / "out", "--cell", 10).stderr


@pytest.mark.parametrize("options", [("--example", "depot"), ("--crs", "EPSG:32637")])
def test_a_project_is_started_without_fiona(tmp_path, options):
    # In a process of its own, since this one has imported the package already.
    script = "import sys; sys.modules['fiona'] = None; from gisrisk.cli import main; main()"
    subprocess.run([sys.executable, "-c", script, "init", tmp_path, *options], check=True)
    assert stored.layers(tmp_path / "site.gpkg") == {*LAYERS, "layer_styles"}


@pytest.mark.parametrize(
    ("options", "words"), [((), "--crs"), (("--example", "depo"), '"depot"?'), (("--crs", "МСК-29"), "not a known")]
)
def test_a_bad_start_makes_nothing(tmp_path, options, words):
    assert words in gisrisk("init", tmp_path / "new", *options, status=2).stderr
    assert not (tmp_path / "new").exists()


def test_json_names_the_project_file(tmp_path):
    found = json.loads(gisrisk("init", tmp_path, "--example", "farm", "--json").stdout)
    assert found == {"folder": str(tmp_path), "project": str(tmp_path / "project.toml"), "example": "farm"}
