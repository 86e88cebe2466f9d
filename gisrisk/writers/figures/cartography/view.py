"""Chooses the extent of a map, and converts its coordinates to those of the page."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from gisrisk.assessment.contours.isolines import Contours
from gisrisk.assessment.results import Assessment, Verdict
from gisrisk.field.grid import Bounds, Grid
from gisrisk.site.features import Boundary
from gisrisk.writers.figures.cartography.page import Box

_MARGIN = 1.14
_MIN_SPAN_M = 20.0
_CLOSE_UP_BELOW = 1 / 6
"""Bands narrower than this fraction of the overview are too crowded to read."""


@dataclass(frozen=True)
class View:
    """The area around `centre`, in map coordinates, as it is shown in `box` on the page."""

    box: Box
    centre: tuple[float, float]
    points_per_m: float

    @classmethod
    def fitting(cls, bounds: Bounds, box: Box) -> Self:
        west, south, east, north = bounds
        width_m, height_m = (max(span, _MIN_SPAN_M) * _MARGIN for span in (east - west, north - south))
        return cls(box, ((west + east) / 2, (south + north) / 2), min(box.width / width_m, box.height / height_m))

    @property
    def bounds(self) -> Bounds:
        east, north = self.centre
        half_width, half_height = (side / 2 / self.points_per_m for side in (self.box.width, self.box.height))
        return east - half_width, north - half_height, east + half_width, north + half_height

    def to_page(self, coordinates: NDArray) -> NDArray:
        middle = self.box.left + self.box.width / 2, self.box.top + self.box.height / 2
        return (coordinates - self.centre) * (self.points_per_m, -self.points_per_m) + middle

    def on_page(self, geometries: ArrayLike) -> NDArray:
        return shapely.transform(geometries, self.to_page)

    def shows(self, geometries: ArrayLike) -> NDArray[np.bool_]:
        return shapely.intersects(shapely.box(*self.bounds), np.asarray(geometries, dtype=object))


def overview_bounds(assessment: Assessment, contours: Contours, grid: Grid) -> Bounds:
    """Returns the extent of the site, its isolines, the zones near them, and every zone that is not acceptable."""
    site = assessment.site
    core = [feature.geometry for feature in (*site.sources, *site.features(Boundary))]
    core += [risk.room.geometry for risk in assessment.rooms]
    core += [band.geometry for band in contours.bands]
    if site.settings.grid.extent or not contours.bands:
        core.append(shapely.box(*grid.bounds))
    bounds = shapely.total_bounds(core)
    surroundings = shapely.box(*bounds).buffer(_span(bounds) / 3, join_style="mitre")
    zones = np.array([risk.zone.geometry for risk in assessment.zones], dtype=object)
    at_risk = np.array([risk.verdict != Verdict.ACCEPTABLE for risk in assessment.zones], dtype=bool)
    # Of a zone much larger than the map, such as a town, the near part is enough.
    near = shapely.clip_by_rect(zones, *surroundings.bounds)
    return tuple(shapely.total_bounds([*core, *near, *zones[at_risk & shapely.is_empty(near)]]))


def close_up_bounds(contours: Contours, overview: Bounds) -> Bounds | None:
    """Returns the extent of the middle isoline, if the overview is too wide to show it well."""
    if not contours.isolines:
        return None
    levels = sorted({line.level for line in contours.isolines})
    middle = levels[len(levels) // 2]
    parts = shapely.get_parts([band.geometry for band in contours.bands if band.level_min >= middle])
    if not len(parts):
        return None
    largest = max(shapely.polygons(shapely.get_exterior_ring(parts)), key=shapely.area)
    width_m = 4 * largest.area / largest.length  # A disc's diameter, or twice the width of a strip.
    if width_m > _CLOSE_UP_BELOW * _span(overview):
        return None
    if _span(largest.bounds) < 3 * width_m:
        return largest.bounds
    return largest.point_on_surface().buffer(width_m).bounds


def _span(bounds: Bounds) -> float:
    west, south, east, north = bounds
    return max(east - west, north - south)
