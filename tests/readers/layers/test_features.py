from typing import Annotated

import numpy as np
import pandas as pd
import pytest
import shapely
from pydantic import model_validator

from gisrisk.diagnostics import Where
from gisrisk.readers.project.files import read_project
from gisrisk.site.declaration import Label
from gisrisk.site.features import Bund, Feature, Roof, Tank
from gisrisk.site.layers import LAYERS
from tests.readers.projects import X, Y, errors, from_frames, layer, save, square, tanks

POINTS = [shapely.Point(X + 30 * i, Y) for i in range(3)]


def test_values_as_users_type_them():
    site = from_frames(
        tanks=tanks(name=7.0, volume_m3="1 500,5 м3", roof=" ПЛАВАЮЩАЯ ", level_m="", height_m=np.nan),
        bunds=layer(square(), height_m="1,5", congestion="IV"),
    )
    (tank,), (bund,) = site.features(Tank), site.features(Bund)
    assert (tank.name, tank.volume_m3, tank.roof, tank.level_m, tank.height_m) == (
        "7",
        1500.5,
        Roof.FLOATING,
        None,
        None,
    )
    assert (bund.height_m, bund.congestion, site.problems) == (1.5, 4, ())


def test_a_feature_with_errors_is_left_out_and_all_of_them_are_named(tmp_path):
    bad = tanks(*POINTS, name=["A", "B", None], volume_m3=["1,500", None, "900"], diameter_m=[-1, 12, 12])
    site = read_project(save(tmp_path, tanks=bad))
    assert [(tank.name, tank.where) for tank in site.features(Tank)] == [
        ("tanks 3", Where("site.gpkg", "tanks", '"tanks 3" (fid 3)'))
    ]
    assert [(problem.where.feature, problem.where.field, problem.message[:22]) for problem in site.problems] == [
        ('"A" (fid 1)', "volume_m3", '"1,500" may mean 1500 '),
        ('"A" (fid 1)', "diameter_m", "-1 is out of range: it"),
        ('"B" (fid 2)', "volume_m3", "A value is required."),
    ]


def test_a_missing_column_is_one_error():
    site = from_frames(tanks=tanks(*POINTS).drop(columns="volume_m3"))
    (error,) = errors(site.problems)
    assert "field volume_m3: The layer lacks this field" in error
    assert site.features(Tank) == ()


def test_defaults_fill_absent_and_empty_fields():
    source = {"fields": {"volume_m3": "V"}, "defaults": {"volume_m3": 50, "roof": "floating"}}
    frame = tanks(*POINTS[:2], V=[None, 70]).drop(columns="volume_m3")
    site = from_frames({"layers": {"tanks": source}}, tanks=frame)
    assert [(tank.volume_m3, tank.roof) for tank in site.features(Tank)] == [(50, "floating"), (70, "floating")]


def test_unknown_fields_are_kept_as_plain_values(tmp_path):
    frame = tanks(*POINTS[:2], built=pd.array([1985, None], dtype="Int64"), seen=pd.Timestamp("2020-01-02"))
    for site in (from_frames(tanks=frame), read_project(save(tmp_path, tanks=frame))):
        first, second = (tank.extra for tank in site.features(Tank))
        assert (repr(first["built"]), second["built"], first["seen"]) == ("1985", None, "2020-01-02T00:00:00")


class Crew(Feature):
    layer = "crews"
    label = Label("Crews", "Бригады")
    geometry_kinds = ()

    heads: Annotated[int, Label("Heads", "Численность")]
    at_night: Annotated[bool, Label("At night", "Ночная смена")] = False

    @model_validator(mode="after")
    def _not_alone_at_night(self):
        if self.at_night and self.heads < 2:
            raise ValueError("no one works alone at night")
        return self


@pytest.mark.parametrize("file", ["site.gpkg", "crews.csv", "crews.xlsx"])
def test_a_new_table_needs_only_its_declaration(tmp_path, monkeypatch, file):
    import pyogrio

    monkeypatch.setitem(LAYERS, "crews", Crew)
    table = pd.DataFrame({"Численность": [3, 1, 2], "Ночная смена": ["Да", "да", None]})
    save(tmp_path, "" if file == "site.gpkg" else f'[layers]\ncrews = {{ file = "{file}" }}', tanks=tanks())
    pyogrio.write_dataframe(table, tmp_path / file, layer="Бригады")
    site = read_project(tmp_path)
    assert [(crew.name, crew.heads, crew.at_night) for crew in site.features(Crew)] == [
        ("crews 1", 3, True),
        ("crews 3", 2, False),
    ]
    assert site.features(Crew)[0].geometry.wkt == "POINT EMPTY"
    assert [problem.message for problem in site.problems] == ["No one works alone at night."]


def test_a_point_before_three_digits_is_doubted_in_a_layer_with_decimal_commas():
    assert from_frames(tanks=tanks(volume_m3="1.500", diameter_m="1.5")).features(Tank)[0].volume_m3 == 1.5
    (error,) = errors(from_frames(tanks=tanks(volume_m3="1.500", diameter_m="12,5")).problems)
    assert "Write 1500 or 1.5." in error
