from pathlib import Path

import geopandas
import numpy as np
import pytest
import shapely
from pyproj import Geod

import gisrisk
from tests.qgis import geopackage_faults

GAS = {"substance": "methane", "diameter_mm": 530, "pressure_kpa": 5400, "wall_mm": 8, "depth_m": 1.1}


@pytest.mark.parametrize(("start", "end"), [((30, 56), (73, 66)), ((60, 61), (85, 61)), ((170, 64), (-172, 67))])
def test_a_line_across_many_zones_stays_true_to_scale(start, end):
    geod = Geod(ellps="WGS84")
    points = np.array([start, *geod.npts(*start, *end, 19), end]) % 360
    pieces = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
    lines = geopandas.GeoDataFrame([GAS] * len(pieces), geometry=pieces, crs=4326)
    project = gisrisk.from_frames({"climate": {"temperature_c": 30, "calm_pct": 100}}, {"trunk_lines": lines})
    on_ground_m = np.array(geod.line_lengths(*points.T))
    assert np.abs(lines.to_crs(project.crs).length / on_ground_m - 1).max() <= 0.005


def test_the_results_of_a_long_line_lie_in_their_place_in_qgis(qgis, tmp_path):
    route = Geod(ellps="WGS84").npts(52, 63, 88, 57, 12)
    ends = [route[1], route[-2]]
    houses = shapely.points(ends)
    layers = {
        "trunk_lines": geopandas.GeoDataFrame([GAS], geometry=[shapely.LineString(route)], crs=4326),
        "zones": geopandas.GeoDataFrame([{"kind": "residential", "people": 50}] * 2, geometry=houses, crs=4326),
    }
    project = gisrisk.from_frames({"climate": {"temperature_c": 30, "calm_pct": 100}}, layers)
    assert "oblique Mercator" in project.crs.name
    project.run(tmp_path / "out", cell_m=500)
    assert geopackage_faults(tmp_path / "out/results.gpkg") == ""

    request = {
        "profile": tmp_path / "qgis",
        "out": tmp_path / "out",
        "places": [*ends, (ends[0][0], ends[0][1] + 0.05)],
    }
    seen = qgis.run(Path(__file__).with_name("qgis_place_probe.py"), request)
    assert [risk > 1e-7 for risk in seen["risks"][:2]] == [True, True]
    assert not seen["risks"][2]
    # A found section is centred on its house to within a twentieth of its reach, some 60 m.
    assert np.array(sorted(seen["section_centres"])) == pytest.approx(np.array(ends), abs=1e-3)
    assert seen["project_is_in_the_rasters_system"]
