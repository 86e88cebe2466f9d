"""Reads a table with a row for each observation: an archive of rp5, or a logger's or the user's own."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cache
from typing import Any

from gisrisk.diagnostics import Where, input_error
from gisrisk.i18n import Text
from gisrisk.readers.formats.table import Table
from gisrisk.readers.layers.cells import CellError, has_decimal_commas, is_blank, parse_number
from gisrisk.readers.layers.names import name_key
from gisrisk.readers.weather.archive import Archive, Flaw, Observation, Time, UnusableError, checked_speed
from gisrisk.readers.wind import is_calm, is_variable, parse_direction

_DIRECTION = re.compile(r"^(dd|wd|wdir|drct)\b|\b(wind)?dir(ection)?\b|направлен|румб")
# Not "wspd": some archives give it in m/s and some in km/h.
_SPEED = re.compile(r"^(ff|ws|sknt)\b|speed|скорост")
_NOT_THE_MEAN = re.compile(r"gust|max|\bmin\b|std|flag|quality|порыв|макс|\bмин|качеств")
_STATION = re.compile(r"(station( id)?|станция|метеостанция|индекс вмо)$")
_UNITS_MS = {
    r"km ?h|km hr|km per hour|kph|км ?ч(ас)?": 1 / 3.6,
    r"kts?|kn|knots?|sknt|уз|узл\w+": 1852 / 3600,
    r"mph|mi h|miles per hour": 1609.344 / 3600,
}
_OTHER_UNITS = re.compile(r"\b(bft|beaufort|бофорт\w*|балл\w*|ft s|fps|cm s|см с|0 1 [mм])\b")
_TOTAL = re.compile(r"(total|sum|mean|average|итого|всего|сумма|среднее):?", re.IGNORECASE)
_MISSING = re.compile(r"n/?a|nan|m|none|нет данных|н/д|-?9{3,}([.,][09]+)?", re.IGNORECASE)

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


def is_observation_heading(cell: str) -> bool:
    return len(cell) < 80 and bool(_DIRECTION.search(name_key(cell)) or _SPEED.search(name_key(cell)))


def has_wind_columns(table: Table) -> bool:
    return all(any(pattern.search(name_key(name)) for name in table.header) for pattern in (_DIRECTION, _SPEED))


def read_observations(table: Table, where: Where, station: str = "") -> Archive:
    """Reads the observations. `station` is that of the whole table, unless a column names it."""
    direction_column = _column(table.header, _DIRECTION, Text("reading.wind_direction"), where)
    speed_column = _column(table.header, _SPEED, Text("reading.wind_speed"), where)
    if direction_column == speed_column:
        raise input_error(where, "direction-and-speed-together")
    if re.search(r"\b(rad|radians|рад|tens|десятки)\b", name_key(table.header[direction_column])):
        raise input_error(where.at(table.header[direction_column]), "directions-not-in-degrees")
    unit_ms = _unit_ms(table, speed_column, where)
    decimal_comma = has_decimal_commas(table.column(speed_column))
    directions = set(table.column(direction_column))
    stations = [index for index, name in enumerate(table.header) if _STATION.match(name_key(name))]

    @cache
    def wind(direction: Any, speed: Any) -> tuple[float | None, float]:
        if _is_missing(speed) and not is_calm(direction):
            raise UnusableError(Flaw.NO_SPEED)
        try:
            is_still = _is_missing(speed) or is_calm(speed)
            number = 0.0 if is_still else parse_number(re.sub(r"(m/s|м/с)$", "", str(speed)), decimal_comma)
        except CellError as failure:
            raise UnusableError(Flaw.BAD_SPEED, failure) from None
        speed_ms = checked_speed(round(number * unit_ms, 3))
        from_deg = _bearing(direction, directions, speed_ms)
        return from_deg if speed_ms else None, speed_ms

    archive = Archive(where)
    for number, time, row in zip(table.numbers, _read_times(table), table.rows, strict=True):
        place = str(row[stations[0]] or "").removesuffix(".0") if stations else station
        with archive.reading(number):
            if _TOTAL.fullmatch(str(row[0])):
                raise UnusableError(Flaw.TOTAL)
            archive.observations.append(Observation(place, time, *wind(row[direction_column], row[speed_column])))
    return archive


def _column(header: Sequence[str], pattern: re.Pattern[str], what: str, where: Where) -> int:
    names = {index: name_key(name) for index, name in enumerate(header)}
    found = [index for index, name in names.items() if pattern.search(name) and not _NOT_THE_MEAN.search(name)]
    if not found:
        raise input_error(where, "weather-column-missing", what=what, header=", ".join(header)[:200])
    if len(found) > 1:
        listed = Text.joined((f'"{header[index]}"' for index in found), Text("separator.and"))
        raise input_error(where, "weather-column-is-ambiguous", what=what, names=listed)
    return found[0]


def _unit_ms(table: Table, column: int, where: Where) -> float:
    """Returns the unit of speed in m/s, from the column's name or from a row of units under it."""
    name = name_key(" ".join(map(str, [table.header[column], *table.column(column)[:1]])))
    if _OTHER_UNITS.search(name):
        raise input_error(where.at(table.header[column]), "unknown-speed-unit")
    return next((ms for unit, ms in _UNITS_MS.items() if re.search(rf"\b({unit})\b", name)), 1.0)


def _is_missing(cell: Any) -> bool:
    return is_blank(cell) or _MISSING.fullmatch(str(cell)) is not None


def _bearing(cell: Any, others: set[Any], speed_ms: float) -> float | None:
    # Loggers write C for calm, which is also the Russian letter for north.
    if _is_missing(cell) or is_calm(cell) or is_variable(cell) or (not speed_ms and len(str(cell)) == 1):
        return None
    try:
        return parse_direction(cell, others)
    except CellError as failure:
        raise UnusableError(Flaw.BAD_DIRECTION, failure) from None


def _read_times(table: Table) -> list[Time]:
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
