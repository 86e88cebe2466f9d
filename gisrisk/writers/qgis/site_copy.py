"""Writes the site as it was assessed, so that a folder of results shows it wherever the folder goes."""

from collections.abc import Collection, Sequence
from pathlib import Path

import shapely

from gisrisk.field.grid import Bounds
from gisrisk.site.declaration import Label, field_specs
from gisrisk.site.features import Feature, GeometryKind
from gisrisk.site.site import Site
from gisrisk.writers.qgis.site_styles import Look, plain_style, site_style
from gisrisk.writers.vector.layer_file import Layer, write_layers
from gisrisk.writers.vector.table import table
from gisrisk.writers.wording import Lang

COMPUTED_AREA = "computed_area"
COMPUTED_AREA_LABEL = Label("Computed area", "Расчётная область")

_KINDS: tuple[GeometryKind, ...] = ("point", "line", "polygon")
_GEOMETRY_TYPES = {"point": "MultiPoint", "line": "MultiLineString", "polygon": "MultiPolygon"}


def write_site_copy(path: Path, site: Site, lang: Lang, without: Collection[str], edge: Bounds | None) -> None:
    """Write the layers that have shapes, but for those named in `without`, and the `edge` that cuts the isolines."""
    layers = [
        _layer(site, features, lang)
        for name, features in site.layers.items()
        if features and features[0].geometry_kinds and name not in without
    ]
    if edge:
        style = plain_style(COMPUTED_AREA_LABEL, Look(dashes="dot"), ["polygon"], lang)
        layers.append(Layer(COMPUTED_AREA, "Polygon", [shapely.box(*edge)], {}, style))
    write_layers(path, site.crs, layers)


def _layer(site: Site, features: Sequence[Feature], lang: Lang) -> Layer:
    model, shapes = type(features[0]), [feature.geometry for feature in features]
    kinds = [_KINDS[dimension] for dimension in sorted(set(shapely.get_dimensions(shapes)))]
    fields = {spec.name: spec.type if spec.type in (bool, int, float) else str for spec in field_specs(model)}
    rows = ([getattr(feature, name) for name in fields] for feature in features)
    return Layer(
        model.layer,
        _GEOMETRY_TYPES[kinds[0]] if len(kinds) == 1 else "Unknown",
        shapes,
        table(fields, rows),
        site_style(model, kinds, lang, site.substances),
    )
