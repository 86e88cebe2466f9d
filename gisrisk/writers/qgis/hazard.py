"""Writes hazard.qgz: the rasters of one source's scenarios, under the site."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from gisrisk.site.buildings import Route
from gisrisk.site.layers import LAYERS
from gisrisk.site.site import Site
from gisrisk.writers.qgis.layout import framed
from gisrisk.writers.qgis.project import Group, styled_layers, styled_raster, write_project
from gisrisk.writers.qgis.site_copy import write_site_copy
from gisrisk.writers.styles.hazards import EFFECTS, HazardMap
from gisrisk.writers.wording import Lang, say

_SITE_COPY = "hazard_site.gpkg"


def write_hazard_project(path: Path, site: Site, source: str, maps: Sequence[HazardMap], lang: Lang) -> None:
    """Each scenario is a group, which shows its chance of death when it is ticked. The first is."""
    site_copy = path.with_name(_SITE_COPY)
    write_site_copy(site_copy, site, lang, {Route.layer}, None)
    plant = [
        replace(layer, title=say(LAYERS[layer.name].label, lang), is_read_only=True)
        for layer in sorted(styled_layers(site_copy), key=lambda layer: layer.depth)
    ]
    groups = [_group(path.parent, each, each is maps[0], lang) for each in maps]
    write_project(path, source, site.crs, [*plant, *groups], framed(maps[0].bounds) if maps else None)


def _group(folder: Path, shown: HazardMap, is_shown: bool, lang: Lang) -> Group:
    layers = [
        replace(styled_raster(folder / shown.files[effect]), title=say(title, lang), is_shown=effect == "lethality")
        for effect, title in EFFECTS.items()
        if effect in shown.files
    ]
    return Group(". ".join(dict.fromkeys((shown.fire, shown.event))), layers, is_shown)
