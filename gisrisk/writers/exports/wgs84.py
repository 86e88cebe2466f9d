"""Writes GeoJSON and KML, the formats that allow only WGS 84."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ElementTree, SubElement

import shapely
from pyproj import CRS

from gisrisk.assessment.contours.isolines import Band, Contours, Isoline, level_label
from gisrisk.crs import WGS84, convert
from gisrisk.i18n import Lang, Locale
from gisrisk.writers.styles import palette
from gisrisk.writers.styles.labels import band_label, level_text

_FOLDERS = ("bands", "isolines", "labels")
_PIXELS_PER_MM = 6

_DECIMALS = 8  # A millimetre.
# A band may run straight along the map's edge for kilometres, and that line is a curve in degrees.
_MAX_SEGMENT_M = 200.0


def write_geojson(folder: Path, contours: Contours, crs: CRS) -> None:
    """Writes risk_isolines.geojson and risk_bands.geojson (RFC 7946), with simplestyle colours for web maps."""
    contours = _in_degrees(contours, crs)
    layers = {"risk_isolines": map(_line_feature, contours.isolines), "risk_bands": map(_band_feature, contours.bands)}
    for name, features in layers.items():
        collection = {"type": "FeatureCollection", "name": name, "features": list(features)}
        (folder / f"{name}.geojson").write_text(json.dumps(collection, ensure_ascii=False), encoding="utf-8")


def _line_feature(line: Isoline) -> dict[str, Any]:
    colour = palette.isoline_colour(line.level).hex
    return _feature(line.geometry, {"level": line.level, "label": level_label(line.level), "stroke": colour})


def _band_feature(band: Band) -> dict[str, Any]:
    low, high = band.level_min, band.level_max
    label = band_label(low, high, "en")  # Values in JSON are the same in any language.
    style = {"fill": palette.band_colour(low).hex, "fill-opacity": palette.BAND_OPACITY, "stroke-width": 0}
    return _feature(band.geometry, {"level_min": low, "level_max": high, "label": label} | style)


def _feature(geometry: shapely.Geometry, properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "properties": properties, "geometry": shapely.geometry.mapping(geometry)}


def write_kml(folder: Path, contours: Contours, crs: CRS, title: str, lang: Lang) -> None:
    """Writes risk.kml: folders of bands, of isolines and of their labels."""
    locale, contours = Locale(lang), _in_degrees(contours, crs)
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    name = "".join(filter(str.isprintable, title))
    document = _add(root, "Document", name=name, description=locale("legend.potential_risk"))
    bands, lines, labels = (_add(document, "Folder", name=locale(f"kml_folder.{key}")) for key in _FOLDERS)
    for band in contours.bands:
        _add_band(bands, band, lang)
    for line in contours.isolines:
        _add_isoline(lines, line, lang)
        _add_label(labels, line, lang)
    ElementTree(root).write(folder / "risk.kml", encoding="utf-8", xml_declaration=True)


def _add_band(folder: Element, band: Band, lang: Lang) -> None:
    mark = _add(folder, "Placemark", name=band_label(band.level_min, band.level_max, lang))
    colour = _colour(palette.band_colour(band.level_min), palette.BAND_OPACITY)
    _add(_add(mark, "Style"), "PolyStyle", color=colour, outline="0")
    _add_data(mark, level_min=band.level_min, level_max=band.level_max)
    parts = _add(mark, "MultiGeometry")
    for polygon in band.geometry.geoms:
        outline = _add(parts, "Polygon")
        for tag, ring in [("outerBoundaryIs", polygon.exterior), *(("innerBoundaryIs", r) for r in polygon.interiors)]:
            _add(_add(outline, tag), "LinearRing", coordinates=_coordinates(ring))


def _add_isoline(folder: Element, line: Isoline, lang: Lang) -> None:
    mark = _add(folder, "Placemark", name=level_text(line.level, lang))
    width = f"{_PIXELS_PER_MM * palette.isoline_width_mm(line.level):g}"
    _add(_add(mark, "Style"), "LineStyle", color=_colour(palette.isoline_colour(line.level)), width=width)
    _add_data(mark, level=line.level)
    parts = _add(mark, "MultiGeometry")
    for part in line.geometry.geoms:
        _add(parts, "LineString", tessellate="1", coordinates=_coordinates(part))


def _add_label(folder: Element, line: Isoline, lang: Lang) -> None:
    """Adds a point with no icon at the northern end of an isoline, because viewers label only points."""
    points = shapely.get_coordinates(line.geometry)
    mark = _add(folder, "Placemark", name=level_text(line.level, lang))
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
    """Writes a colour as KML does: alpha, blue, green, red."""
    return bytes([round(255 * opacity), *reversed(colour)]).hex()


def _in_degrees(contours: Contours, crs: CRS) -> Contours:
    """Reprojects by the CRS's own datum shift. Exterior rings run anticlockwise, as both formats require."""

    def moved(geometry: shapely.Geometry) -> shapely.Geometry:
        parts = shapely.segmentize(shapely.get_parts(geometry), _MAX_SEGMENT_M)
        collect = shapely.multipolygons if geometry.area else shapely.multilinestrings
        parts = shapely.transform(parts, lambda points: convert(points, crs, WGS84).round(_DECIMALS))
        return collect(shapely.orient_polygons(parts))

    return replace(
        contours,
        isolines=tuple(replace(line, geometry=moved(line.geometry)) for line in contours.isolines),
        bands=tuple(replace(band, geometry=moved(band.geometry)) for band in contours.bands),
    )
