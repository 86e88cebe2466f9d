"""Brings a layer's geometries to the form that its model expects. Whole arrays are handled at once."""

from dataclasses import dataclass, field

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import GeometryType

from gisrisk.diagnostics import Problem, Where, warning
from gisrisk.readers.formats.raw import Geometries
from gisrisk.site.buildings import Room
from gisrisk.site.declaration import field_specs
from gisrisk.site.features import Feature, Source

_KINDS = ("point", "line", "polygon")
_COLLECT = (shapely.multipoints, shapely.multilinestrings, shapely.multipolygons)
# Of area to perimeter squared. Below it, the area is rounding error.
_FLAT = 1e-9
_REDRAW = "Draw it again, or delete the feature."

Mask = NDArray[np.bool_]


@dataclass
class Shapes:
    """A geometry for each row, or None where the row is left out. `findings` are by row, and have no place yet."""

    geometries: Geometries
    findings: list[tuple[int, Problem]] = field(default_factory=list)

    @property
    def present(self) -> Geometries:
        return self.geometries[~shapely.is_missing(self.geometries)]

    def drop(self, rows: Mask, message: str, hint: str = _REDRAW, is_error: bool = True) -> None:
        self.findings += [(row, Problem(Where(), message, hint, is_error)) for row in np.flatnonzero(rows).tolist()]
        self.geometries[rows] = None

    def drop_non_finite(self, message: str) -> None:
        coordinates, rows = shapely.get_coordinates(self.geometries, return_index=True)
        # Programs write the largest float for "no value".
        wild = ~(np.abs(coordinates) < 1e12).all(axis=1)
        self.drop(np.isin(np.arange(len(self.geometries)), rows[wild]), message)


def clean_shapes(geometries: Geometries, model: type[Feature]) -> Shapes:
    """Flat, valid geometries of the kinds that `model` takes, with no single part left wrapped."""
    shapes = Shapes(geometries.copy())
    absent = shapely.is_missing(geometries) | shapely.is_empty(geometries)
    if model is Room or any(spec.required for spec in field_specs(model)):
        shapes.drop(absent, "The feature has no geometry that can be read.", "Draw it, or delete the feature.")
    else:  # A layer that needs no values, such as the fence, only receives results.
        shapes.drop(absent, "The feature has no geometry, and is left out.", "Draw it, or delete it.", is_error=False)
    shapes.drop_non_finite("A coordinate is not a number.")
    deep = shapely.has_z(shapes.geometries) | shapely.has_m(shapes.geometries)
    shapes.geometries[deep] = shapely.force_2d(shapes.geometries[deep])
    _unpack_collections(shapes)
    if "polygon" in model.geometry_kinds and "line" not in model.geometry_kinds:
        _fill_closed_lines(shapes)
    _keep_kinds(shapes, model)
    _repair(shapes)
    counts = shapely.get_num_geometries(shapes.geometries)
    wrapped = (counts == 1) & (shapely.get_type_id(shapes.geometries) >= GeometryType.MULTIPOINT)
    shapes.geometries[wrapped] = shapely.get_geometry(shapes.geometries[wrapped], 0)
    if issubclass(model, Source):
        scattered = (counts > 1) & (shapely.get_dimensions(shapes.geometries) != 1)
        hint = "Make each part a feature with its own values (in QGIS, Multipart to singleparts)."
        shapes.drop(scattered, "One source is drawn as several points or outlines.", hint)
    return shapes


def make_valid(geometries: Geometries) -> Geometries:
    return shapely.make_valid(geometries, method="structure", keep_collapsed=False)


def _unpack_collections(shapes: Shapes) -> None:
    types = shapely.get_type_id(shapes.geometries)
    mixed = np.zeros(len(types), dtype=bool)
    several = (types >= GeometryType.MULTIPOINT) & (shapely.get_num_geometries(shapes.geometries) > 1)
    for row in np.flatnonzero(several | (types == GeometryType.GEOMETRYCOLLECTION)):
        parts = shapely.get_parts(shapes.geometries[row])
        while (shapely.get_type_id(parts) >= GeometryType.MULTIPOINT).any():
            parts = shapely.get_parts(parts)
        parts = parts[~shapely.is_empty(parts)]
        dimensions = set(shapely.get_dimensions(parts).tolist())
        mixed[row] = len(dimensions) > 1
        if not mixed[row]:
            shapes.geometries[row] = _COLLECT[dimensions.pop()](parts)
    shapes.drop(mixed, "The geometry mixes points, lines or polygons.", "Keep one kind.")


def _fill_closed_lines(shapes: Shapes) -> None:
    """CAD draws an outline as a closed line. The ends of a circle meet only to rounding."""
    for row in np.flatnonzero(shapely.get_dimensions(shapes.geometries) == 1):
        line = shapes.geometries[row]
        rings = [shapely.get_coordinates(part) for part in shapely.get_parts(line)]
        if all(len(ring) > 3 and np.hypot(*(ring[0] - ring[-1])) <= 1e-6 * line.length for ring in rings):
            shapes.geometries[row] = shapely.MultiPolygon([shapely.Polygon(ring[:-1]) for ring in rings])


def _keep_kinds(shapes: Shapes, model: type[Feature]) -> None:
    dimensions = shapely.get_dimensions(shapes.geometries)
    wanted = " or ".join(f"a {kind}" for kind in model.geometry_kinds)
    for dimension, kind in enumerate(_KINDS):
        if kind not in model.geometry_kinds:
            can_close = kind == "line" and "polygon" in model.geometry_kinds
            hint = "Close the line, or draw it again." if can_close else "Draw it again, or move it to its own layer."
            shapes.drop(dimensions == dimension, f"The geometry is a {kind}, but must be {wanted}.", hint)


def _repair(shapes: Shapes) -> None:
    geometries = shapes.geometries
    dimensions = shapely.get_dimensions(geometries)
    shapes.drop((dimensions == 1) & (shapely.length(geometries) == 0), "The line has no length.")
    broken = np.flatnonzero(~shapely.is_valid(geometries) & ~shapely.is_missing(geometries))
    reasons = shapely.is_valid_reason(geometries[broken])
    geometries[broken] = make_valid(geometries[broken])
    flat = shapely.area(geometries) <= _FLAT * shapely.length(geometries) ** 2
    shapes.drop((dimensions == 2) & flat, "The polygon has no area.")
    for row, reason in zip(broken.tolist(), reasons, strict=True):
        if geometries[row] is not None:
            message = f"The geometry was invalid, and is repaired: {reason.replace('[', ' at ').rstrip(']').lower()}."
            shapes.findings.append((row, warning(Where(), message, "Check its outline there.")))
