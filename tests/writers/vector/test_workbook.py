import numpy as np
import openpyxl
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
