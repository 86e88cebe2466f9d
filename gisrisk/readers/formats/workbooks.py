"""Reads the cells of Excel and OpenDocument workbooks, with Calamine."""

import io
import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import ZipFile

from gisrisk.diagnostics import Where, input_error
from gisrisk.readers.files.text import read_bytes
from gisrisk.readers.files.zips import ZIP_MARK, check_unpacked_size, opened_zip, read_member
from gisrisk.site.size_limits import MAX_TABLE_CELLS

WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

# A cell that has only a format closes its own tag.
_XLSX_CELL = re.compile(rb"<(?:\w+:)?c\s[^<>]*?\br=.([A-Za-z]{1,9})(\d{1,18})[^<>]*(?<!/)>")
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)>")
_ODS_REPEATS = re.compile(rb"-repeated=.(\d{1,18})")
_SHEETS = re.compile(r"(?i)worksheets/|^content\.xml$")
_UNCALCULATED = re.compile(rb'(<c r="\w+")(?: s="\d+")?(?: t="n")?><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>')
_XLSB_ROW, _XLSB_VALUES = 0, range(2, 12)

Span = tuple[int, int]
"""The rows and columns from A1 to the farthest values met so far."""


class Sheet(NamedTuple):
    """A sheet's cells, from the first row and column that hold a value. `first_row` counts from 1."""

    first_row: int
    rows: list[list[Any]]

    def numbered(self) -> Iterator[tuple[int, list[Any]]]:
        return enumerate(self.rows, self.first_row)


def read_sheets(path: Path, where: Where) -> dict[str, Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    content = read_bytes(path, where)
    if content.startswith(ZIP_MARK):
        content = _prepared(content, where)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = map(book.get_sheet_by_name, book.sheet_names)
        return {sheet.name: Sheet((sheet.start or (0, 0))[0] + 1, sheet.to_python()) for sheet in sheets}
    except BaseException as error:
        # Calamine is written in Rust, whose panic at a damaged file has no class that can be imported.
        if isinstance(error, CalamineError | ValueError | OSError) or type(error).__name__ == "PanicException":
            raise input_error(where, "workbook-unreadable", reason=str(error)) from None
        raise


def _prepared(content: bytes, where: Where) -> bytes:
    """Checks the size of a zipped workbook, and returns it with its error cells turned into text."""
    with opened_zip(content, where) as archive:
        check_unpacked_size(archive, where)
        mended = {}
        for member in (each for each in archive.infolist() if _SHEETS.search(each.filename)):
            sheet = read_member(archive, member, where)
            name = member.filename.lower()
            spans = _ods_spans if name == "content.xml" else _xlsb_spans if name.endswith(".bin") else _xlsx_spans
            # Calamine fills the whole range between the values, and aborts if memory runs out.
            if any(rows * columns > MAX_TABLE_CELLS for rows, columns in spans(sheet)):
                raise input_error(where, "too-many-table-cells", limit=MAX_TABLE_CELLS)
            if (shown := _with_errors_as_text(sheet)) != sheet:
                mended[member] = shown
        if not mended:
            return content
        with ZipFile(buffer := io.BytesIO(), "w") as copy:
            for member in archive.infolist():
                copy.writestr(member.filename, mended.get(member) or read_member(archive, member, where))
    return buffer.getvalue()


def _with_errors_as_text(sheet: bytes) -> bytes:
    """Turns #REF! and uncalculated formulas into text. Calamine would read them as empty, which means a default."""
    sheet = sheet.replace(b' t="e"', b' t="str"')
    sheet = sheet.replace(b' office:string-value="" calcext:value-type="error"', b"")
    return _UNCALCULATED.sub(rb'\1 t="str"><v>=\2</v></c>', sheet) if b"<f>" in sheet else sheet


def _xlsx_spans(sheet: bytes) -> Iterator[Span]:
    rows, letters = 0, b""
    for cell in _XLSX_CELL.finditer(sheet):
        if int(cell[2]) > rows or (len(cell[1]), cell[1]) > (len(letters), letters):
            rows, letters = max(rows, int(cell[2])), max(letters, cell[1], key=lambda name: (len(name), name))
            yield rows, sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1]))


def _ods_spans(sheets: bytes) -> Iterator[Span]:
    row = column = columns = 0
    for tag in _ODS_TAG.finditer(sheets):
        count = int(repeats[1]) if (repeats := _ODS_REPEATS.search(tag[2])) else 1
        if tag[1] == b"table":
            row = columns = 0
        elif tag[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in tag[2]:
                yield row, (columns := max(columns, column))


def _xlsb_spans(sheet: bytes) -> Iterator[Span]:
    """Walks the records of an .xlsb sheet. Each is a kind, a length and a body that starts with its row or column."""
    file, row, columns = io.BytesIO(sheet), 0, 0
    while file.tell() < len(sheet):
        kind = _seven_bit_number(file)
        body = file.read(_seven_bit_number(file))
        if len(body) >= 4 and kind == _XLSB_ROW:
            row = struct.unpack_from("<I", body)[0] + 1
        elif len(body) >= 4 and kind in _XLSB_VALUES:
            yield row, (columns := max(columns, struct.unpack_from("<I", body)[0] + 1))


def _seven_bit_number(file: io.BytesIO) -> int:
    number = 0
    for shift in (0, 7, 14, 21):
        byte = int.from_bytes(file.read(1))
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number
