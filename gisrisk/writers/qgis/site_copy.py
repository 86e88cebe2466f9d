"""Writes the site as it was assessed, so that a folder of results shows it wherever the folder goes."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

import shapely

from gisrisk.field.grid import Bounds
from gisrisk.i18n import Lang, Locale, Text, catalogue
from gisrisk.site.declaration import field_specs
from gisrisk.site.features import Feature, GeometryKind
from gisrisk.site.layers import LAYERS
from gisrisk.site.site import Site
from gisrisk.writers.qgis.project import MapLayer, styled_layers
from gisrisk.writers.qgis.site_styles import Symbology, plain_style, site_style
from gisrisk.writers.vector.layer_file import Layer, geometry_type_of, write_layers
from gisrisk.writers.vector.table import table

_KINDS: tuple[GeometryKind, ...] = ("point", "line", "polygon")


def copy_site(
    path: Path, site: Site, lang: Lang, without: Collection[str], edge: Bounds | None = None
) -> list[MapLayer]:
    """Writes and returns the layers with geometry, except those in `without`, and the `edge` of the computed area."""
    layers = [
        _layer(site, features, lang)
        for name, features in site.layers.items()
        if features and features[0].geometry_kinds and name not in without
    ]
    if edge:
        style = plain_style(Text("result_layer.computed_area"), Symbology(dashes="dot"), ["polygon"], lang)
        layers.append(Layer("computed_area", "Polygon", [shapely.box(*edge)], {}, style))
    write_layers(path, site.crs, layers)
    copied = sorted(styled_layers(path), key=lambda layer: layer.depth)
    return [titled(layer, lang, is_result=layer.name not in LAYERS) for layer in copied]


def titled(layer: MapLayer, lang: Lang, is_result: bool = True) -> MapLayer:
    """Makes a layer read-only, and titles it: as a result, or else as the site's layer, or else by its name."""
    if is_result and (key := f"result_layer.{layer.name}") in catalogue():
        title = Locale(lang)(key)
    elif layer.name in LAYERS:
        title = Locale(lang)(LAYERS[layer.name].label)
    else:
        title = layer.name.replace("_", " ").capitalize()
    return replace(layer, title=title, is_read_only=True)


def _layer(site: Site, features: Sequence[Feature], lang: Lang) -> Layer:
    model, shapes = type(features[0]), [feature.geometry for feature in features]
    kinds = [_KINDS[dimension] for dimension in sorted(set(shapely.get_dimensions(shapes)))]
    fields = {spec.name: spec.type if spec.type in (bool, int, float) else str for spec in field_specs(model)}
    rows = ([getattr(feature, name) for name in fields] for feature in features)
    style = site_style(model, kinds, lang, site.substances)
    return Layer(model.layer, geometry_type_of(shapes)[0], shapes, table(fields, rows), style)
