"""Makes a site's GeoPackage ready to draw in: a style and form for each layer, and a project that opens them."""

from dataclasses import replace
from pathlib import Path

import pyogrio
import shapely
from pyproj import CRS

from gisrisk.field.grid import Bounds
from gisrisk.i18n import Lang, Locale
from gisrisk.site.features import GeometryKind
from gisrisk.site.layers import LAYERS
from gisrisk.site.substance import Substances
from gisrisk.writers.qgis.markup import node
from gisrisk.writers.qgis.project import styled_layers, write_project
from gisrisk.writers.qgis.site_styles import site_style
from gisrisk.writers.vector.layer_file import write_styles

_KINDS: dict[str | None, tuple[GeometryKind, ...]] = {
    "Point": ("point",),
    "LineString": ("line",),
    "Polygon": ("polygon",),
    None: (),
}
_MARGIN_M = 50


def prepare_drawing(
    geopackage: Path, title: str, crs: CRS, lang: Lang, substances: Substances, extent: Bounds | None = None
) -> None:
    """Styles the layers, and writes a QGIS project beside the GeoPackage. It opens at `extent`, if that is given."""
    styles = {
        name: site_style(LAYERS[name], _KINDS[geometry and geometry.removeprefix("Multi")], lang, substances)
        for name, geometry in pyogrio.list_layers(geopackage)
    }
    write_styles(geopackage, styles, tables=[name for name in styles if not LAYERS[name].geometry_kinds])
    layers = [replace(layer, title=Locale(lang).show(LAYERS[layer.name].label)) for layer in styled_layers(geopackage)]
    # Snap to any layer's vertices within 12 pixels, so that a pipe ends at its tank and a bund meets its neighbour.
    snapping = node("snapping-settings", enabled=True, mode=2, type=1, tolerance=12, unit=1)
    view = extent and shapely.box(*extent).buffer(_MARGIN_M).bounds
    write_project(
        geopackage.with_suffix(".qgz"), title, crs, sorted(layers, key=lambda layer: layer.depth), view, snapping
    )
