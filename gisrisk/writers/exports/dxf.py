"""Writes risk.dxf, in metres of the CRS of the results, and risk.prj, which defines that CRS."""

from collections.abc import Iterator
from pathlib import Path

import ezdxf
import numpy as np
import shapely
from ezdxf import const, units
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from pyproj import CRS

from gisrisk.assessment.contours.isolines import Band, Contours, Isoline
from gisrisk.writers.datum import with_own_datum
from gisrisk.writers.styles import palette

# Contouring leaves a vertex in every cell, which slows a CAD program for nothing.
_TOLERANCE_M = 0.01
_TEXT_HEIGHT_FRACTION = 1 / 100
# A ring shorter than this many heights of text gets no label, unless it is its level's longest.
_MIN_LABELLED = 25


def plain_label(level: float) -> str:
    """Writes a level without superscripts, which CAD fonts lack.

    >>> plain_label(1e-6), plain_label(2.5e-10)
    ('1E-6', '2.5E-10')
    """
    return np.format_float_scientific(level, trim="-", exp_digits=1).upper()


def write_dxf(folder: Path, contours: Contours, crs: CRS) -> None:
    drawing = ezdxf.new("R2010", units=units.M)
    for band in contours.bands:
        _add_band(drawing, band)
    if contours.bands:
        west, south, east, north = shapely.total_bounds([band.geometry for band in contours.bands]).tolist()
        span_m = max(east - west, north - south)
        for line in contours.isolines:
            _add_isoline(drawing, line, float(f"{span_m * _TEXT_HEIGHT_FRACTION:.1g}"))
        # Otherwise the drawing opens at the origin, thousands of kilometres away.
        drawing.set_modelspace_vport(1.1 * span_m, ((west + east) / 2, (south + north) / 2))
        drawing.modelspace().reset_extents((west, south, 0), (east, north, 0))
    drawing.saveas(folder / "risk.dxf")
    crs = with_own_datum(crs)
    (folder / "risk.prj").write_text(crs.to_wkt("WKT1_GDAL") or crs.to_wkt(), encoding="utf-8")


def _add_band(drawing: Drawing, band: Band) -> None:
    name = f"RISK_BAND_{plain_label(band.level_min)}"
    layer = drawing.layers.add(name, transparency=1 - palette.BAND_OPACITY)
    layer.rgb = palette.band_colour(band.level_min)
    for polygon in shapely.get_parts(band.geometry.simplify(_TOLERANCE_M)):
        hatch = drawing.modelspace().add_hatch(color=const.BYLAYER, dxfattribs={"layer": name})
        hatch.paths.add_polyline_path(polygon.exterior.coords[:-1], flags=const.BOUNDARY_PATH_EXTERNAL)
        for hole in polygon.interiors:
            hatch.paths.add_polyline_path(hole.coords[:-1], flags=const.BOUNDARY_PATH_OUTERMOST)


def _add_isoline(drawing: Drawing, line: Isoline, text_m: float) -> None:
    label, space = plain_label(line.level), drawing.modelspace()
    on_layer = {"layer": f"RISK_{label}"}
    layer = drawing.layers.add(on_layer["layer"], lineweight=round(100 * palette.isoline_width_mm(line.level)))
    layer.rgb = palette.isoline_colour(line.level)
    parts = shapely.get_parts(line.geometry.simplify(_TOLERANCE_M))
    for part in parts:
        points = part.coords[:-1] if part.is_closed else part.coords[:]
        space.add_lwpolyline(points, "xy", close=part.is_closed, dxfattribs=on_layer)
    for east, north in _label_places(parts, text_m):
        text = space.add_text(label, height=text_m, dxfattribs=on_layer)
        text.set_placement((east, north), align=TextEntityAlignment.BOTTOM_CENTER)


def _label_places(parts: np.ndarray, text_m: float) -> Iterator[tuple[float, float]]:
    """Yields the northernmost point of each long ring, where horizontal text lies along it."""
    lengths_m = shapely.length(parts)
    for part in parts[lengths_m >= min(_MIN_LABELLED * text_m, lengths_m.max())]:
        yield max(part.coords, key=lambda point: point[1])
