"""The page and the styles of a DOCX report. Everything is set in styles, so that a firm can restyle it at once."""

from typing import Any

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from gisrisk.i18n import Lang

TEXT_WIDTH_MM = 170
TABLE_PT = 9

_FONT = "Times New Roman"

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
    "Table Text": (TABLE_PT, False, 1, 1, {}),
    "Table Figures": (TABLE_PT, False, 1, 1, {"alignment": Align.RIGHT}),
    "Table Head": (TABLE_PT, True, 2, 2, {"alignment": Align.CENTER, "keep_with_next": True}),
    "Table Band": (TABLE_PT, True, 1, 1, {"keep_with_next": True}),
    "Footer": (10, False, 0, 0, {"alignment": Align.CENTER}),
}


def element(tag: str, **attributes: object) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})


def blank_document(lang: Lang) -> Document:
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
            style.paragraph_format.tab_stops.add_tab_stop(Mm(TEXT_WIDTH_MM), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    for language in document.styles.element.xpath("w:docDefaults//w:lang"):
        language.set(qn("w:val"), {"ru": "ru-RU", "en": "en-GB"}[lang])
    return document
