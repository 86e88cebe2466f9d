"""A DXF file, whose CAD layers are its layers. They have no fields."""

import re
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path

from gisrisk.diagnostics import Where
from gisrisk.readers.files.recoding import declared_encoding, recode
from gisrisk.readers.files.text import read_bytes
from gisrisk.readers.formats.dxf_contents import survey
from gisrisk.readers.formats.gdal import GdalFile
from gisrisk.readers.formats.raw import RawLayer

_ANNOTATION = re.compile("AcDb(M?Text|Attribute|Dimension|M?Leader|Hatch|Wipeout)")


class Drawing:
    def __init__(self, path: Path, where: Where, encoding: str | None, stack: ExitStack) -> None:
        self._survey = survey(read_bytes(path, where), where)
        file = GdalFile(path, where, encoding, stack)
        self._entities = file.read(file.names[0])
        self._cells = dict(zip(self._entities.header, self._entities.columns, strict=True))
        drawn = [name or "0" for name in self._cells["Layer"]]
        noted = {layer for layer, _ in self._survey.unread} | {layer for pair in self._survey.hosts for layer in pair}
        # The names are decoded together, since one alone may be too short to tell its encoding.
        raw, self._notes = list(dict.fromkeys([*drawn, *sorted(noted)])), list(self._entities.notes)
        (decoded,) = recode([raw], encoding, partial(declared_encoding, path, "", where), self._notes)
        self._titles = dict(zip(raw, map(_unescape, decoded), strict=True))
        self._layers = [self._titles[name] for name in drawn]
        self.names = list(dict.fromkeys(self._titles.values()))

    def read(self, name: str, first_is_enough: bool = False) -> RawLayer:
        rows = [row for row, layer in enumerate(self._layers) if layer == name]
        drawn = [row for row in rows if not self._is_annotation(row)]
        notes = [*self._notes, *self._omissions(name, len(rows) - len(drawn))]
        where = replace(self._entities.where, layer=name)
        return replace(self._entities.only(drawn), where=where, header=[], columns=[], notes=notes)

    def _is_annotation(self, row: int) -> bool:
        # Drawings of release 12 name no classes.
        classes = self._cells["SubClasses"][row]
        is_text = _ANNOTATION.search(classes) if classes else self._cells["Text"][row]
        return bool(
            is_text or self._cells["PaperSpace"][row] or self._cells["EntityHandle"][row] in self._survey.pointers
        )

    def _omissions(self, name: str, annotations: int) -> Iterator[str]:
        if annotations:
            yield f"Texts, dimensions, hatches and objects in paper space are left out: {annotations} here."
        unread = self._survey.unread.items()
        if kinds := [f"{count} {kind}" for (layer, kind), count in unread if self._titles[layer] == name]:
            yield f"These objects can't be read, and are left out: {', '.join(kinds)}. Redraw them as polylines."
        if others := sorted(self._titles[other] for host, other in self._survey.hosts if self._titles[host] == name):
            yield (
                f"Blocks inserted here hold objects on other layers, which count only there: {', '.join(others)}. "
                "If they belong here, move them to the layer 0 within their blocks."
            )


def _unescape(name: str) -> str:
    """Half of a surrogate pair is no character, and stays as it is written."""
    return re.sub(r"(?i)\\U\+(?!d[89a-f])([0-9a-f]{4})", lambda escape: chr(int(escape[1], 16)), name)
