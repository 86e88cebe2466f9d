"""The risk map on a sheet of A4, as a QGIS print layout. Lengths are in millimetres, from the top left corner."""

from base64 import b64encode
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
from gisrisk.writers.figures.cartography.furniture import Legend, round_length_m
from gisrisk.writers.figures.cartography.page import PIXELS_PER_POINT, POINTS_PER_MM, Box, Page, shortened
from gisrisk.writers.figures.map_image import map_heading, map_notes
from gisrisk.writers.qgis.markup import escape_label, node, option, rectangle, stable_uuid
from gisrisk.writers.qgis.project import MapLayer
from gisrisk.writers.qgis.site_styles import text_style
from gisrisk.writers.styles.labels import level_text
from gisrisk.writers.styles.palette import GREY, INK, WHITE, Colour

_PAGE = Box(0, 0, 297, 210)
_TITLE, _SUBTITLE, _BADGE = Box(14, 8, 174, 8), Box(14, 16, 174, 5), Box(191, 9, 98, 10)
_MAP, _NOTES = Box(14, 23, 210, 160), Box(14, 189, 275, 16)
_SCALE_BAR, _NORTH_ARROW = Box(17, 172, 50, 8), Box(211, 26, 10, 13)
_LEGEND, _ROSE = Box(229, 20, 60, 125), Box(229, 147, 60, 38)
_MARGIN = 1.06
_ROUND_SCALES = (100, 150, 200, 250, 300, 400, 500, 600, 750)

_ITEM_TYPES = {"page": 65638, "map": 65639, "picture": 65640, "label": 65641, "legend": 65642, "scale_bar": 65646}
_LEFT, _CENTRED, _TOP, _MIDDLE = 1, 4, 32, 128
_MAP_KEY = stable_uuid("map")
_NORTH_ARROW_SVG = ":/images/north_arrows/layout_default_north_arrow.svg"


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
    has_rose = assessment.scenarios or not assessment.rooms
    names = "off_site", "off_site_relaxed", "worker", "worker_relaxed"
    levels = (level_text(level, lang) for level in (*OFF_SITE_INDIVIDUAL, *WORKER))
    limits = locale("map_note.limits", **dict(zip(names, levels, strict=True)))
    for name, view in views.items():
        hidden_zones = int(shapely.disjoint(shapely.box(*view), zones).sum())
        notes = map_notes(assessment, contours, grid, hidden_zones, _NOTES.width * POINTS_PER_MM, lang)
        unit, metres = ("km", 1000) if view[2] - view[0] > 10_000 else ("m", 1)
        content = [
            _map_frame(view),
            _label("title", _TITLE, title, 15, bold=True),
            _label("method", _SUBTITLE, heading.subtitle, 9, GREY),
            _badge(heading.verdict, heading.ink, heading.fill),
            _legend(results, locale("map.site"), facility),
            _scale_bar(locale.unit(unit), metres),
            _north_arrow(site.true_north_deg),
            *([_item("picture", "wind rose", _ROSE, file=rose, mode=0)] if has_rose else []),
            _label("notes", _NOTES, " ".join([limits, *notes]), 7.5, GREY),
        ]
        for height, item in enumerate(content, 1):
            item.set("zValue", str(height))
        page = node("PageCollection", _item("page", "page", _PAGE))
        sheets.append(node("Layout", page, *content, name=name, units="mm", printResolution=300))
    return sheets


def _wind_rose(site: Site, lang: Lang) -> str:
    """Draws the wind rose of map.png as SVG, in the form in which a layout embeds a file."""
    box = Box(0, 2, _ROSE.width * POINTS_PER_MM, _ROSE.height * POINTS_PER_MM - 4)
    page, svg = Page(box.width, box.bottom + 2), BytesIO()
    page.transform.scale(1 / PIXELS_PER_POINT)  # An SVG's unit is the point.
    Legend(page, box, lang).add_wind(site)
    page.figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return f"base64:{b64encode(svg.getvalue()).decode()}"


def _map_frame(view: Bounds) -> Element:
    """Makes the map, which shows whichever layers are ticked, with coordinates along its left and bottom."""
    step_m = round_length_m((view[2] - view[0]) / 3)
    # No lines across the map, only ticks outside its left and bottom sides.
    ticks: dict[str, float] = {"gridStyle": 3, "gridFrameStyle": 3, "gridFrameSideFlags": 0b1001, "gridFrameWidth": 1}
    ticks |= {"gridFramePenThickness": 0.2, "intervalX": step_m, "intervalY": step_m}
    figures = {"showAnnotation": True, "annotationPrecision": 0, "frameAnnotationDistance": 0.8}
    outside = {"leftAnnotationPosition": 1, "bottomAnnotationPosition": 1, "leftAnnotationDirection": 1}
    hidden = {"topAnnotationDisplay": 3, "rightAnnotationDisplay": 3}
    grid = (
        {"name": "coordinates", "uuid": stable_uuid("coordinates"), "show": True} | ticks | figures | outside | hidden
    )
    coordinates = node("ComposerMapGrid", text_style(6.5, GREY), **grid)
    return _item("map", "map", _MAP, rectangle("Extent", view), coordinates, frame="true", outlineWidthM="0.25,mm")


def _label(name: str, box: Box, text: str, size_pt: float, colour: Colour = INK, *, bold: bool = False) -> Element:
    font = _font("LabelFont", size_pt, bold)
    placing = {"halign": _LEFT, "valign": _TOP, "marginX": 0, "marginY": 0}
    return _item("label", name, box, font, _colour("FontColor", colour), labelText=escape_label(text), **placing)


def _badge(text: str, colour: Colour, fill: Colour) -> Element:
    item = _label("verdict", _BADGE, text, 10, colour, bold=True)
    item.attrib |= {"halign": str(_CENTRED), "valign": str(_MIDDLE), "background": "true"}
    item.append(_colour("BackgroundColor", fill))
    return item


def _legend(results: Sequence[MapLayer], site_title: str, site: Sequence[MapLayer]) -> Element:
    """Makes a legend that lists only what the map shows."""
    styles = node(
        "styles",
        *(node("style", _font("styleFont", 8, bold=True), name=name, marginTop=3) for name in ("group", "subgroup")),
        node("style", _font("styleFont", 8), name="symbol", marginTop=1.3),
        node("style", _font("styleFont", 8), name="symbolLabel", marginTop=1.1, marginLeft=2),
    )
    site_group = node("layer-tree-group", *map(_entry, site), name=site_title)
    tree = node("layer-tree-group", *map(_entry, results), site_group)
    sizes = {"symbolWidth": 6, "symbolHeight": 3, "maxSymbolSize": 3, "boxSpace": 0, "resizeToContents": True}
    return _item("legend", "legend", _LEGEND, styles, tree, map_uuid=_MAP_KEY, legendFilterByMap=True, **sizes)


def _scale_bar(unit: str, metres_per_unit: float) -> Element:
    """Makes a scale bar whose segments keep round lengths when the map is zoomed."""
    figures = node("numericFormat", option({"show_thousand_separator": False}), id="basic")
    units = {"unitType": "meters", "unitLabel": unit, "numMapUnitsPerScaleBarUnit": metres_per_unit}
    segments = {"numSegments": 2, "numSegmentsLeft": 0, "segmentSizeMode": 1}
    length = {"minBarWidth": _SCALE_BAR.width / 2, "maxBarWidth": _SCALE_BAR.width}
    sizes = {"height": 1.5, "labelBarSpace": 1, "boxContentSpace": 1.5, "outlineWidth": 0.2}
    settings = {"background": "true", "mapUuid": _MAP_KEY, "style": "Single Box"} | units | segments | length | sizes
    backing = _colour("BackgroundColor", WHITE, 215)
    return _item("scale_bar", "scale bar", _SCALE_BAR, text_style(7.5, INK), figures, backing, **settings)


def _north_arrow(true_north_deg: float) -> Element:
    """Makes an arrow that points to true north, and turns with the map."""
    turn = {"mapUuid": _MAP_KEY, "northMode": 0, "northOffset": true_north_deg, "pictureRotation": true_north_deg}
    return _item("picture", "north arrow", _NORTH_ARROW, file=_NORTH_ARROW_SVG, mode=0, anchorPoint=4, **turn)


def _item(kind: str, name: str, box: Box, *content: Element, **settings: object) -> Element:
    place = {"position": f"{box.left},{box.top},mm", "size": f"{box.width},{box.height},mm"}
    settings = {"frame": "false", "background": "false", "visibility": True} | place | settings
    return node("LayoutItem", *content, type=_ITEM_TYPES[kind], id=name, uuid=stable_uuid(name), **settings)


def _entry(layer: MapLayer) -> Element:
    """Puts a layer's title over its symbols in the legend, unless it has only one symbol."""
    is_single = layer.style.find("renderer-v2[@type='singleSymbol']") is not None
    is_single |= [rule.get("label") for rule in layer.style.iterfind(".//rules/rule")] == [layer.title]
    title_style = option({"legend/title-style": "hidden" if is_single else "subgroup"})
    return layer.tree_node(node("customproperties", title_style))


def _font(tag: str, size_pt: float, bold: bool = False) -> Element:
    return node(tag, description=f"Arial,{size_pt},-1,5,{75 if bold else 50},0,0,0,0,0", style="")


def _colour(tag: str, colour: Colour, alpha: int = 255) -> Element:
    return node(tag, **colour._asdict(), alpha=alpha)
