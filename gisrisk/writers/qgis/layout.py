"""The risk map on a sheet of A4, as a QGIS print layout. Lengths on the page are in millimetres."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from itertools import count
from xml.etree.ElementTree import Element

import shapely

from gisrisk.assessment.contours.isolines import Contours
from gisrisk.assessment.results import Assessment
from gisrisk.field.grid import Bounds, Grid
from gisrisk.i18n import Lang, Locale
from gisrisk.norms.limits import OFF_SITE_INDIVIDUAL, WORKER
from gisrisk.site.site import Site
from gisrisk.writers.figures.cartography.furniture import Legend
from gisrisk.writers.figures.cartography.page import PIXELS_PER_POINT, POINTS_PER_MM, Box, Page, shortened
from gisrisk.writers.figures.map_image import map_heading, map_notes
from gisrisk.writers.qgis import items
from gisrisk.writers.qgis.markup import node
from gisrisk.writers.qgis.project import MapLayer
from gisrisk.writers.styles.labels import level_text
from gisrisk.writers.styles.palette import GREY

_PAGE = Box(0, 0, 297, 210)
_TITLE, _SUBTITLE, _BADGE = Box(14, 8, 174, 8), Box(14, 16, 174, 5), Box(191, 9, 98, 10)
_MAP, _NOTES = Box(14, 23, 210, 160), Box(14, 189, 275, 16)
_SCALE_BAR, _NORTH_ARROW = Box(17, 172, 50, 8), Box(211, 26, 10, 13)
_LEGEND, _ROSE = Box(229, 20, 60, 125), Box(229, 147, 60, 38)
_MARGIN = 1.06
_ROUND_SCALES = (100, 150, 200, 250, 300, 400, 500, 600, 750)


def framed(extent: Bounds) -> Bounds:
    """Returns the bounds of the map's frame at the largest round scale that shows all of `extent`.

    >>> framed((0, 0, 100, 140))  # 1:1000
    (-55.0, -10.0, 155.0, 150.0)
    """
    west, south, east, north = extent
    min_scale = 1000 * _MARGIN * max((east - west) / _MAP.width, (north - south) / _MAP.height)
    scales = (scale * 10**power for power in count() for scale in _ROUND_SCALES)
    scale = next(scale for scale in scales if scale >= min_scale)
    x, y = (west + east) / 2, (south + north) / 2
    half_width, half_height = _MAP.width * scale / 2000, _MAP.height * scale / 2000
    return x - half_width, y - half_height, x + half_width, y + half_height


def layouts(
    views: Mapping[str, Bounds],
    results: Sequence[MapLayer],
    facility: Sequence[MapLayer],
    assessment: Assessment,
    contours: Contours,
    grid: Grid,
    lang: Lang,
) -> Element:
    """Makes a layout for each named view, which comes from `framed`. Its legend lists `results`, then `facility`."""
    locale, site, sheets = Locale(lang), assessment.site, node("Layouts")
    heading = map_heading(assessment, lang)
    title = shortened(heading.title, _TITLE.width * POINTS_PER_MM, 15, "bold")
    zones, rose = [risk.zone.geometry for risk in assessment.zones], _wind_rose(site, lang)
    names = "off_site", "off_site_relaxed", "worker", "worker_relaxed"
    levels = (level_text(level, lang) for level in (*OFF_SITE_INDIVIDUAL, *WORKER))
    limits = locale("map_note.limits", **dict(zip(names, levels, strict=True)))
    for name, view in views.items():
        hidden_zones = int(shapely.disjoint(shapely.box(*view), zones).sum())
        notes = map_notes(assessment, contours, grid, hidden_zones, _NOTES.width * POINTS_PER_MM, lang)
        unit, metres = ("km", 1000) if view[2] - view[0] > 10_000 else ("m", 1)
        content = [
            items.map_frame(_MAP, view),
            items.label("title", _TITLE, title, 15, bold=True),
            items.label("method", _SUBTITLE, heading.subtitle, 9, GREY),
            items.badge("verdict", _BADGE, heading.verdict, heading.ink, heading.fill),
            items.legend(_LEGEND, results, locale("map.site"), facility),
            items.scale_bar(_SCALE_BAR, locale.unit(unit), metres),
            items.north_arrow(_NORTH_ARROW, site.true_north_deg),
            *([items.picture("wind rose", _ROSE, rose)] if assessment.scenarios or not assessment.rooms else []),
            items.label("notes", _NOTES, " ".join([limits, *notes]), 7.5, GREY),
        ]
        for height, item in enumerate(content, 1):
            item.set("zValue", str(height))
        sheets.append(node("Layout", items.page(_PAGE), *content, name=name, units="mm", printResolution=300))
    return sheets


def _wind_rose(site: Site, lang: Lang) -> bytes:
    """Draws the wind rose of map.png as SVG."""
    box = Box(0, 2, _ROSE.width * POINTS_PER_MM, _ROSE.height * POINTS_PER_MM - 4)
    page, svg = Page(box.width, box.bottom + 2), BytesIO()
    page.transform.scale(1 / PIXELS_PER_POINT)  # An SVG's unit is the point.
    Legend(page, box, lang).add_wind(site)
    page.figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return svg.getvalue()
