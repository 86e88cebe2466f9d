"""Numbers as people type them."""

import math
import re
from collections.abc import Iterable

_PLAIN = re.compile(r"[+-]?(\d+(?:[.,]\d*)?|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ ',.])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_ROMAN = {numeral: index for index, numeral in enumerate(("I", "II", "III", "IV", "V", "VI", "VII", "VIII"), 1)}


def parse_number(value: object, decimal_comma: bool = False) -> float:
    """A finite number, or a ValueError whose text is a sentence for the user.

    `decimal_comma` tells that the numbers around this one have decimal commas, which settles "1,500".

    >>> parse_number("1 500,5"), parse_number("−3.5"), parse_number("1,500", decimal_comma=True)
    (1500.5, -3.5, 1.5)
    """
    number = value if isinstance(value, float) else _parse_text(_tidy(str(value)), decimal_comma)
    if not math.isfinite(number):
        raise ValueError(f'"{value}" is not a number. Give a plain number, such as 12.5.')
    return number


def parse_whole_number(value: object) -> int:
    """A whole number, in digits or as a small Roman numeral.

    >>> parse_whole_number("3,0"), parse_whole_number("iv")
    (3, 4)
    """
    number = _ROMAN.get(str(value).strip().upper()) or parse_number(value)
    if number != int(number):
        raise ValueError(f"{number:g} is not a whole number.")
    return int(number)


def has_decimal_commas(values: Iterable[object]) -> bool:
    """Whether some of `values` surely have a decimal comma, and none surely has a decimal point."""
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
        raise ValueError(f'"{text}" may mean {whole} or {fraction}. Write {whole} or {unmistakable}.')
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    return math.nan
