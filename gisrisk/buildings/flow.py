"""The simplified analytical model of a flow of people (appendix 5, paragraph 9)."""

from collections.abc import Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

from gisrisk.buildings.network import JOIN_M, Network
from gisrisk.buildings.results import Evacuation, Passage, Quantities
from gisrisk.grouping import group_by
from gisrisk.norms.flows import FLOW_TABLES, MAX_INTENSITY, jammed_intensity
from gisrisk.physics.indoor.escape import queue_times
from gisrisk.site.buildings import Room, Route, RouteKind


class _Flow(NamedTuple):
    """The flow of people on one section.

    `crowd_m2` is the area N·f that all who pass cover, and `rate_m2_min` is intensity × width as they leave it.
    `queue` holds the times of the queue at its start, and is empty if there is none.
    """

    people: float
    crowd_m2: float
    rate_m2_min: float
    walk_s: float
    free_s: float
    quantities: Quantities
    queue: Quantities


class Flows:
    """The flows on all sections. Everyone sets off at once, and all flows that share a section meet on it."""

    def __init__(self, network: Network) -> None:
        self._network = network
        sections = range(len(network.routes))
        by_onward = group_by(sections, lambda section: network.onward[section])
        feeders = {section: by_onward.get(section, []) for section in sections}
        flows: dict[int, _Flow] = {}
        for section in TopologicalSorter(feeders).static_order():
            flows[section] = _flow(network.routes[section], [flows[each] for each in feeders[section]])
        self._passages = [
            _passage(route, flows[section], {} if onward is None else flows[onward].queue)
            for section, (route, onward) in enumerate(zip(network.routes, network.onward, strict=True))
        ]

    def paths_from(self, room: Room) -> list[tuple[Passage, ...]]:
        """Returns a path from each section that runs through the room to the end of its route."""
        network = self._network
        return [
            tuple(self._passages[each] for each in network.path(section))
            for section in sorted(network.index.query(room.geometry, "intersects").tolist())
            if (route := network.routes[section]).start_floor == room.floor
            and route.kind is not RouteKind.DOOR
            and room.geometry.intersection(network.lines[section]).length > JOIN_M
        ]


def evacuation_by(paths: Sequence[tuple[Passage, ...]]) -> Evacuation:
    """Returns the evacuation by the slowest of the paths (П5.10)."""
    slowest = max(paths, key=lambda path: sum(passage.time_s for passage in path))
    free_s = max(sum(passage.free_s for passage in path) for path in paths)
    return Evacuation(sum(passage.time_s for passage in slowest), free_s, slowest)


def _flow(route: Route, feeders: list[_Flow]) -> _Flow:
    way, width_m, own_m2 = FLOW_TABLES.get(route.kind), route.width_m, route.crowd_m2
    length_m = route.walk_m
    people = route.people + sum(feeder.people for feeder in feeders)
    crowd_m2 = own_m2 + sum(feeder.crowd_m2 for feeder in feeders)
    quantities, speeds = {"length_m": length_m, "width_m": width_m, "people": people, "crowd_m2": crowd_m2}, []

    intensity = sum(feeder.rate_m2_min for feeder in feeders) / width_m  # П5.13, П5.19
    if way and own_m2:
        quantities["density"] = own_m2 / (length_m * width_m)  # П5.12
        own_speed, own_intensity = way.at_density(quantities["density"])
        speeds.append(own_speed)
        intensity += own_intensity

    queue = {}
    if intensity > MAX_INTENSITY[route.kind] * (1 + 1e-9):
        quantities["demand_m_min"] = intensity
        jammed = jammed_intensity(route.kind, width_m)
        queue["queue_delay_s"], queue["queue_lasts_s"] = queue_times(crowd_m2, intensity * width_m, jammed * width_m)
        intensity = jammed
    quantities["intensity_m_min"] = intensity
    if not way:
        return _Flow(people, crowd_m2, intensity * width_m, 0.0, 0.0, quantities, queue)
    if feeders:
        speeds.append(way.speeds[-1] if queue else way.speed_at(intensity))
    quantities["speed_m_min"] = min(speeds)
    walk_s, free_s = 60 * length_m / min(speeds), 60 * length_m / way.speeds[0]
    return _Flow(people, crowd_m2, intensity * width_m, walk_s, free_s, quantities, queue)


def _passage(route: Route, flow: _Flow, queue_ahead: Quantities) -> Passage:
    """Adds the delay in the queue ahead to the time of walking the section (П5.11, П5.14, П5.18)."""
    time_s = flow.walk_s + queue_ahead.get("queue_delay_s", 0)
    return Passage(route, time_s, flow.free_s, {**flow.quantities, **queue_ahead, "time_s": time_s})
