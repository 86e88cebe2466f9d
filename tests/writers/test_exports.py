import ezdxf
import geopandas as gpd
import pyogrio
import pytest
import shapely
from pyproj import CRS

from gisrisk.assessment.contours.isolines import Contours
from gisrisk.writers.exports import FORMATS, write_exports
from tests.readers.projects import MSK
from tests.writers import made_up

CONTOURS = made_up.contours()
LINES, BANDS = ([each.geometry for each in group] for group in (CONTOURS.isolines, CONTOURS.bands))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    write_exports(folder, FORMATS, CONTOURS, CRS(MSK), "Склад <1>\x01", "ru")
    return folder


@pytest.mark.parametrize(
    ("file", "layer", "expected"),
    [
        ("risk_isolines.geojson", None, LINES),
        ("risk_bands.geojson", None, BANDS),
        ("risk.kml", "Изолинии", LINES),
        ("risk.kml", "Диапазоны", BANDS),
    ],
)
def test_degrees_keep_the_datum_shift(folder, file, layer, expected):
    found = pyogrio.read_dataframe(folder / file, layer=layer)
    assert found.crs.to_epsg() == 4326
    assert shapely.hausdorff_distance(found.to_crs(MSK).geometry.to_numpy(), expected).max() < 0.02
    unshifted = MSK.partition("+towgs84")[0]
    assert shapely.hausdorff_distance(found.to_crs(unshifted).geometry.to_numpy(), expected).min() > 100


def test_a_drawing_has_a_layer_and_a_label_for_each_level(folder):
    assert not ezdxf.readfile(folder / "risk.dxf").audit().errors
    entities = pyogrio.read_dataframe(folder / "risk.dxf").groupby("Layer")
    for power, line, band in zip(range(8, 3, -1), LINES, BANDS, strict=True):
        ring, label = entities.get_group(f"RISK_1E-{power}").itertuples()
        assert ring.geometry.hausdorff_distance(line) < 0.02
        assert label.Text == f"1E-{power}"
        assert label.geometry.distance(line) < 0.02
        assert entities.get_group(f"RISK_BAND_1E-{power}").area.sum() == pytest.approx(band.area, rel=1e-3)


def test_the_drawings_prj_keeps_the_datum_shift(folder):
    point = gpd.GeoSeries([LINES[0].centroid], crs=(folder / "risk.prj").read_text(encoding="utf-8"))
    assert point.to_crs(4326).to_crs(MSK)[0].distance(point[0]) < 0.01


def test_a_map_with_no_isolines_exports_empty_files(tmp_path):
    write_exports(tmp_path, FORMATS, Contours((), (), ()), CRS(MSK), "", "en")
    assert not len(ezdxf.readfile(tmp_path / "risk.dxf").modelspace())
    assert pyogrio.read_dataframe(tmp_path / "risk_bands.geojson").empty
