"""Isolines and bands for other programs. Each format's module has a function `write`, and loads only if asked for."""

from collections.abc import Iterable
from importlib import import_module
from pathlib import Path

from pyproj import CRS

from gisrisk.assessment.contours.isolines import Contours
from gisrisk.diagnostics import Where, input_error, suggest
from gisrisk.i18n import Lang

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


def write_exports(folder: Path, formats: Iterable[str], contours: Contours, crs: CRS, title: str, lang: Lang) -> None:
    for name in formats:
        import_module(f"{__name__}.{name}").write(folder, contours, crs, title, lang)
