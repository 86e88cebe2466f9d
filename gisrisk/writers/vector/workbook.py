"""Writes one table as an Excel workbook. Text is stored as text, so it can't become a formula, a link or a number."""

from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from traceback import clear_frames
from typing import Any, Literal, NamedTuple

import numpy as np
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from gisrisk.i18n.locale import ENGLISH, NEGLIGIBLE_RISK
from gisrisk.writers.styles.labels import without_control_characters
from gisrisk.writers.vector.table import Column

ROWS_PER_SHEET = 2**20 - 1
_HEADER_HEIGHT_PT = 48
# A negligible risk is hidden by its format alone, so that the cell still sorts and filters as a number.
_RISK_FORMAT = f'[=0]0;[<{NEGLIGIBLE_RISK:.12f}]"{ENGLISH.risk(NEGLIGIBLE_RISK / 2)}";0.00E+00'
_NUMBER_FORMATS = {"plain": "General", "area": "#,##0", "risk": _RISK_FORMAT}
_ROUNDING = {"area": ".2f", "risk": ".5g"}


class Heading(NamedTuple):
    """A column's title, its width in characters, and the format of its numbers."""

    title: str
    width: int
    numbers: Literal["plain", "area", "risk"] = "plain"


Columns = Sequence[tuple[Heading, Column]]


def write_workbook(path: Path, name: str, columns: Columns, order: np.ndarray) -> None:
    """Writes the rows numbered in `order`, on as many sheets as they need."""
    content = BytesIO()
    try:
        with (
            TemporaryDirectory(dir=path.parent, ignore_cleanup_errors=True) as scratch,
            # Writing row by row through scratch files is the quickest mode, and takes the least memory.
            Workbook(content, {"constant_memory": True, "tmpdir": scratch}) as book,
        ):
            for number, rows in enumerate(np.split(order, range(ROWS_PER_SHEET, len(order), ROWS_PER_SHEET)), 1):
                _add_sheet(book, f"{name} {number}" if number > 1 else name, columns, rows)
    except FileCreateError as error:
        clear_frames(error.args[0].__traceback__)  # Closes the unfinished archive, which would complain at exit.
        raise error.args[0] from None  # The OSError, by which the caller recognises a full disk.
    path.write_bytes(content.getvalue())


def _add_sheet(book: Workbook, name: str, columns: Columns, rows: np.ndarray) -> None:
    sheet, header = book.add_worksheet(name), book.add_format({"bold": True, "valign": "top", "text_wrap": True})
    sheet.set_row(0, _HEADER_HEIGHT_PT)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(columns) - 1)
    # Never `sheet.write`, which takes some texts for formulas and links.
    by_kind, writers = {"O": sheet.write_string, "b": sheet.write_boolean}, []
    for place, (heading, column) in enumerate(columns):
        kind = column.values.dtype.kind
        numbers = None if kind in by_kind else book.add_format({"num_format": _NUMBER_FORMATS[heading.numbers]})
        sheet.set_column(place, place, heading.width, numbers)
        sheet.write_string(0, place, without_control_characters(heading.title), header)
        writers.append(by_kind.get(kind, sheet.write_number))
    for row, cells in enumerate(zip(*(_cells(heading, column, rows) for heading, column in columns), strict=True), 1):
        for place, cell in enumerate(cells):
            if cell is not None:
                writers[place](row, place, cell)


def _cells(heading: Heading, column: Column, rows: np.ndarray) -> list[Any]:
    """Returns a column's values in these rows, with None for an empty cell."""
    values = column.values[rows]
    if values.dtype.kind == "O":
        return [text and without_control_characters(text) for text in values]
    numbers = np.ma.array(values, mask=column.is_null[rows] | ~np.isfinite(values)).tolist()
    rounding = _ROUNDING.get(heading.numbers)
    return [number and float(format(number, rounding)) for number in numbers] if rounding else numbers
