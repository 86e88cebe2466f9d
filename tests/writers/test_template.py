import re
import tomllib
from typing import Annotated

import pytest
from pyproj import CRS

from gisrisk.api.start import examples
from gisrisk.diagnostics import InputError
from gisrisk.readers.project.files import read_project
from gisrisk.resources import EXAMPLES
from gisrisk.site.declaration import Label, field_specs
from gisrisk.site.features import Feature
from gisrisk.site.layers import LAYERS
from gisrisk.site.settings import Settings
from gisrisk.writers.template import write_example, write_template
from tests.qgis import geopackage_faults
from tests.writers import stored
from tests.writers.made_up import MSK_29


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("template") / "Нефтебаза №1"
    write_template(folder, MSK_29)
    return folder


def project_text(folder):
    return (folder / "project.toml").read_text(encoding="utf-8")


def test_the_settings_are_valid_and_the_climate_is_marked(folder):
    text = project_text(folder)
    assert Settings.model_validate(tomllib.loads(text)).name == "Нефтебаза №1"
    assert re.findall(r"^(\w+) = .*# PLACEHOLDER", text, re.MULTILINE) == list(tomllib.loads(text)["climate"])


def test_the_commented_keys_show_their_defaults(folder):
    text = project_text(folder)
    uncommented, count = re.subn(r"^# (\w+ = (?!\.\.\.))", r"\1", text, flags=re.MULTILINE)
    assert count > 10
    with_keys, without = (Settings.model_validate(tomllib.loads(each)).model_dump() for each in (uncommented, text))
    assert with_keys == without


@pytest.mark.parametrize("layer", LAYERS)
def test_each_layer_is_empty_with_all_its_fields_and_the_datum_shift(folder, layer):
    path = folder / "site.gpkg"
    assert stored.rows(path, layer) == []
    assert set(stored.fields(path, layer)) == {spec.name for spec in field_specs(LAYERS[layer])}
    if LAYERS[layer].geometry_kinds:
        assert stored.geometry_type(path, layer) in ("POINT", "LINESTRING", "POLYGON")
        assert stored.crs(path, layer).coordinate_operation.towgs84[:3] == [23.57, -140.95, -79.8]


def test_the_fields_that_must_be_filled_in_come_first(folder):
    assert list(stored.fields(folder / "site.gpkg", "tanks"))[:4] == ["name", "substance", "volume_m3", "diameter_m"]


@pytest.mark.parametrize("name", examples())
def test_a_copied_example_has_every_layer_and_the_same_features(tmp_path, name):
    write_example(tmp_path, EXAMPLES / name)
    assert stored.layers(tmp_path / "site.gpkg") == {*LAYERS, "layer_styles"}
    copy, original = read_project(tmp_path), read_project(EXAMPLES / name)
    for layer in LAYERS:
        assert copy.layers.get(layer, ()) == original.layers.get(layer, ())
    assert (copy.crs, copy.problems) == (original.crs, original.problems)


def test_a_new_table_needs_only_its_declaration(tmp_path, monkeypatch):
    class Shift(Feature):
        layer, label, geometry_kinds = "shifts", Label("Shifts", "Смены"), ()
        at_night: Annotated[bool, Label("At night", "Ночью")] = False
        heads: Annotated[int | None, Label("Heads", "Человек")] = None

    monkeypatch.setitem(LAYERS, "shifts", Shift)
    write_template(tmp_path, CRS("EPSG:32637"))
    path = tmp_path / "site.gpkg"
    assert stored.fields(path, "shifts") == {"name": "TEXT", "at_night": "BOOLEAN", "heads": "MEDIUMINT"}
    assert stored.geometry_type(path, "shifts") is None


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "wind.csv").write_text("mine")
    with pytest.raises(InputError, match=r"wind\.csv"):
        write_template(tmp_path, MSK_29)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("wind.csv", "mine")]


def test_gdal_finds_the_file_valid(folder):
    assert geopackage_faults(folder / "site.gpkg") == ""
