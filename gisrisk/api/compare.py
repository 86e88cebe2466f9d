"""Compares two projects, and writes a folder of what differs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely

from gisrisk.assessment.assess import assess
from gisrisk.assessment.comparison.changes import find_changes, parcel_changes, parcels_of_both
from gisrisk.assessment.comparison.difference import DifferenceTracer
from gisrisk.assessment.comparison.overlay import Overlay
from gisrisk.assessment.comparison.results import Comparison, Surfaces
from gisrisk.assessment.contours.isolines import level_label
from gisrisk.assessment.extent import choose_grid, snapped, usual_cell_m
from gisrisk.assessment.parcels.statistics import ParcelStatistics
from gisrisk.assessment.results import Assessment
from gisrisk.assessment.stages import Stages
from gisrisk.assessment.study import Study
from gisrisk.crs import lacks_datum_shift
from gisrisk.diagnostics import Problem, Where, input_error, merged, warning
from gisrisk.field.grid import Bounds, Grid
from gisrisk.i18n import Lang, Locale, Text
from gisrisk.site.features.parcels import Parcel
from gisrisk.site.site import Site
from gisrisk.writers.comparison import layers, picture, tables
from gisrisk.writers.output.folder import replacing
from gisrisk.writers.raster.writer import RasterWriter
from gisrisk.writers.summary.document import write_summary

_FARTHEST_APART_M = 20_000.0
_RASTER = "risk_difference.tif"


def compare(
    before: Study, after: Study, out: Path, stages: Stages, *, cell_m: float | None, lang: Lang
) -> tuple[tuple[Problem, ...], dict[str, Any]]:
    """Writes the folder, and returns the warnings and comparison.json."""
    sides, crs = (before, after), after.site.crs
    _require_common_datum(before.site, after.site)
    with stages("field"):
        overlays = [Overlay(side.make_field(), side.site.crs, crs) for side in sides]
    grid = _common_grid(sides, overlays, cell_m)
    levels = tuple(sorted({level for side in sides for level in side.site.settings.grid.levels}))
    with replacing(out, keep=(*before.inputs, *after.inputs), command="compare") as folder:
        with stages("zones"):
            old, new = (assess(side, each.field) for side, each in zip(sides, overlays, strict=True))
            changes, unchanged = find_changes(old, new, overlays[0])
        with stages("raster"):
            statistics = _parcel_statistics(sides, overlays, grid)
            surfaces = _write_raster(folder / _RASTER, after.site, overlays, grid, levels, statistics, stages)
            layers.write_difference_style(folder / _RASTER, levels, lang)
        with stages("parcels"):
            risks = [of_side.finish(overlay) for of_side, overlay in zip(statistics, overlays, strict=False)]
            parcels = parcel_changes(*risks) if risks else None
        problems = tuple(_warnings(old, new, surfaces))
        warnings = tuple(map(str, problems))
        comparison = Comparison(old, new, grid, levels, surfaces, changes, unchanged, parcels, warnings)
        return problems, _write(folder, comparison, problems, lang, stages)


def _write(
    folder: Path, comparison: Comparison, problems: Sequence[Problem], lang: Lang, stages: Stages
) -> dict[str, Any]:
    geopackage = folder / "comparison.gpkg"
    with stages("spreadsheet"):
        tables.write_change_sheet(folder / "changes.xlsx", comparison.changes, lang)
        if comparison.parcels:
            tables.write_parcel_sheet(folder / "changed_parcels.xlsx", comparison.parcels, lang)
    with stages("layers"):
        layers.write_comparison_layers(geopackage, comparison, lang)
    with stages("map"):
        picture.write_picture(folder / "comparison.png", comparison, lang)
    with stages("project"):
        layers.write_comparison_project(geopackage, folder / _RASTER, comparison, picture.map_extent(comparison), lang)
    summary = tables.summarise(comparison) | {"problems": [each.as_json(Locale(lang)) for each in problems]}
    write_summary(folder / "comparison.json", summary)
    return summary


def _require_common_datum(before: Site, after: Site) -> None:
    loose = [site for site in (before, after) if before.crs != after.crs and lacks_datum_shift(site.crs)]
    if loose:
        raise input_error(loose[0].where.at("crs"), "compared-without-datum-shift", name=loose[0].settings.name)


def _common_grid(sides: Sequence[Study], overlays: Sequence[Overlay], cell_m: float | None) -> Grid:
    """Returns a grid that covers both projects' maps, in the finest cell that either asks for."""
    boxes = [
        shapely.box(*overlay.moved_bounds(choose_grid(side.site, overlay.field, cell_m).bounds))
        for side, overlay in zip(sides, overlays, strict=True)
    ]
    if not shapely.dwithin(*boxes, _FARTHEST_APART_M):
        raise input_error(Where(), "compared-projects-far-apart", distance=_FARTHEST_APART_M / 1000)
    bounds: Bounds = tuple(shapely.total_bounds(boxes).tolist())
    own_cells_m = [side.site.settings.grid.cell_m for side in sides]
    cell_m = cell_m or min(filter(None, own_cells_m), default=usual_cell_m(bounds))
    site, field = sides[-1].site, overlays[-1].field
    extent = bounds if boxes[0] == boxes[1] else snapped(bounds, cell_m)
    settings = site.settings.model_copy(update={"grid": site.settings.grid.model_copy(update={"extent": extent})})
    return choose_grid(replace(site, settings=settings), field, cell_m)


def _parcel_statistics(sides: Sequence[Study], overlays: Sequence[Overlay], grid: Grid) -> list[ParcelStatistics]:
    """Prepares the zonal statistics of the same parcels under each project, if there are any."""
    parcels = parcels_of_both(sides[0].site.features(Parcel), sides[1].site.features(Parcel), overlays[0])
    return [
        ParcelStatistics(parcels, overlay.moved([source.geometry for source in side.site.sources]).tolist(), grid)
        for side, overlay in zip(sides, overlays, strict=True)
        if parcels
    ]


def _write_raster(
    path: Path,
    site: Site,
    overlays: Sequence[Overlay],
    grid: Grid,
    levels: Sequence[float],
    statistics: Sequence[ParcelStatistics],
    stages: Stages,
) -> Surfaces:
    corners = sorted({corner for overlay in overlays for corner in overlay.corners(grid)})
    tracer, about = DifferenceTracer(grid, levels), "Potential risk after, less that before"
    with RasterWriter(path, grid, site.crs, description=about, unit="1/year", signed=True) as raster:
        for done, tiles in enumerate(zip(*(overlay.tiles(grid, corners) for overlay in overlays), strict=True), 1):
            raster.write(tracer.add(*tiles))
            for of_side, tile in zip(statistics, tiles, strict=False):
                of_side.add(tile)
            stages.report("raster", done, len(corners))
    return tracer.finish()


def _warnings(before: Assessment, after: Assessment, surfaces: Surfaces) -> Iterator[Problem]:
    """Yields each warning once, with the project that it is about before its place."""
    old, new = set(before.warnings), set(after.warnings)
    for side, own in (("both", old & new), ("before", old - new), ("after", new - old)):
        for problem in merged(dict.fromkeys(each for each in (*before.warnings, *after.warnings) if each in own)):
            yield replace(problem, where=Where(Text.joined([Text(f"compared_side.{side}"), problem.where.text], ": ")))
    if cut := sorted({*surfaces.before.open_levels, *surfaces.after.open_levels}):
        yield warning(Where(), "compared-isolines-cut", levels=[level_label(level) for level in cut])
