"""Writes hazard.qgz: the rasters of one source's scenarios, under the site."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from gisrisk.i18n import Lang, Locale
from gisrisk.site.buildings import Route
from gisrisk.site.site import Site
from gisrisk.writers.qgis.layout import framed
from gisrisk.writers.qgis.project import Group, styled_raster, write_project
from gisrisk.writers.qgis.site_copy import copy_site
from gisrisk.writers.styles.hazards import EFFECTS, HazardMap


def write_hazard_project(path: Path, site: Site, source: str, maps: Sequence[HazardMap], lang: Lang) -> None:
    """Writes a group for each scenario, which shows its probability of fatality. Only the first group is ticked."""
    facility = copy_site(path.with_name("hazard_site.gpkg"), site, lang, {Route.layer})
    groups = [_group(path.parent, each, each is maps[0], lang) for each in maps]
    write_project(path, source, site.crs, [*facility, *groups], framed(maps[0].bounds) if maps else None)


def _group(folder: Path, shown: HazardMap, is_shown: bool, lang: Lang) -> Group:
    layers = []
    for effect in filter(shown.files.get, EFFECTS):
        title = Locale(lang)(f"hazard_map.title.{effect}")
        layers.append(replace(styled_raster(folder / shown.files[effect]), title=title, is_shown=effect == "lethality"))
    return Group(". ".join(dict.fromkeys((shown.fire, shown.event))), layers, is_shown)
