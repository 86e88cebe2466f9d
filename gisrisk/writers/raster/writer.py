"""Writes a stream of tiles as a Cloud-optimised GeoTIFF."""

from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryFile
from types import TracebackType
from typing import Self

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS

from gisrisk.assessment.contours.windows import Blocks
from gisrisk.field.grid import Grid, Tile
from gisrisk.writers.raster.cog import BLOCK_CELLS, BlockKey, Spool, compress, image_shapes, write_cog
from gisrisk.writers.raster.geotags import geotags

# Enough to keep the threads busy while the next tile is computed: 16 MiB.
_MAX_BLOCKS_WAITING = 64


class RasterWriter:
    """Writes tiles that come in row-major order. Tiles that never come read as zero, and cost nothing.

    A cell of an overview holds the greatest of the cells under it. An average or a sample would fade or lose a small
    area of high risk, such as a pipe's corridor, as the user zooms out. `signed` values compare by magnitude.

    The file is written only when the `with` block ends without an error.
    """

    def __init__(
        self, path: Path, grid: Grid, crs: CRS, *, description: str, unit: str, threads: int = 2, signed: bool = False
    ) -> None:
        self._path = path
        self._threads = threads
        self._greater = _greater_magnitude if signed else np.maximum
        self._tags = geotags(grid, crs, description, unit)
        self._blocks = Blocks(grid, BLOCK_CELLS)
        self._shapes = image_shapes(grid.height, grid.width)
        self._unfinished: dict[BlockKey, NDArray[np.float32]] = {}
        self._waiting: deque[tuple[BlockKey, Future[bytes]]] = deque()
        self._row = 0

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            self._spool = Spool(stack.enter_context(TemporaryFile(dir=self._path.parent)))
            self._pool = stack.enter_context(ThreadPoolExecutor(self._threads))
            stack.push(self._finish)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None, at: TracebackType | None) -> None:
        self._stack.__exit__(kind, error, at)

    def write(self, tile: Tile) -> None:
        blocks = self._blocks.split(tile)
        if tile.row > self._row:
            self._row = tile.row
            self._store_overviews(north_of_row=tile.row)
        for row, column, values in blocks:
            if values.max() != 0 or values.min() != 0:
                block = np.zeros((BLOCK_CELLS, BLOCK_CELLS), np.float32)
                block[: values.shape[0], : values.shape[1]] = values
                self._store(BlockKey(0, row // BLOCK_CELLS, column // BLOCK_CELLS), block)

    def _store(self, key: BlockKey, block: NDArray[np.float32]) -> None:
        """Compresses a finished block, and enters it in its quarter of the next overview's block."""
        self._waiting.append((key, self._pool.submit(compress, block)))
        self._spool_all_but(_MAX_BLOCKS_WAITING)
        if key.zoom + 1 < len(self._shapes):
            parent = BlockKey(key.zoom + 1, key.row // 2, key.column // 2)
            if parent not in self._unfinished:
                self._unfinished[parent] = np.zeros_like(block)
            quarters = self._unfinished[parent].reshape(2, BLOCK_CELLS // 2, 2, BLOCK_CELLS // 2)
            rows = self._greater(block[::2], block[1::2])
            quarters[key.row % 2, :, key.column % 2] = self._greater(rows[:, ::2], rows[:, 1::2])

    def _store_overviews(self, north_of_row: float) -> None:
        for zoom in range(1, len(self._shapes)):
            for key in list(self._unfinished):
                if key.zoom == zoom and (key.row + 1) * BLOCK_CELLS * 2**zoom <= north_of_row:
                    self._store(key, self._unfinished.pop(key))

    def _spool_all_but(self, count: int) -> None:
        while len(self._waiting) > count:
            key, compressed = self._waiting.popleft()
            self._spool.add(key, compressed.result())

    def _finish(self, failure: type[BaseException] | None, *_: object) -> None:
        if failure is None:
            self._store_overviews(north_of_row=np.inf)
            self._spool_all_but(0)
            with self._path.open("wb") as file:
                write_cog(file, self._shapes, self._tags, self._spool)


def _greater_magnitude(one: NDArray[np.float32], other: NDArray[np.float32]) -> NDArray[np.float32]:
    return np.where(np.abs(one) >= np.abs(other), one, other)
