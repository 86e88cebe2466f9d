"""What the raster tells as its tiles go by: isolines, the risk of parcels, and faults of the map's extent."""

from dataclasses import replace

from gisrisk.assessment.contours.isolines import Contours, ContourTracer, level_label
from gisrisk.assessment.parcels.statistics import ParcelStatistics
from gisrisk.assessment.results import Assessment
from gisrisk.diagnostics import Problem, warning
from gisrisk.field.grid import Grid, Tile
from gisrisk.site.features.parcels import Parcel
from gisrisk.site.site import Site


class MapStatistics:
    """`parcels` is None if the site has none."""

    def __init__(self, site: Site, grid: Grid) -> None:
        parcels, sources = site.features(Parcel), [source.geometry for source in site.sources]
        self.isolines = ContourTracer(grid, site.settings.grid.levels)
        self.parcels = ParcelStatistics(parcels, sources, grid) if parcels else None

    def add(self, tile: Tile) -> None:
        self.isolines.add(tile)
        if self.parcels:
            self.parcels.add(tile)


def with_map_warnings(assessment: Assessment, grid: Grid, contours: Contours) -> Assessment:
    return replace(assessment, warnings=(*assessment.warnings, *_map_warnings(assessment.site, grid, contours)))


def _map_warnings(site: Site, grid: Grid, contours: Contours) -> list[Problem]:
    where, hint = site.where.at("grid.extent"), "Check the extent, or remove it to let gisrisk choose."
    west, south, east, north = grid.bounds
    boxes = [source.geometry.bounds for source in site.sources]
    if boxes and not any(box[0] <= east and box[2] >= west and box[1] <= north and box[3] >= south for box in boxes):
        return [warning(where, "No source lies within the map's extent.", hint)]
    if contours.open_levels:
        levels = ", ".join(map(level_label, contours.open_levels))
        return [warning(where, f"The risk goes on beyond the map's edge, which cuts the isolines of {levels}.", hint)]
    return []
