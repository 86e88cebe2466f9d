import pytest

from gisrisk.diagnostics import Where
from gisrisk.readers.layers.names import match_columns
from gisrisk.site.buildings import Room
from gisrisk.site.features import Pipe, Tank, TrunkLine, Zone
from tests.readers.projects import errors, warnings


def match(model, *columns, **options):
    problems = []
    return match_columns(model, columns, Where(), problems, **options), problems


@pytest.mark.parametrize(
    ("model", "column", "field"),
    [
        (Tank, "VOLUME_M3", "volume_m3"),
        (Tank, "Volume", "volume_m3"),
        (Tank, "Объем (м3)", "volume_m3"),
        (Tank, "ОБЪЁМ, м³", "volume_m3"),
        (Tank, "объем_куб.м", "volume_m3"),
        (Tank, "Температура, °С", "temperature_c"),
        (Tank, "temperatur", "temperature_c"),
        (Tank, "Взлив, м", "level_m"),
        (Tank, "Вещес", "substance"),
        (Tank, "Наименован", "name"),
        (Pipe, "Ду, мм", "diameter_mm"),
        (Pipe, "diameter", "diameter_mm"),
        (Pipe, "Давление [кПа]", "pressure_kpa"),
        (Pipe, "pressure_k", "pressure_kpa"),
        (Pipe, "Время отключения, с", "shutoff_s"),
        (Pipe, "Расход, м3/ч", "flow_m3h"),
    ],
)
def test_finds_a_field_by_any_of_its_names(model, column, field):
    assert match(model, "comment", column) == ({field: 1}, [])


@pytest.mark.parametrize(
    ("model", "column", "field"),
    [
        (Pipe, "Давление, МПа", "pressure_kpa"),
        (Pipe, "Давление, кгс/см²", "pressure_kpa"),
        (Pipe, "pressure_bar", "pressure_kpa"),
        (Pipe, "diameter_m", "diameter_mm"),
        (Pipe, "Время отключения, мин", "shutoff_s"),
        (Pipe, "Расход, м3/с", "flow_m3h"),
        (Tank, "Объём, тыс. м3", "volume_m3"),
        (Tank, "Температура, K", "temperature_c"),
        (Tank, "Орошение, %", "cooling"),
    ],
)
def test_another_unit_is_an_error(model, column, field):
    found, problems = match(model, column)
    assert found == {field: None}
    assert "another unit" in errors(problems)[0]


def test_another_unit_beside_ours_is_only_a_spare_column():
    assert match(Pipe, "Давление, МПа", "Давление, кПа") == ({"pressure_kpa": 1}, [])


def test_a_shapefile_cuts_the_unit():
    assert match(Pipe, "diameter_m", cuts_names=True) == ({"diameter_mm": 0}, [])
    assert match(Pipe, "pressure_m", cuts_names=True)[0] == {"pressure_kpa": None}
    for column in ("Давление,", "Давле"):
        found, problems = match(Pipe, column, cuts_names=True)
        assert found == {"pressure_kpa": 0}
        assert "taken as pressure_kpa, in kPa" in warnings(problems)[0]


def test_two_candidates_are_an_error_until_one_is_chosen():
    assert 'Both "volume" and "Объём"' in errors(match(Tank, "volume", "Объём")[1])[0]
    assert match(Tank, "volume", "Объём", chosen={"volume_m3": "объем"}) == ({"volume_m3": 1}, [])


def test_a_chosen_column_must_exist_and_its_unit_is_questioned():
    assert 'Did you mean "VOL1"' in errors(match(Tank, "VOL1", chosen={"volume_m3": "VOL"})[1])[0]
    assert "another unit" in warnings(match(Pipe, "P, МПа", chosen={"pressure_kpa": "P, МПа"})[1])[0]


@pytest.mark.parametrize("column", ["levl_m", "Уровен", "Уровень налива, мм"])
def test_a_near_miss_gets_a_warning(column):
    found, problems = match(Tank, column)
    assert found == {}
    assert "resembles level_m" in warnings(problems)[0]


@pytest.mark.parametrize(
    ("model", "column", "field"),
    [(TrunkLine, "Переход", "crossing"), (Room, "Кат", "category"), (Zone, "Людей", "people")],
)
def test_a_shortened_name_gets_a_warning(model, column, field):
    assert f"resembles {field}" in warnings(match(model, column)[1])[0]
