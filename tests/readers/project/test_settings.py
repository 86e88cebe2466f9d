import re

import pytest

from gisrisk.readers.project.files import read_project
from tests.readers.projects import CLIMATE, errors, problems_of, save, tanks


@pytest.fixture
def folder(tmp_path):
    return save(tmp_path, tanks=tanks())


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        ("congestoin = 2", 'field congestoin: There is no such key. Did you mean "congestion"?'),
        ('[trees]\nevent = "rupture"', "Head each with [[trees]]"),
        ('[[trees]]\nevent = "a/b"\nfrequency = 1', 'trees.event (tree 1): "a/b" is not allowed: a name takes'),
        (
            '[[trees]]\nevent = "a"\nbranches = [{chance = 0, fire = "none"}, {chance = 1, fire = 1}]',
            "field trees.branches.fire (tree 1, branch 2):",
        ),
        ("[metod]", 'Did you mean "method"?'),
        ('[method]\neditoin = "404"', 'field method.editoin: There is no such key. Did you mean "edition"?'),
        ("[grid]\ncell = 2", 'Did you mean "cell_m"?'),
        ("[grid]\ncongestion = 2", "It belongs at the top"),
        ("cell_m = 2", "It belongs under [grid]."),
        (
            "[substances.own]\nmolar_mas = 90",
            'substances.own.molar_mas: There is no such key. Did you mean "molar_mass"',
        ),
        ('[layers]\ntank = { layer = "tanks" }', 'no such layer. Did you mean "tanks"?'),
        ("[layers]\ntanks = { swap_axis = true }", 'Did you mean "swap_axes"?'),
        ('[layers]\ntanks = { fields = { volume_m = "V" } }', 'Did you mean "volume_m3"?'),
        ('[layers]\ntanks = { defaults = { rof = "fixed" } }', 'Did you mean "roof"?'),
        ('[layers]\ntanks = { defaults = { roof = "flat" } }', '"flat" is not one of: fixed, floating'),
        ('[layers]\ntanks = "tanks.shp"', "must be a table"),
        ("layers = 3", "must be a table"),
        ("spread_per_m = 0", "0 is out of range: it must be more than 0 1/m."),
        ("spread_per_m = nan", "must be a finite number"),
        ("congestion = 2.5", "must be a whole number"),
        ('[method]\nleak_pool = "bnd"', 'must be "spread" or "bund". Did you mean "bund"?'),
        ("[grid]\nextent = [5, 5, 0, 0]", "grid.extent: Give west, south, east and north, in that order."),
        ("[grid]\nextent = [0, 0]", "too short"),
        ("[grid]\nlevels = [2]", "at most 1"),
        ("format = 2\nnovelty = 1", "Upgrade gisrisk."),
        ('[layers]\nzones = { file = "C:\\Users\\town.shp" }', "Write the path with /"),
        ('[layers]\nzones = { file = "data\\town.shp" }', "Write the path with /"),
        ("spread_per_m = 2,5", "decimal point"),
        ("name = «Склад»", "straight quotes"),
        ("name = Depot", "Put text in quotes"),
        ("[substances.нефть]", "Russian name in quotes"),
        ("special_process = True", "small letters"),
        ("[climate]", "once"),
    ],
)
def test_names_the_fault_and_gives_a_hint(folder, toml, message):
    (error,) = errors(problems_of(save(folder, toml)))
    assert message in error


@pytest.mark.parametrize(
    ("toml", "code", "russian"),
    [
        ("spread_per_m = 2,5", "toml-decimal-comma", "Отделяйте дробную часть числа точкой"),
        ("[climate]", "toml-key-given-twice", "Ключ или раздел задан повторно в строке"),
        ("spread_per_m = 0", "value-out-of-range", "оно должно быть больше 0 м⁻¹."),
        ('[method]\nleak_pool = "bnd"', "value-not-allowed", '"spread" или "bund". Возможно, имелось в виду "bund"?'),
        ('[[trees]]\nevent = "a/b"\nfrequency = 1', "name-has-forbidden-signs", "поле trees.event (дерево 1): Имя"),
        ('[layers]\ntanks = { defaults = { roof = "flat" } }', "layer-default-unreadable", "нет среди допустимых"),
    ],
)
def test_an_error_has_its_own_code_and_russian_text(folder, toml, code, russian):
    (problem,) = problems_of(save(folder, toml))
    assert problem.code == code
    assert russian in problem.in_language("ru")


def test_a_validators_message_becomes_a_russian_sentence(folder):
    (problem,) = problems_of(save(folder, "[grid]\nextent = [5, 5, 0, 0]"))
    assert re.search(r"поле grid\.extent: [А-Я].*\.$", problem.in_language("ru"))


def test_right_keys_survive_beside_wrong_ones(folder):
    site = read_project(save(folder, "congestion = 2\n[method]\nedition = 404\nescalate = true\n[grid]\ncell_m = 2"))
    assert len(errors(site.problems)) == 1
    assert (site.settings.congestion, site.settings.method.edition, site.settings.grid.cell_m) == (2, "404", 2)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251", "cp866"])
def test_reads_what_notepad_saves(folder, encoding):
    text = f"name = \"Склад мазута\"\nsite = '.\\site.gpkg'\n{CLIMATE}".replace("\n", "\r\n")
    (folder / "project.toml").write_bytes(text.encode(encoding))
    site = read_project(folder)
    assert (site.settings.name, site.problems) == ("Склад мазута", ())
