"""Writes a document as an editable DOCX: real headings, tables and fields, and no text in boxes."""

import io
import re
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from docx.document import Document as Docx
from docx.shared import Mm
from docx.text.paragraph import Paragraph as DocxParagraph

from gisrisk.report.document import (
    TINTS,
    Cell,
    Document,
    Heading,
    Number,
    Picture,
    Table,
    VerdictText,
    printable,
    runs,
)
from gisrisk.report.word_styles import TEXT_WIDTH_MM, blank_document, element

_PARAGRAPH_STYLES = {"text": "Body Text", "item": "List Bullet", "note": "Note", "reference": "Reference"}
_HEAD_FILL, _BAND_FILL = "e6e9ed", "f3f5f7"
_LETTER_MM, _PADDING_MM, _CELL_MARGIN_TWIPS = 1.68, 2.6, 57
_LONGEST_WORD, _LONGEST_LINE = 22, 70


def write_docx(path: Path, document: Document) -> None:
    file = blank_document(document.lang)
    properties = file.core_properties
    properties.title, properties.author, properties.comments = document.title, "", ""
    properties.created = properties.modified = datetime.now(UTC)
    _field(file.sections[0].footer.paragraphs[0], "PAGE")
    _write_front(file, document)
    for number, block in enumerate(document.blocks):
        if isinstance(block, Heading):
            _write_heading(file, block, number)
        elif isinstance(block, Table):
            _write_table(file, block)
        elif isinstance(block, Picture):
            picture = _add(file, "", "Picture").add_run().add_picture(io.BytesIO(block.png), width=Mm(TEXT_WIDTH_MM))
            picture._inline.attrib.update(dict.fromkeys(("distL", "distR"), "0"))
            picture._inline.docPr.set("descr", printable(block.caption))
            _add(file, block.caption, "Caption")
        elif isinstance(block.text, VerdictText):
            _add(file, block.text, "Verdict")._p.get_or_add_pPr().append(_fill(TINTS[block.text.verdict]))
        else:
            _add(file, block.text, _PARAGRAPH_STYLES[block.style])
    file.save(str(path))


def _write_front(file: Docx, document: Document) -> None:
    _add(file, document.title, "Title")
    _add(file, document.facility, "Subtitle")
    for line in (*document.cover, document.imprint):
        _add(file, line, "Cover")
    _add(file, document.contents_title, "Contents Title")
    # Only the program that lays out the pages knows their numbers, so it is asked to fill them in.
    settings = file.settings.element
    settings.xpath("w:compat")[0].addprevious(element("updateFields", val="true"))
    for heading in document.contents:
        entry = _add(file, f"{heading.number} {heading.text}\t", f"toc {heading.level}")
        _field(entry, rf"PAGEREF {heading.anchor} \h")


def _write_heading(file: Docx, heading: Heading, number: int) -> None:
    paragraph = _add(file, "", f"Heading {heading.level}")
    if heading.number in ("1", "2"):
        paragraph.paragraph_format.page_break_before = True
    paragraph._p.append(element("bookmarkStart", id=number, name=heading.anchor))
    _write(paragraph, f"{heading.number} {heading.text}")
    paragraph._p.append(element("bookmarkEnd", id=number))


def _write_table(file: Docx, table: Table) -> None:
    _add(file, table.caption, "Table Caption")
    grid = file.add_table(0, len(table.header), "Table Grid")
    grid.autofit = False
    margins = element("tblCellMar")
    margins.extend(element(side, w=_CELL_MARGIN_TWIPS, type="dxa") for side in ("left", "right"))
    grid._tbl.tblPr.xpath("w:tblLayout")[0].addnext(margins)
    for column, width_mm in zip(grid.columns, _widths_mm(table), strict=True):
        column.width = Mm(width_mm)
    styles = {name: file.styles[f"Table {name}"].style_id for name in ("Head", "Band", "Figures", "Text")}
    for texts in (table.header, *table.rows):
        row, is_head, is_band = grid.add_row(), texts is table.header, len(texts) < len(table.header)
        row._tr.get_or_add_trPr().extend(map(element, ["cantSplit", *["tblHeader"] * is_head]))
        cells = row.cells
        if is_band:
            for spare in cells[1:]:
                row._tr.remove(spare._tc)
            cells[0].width, cells[0]._tc.grid_span = Mm(TEXT_WIDTH_MM), len(table.header)
        for cell, text in zip(cells, texts, strict=False):
            style = "Head" if is_head else "Band" if is_band else "Figures" if isinstance(text, Number) else "Text"
            paragraph = cell.paragraphs[0]
            paragraph._p.style = styles[style]  # By name, each would search all the styles.
            _write(paragraph, text)
            fill = (
                TINTS[text.verdict]
                if isinstance(text, VerdictText)
                else {"Head": _HEAD_FILL, "Band": _BAND_FILL}.get(style)
            )
            if fill:
                cell._tc.get_or_add_tcPr().append(_fill(fill))


def _widths_mm(table: Table) -> list[float]:
    """Returns column widths: each fits its longest word, and the rest goes to the columns that would wrap."""
    least, most = [], []
    for head, *cells in zip(table.header, *(row for row in table.rows if len(row) > 1), strict=True):
        head, *texts = ("".join(piece for piece, _ in runs(cell)) for cell in (head, *cells))
        words = [len(word) for text in texts for word in re.split("[ \n]", text)]
        bold = [1.1 * len(word) for word in re.split("[ \n]|(?<=-)", head)]
        least.append(min(max(*words, *bold, 3), _LONGEST_WORD))
        lines = (min(len(line), _LONGEST_LINE) for text in texts for line in text.split("\n"))
        most.append(max(least[-1], len(head) / 3, *lines))
    low, high = (np.array(letters) * _LETTER_MM + _PADDING_MM for letters in (least, most))
    share = np.clip((TEXT_WIDTH_MM - low.sum()) / max((high - low).sum(), 1e-9), 0, 1)
    widths = low + share * (high - low)
    return list((widths * TEXT_WIDTH_MM / widths.sum()).tolist())


def _add(file: Docx, text: Cell, style: str) -> DocxParagraph:
    paragraph = file.add_paragraph(style=style)
    _write(paragraph, text)
    return paragraph


def _write(paragraph: DocxParagraph, text: Cell) -> None:
    for piece, place in runs(text):
        run = paragraph.add_run(piece)
        if place:
            setattr(run.font, "subscript" if place == "sub" else "superscript", True)


def _field(paragraph: DocxParagraph, instruction: str) -> None:
    code = element("instrText")
    code.text = instruction
    marks = [element("fldChar", fldCharType=kind) for kind in ("begin", "separate", "end")]
    for part in (marks[0], code, *marks[1:]):
        paragraph.add_run()._r.append(part)


def _fill(colour: str) -> object:
    return element("shd", val="clear", color="auto", fill=colour)
