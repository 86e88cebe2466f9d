"""Isolines and bands for other programs."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from pyproj import CRS

from gisrisk.assessment.contours.isolines import Contours
from gisrisk.diagnostics import Where, input_error, suggest
from gisrisk.i18n import Lang
from gisrisk.writers.exports.wgs84 import write_geojson, write_kml

FORMATS = ("dxf", "kml", "geojson")


def formats_named(names: Iterable[str]) -> list[str]:
    """Returns the formats in a list of names, each once. Commas or spaces may separate the names.

    >>> formats_named(["DXF, kml", "dxf"])
    ['dxf', 'kml']
    """
    words = (names if isinstance(names, str) else ",".join(names)).lower().replace(",", " ").split()
    if unknown := [word for word in words if word not in FORMATS]:
        hint = suggest(unknown[0], FORMATS)
        raise input_error(Where(), "unknown-export-format", hint, name=unknown[0], formats=FORMATS)
    return list(dict.fromkeys(words))


def write_exports(folder: Path, formats: Sequence[str], contours: Contours, crs: CRS, title: str, lang: Lang) -> None:
    if "dxf" in formats:
        from gisrisk.writers.exports.dxf import write_dxf  # ezdxf is slow to import.

        write_dxf(folder, contours, crs)
    if "kml" in formats:
        write_kml(folder, contours, crs, title, lang)
    if "geojson" in formats:
        write_geojson(folder, contours, crs)
