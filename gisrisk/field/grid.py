"""The raster's cells, and the tiles in which they are computed."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Bounds = tuple[float, float, float, float]


@dataclass(frozen=True)
class Grid:
    """Square cells, in rows from north to south. A cell's value is the risk at its centre."""

    west: float
    north: float
    cell_m: float
    width: int
    height: int

    @classmethod
    def covering(cls, bounds: Bounds, cell_m: float) -> Self:
        """Makes the smallest grid that starts at the north-west corner of `bounds` and covers it."""
        west, south, east, north = bounds
        width, height = (max(1, math.ceil(span / cell_m - 1e-6)) for span in (east - west, north - south))
        return cls(west, north, cell_m, width, height)

    @property
    def bounds(self) -> Bounds:
        return self.west, self.north - self.height * self.cell_m, self.west + self.width * self.cell_m, self.north

    def centres(self, rows: NDArray, columns: NDArray) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Returns the eastings and northings of the centres of cells."""
        return self.west + (columns + 0.5) * self.cell_m, self.north - (rows + 0.5) * self.cell_m


class Tile(NamedTuple):
    """Risk per year in a block of cells, whose first cell is at `row` and `column` of the grid."""

    row: int
    column: int
    values: NDArray[np.float32]
