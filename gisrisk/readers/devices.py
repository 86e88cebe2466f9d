"""Reads the time series of fire models: FDS's `_devc.csv` and CFAST's `_compartments.csv`."""

import math
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gisrisk.diagnostics import InputError, Problem, Where, collecting, input_error, warning
from gisrisk.i18n import Text, catalogue
from gisrisk.norms.tenability import HEAD_HEIGHT_M, MOLAR_MASSES
from gisrisk.readers.files.text import locate
from gisrisk.readers.formats.table import Table, read_table
from gisrisk.readers.layers.cells import CellError, has_decimal_commas, parse_number
from gisrisk.site.buildings import DeviceFile, Reading, Room

# The words by which a device's ID tells what it measures. FDS writes only its ID and unit.
_WORDS = {
    **{gas: gas for gas in MOLAR_MASSES},
    **dict.fromkeys(("t", "temp", "temperature"), "temperature"),
    **dict.fromkeys(("q", "flux"), "heat_flux"),
    **dict.fromkeys(("vis", "visibility"), "visibility"),
    **dict.fromkeys(("ext", "extinction"), "extinction"),
    "od": "optical_density",
    "oxygen": "o2",
    "c3h4o": "acrolein",
    "ch2o": "formaldehyde",
    "cocl2": "phosgene",
}
# For each unit that a file may have: the unit of the calculation, and the factor that converts to it.
_GAS_UNITS = {
    **dict.fromkeys(("mol/mol", "mol_frac"), ("ppm", 1e6)),
    **dict.fromkeys(("mol%", "%"), ("ppm", 1e4)),
    "ppm": ("ppm", 1.0),
    "kg/m3": ("kg/m3", 1.0),
}
_UNITS = {
    "temperature": {"c": ("C", 1.0)},
    "heat_flux": {"kw/m2": ("kW/m2", 1.0)},
    "visibility": {"m": ("m", 1.0)},
    "extinction": {"1/m": ("1/m", 1.0)},
    # Optical density is to base 10. CFAST may write soot instead, which it takes to hide 8700 m²/kg.
    "optical_density": {"1/m": ("1/m", math.log(10)), "mg/m3": ("1/m", 8700e-6)},
}
_RANGES = {"C": (-100, 3000), "ppm": (-1, 1.001e6)}
_SMOKE = ("extinction", "optical_density")
_CFAST_COLUMN = re.compile(r"(UL|LL)(T|O2|CO2|CO|HCN|HCL|H2O|OD)_(\d+)", re.IGNORECASE)
_MAX_IDS_LISTED = 8
_JUMP_S = 1e-3
_MAX_COMPARTMENTS = 500

Series = NDArray[np.float64]
Places = dict[str, dict[str, Reading]]


def read_device_files(rooms: Iterable[Room], folder: Path, problems: list[Problem]) -> dict[str, DeviceFile]:
    """Reads the files that the rooms name, and returns those that can be read, by those names."""
    files = {}
    for name in dict.fromkeys(room.device_file for room in rooms if room.device_file):
        with collecting(problems):
            files[name] = read_device_file(*locate(name, folder), problems)
    return files


def read_device_file(path: Path, where: Where, problems: list[Problem]) -> DeviceFile:
    table = read_table(path, where, lambda cell: cell.lower() == "s" or bool(_CFAST_COLUMN.fullmatch(cell)))
    columns = _Columns(table, where)
    # FDS may start before ignition, to let the air settle.
    time_s = np.concatenate([[0], columns.time_s[columns.time_s > 0]])
    file = _compartments(columns, time_s) if columns.is_cfast else _devices(columns, time_s, problems)
    if not file.places:
        raise input_error(where, "no-device-recognised")
    return file


class _Columns:
    """A fire model's table. FDS's header has units and IDs; CFAST's has short names, long names, rooms and units."""

    def __init__(self, table: Table, where: Where) -> None:
        self.where, self.is_cfast = where, any(map(_CFAST_COLUMN.fullmatch, table.header))
        heads = [table.header, *([str(cell or "") for cell in row] for row in table.rows[: 3 if self.is_cfast else 1])]
        self._units, self.names = (heads[-1], heads[0]) if self.is_cfast else (heads[0], heads[-1])
        time_column = next((index for index, name in enumerate(self.names) if name.lower() == "time"), None)
        if time_column is None or self._units[time_column].lower() != "s":
            raise input_error(where, "device-time-missing")
        self._rows, self._lines = table.rows[len(heads) - 1 :], table.numbers[len(heads) - 1 :]
        self.heads, self.time_column, self.time_s = heads, time_column, self._times(time_column)

    def numbers(self, index: int) -> Series:
        cells, values = [row[index] for row in self._rows], []
        decimal_comma = has_decimal_commas(cells)
        for line, cell in zip(self._lines, cells, strict=True):
            try:
                values.append(parse_number(cell, decimal_comma))
            except CellError as failure:
                fault = CellError("device-value-missing") if cell is None else failure
                raise InputError([fault.at(self.where.at(self.names[index]), Text("reading.row", row=line))]) from None
        return np.array(values)

    def _times(self, index: int) -> Series:
        time_s, where = self.numbers(index), self.where.at(self.names[index])
        if len(time_s) < 2 or time_s.max() <= 0:
            raise input_error(self.where, "device-series-empty")
        if (back := np.flatnonzero(np.diff(time_s) <= 0)).size:
            raise input_error(where, "device-time-goes-back", row=self._lines[back[0] + 1])
        if time_s[0] > time_s[1] - time_s[0]:
            raise input_error(where, "device-series-starts-late", start=time_s[0])
        return time_s

    def reading(self, index: int, quantity: str, time_s: Series) -> Reading:
        """Returns one column in the unit of the calculation, interpolated to the times `time_s`."""
        known, where = _UNITS.get(quantity, _GAS_UNITS), self.where.at(self.names[index])
        written = self._units[index]
        if (given := re.sub(r"[\s^°]", "", written.lower())) not in known:
            units = Text.joined(known, Text("separator.or"))
            raise input_error(where, "device-unit-wrong", quantity=_name(quantity), unit=written, units=units)
        unit, factor = known[given]
        values, (low, high) = self.numbers(index), _RANGES.get(unit, (-1e30, 1e30))
        if (wrong := np.flatnonzero((values < low / factor) | (values > high / factor))).size:
            row, value = self._lines[wrong[0]], values[wrong[0]]
            raise input_error(where, "device-value-impossible", row=row, value=value, unit=written)
        return Reading(np.interp(time_s, self.time_s, factor * values), unit)


def _name(quantity: str) -> str:
    """Returns what a message calls a quantity. Most gases go by their formulas."""
    return Text(key) if (key := f"reading.device.{quantity}") in catalogue() else quantity


def _devices(columns: _Columns, time_s: Series, problems: list[Problem]) -> DeviceFile:
    """Reads FDS's devices. An ID names a place and a quantity, in either order; the last quantity in it counts."""
    places: Places = {}
    unknown = []
    for index, name in enumerate(columns.names):
        words = re.findall(r"[^\s_-]+", name.casefold())
        position = max((number for number, word in enumerate(words) if word in _WORDS), default=None)
        if position is None:
            unknown += [name] * (index != columns.time_column)
            continue
        quantity = _WORDS[words.pop(position)]
        readings, key = places.setdefault(" ".join(words), {}), "visibility" if quantity in _SMOKE else quantity
        if key in readings:
            raise input_error(columns.where.at(name), "device-given-twice", quantity=_name(key))
        readings[key] = columns.reading(index, quantity, time_s)
    if unknown and places:
        more = Text("reading.and_more") if len(unknown) > _MAX_IDS_LISTED else ""
        names = Text.joined([unknown[:_MAX_IDS_LISTED], more])
        problems.append(warning(columns.where, "devices-not-recognised", names=names))
    return DeviceFile(time_s, places)


def _compartments(columns: _Columns, time_s: Series) -> DeviceFile:
    """Reads CFAST's layers at head height: the lower, then the upper once it comes down. A shaft has only the upper."""
    places: Places = {}
    compartments = columns.heads[2]
    index_of = {name.upper(): index for index, name in enumerate(columns.names)}
    clearances_m = {
        name.removeprefix("HGT_"): columns.numbers(index) - HEAD_HEIGHT_M
        for name, index in index_of.items()
        if name.startswith("HGT_")
    }
    if len(clearances_m) > _MAX_COMPARTMENTS:
        raise input_error(columns.where, "too-many-compartments", count=len(clearances_m), limit=_MAX_COMPARTMENTS)
    crossings_s = (_crossing_times(columns.time_s, each) for each in clearances_m.values())
    time_s = np.unique(np.concatenate([time_s, *crossings_s]))
    for name, index in index_of.items():
        if not (found := _CFAST_COLUMN.fullmatch(name)) or found[1] != "UL":
            continue
        quantity = _WORDS[found[2].lower()]
        reading, lower = columns.reading(index, quantity, time_s), index_of.get("LL" + name[2:])
        if lower is not None and found[3] in clearances_m:
            is_below = np.interp(time_s, columns.time_s, clearances_m[found[3]]) > 0
            values = np.where(is_below, columns.reading(lower, quantity, time_s).values, reading.values)
            reading = reading._replace(values=values)
        places.setdefault(compartments[index] or found[3], {})["visibility" if quantity in _SMOKE else quantity] = (
            reading
        )
    return DeviceFile(time_s, places)


def _crossing_times(time_s: Series, clearance_m: Series) -> Series:
    """Returns the times just before and after the upper layer first reaches head height, to keep that jump sharp."""
    steps = np.flatnonzero((clearance_m[:-1] > 0) & (clearance_m[1:] <= 0))[:1]
    share = clearance_m[steps] / (clearance_m[steps] - clearance_m[steps + 1])
    crossing_s = time_s[steps] + share * np.diff(time_s)[steps]
    return np.clip(np.concatenate([crossing_s - _JUMP_S, crossing_s + _JUMP_S]), 0, time_s[-1])
