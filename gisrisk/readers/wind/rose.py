"""Builds the wind rose from its table and the climate's settings."""

from pathlib import Path

from gisrisk.diagnostics import Where, input_error
from gisrisk.readers.files.text import locate
from gisrisk.readers.formats.table import read_table
from gisrisk.readers.wind.compass import sector_width_deg
from gisrisk.readers.wind.table import WindRow, is_wind_heading, wind_rows
from gisrisk.site.settings import Climate
from gisrisk.site.size_limits import MAX_WIND_SPEEDS
from gisrisk.site.wind import Wind, WindRose

_SUM_TOLERANCE_PCT = 3 + 1e-9
_CALM_TOLERANCE_PCT = 0.05


def read_wind_file(file: str, folder: Path) -> tuple[list[WindRow], Where]:
    path, where = locate(file, folder)
    return wind_rows(read_table(path, where, is_wind_heading), where), where


def make_rose(rows: list[WindRow], climate: Climate, where: Where) -> WindRose:
    """Builds the rose. The frequencies may add up to 100 or to 1, with the calm or without it."""
    winds = [(row.from_deg, row.speed_ms, row.frequency) for row in rows if row.from_deg is not None]
    if (speeds := len({speed for _, speed, frequency in winds if frequency})) > MAX_WIND_SPEEDS:
        raise input_error(where, "too-many-wind-speeds", count=speeds, limit=MAX_WIND_SPEEDS)
    total = sum(frequency for _, _, frequency in winds)
    table_calm = next((row.frequency for row in rows if row.from_deg is None), None)
    to_pct = 100 if total + (table_calm or 0) <= 2.1 and (table_calm or 0) <= 1 else 1
    calm_pct = _calm_pct(None if table_calm is None else table_calm * to_pct, climate.calm_pct, where)
    totals_pct = (total * to_pct, total * to_pct + calm_pct, total + calm_pct)
    if all(abs(total_pct - 100) > _SUM_TOLERANCE_PCT for total_pct in totals_pct) or (not total and calm_pct < 100):
        raise input_error(where, "wind-frequencies-not-100", total=totals_pct[0], with_calm=totals_pct[1])
    windy = 1 - calm_pct / 100
    blowing = (Wind(deg, speed, windy * share / total) for deg, speed, share in sorted(winds) if share * windy)
    sector_deg = 360 / climate.wind_sectors if climate.wind_sectors else sector_width_deg(deg for deg, _, _ in winds)
    return WindRose(tuple(blowing), calm_pct / 100, sector_deg)


def _calm_pct(in_table: float | None, in_settings: float | None, where: Where) -> float:
    if in_table is None:
        if in_settings is None:
            raise input_error(where, "calm-not-given")
        return in_settings
    if in_table > 100:
        raise input_error(where, "calm-above-100", calm=in_table)
    if in_settings is not None and abs(in_table - in_settings) > _CALM_TOLERANCE_PCT:
        raise input_error(where, "calm-given-twice", in_table=in_table, in_settings=in_settings)
    return in_table
