"""Tells the kind of a weather file by its content, and reads it."""

import re
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from gisrisk.diagnostics import InputError, Where
from gisrisk.readers.files.text import read_bytes, read_text
from gisrisk.readers.formats.table import Table, read_table, require_few_rows
from gisrisk.readers.formats.workbooks import WORKBOOKS, read_sheets
from gisrisk.readers.weather import isd
from gisrisk.readers.weather.archive import Archive
from gisrisk.readers.weather.tables import has_wind_columns, is_observation_heading, read_observations
from gisrisk.readers.wind import WindRow, is_rose, is_wind_heading, wind_rows

_RP5_STATION = re.compile(r"\b(?:WMO_ID|METAR)=(\w+)")


def read_weather(path: Path, where: Where) -> Archive | list[WindRow]:
    """Returns the file's observations, or its rows if it is a ready wind rose."""
    if path.suffix.lower() == ".gz" and Path(path.stem).suffix.lower() in WORKBOOKS:
        with TemporaryDirectory() as folder:
            (unpacked := Path(folder, path.stem)).write_bytes(read_bytes(path, where))
            return read_weather(unpacked, where)
    if path.suffix.lower() in WORKBOOKS:
        title = str([sheet.rows[:3] for sheet in read_sheets(path, where).values()])
    else:
        text = read_text(path, where)
        if isd.is_isd_text(text):
            require_few_rows(text, where)
            return isd.read_isd_text(text, where)
        title = text[:1000]
    table = _table(path, where)
    if isd.is_isd_table(table):
        return isd.read_isd_table(table, where)
    if is_rose(table):
        return wind_rows(table, where)
    station = _RP5_STATION.search(title)
    return read_observations(table, where, station[1] if station else "")


def _table(path: Path, where: Where) -> Table:
    """Looks for the header of observations first, since their cells may pass for a rose's header of directions."""
    table = read_table(path, where, lambda cell: is_observation_heading(cell) or isd.is_isd_heading(cell))
    if not has_wind_columns(table) and not isd.is_isd_table(table):
        with suppress(InputError):
            if is_rose(rose := read_table(path, where, is_wind_heading)):
                return rose
    return table
