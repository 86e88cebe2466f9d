"""The risk map on a sheet of A4, as a QGIS print layout. Lengths on the page are in millimetres."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from itertools import count
from xml.etree.ElementTree import Element

import shapely

from gisrisk.assessment.contours.isolines import Contours, level_label
from gisrisk.assessment.results import Assessment
from gisrisk.field.grid import Bounds, Grid
from gisrisk.norms.limits import OFF_SITE_INDIVIDUAL, WORKER
from gisrisk.site.declaration import Label
from gisrisk.site.site import Site
from gisrisk.writers.figures.cartography import captions
from gisrisk.writers.figures.cartography.legend import Legend
from gisrisk.writers.figures.cartography.page import PIXELS_PER_POINT, Box, Page, shortened
from gisrisk.writers.qgis import items
from gisrisk.writers.qgis.markup import node
from gisrisk.writers.qgis.project import MapLayer
from gisrisk.writers.styles.palette import GREY
from gisrisk.writers.wording import Lang, say

_PAGE = Box(0, 0, 297, 210)
_TITLE, _SUBTITLE, _BADGE = Box(14, 8, 174, 8), Box(14, 16, 174, 5), Box(191, 9, 98, 10)
_MAP, _NOTES = Box(14, 23, 210, 160), Box(14, 189, 275, 16)
_SCALE_BAR, _NORTH_ARROW = Box(17, 172, 50, 8), Box(211, 26, 10, 13)
_LEGEND, _ROSE = Box(229, 20, 60, 125), Box(229, 147, 60, 38)
_POINTS_PER_MM = 72 / 25.4
_MARGIN = 1.06
_ROUND_SCALES = (100, 150, 200, 250, 300, 400, 500, 600, 750)

_LIMITS = Label(
    "Limits of individual risk, per year: {} off site (relaxed, {}), {} for workers (relaxed, {}).",
    "Нормативы индивидуального риска, 1/год: {} для населения (допустимое значение {}), "
    "{} для работников (допустимое значение {}).",
)
_SITE = Label("Site", "Объект")
_METRES, _KILOMETRES = Label("m", "м"), Label("km", "км")


def framed(ground: Bounds) -> Bounds:
    """What the map's frame holds at the largest round scale that shows all of `ground`.

    >>> framed((0, 0, 100, 140))  # 1:1000
    (-55.0, -10.0, 155.0, 150.0)
    """
    west, south, east, north = ground
    least = 1000 * _MARGIN * max((east - west) / _MAP.width, (north - south) / _MAP.height)
    scales = (scale * 10**power for power in count() for scale in _ROUND_SCALES)
    scale = next(scale for scale in scales if scale >= least)
    x, y = (west + east) / 2, (south + north) / 2
    half_width, half_height = _MAP.width * scale / 2000, _MAP.height * scale / 2000
    return x - half_width, y - half_height, x + half_width, y + half_height


def layouts(
    views: Mapping[str, Bounds],
    results: Sequence[MapLayer],
    plant: Sequence[MapLayer],
    assessment: Assessment,
    contours: Contours,
    grid: Grid,
    lang: Lang,
) -> Element:
    """A layout for each named view, which comes from `framed`. Its legend lists `results`, and then `plant`."""
    site, sheets = assessment.site, node("Layouts")
    heading = captions.heading(assessment, lang)
    title = shortened(heading.title, _TITLE.width * _POINTS_PER_MM, 15, "bold")
    zones, rose = [risk.zone.geometry for risk in assessment.zones], _wind_rose(site, lang)
    limits = say(_LIMITS, lang).format(*map(level_label, (*OFF_SITE_INDIVIDUAL, *WORKER)))
    for name, view in views.items():
        hidden_zones = int(shapely.disjoint(shapely.box(*view), zones).sum())
        notes = captions.notes(assessment, contours, grid, hidden_zones, _NOTES.width * _POINTS_PER_MM, lang)
        unit, metres = (_KILOMETRES, 1000) if view[2] - view[0] > 10_000 else (_METRES, 1)
        content = [
            items.map_frame(_MAP, view),
            items.label("title", _TITLE, title, 15, bold=True),
            items.label("method", _SUBTITLE, heading.subtitle, 9, GREY),
            items.badge("verdict", _BADGE, heading.verdict, heading.ink, heading.fill),
            items.legend(_LEGEND, results, say(_SITE, lang), plant),
            items.scale_bar(_SCALE_BAR, say(unit, lang), metres),
            items.north_arrow(_NORTH_ARROW, site.true_north_deg),
            *([items.picture("wind rose", _ROSE, rose)] if assessment.scenarios or not assessment.rooms else []),
            items.label("notes", _NOTES, " ".join([limits, *notes]), 7.5, GREY),
        ]
        for height, item in enumerate(content, 1):
            item.set("zValue", str(height))
        sheets.append(node("Layout", items.page(_PAGE), *content, name=name, units="mm", printResolution=300))
    return sheets


def _wind_rose(site: Site, lang: Lang) -> bytes:
    """The rose of map.png, as SVG."""
    box = Box(0, 2, _ROSE.width * _POINTS_PER_MM, _ROSE.height * _POINTS_PER_MM - 4)
    page, svg = Page(box.width, box.bottom + 2), BytesIO()
    page.transform.scale(1 / PIXELS_PER_POINT)  # An SVG's unit is the point.
    Legend(page, box, lang).add_wind(site)
    page.figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return svg.getvalue()
