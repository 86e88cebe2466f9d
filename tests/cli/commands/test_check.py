import geopandas

from tests.cli.commands.test_run import edit
from tests.cli.invoking import gisrisk


def test_a_sound_project_passes(depot):
    assert "No errors; no warnings." in gisrisk("check", depot / "project.toml").stdout


def test_every_problem_is_listed_at_once(depot):
    edit(depot, "spread_per_m", "spred_per_m")
    (depot / "wind.csv").write_text("direction,speed_ms,frequency_pct\nN,5,40\n")
    tanks = geopandas.read_file(depot / "site.gpkg", layer="tanks")
    tanks.loc[0, "volume_m3"], tanks.loc[1, "substance"], tanks.loc[2, "temperature_c"] = -1, "мазуд", 400
    tanks.to_file(depot / "site.gpkg", layer="tanks")
    errors = [line for line in gisrisk("check", depot, status=2).stderr.splitlines() if line.startswith("error: ")]
    for words in ('"spread_per_m"?', "wind.csv", '"Tank 1" (fid 1), field volume_m3', '"мазут"?', "boils at 400 °C"):
        assert sum(words in line for line in errors) == 1, words


def test_a_missing_project_is_named(tmp_path):
    assert "nowhere" in gisrisk("check", tmp_path / "nowhere", status=2).stderr
