"""Recuts a stream of tiles into blocks of one size, and those into overlapping windows, each contoured on its own."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gisrisk.field.grid import Grid, Tile

# Neighbouring windows share the cells on their seam, and each looks one cell further to tell a jump from a slope.
_OVERLAP = 3


class Blocks:
    """Cuts tiles into square blocks, and refuses a stream that would give a wrong map."""

    def __init__(self, grid: Grid, block_cells: int) -> None:
        self._grid = grid
        self._size = block_cells
        self._last = (-1, -1)

    def split(self, tile: Tile) -> list[Tile]:
        """Returns views of the next tile's blocks, in row-major order."""
        size, (height, width) = self._size, tile.values.shape
        name = f"The tile at row {tile.row}, column {tile.column}"
        if (tile.row, tile.column) <= self._last:
            raise ValueError(f"{name} is out of row-major order.")
        self._last = tile.row, tile.column
        for start, span, limit in (tile.row, height, self._grid.height), (tile.column, width, self._grid.width):
            if start % size or not 0 <= start < start + span <= limit or (span % size and start + span < limit):
                raise ValueError(f"{name} doesn't fit the grid's blocks of {size} cells.")
        return [
            Tile(tile.row + row, tile.column + column, tile.values[row : row + size, column : column + size])
            for row in range(0, height, size)
            for column in range(0, width, size)
        ]


class Window(NamedTuple):
    """A block of the raster that starts at `row` and `column`. Its outermost cells are only context."""

    row: int
    column: int
    values: NDArray[np.float32]


class Windows:
    """Gives each square block of a tile the last rows and columns of the blocks to its north and west.

    Round the map go a copy of its outermost cells, which carries lines straight out to the edge, and then zeros,
    which close them. Only the rims of blocks are remembered.
    """

    def __init__(self, grid: Grid, block_cells: int) -> None:
        self._grid = grid
        self._size = block_cells
        self._south_rims: dict[tuple[int, int], NDArray[np.float32]] = {}
        self._east_rims: dict[tuple[int, int], NDArray[np.float32]] = {}
        self._blocks = Blocks(grid, block_cells)

    def of_tile(self, tile: Tile) -> Iterator[Window]:
        for block in self._blocks.split(tile):
            self._south_rims[block.row, block.column] = block.values[-_OVERLAP:].copy()
            self._east_rims[block.row, block.column] = block.values[:, -_OVERLAP:].copy()
            yield self._window(*block)

    def of_omitted_tiles(self) -> Iterator[Window]:
        """Yields the windows of all-zero blocks that border on a computed one, and so may still hold an isoline."""
        size, grid = self._size, self._grid
        steps = (0, size), (size, 0), (size, size)
        reached = {(row + down, column + right) for row, column in self._south_rims for down, right in steps}
        for row, column in reached - self._south_rims.keys():
            if row < grid.height and column < grid.width:
                shape = min(size, grid.height - row), min(size, grid.width - column)
                yield self._window(row, column, np.zeros(shape, np.float32))

    def _window(self, row: int, column: int, block: NDArray[np.float32]) -> Window:
        n, size = _OVERLAP, self._size
        height, width = block.shape
        is_south, is_east = row + height == self._grid.height, column + width == self._grid.width
        values = np.zeros((n + height + n * is_south, n + width + n * is_east), np.float32)
        values[n : n + height, n : n + width] = block
        values[:n, n : n + width] = self._south_rims.get((row - size, column), 0)
        values[n : n + height, :n] = self._east_rims.get((row, column - size), 0)
        if (corner := self._south_rims.get((row - size, column - size))) is not None:
            values[:n, :n] = corner[:, -n:]
        for lines, is_first, is_last in (values, row == 0, is_south), (values.T, column == 0, is_east):
            if is_first:
                lines[n - 1] = lines[n]
            if is_last:
                lines[-n] = lines[-n - 1]
        return Window(row - n, column - n, values)
