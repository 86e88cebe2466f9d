"""The layout of a Cloud-optimised GeoTIFF of float32: every directory, then the blocks, smallest overview first.

GDAL's own COG driver can only copy a finished raster. It visits every block of the bounding box, however empty, and
has no overviews by maximum. So the blocks are compressed as they come, and are laid out here.
"""

import math
import struct
from typing import IO, NamedTuple

import numpy as np
from isal import isal_zlib
from numpy.typing import NDArray

from gisrisk.writers.raster.tiff import BIG, CLASSIC, Tag, Tags, TiffFormat

BLOCK_CELLS = 256

# GDAL recognises a COG by this text after the header.
_LAYOUT = (
    b"LAYOUT=IFDS_BEFORE_DATA\nBLOCK_ORDER=ROW_MAJOR\nBLOCK_LEADER=SIZE_AS_UINT4\n"
    b"BLOCK_TRAILER=LAST_4_BYTES_REPEATED\nKNOWN_INCOMPATIBLE_EDITION=NO\n "
)
_STRUCTURE = b"GDAL_STRUCTURAL_METADATA_SIZE=%06d bytes\n%b" % (len(_LAYOUT), _LAYOUT)
_LEADER_BYTES = _TRAILER_BYTES = 4
_DEFLATE, _BLACK_IS_ZERO, _FLOATING_POINT = 8, 1, 3

Shape = tuple[int, int]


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


def image_shapes(height: int, width: int) -> list[Shape]:
    """Returns the shapes of the full image and its overviews, down to one that fits a block.

    >>> image_shapes(100, 601)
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


def write_cog(file: IO[bytes], shapes: list[Shape], geotags: Tags, spool: Spool) -> None:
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
            Tag.IS_OVERVIEW: np.array([zoom > 0], "<u4"),
            Tag.WIDTH: np.array([width], "<u4"),
            Tag.HEIGHT: np.array([height], "<u4"),
            Tag.BITS_PER_SAMPLE: np.array([32], "<u2"),
            Tag.COMPRESSION: np.array([_DEFLATE], "<u2"),
            Tag.PHOTOMETRIC: np.array([_BLACK_IS_ZERO], "<u2"),
            Tag.SAMPLES_PER_PIXEL: np.array([1], "<u2"),
            Tag.PLANAR_CONFIGURATION: np.array([1], "<u2"),
            Tag.PREDICTOR: np.array([_FLOATING_POINT], "<u2"),
            Tag.TILE_WIDTH: np.array([BLOCK_CELLS], "<u2"),
            Tag.TILE_HEIGHT: np.array([BLOCK_CELLS], "<u2"),
            Tag.TILE_OFFSETS: table[..., 0].ravel().astype(tiff.offset_type),
            Tag.TILE_SIZES: table[..., 1].ravel().astype("<u4"),
            Tag.SAMPLE_FORMAT: np.array([_FLOATING_POINT], "<u2"),
            **({} if zoom else geotags),
        }
        for zoom, ((height, width), table) in enumerate(zip(shapes, tables, strict=True))
    ]
    return tiff.head(_STRUCTURE, images)
