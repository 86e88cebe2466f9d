"""Zonal statistics of parcels: from the raster as its tiles stream past, or else from the field itself."""

from collections.abc import Sequence
from functools import partial
from typing import Protocol

import numpy as np
import shapely

from gisrisk.assessment.parcels.coverage import Outlines, Tally, tally_cells
from gisrisk.assessment.parcels.sampling import NEGLIGIBLE, sample, widen_along
from gisrisk.assessment.results import LIMITS, ParcelRisks
from gisrisk.field.fast import RASTER_FLOOR
from gisrisk.field.grid import Grid, Tile
from gisrisk.site.features import Parcel

_LIMITS = np.array(LIMITS)
# Twice the area over the perimeter, in cells: a strip's width, or half a square's side. A narrower parcel is sampled.
_MIN_WIDTH_CELLS = 1.5
# The peak at a source sways the mean of a parcel of so few cells, if they are wider than the peak.
_PEAKED_CELLS, _PEAK_M, _PEAK_REFINEMENT = 400, 4.0, 5
# The share by which the risk may change from cell to cell, for the cells alone to show a parcel's extremes.
_MAX_SMOOTH_CHANGE = 0.05
_OUTLINE_STEP_CELLS, _LONGEST_STEP_M, _SOURCE_STEP_M = 4, 8.0, 4.0


class RiskField(Protocol):
    def at(self, x: np.ndarray, y: np.ndarray, floor: float = 0.0) -> np.ndarray: ...


class ParcelStatistics:
    """Sums the risk over one or more parcels. It takes every tile of `grid` that is not zero, in any order."""

    def __init__(self, parcels: Sequence[Parcel], sources: Sequence[shapely.Geometry], grid: Grid) -> None:
        self._parcels, self._sources, self._grid = parcels, sources, grid
        self._shapes = np.fromiter((parcel.geometry for parcel in parcels), object, len(parcels))
        self._outlines, self._areas_m2 = Outlines.of(self._shapes), shapely.area(self._shapes)
        self._index = shapely.STRtree(self._shapes)
        self._tally = Tally.empty(len(parcels), len(LIMITS))

        bounds, low, high = self._outlines.bounds, grid.bounds[:2], grid.bounds[2:]
        is_apart = ((bounds[:, :2] >= high) | (bounds[:, 2:] <= low)).any(axis=1)
        is_narrow = 2 * self._areas_m2 < _MIN_WIDTH_CELLS * grid.cell_m * shapely.length(self._shapes)
        self._source_parts, self._source_parcels = self._sources_within()
        is_peaked = np.isin(np.arange(len(parcels)), self._source_parcels) & ~is_apart & ~is_narrow
        is_peaked &= (grid.cell_m > _PEAK_M) & (self._areas_m2 < _PEAKED_CELLS * grid.cell_m**2)
        self._finest_m = np.where(is_peaked, grid.cell_m / _PEAK_REFINEMENT, 0.0)
        self._is_read = ~is_apart & ~is_narrow & ~is_peaked
        self._is_astride = self._is_read & ((bounds[:, :2] < low) | (bounds[:, 2:] > high)).any(axis=1)

    def add(self, tile: Tile) -> None:
        grid, (rows, columns) = self._grid, tile.values.shape
        cell_m = float(grid.cell_m)
        west, north = grid.west + tile.column * cell_m, grid.north - tile.row * cell_m
        met = self._index.query(shapely.box(west, north - rows * cell_m, west + columns * cell_m, north))
        values = np.ascontiguousarray(tile.values)
        tally_cells(self._outlines, met[self._is_read[met]], values, west, north, cell_m, _LIMITS, self._tally)

    def finish(self, field: RiskField) -> ParcelRisks:
        tally, shapes, risk_at = self._tally, self._shapes, partial(field.at, floor=RASTER_FLOOR)
        pieces, owners = self._unread()
        if len(pieces):
            found = sample(pieces, self._finest_m[owners], shapely.STRtree(self._sources), risk_at, _LIMITS)
            tally.widen(np.tile(owners, 2), np.r_[found.least, found.greatest])
            for total, part in zip(tally[2:], found[2:], strict=True):
                total[owners] += part
        # What is still uncounted lies in tiles that no fire reaches.
        tally.least[tally.area_m2 < (1 - 1e-4) * self._areas_m2] = 0

        # A cell's centre may miss the steep rise of the risk at a parcel's edge, or its peak along a pipe.
        cells_across = np.sqrt(self._areas_m2) / self._grid.cell_m
        rise = np.log(np.maximum(tally.greatest, NEGLIGIBLE) / np.maximum(tally.least, NEGLIGIBLE))
        steep = np.flatnonzero(self._is_read & (rise > _MAX_SMOOTH_CHANGE * cells_across))
        step_m = min(_OUTLINE_STEP_CELLS * self._grid.cell_m, _LONGEST_STEP_M)
        widen_along(shapes[steep], steep, np.full(len(steep), step_m), risk_at, tally)
        widen_along(
            self._source_parts, self._source_parcels, np.full(len(self._source_parts), _SOURCE_STEP_M), risk_at, tally
        )

        least, greatest = (np.where(risks < RASTER_FLOOR, 0, risks) for risks in (tally.least, tally.greatest))
        mean = (tally.integral / self._areas_m2).clip(least, greatest)
        above_m2 = np.minimum(tally.above_m2, self._areas_m2[:, None]) * (greatest[:, None] > _LIMITS)
        return ParcelRisks(self._parcels, shapes, self._areas_m2, least, mean, greatest, above_m2)

    def _unread(self) -> tuple[np.ndarray, np.ndarray]:
        """Returns the pieces of parcels that the raster can't serve, and the index of each piece's parcel."""
        owners = np.flatnonzero(~self._is_read | self._is_astride)
        pieces, is_cut = self._shapes[owners], self._is_astride[owners]
        pieces[is_cut] = shapely.difference(pieces[is_cut], shapely.box(*self._grid.bounds))
        kept = shapely.area(pieces) > 0
        return pieces[kept], owners[kept]

    def _sources_within(self) -> tuple[np.ndarray, np.ndarray]:
        """Returns the parts and centres of sources that lie in parcels, and the indices of those parcels."""
        locations = np.concatenate([np.asarray(self._sources, dtype=object), shapely.point_on_surface(self._sources)])
        location, hosts = self._index.query(locations, predicate="intersects")
        parts, index = shapely.get_parts(
            shapely.intersection(locations[location], self._shapes[hosts]), return_index=True
        )
        return parts, hosts[index]
