import json
import tracemalloc
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np
import pyogrio
import pyproj
import pytest
import rasterio
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from gisrisk.diagnostics import InputError
from gisrisk.field.grid import Grid, Tile
from gisrisk.writers.raster import CLASSIC, RasterWriter
from gisrisk.writers.vector.layer_file import Layer, write_layers
from tests.assessment.tiles import grid_of, tiles_of
from tests.qgis import cog_faults

MSK = (
    "+proj=tmerc +lat_0=0 +lon_0=38.03333333333 +k=1 +x_0=2400000 +y_0=-6511057.628 +ellps=krass "
    "+towgs84=23.57,-140.95,-79.8,0,0.35,0.79,-0.22 +units=m"
)
# A datum that GDAL knows, with a shift 20 m from the one that it would choose.
MSK_ON_PULKOVO = (
    'PROJCS["МСК-29 зона 2",GEOGCS["Pulkovo 1942",DATUM["Pulkovo_1942",SPHEROID["Krassowsky 1940",6378245,298.3],'
    'TOWGS84[43.57,-140.95,-79.8,0,0.35,0.79,-0.22]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],'
    'AUTHORITY["EPSG","4284"]],PROJECTION["Transverse_Mercator"],PARAMETER["latitude_of_origin",0],'
    'PARAMETER["central_meridian",38.03333333333],PARAMETER["scale_factor",1],PARAMETER["false_easting",2400000],'
    'PARAMETER["false_northing",-6511057.628],UNIT["metre",1],AXIS["X",NORTH],AXIS["Y",EAST]]'
)
# A zone of Gauss-Krüger with another false easting, and the zone's code left in.
EDITED_ZONE = pyproj.CRS("EPSG:28407").to_wkt().replace("7500000", "2400000")
PLACES = pytest.mark.parametrize(
    ("crs", "east", "north"),
    [
        (MSK, 2519218, 651420),
        (MSK_ON_PULKOVO, 2519218, 651420),
        ("EPSG:28407", 7550000, 7160000),
        (EDITED_ZONE, 2450000, 7160000),
        ("EPSG:28402", 2519200, 6000000),
    ],
    ids=["msk", "msk on Pulkovo", "north first", "edited zone", "retired code"],
)
CORNER_IN_QGIS = """
import json, sys
from qgis.core import *
application = QgsApplication([], False)
application.initQgis()
layer = QgsRasterLayer(sys.argv[1])
to_degrees = QgsCoordinateTransform(layer.crs(), QgsCoordinateReferenceSystem("EPSG:4326"), QgsProject.instance())
corner = to_degrees.transform(layer.extent().xMinimum(), layer.extent().yMaximum())
print(json.dumps([corner.x(), corner.y(), layer.dataProvider().sample(layer.extent().center(), 1)[0]]))
"""


def write(path, grid, tiles, crs="EPSG:32637"):
    with RasterWriter(path, grid, pyproj.CRS(crs), description="Potential risk", unit="1/year") as raster:
        for tile in tiles:
            raster.write(tile)
    return path


def patchy(shape, seed=0):
    """Noise over the whole range of risk, with squares of zeros."""
    random = np.random.default_rng(seed)
    present = (random.random((6, 6)) < 0.6)[tuple(np.indices(shape) // 256)]
    return (present * 10 ** random.uniform(-30, -2, shape)).astype(np.float32)


def greatest_of(values, side):
    by_rows = np.maximum.reduceat(values, range(0, values.shape[0], side), axis=0)
    return np.maximum.reduceat(by_rows, range(0, values.shape[1], side), axis=1)


SIDES = st.sampled_from([1, 255, 256, 257, 513, 1100])


@settings(max_examples=15)
@given(st.tuples(SIDES, SIDES), st.sampled_from([256, 512, 1024]), st.integers(0, 99))
def test_cells_are_exact_and_overviews_hold_the_greatest(tmp_path, shape, tile, seed):
    values = patchy(shape, seed)
    path = write(tmp_path / "risk.tif", grid_of(values, west=500_000), tiles_of(values, tile))
    with rasterio.open(path) as raster:
        assert np.array_equal(raster.read(1), values)
        overview_count = len(raster.overviews(1))
    assert overview_count == {257: 1, 513: 2, 1100: 3}.get(max(shape), 0)
    for index in range(overview_count):
        with rasterio.open(path, overview_level=index) as overview:
            assert np.array_equal(overview.read(1), greatest_of(values, 2 ** (index + 1)))


def test_the_file_does_not_depend_on_the_tiles(tmp_path):
    values = patchy((1100, 700))
    small = write(tmp_path / "small.tif", grid_of(values, 2), tiles_of(values, 256))
    large = write(tmp_path / "large.tif", grid_of(values, 2), tiles_of(values, 1024, omit_zeros=False))
    assert small.read_bytes() == large.read_bytes()


def test_the_file_describes_itself_and_stands_alone(tmp_path):
    path = write(tmp_path / "риск.tif", Grid(500_000, 7_000_000, 2.5, 4, 2), [])
    assert list(tmp_path.iterdir()) == [path]
    with rasterio.open(path) as raster:
        assert (raster.dtypes, raster.nodata, raster.crs.to_epsg()) == (("float32",), None, 32637)
        assert (raster.descriptions, raster.units) == (("Potential risk",), ("1/year",))
        assert raster.bounds == (500_000, 6_999_995, 500_010, 7_000_000)
        assert raster.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
        assert raster.read(1, masked=True).tolist() == [[0] * 4] * 2


@pytest.mark.parametrize("case", ["patchy", "one cell", "all zero", "beyond 4 GiB"])
def test_gdal_finds_it_a_valid_cog(tmp_path, monkeypatch, case):
    values = {"one cell": np.ones((1, 1)), "all zero": np.zeros((600, 600))}.get(case, patchy((1100, 700)))
    if case == "beyond 4 GiB":
        monkeypatch.setattr("gisrisk.writers.raster.CLASSIC", replace(CLASSIC, max_bytes=1000))
    path = write(tmp_path / "risk.tif", grid_of(values, west=500_000), tiles_of(values))
    assert path.read_bytes().startswith(b"II+" if case == "beyond 4 GiB" else b"II*")
    with rasterio.open(path) as raster:
        assert np.array_equal(raster.read(1), values)
    assert cog_faults(path) == ""


def degrees(crs, east, north):
    return pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(east, north)


@PLACES
def test_it_lands_in_place_in_gdal(tmp_path, crs, east, north):
    with rasterio.open(write(tmp_path / "risk.tif", Grid(east, north, 2, 3, 3), [], crs)) as raster:
        corner = degrees(raster.crs.to_wkt(version="WKT2_2019"), raster.bounds.left, raster.bounds.top)
    assert corner == pytest.approx(degrees(crs, east, north), abs=1e-7)


@PLACES
def test_it_lands_in_place_in_qgis(qgis, tmp_path, crs, east, north):
    path = write(tmp_path / "risk.tif", Grid(east, north, 2, 3, 3), tiles_of(np.eye(3) * 2**-20), crs)
    *corner, value = json.loads(qgis.call("-c", CORNER_IN_QGIS, path).stdout)
    assert corner == pytest.approx(degrees(crs, east, north), abs=1e-7)
    assert value == 2**-20


@PLACES
def test_a_geopackage_lands_in_the_same_place(tmp_path, recwarn, crs, east, north):
    layer = Layer("places", "Point", [shapely.Point(east, north)], {}, Element("qgis"))
    write_layers(tmp_path / "places.gpkg", pyproj.CRS(crs), [layer])
    assert [str(each.message) for each in recwarn] == []
    stored = pyogrio.read_info(tmp_path / "places.gpkg", layer="places")["crs"]
    assert degrees(stored, east, north) == pytest.approx(degrees(crs, east, north), abs=1e-7)


def test_a_system_that_geotiff_cannot_hold_is_refused(tmp_path):
    with pytest.raises(InputError, match="can't hold the coordinate system"):
        write(tmp_path / "risk.tif", Grid(0, 0, 2, 3, 3), [], "+proj=eqearth +lon_0=40 +ellps=WGS84")


def test_size_and_memory_follow_the_tiles_present(tmp_path):
    block = np.full((256, 256), 2**-20, np.float32)
    tracemalloc.start()
    path = write(tmp_path / "risk.tif", Grid(0, 0, 10, 40_000, 40_000), (Tile(i, i, block) for i in (0, 25_600)))
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak_bytes < 20e6
    assert path.stat().st_size < 1e6
    with rasterio.open(path) as raster:
        assert raster.read(1, window=((25_600, 25_601), (25_599, 25_601))).tolist() == [[0, 2**-20]]


def test_an_interruption_leaves_the_earlier_file_and_nothing_else(tmp_path):
    def interrupted():
        yield Tile(0, 0, np.ones((256, 256), np.float32))
        raise KeyboardInterrupt

    path = tmp_path / "risk.tif"
    path.write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        write(path, Grid(0, 0, 2, 600, 600), interrupted())
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "earlier"
