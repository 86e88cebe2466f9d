"""Writes risk_isolines.geojson and risk_bands.geojson (RFC 7946), with the simplestyle colours that web maps read."""

import json
from pathlib import Path
from typing import Any

import shapely
from pyproj import CRS

from gisrisk.assessment.contours.isolines import Band, Contours, Isoline, level_label
from gisrisk.i18n import Lang
from gisrisk.writers.exports.degrees import in_degrees
from gisrisk.writers.styles import palette
from gisrisk.writers.styles.labels import band_label


def write(folder: Path, contours: Contours, crs: CRS, title: str, lang: Lang) -> None:
    contours = in_degrees(contours, crs)
    layers = {"risk_isolines": map(_isoline, contours.isolines), "risk_bands": map(_band, contours.bands)}
    for name, features in layers.items():
        collection = {"type": "FeatureCollection", "name": name, "features": list(features)}
        (folder / f"{name}.geojson").write_text(json.dumps(collection, ensure_ascii=False), encoding="utf-8")


def _isoline(line: Isoline) -> dict[str, Any]:
    style = {"stroke": palette.isoline_colour(line.level).hex}
    return _feature(line.geometry, {"level": line.level, "label": level_label(line.level)} | style)


def _band(band: Band) -> dict[str, Any]:
    low, high = band.level_min, band.level_max
    label = band_label(low, high, "en")  # Values in JSON are the same in any language.
    style = {"fill": palette.band_colour(low).hex, "fill-opacity": palette.BAND_OPACITY, "stroke-width": 0}
    return _feature(band.geometry, {"level_min": low, "level_max": high, "label": label} | style)


def _feature(geometry: shapely.Geometry, properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "properties": properties, "geometry": shapely.geometry.mapping(geometry)}
