"""Input that is possible but likelier a slip, of a unit or of the mouse, and that would understate the risk.

The thresholds lie between what plants have and what each slip gives. They change no result.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import shapely

from gisrisk.diagnostics import Problem, warning
from gisrisk.norms.ignition import TWO_PHASE_BELOW_C
from gisrisk.norms.limits import SOCIETAL_DEATHS
from gisrisk.site.features import (
    Barrier,
    Boundary,
    Bund,
    Equipment,
    EquipmentKind,
    Phase,
    Pipe,
    Source,
    Tank,
    Zone,
    ZoneKind,
)
from gisrisk.site.features.trunk_lines import TrunkLine
from gisrisk.site.site import Site

_LOWEST_LEVEL_M = 0.3
_LOWEST_PRESSURE_KPA = 15.0
_LOWEST_TRUNK_PRESSURE_KPA = 250.0
_SOONEST_SHUTOFF_S = 10.0
_SLOWEST_FLOW_MS = 0.01
_MIN_STOCK_KG = 100.0
_MIN_HOSE_FREQUENCY = 1e-4
_HIGHEST_BUND_M = 5.0
_COLDEST_AIR_K = 220.0
_FEWEST_HOURS = 40.0
_ATTENDED_FROM_M = 15.0
_BEYOND_FENCE_M = 100.0
_LARGEST_FIXED_ROOF_M3 = 5000.0
_DENSEST_PER_M2 = 1.0
_ZONES_NAMED = 5

_LOOK_ALIKES = str.maketrans("abcehkmoptxy", "авсенкмортху")
_STOCKS = (EquipmentKind.VESSEL, EquipmentKind.REACTOR, EquipmentKind.CRYOGENIC_TANK, EquipmentKind.TANKER)
_LOADING = (EquipmentKind.TANKER, EquipmentKind.HOSE)
_AT_LOW_PRESSURE = (EquipmentKind.CRYOGENIC_TANK, *_LOADING)


def plausibility_warnings(site: Site) -> Iterator[Problem]:
    for source in site.sources:
        if isinstance(source, Tank):
            yield from _of_a_tank(site, source)
        if isinstance(source, Equipment):
            yield from _of_equipment(source)
        if isinstance(source, Equipment | Pipe | TrunkLine):
            yield from _of_a_flow(site, source)
    yield from _of_bunds(site)
    yield from _of_barriers(site)
    yield from _of_zones(site)
    yield from _of_the_fence(site)
    yield from _of_staff(site)
    yield from _of_loading(site)


def _of_a_tank(site: Site, tank: Tank) -> Iterator[Problem]:
    if tank.liquid_level_m < _LOWEST_LEVEL_M:
        message = f"The liquid stands only {tank.liquid_level_m:.2g} m high."
        yield warning(tank.where.at("volume_m3"), message, "Check that the volume is in m³, and the diameter in m.")
    if "roof" not in tank.model_fields_set and _may_have_a_floating_roof(site, tank):
        message = "The roof is taken to be fixed. A floating one, common for such a tank, burns 30 times as often."
        yield warning(tank.where.at("roof"), message, "Give it.")
    centre = tank.geometry.centroid
    if bund := site.bund_at(centre):
        # A wall may be drawn a little into the shell.
        shell = shapely.buffer(centre, 0.45 * tank.diameter_m) if tank.diameter_m else centre
        if not bund.geometry.contains(shell):
            message = f'The tank crosses the wall of bund "{bund.name}", which is taken to hold its spills.'
            yield warning(tank.where, message, "Move the tank or the wall.")
    elif site.features(Bund) and not site.bunds_touching(tank.geometry):
        message = "The tank stands in none of the bunds, so it spills into the open."
        yield warning(tank.where, message, "If it has a bund, move the tank or the wall.")


def _may_have_a_floating_roof(site: Site, tank: Tank) -> bool:
    flash_point_c = site.substances[tank.substance].flash_point_c
    is_volatile = flash_point_c is not None and flash_point_c < TWO_PHASE_BELOW_C
    return "рвспк" in tank.name.casefold() or (is_volatile and tank.volume_m3 > _LARGEST_FIXED_ROOF_M3)


def _of_equipment(item: Equipment) -> Iterator[Problem]:
    is_stock = item.kind in _STOCKS and item.phase is not Phase.DUST
    if is_stock and item.mass_kg and item.mass_kg < _MIN_STOCK_KG and not item.volume_m3:
        message = f"It holds only {item.mass_kg:g} kg."
        yield warning(item.where.at("mass_kg"), message, "Check that this is not in tonnes, and give volume_m3 too.")
    if item.kind is EquipmentKind.HOSE and 0 < sum(item.own_frequencies.values()) < _MIN_HOSE_FREQUENCY:
        message = "The hose fails less often than a pump bursts."
        hint = "Give frequencies per year of work: multiply those per hour by 8760, and set uptime."
        yield warning(item.where.at("frequencies"), message, hint)


def _of_a_flow(site: Site, source: Equipment | Pipe | TrunkLine) -> Iterator[Problem]:
    where = source.where
    lowest_kpa = _LOWEST_TRUNK_PRESSURE_KPA if isinstance(source, TrunkLine) else _LOWEST_PRESSURE_KPA
    if 0 < (source.pressure_kpa or 0) < lowest_kpa and not _may_have_low_pressure(site, source):
        message = f"It is only {source.pressure_kpa:g} kPa."
        yield warning(where.at("pressure_kpa"), message, "Check the unit: 1 MPa is 1000 kPa, and 1 bar is 100.")
    if source.shutoff_s < _SOONEST_SHUTOFF_S:
        message = f"It is only {source.shutoff_s:g} s. The order takes at least 120 s, unless the valves are redundant."
        yield warning(where.at("shutoff_s"), message, "Check that this is not in minutes.")
    if source.flow_m3h and source.diameter_mm:
        speed_ms = source.flow_m3h / 3600 / (math.pi * (source.diameter_mm / 2000) ** 2)
        if speed_ms < _SLOWEST_FLOW_MS:
            message = f"In this bore it makes only {speed_ms:.2g} m/s."
            yield warning(where.at("flow_m3h"), message, "Check that it is in m³ an hour.")


def _may_have_low_pressure(site: Site, source: Source) -> bool:
    if isinstance(source, Equipment):
        return source.kind in _AT_LOW_PRESSURE
    if not isinstance(source, Pipe) or source.phase:
        return isinstance(source, Pipe) and source.phase is Phase.GAS
    return (site.substances[source.substance].critical_temperature_k or math.inf) < _COLDEST_AIR_K


def _of_bunds(site: Site) -> Iterator[Problem]:
    bunds = site.features(Bund)
    sources = list(site.sources) if bunds else []
    index = shapely.STRtree([source.geometry for source in sources])
    for bund in bunds:
        within = [sources[each] for each in index.query(bund.geometry, "intersects")]
        if not within:
            yield warning(bund.where, "No source stands in the bund.", "Move it, or delete it.")
        # A second shell is high too, but holds little more than its tank.
        capacity_m3 = bund.geometry.area * bund.height_m
        if bund.height_m > _HIGHEST_BUND_M and capacity_m3 > 2 * sum(_stock_m3(site, each) for each in within):
            message = f"The wall is {bund.height_m:g} m high, far more than its tanks need."
            yield warning(bund.where.at("height_m"), message, "Check it: a high wall keeps in what would spill over.")


def _stock_m3(site: Site, source: Source) -> float:
    if isinstance(source, Equipment) and not source.volume_m3:
        return (source.mass_kg or 0.0) / (site.substances[source.substance].density_kg_m3 or math.inf)
    return (source.volume_m3 or 0.0) if isinstance(source, Tank | Equipment) else 0.0


def _of_barriers(site: Site) -> Iterator[Problem]:
    """A barrier with neither field is a wall. With only one of them, it is likelier a water curtain."""
    for barrier in site.features(Barrier):
        if barrier.transmittance > 0 and "reliability" not in barrier.model_fields_set:
            message = "The barrier lets heat through, as a water curtain does, yet is taken never to fail."
            yield warning(barrier.where.at("reliability"), message, "Give it.")
        if barrier.reliability < 1 and "transmittance" not in barrier.model_fields_set:
            message = "The barrier may fail, as a water curtain does, yet is taken to stop all heat."
            yield warning(barrier.where.at("transmittance"), message, "Give it.")


def _of_zones(site: Site) -> Iterator[Problem]:
    zones = site.features(Zone)
    for zone in zones:
        is_crowded = zone.people > _DENSEST_PER_M2 * zone.geometry.area
        if is_crowded and zone.people >= SOCIETAL_DEATHS * shapely.get_num_geometries(zone.geometry):
            message = (
                f"Its {zone.people:g} people are drawn as a point or a tiny outline. "
                "Those nearer to the fires are not seen, "
                "so the risk may be understated."
            )
            yield warning(zone.where.at("geometry"), message, "Draw its outline.")
    empty = [zone for zone in zones if zone.kind is not ZoneKind.SITE and not zone.people]
    if empty and any(site.sources):
        names = ", ".join(f'"{zone.name}"' for zone in empty[:_ZONES_NAMED])
        names += f" and {len(empty) - _ZONES_NAMED:,} more" if len(empty) > _ZONES_NAMED else ""
        message = f"Societal risk counts nobody in {names}."
        yield warning(replace(empty[0].where, feature="", field="people"), message, "Give the mean number of people.")


def _of_the_fence(site: Site) -> Iterator[Problem]:
    if not (fences := [fence.geometry for fence in site.features(Boundary)]):
        return
    for source in site.sources:
        gap_m = shapely.distance(fences, source.geometry).min()
        if gap_m > _BEYOND_FENCE_M and not isinstance(source, TrunkLine):
            yield warning(source.where, f"It lies {gap_m:.0f} m outside the fence.", "Check its coordinates.")
    for zone in site.features(Zone):
        if zone.kind is ZoneKind.SITE and not shapely.intersects(fences, zone.geometry).any():
            message = "The zone lies outside the fence, yet has the workers' limit and no part in societal risk."
            yield warning(zone.where.at("kind"), message, "If it is not part of the site, change its kind.")


def _of_staff(site: Site) -> Iterator[Problem]:
    by_look: dict[str, str] = {}
    for folded, posts in site.staff.items():
        group = posts[0].group
        if (twin := by_look.setdefault(folded.translate(_LOOK_ALIKES), group)) != group:
            message = f'"{group}" and "{twin}" differ only in Latin and Cyrillic letters, yet are judged apart.'
            yield warning(posts[0].where.at("group"), message, "Type them alike.")
        hours = sum(post.share_of_year for post in posts) * 8760
        if hours < _FEWEST_HOURS and all(post.presence is None for post in posts):
            message = f'A worker of "{group}" is on the site for only {hours:.3g} hours a year.'
            hint = "Give hours a year, not a shift. For a visitor, give the presence."
            yield warning(posts[0].where.at("hours_per_year"), message, hint)


def _of_loading(site: Site) -> Iterator[Problem]:
    items = [item for item in site.features(Equipment) if item.kind in _LOADING and 0 < item.uptime < 1]
    zones = [zone for zone in site.features(Zone) if zone.kind is ZoneKind.SITE]
    unattended: dict[int, Problem] = {}
    for item in sorted(items, key=lambda item: item.uptime):
        near = [zone for zone in zones if shapely.dwithin(zone.geometry, item.geometry, _ATTENDED_FROM_M)]
        around = sorted(near, key=lambda zone: zone.geometry.distance(item.geometry))
        if around and not any(zone.during_loading for zone in around):
            message = (
                f'People are taken to come here whether or not "{item.name}" is at work. '
                f"The risk of those who attend it is understated up to {round(1 / item.uptime, 1):g} times."
            )
            hint = "Set it, or draw a second zone that has it for their time."
            unattended.setdefault(id(around[0]), warning(around[0].where.at("during_loading"), message, hint))
    yield from unattended.values()
