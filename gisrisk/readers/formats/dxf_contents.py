"""What GDAL would not tell of a DXF file: how much its blocks draw, and what is passed over or hidden in them."""

import math
import re
import struct
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from gisrisk.diagnostics import Where
from gisrisk.readers.files.recoding import BYTES
from gisrisk.readers.files.sizes import require_few
from gisrisk.readers.files.text import refusal

# An entity is pairs of lines, a code and a value, from one code 0 up to the next.
_ENTITY = re.compile(r"(?m)^ *0 *\n(.*)\n((?: *[1-9]\d* *\n.*\n)*+)")
# GDAL passes over these without a word, though they may be an outline.
_UNREAD = re.compile(r"REGION|3DSOLID|BODY|[A-Z]*SURFACE|MESH|MPOLYGON|ACAD_PROXY_ENTITY|AECC?_\w+")
_POINTERS = ("DIMENSION", "ARC_DIMENSION", "LEADER", "MLEADER", "MULTILEADER")
_NOT_OUTLINES = (*_POINTERS, "TEXT", "MTEXT", "ATTDEF", "ATTRIB", "HATCH")
_PARTS = ("VERTEX", "SEQEND")
_ROUND, _ROUND_VERTICES = ("CIRCLE", "ELLIPSE"), 361
_NAME, _HANDLE, _LAYER, _COLUMNS, _ROWS = "2", "5", "8", "70", "71"
_LAYER_OF_INSERT = "0"
"""What a block holds on this layer takes the layer on which the block is inserted."""
_BINARY_MARK = b"AutoCAD Binary DXF"


class _Insert(NamedTuple):
    block: str
    layer: str
    copies: int


@dataclass
class _Block:
    """A block's definition, or the drawing itself. `unread` has layers and kinds."""

    features: int = 0
    vertices: int = 0
    layers: set[str] = field(default_factory=set)
    unread: Counter[tuple[str, str]] = field(default_factory=Counter)
    inserts: list[_Insert] = field(default_factory=list)


class ZonalStatistics(NamedTuple):
    """The names of layers are read as BYTES."""

    unread: Counter[tuple[str, str]]
    """How many objects of a layer and kind are not read."""
    hosts: set[tuple[str, str]]
    """A layer on which a block is inserted, and another on which that block has an outline."""
    pointers: set[str]
    """The handles of dimensions and leaders, which GDAL breaks into plain lines."""


def survey(content: bytes, where: Where) -> ZonalStatistics:
    """Raises InputError if the drawing is beyond the limits once its blocks are drawn out."""
    blocks, pointers = _definitions(_as_text(content, where))
    inner = {name: {insert.block for insert in block.inserts} & blocks.keys() for name, block in blocks.items()}
    try:
        order = list(TopologicalSorter(inner).static_order())
    except CycleError:
        raise refusal(where, "A block of the drawing holds itself.", "Repair the drawing in CAD (AUDIT).") from None
    used: set[str | None] = {None}
    for name in reversed(order):
        used |= inner[name] if name in used else set()
    hosts = set()
    for block in (blocks[name] for name in order if name in used):
        for insert in block.inserts:
            _draw(insert, part := blocks.get(insert.block, _Block()), block)
            hosts |= {(insert.layer, layer) for layer in part.layers - {insert.layer, _LAYER_OF_INSERT}}
        require_few(where, block.features, block.vertices)
    return ZonalStatistics(blocks[None].unread, hosts, pointers)


def _draw(insert: _Insert, part: _Block, block: _Block) -> None:
    def home(layer: str) -> str:
        return insert.layer if layer == _LAYER_OF_INSERT else layer

    block.features += insert.copies * max(part.features, 1)
    block.vertices += insert.copies * part.vertices
    block.layers.update(map(home, part.layers))
    for (layer, kind), count in part.unread.items():
        block.unread[home(layer), kind] += insert.copies * count


def _definitions(text: str) -> tuple[dict[str | None, _Block], set[str]]:
    """The blocks by name, with the drawing under None; and the handles of the pointers."""
    blocks: dict[str | None, _Block] = defaultdict(_Block, {None: _Block()})
    pointers, name = set(), None
    for kind, body in _entities(text):
        if kind in ("BLOCK", "ENDBLK"):
            name = _values(body).get(_NAME, "") if kind == "BLOCK" else None
            continue
        block = blocks[name]
        block.vertices += _ROUND_VERTICES if kind in _ROUND else body.count("\n 10")
        if kind == "INSERT":
            values = _values(body)
            copies = math.prod(_count(values.get(code, "")) for code in (_COLUMNS, _ROWS))
            block.inserts.append(_Insert(values.get(_NAME, ""), values.get(_LAYER, "0"), copies))
        elif _UNREAD.fullmatch(kind):
            block.unread[_values(body).get(_LAYER, "0"), kind] += 1
        elif kind not in _PARTS:
            block.features += 1
            if kind in _POINTERS:
                pointers.add(_values(body).get(_HANDLE, ""))
            elif name is not None and kind not in _NOT_OUTLINES:
                block.layers.add(_values(body).get(_LAYER, "0"))
    return dict(blocks), pointers - {""}


def _entities(text: str) -> Iterator[tuple[str, str]]:
    is_drawn = False
    for entity in _ENTITY.finditer(text):
        kind = entity[1].strip()
        if kind in ("SECTION", "ENDSEC"):
            is_drawn = _values(entity[2][:100]).get(_NAME) in ("BLOCKS", "ENTITIES")
        elif is_drawn:
            yield kind, entity[2]


def _values(body: str) -> dict[str, str]:
    lines = [line.strip(" ") for line in body.split("\n")]
    return dict(zip(lines[::2], lines[1::2], strict=False))


def _count(text: str) -> int:
    digits = re.match(r"\s*\+?0*([0-9]{1,12})", text)
    return max(int(digits[1]), 1) if digits else 1


def _as_text(content: bytes, where: Where) -> str:
    if not content.startswith(_BINARY_MARK):
        return content.decode(BYTES).replace("\r\n", "\n").replace("\r", "\n")
    from ezdxf import DXFError
    from ezdxf.lldxf.tagger import binary_tags_loader

    try:
        return "".join(f"{tag.code:3}\n{tag.value}\n" for tag in binary_tags_loader(content))
    except (DXFError, struct.error, ValueError, LookupError) as error:
        raise refusal(where, f"The binary DXF can't be read: {error}.", "Save it as an ASCII DXF.") from None
