"""Finds the true encoding of a Shapefile's, MapInfo table's or drawing's text, which is often declared wrongly."""

import codecs
import re
from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path
from typing import Any

from gisrisk.diagnostics import Where
from gisrisk.readers.files.text import guess_encoding, opened, seems_misread, trusted_codec
from gisrisk.readers.formats.shapefile import head_of_part

BYTES = "ISO-8859-1"
"""Maps bytes to characters one to one, so that text read in it can be decoded afterwards."""

# The code pages for which GDAL takes the "language driver" in a .dbf, of those in use in Asia and Eastern Europe.
_LANGUAGE_DRIVERS = {19: 932, 77: 936, 78: 949, 79: 950, 80: 874, 120: 950, 121: 949, 122: 936, 123: 932, 124: 874}
_LANGUAGE_DRIVERS |= {200: 1250, 202: 1254, 203: 1253, 204: 1257}
_LANGUAGE_DRIVER_BYTE = 29
_MAPINFO_CHARSETS = {"japanese": 932, "simpchinese": 936, "korean": 949, "tradchinese": 950, "latin2": 1250}
_MAPINFO_CHARSETS |= {"greek": 1253, "turkish": 1254, "hebrew": 1255, "arabic": 1256, "balticrim": 1257}
_HEADER_BYTES = 4096
_TEXTS_JUDGED = 1000


def recode(
    columns: list[list[Any]], encoding: str | None, declared: Callable[[], str | None], notes: list[str]
) -> list[list[Any]]:
    """`columns`, which were read as BYTES, in `encoding` or else in the one that suits their text."""
    texts = dict.fromkeys(cell for column in columns for cell in column if _is_undecoded(cell))
    contents = [text.encode(BYTES) for text in texts]
    known = encoding or ("utf-8" if all(map(_is_utf8, contents)) else declared())
    # The incremental decoder drops half a letter at the end of a name or value that was cut.
    decoder = codecs.getincrementaldecoder(known or guess_encoding(b" ".join(contents)))
    decoded = {text: decoder("replace").decode(content) for text, content in zip(texts, contents, strict=True)}
    notes.extend(() if known else doubts_of_encoding(decoded.values()))
    return [[decoded.get(cell, cell) if isinstance(cell, str) else cell for cell in column] for column in columns]


def doubts_of_encoding(cells: Iterable[object]) -> list[str]:
    """A warning, if text whose encoding was guessed is garbled."""
    texts = list(islice((cell for cell in cells if isinstance(cell, str) and not cell.isascii()), _TEXTS_JUDGED))
    if not seems_misread(texts):
        return []
    return [f'Text such as "{texts[0][:40]}" seems misread. Give its encoding under [layers], as in encoding = "gbk".']


def _is_undecoded(cell: object) -> bool:
    return isinstance(cell, str) and not cell.isascii() and max(cell) <= "\xff"


def _is_utf8(content: bytes) -> bool:
    try:
        return not codecs.getincrementaldecoder("utf-8")().decode(content).isascii()
    except UnicodeDecodeError:
        return False


def declared_encoding(path: Path, layer: str, where: Where) -> str | None:
    """The file's own word for its code page, where that can be trusted."""
    if path.suffix.lower() in (".dxf", ".tab", ".mif"):
        with opened(path, where) as file:
            header = file.read(_HEADER_BYTES).decode(BYTES).lower()
        found = re.search(r'\$dwgcodepage\s+3\s+(\w+)|charset\s+"?(?:windows)?(\w+)', header)
        name = str(_MAPINFO_CHARSETS.get(found[2], found[1] or found[2])) if found else ""
    elif not (name := head_of_part(path, layer, ".cpg", where).decode(BYTES).strip()):
        driver = head_of_part(path, layer, ".dbf", where)[_LANGUAGE_DRIVER_BYTE:][:1]
        name = str(_LANGUAGE_DRIVERS.get(int.from_bytes(driver), ""))
    number = re.fullmatch(r"(?i)(?:ansi|oem|dos|codepage)?[ _]?(\d+)", name)
    return trusted_codec(re.sub("^cp8859", "iso8859-", f"cp{number[1]}") if number else name)
