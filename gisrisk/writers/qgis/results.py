"""Writes project.qgz: every styled layer of a run's results, the site, and layouts to print."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from gisrisk.assessment.contours.isolines import Contours
from gisrisk.assessment.results import Assessment
from gisrisk.field.grid import Grid
from gisrisk.site.declaration import Label
from gisrisk.site.layers import LAYERS
from gisrisk.writers.figures.cartography.view import close_up_bounds, overview_bounds
from gisrisk.writers.qgis.layout import framed, layouts
from gisrisk.writers.qgis.project import MapLayer, styled_layers, styled_raster, write_project
from gisrisk.writers.qgis.site_copy import COMPUTED_AREA, COMPUTED_AREA_LABEL, write_site_copy
from gisrisk.writers.wording import POTENTIAL_RISK, Lang, say

PROJECT, SITE_COPY = "project.qgz", "assessed_site.gpkg"

# A layer that is not named here has the title of the site's layer of its name, or else its name.
_TITLES = {
    "zones": Label("Individual risk in zones", "Индивидуальный риск в зонах"),
    "rooms": Label("Individual risk in rooms", "Индивидуальный риск в помещениях"),
    "risk_isolines": Label("Isolines of risk", "Изолинии риска"),
    "risk_bands": POTENTIAL_RISK,
    "potential_risk": Label("Raster of potential risk", "Растр потенциального риска"),
    "hazard_zones": Label("Hazard zones", "Зоны поражения"),
    "scenarios": Label("Scenarios", "Сценарии"),
    COMPUTED_AREA: COMPUTED_AREA_LABEL,
}
# From the top down, under the site. Any other result lies between the two.
_ORDER = ("rooms", "zones", "hazard_zones", "risk_isolines", "parcels", "risk_bands", "potential_risk")
_HIDDEN = ("scenarios", "escape_routes", "hazard_zones", "potential_risk")
_OVERVIEW, _CLOSE_UP = Label("Risk map", "Карта риска"), Label("Risk map, close-up", "Карта риска, крупный план")


def write_results_project(
    geopackage: Path, raster: Path, assessment: Assessment, contours: Contours, grid: Grid, lang: Lang
) -> None:
    """Write the project, and a copy of the site, beside the results that it opens."""
    site, site_copy = assessment.site, geopackage.with_name(SITE_COPY)
    results = _stacked([*styled_layers(geopackage), styled_raster(raster)], lang)
    edge = grid.bounds if contours.open_levels else None
    write_site_copy(site_copy, site, lang, {layer.name for layer in results}, edge)
    plant = _stacked(styled_layers(site_copy), lang)

    ground = overview_bounds(assessment, contours, grid)
    views = {say(_OVERVIEW, lang): framed(ground)}
    if close_up := close_up_bounds(contours, ground):
        views[say(_CLOSE_UP, lang)] = framed(close_up)
    # The legend starts with the bands, and leaves out the isolines, which are labelled on the map.
    listed = [layer for layer in results if layer.name != "risk_isolines"]
    listed.sort(key=lambda layer: layer.name != "risk_bands")
    sheets = layouts(views, listed, plant, assessment, contours, grid, lang)
    write_project(geopackage.with_name(PROJECT), site.settings.name, site.crs, plant + results, framed(ground), sheets)


def _stacked(layers: Iterable[MapLayer], lang: Lang) -> list[MapLayer]:
    ordered = sorted(layers, key=lambda layer: (_ORDER.index(layer.name) if layer.name in _ORDER else -1, layer.depth))
    return [
        replace(layer, title=_title(layer.name, lang), is_shown=layer.name not in _HIDDEN, is_read_only=True)
        for layer in ordered
    ]


def _title(name: str, lang: Lang) -> str:
    label = _TITLES.get(name) or (LAYERS[name].label if name in LAYERS else None)
    return say(label, lang) if label else name.replace("_", " ").capitalize()
