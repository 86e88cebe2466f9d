"""The main job: from scenarios to a folder of results."""

from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gisrisk.api.cluster import connected
from gisrisk.api.stages import Stages
from gisrisk.assessment.assess import assess
from gisrisk.assessment.contours.isolines import Contours
from gisrisk.assessment.effects.hazards import HazardZone, hazard_zones
from gisrisk.assessment.extent import choose_grid
from gisrisk.assessment.mapping import MapStatistics, with_map_warnings
from gisrisk.assessment.parcels.statistics import ParcelStatistics
from gisrisk.assessment.results import Assessment
from gisrisk.assessment.study import Study
from gisrisk.field.fast import Field
from gisrisk.field.grid import Grid
from gisrisk.site.site import Site
from gisrisk.writers.exports import write_exports
from gisrisk.writers.output.folder import replacing
from gisrisk.writers.raster.writer import RasterWriter
from gisrisk.writers.styles.qml import write_raster_style
from gisrisk.writers.summary.document import summarise, write_summary
from gisrisk.writers.vector.geopackage import write_results
from gisrisk.writers.vector.layer_file import Layer
from gisrisk.writers.vector.parcels import parcel_layer, parcel_table, write_parcel_sheet
from gisrisk.writers.wording import Lang

if TYPE_CHECKING:
    from gisrisk.field.cluster import Cluster


def run(
    study: Study,
    out: Path,
    stages: Stages,
    *,
    cell_m: float | None,
    workers: int | None,
    scheduler: str | None,
    lang: Lang,
    export: Sequence[str],
) -> dict[str, Any]:
    site = study.site
    with connected(scheduler) as cluster, replacing(out, keep=study.inputs) as folder:
        with stages("field"):
            field = study.make_field(workers)
            grid = choose_grid(site, field, cell_m)
        # Kernels leave the interpreter free, so the raster hides the time that Python spends on the rest.
        judged = field.cores.meanwhile(partial(_beside_raster, study, field))
        with stages("raster"):
            survey = MapStatistics(site, grid)
            _write_raster(folder / "potential_risk.tif", site, field, grid, stages, survey, cluster)
            write_raster_style(folder / "potential_risk.tif", site.settings.grid.levels, lang)
        with stages("isolines"):
            contours = survey.isolines.finish()
        with stages("zones"):
            assessment, hazards = judged()
            assessment = with_map_warnings(assessment, grid, contours)
        parcels = (
            _write_parcels(folder / "parcels.xlsx", field, survey.parcels, lang, stages) if survey.parcels else None
        )
        outlined = field.cores.meanwhile(hazards)
        with stages("map"):
            _write_pictures(folder, assessment, contours, grid, lang)
        with stages("layers"):
            write_results(folder / "results.gpkg", assessment, contours, lang, outlined(), parcels)
        if export:
            with stages("export"):
                write_exports(folder, export, contours, site.crs, site.settings.name, lang)
        with stages("project"):
            _write_project(folder, assessment, contours, grid, lang)
        summary = summarise(assessment, grid, stages.timings_s, lang)
        write_summary(folder / "summary.json", summary)
    return summary


def _beside_raster(study: Study, field: Field) -> tuple[Assessment, Callable[[], list[HazardZone]]]:
    """One after another: threads that all need the interpreter would only hinder each other."""
    # Matplotlib takes half a second to import.
    import_module("gisrisk.writers.figures.map_image")
    hazards = hazard_zones(study.scenarios, study.surroundings.speeds_ms)
    return assess(study, field), hazards


def _write_pictures(folder: Path, assessment: Assessment, contours: Contours, grid: Grid, lang: Lang) -> None:
    from gisrisk.writers.figures.map_image import write_map
    from gisrisk.writers.figures.profile_image import write_profiles

    write_map(folder / "map.png", assessment, contours, grid, lang)
    if assessment.profiles:
        write_profiles(folder / "trunk_profiles.png", assessment.profiles, lang)


def _write_project(folder: Path, assessment: Assessment, contours: Contours, grid: Grid, lang: Lang) -> None:
    from gisrisk.writers.qgis.results import write_results_project

    write_results_project(folder / "results.gpkg", folder / "potential_risk.tif", assessment, contours, grid, lang)


def _write_raster(
    path: Path, site: Site, field: Field, grid: Grid, stages: Stages, survey: MapStatistics, cluster: "Cluster | None"
) -> None:
    """Each tile is written and contoured as it comes, and then let go."""
    corners = field.corners(grid)
    tiles = cluster.tiles(field.model, grid, corners) if cluster else field.tiles(grid, corners)
    with RasterWriter(
        path, grid, site.crs, description="Potential risk", unit="1/year", threads=field.workers
    ) as raster:
        for done, tile in enumerate(tiles, 1):
            raster.write(tile)
            survey.add(tile)
            stages.report("raster", done, len(corners))


def _write_parcels(path: Path, field: Field, survey: ParcelStatistics, lang: Lang, stages: Stages) -> Layer:
    """Writes their spreadsheet, and returns their layer."""
    with stages("parcels"):
        risks = survey.finish(field)
    with stages("spreadsheet"):
        columns = parcel_table(risks)
        write_parcel_sheet(path, columns, lang)
    return parcel_layer(risks, columns, lang)
