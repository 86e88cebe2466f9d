import sqlite3
from contextlib import closing

import numpy as np
import pytest
import shapely

from gisrisk.writers.output.folder import replacing
from gisrisk.writers.vector.layer_file import write_table
from tests.writers.full_disk import files_limited_to

POINTS = shapely.points(np.arange(4000.0).reshape(-1, 2))


def write(folder):
    with replacing(folder) as staging:
        write_table(staging / "points.gpkg", "points", {}, POINTS, crs="EPSG:32637", geometry_type="Point")
    with closing(sqlite3.connect(folder / "points.gpkg")) as database:
        return database.execute("SELECT count(*) FROM points JOIN rtree_points_geom ON id = fid").fetchone()[0]


@pytest.mark.parametrize("share", [0.01, 0.2, 0.4, 0.6, 0.8, 0.99])
def test_a_geopackage_that_does_not_fit_is_never_taken_for_whole(tmp_path, share):
    write(tmp_path)
    whole = (tmp_path / "points.gpkg").read_bytes()
    with files_limited_to(share * len(whole)), pytest.raises(OSError, match="Free some space"):
        write(tmp_path)
    assert (tmp_path / "points.gpkg").read_bytes() == whole


@pytest.mark.parametrize("name", ["!Проекты", "a;b", "maps.zip", "50% #1 [x]"])
def test_gdal_writes_into_an_existing_folder_of_any_name(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).mkdir()
    assert write(tmp_path / name) == len(POINTS)
    assert list(tmp_path.iterdir()) == [tmp_path / name]
