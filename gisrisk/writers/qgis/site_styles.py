"""The look of the site's layers: dark, thin and hollow, so that colour is left to risk."""

from collections.abc import Collection
from typing import NamedTuple
from xml.etree.ElementTree import Element

from gisrisk.site.declaration import Label
from gisrisk.site.features import Feature, GeometryKind
from gisrisk.site.substance import Substances
from gisrisk.writers.qgis.forms import form
from gisrisk.writers.qgis.markup import VERSION, column, key, node, option
from gisrisk.writers.styles.palette import GREY, INK, WHITE, Colour
from gisrisk.writers.styles.qml import rgba
from gisrisk.writers.wording import Lang, say


class Look(NamedTuple):
    """`fill` is the opacity of `colour` within a polygon. A point with a `diameter` field is drawn to scale."""

    colour: Colour = INK
    width_mm: float = 0.35
    dashes: str = "solid"
    fill: float = 0.0
    marker: str = "square"
    diameter: str = ""
    arrows: bool = False
    text: str = "name"
    text_from_scale: int = 0
    """The features are labelled at this scale and closer; never, if it is 0."""


_BLUE, _GREEN = Colour(11, 60, 120), Colour(0, 86, 77)
_LOOKS = {
    "tanks": Look(marker="circle", diameter="diameter_m", text_from_scale=1500),
    "bunds": Look(width_mm=0.5),
    "pipes": Look(_BLUE, 0.45),
    "equipment": Look(marker="triangle", text_from_scale=1500),
    "barriers": Look(_GREEN, 0.9),
    "trunk_lines": Look(_BLUE, 0.5, text_from_scale=50_000),
    "trunk_sections": Look(_BLUE, dashes="dash", text_from_scale=50_000),
    "boundary": Look(dashes="dash dot"),
    "zones": Look(Colour(0, 114, 178), fill=0.15, text_from_scale=5000),
    "parcels": Look(GREY, 0.15, text="cadastral_number", text_from_scale=750),
    "rooms": Look(Colour(74, 44, 0), fill=0.1, text_from_scale=1000),
    "escape_routes": Look(Colour(0, 128, 96), 0.45, arrows=True, text_from_scale=300),
}
_OTHER = Look(GREY, fill=0.1, marker="diamond", text_from_scale=2500)
_MARKER_MM = 2.4
_AROUND_POINT, _ALONG_LINE = 0, 2


def site_style(model: type[Feature], kinds: Collection[GeometryKind], lang: Lang, substances: Substances) -> Element:
    """The symbols, labels and form of a layer that holds these `kinds` of geometry."""
    style = plain_style(model.label, _LOOKS.get(model.layer, _OTHER), kinds, lang)
    style.extend(form(model, lang, substances))
    return style


def plain_style(label: Label, look: Look, kinds: Collection[GeometryKind], lang: Lang) -> Element:
    style = node("qgis", version=VERSION, styleCategories="Symbology|Labeling|Fields|Forms|LayerConfiguration")
    if kinds:
        style.append(_renderer(say(label, lang), look, kinds))
    if kinds and look.text_from_scale:
        style.set("labelsEnabled", "1")
        style.append(_labels(look, _ALONG_LINE if "line" in kinds else _AROUND_POINT))
    return style


def text_style(size_pt: float, colour: Colour, *content: Element, **attributes: object) -> Element:
    font = {"fontSize": size_pt, "fontSizeUnit": "Point", "fontWeight": 50}
    return node("text-style", *content, textColor=rgba(colour), textOpacity=1, **font, **attributes)


def _renderer(label: str, look: Look, kinds: Collection[GeometryKind]) -> Element:
    symbols = node("symbols", *(_symbol(str(number), kind, look) for number, kind in enumerate(kinds)))
    if len(kinds) == 1:
        return node("renderer-v2", symbols, type="singleSymbol")
    # QGIS skips a rule whose symbol doesn't suit the feature's geometry.
    rules = (node("rule", key=key(kind), symbol=number, label=label) for number, kind in enumerate(kinds))
    return node("renderer-v2", node("rules", *rules, key=key("site")), symbols, type="RuleRenderer")


def _symbol(name: str, kind: GeometryKind, look: Look) -> Element:
    ink = rgba(look.colour)
    if kind == "point":
        return node("symbol", _marker(look), type="marker", name=name)
    if kind == "polygon":
        outline = {"outline_color": ink, "outline_width": look.width_mm, "outline_style": look.dashes}
        fill = _layer("SimpleFill", color=rgba(look.colour, look.fill), joinstyle="miter", **outline)
        return node("symbol", fill, type="fill", name=name)
    line = _layer("SimpleLine", line_color=ink, line_width=look.width_mm, line_style=look.dashes, joinstyle="round")
    symbol = node("symbol", line, type="line", name=name)
    if look.arrows:
        head = _layer("SimpleMarker", name="filled_arrowhead", color=ink, outline_style="no", size=_MARKER_MM)
        heads = _layer("MarkerLine", placement="lastvertex", rotate=1)
        heads.append(node("symbol", head, type="marker", name=f"@{name}@1"))
        symbol.append(heads)
    return symbol


def _marker(look: Look) -> Element:
    outline = {"name": look.marker, "outline_color": rgba(look.colour), "outline_width": look.width_mm}
    if not look.diameter:
        return _layer("SimpleMarker", color=rgba(WHITE, 0.7), size=_MARKER_MM, **outline)
    # On the ground, but never too small to see.
    size = {
        "size": _MARKER_MM,
        "size_unit": "RenderMetersInMapUnits",
        "size_map_unit_scale": f"3x:0,0,1,{_MARKER_MM},0,0",
    }
    marker = _layer("SimpleMarker", color=rgba(WHITE, 0), **size, **outline)
    diameter = {"active": True, "type": 3, "expression": f"coalesce({column(look.diameter)}, 0.1)"}
    marker.append(node("data_defined_properties", option({"type": "collection", "properties": {"size": diameter}})))
    return marker


def _layer(kind: str, **settings: object) -> Element:
    return node("layer", option(settings), enabled=True, **{"class": kind})


def _labels(look: Look, placement: int) -> Element:
    halo = node("text-buffer", bufferDraw=True, bufferSize=0.6, bufferColor=rgba(WHITE), bufferOpacity=0.85)
    settings = node(
        "settings",
        text_style(7, look.colour, halo, fieldName=look.text, isExpression=False),
        node("text-format"),
        node("placement", placement=placement, placementFlags=10, priority=2, dist=1, distUnits="MM"),
        node("rendering", drawLabels=True, obstacle=False, scaleVisibility=True, scaleMax=look.text_from_scale),
    )
    return node("labeling", settings, type="simple")
