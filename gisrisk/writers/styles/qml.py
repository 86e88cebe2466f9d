"""Fills in the QML files of qgis_styles/ for a run's levels and language.

Each file is a whole style for the default levels. Its first rule of each symbol type is the pattern for the rules
made here, so a change of look is made in the file, and a change of colour in the palette.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import deepcopy
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple
from uuid import NAMESPACE_OID, uuid5
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from gisrisk.assessment.contours.isolines import level_label
from gisrisk.resources import STYLES
from gisrisk.writers.styles import palette
from gisrisk.writers.styles.palette import Colour
from gisrisk.writers.wording import Lang, say

_DOCTYPE = "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n"


class Rule(NamedTuple):
    """A legend entry: the features that `filter` picks are drawn by a `symbol` type with these `options`."""

    label: str
    filter: str
    symbol: str
    options: Mapping[str, str]


def band_label(level_min: float, level_max: float | None) -> str:
    if level_max is None:
        return f"≥ {level_label(level_min)}"
    return f"{level_label(level_min)} – {level_label(level_max)}"


def isoline_style(levels: Sequence[float]) -> Element:
    rules = (
        Rule(
            level_label(low),
            _between("level", low, high),
            "line",
            {"line_color": rgba(palette.isoline_colour(low)), "line_width": str(palette.isoline_width_mm(low))},
        )
        for low, high in _spans(levels)
    )
    return ruled_style("risk_isolines", rules)


def band_style(levels: Sequence[float]) -> Element:
    rules = (
        Rule(
            band_label(low, high),
            _between("level_min", low, high),
            "fill",
            {"color": rgba(palette.band_colour(low), palette.BAND_OPACITY)},
        )
        for low, high in _spans(levels)
    )
    return ruled_style("risk_bands", rules)


def zone_style(lang: Lang, symbols: Collection[str] = ("fill", "marker")) -> Element:
    """Polygons take the `fill` rules and points the `marker` ones, so that one style serves a layer of both."""
    rules = (
        Rule(say(verdict, lang), f"\"verdict\" = '{verdict}'", symbol, zone_options(symbol, colour))
        for symbol in symbols
        for verdict, colour in palette.VERDICT_COLOURS.items()
    )
    return ruled_style("zones", rules)


def room_style(lang: Lang) -> Element:
    """Opaque, lest the colours of floors mix, and labelled only on a plan of the building."""
    rules = (
        Rule(
            say(verdict, lang),
            f"\"verdict\" = '{verdict}'",
            "fill",
            {
                "color": rgba(colour),
                "outline_width": "0.3",
                "line_width": "0",
                "line_style": "no",
            },
        )
        for verdict, colour in palette.VERDICT_COLOURS.items()
    )
    style = ruled_style("zones", rules)
    _find(style, ".//labeling//rendering").attrib.update(scaleMax="600", obstacle="0")
    return style


def raster_style(levels: Sequence[float], lang: Lang) -> Element:
    """The bands' colours, and none below the lowest level."""
    below = f"{'менее' if lang == 'ru' else 'under'} {level_label(levels[0])}"
    steps = ((high, band_label(low, high), palette.band_colour(low)) for low, high in _spans(levels))
    return stepped_raster_style(levels[0], below, steps)


def stepped_raster_style(lowest: float, below: str, steps: Iterable[tuple[float | None, str, Colour]]) -> Element:
    """Clear up to `lowest`. Each step has its upper end, which the last lacks, its label and its colour."""
    style, alpha = load_style("potential_risk"), str(_alpha(palette.BAND_OPACITY))
    shader = _emptied(style, ".//colorrampshader")
    SubElement(shader, "item", value=repr(lowest), label=below, color="#ffffff", alpha="0")
    for high, label, colour in steps:
        SubElement(shader, "item", value=str(high or "inf"), label=label, color=colour.hex, alpha=alpha)
    return style


def write_raster_style(path_of_tif: Path, levels: Sequence[float], lang: Lang) -> None:
    """Write the QML that QGIS finds beside a raster of the same name."""
    path_of_tif.with_suffix(".qml").write_text(to_qml(raster_style(levels, lang)), encoding="utf-8")


def load_style(name: str) -> Element:
    return ElementTree.parse(STYLES / f"{name}.qml").getroot()


def ruled_style(name: str, rules: Iterable[Rule]) -> Element:
    """The style `name`, with `rules` in place of its own."""
    style = load_style(name)
    patterns = {symbol.get("type"): symbol for symbol in reversed(style.findall(".//renderer-v2/symbols/symbol"))}
    rule_list, symbol_list = _emptied(style, ".//renderer-v2/rules"), _emptied(style, ".//renderer-v2/symbols")
    for number, rule in enumerate(rules):
        key = f"{{{uuid5(NAMESPACE_OID, f'{name} {number}')}}}"
        SubElement(rule_list, "rule", key=key, symbol=str(number), label=rule.label, filter=rule.filter)
        symbol = deepcopy(patterns[rule.symbol])
        symbol.set("name", str(number))
        for option, value in rule.options.items():
            _find(symbol, f".//Option[@name='{option}']").set("value", value)
        symbol_list.append(symbol)
    return style


def to_qml(style: Element) -> str:
    ElementTree.indent(style)
    return f"{_DOCTYPE}{ElementTree.tostring(style, encoding='unicode')}\n"


def zone_options(symbol: str, colour: Colour) -> dict[str, str]:
    if symbol == "marker":
        return {"color": rgba(colour)}
    return {"color": rgba(colour, palette.ZONE_OPACITY), "line_color": rgba(colour)}


def _spans(levels: Sequence[float]) -> Iterable[tuple[float, float | None]]:
    return zip_longest(levels, levels[1:])


def _between(field: str, low: float, high: float | None) -> str:
    return f'"{field}" >= {low}' + (f' AND "{field}" < {high}' if high else "")


def _alpha(opacity: float) -> int:
    return round(255 * opacity)


def rgba(colour: Colour, opacity: float = 1.0) -> str:
    return ",".join(map(str, (*colour, _alpha(opacity))))


def _find(parent: Element, path: str) -> Element:
    return parent.findall(path)[0]


def _emptied(parent: Element, path: str) -> Element:
    element = _find(parent, path)
    del element[:]
    return element
