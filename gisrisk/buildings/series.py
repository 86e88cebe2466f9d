"""The blocking time from a fire model's time series (appendix 5, paragraphs 3 to 6)."""

import math
import re
from collections.abc import Mapping
from fnmatch import fnmatchcase

import numpy as np

from gisrisk.buildings.results import Blocking, Factor
from gisrisk.norms import tenability
from gisrisk.physics.constants import FloatArray
from gisrisk.physics.indoor import doses
from gisrisk.physics.indoor.room_fire import VISIBLE_OPTICAL_DEPTH
from gisrisk.site.declaration import normalize_name
from gisrisk.site.devices import DeviceFile, Reading

Readings = Mapping[str, Reading]

REQUIRED = ("temperature", "visibility", "o2", "co2", "co")
_DOSED = ("co2", "co", "hcn")


def places_matching(file: DeviceFile, patterns: str) -> dict[str, list[str]]:
    """Returns the file's places that match each pattern in a list such as `door 1; stairs*`."""
    return {
        pattern.strip(): [place for place in file.places if fnmatchcase(normalize_name(place), normalize_name(pattern))]
        for pattern in re.split(r"[;,]", patterns)
        if pattern.strip()
    }


def series_blocking(
    file: DeviceFile, places: list[str], visibility_m: float, by_doses: bool, is_clothed: bool
) -> Blocking:
    """Returns when the first of the places is blocked. The series' end counts as blocking: nothing later is known."""
    times_s = {Factor.END_OF_SERIES: float(file.time_s[-1])}
    for place in places:
        readings = file.places[place]
        found = {
            **_heat_times(file.time_s, readings, by_doses, is_clothed),
            Factor.VISIBILITY: _smoke_time(file.time_s, readings["visibility"], visibility_m),
            Factor.OXYGEN: _gas_time(file.time_s, readings, "o2", tenability.OXYGEN, sign=-1),
            **_toxic_times(file.time_s, readings, by_doses),
        }
        times_s |= {factor: min(time_s, times_s.get(factor, math.inf)) for factor, time_s in found.items()}
    return Blocking.earliest(times_s, "devices", {"least_visibility_m": visibility_m})


def _heat_times(time_s: FloatArray, readings: Readings, by_doses: bool, is_clothed: bool) -> dict[Factor, float]:
    air_c, flux = readings["temperature"].values, readings.get("heat_flux")
    is_dry = flux is not None and "h2o" in readings and _ppm(readings, "h2o").max() < tenability.HUMID_PPM
    if flux and is_dry and by_doses:
        rates = doses.heat_dose_rate(doses.step_means(air_c), doses.step_means(flux.values), is_clothed)
        return {Factor.HEAT_DOSE: doses.reaching_time(time_s, doses.dose(time_s, rates), 1)}
    limit_c = tenability.DRY_AIR_C if is_dry else tenability.HUMID_AIR_C
    return {
        Factor.TEMPERATURE: doses.reaching_time(time_s, air_c, limit_c),
        Factor.HEAT_FLUX: doses.reaching_time(time_s, flux.values, tenability.HEAT_FLUX_KW_M2) if flux else math.inf,
    }


def _smoke_time(time_s: FloatArray, smoke: Reading, visibility_m: float) -> float:
    if smoke.unit == "m":
        return doses.reaching_time(time_s, -smoke.values, -visibility_m)
    return doses.reaching_time(time_s, smoke.values, VISIBLE_OPTICAL_DEPTH / visibility_m)


def _toxic_times(time_s: FloatArray, readings: Readings, by_doses: bool) -> dict[Factor, float]:
    gases = {name: gas for name, gas in tenability.TOXIC_GASES.items() if name in readings}
    times_s = {
        Factor(name): _gas_time(time_s, readings, name, gas)
        for name, gas in gases.items()
        if not (by_doses and (name in _DOSED or gas.irritant_ppm))
    }
    if by_doses:
        means = {name: doses.step_means(_ppm(readings, name)) for name in _DOSED if name in readings}
        # П5.6 gives a dose even for no HCN at all, so its term counts only where the fire gives some.
        cyanide = means["hcn"] if "hcn" in means and means["hcn"].any() else None
        rates = doses.toxic_dose_rate(means["co"], cyanide, means["co2"])
        shares = (_ppm(readings, name) / gas.irritant_ppm for name, gas in gases.items() if gas.irritant_ppm)
        times_s[Factor.TOXIC_DOSE] = doses.reaching_time(time_s, doses.dose(time_s, rates), 1)
        times_s[Factor.IRRITANTS] = doses.reaching_time(time_s, sum(shares, np.zeros_like(time_s)), 1)  # П5.9
    return times_s


def _gas_time(time_s: FloatArray, readings: Readings, name: str, gas: tenability.Gas, sign: int = 1) -> float:
    """Returns when a gas reaches the order's limit, in the reading's own unit if possible. `sign` is -1 for oxygen."""
    values, unit = readings[name]
    if unit == "ppm" and gas.ppm:
        return doses.reaching_time(time_s, sign * values, sign * gas.ppm)
    kg_m3 = values * _kg_m3_per_ppm(readings, name) if unit == "ppm" else values
    return doses.reaching_time(time_s, sign * kg_m3, sign * gas.kg_m3)


def _ppm(readings: Readings, name: str) -> FloatArray:
    values, unit = readings[name]
    return values if unit == "ppm" else values / _kg_m3_per_ppm(readings, name)


def _kg_m3_per_ppm(readings: Readings, name: str) -> FloatArray:
    return doses.kg_m3_per_ppm(tenability.MOLAR_MASSES[name], readings["temperature"].values)
