"""A project's risk field, seen from a CRS that may not be its own."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from pyproj import CRS, Transformer

from gisrisk.assessment.extent import sampled_tile
from gisrisk.assessment.study import Study
from gisrisk.field.fast import RASTER_FLOOR, TILE_CELLS, Corner
from gisrisk.field.grid import Bounds, Grid, Tile
from gisrisk.footprints.shape import FloatArray


class Overlay:
    """Transforms points to the field's CRS and computes them there, so nothing is resampled and no length changes."""

    def __init__(self, study: Study, shown: CRS) -> None:
        self.study, self.site, self.field = study, study.site, study.make_field()
        own = study.site.crs
        self._to_shown = None if own == shown else Transformer.from_crs(own, shown, always_xy=True)

    def moved(self, geometries: Sequence[shapely.Geometry | None]) -> np.ndarray:
        """Transforms geometries from the field's CRS to the one shown."""
        shapes = np.fromiter(geometries, object, len(geometries))
        if self._to_shown is None:
            return shapes
        return shapely.transform(shapes, lambda x, y: self._convert(x, y, "FORWARD"), interleaved=False)

    def moved_bounds(self, bounds: Bounds) -> Bounds:
        return self._to_shown.transform_bounds(*bounds) if self._to_shown else bounds

    def at(self, x: FloatArray, y: FloatArray, floor: float = 0.0) -> FloatArray:
        return self.field.at(*self._convert(x, y, "INVERSE"), floor)

    def corners(self, grid: Grid) -> list[Corner]:
        """Lists the top left cells of the tiles that some fire may reach."""
        if self._to_shown is None:
            return self.field.corners(grid)
        rows, columns = np.mgrid[: grid.height : TILE_CELLS, : grid.width : TILE_CELLS].reshape(2, -1)
        middles = self._convert(*grid.centres(rows + TILE_CELLS / 2, columns + TILE_CELLS / 2), "INVERSE")
        # More than half a diagonal, since one grid is turned against the other.
        radius_m = 0.75 * TILE_CELLS * grid.cell_m
        reaches = shapely.STRtree(shapely.box(*self.field.reaches(RASTER_FLOOR).T))
        near = np.unique(reaches.query_nearest(shapely.points(*middles), radius_m, all_matches=False)[0])
        return list(zip(rows[near].tolist(), columns[near].tolist(), strict=True))

    def tiles(self, grid: Grid, corners: Sequence[Corner]) -> Iterator[Tile]:
        if self._to_shown is None:
            return self.field.tiles(grid, corners)
        return (sampled_tile(grid, corner, self._raster_values) for corner in corners)

    def _raster_values(self, x: FloatArray, y: FloatArray) -> np.ndarray:
        risk = self.at(x, y, RASTER_FLOOR).astype(np.float32)
        return np.where(risk < RASTER_FLOOR, 0, risk)

    def _convert(self, x: FloatArray, y: FloatArray, direction: str) -> tuple[FloatArray, FloatArray]:
        if self._to_shown is None:
            return x, y
        # pyproj takes an array of one for a number, but not a list.
        east, north = self._to_shown.transform(x.tolist(), y.tolist(), direction=direction)
        return np.array(east), np.array(north)
