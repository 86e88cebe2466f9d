"""Reads a DXF drawing with GDAL. Each CAD layer becomes a layer without fields."""

import re
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from gisrisk.diagnostics import InputError, Problem, Where, warning
from gisrisk.readers.files.recoding import recode
from gisrisk.readers.files.text import read_bytes
from gisrisk.readers.formats.dxf_contents import check_group_codes, scan_drawing
from gisrisk.readers.formats.gdal import GdalFile
from gisrisk.readers.formats.raw import RawLayer

_ANNOTATION = re.compile("AcDb(M?Text|Attribute|Dimension|M?Leader|Hatch|Wipeout)")


class DxfFile:
    """A `Dataset` of a drawing. The whole of it is read at once, and then divided by CAD layer."""

    def __init__(self, path: Path, where: Where, encoding: str | None, stack: ExitStack) -> None:
        self._contents = scan_drawing(read_bytes(path, where), where)
        try:
            file = GdalFile(path, where, encoding, stack)
            self._entities = file.read(file.names[0])
        except InputError as failure:
            # GDAL names the line at which it gave up, which may be far from the damage.
            if failure.problems[0].code == "gdal-cannot-read":
                check_group_codes(read_bytes(path, where), where)
            raise
        self._cells = dict(zip(self._entities.header, self._entities.columns, strict=True))
        drawn = [name or "0" for name in self._cells["Layer"]]
        noted = {layer for layer, _ in self._contents.unread}.union(*self._contents.block_layers)
        # The names are decoded together, since one alone may be too short to tell its encoding.
        raw = list(dict.fromkeys([*drawn, *sorted(noted)]))
        (decoded,), garbled = recode([raw], encoding, path, where)
        self._notes = [*self._entities.notes, *garbled]
        self._titles = dict(zip(raw, map(_unescape, decoded), strict=True))
        self._layers = [self._titles[name] for name in drawn]
        self.names = list(dict.fromkeys(self._titles.values()))

    def read(self, name: str, first_is_enough: bool = False) -> RawLayer:
        rows = [row for row, layer in enumerate(self._layers) if layer == name]
        drawn = [row for row in rows if not self._is_annotation(row)]
        where = replace(self._entities.where, layer=name)
        notes = [*(replace(note, where=where) for note in self._notes), *self._omissions(where, len(rows) - len(drawn))]
        return replace(self._entities.only(drawn), where=where, header=[], columns=[], notes=notes)

    def _is_annotation(self, row: int) -> bool:
        # Drawings of release 12 name no classes.
        classes = self._cells["SubClasses"][row]
        is_text = _ANNOTATION.search(classes) if classes else self._cells["Text"][row]
        is_dimension = self._cells["EntityHandle"][row] in self._contents.dimensions
        return bool(is_text or is_dimension or self._cells["PaperSpace"][row])

    def _omissions(self, where: Where, annotations: int) -> Iterator[Problem]:
        """Yields warnings of what is drawn on a layer but gives it no features."""
        titles, unread, block_layers = self._titles, self._contents.unread, self._contents.block_layers
        if annotations:
            yield warning(where, "dxf-annotations-left-out", count=annotations)
        if kinds := [f"{count} {kind}" for (layer, kind), count in unread.items() if titles[layer] == where.layer]:
            yield warning(where, "dxf-objects-unreadable", kinds=kinds)
        if others := sorted(titles[other] for host, other in block_layers if titles[host] == where.layer):
            yield warning(where, "dxf-block-on-other-layers", layers=others)


def _unescape(name: str) -> str:
    """Decodes the escapes of Unicode characters in a name. Half of a surrogate pair stays as it is written."""
    return re.sub(r"(?i)\\U\+(?!d[89a-f])([0-9a-f]{4})", lambda escape: chr(int(escape[1], 16)), name)
