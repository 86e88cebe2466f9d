"""The layout of a Cloud-optimised GeoTIFF of float32: every directory, then the blocks, smallest overview first.

GDAL's own COG driver can only copy a finished raster. It visits every block of the bounding box, however empty, and
has no overviews by maximum. So the blocks are compressed as they come, and are laid out here.
"""

import math
import struct
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import IO, NamedTuple

import numpy as np
from isal import isal_zlib
from numpy.typing import NDArray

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


def read_tags(file: bytes, wanted: Collection[int]) -> Tags:
    """Reads those of the wanted tags that the first image of a classic TIFF has."""
    (start,) = struct.unpack_from("<I", file, len(CLASSIC.signature))
    (count,) = struct.unpack_from("<H", file, start)
    tags = {}
    for tag, code, size, field in struct.iter_unpack(CLASSIC.entry_type, file[start + 2 : start + 2 + 12 * count]):
        if tag in wanted:
            is_inline = size * _TYPES[code].itemsize <= len(field)
            data = field if is_inline else file[int.from_bytes(field, "little") :]
            tags[tag] = np.frombuffer(data, _TYPES[code], size)
    return tags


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
