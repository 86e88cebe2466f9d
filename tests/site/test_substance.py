import pytest

from gisrisk.physics.release.vapour import vapour_pressure_kpa
from gisrisk.site.substance import Substance, Substances

BUILT_IN = Substances()
NAMING = {"name_en", "name_ru", "aliases", "grades", "sources"}


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("Бензин", "gasoline"),
        ("дизельное топливо", "diesel"),
        ("Fuel oil", "fuel_oil"),
        ("МАЗУТ", "fuel_oil"),
        ("нефть", "crude_oil"),
    ],
)
def test_substances_are_found_by_english_and_russian_names(name, key):
    assert BUILT_IN[name] is BUILT_IN[key]


@pytest.mark.parametrize("key", BUILT_IN)
def test_every_figure_cites_one_source(key):
    substance = BUILT_IN[key]
    assert sorted(name for cited in substance.sources for name in cited.of) == sorted(
        substance.model_fields_set - NAMING
    )


@pytest.mark.parametrize("key", [key for key in BUILT_IN if BUILT_IN[key].critical_temperature_k])
def test_a_pure_substance_boils_at_atmospheric_pressure(key):
    substance = BUILT_IN[key]
    assert vapour_pressure_kpa(substance.antoine, substance.boiling_point_c) == pytest.approx(101.325, rel=0.05)


def test_a_project_changes_a_built_in_substance_under_any_of_its_names():
    changed = Substances({"бензин": Substance(density_kg_m3=700)})["gasoline"]
    assert (changed.density_kg_m3, changed.molar_mass) == (700, 95.3)
    assert [cited.source for cited in changed.sources if "density_kg_m3" in cited.of] == ["project.toml"]


def test_a_grades_table_changes_that_grade_alone():
    own = {"ДТЛ": Substance(flash_point_c=65), "дтз": Substance(flash_point_c=40), "ДТ": Substance(density_kg_m3=830)}
    known = Substances(own)
    found = [known[name] for name in ("ДТЛ", "Дизельное топливо ДТЛ", "ДТЗ", "diesel")]
    assert [(each.flash_point_c, each.density_kg_m3) for each in found] == [(65, 830), (65, 830), (40, 830), (35, 830)]
    assert known["бензин АИ-95"] is known["gasoline"]
