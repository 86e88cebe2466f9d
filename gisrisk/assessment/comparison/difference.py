"""The difference of two fields, tile by tile, with the contours of all three."""

from collections.abc import Sequence

import numpy as np

from gisrisk.assessment.comparison.results import Surfaces, differs
from gisrisk.assessment.contours.isolines import ContourTracer
from gisrisk.field.grid import Grid, Tile


class DifferenceTracer:
    """Subtracts pairs of tiles, which come in row-major order, and contours both fields, the rise and the fall."""

    def __init__(self, grid: Grid, levels: Sequence[float]) -> None:
        self._tracers = [ContourTracer(grid, levels) for _ in Surfaces._fields]

    def add(self, before: Tile, after: Tile) -> Tile:
        """Returns the risk after less that before, or zero where the two agree as closely as they are known."""
        change = np.where(differs(before.values, after.values), after.values - before.values, np.float32(0))
        surfaces = before.values, after.values, np.maximum(change, 0), np.maximum(-change, 0)
        for tracer, values in zip(self._tracers, surfaces, strict=True):
            tracer.add(after._replace(values=values))
        return after._replace(values=change)

    def finish(self) -> Surfaces:
        return Surfaces(*(tracer.finish() for tracer in self._tracers))
