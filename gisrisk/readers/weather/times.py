"""Reads the time of each observation, from one column or several."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

from gisrisk.readers.formats.table import Table
from gisrisk.readers.layers.names import name_key
from gisrisk.readers.weather.archive import Time

_PARTS = (
    r"(year|год)$",
    r"(month|месяц)$",
    r"(day|день|число)$",
    r"(date|дата)",
    r"(local time|time|valid$|hour|местное время|время|срок|час)",
    r"(minute|минут)",
)
_CLOCK = r"(?:[ T]+(\d\d?)(?:[: ](\d\d?)(?::(\d\d))?)?)?(?!\d)"
_YEAR_FIRST = re.compile(r"(\d{4})[-./ ](\d\d?)[-./ ](\d\d?)" + _CLOCK)
_DAY_FIRST = re.compile(r"(\d\d?)\.(\d\d?)\.(\d{4})" + _CLOCK)
_SLASHED = re.compile(r"^(\d\d?)/(\d\d?)/(?=\d{4})")


def read_times(table: Table) -> list[Time]:
    """Returns the time of each row. In dates with slashes, a number above 12 shows which part is the day."""
    columns = _time_columns(table.header)
    texts = [" ".join(_text(row[index]) for index in columns if row[index] is not None) for row in table.rows]
    slashed = [found for text in texts if (found := _SLASHED.match(text))]
    day_first, month_first = (any(int(found[part]) > 12 for found in slashed) for part in (1, 2))
    if day_first != month_first:
        texts = [_SLASHED.sub(r"\1.\2." if day_first else r"\2.\1.", text) for text in texts]
    return [parse_time(text) for text in texts]


def _time_columns(header: Sequence[str]) -> list[int]:
    """Returns the indices of the columns of date and time, from the year down to the minute.

    >>> _time_columns(["Срок", "Скорость", "Дата"])
    [2, 0]
    """
    found = [next((i for i, name in enumerate(header) if re.match(part, name_key(name))), None) for part in _PARTS]
    whole_date = found[3] is not None
    return [index for index in found[3 * whole_date :] if index is not None]


def _text(cell: object) -> str:
    return f"{cell:.0f}" if isinstance(cell, float) else str(cell)


def parse_time(text: str) -> Time:
    """Returns the time, the text itself if its date is ambiguous or impossible, or None if it holds no date.

    >>> str(parse_time("31.05.2020 22")), parse_time("01/02/2024 03:00"), parse_time("03:00")
    ('2020-05-31 22:00:00', '01/02/2024 03:00', None)
    """
    if found := _YEAR_FIRST.match(text):
        year, month, day, hour, minute, second = map(int, found.groups("0"))
    elif found := _DAY_FIRST.match(text):
        day, month, year, hour, minute, second = map(int, found.groups("0"))
    else:
        return text if re.match(r"\d+[-./ ]\w+[-./ ]\d+", text) else None
    if text.upper().endswith(("AM", "PM")):
        hour = hour % 12 + 12 * text.upper().endswith("PM")
    try:
        return datetime(year, month, day) + timedelta(hours=hour, minutes=minute, seconds=second)
    except (ValueError, OverflowError):
        return text
