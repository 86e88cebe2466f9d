"""Compares two projects, and writes a folder of what differs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from gisrisk.assessment.assess import assess
from gisrisk.assessment.comparison import (
    Comparison,
    Overlay,
    Surfaces,
    differs,
    find_changes,
    parcel_changes,
    parcels_of_both,
)
from gisrisk.assessment.contours.isolines import ContourTracer, level_label
from gisrisk.assessment.extent import checked_grid, choose_grid, snapped, usual_cell_m
from gisrisk.assessment.job import Job
from gisrisk.assessment.parcels.statistics import ParcelStatistics
from gisrisk.assessment.results import Assessment
from gisrisk.assessment.study import Study
from gisrisk.crs import lacks_datum_shift
from gisrisk.diagnostics import Problem, Where, input_error, merged, warning
from gisrisk.field.grid import Bounds, Grid
from gisrisk.i18n import Lang, Locale, Text
from gisrisk.site.features import Parcel
from gisrisk.site.site import Site
from gisrisk.writers.comparison import layers, picture, tables
from gisrisk.writers.output.folder import replacing
from gisrisk.writers.raster import RasterWriter
from gisrisk.writers.summary import write_summary

_FARTHEST_APART_M = 20_000.0
_RASTER = "risk_difference.tif"


def compare(before: Study, after: Study, out: Path, job: Job, lang: Lang) -> tuple[tuple[Problem, ...], dict[str, Any]]:
    """Writes the folder, and returns the warnings and comparison.json."""
    _require_common_datum(before.site, after.site)
    with job.stage("field"):
        sides = [Overlay(study, after.site.crs) for study in (before, after)]
    grid = _common_grid(sides, job.cell_m)
    levels = tuple(sorted({level for side in sides for level in side.site.settings.grid.levels}))
    with replacing(out, keep=(*before.inputs, *after.inputs), command="compare") as folder:
        with job.stage("zones"):
            old, new = (assess(side.study, side.field) for side in sides)
            changes, unchanged = find_changes(old, new, sides[0])
        with job.stage("raster"):
            statistics = _parcel_statistics(sides, grid)
            surfaces = _write_raster(folder / _RASTER, sides, grid, levels, statistics, job)
            layers.write_difference_style(folder / _RASTER, levels, lang)
        with job.stage("parcels"):
            parcels = parcel_changes(*map(ParcelStatistics.finish, statistics, sides)) if statistics else None
        problems = tuple(_warnings(old, new, surfaces))
        comparison = Comparison(
            old, new, grid, levels, surfaces, changes, unchanged, parcels, tuple(map(str, problems))
        )
        _write_beside_raster(folder, comparison, lang, job)
        summary = tables.summarise(comparison) | {"problems": [each.as_json(Locale(lang)) for each in problems]}
        write_summary(folder / "comparison.json", summary)
    return problems, summary


def _write_beside_raster(folder: Path, comparison: Comparison, lang: Lang, job: Job) -> None:
    geopackage = folder / "comparison.gpkg"
    with job.stage("spreadsheet"):
        tables.write_change_sheet(folder / "changes.xlsx", comparison.changes, lang)
        if comparison.parcels:
            tables.write_parcel_sheet(folder / "changed_parcels.xlsx", comparison.parcels, lang)
    with job.stage("layers"):
        layers.write_comparison_layers(geopackage, comparison, lang)
    with job.stage("map"):
        picture.write_picture(folder / "comparison.png", comparison, lang)
    with job.stage("project"):
        layers.write_comparison_project(geopackage, folder / _RASTER, comparison, picture.map_extent(comparison), lang)


def _require_common_datum(before: Site, after: Site) -> None:
    loose = [site for site in (before, after) if before.crs != after.crs and lacks_datum_shift(site.crs)]
    if loose:
        raise input_error(loose[0].where.at("crs"), "compared-without-datum-shift", name=loose[0].settings.name)


def _common_grid(sides: Sequence[Overlay], cell_m: float | None) -> Grid:
    """Returns a grid that covers both projects' maps, in the finest cell that either asks for."""
    boxes = [shapely.box(*side.moved_bounds(choose_grid(side.site, side.field, cell_m).bounds)) for side in sides]
    if not shapely.dwithin(*boxes, _FARTHEST_APART_M):
        raise input_error(Where(), "compared-projects-far-apart", distance=_FARTHEST_APART_M / 1000)
    bounds: Bounds = tuple(shapely.total_bounds(boxes).tolist())
    own_cells_m = [side.site.settings.grid.cell_m for side in sides]
    cell_m = cell_m or min(filter(None, own_cells_m), default=usual_cell_m(bounds))
    extent = bounds if boxes[0] == boxes[1] else snapped(bounds, cell_m)
    return checked_grid(sides[1].site, sides[1].field, extent, cell_m)


def _parcel_statistics(sides: Sequence[Overlay], grid: Grid) -> list[ParcelStatistics]:
    """Prepares the zonal statistics of the same parcels under each project, if there are any."""
    parcels = parcels_of_both(sides[0].site.features(Parcel), sides[1].site.features(Parcel), sides[0])
    sources = (side.moved([source.geometry for source in side.site.sources]).tolist() for side in sides)
    return [ParcelStatistics(parcels, own, grid) for own in sources] if parcels else []


def _write_raster(
    path: Path, sides: list[Overlay], grid: Grid, levels: Sequence[float], parcels: list[ParcelStatistics], job: Job
) -> Surfaces:
    """Writes the risk after less that before, or zero where the two agree as closely as they are known."""
    corners = sorted({corner for side in sides for corner in side.corners(grid)})
    tracers, about = [ContourTracer(grid, levels) for _ in Surfaces._fields], "Potential risk after, less that before"
    with RasterWriter(path, grid, sides[1].site.crs, description=about, unit="1/year", signed=True) as raster:
        for done, (before, after) in enumerate(zip(*(side.tiles(grid, corners) for side in sides), strict=True), 1):
            change = np.where(differs(before.values, after.values), after.values - before.values, np.float32(0))
            surfaces = before.values, after.values, np.maximum(change, 0), np.maximum(-change, 0)
            for tracer, values in zip(tracers, surfaces, strict=True):
                tracer.add(after._replace(values=values))
            raster.write(after._replace(values=change))
            for statistics, tile in zip(parcels, (before, after), strict=False):
                statistics.add(tile)
            job.progress("raster", done, len(corners))
    return Surfaces(*(tracer.finish() for tracer in tracers))


def _warnings(before: Assessment, after: Assessment, surfaces: Surfaces) -> Iterator[Problem]:
    """Yields each warning once, with the project that it is about before its place."""
    old, new = set(before.warnings), set(after.warnings)
    for side, own in (("both", old & new), ("before", old - new), ("after", new - old)):
        for problem in merged(dict.fromkeys(each for each in (*before.warnings, *after.warnings) if each in own)):
            yield replace(problem, where=Where(Text.joined([Text(f"compared_side.{side}"), problem.where.text], ": ")))
    if cut := sorted({*surfaces.before.open_levels, *surfaces.after.open_levels}):
        yield warning(Where(), "compared-isolines-cut", levels=[level_label(level) for level in cut])
