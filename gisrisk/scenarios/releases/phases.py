"""Tells whether a source holds a gas, a liquefied gas or a liquid, and at what temperature if none is given."""

from dataclasses import replace

from gisrisk.physics.constants import ATMOSPHERE_PA, ZERO_CELSIUS_K
from gisrisk.physics.recording import record, unrecorded
from gisrisk.physics.release import boiling, vapour
from gisrisk.scenarios.contents import Contents
from gisrisk.site.features import Phase

# Below this share of its vapour pressure, a substance can't be there as a liquid.
_MIN_SATURATION = 0.8
_ATMOSPHERE_KPA = ATMOSPHERE_PA / 1000

# A gas whose critical temperature lies between these, as ethylene's and ethane's do, is commonly kept both ways:
# compressed, and as a chilled liquid under pressure.
_GAS_OR_CHILLED_K = (220.0, 333.0)

_LIQUID_PROPERTIES = (
    "antoine",
    "boiling_point_c",
    "density_kg_m3",
    "heat_capacity_j_kgk",
    "latent_heat_j_kg",
    "critical_pressure_kpa",
)

# A substance that boils below room temperature is a gas by nature, whatever the climate.
_ROOM_TEMPERATURE_C = 20.0


def is_gas_at_room_temperature(contents: Contents) -> bool:
    """Whether the liquid is one of the order's liquefied gases (СУГ, СПГ), and not a flammable liquid (ЛВЖ, ГЖ)."""
    return bool(contents.need("boiling_point_c")[0] < _ROOM_TEMPERATURE_C)


def flash_point_c(contents: Contents) -> float:
    """Returns the flash point. A liquefied gas has none on record, and is taken to be above it at any temperature."""
    if contents.substance.flash_point_c is None and is_gas_at_room_temperature(contents):
        return -ZERO_CELSIUS_K
    return float(contents.need("flash_point_c")[0])


def vapour_gauge_pa(contents: Contents) -> float:
    """Returns how far the liquid's vapour pressure is above the atmosphere's."""
    if contents.temperature_c <= contents.need("boiling_point_c")[0]:
        return 0.0
    antoine, temperature_c = contents.boiling_antoine, contents.temperature_c
    gauge_pa = max(vapour.vapour_pressure_kpa(antoine, temperature_c) * 1000 - ATMOSPHERE_PA, 0.0)
    return record("vapour_gauge_pressure", gauge_pa, *antoine, temperature_c)


@unrecorded
def state_of(
    contents: Contents, given: Phase | None, pressure_kpa: float | None, is_stored: bool = False
) -> tuple[Contents, Phase]:
    """Returns the contents at their design temperature, and their phase: the given one, if they can be in it."""
    if given is Phase.GAS:
        _check_gas(contents, pressure_kpa or 0.0)
    if given in (Phase.GAS, Phase.DUST):
        return contents, given
    if pressure_kpa is not None and _may_be_chilled(contents):
        contents = _chilled(contents, pressure_kpa, is_liquid=is_stored or given is not None)
    return contents, _implied_phase(contents, given, pressure_kpa, is_stored)


def _may_be_chilled(contents: Contents) -> bool:
    substance, (lowest_k, highest_k) = contents.substance, _GAS_OR_CHILLED_K
    is_blank = contents.source.temperature_c is None and contents.usual_temperature_c is None
    return is_blank and lowest_k < (substance.critical_temperature_k or 0) < highest_k


def _chilled(contents: Contents, pressure_kpa: float, is_liquid: bool) -> Contents:
    """Takes an inventory with no temperature for a boiling liquid, which is many times heavier than the gas."""
    has_properties = all(getattr(contents.substance, name) is not None for name in _LIQUID_PROPERTIES)
    if is_liquid and has_properties and contents.substance.has_pool_fire_data:
        boiling_c = boiling.saturation_temperature_c(contents.boiling_antoine, pressure_kpa + _ATMOSPHERE_KPA)
        chilled = replace(contents, usual_temperature_c=boiling_c)
        if boiling_c < contents.temperature_c and not _is_supercritical(chilled):
            contents.warn("temperature_c", "chilled-liquid-assumed", boiling_c=boiling_c)
            return chilled
    if _is_supercritical(contents):
        contents.warn("temperature_c", "gas-assumed-without-temperature")
    return contents


def _implied_phase(contents: Contents, given: Phase | None, pressure_kpa: float | None, is_stored: bool) -> Phase:
    """Returns the phase that the temperature and pressure imply. A liquid that boils in the open is a liquefied gas."""
    if _is_supercritical(contents):
        if given is not None:
            raise contents.refuse("temperature_c", "liquid-above-critical-temperature")
        if contents.key == "lng":
            raise contents.refuse("temperature_c", "lng-too-warm")
        return Phase.GAS

    (boiling_point_c,) = contents.need("boiling_point_c")
    vapour_kpa = vapour_gauge_pa(contents) / 1000
    if pressure_kpa is not None and pressure_kpa + _ATMOSPHERE_KPA < _MIN_SATURATION * (vapour_kpa + _ATMOSPHERE_KPA):
        # Taken for a gas, a vessel of liquid would lose nearly all its mass.
        if given is None and is_stored:
            raise contents.refuse("pressure_kpa", "vessel-below-vapour-pressure", vapour_kpa=vapour_kpa)
        if given is None:
            contents.warn("phase", "gas-assumed-from-pressure", vapour_kpa=vapour_kpa)
            return Phase.GAS
        contents.warn("pressure_kpa", "liquid-below-vapour-pressure", vapour_kpa=vapour_kpa)
    if contents.key == "methane":
        contents.warn("substance", "liquid-methane-is-lng")
    return Phase.LIQUEFIED if boiling_point_c < contents.air_temperature_c else Phase.LIQUID


def _is_supercritical(contents: Contents) -> bool:
    critical_k, boiling_c = contents.substance.critical_temperature_k, contents.substance.boiling_point_c
    if critical_k is None:
        return False
    if boiling_c is not None and critical_k <= boiling_c + ZERO_CELSIUS_K:
        raise contents.refuse("substance", "critical-below-boiling-point")
    return contents.temperature_c + ZERO_CELSIUS_K >= critical_k


def _check_gas(contents: Contents, pressure_kpa: float) -> None:
    substance = contents.substance
    if substance.boiling_point_c is None:
        return
    if contents.temperature_c < substance.boiling_point_c:
        raise contents.refuse("phase", "gas-below-boiling-point")
    if not substance.antoine or not substance.critical_temperature_k or _is_supercritical(contents):
        return
    if _MIN_SATURATION * (pressure_kpa + _ATMOSPHERE_KPA) > vapour_gauge_pa(contents) / 1000 + _ATMOSPHERE_KPA:
        contents.warn("phase", "gas-would-condense")
