import pytest

from gisrisk.readers.project.files import read_project
from gisrisk.site.features import Tank, Zone
from tests.readers.projects import errors, layer, problems_of, save, square, tanks, warnings, zones


def test_finds_layers_by_russian_names_and_ignores_strangers(tmp_path):
    site = read_project(save(tmp_path, РЕЗЕРВУАРЫ=tanks(), Zones=zones(), roads=layer(square())))
    assert (len(site.features(Tank)), len(site.features(Zone)), site.problems) == (1, 1, ())


@pytest.mark.parametrize("name", ["zone", "Жилые зоны", "zones_2024"])
def test_a_layer_that_resembles_ours_gets_a_warning(tmp_path, name):
    (warning,) = warnings(problems_of(save(tmp_path, tanks=tanks(), **{name: zones()})))
    assert f'zones = {{ layer = "{name}" }}' in warning
    site = read_project(save(tmp_path, f'[layers]\nzones = {{ layer = "{name}" }}'))
    assert (len(site.features(Zone)), site.problems) == (1, ())


def test_a_layer_that_another_file_replaces_gets_a_warning(tmp_path):
    zones().to_file(tmp_path / "town.shp")
    (warning,) = warnings(problems_of(save(tmp_path, '[layers]\nzones = { file = "town.shp" }', zones=zones())))
    assert "the zones come from town.shp" in warning


def test_two_layers_for_one_role_are_an_error(tmp_path):
    (error,) = errors(problems_of(save(tmp_path, zones=zones(), tanks=tanks(), резервуары=tanks())))
    assert "may each hold the tanks" in error


def test_a_named_layer_must_exist(tmp_path):
    toml = '[layers]\nzones = { layer = "hauses" }'
    (error,) = errors(problems_of(save(tmp_path, toml, tanks=tanks(), houses=zones())))
    assert 'Did you mean "houses"?' in error


def test_the_site_may_be_a_folder_of_shapefiles(tmp_path):
    (tmp_path / "layers").mkdir()
    tanks(name="Р-1").to_file(tmp_path / "layers" / "Резервуары.shp", encoding="cp1251")
    assert read_project(save(tmp_path, 'site = "layers"')).features(Tank)[0].name == "Р-1"


@pytest.mark.parametrize("field", ["Вещество", "people"])
def test_a_stranger_with_our_fields_gets_a_warning(tmp_path, field):
    (warning,) = warnings(problems_of(save(tmp_path, tanks=tanks(), Цистерны=layer(square(), **{field: "1"}))))
    assert "layer Цистерны: The layer is not used" in warning
