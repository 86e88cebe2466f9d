"""The items of a QGIS print layout. Lengths on the page are in millimetres, from its top left corner."""

from base64 import b64encode
from collections.abc import Sequence
from xml.etree.ElementTree import Element

from gisrisk.field.grid import Bounds
from gisrisk.writers.figures.cartography.furniture import round_length_m
from gisrisk.writers.figures.cartography.page import Box
from gisrisk.writers.qgis.markup import escape_label, node, option, rectangle, stable_uuid
from gisrisk.writers.qgis.project import MapLayer
from gisrisk.writers.qgis.site_styles import text_style
from gisrisk.writers.styles.palette import GREY, INK, WHITE, Colour

_PAGE, _MAP, _PICTURE, _LABEL, _LEGEND, _SCALE_BAR = 65638, 65639, 65640, 65641, 65642, 65646
_LEFT, _CENTRED, _TOP, _MIDDLE = 1, 4, 32, 128
_MAP_KEY = stable_uuid("map")
_NORTH_ARROW = ":/images/north_arrows/layout_default_north_arrow.svg"


def page(box: Box) -> Element:
    return node("PageCollection", _item(_PAGE, "page", box))


def map_frame(box: Box, view: Bounds) -> Element:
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
    return _item(_MAP, "map", box, rectangle("Extent", view), coordinates, frame="true", outlineWidthM="0.25,mm")


def label(name: str, box: Box, text: str, size_pt: float, colour: Colour = INK, *, bold: bool = False) -> Element:
    font = _font("LabelFont", size_pt, bold)
    placing = {"halign": _LEFT, "valign": _TOP, "marginX": 0, "marginY": 0}
    return _item(_LABEL, name, box, font, _colour("FontColor", colour), labelText=escape_label(text), **placing)


def badge(name: str, box: Box, text: str, colour: Colour, fill: Colour) -> Element:
    item = label(name, box, text, 10, colour, bold=True)
    item.attrib |= {"halign": str(_CENTRED), "valign": str(_MIDDLE), "background": "true"}
    item.append(_colour("BackgroundColor", fill))
    return item


def legend(box: Box, results: Sequence[MapLayer], site_title: str, site: Sequence[MapLayer]) -> Element:
    """Makes a legend that lists only what the map shows."""
    styles = node(
        "styles",
        *(node("style", _font("styleFont", 8, bold=True), name=name, marginTop=3) for name in ("group", "subgroup")),
        node("style", _font("styleFont", 8), name="symbol", marginTop=1.3),
        node("style", _font("styleFont", 8), name="symbolLabel", marginTop=1.1, marginLeft=2),
    )
    site_group = node("layer-tree-group", *_entries(site), name=site_title)
    tree = node("layer-tree-group", *_entries(results), site_group)
    sizes = {"symbolWidth": 6, "symbolHeight": 3, "maxSymbolSize": 3, "boxSpace": 0, "resizeToContents": True}
    return _item(_LEGEND, "legend", box, styles, tree, map_uuid=_MAP_KEY, legendFilterByMap=True, **sizes)


def scale_bar(box: Box, unit: str, metres_per_unit: float) -> Element:
    """Makes a scale bar whose segments keep round lengths when the map is zoomed."""
    figures = node("numericFormat", option({"show_thousand_separator": False}), id="basic")
    units = {"unitType": "meters", "unitLabel": unit, "numMapUnitsPerScaleBarUnit": metres_per_unit}
    segments = {"numSegments": 2, "numSegmentsLeft": 0, "segmentSizeMode": 1}
    length = {"minBarWidth": box.width / 2, "maxBarWidth": box.width}
    sizes = {"height": 1.5, "labelBarSpace": 1, "boxContentSpace": 1.5, "outlineWidth": 0.2}
    settings = {"background": "true", "mapUuid": _MAP_KEY, "style": "Single Box"} | units | segments | length | sizes
    backing = _colour("BackgroundColor", WHITE, 215)
    return _item(_SCALE_BAR, "scale bar", box, text_style(7.5, INK), figures, backing, **settings)


def north_arrow(box: Box, true_north_deg: float) -> Element:
    """Makes an arrow that points to true north, and turns with the map."""
    turn = {"mapUuid": _MAP_KEY, "northMode": 0, "northOffset": true_north_deg, "pictureRotation": true_north_deg}
    return _item(_PICTURE, "north arrow", box, file=_NORTH_ARROW, mode=0, anchorPoint=4, **turn)


def picture(name: str, box: Box, svg: bytes) -> Element:
    return _item(_PICTURE, name, box, file=f"base64:{b64encode(svg).decode()}", mode=0)


def _item(kind: int, name: str, box: Box, *content: Element, **settings: object) -> Element:
    place = {"position": f"{box.left},{box.top},mm", "size": f"{box.width},{box.height},mm"}
    settings = {"frame": "false", "background": "false", "visibility": True} | place | settings
    return node("LayoutItem", *content, type=kind, id=name, uuid=stable_uuid(name), **settings)


def _entries(layers: Sequence[MapLayer]) -> list[Element]:
    return [layer.tree_node(_heading(layer)) for layer in layers]


def _heading(layer: MapLayer) -> Element:
    """Puts a layer's title over its symbols in the legend, unless it has only one symbol."""
    is_single = layer.style.find("renderer-v2[@type='singleSymbol']") is not None
    is_single |= [rule.get("label") for rule in layer.style.iterfind(".//rules/rule")] == [layer.title]
    return node("customproperties", option({"legend/title-style": "hidden" if is_single else "subgroup"}))


def _font(tag: str, size_pt: float, bold: bool = False) -> Element:
    return node(tag, description=f"Arial,{size_pt},-1,5,{75 if bold else 50},0,0,0,0,0", style="")


def _colour(tag: str, colour: Colour, alpha: int = 255) -> Element:
    return node(tag, **colour._asdict(), alpha=alpha)
