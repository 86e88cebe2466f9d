"""Makes a site from settings, layers and wind, wherever they came from, and gathers every problem on the way."""

import gc
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import cast

import numpy as np
import shapely

from gisrisk.diagnostics import InputError, Problem, Where, collecting, error
from gisrisk.readers.devices import read_device_files
from gisrisk.readers.files.sizes import people_limit_errors
from gisrisk.readers.formats.raw import RawLayer
from gisrisk.readers.georeferencing.placement import place_layers
from gisrisk.readers.layers.features import build_features
from gisrisk.readers.layers.geometry import Shapes, clean_shapes
from gisrisk.readers.layers.parcels import build_parcels
from gisrisk.readers.project.digest import inputs_sha256
from gisrisk.readers.project.settings import ReadSettings
from gisrisk.readers.wind.rose import calm_rose, make_rose, read_wind_file
from gisrisk.readers.wind.table import WindRow
from gisrisk.site.buildings import Room
from gisrisk.site.features import Source, Zone
from gisrisk.site.features.parcels import Parcel
from gisrisk.site.layers import LAYERS
from gisrisk.site.settings import LayerSource
from gisrisk.site.site import Site
from gisrisk.site.wind import WindRose

WindReader = Callable[[], tuple[list[WindRow], Where]]


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Pauses the garbage collector, which making 100,000 features would run many times for nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_garbage_collection()
def assemble(
    read: ReadSettings,
    layers: Mapping[str, RawLayer],
    folder: Path,
    where: Where,
    problems: list[Problem],
    read_wind: WindReader | None = None,
) -> Site:
    """Raises InputError if a required setting is missing or no layer has a CRS. `read_wind` replaces the wind file."""
    settings = read.settings
    drawn = [LAYERS[code] for code, layer in layers.items() if len(layer)]
    needs_climate = Room not in drawn or any(issubclass(model, Source) for model in drawn)
    wind = _wind(read, read_wind, folder, where, problems) if needs_climate else WindRose()
    shapes = {code: _shapes(code, layer, problems) for code, layer in layers.items() if LAYERS[code].geometry_kinds}
    placement = place_layers(layers, shapes, settings, folder, where, problems)
    features = {}
    for code, layer in layers.items():
        problems.extend(layer.notes)
        source, geometry = settings.layers.get(code, LayerSource()), shapes.get(code) or _table_shapes(len(layer))
        build = build_parcels if LAYERS[code] is Parcel else partial(build_features, LAYERS[code])
        features[code] = build(layer, source, geometry, problems) if len(layer) else ()
    problems.extend(people_limit_errors(cast(tuple[Zone, ...], features.get(Zone.layer, ()))))

    if placement is None and not any(problem.is_error for problem in problems):
        problems.append(error(where, "no-layer-with-crs", names=list(LAYERS)))
    device_files = read_device_files(cast(tuple[Room, ...], features.get(Room.layer, ())), folder, problems)
    if placement is None or not read.is_complete or (needs_climate and not settings.climate):
        raise InputError(problems)
    return Site(
        settings=settings,
        crs=placement.crs,
        wind=wind,
        layers=features,
        true_north_deg=placement.true_north_deg,
        where=where,
        problems=tuple(dict.fromkeys(problems)),
        inputs_sha256=inputs_sha256(settings, placement.crs, wind, features, device_files.values()),
        device_files=device_files,
    )


def _shapes(code: str, layer: RawLayer, problems: list[Problem]) -> Shapes:
    if layer.geometries is not None:
        return clean_shapes(layer.geometries, LAYERS[code])
    if len(layer):
        problems.append(error(layer.where, "layer-without-geometry"))
    return Shapes(np.full(len(layer), None, dtype=object))


def _table_shapes(count: int) -> Shapes:
    """Returns empty points for the rows of a layer that is a plain table."""
    return Shapes(np.full(count, shapely.Point(), dtype=object))


def _wind(
    read: ReadSettings, read_wind: WindReader | None, folder: Path, where: Where, problems: list[Problem]
) -> WindRose:
    """Returns the wind rose. If it has errors, reports them and returns an empty one."""
    climate = read.settings.climate
    if climate is None:
        problems.append(error(where.at("climate"), "climate-table-missing"))
        return WindRose()
    # A key that was left out as faulty must not be reported again as missing.
    is_calm_known = "climate" not in read.faulty or climate.calm_pct is not None
    with collecting(problems):
        table = read_wind() if read_wind else read_wind_file(climate.wind, folder) if climate.wind else None
        if table and is_calm_known:
            return make_rose(table[0], climate, table[1])
        if not table and "climate" not in read.faulty:
            return calm_rose(climate, where)
    return WindRose()
