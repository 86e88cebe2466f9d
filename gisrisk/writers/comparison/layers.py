"""A comparison for QGIS: the raster's style, the layers, and a project that opens them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

import shapely

from gisrisk.assessment.comparison.results import Change, Comparison, ParcelChanges, Subject, Trend
from gisrisk.assessment.contours.isolines import Contours
from gisrisk.field.grid import Bounds
from gisrisk.site.buildings import Room, Route
from gisrisk.site.declaration import Label
from gisrisk.site.features import Zone
from gisrisk.site.features.parcels import Parcel
from gisrisk.site.layers import LAYERS
from gisrisk.writers.comparison import looks
from gisrisk.writers.comparison.tables import change_table, parcel_columns
from gisrisk.writers.qgis.layout import framed
from gisrisk.writers.qgis.project import styled_layers, styled_raster, write_project
from gisrisk.writers.qgis.site_copy import write_site_copy
from gisrisk.writers.styles import palette
from gisrisk.writers.styles import qml as styles
from gisrisk.writers.vector.geopackage import isoline_layer
from gisrisk.writers.vector.layer_file import Layer, write_layers
from gisrisk.writers.wording import Lang, say

_SITE_COPY = "compared_site.gpkg"
_SMALL = Label("smaller, or none", "меньше или нет")
_TITLES = {
    "changed_places": looks.PLACES,
    "isolines_after": Label("Isolines after", "Изолинии: стало"),
    "isolines_before": Label("Isolines before", "Изолинии: было"),
    "changed_parcels": Parcel.label,
    "risk_difference": looks.CHANGE,
}


def write_difference_style(raster: Path, levels: Sequence[float], lang: Lang) -> None:
    """Falls and rises by the isolines' levels, and clear between the least of each."""
    steps = looks.steps(levels, lang)[::-1]
    ends = ((-step.low if step.sign < 0 else step.high, step.label, step.colour) for step in steps)
    style = styles.stepped_raster_style(levels[0], say(_SMALL, lang), ends)
    shader = style.findall(".//colorrampshader")[0]
    shader[:] = sorted(shader, key=lambda item: float(item.attrib["value"]))
    raster.with_suffix(".qml").write_text(styles.to_qml(style), encoding="utf-8")


def write_comparison_layers(path: Path, comparison: Comparison, lang: Lang) -> None:
    surfaces, levels = comparison.surfaces, comparison.levels
    layers = [
        _places(comparison.changes, lang),
        replace(isoline_layer(surfaces.after, levels), name="isolines_after"),
        _earlier_isolines(surfaces.before, levels),
    ]
    if comparison.parcels:
        layers.append(_parcels(comparison.parcels, lang))
    write_layers(path, comparison.after.site.crs, layers)


def write_comparison_project(geopackage: Path, raster: Path, comparison: Comparison, view: Bounds, lang: Lang) -> None:
    """With a copy of the site as it is after."""
    site, site_copy = comparison.after.site, geopackage.with_name(_SITE_COPY)
    write_site_copy(site_copy, site, lang, {Zone.layer, Room.layer, Route.layer, Parcel.layer}, None)
    plant = sorted(styled_layers(site_copy) if site_copy.exists() else (), key=lambda layer: layer.depth)
    layers = [
        replace(layer, title=say(_TITLES.get(layer.name) or LAYERS[layer.name].label, lang), is_read_only=True)
        for layer in (*plant, *styled_layers(geopackage), styled_raster(raster))
    ]
    write_project(geopackage.with_suffix(".qgz"), say(looks.TITLE, lang), site.crs, layers, framed(view))


def _earlier_isolines(contours: Contours, levels: Sequence[float]) -> Layer:
    layer = isoline_layer(contours, levels)
    for option in layer.style.iterfind(".//Option[@name='line_style']"):
        option.set("value", "dash")
    layer.style.findall(".//text-style")[0].attrib |= {"fontWeight": "50", "textColor": styles.rgba(palette.GREY)}
    return replace(layer, name="isolines_before")


def _places(changes: Sequence[Change], lang: Lang) -> Layer:
    """The most urgent come last, and so lie on top."""
    places = [each for each in reversed(changes) if each.latest.subject in (Subject.ZONE, Subject.ROOM)]
    shapes = [each.latest.geometry for each in places]
    symbols = sorted({"fill" if dimension else "marker" for dimension in shapely.get_dimensions(shapes)}) or ["fill"]
    kind = "Unknown" if len(symbols) > 1 else "MultiPolygon" if "fill" in symbols else "MultiPoint"
    rules = (
        styles.Rule(say(trend, lang), f"\"trend\" = '{trend}'", symbol, styles.zone_options(symbol, colour))
        for symbol in symbols
        for trend, colour in looks.TREND_COLOURS.items()
    )
    return Layer("changed_places", kind, shapes, change_table(places), styles.ruled_style("zones", rules))


def _parcels(parcels: ParcelChanges, lang: Lang) -> Layer:
    shapes = parcels.after.geometries[parcels.changed].tolist()
    return Layer("changed_parcels", "MultiPolygon", shapes, parcel_columns(parcels, lang)[0], _parcel_style(lang))


def _parcel_style(lang: Lang) -> Element:
    """By the greatest risk; or by the mean, where that alone has changed."""
    has_risen = (
        'if(abs("risk_max_after" - "risk_max_before") > 0.01 * "risk_max_after", '
        '"risk_max_after" > "risk_max_before", "risk_mean_after" > "risk_mean_before")'
    )
    rules = (
        styles.Rule(say(trend, lang), picks, "fill", {"line_color": styles.rgba(looks.TREND_COLOURS[colour])})
        for trend, colour, picks in (
            (Trend.HIGHER, Trend.WORSE, has_risen),
            (Trend.LOWER, Trend.BETTER, f"NOT {has_risen}"),
        )
    )
    return styles.ruled_style("parcels", rules)
