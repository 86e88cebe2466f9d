import pytest
from pyproj import CRS

from gisrisk.readers.project.files import read_project
from gisrisk.site.features import Tank
from tests.readers.projects import MSK, save, tanks


@pytest.mark.parametrize("toml", ['site = "layers"', '[layers]\ntanks = { file = "layers/tanks.shp" }'])
@pytest.mark.parametrize("encoding", ["cp1251", "utf-8-sig"])
def test_a_prj_may_name_its_system_in_russian(tmp_path, encoding, toml):
    (tmp_path / "layers").mkdir()
    tanks().to_crs(MSK).to_file(tmp_path / "layers" / "tanks.shp")
    wkt = CRS(MSK).to_wkt("WKT1_GDAL").replace("unknown", "МСК-29 зона 2", 1)
    (tmp_path / "layers" / "tanks.prj").write_text(wkt, encoding=encoding)
    site = read_project(save(tmp_path, toml))
    assert (site.crs.name, len(site.features(Tank)), site.problems) == ("МСК-29 зона 2", 1, ())
