"""Refuses a layer that is beyond the limits: where the format tells its size, before it is read."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from gisrisk.diagnostics import Problem, Where
from gisrisk.readers.files.text import refusal
from gisrisk.readers.formats.raw import RawLayer
from gisrisk.site.features import Barrier, Bund, Feature, Source, Zone
from gisrisk.site.size_limits import (
    MAX_FEATURES,
    MAX_LINE_VERTICES,
    MAX_OUTLINE_VERTICES,
    MAX_PEOPLE,
    MAX_SOURCES,
    MAX_VERTICES,
)

# A vertex with Z and M takes 32 bytes. The rest allows for each geometry's header and envelope.
_VERTEX_BYTES, _HEADER_BYTES = 32, 128
_CURE = "Keep only what is near the site, or split the project."
_SIMPLIFY = "Simplify the geometry (in QGIS, Vector → Geometry Tools → Simplify)."


def require_few(where: Where, features: int = 0, vertices: int = 0, geometry_bytes: int = 0) -> None:
    """`geometry_bytes` stands for vertices that are not counted yet."""
    if features > MAX_FEATURES:
        raise refusal(where, f"There are more than {MAX_FEATURES:,} features.", _CURE)
    if max(vertices, (geometry_bytes - _HEADER_BYTES * features) // _VERTEX_BYTES) > MAX_VERTICES:
        raise refusal(where, f"There are more than {MAX_VERTICES:,} vertices.", f"{_SIMPLIFY} {_CURE}")


def within_limits(layer: RawLayer, model: type[Feature]) -> RawLayer:
    if issubclass(model, Source) and len(layer) > MAX_SOURCES:
        message = f"The layer has {len(layer):,} sources, and the limit is {MAX_SOURCES:,}."
        raise refusal(layer.where, message, "Check that it is the right layer, or split the project.")
    vertices = shapely.get_num_coordinates(np.empty(0, object) if layer.geometries is None else layer.geometries)
    require_few(layer.where, len(layer), int(vertices.sum()))
    has_lines = model.geometry_kinds == ("line",)
    if has_lines and vertices.sum() > MAX_LINE_VERTICES:
        raise refusal(layer.where, f"The lines have more than {MAX_LINE_VERTICES:,} vertices.", _SIMPLIFY)
    shapes_fires = issubclass(model, Barrier | Bund) or (issubclass(model, Source) and not has_lines)
    if shapes_fires and vertices.max(initial=0) > MAX_OUTLINE_VERTICES:
        message = f"The feature has {vertices.max():,} vertices, and the limit is {MAX_OUTLINE_VERTICES:,}."
        raise refusal(
            layer.place_of(row := int(vertices.argmax()), f"{model.layer} {layer.fids[row]}"), message, _SIMPLIFY
        )
    return layer


def crowding(zones: Sequence[Zone]) -> Iterator[Problem]:
    if (people := sum(zone.people for zone in zones)) > MAX_PEOPLE:
        message = f"The zones hold {people:,.0f} people, and the limit is {MAX_PEOPLE:,}."
        yield Problem(replace(zones[0].where, feature="", field="people"), message, f"Check the numbers. {_CURE}")
