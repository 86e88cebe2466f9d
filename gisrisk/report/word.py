"""Writes a document as an editable DOCX: real headings, tables and fields, and no text in boxes."""

import io
import re
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import docx
import numpy as np
from docx.document import Document as Docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph as DocxParagraph

from gisrisk.i18n import Lang
from gisrisk.report.document import Cell, Document, Heading, Number, Picture, Table, VerdictText, printable, runs

_TEXT_WIDTH_MM = 170
_TABLE_PT = 9
_FONT = "Times New Roman"

# The whole look is set in styles, so that a firm can restyle the report at once.
# Size in points, whether bold, points before and after, and further formats of the paragraph.
_STYLES: dict[str, tuple[float, bool, float, float, dict[str, Any]]] = {
    "Normal": (12, False, 0, 0, {"line_spacing": 1.0}),
    "Body Text": (12, False, 6, 4, {"alignment": Align.JUSTIFY, "first_line_indent": Mm(10), "line_spacing": 1.1}),
    "Verdict": (12, True, 12, 8, {"keep_together": True}),
    "List Bullet": (12, False, 0, 3, {}),
    "Note": (10, False, 3, 6, {}),
    "Reference": (11, False, 0, 3, {"left_indent": Mm(7), "first_line_indent": Mm(-7)}),
    "Title": (22, True, 170, 24, {"alignment": Align.CENTER}),
    "Subtitle": (18, False, 0, 24, {"alignment": Align.CENTER}),
    "Cover": (12, False, 0, 12, {"alignment": Align.CENTER}),
    "Contents Title": (15, True, 0, 8, {"page_break_before": True}),
    "Heading 1": (15, True, 22, 8, {"keep_with_next": True}),
    "Heading 2": (13, True, 14, 4, {"keep_with_next": True}),
    "Heading 3": (12, True, 12, 2, {"keep_with_next": True}),
    "toc 1": (12, True, 5, 0, {}),
    "toc 2": (11, False, 0, 0, {"left_indent": Mm(6)}),
    "Caption": (11, False, 2, 10, {"alignment": Align.CENTER}),
    "Picture": (11, False, 8, 0, {"alignment": Align.CENTER, "keep_with_next": True}),
    "Table Caption": (11, False, 10, 3, {"keep_with_next": True}),
    "Table Text": (_TABLE_PT, False, 1, 1, {}),
    "Table Figures": (_TABLE_PT, False, 1, 1, {"alignment": Align.RIGHT}),
    "Table Head": (_TABLE_PT, True, 2, 2, {"alignment": Align.CENTER, "keep_with_next": True}),
    "Table Band": (_TABLE_PT, True, 1, 1, {"keep_with_next": True}),
    "Footer": (10, False, 0, 0, {"alignment": Align.CENTER}),
}
_PARAGRAPH_STYLES = {"text": "Body Text", "item": "List Bullet", "note": "Note", "reference": "Reference"}
_FILLS = {"Head": "e6e9ed", "Band": "f3f5f7"}
_LETTER_MM, _PADDING_MM, _CELL_MARGIN_TWIPS = 1.68, 2.6, 57
_LONGEST_WORD, _LONGEST_LINE = 22, 70


def write_docx(path: Path, document: Document) -> None:
    file = _blank_document(document.lang)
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
            picture = _add(file, "", "Picture").add_run().add_picture(io.BytesIO(block.png), width=Mm(_TEXT_WIDTH_MM))
            picture._inline.attrib.update(dict.fromkeys(("distL", "distR"), "0"))
            picture._inline.docPr.set("descr", printable(block.caption))
            _add(file, block.caption, "Caption")
        elif isinstance(block.text, VerdictText):
            _add(file, block.text, "Verdict")._p.get_or_add_pPr().append(_fill(block.text.tint))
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
    settings.xpath("w:compat")[0].addprevious(_element("updateFields", val="true"))
    for heading in document.contents:
        entry = _add(file, f"{heading.number} {heading.text}\t", f"toc {heading.level}")
        _field(entry, rf"PAGEREF {heading.anchor} \h")


def _write_heading(file: Docx, heading: Heading, number: int) -> None:
    paragraph = _add(file, "", f"Heading {heading.level}")
    if heading.number in ("1", "2"):
        paragraph.paragraph_format.page_break_before = True
    paragraph._p.append(_element("bookmarkStart", id=number, name=heading.anchor))
    _write(paragraph, f"{heading.number} {heading.text}")
    paragraph._p.append(_element("bookmarkEnd", id=number))


def _write_table(file: Docx, table: Table) -> None:
    _add(file, table.caption, "Table Caption")
    grid = file.add_table(0, len(table.header), "Table Grid")
    grid.autofit = False
    margins = _element("tblCellMar")
    margins.extend(_element(side, w=_CELL_MARGIN_TWIPS, type="dxa") for side in ("left", "right"))
    grid._tbl.tblPr.xpath("w:tblLayout")[0].addnext(margins)
    for column, width_mm in zip(grid.columns, _widths_mm(table), strict=True):
        column.width = Mm(width_mm)
    styles = {name: file.styles[f"Table {name}"].style_id for name in ("Head", "Band", "Figures", "Text")}
    for texts in (table.header, *table.rows):
        row, is_head, is_band = grid.add_row(), texts is table.header, len(texts) < len(table.header)
        row._tr.get_or_add_trPr().extend(map(_element, ["cantSplit", *["tblHeader"] * is_head]))
        cells = row.cells
        if is_band:
            for spare in cells[1:]:
                row._tr.remove(spare._tc)
            cells[0].width, cells[0]._tc.grid_span = Mm(_TEXT_WIDTH_MM), len(table.header)
        for cell, text in zip(cells, texts, strict=False):
            style = "Head" if is_head else "Band" if is_band else "Figures" if isinstance(text, Number) else "Text"
            paragraph = cell.paragraphs[0]
            paragraph._p.style = styles[style]  # By name, each would search all the styles.
            _write(paragraph, text)
            if fill := text.tint if isinstance(text, VerdictText) else _FILLS.get(style):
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
    share = np.clip((_TEXT_WIDTH_MM - low.sum()) / max((high - low).sum(), 1e-9), 0, 1)
    widths = low + share * (high - low)
    return list((widths * _TEXT_WIDTH_MM / widths.sum()).tolist())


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
    code = _element("instrText")
    code.text = instruction
    marks = [_element("fldChar", fldCharType=kind) for kind in ("begin", "separate", "end")]
    for part in (marks[0], code, *marks[1:]):
        paragraph.add_run()._r.append(part)


def _fill(colour: str) -> object:
    return _element("shd", val="clear", color="auto", fill=colour)


def _element(tag: str, **attributes: object) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})


def _blank_document(lang: Lang) -> Docx:
    document = docx.Document()
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin, page.right_margin, page.top_margin, page.bottom_margin = Mm(25), Mm(15), Mm(20), Mm(20)
    page.different_first_page_header_footer = True
    for name, (size_pt, is_bold, before_pt, after_pt, formats) in _STYLES.items():
        styles = document.styles
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, name[:3] == "toc")
        # The template's theme fonts, colours and rules would prevail over ours.
        for theirs in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
            theirs.getparent().remove(theirs)
        font = style.font
        font.name, font.size, font.bold, font.color.rgb = _FONT, Pt(size_pt), is_bold, RGBColor(0, 0, 0)
        spacing = {"space_before": Pt(before_pt), "space_after": Pt(after_pt), "line_spacing": 1.0}
        for key, value in (spacing | formats).items():
            setattr(style.paragraph_format, key, value)
        if name.startswith("toc"):
            tab_stops = style.paragraph_format.tab_stops
            tab_stops.add_tab_stop(Mm(_TEXT_WIDTH_MM), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    for language in document.styles.element.xpath("w:docDefaults//w:lang"):
        language.set(qn("w:val"), {"ru": "ru-RU", "en": "en-GB"}[lang])
    return document
