"""The directories of a little-endian TIFF or BigTIFF file."""

import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray


class Tag(IntEnum):
    IS_OVERVIEW = 254
    WIDTH = 256
    HEIGHT = 257
    BITS_PER_SAMPLE = 258
    COMPRESSION = 259
    PHOTOMETRIC = 262
    SAMPLES_PER_PIXEL = 277
    PLANAR_CONFIGURATION = 284
    PREDICTOR = 317
    TILE_WIDTH = 322
    TILE_HEIGHT = 323
    TILE_OFFSETS = 324
    TILE_SIZES = 325
    SAMPLE_FORMAT = 339
    PIXEL_SCALE = 33550
    TIE_POINTS = 33922
    TRANSFORMATION = 34264
    GEO_KEYS = 34735
    GEO_NUMBERS = 34736
    GEO_TEXTS = 34737
    GDAL_METADATA = 42112


Tags = Mapping[Tag, NDArray]

_TYPES = {2: np.dtype("S1"), 3: np.dtype("<u2"), 4: np.dtype("<u4"), 12: np.dtype("<f8"), 16: np.dtype("<u8")}
_TYPE_CODES = {dtype: code for code, dtype in _TYPES.items()}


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


def read_tags(file: bytes, wanted: Sequence[Tag]) -> Tags:
    """Reads those of the wanted tags that the first image of a classic TIFF has."""
    (start,) = struct.unpack_from("<I", file, len(CLASSIC.signature))
    (count,) = struct.unpack_from("<H", file, start)
    tags = {}
    for tag, code, size, field in struct.iter_unpack(CLASSIC.entry_type, file[start + 2 : start + 2 + 12 * count]):
        if tag in wanted:
            is_inline = size * _TYPES[code].itemsize <= len(field)
            data = field if is_inline else file[int.from_bytes(field, "little") :]
            tags[Tag(tag)] = np.frombuffer(data, _TYPES[code], size)
    return tags


def _even(data: bytes) -> bytes:
    """Pads to an even length, since TIFF requires even offsets."""
    return data + b"\0" * (len(data) % 2)
