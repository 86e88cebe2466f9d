import errno
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from gisrisk.writers.vector import workbook
from gisrisk.writers.vector.table import column
from gisrisk.writers.vector.workbook import Heading, write_workbook


def test_text_stays_text_and_numbers_numbers(tmp_path):
    texts = ["=1+1", "+7 900", "@a", "<b> & 'ё'", "29:00:1", "007", "a\x00b", None]
    columns = [
        (Heading("=A1", 9), column(texts, str)),
        (Heading("n", 9), column([1.5, None, np.inf, 1e-9, 0, 0, 0, 7], float)),
        (Heading("b", 9), column([True, False] * 4)),
    ]
    write_workbook(tmp_path / "a.xlsx", "Участки", columns, np.arange(8))
    words, numbers, truths = openpyxl.load_workbook(tmp_path / "a.xlsx")["Участки"].columns
    assert [cell.value for cell in words] == ["=A1", *texts[:6], "a b", None]
    assert {cell.data_type for cell in words[:-1]} == {"s"}
    assert [cell.value for cell in numbers[1:]] == [1.5, None, None, 1e-9, 0, 0, 0, 7]
    assert truths[1].value is True


def test_rows_that_overflow_a_sheet_go_on_to_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "ROWS_PER_SHEET", 2)
    write_workbook(tmp_path / "a.xlsx", "P", [(Heading("n", 9), column([1, 2, 3]))], np.array([2, 0, 1]))
    book = CalamineWorkbook.from_path(tmp_path / "a.xlsx")
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    assert sheets == {"P": [["n"], [3], [1]], "P 2": [["n"], [2]]}


def test_links_and_markup_stay_text(tmp_path):
    texts = ["https://example.org", "mailto:a@example.org", "{=1+1}", "<r><t>a & b</t></r>"]
    write_workbook(tmp_path / "a.xlsx", "P", [(Heading("n", 9), column(texts, str))], np.arange(4))
    (cells,) = openpyxl.load_workbook(tmp_path / "a.xlsx").active.columns
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in cells[1:]] == [(t, "s", None) for t in texts]


def test_the_header_is_frozen_and_has_the_filter_that_excel_needs(tmp_path):
    write_workbook(tmp_path / "a.xlsx", "P", [(Heading("n", 22), column([1, 2]))], np.arange(2))
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    assert (sheet.freeze_panes, sheet.auto_filter.ref, int(sheet.column_dimensions["A"].width)) == ("A2", "A1:A3", 22)
    with ZipFile(tmp_path / "a.xlsx") as book:
        assert all(part in book.read("xl/workbook.xml") for part in (b"<bookViews>", b"_xlnm._FilterDatabase"))
    assert [path.name for path in tmp_path.iterdir()] == ["a.xlsx"]


def test_a_negligible_risk_stays_a_number_that_its_format_hides(tmp_path):
    write_workbook(tmp_path / "a.xlsx", "P", [(Heading("r", 9, "risk"), column([3.53e-309]))], np.arange(1))
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx").active["A2"]
    assert (cell.value, cell.number_format) == (3.53e-309, '[=0]0;[<0.000000000001]"< 1e-12";0.00E+00')


def test_a_full_disk_raises_its_own_error(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("xlsxwriter.packager.Packager._create_package", fail)
    with pytest.raises(OSError, match="No space"):
        write_workbook(tmp_path / "a.xlsx", "P", [(Heading("n", 9), column([1]))], np.arange(1))
