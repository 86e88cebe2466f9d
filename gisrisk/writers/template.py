"""Starts a project: settings to fill in, a wind table, and layers to draw in; or a copy of an example."""

import json
import shutil
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import shapely
from pydantic import BaseModel
from pyproj import CRS

from gisrisk.i18n import Lang
from gisrisk.site.declaration import FieldSpec, field_specs
from gisrisk.site.features import Boundary, Source
from gisrisk.site.layers import LAYERS
from gisrisk.site.settings import Climate, GridSettings, Method, Settings
from gisrisk.site.substance import Substances
from gisrisk.writers.output.disks import legible_name
from gisrisk.writers.output.folder import adding
from gisrisk.writers.qgis.drawing import prepare_drawing
from gisrisk.writers.vector.site_layers import read_site_layers, write_site_layers

_PROJECT, _SITE, _DRAWING, _WIND = "project.toml", "site.gpkg", "site.qgz", "wind.csv"

_INTRODUCTION = f"""\
# 1. Open {_DRAWING} in QGIS and draw the site. Leave empty any layer that you don't need.
# 2. Replace each value marked PLACEHOLDER below, and the rows of {_WIND}, with your region's.
# 3. Run `gisrisk check .`, then `gisrisk run . -o out`.
#
# A key behind a # is optional, and shows its default if it has one. Remove the # to change it.
"""
_CLIMATE_PLACEHOLDERS = {"temperature_c": 38, "calm_pct": 10, "wind": _WIND}
_WIND_PLACEHOLDER = "direction,speed_ms,frequency_pct\n" + "".join(
    f"{direction},5,12.5\n" for direction in ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
)


def write_template(folder: Path, crs: CRS, lang: Lang = "en") -> None:
    """Write a new project in `folder`. Raises `InputError` rather than overwrite a file."""
    name = legible_name(folder.resolve())
    with adding(folder) as draft:
        (draft / _PROJECT).write_text(_project_toml(name), encoding="utf-8")
        (draft / _WIND).write_text(_WIND_PLACEHOLDER, encoding="utf-8")
        write_site_layers(draft / _SITE, crs, dict.fromkeys(LAYERS, ()))
        prepare_drawing(draft / _SITE, name, crs, lang, Substances())


def write_example(folder: Path, example: Path, lang: Lang = "en") -> None:
    """Copy the project in `example`, with every layer that it lacks added empty. Overwrites no file either."""
    with adding(folder) as draft:
        for file in filter(Path.is_file, example.iterdir()):
            # Contents only: an installed example may be read-only.
            shutil.copyfile(file, draft / file.name)
        _prepare_example(draft, lang)


def _prepare_example(folder: Path, lang: Lang) -> None:
    crs, rows = read_site_layers(folder / _SITE)
    for file in list(folder.glob(f"{_SITE}*")):
        file.unlink()
    write_site_layers(folder / _SITE, crs, {layer: rows.get(layer, ()) for layer in LAYERS})
    settings = Settings.model_validate(tomllib.loads((folder / _PROJECT).read_text(encoding="utf-8")))
    plant = (layer for layer in rows if issubclass(LAYERS[layer], Source | Boundary))
    drawn = shapely.total_bounds([row["geometry"] for layer in plant for row in rows[layer]])
    prepare_drawing(folder / _SITE, settings.name, crs, lang, Substances(settings.substances), tuple(drawn))


def _project_toml(name: str) -> str:
    lines = [
        _INTRODUCTION,
        *_keys(Settings, {"format": 1, "name": name, "site": _SITE}),
        "[climate]",
        *_keys(Climate, _CLIMATE_PLACEHOLDERS, remark="  # PLACEHOLDER"),
        "[method]",
        *_keys(Method, {}),
        "[grid]",
        *_keys(GridSettings, {}),
    ]
    return "\n".join(lines)


def _keys(model: type[BaseModel], given: Mapping[str, Any], remark: str = "") -> Iterator[str]:
    """Each key of a table under its description; those that are not `given` are commented out."""
    for spec in field_specs(model):
        yield f"# {_description(spec)}"
        if spec.name in given:
            yield f"{spec.name} = {_toml(given[spec.name])}{remark}\n"
        else:
            yield f"# {spec.name} = {'...' if spec.default is None else _toml(spec.default)}\n"


def _description(spec: FieldSpec) -> str:
    label = spec.label
    unit = f", {label.unit}" if label.unit else ""
    return f"{label.en} ({label.ru}){unit}. {spec.help}".strip()


def _toml(value: Any) -> str:
    # Strings, numbers, booleans and arrays are spelt alike in JSON and TOML.
    return json.dumps(value, ensure_ascii=False)
