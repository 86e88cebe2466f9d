import runpy

import numpy as np
import pytest
import rasterio
from pyproj import Geod, Transformer

from gisrisk.assessment.contours.isolines import level_label
from gisrisk.assessment.hazards import HazardZone
from gisrisk.assessment.results import Verdict
from gisrisk.resources import STYLES
from gisrisk.writers.styles.hazards import write_effect_style
from gisrisk.writers.styles.palette import BAND_OPACITY, INK, VERDICT_COLOURS, ZONE_OPACITY, band_colour
from gisrisk.writers.styles.qml import write_raster_style
from gisrisk.writers.vector.site_layers import write_site_layers
from tests.writers import made_up, qgis_probe
from tests.writers.made_up import EAST, MSK_29, NORTH, ON_PULKOVO, at, square, write_results, zone

ODD_LEVELS = (3e-10, 1e-8, 2.5e-7, 1e-6, 5e-3)
ODD_LABELS = ["3·10⁻¹⁰", "10⁻⁸", "2,5·10⁻⁷", "10⁻⁶", "5·10⁻³"]
IN_EACH_BAND = [(EAST + east, NORTH) for east in (225, 175, 125, 75, 25)]
IN_NO_BAND = (EAST + 280, NORTH)
ZONES = [
    zone(square(-150, 150, 40), Verdict.ACCEPTABLE, "Школа"),
    zone(at(0, 175), Verdict.ACCEPTABLE_WITH_MEASURES, "Kiosk"),
    zone(square(0, -75, 30), Verdict.EXCEEDED, "House"),
]


def over_white(colour, opacity):
    return pytest.approx([255 + (part - 255) * opacity for part in colour], abs=2)


def write_raster(path):
    """Columns of 50 m, east from the centre: just above each level, the highest first, and then zero."""
    values = np.array([[1.01 * level for level in reversed(ODD_LEVELS)] + [0]], dtype="float32")
    transform = rasterio.Affine(50, 0, EAST, 0, -50, NORTH + 25)
    with rasterio.open(path, "w", "GTiff", 6, 1, 1, MSK_29.to_wkt(), transform, "float32") as raster:
        raster.write(values, 1)


@pytest.fixture(scope="module")
def seen(qgis, tmp_path_factory):
    """What QGIS shows, by view. One start of QGIS serves all the tests."""
    folder = tmp_path_factory.mktemp("стили")
    odd, usual, tif = folder / "odd.gpkg", folder / "usual.gpkg", folder / "risk.tif"
    scenarios = [made_up.scenario(made_up.tank())]
    odd_run = made_up.assessment(ZONES, scenarios, grid={"levels": ODD_LEVELS})
    write_results(odd, odd_run, made_up.contours(levels=ODD_LEVELS), "ru")
    write_results(usual, made_up.assessment(ZONES[::2], scenarios, crs=ON_PULKOVO), made_up.contours(), "en")
    write_site_layers(folder / "site.gpkg", ON_PULKOVO, {"tanks": []})
    write_raster(tif)
    write_raster_style(tif, ODD_LEVELS, "ru")

    overlapping = [HazardZone(scenarios[0], "flash_fire", None, 100.0, square(east, 0, 200)) for east in (-50, 50)]
    write_results(folder / "hazards.gpkg", odd_run, made_up.contours(), "ru", overlapping)
    write_raster(folder / "flux.tif")
    write_effect_style(folder / "flux.tif", "heat_flux", "ru")
    edges = [(EAST + east, NORTH + north) for east in (150, 50) for north in range(-20, 20)]

    names = ("scenarios", "zones", "risk_isolines", "risk_bands")
    zone_places = [risk.zone.geometry.centroid.coords[0] for risk in ZONES]
    views = {
        "vectors": ([[f"{odd}|layername={name}"] for name in names], [*IN_EACH_BAND, IN_NO_BAND, (EAST, NORTH)]),
        "raster": ([[tif]], [*IN_EACH_BAND, IN_NO_BAND]),
        "zones whole": ([[f"{odd}|layername=zones"]], zone_places),
        "zones split": ([[f"{odd}|layername=zones|geometrytype={kind}"] for kind in ("Point", "Polygon")], zone_places),
        "polygon zones": ([[f"{usual}|layername=zones"]], []),
        "hazards": ([[f"{folder / 'hazards.gpkg'}|layername=hazard_zones"]], edges),
        "flux": ([[folder / "flux.tif"]], []),
        "template": ([[folder / "site.gpkg"]], []),
        "by hand": ([[f"{usual}|layername={name}", STYLES / f"{name}.qml"] for name in names], IN_EACH_BAND),
        "raster by hand": ([[tif, STYLES / "potential_risk.qml"]], IN_EACH_BAND),
    }
    extent = square(0, 0, 600).bounds
    request = {
        name: {"layers": layers, "points": points, "extent": extent, "picture": folder / f"{name}.png"}
        for name, (layers, points) in views.items()
    }
    return qgis.run(qgis_probe.__file__, {"profile": folder / "profile", "views": request})


@pytest.mark.parametrize("view", ["vectors", "raster"])
def test_qgis_paints_each_band_in_its_colour_and_nothing_below(seen, view):
    assert seen[view]["colours"][:6] == [*(over_white(band_colour(low), BAND_OPACITY) for low in ODD_LEVELS), [255] * 3]


def test_qgis_marks_the_scenarios(seen):
    assert seen["vectors"]["colours"][6] == list(INK)


def test_qgis_labels_every_isoline_and_zone(seen):
    assert set(seen["vectors"]["labels"]) == {*ODD_LABELS, "Школа", "Kiosk", "House"}


@pytest.mark.parametrize("view", ["zones whole", "zones split"])
def test_qgis_colours_both_points_and_polygons_by_verdict(seen, view):
    opacities = (ZONE_OPACITY, 1, ZONE_OPACITY)
    assert seen[view]["colours"] == list(map(over_white, (VERDICT_COLOURS[risk.verdict] for risk in ZONES), opacities))


def test_legends_follow_the_levels_and_language(seen):
    _, zones, isolines, bands = seen["vectors"]["legends"]
    assert zones[:3] == ["Допустим", "Допустим при доп. мероприятиях", "Превышен"]
    assert isolines == ODD_LABELS
    assert seen["raster"]["legends"] == [[f"менее {level_label(3e-10)}", *bands]]
    assert seen["polygon zones"]["legends"] == [["Acceptable", "Acceptable with measures", "Exceeded"]]


def test_qgis_merges_the_hazard_zones_of_one_level(seen):
    outer, inner = seen["hazards"]["colours"][:40], seen["hazards"]["colours"][40:]
    assert any(colour != [255] * 3 for colour in outer)
    assert inner == [[255] * 3] * 40
    assert seen["hazards"]["legends"][0][-1] == "Пожар-вспышка"


def test_the_legend_of_a_hazard_raster(seen):
    assert seen["flux"]["legends"][0][:2] == [
        "Интенсивность излучения < 1,4 кВт/м²",
        "Интенсивность излучения ≥ 1,4 кВт/м²",
    ]


def test_the_files_can_be_loaded_by_hand(seen):
    assert seen["by hand"]["colours"] == [over_white(band_colour(low), BAND_OPACITY) for low in made_up.LEVELS]
    default_bands = (1e-8, 1e-7, 1e-6, 1e-4)  # Those in which the raster's upper four values fall.
    expected = [[255] * 3, *(over_white(band_colour(low), BAND_OPACITY) for low in default_bands)]
    assert seen["raster by hand"]["colours"] == expected


@pytest.mark.parametrize(
    ("view", "crs"),
    [("vectors", MSK_29), ("by hand", ON_PULKOVO), ("template", ON_PULKOVO)],
    ids=["own datum", "known datum", "template"],
)
def test_qgis_keeps_the_datum_shift(seen, view, crs):
    expected = Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(EAST, NORTH)
    *_, distance_m = Geod(ellps="WGS84").inv(*expected, *seen[view]["centre_lon_lat"])
    assert distance_m < 0.01  # Without the shift it is 121 m.


def test_the_files_match_the_palette():
    filled = runpy.run_path(str(STYLES / "build.py"))["default_styles"]()
    assert {path.name: path.read_text(encoding="utf-8") for path in STYLES.glob("*.qml")} == filled
