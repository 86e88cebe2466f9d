"""Writes one table as an Excel workbook (ECMA-376), column by column: libraries go cell by cell, ten times slower.

Text is stored as text, so nothing from a user's file can become a formula, a date or a number.
"""

import re
from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path
from typing import Literal, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pandas as pd

from gisrisk.writers.vector.table import Column

ROWS_PER_SHEET = 2**20 - 1
_MAX_LETTERS = 32_767
_ROWS_PER_BATCH = 20_000
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

_PROLOGUE = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN, _LINKS = f"{_SCHEMAS}/spreadsheetml/2006/main", f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPES = "application/vnd.openxmlformats-"
# The cell of each kind of number. Its style is an index into cellXfs below, where 1 is the heading's.
_NUMBER_CELLS = {"plain": "<c><v>%r</v></c>", "area": '<c s="2"><v>%.2f</v></c>', "risk": '<c s="3"><v>%.5g</v></c>'}
_STYLES = (
    f'<styleSheet xmlns="{_MAIN}"><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2">'
    '<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="4"><xf/>'
    '<xf fontId="1" applyFont="1" applyAlignment="1"><alignment vertical="top" wrapText="1"/></xf>'
    '<xf numFmtId="3" applyNumberFormat="1"/><xf numFmtId="11" applyNumberFormat="1"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)


class Heading(NamedTuple):
    """`width` is in letters, and `numbers` says how the column shows them."""

    title: str
    width: int
    numbers: Literal["plain", "area", "risk"] = "plain"


Columns = Sequence[tuple[Heading, Column]]


def write_workbook(path: Path, name: str, columns: Columns, order: np.ndarray) -> None:
    """Writes the rows numbered in `order`, on as many sheets as they need."""
    pages = np.split(order, range(ROWS_PER_SHEET, len(order), ROWS_PER_SHEET))
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as book:
        for part, text in _frame(name, len(pages)).items():
            book.writestr(part, _PROLOGUE + text)
        for number, rows in enumerate(pages, 1):
            with book.open(f"xl/worksheets/sheet{number}.xml", "w") as sheet:
                for text in _sheet(columns, rows):
                    sheet.write(text.encode())


def _frame(name: str, sheets: int) -> dict[str, str]:
    """Every part of the file but the sheets."""
    numbers = range(1, sheets + 1)
    parts = [*((f"worksheets/sheet{number}.xml", "worksheet") for number in numbers), ("styles.xml", "styles")]
    types = "".join(
        f'<Override PartName="/xl/{part}" ContentType="{_TYPES}officedocument.spreadsheetml.{kind}+xml"/>'
        for part, kind in [("workbook.xml", "sheet.main"), *parts]
    )
    tabs = "".join(f'<sheet name="{name}{f" {n}" * (n > 1)}" sheetId="{n}" r:id="rId{n}"/>' for n in numbers)
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_TYPES}package.relationships+xml"/>{types}</Types>',
        "_rels/.rels": _links([("xl/workbook.xml", "officeDocument")]),
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}"><sheets>{tabs}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": _links(parts),
        "xl/styles.xml": _STYLES,
    }


def _links(parts: Sequence[tuple[str, str]]) -> str:
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{_LINKS}/{kind}" Target="{part}"/>'
        for number, (part, kind) in enumerate(parts, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _sheet(columns: Columns, rows: np.ndarray) -> Iterator[str]:
    span = f"A1:{_letters(len(columns))}{len(rows) + 1}"
    widths = "".join(
        f'<col min="{number}" max="{number}" width="{heading.width}" customWidth="1"/>'
        for number, (heading, _) in enumerate(columns, 1)
    )
    titles = "".join(_text_cells([heading.title for heading, _ in columns], ' s="1"'))
    yield (
        f'{_PROLOGUE}<worksheet xmlns="{_MAIN}"><dimension ref="{span}"/><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f'<cols>{widths}</cols><sheetData><row r="1" ht="48" customHeight="1">{titles}</row>'
    )
    for first in range(0, len(rows), _ROWS_PER_BATCH):
        batch = rows[first : first + _ROWS_PER_BATCH]
        cells = np.empty((len(batch), len(columns) + 2), object)
        cells[:, 0], cells[:, -1] = [f'<row r="{first + 2 + row}">' for row in range(len(batch))], "</row>"
        for place, (heading, column) in enumerate(columns, 1):
            cells[:, place] = _cells(heading, column.values[batch], column.is_null[batch])
        yield "".join(cells.ravel().tolist())
    yield f'</sheetData><autoFilter ref="{span}"/></worksheet>'


def _cells(heading: Heading, values: np.ndarray, is_null: np.ndarray) -> np.ndarray:
    """Each distinct value is spelt once."""
    which, distinct = pd.factorize(values)
    if values.dtype.kind == "O":
        cells = _text_cells(distinct.tolist())
    else:
        pattern = '<c t="b"><v>%d</v></c>' if values.dtype.kind == "b" else _NUMBER_CELLS[heading.numbers]
        cells, is_null = [pattern % value for value in distinct.tolist()], is_null | ~np.isfinite(values)
    return np.array([*cells, "<c/>"], dtype=object)[np.where(is_null, -1, which)]


def _text_cells(texts: Sequence[str], style: str = "") -> list[str]:
    safe = (escape(_NOT_IN_XML.sub(" ", text[:_MAX_LETTERS]), quote=False) for text in texts)
    return [f'<c t="inlineStr"{style}><is><t>{text}</t></is></c>' for text in safe]


def _letters(number: int) -> str:
    """
    >>> [_letters(number) for number in (1, 26, 27, 703)]
    ['A', 'Z', 'AA', 'AAA']
    """
    return _letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26) if number else ""
