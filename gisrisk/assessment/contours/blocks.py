"""Recuts a stream of tiles of any size into blocks of one size."""

from gisrisk.field.grid import Grid, Tile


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
