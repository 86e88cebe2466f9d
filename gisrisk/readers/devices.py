"""Reads the time series of fire models: FDS's `_devc.csv` and CFAST's `_compartments.csv`."""

import math
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gisrisk.diagnostics import InputError, Problem, Where, warning
from gisrisk.norms.tenability import HEAD_HEIGHT_M, MOLAR_MASSES
from gisrisk.readers.files.text import locate, refusal
from gisrisk.readers.formats.table import Table, read_table
from gisrisk.readers.layers.numbers import has_decimal_commas, parse_number
from gisrisk.site.buildings import Room
from gisrisk.site.devices import DeviceFile, Reading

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
# For each unit of a file: ours, and the factor to it.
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
_FORMATS = "Give the _devc.csv of FDS or the _compartments.csv of CFAST, with all of its header rows."
_IDS_NAMED = 8
_JUMP_S = 1e-3
_MAX_COMPARTMENTS = 500

Places = dict[str, dict[str, Reading]]


def read_device_files(rooms: Iterable[Room], folder: Path, problems: list[Problem]) -> dict[str, DeviceFile]:
    """The files that the rooms name and that can be read, by those names."""
    files = {}
    for name in dict.fromkeys(room.device_file for room in rooms if room.device_file):
        try:
            files[name] = read_device_file(*locate(name, folder), problems)
        except InputError as error:
            problems.extend(error.problems)
    return files


def read_device_file(path: Path, where: Where, problems: list[Problem]) -> DeviceFile:
    """FDS heads its columns with units and IDs; CFAST with short names, long names, compartments and units."""
    table = read_table(path, where, lambda cell: cell.lower() == "s" or bool(_CFAST_COLUMN.fullmatch(cell)))
    is_cfast = any(map(_CFAST_COLUMN.fullmatch, table.header))
    heads = [table.header, *([str(cell or "") for cell in row] for row in table.rows[: 3 if is_cfast else 1])]
    units, names = (heads[-1], heads[0]) if is_cfast else (heads[0], heads[-1])
    clock = next((index for index, name in enumerate(names) if name.lower() == "time"), None)
    if clock is None or units[clock].lower() != "s":
        raise refusal(where, "The file has no column Time in seconds.", _FORMATS)

    columns = _Columns(table, len(heads) - 1, names, units, clock, where)
    # FDS may start before ignition, to let the air settle.
    time_s = np.concatenate([[0], columns.time_s[columns.time_s > 0]])
    file = _compartments(columns, heads[2], time_s) if is_cfast else _devices(columns, clock, time_s, problems)
    if not file.places:
        raise refusal(where, "No device's ID tells what it measures.", "Name them like door_T, door_VIS and door_CO.")
    return file


class _Columns:
    def __init__(
        self, table: Table, skipped: int, names: list[str], units: list[str], clock: int, where: Where
    ) -> None:
        self.names, self.where, self._units = names, where, units
        self._rows, self._lines = table.rows[skipped:], table.numbers[skipped:]
        self.time_s = self._times(clock)

    def numbers(self, index: int) -> NDArray[np.float64]:
        cells, values = [row[index] for row in self._rows], []
        decimal_comma = has_decimal_commas(cells)
        for line, cell in zip(self._lines, cells, strict=True):
            try:
                values.append(parse_number(cell, decimal_comma))
            except ValueError as error:
                message = "A value is missing." if cell is None else str(error)
                raise refusal(self.where.at(self.names[index]), f"Row {line}: {message}") from None
        return np.array(values)

    def _times(self, index: int) -> NDArray[np.float64]:
        time_s = self.numbers(index)
        if len(time_s) < 2 or time_s.max() <= 0:
            raise refusal(self.where, "The file has no series after the fire's start.", "Let the simulation finish.")
        if (back := np.flatnonzero(np.diff(time_s) <= 0)).size:
            message = f"In row {self._lines[back[0] + 1]} the time does not go forward."
            raise refusal(self.where.at(self.names[index]), message, "Remove the rows that a restart has repeated.")
        if time_s[0] > time_s[1] - time_s[0]:
            message = f"The series starts only at {time_s[0]:g} s."
            raise refusal(self.where.at(self.names[index]), message, "Give it from the start of the fire.")
        return time_s

    def reading(self, index: int, quantity: str, time_s: NDArray[np.float64]) -> Reading:
        known, where = _UNITS.get(quantity, _GAS_UNITS), self.where.at(self.names[index])
        given = re.sub(r"[\s^°]", "", self._units[index].lower())
        if given not in known:
            message = f'It is taken as {quantity.replace("_", " ")}, which can\'t be in "{self._units[index]}".'
            raise refusal(where, message, f"Give it in {' or '.join(known)}, or rename the device.")
        unit, factor = known[given]
        values, (low, high) = self.numbers(index), _RANGES.get(unit, (-1e30, 1e30))
        if (wrong := np.flatnonzero((values < low / factor) | (values > high / factor))).size:
            message = f"Row {self._lines[wrong[0]]}: {values[wrong[0]]:g} {self._units[index]} is impossible."
            raise refusal(where, message, "Check the unit.")
        return Reading(np.interp(time_s, self.time_s, factor * values), unit)


def _devices(columns: _Columns, clock: int, time_s: NDArray[np.float64], problems: list[Problem]) -> DeviceFile:
    """An ID is a place and a quantity, in either order. The last word that is a quantity counts."""
    places: Places = {}
    unknown = []
    for index, name in enumerate(columns.names):
        words = re.findall(r"[^\s_-]+", name.casefold())
        position = max((number for number, word in enumerate(words) if word in _WORDS), default=None)
        if position is None:
            unknown += [name] * (index != clock)
            continue
        quantity = _WORDS[words.pop(position)]
        readings, key = places.setdefault(" ".join(words), {}), "visibility" if quantity in _SMOKE else quantity
        if key in readings:
            message = f"Another device gives the {key.replace('_', ' ')} of the same place."
            raise refusal(columns.where.at(name), message, "Give each place a name of its own.")
        readings[key] = columns.reading(index, quantity, time_s)
    if unknown and places:
        listed = ", ".join(unknown[:_IDS_NAMED]) + (" and more" if len(unknown) > _IDS_NAMED else "")
        message = f"These devices are not used, as their IDs don't tell what they measure: {listed}."
        problems.append(warning(columns.where, message, "If they are on an escape route, name them like door_T."))
    return DeviceFile(time_s, places)


def _compartments(columns: _Columns, owners: list[str], time_s: NDArray[np.float64]) -> DeviceFile:
    """A head is in the upper layer once that has come down to it. A shaft has no other."""
    places: Places = {}
    index_of = {name.upper(): index for index, name in enumerate(columns.names)}
    clearances_m = {
        name.removeprefix("HGT_"): columns.numbers(index) - HEAD_HEIGHT_M
        for name, index in index_of.items()
        if name.startswith("HGT_")
    }
    if len(clearances_m) > _MAX_COMPARTMENTS:
        message = f"The file has {len(clearances_m):,} compartments, and the limit is {_MAX_COMPARTMENTS}."
        raise refusal(columns.where, message, "Keep the columns of those on the escape routes.")
    time_s = np.unique(np.concatenate([time_s, *(_passings(columns.time_s, each) for each in clearances_m.values())]))
    for name, index in index_of.items():
        if not (found := _CFAST_COLUMN.fullmatch(name)) or found[1] != "UL":
            continue
        quantity = _WORDS[found[2].lower()]
        reading, lower = columns.reading(index, quantity, time_s), index_of.get("LL" + name[2:])
        if lower is not None and found[3] in clearances_m:
            is_below = np.interp(time_s, columns.time_s, clearances_m[found[3]]) > 0
            values = np.where(is_below, columns.reading(lower, quantity, time_s).values, reading.values)
            reading = reading._replace(values=values)
        places.setdefault(owners[index] or found[3], {})["visibility" if quantity in _SMOKE else quantity] = reading
    return DeviceFile(time_s, places)


def _passings(time_s: NDArray[np.float64], clearance_m: NDArray[np.float64]) -> NDArray[np.float64]:
    """Just before and after the layer first comes down to a head, lest that jump be spread over a whole step."""
    steps = np.flatnonzero((clearance_m[:-1] > 0) & (clearance_m[1:] <= 0))[:1]
    share = clearance_m[steps] / (clearance_m[steps] - clearance_m[steps + 1])
    passing_s = time_s[steps] + share * np.diff(time_s)[steps]
    return np.clip(np.concatenate([passing_s - _JUMP_S, passing_s + _JUMP_S]), 0, time_s[-1])
