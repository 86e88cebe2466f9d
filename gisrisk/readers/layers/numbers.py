"""Parses numbers as people type them, with a decimal comma or point and with grouped digits."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from gisrisk.diagnostics import Problem, Where, error
from gisrisk.i18n import Text

_PLAIN = re.compile(r"[+-]?(\d+(?:[.,]\d*)?|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ ',.])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_ROMAN = {numeral: index for index, numeral in enumerate(("I", "II", "III", "IV", "V", "VI", "VII", "VIII"), 1)}


class CellError(ValueError):
    """A cell can't be used. Its text is made only on demand, since a file may have millions of such cells."""

    def __init__(self, code: str, /, hint: str = "", **values: Any) -> None:
        super().__init__(code)
        self.code, self.hint, self.values = code, hint, values

    def at(self, where: Where, row: str = "") -> Problem:
        """Returns the problem at a place. `row`, such as "Row 3", is put before the message."""
        problem = error(where, self.code, self.hint, **self.values)
        return replace(problem, message=Text.joined([row, problem.message], ": "))

    @property
    def text(self) -> Text:
        return self.at(Where()).text

    def __str__(self) -> str:
        return str(self.text)


def parse_number(value: object, decimal_comma: bool = False) -> float:
    """Returns a finite number, or raises CellError.

    `decimal_comma` tells that the numbers around this one have decimal commas, which settles "1,500".

    >>> parse_number("1 500,5"), parse_number("−3.5"), parse_number("1,500", decimal_comma=True)
    (1500.5, -3.5, 1.5)
    """
    number = value if isinstance(value, float) else _parse_text(_tidy(str(value)), decimal_comma)
    if not math.isfinite(number):
        raise CellError("cell-not-a-number", cell=str(value))
    return number


def parse_whole_number(value: object) -> int:
    """Returns a whole number that is given in digits or as a small Roman numeral, or raises CellError.

    >>> parse_whole_number("3,0"), parse_whole_number("iv")
    (3, 4)
    """
    number = _ROMAN.get(str(value).strip().upper()) or parse_number(value)
    if number != int(number):
        raise CellError("cell-not-a-whole-number", number=number)
    return int(number)


def has_decimal_commas(values: Iterable[object]) -> bool:
    """Tells whether some of `values` surely have a decimal comma, and none surely has a decimal point."""
    texts = (_tidy(value) for value in values if isinstance(value, str))
    sure = "".join(text for text in texts if _PLAIN.fullmatch(text.replace(" ", "")) and not _EITHER.fullmatch(text))
    return "," in sure and "." not in sure


def _tidy(text: str) -> str:
    # A leading apostrophe is how a spreadsheet marks a number as text.
    return " ".join(text.split()).lstrip("'").replace("−", "-").replace("–", "-").replace("’", "'")


def _parse_text(text: str, decimal_comma: bool) -> float:
    if (either := _EITHER.fullmatch(text)) and (either[1] == ",") != decimal_comma:
        whole, fraction = text.replace(either[1], ""), f"{float(text.replace(',', '.')):g}"
        unmistakable = fraction + "0" * bool(_EITHER.fullmatch(fraction))
        raise CellError("number-is-ambiguous", cell=text, whole=whole, fraction=fraction, unmistakable=unmistakable)
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    return math.nan
