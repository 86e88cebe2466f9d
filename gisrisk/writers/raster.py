"""Writes tiles as a Cloud-optimised GeoTIFF of float32: every directory, then the blocks, smallest overview first.

GDAL's own COG driver can only copy a finished raster. It visits every block of the bounding box, however empty, and
has no overviews by maximum. So the blocks are compressed as they come, and are laid out here.
"""

import math
import struct
from collections import deque
from collections.abc import Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from types import TracebackType
from typing import IO, NamedTuple, Self

import numpy as np
from isal import isal_zlib
from numpy.typing import NDArray
from pyproj import CRS
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from gisrisk.assessment.contours.windows import Blocks
from gisrisk.diagnostics import Where, input_error
from gisrisk.field.grid import Grid, Tile
from gisrisk.writers.datum import with_own_datum

Tags = Mapping[int, NDArray]
"""The values of an image's TIFF tags, by the number of each tag."""

_TYPES = {2: np.dtype("S1"), 3: np.dtype("<u2"), 4: np.dtype("<u4"), 12: np.dtype("<f8"), 16: np.dtype("<u8")}
_TYPE_CODES = {dtype: code for code, dtype in _TYPES.items()}

BLOCK_CELLS = 256

# GDAL recognises a COG by this text after the header.
_LAYOUT = (
    b"LAYOUT=IFDS_BEFORE_DATA\nBLOCK_ORDER=ROW_MAJOR\nBLOCK_LEADER=SIZE_AS_UINT4\n"
    b"BLOCK_TRAILER=LAST_4_BYTES_REPEATED\nKNOWN_INCOMPATIBLE_EDITION=NO\n "
)
_STRUCTURE = b"GDAL_STRUCTURAL_METADATA_SIZE=%06d bytes\n%b" % (len(_LAYOUT), _LAYOUT)
_LEADER_BYTES = _TRAILER_BYTES = 4

Shape = tuple[int, int]

_GEO_KEYS = 34735
# The other tags are the pixel scale, tie points, transformation, the keys' numbers and texts, and GDAL's metadata.
_GEOTAGS = (_GEO_KEYS, 33550, 33922, 34264, 34736, 34737, 42112)

# Enough to keep the threads busy while the next tile is computed: 16 MiB.
_MAX_BLOCKS_WAITING = 64


@dataclass(frozen=True)
class TiffFormat:
    """Classic TIFF or BigTIFF: the widths of its offsets and counts, as `struct` formats."""

    signature: bytes
    offset_type: str
    count_type: str
    entry_type: str
    max_bytes: int

    def head(self, preamble: bytes, images: Sequence[Tags]) -> bytes:
        """Returns the header, `preamble`, a directory for each image, and the values too long for their entries."""
        word = struct.calcsize(self.offset_type)
        entry_bytes, frame_bytes = struct.calcsize(self.entry_type), struct.calcsize(self.count_type) + word
        preamble = _even(preamble)
        position = len(self.signature) + word + len(preamble)
        head = bytearray(self.signature + struct.pack(self.offset_type, position) + preamble)
        values_start = position + sum(frame_bytes + entry_bytes * len(tags) for tags in images)
        values = bytearray()
        for tags in images:
            head += struct.pack(self.count_type, len(tags))
            for tag, array in sorted(tags.items()):
                field = array.tobytes()
                if len(field) > word:
                    offset = values_start + len(values)
                    values += _even(field)
                    field = struct.pack(self.offset_type, offset)
                head += struct.pack(self.entry_type, tag, _TYPE_CODES[array.dtype], array.size, field)
            head += struct.pack(self.offset_type, 0 if tags is images[-1] else len(head) + word)
        return bytes(head + values)


CLASSIC = TiffFormat(b"II*\0", "<I", "<H", "<HHI4s", max_bytes=2**32 - 1)
BIG = TiffFormat(b"II+\0\x08\0\0\0", "<Q", "<Q", "<HHQ8s", max_bytes=2**64 - 1)


def _even(data: bytes) -> bytes:
    """Pads to an even length, since TIFF requires even offsets."""
    return data + b"\0" * (len(data) % 2)


class BlockKey(NamedTuple):
    """A block's place, counted in blocks. Zoom 0 is the full image, and each further one halves it."""

    zoom: int
    row: int
    column: int


class Spool:
    """Compressed blocks, kept in a scratch file until their order is known."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._starts: dict[BlockKey, int] = {}
        self.sizes: dict[BlockKey, int] = {}

    def add(self, key: BlockKey, data: bytes) -> None:
        self._starts[key] = self._file.tell()
        self.sizes[key] = self._file.write(data)

    def read(self, key: BlockKey) -> bytes:
        self._file.seek(self._starts[key])
        return self._file.read(self.sizes[key])


def _image_shapes(height: int, width: int) -> list[Shape]:
    """Returns the shapes of the full image and its overviews, down to one that fits a block.

    >>> _image_shapes(100, 601)
    [(100, 601), (50, 301), (25, 151)]
    """
    shapes = [(height, width)]
    while max(height, width) > BLOCK_CELLS:
        height, width = math.ceil(height / 2), math.ceil(width / 2)
        shapes.append((height, width))
    return shapes


def compress(block: NDArray[np.float32]) -> bytes:
    """Applies TIFF's floating-point predictor, which groups a row's bytes and takes differences, and then Deflate."""
    words = block.view(np.uint32)
    ranked = np.empty((len(block), 4, block.shape[1]), np.uint8)
    for rank in range(4):
        ranked[:, rank] = words >> (24 - 8 * rank)
    rows = ranked.reshape(len(block), -1)
    differences = rows.copy()
    differences[:, 1:] -= rows[:, :-1]
    # ISA-L writes ordinary Deflate, five times faster than zlib.
    return isal_zlib.compress(differences.data, 1)


def _write_cog(file: IO[bytes], shapes: list[Shape], geotags: Tags, spool: Spool) -> None:
    """Writes the whole file. Blocks that the spool lacks are left out, and read as zero."""
    keys = sorted(spool.sizes, key=lambda key: (-key.zoom, key.row, key.column))
    for tiff in CLASSIC, BIG:
        # The head's length doesn't depend on the offsets in it.
        position = len(_head(tiff, shapes, geotags, {}))
        places = {}
        for key in keys:
            places[key] = position + _LEADER_BYTES, spool.sizes[key]
            position += _LEADER_BYTES + spool.sizes[key] + _TRAILER_BYTES
        if position <= tiff.max_bytes:
            break
    file.write(_head(tiff, shapes, geotags, places))
    for key in keys:
        data = spool.read(key)
        file.writelines([struct.pack("<I", len(data)), data, data[-_TRAILER_BYTES:]])


def _head(tiff: TiffFormat, shapes: list[Shape], geotags: Tags, places: dict[BlockKey, tuple[int, int]]) -> bytes:
    """Returns all the bytes that come before the blocks. `places` holds the offset and size of each block."""
    tables = [np.zeros((math.ceil(h / BLOCK_CELLS), math.ceil(w / BLOCK_CELLS), 2), np.uint64) for h, w in shapes]
    for key, place in places.items():
        tables[key.zoom][key.row, key.column] = place
    images = [
        {
            254: np.array([zoom > 0], "<u4"),  # NewSubfileType: is it an overview?
            256: np.array([width], "<u4"),  # ImageWidth
            257: np.array([height], "<u4"),  # ImageLength
            258: np.array([32], "<u2"),  # BitsPerSample
            259: np.array([8], "<u2"),  # Compression: Deflate
            262: np.array([1], "<u2"),  # PhotometricInterpretation: black is zero
            277: np.array([1], "<u2"),  # SamplesPerPixel
            284: np.array([1], "<u2"),  # PlanarConfiguration
            317: np.array([3], "<u2"),  # Predictor: floating point
            322: np.array([BLOCK_CELLS], "<u2"),  # TileWidth
            323: np.array([BLOCK_CELLS], "<u2"),  # TileLength
            324: table[..., 0].ravel().astype(tiff.offset_type),  # TileOffsets
            325: table[..., 1].ravel().astype("<u4"),  # TileByteCounts
            339: np.array([3], "<u2"),  # SampleFormat: floating point
            **({} if zoom else geotags),
        }
        for zoom, ((height, width), table) in enumerate(zip(shapes, tables, strict=True))
    ]
    return tiff.head(_STRUCTURE, images)


def _geotags(grid: Grid, crs: CRS, description: str, unit: str) -> Tags:
    """Returns the tags of a one-cell GeoTIFF at the grid's corner. Easting is first, whatever the CRS's axis order."""
    transform = Affine(grid.cell_m, 0, grid.west, 0, -grid.cell_m, grid.north)
    profile = {"driver": "GTiff", "width": 1, "height": 1, "count": 1, "dtype": "float32", "endianness": "little"}
    with MemoryFile() as memory:
        with memory.open(crs=with_own_datum(crs).to_wkt(), transform=transform, **profile) as sample:
            sample.descriptions, sample.units = [description], [unit]
        tags = _read_geotags(memory.read())
    if _GEO_KEYS not in tags:
        raise input_error(Where(field="crs"), "crs-unfit-for-geotiff", name=crs.name)
    return tags


def _read_geotags(file: bytes) -> Tags:
    """Reads those of `_GEOTAGS` that the first image of a classic TIFF has."""
    (start,) = struct.unpack_from("<I", file, len(CLASSIC.signature))
    (count,) = struct.unpack_from("<H", file, start)
    tags = {}
    for tag, code, size, field in struct.iter_unpack(CLASSIC.entry_type, file[start + 2 : start + 2 + 12 * count]):
        if tag in _GEOTAGS:
            is_inline = size * _TYPES[code].itemsize <= len(field)
            data = field if is_inline else file[int.from_bytes(field, "little") :]
            tags[tag] = np.frombuffer(data, _TYPES[code], size)
    return tags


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
        self._tags = _geotags(grid, crs, description, unit)
        self._blocks = Blocks(grid, BLOCK_CELLS)
        self._shapes = _image_shapes(grid.height, grid.width)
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
                _write_cog(file, self._shapes, self._tags, self._spool)


def _greater_magnitude(one: NDArray[np.float32], other: NDArray[np.float32]) -> NDArray[np.float32]:
    return np.where(np.abs(one) >= np.abs(other), one, other)
