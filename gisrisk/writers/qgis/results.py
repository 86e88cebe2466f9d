"""Writes project.qgz: every styled layer of a run's results, the site, and layouts to print."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from gisrisk.assessment.contours.isolines import Contours
from gisrisk.assessment.results import Assessment
from gisrisk.field.grid import Grid
from gisrisk.i18n import Lang, Locale
from gisrisk.writers.figures.cartography.view import close_up_bounds, overview_bounds
from gisrisk.writers.qgis.layout import framed, layouts
from gisrisk.writers.qgis.project import MapLayer, styled_layers, styled_raster, write_project
from gisrisk.writers.qgis.site_copy import copy_site, titled

PROJECT, SITE_COPY = "project.qgz", "assessed_site.gpkg"

# From the top down, under the site. Any other result lies between the two.
_ORDER = ("rooms", "zones", "hazard_zones", "risk_isolines", "parcels", "risk_bands", "potential_risk")
_HIDDEN = ("scenarios", "escape_routes", "hazard_zones", "potential_risk")


def write_results_project(
    geopackage: Path, raster: Path, assessment: Assessment, contours: Contours, grid: Grid, lang: Lang
) -> None:
    """Writes the project, and a copy of the site, beside the results that it opens."""
    locale, site, site_copy = Locale(lang), assessment.site, geopackage.with_name(SITE_COPY)
    results = _stacked(titled(layer, lang) for layer in (*styled_layers(geopackage), styled_raster(raster)))
    edge = grid.bounds if contours.open_levels else None
    facility = _stacked(copy_site(site_copy, site, lang, {layer.name for layer in results}, edge))

    extent = overview_bounds(assessment, contours, grid)
    views = {locale("risk_map.layout"): framed(extent)}
    if close_up := close_up_bounds(contours, extent):
        views[locale("risk_map.close_up_layout")] = framed(close_up)
    # The legend starts with the bands, and leaves out the isolines, which are labelled on the map.
    listed = [layer for layer in results if layer.name != "risk_isolines"]
    listed.sort(key=lambda layer: layer.name != "risk_bands")
    sheets = layouts(views, listed, facility, assessment, contours, grid, lang)
    write_project(
        geopackage.with_name(PROJECT), site.settings.name, site.crs, facility + results, framed(extent), sheets
    )


def _stacked(layers: Iterable[MapLayer]) -> list[MapLayer]:
    """Orders layers from the top down, and unticks those that would crowd the map."""
    ordered = sorted(layers, key=lambda layer: (_ORDER.index(layer.name) if layer.name in _ORDER else -1, layer.depth))
    return [replace(layer, is_shown=layer.name not in _HIDDEN) for layer in ordered]
