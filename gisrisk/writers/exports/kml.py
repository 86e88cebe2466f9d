"""risk.kml: a folder of bands and one of labelled isolines."""

from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement

import shapely
from pyproj import CRS

from gisrisk.assessment.contours.isolines import Band, Contours, Isoline, level_label
from gisrisk.site.declaration import Label
from gisrisk.writers.exports.degrees import in_degrees
from gisrisk.writers.styles import palette
from gisrisk.writers.styles.qml import band_label
from gisrisk.writers.wording import POTENTIAL_RISK, Lang, say

_BANDS, _ISOLINES, _LABELS = Label("Bands", "Диапазоны"), Label("Isolines", "Изолинии"), Label("Labels", "Подписи")
_PIXELS_PER_MM = 6


def write(folder: Path, contours: Contours, crs: CRS, title: str, lang: Lang) -> None:
    contours = in_degrees(contours, crs)
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    name = "".join(filter(str.isprintable, title))
    document = _add(root, "Document", name=name, description=say(POTENTIAL_RISK, lang))
    bands, lines, labels = (_add(document, "Folder", name=say(words, lang)) for words in (_BANDS, _ISOLINES, _LABELS))
    for band in contours.bands:
        _add_band(bands, band)
    for line in contours.isolines:
        _add_isoline(lines, line)
        _add_label(labels, line)
    ElementTree(root).write(folder / "risk.kml", encoding="utf-8", xml_declaration=True)


def _add_band(folder: Element, band: Band) -> None:
    mark = _add(folder, "Placemark", name=band_label(band.level_min, band.level_max))
    colour = _colour(palette.band_colour(band.level_min), palette.BAND_OPACITY)
    _add(_add(mark, "Style"), "PolyStyle", color=colour, outline="0")
    _add_data(mark, level_min=band.level_min, level_max=band.level_max)
    parts = _add(mark, "MultiGeometry")
    for polygon in band.geometry.geoms:
        outline = _add(parts, "Polygon")
        for tag, ring in [("outerBoundaryIs", polygon.exterior), *(("innerBoundaryIs", r) for r in polygon.interiors)]:
            _add(_add(outline, tag), "LinearRing", coordinates=_coordinates(ring))


def _add_isoline(folder: Element, line: Isoline) -> None:
    mark = _add(folder, "Placemark", name=level_label(line.level))
    width = f"{_PIXELS_PER_MM * palette.isoline_width_mm(line.level):g}"
    _add(_add(mark, "Style"), "LineStyle", color=_colour(palette.isoline_colour(line.level)), width=width)
    _add_data(mark, level=line.level)
    parts = _add(mark, "MultiGeometry")
    for part in line.geometry.geoms:
        _add(parts, "LineString", tessellate="1", coordinates=_coordinates(part))


def _add_label(folder: Element, line: Isoline) -> None:
    """Viewers name points only, so each isoline gets one with no icon, at its northern end."""
    points = shapely.get_coordinates(line.geometry)
    mark = _add(folder, "Placemark", name=level_label(line.level))
    _add(_add(mark, "Style"), "IconStyle", scale="0")
    _add(mark, "Point", coordinates=_coordinates(shapely.Point(points[points[:, 1].argmax()])))


def _add_data(mark: Element, **values: float | None) -> None:
    data = _add(mark, "ExtendedData")
    for name, value in values.items():
        if value is not None:
            _add(data, "Data", value=str(value)).set("name", name)


def _add(parent: Element, tag: str, **texts: str) -> Element:
    element = SubElement(parent, tag)
    for child, text in texts.items():
        SubElement(element, child).text = text
    return element


def _coordinates(geometry: shapely.Geometry) -> str:
    return " ".join(f"{lon:.8f},{lat:.8f}" for lon, lat in shapely.get_coordinates(geometry).tolist())


def _colour(colour: palette.Colour, opacity: float = 1.0) -> str:
    """KML lists the channels backwards."""
    return bytes([round(255 * opacity), *reversed(colour)]).hex()
