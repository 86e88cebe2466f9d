"""Reading changes no input and leaves nothing beside it, and QGIS's looking at an input changes no result."""

import gzip
import shutil
from pathlib import Path

import pytest

import gisrisk
from gisrisk.readers.project.files import read_project
from gisrisk.site.features import Tank
from tests.readers.projects import UTM, editing, errors, save, tanks

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning:pyogrio", "ignore::UserWarning")


def snapshot(folder):
    """A folder's own time also shows a file that came and went."""
    return {
        path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes()) for path in [folder, *folder.rglob("*")]
    }


def read_and_compare(folder):
    before = snapshot(folder)
    try:
        return read_project(folder)
    finally:
        assert snapshot(folder) == before


def naming(folder, file):
    return save(folder, f'[layers]\ntanks = {{ file = "{file}", crs = "{UTM}" }}')


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "shp.zip", "tab", "mif", "geojson", "fgb", "gdb", "sqlite", "gml"])
def test_every_format(tmp_path, suffix):
    tanks().to_file(tmp_path / f"t.{suffix}", driver="OpenFileGDB" if suffix == "gdb" else None)
    (tmp_path / "t.xsd").unlink(missing_ok=True)  # Without it, GDAL saves a schema of its own.
    site = read_and_compare(naming(tmp_path, f"t.{suffix}"))
    assert (len(site.features(Tank)), errors(site.problems)) == (1, [])


def test_packed_gml(tmp_path):
    tanks().to_file(tmp_path / "plain.gml")
    (tmp_path / "t.gml.gz").write_bytes(gzip.compress((tmp_path / "plain.gml").read_bytes()))
    assert len(read_and_compare(naming(tmp_path, "t.gml.gz")).features(Tank)) == 1


def test_a_lost_index_is_not_restored_though_the_environment_asks(tmp_path, monkeypatch):
    monkeypatch.setenv("SHAPE_RESTORE_SHX", "YES")
    tanks().to_file(tmp_path / "t.shp")
    (tmp_path / "t.shx").unlink()
    with pytest.raises(gisrisk.InputError, match=r"t\.shx"):
        read_and_compare(naming(tmp_path, "t.shp"))


def test_a_geopackage_that_is_open_is_read_with_its_saved_edits(tmp_path):
    with editing(save(tmp_path, tanks=tanks())) as editor:
        editor.execute("PRAGMA journal_mode = WAL")
        editor.execute("UPDATE tanks SET volume_m3 = 777")
        assert read_and_compare(tmp_path).features(Tank)[0].volume_m3 == 777
    assert read_and_compare(tmp_path).features(Tank)[0].volume_m3 == 777


def test_an_edit_that_a_crash_cut_short_is_neither_read_nor_undone(tmp_path):
    with editing(save(tmp_path / "site", tanks=tanks())) as editor:
        editor.executescript("PRAGMA cache_size = 1; BEGIN; UPDATE tanks SET volume_m3 = 777")
        editor.execute("CREATE TABLE spill AS SELECT zeroblob(300000)")  # Forces the edit out into the file.
        crashed = shutil.copytree(tmp_path / "site", tmp_path / "crashed")
    assert (crashed / "site.gpkg-journal").exists()
    assert read_and_compare(crashed).features(Tank)[0].volume_m3 == 1000


def test_the_results_are_the_same_while_qgis_has_the_site_open_and_after(qgis, tmp_path):
    def results(folder):
        before = snapshot(folder)
        summary = gisrisk.load(folder).assess()
        assert snapshot(folder) == before
        return summary | {"timings_s": None}

    folder, held = tmp_path / "station", tmp_path / "held"
    gisrisk.init(folder, example="station")
    original = results(folder)
    request = {"folder": folder, "copy": held, "profile": tmp_path / "profile"}
    assert qgis.run(Path(__file__).with_name("qgis_open_probe.py"), request) > 0
    assert (held / "site.gpkg").read_bytes()[18:20] == b"\2\2"  # QGIS has turned on SQLite's log.
    assert original["inputs_sha256"]
    assert results(held) == results(folder) == original


@pytest.mark.parametrize("journal", ["DELETE", "WAL"])
def test_a_geopackage_in_a_read_only_folder(tmp_path, journal):
    """An administrator may write anywhere, so the folder is also shown to be untouched."""
    save(tmp_path, tanks=tanks())
    with editing(tmp_path) as qgis:
        qgis.execute(f"PRAGMA journal_mode = {journal}")
    (tmp_path / "site.gpkg").chmod(0o444)
    tmp_path.chmod(0o555)
    try:
        site = read_and_compare(tmp_path)
        assert (len(site.features(Tank)), site.problems) == (1, ())
    finally:
        tmp_path.chmod(0o755)


def test_an_export_does_not_replace_the_prj_that_the_project_names(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "risk.prj").write_text(UTM)
    project = gisrisk.load(save(tmp_path, r"crs = 'out\risk.prj'", tanks=tanks()))
    with pytest.raises(gisrisk.InputError, match=r"risk\.prj"):
        project.run(tmp_path / "out", cell_m=20, export=["dxf"])
    assert (tmp_path / "out" / "risk.prj").read_text() == UTM
