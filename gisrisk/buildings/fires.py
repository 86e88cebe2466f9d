"""A room's own fire: how often it starts, whether it kills outright, and how fast it fills the room."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from gisrisk.buildings.results import Blocking, Factor, Quantities
from gisrisk.diagnostics import InputError, Problem, warning
from gisrisk.norms import buildings as tables
from gisrisk.norms import tenability
from gisrisk.physics.fire import flame
from gisrisk.physics.indoor import room_fire
from gisrisk.physics.release import vapour
from gisrisk.site.buildings import FireLoad, Room

_MAX_UNEVEN_SIDES = 5.0
"""Appendix 5, paragraph 2."""


def refusal(room: Room, field: str, message: str, hint: str) -> InputError:
    return InputError([Problem(room.where.at(field), message, hint)])


def fire_frequency(room: Room, building: Sequence[Room]) -> tuple[float, Quantities]:
    """Per year (appendix 1, paragraphs 7 to 13)."""
    area_m2 = room.geometry.area
    if room.fire_frequency is not None:
        return room.fire_frequency, {"area_m2": area_m2}
    if room.use is None:
        raise refusal(room, "use", "The room has no frequency of fires.", "Give its use, or its fire_frequency.")
    if room.use in tables.FIRES_PER_M2:
        per_m2 = tables.FIRES_PER_M2[room.use]
        return per_m2 * area_m2, {"area_m2": area_m2, "fires_per_m2": per_m2}
    if room.use in tables.NUCLEAR_ROOMS:
        return tables.NUCLEAR_ROOMS[room.use], {"area_m2": area_m2}
    # The formula is not linear, so it is taken for the whole and shared out: cutting a building up changes nothing.
    whole_m2 = sum(each.geometry.area for each in building if each.use is room.use)
    if whole_m2 <= tables.LARGE_BUILDING_M2:
        message = f"Table П1.4 is for more than 10,000 m², and the building has {whole_m2:,.0f} m² of this use."
        raise refusal(room, "use", message, "Take a use of table П1.3, or give fire_frequency.")
    a, b = tables.LARGE_BUILDINGS[room.use]
    return a * whole_m2**b * area_m2 / whole_m2, {"area_m2": area_m2, "use_area_m2": whole_m2, "a": a, "b": b}


def certain_death(room: Room, load: FireLoad | None) -> tuple[Factor | None, Quantities]:
    """What leaves nobody in the room a chance, if anything does (paragraph 46)."""
    quantities: dict[str, float] = {}
    if room.pool_area_m2:
        quantities |= {"pool_area_m2": room.pool_area_m2, "pool_share": room.pool_area_m2 / room.geometry.area}
        if quantities["pool_share"] >= tables.DEADLY_POOL_SHARE:
            return Factor.POOL, quantities
        if load is None:
            raise refusal(room, "fire_load", "The height of the pool's flame needs its burning rate.", "Name its load.")
        diameter_m, air = flame.effective_diameter(room.pool_area_m2), vapour.air_density(room.air_c)
        quantities["flame_length_m"] = float(flame.flame_length(diameter_m, load.burning_rate_kg_m2s, air, 0.0, 0.0))
        quantities["height_m"] = _height_m(room)
        if quantities["flame_length_m"] >= quantities["height_m"]:
            return Factor.POOL, quantities
    if room.jet_length_m:
        quantities |= {"jet_length_m": room.jet_length_m, "least_size_m": min(_sizes_m(room))}
        if room.jet_length_m > tables.DEADLY_JET_SHARE * quantities["least_size_m"]:
            return Factor.JET, quantities
    return None, quantities


def integral_blocking(room: Room, load: FireLoad, visibility_m: float, problems: list[Problem]) -> Blocking:
    """By the integral model, with the order's limits. It knows no humidity, so the air is critical at 60 °C."""
    height_m, head_m = _height_m(room), tenability.HEAD_HEIGHT_M + room.platform_m
    if head_m > height_m:
        raise refusal(
            room, "platform_m", "People on the platform would reach above the ceiling.", "Check both heights."
        )
    problems.extend(_beyond_range(room))
    volume_m3 = room_fire.FREE_VOLUME_SHARE * room.geometry.area * height_m
    b_kg = room_fire.heating_mass(volume_m3, load.combustion_mj_kg, load.heat_loss, load.completeness)
    fire = room_fire.RoomFire(volume_m3, room_fire.unevenness(head_m, height_m), b_kg, *_growth(room, load))
    times_s = {
        Factor.TEMPERATURE: fire.heat_time(room.air_c, tenability.HUMID_AIR_C),
        Factor.VISIBILITY: fire.smoke_time(load.smoke_np_m2_kg, visibility_m),
        Factor.OXYGEN: fire.oxygen_time(load.oxygen_kg_kg, tenability.OXYGEN.kg_m3),
    }
    for gas in (Factor.CO2, Factor.CO, Factor.HCL, Factor.HCN):
        times_s[gas] = fire.gas_time(getattr(load, f"{gas}_kg_kg"), tenability.TOXIC_GASES[gas].kg_m3)
    inputs = {name: value for name, value in load if isinstance(value, float)}
    sizes = {"height_m": height_m, "head_m": head_m, "air_c": room.air_c, "least_visibility_m": visibility_m}
    return Blocking.earliest(times_s, "integral", inputs | sizes | fire._asdict())


def _growth(room: Room, load: FireLoad) -> tuple[float, int]:
    if room.jet_length_m:
        raise refusal(room, "blocking_s", "The integral model has no jet fires.", "Give the time, or a device_file.")
    if room.pool_area_m2:
        return room_fire.pool_growth(load.burning_rate_kg_m2s, room.pool_area_m2)
    if load.spread_ms is None:
        hint = "Give the pool's area if it is a liquid, or else the load's spread_ms."
        raise refusal(room, "pool_area_m2", f'Nothing tells how a fire of "{load.name}" grows.', hint)
    return room_fire.spreading_growth(load.burning_rate_kg_m2s, load.spread_ms, room.strip_m)


def _beyond_range(room: Room) -> list[Problem]:
    sizes_m, faults = _sizes_m(room), []
    if _height_m(room) > room_fire.HIGHEST_ROOM_M:
        faults.append(f"is over {room_fire.HIGHEST_ROOM_M:g} m high")
    if (ratio := max(sizes_m) / min(sizes_m)) > _MAX_UNEVEN_SIDES * (1 + 1e-6):
        faults.append(f"has sizes that differ {ratio:.1f} times, more than {_MAX_UNEVEN_SIDES:g}")
    message = f"The room {' and '.join(faults)}. That is beyond the integral model, so it may be blocked sooner."
    hint = "Give a device_file from a zone or field model."
    return [warning(room.where.at("fire_load"), message, hint)] if faults else []


def _height_m(room: Room) -> float:
    if room.height_m is None:
        raise refusal(room, "height_m", "The room's fire can't be judged without its height.", "Give it.")
    return room.height_m


def _sizes_m(room: Room) -> tuple[float, float, float]:
    """The sides of the least rectangle round the room, and its height."""
    outline = room.geometry
    # Far from the origin, GEOS loses the precision to find that rectangle.
    centred = shapely.transform(outline, lambda points: points - np.array(outline.bounds[:2]))
    first, second, third = shapely.get_coordinates(shapely.oriented_envelope(centred))[:3]
    return math.dist(first, second), math.dist(second, third), _height_m(room)
