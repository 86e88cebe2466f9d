"""The potential risk in each room from the fires of its building (formula 4).

Each room has one fire, its worst, at the frequency of all its fires (paragraph 40), and perhaps an explosion.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain
from typing import NamedTuple

from gisrisk.buildings.blocking import BlockingTimes
from gisrisk.buildings.checks import check_neighbours, check_room, check_route_length, check_size
from gisrisk.buildings.fires import certain_death, fire_frequency
from gisrisk.buildings.flow import Flows, evacuation_by
from gisrisk.buildings.network import Network
from gisrisk.buildings.probabilities import probabilities
from gisrisk.buildings.results import Blocking, Evacuation, Exposure, Factor, IndoorRisk, Quantities
from gisrisk.diagnostics import InputError, Problem, error, warning
from gisrisk.grouping import group_by
from gisrisk.physics.indoor.escape import MAX_PROBABILITY
from gisrisk.site.buildings import FireLoad, Room, Route
from gisrisk.site.declaration import normalize_name
from gisrisk.site.site import Site


class _Fire(NamedTuple):
    """A room's own fire. `fatal_factor` is set if it kills everyone in the room."""

    origin: Room
    frequency: float
    frequency_values: Quantities
    fatal_factor: Factor | None
    flame_values: Quantities


def indoor_risks(site: Site) -> tuple[tuple[IndoorRisk, ...], list[Problem]]:
    """Returns the risk in each room, in the layer's order, and the problems. With errors, the risks are not valid."""
    rooms, routes = site.features(Room), site.features(Route)
    if not rooms:
        return (), [warning(route.where, "routes-without-rooms") for route in routes[:1]]
    # A feature that was left out as faulty must not be reported again as a gap.
    with_errors = {(problem.where.file, problem.where.layer) for problem in site.problems if problem.is_error}
    if any((each.where.file, each.where.layer) in with_errors for each in (*rooms, *routes, *site.features(FireLoad))):
        return (), []

    buildings = list(group_by(rooms, lambda room: normalize_name(room.building) or id(room)).values())
    if too_large := list(check_size(buildings)):
        return (), too_large

    network = Network(routes, rooms)
    problems = [*chain.from_iterable(map(check_room, rooms)), *check_neighbours(rooms), *network.problems]
    assessor = _Assessor(BlockingTimes(site, problems), None if network.has_errors else Flows(network), problems)
    risks = {id(risk.room): risk for building in buildings for risk in assessor.risks_in(building)}
    return tuple(risks[id(room)] for room in rooms), list(dict.fromkeys(problems))


class _Assessor:
    """Sums formula 4 for each room of a building. `flows` is None if the routes have errors."""

    def __init__(self, blocking_times: BlockingTimes, flows: Flows | None, problems: list[Problem]) -> None:
        self._blocking_times, self._flows, self._problems = blocking_times, flows, problems

    def risks_in(self, building: Sequence[Room]) -> Iterator[IndoorRisk]:
        fires = [self._fire(room, building) for room in building]
        for own in fires:
            room, exposures = own.origin, []
            threats = [fire for fire in fires if fire.frequency and not (fire is own and own.fatal_factor)]
            explosions = [each for each in building if each.explosion_frequency and each is not room]
            evacuation = self._evacuation(room) if threats or explosions else Evacuation(0, 0)
            if own.fatal_factor and own.frequency:
                trace: Callable[[], Quantities] = partial(dict, own.flame_values)
                exposures.append(Exposure(room, "fire", own.frequency, 1.0, own.fatal_factor, "", trace))
            if room.explosion_frequency:
                exposures.append(Exposure(room, "explosion", room.explosion_frequency, 1.0, Factor.EXPLOSION, "", dict))
            for fire in threats:
                with self._collecting_errors():
                    exposures.append(self._fire_exposure(fire, room, evacuation))
            exposures.extend(_explosion_exposure(origin, room, evacuation) for origin in explosions)
            exposures.sort(key=lambda exposure: -exposure.risk)
            yield IndoorRisk(room, own.frequency, tuple(exposures), evacuation.passages, own.frequency_values)

    @contextmanager
    def _collecting_errors(self) -> Iterator[None]:
        """Notes an InputError and goes on, so that all the errors are listed at once."""
        try:
            yield
        except InputError as failure:
            self._problems.extend(failure.problems)

    def _fire(self, room: Room, building: Sequence[Room]) -> _Fire:
        """Describes the room's own fire. After an error it has dummy values, which serve to find the other errors."""
        frequency: tuple[float, Quantities] = 1.0, {}
        flame: tuple[Factor | None, Quantities] = None, {}
        with self._collecting_errors():
            frequency = fire_frequency(room, building)
        with self._collecting_errors():
            flame = certain_death(room, self._blocking_times.load_of(room))
        return _Fire(room, *frequency, *flame)

    def _evacuation(self, room: Room) -> Evacuation:
        if room.evacuation_s is not None:
            return Evacuation(room.evacuation_s, room.evacuation_s)
        if self._flows and (paths := self._flows.paths_from(room)):
            self._problems.extend(check_route_length(room, paths))
            return evacuation_by(paths)
        if self._flows:
            self._problems.append(error(room.where.at("evacuation_s"), "room-without-route", floor=room.floor))
        return Evacuation(1, 1)  # A dummy, to find the other errors.

    def _fire_exposure(self, fire: _Fire, room: Room, evacuation: Evacuation) -> Exposure:
        origin, blocking = fire.origin, self._blocking_times.by_fire(fire.origin, room)
        trace = partial(_trace, origin, room, blocking, evacuation, fire.flame_values if room is origin else {})
        found = probabilities(origin, room, blocking.time_s, evacuation)
        if blocking.factor is Factor.END_OF_SERIES and found["p_escape"] < MAX_PROBABILITY:
            self._problems.append(warning(origin.where.at("device_file"), "simulation-too-short"))
        return Exposure(origin, "fire", fire.frequency, found["lethality"], blocking.factor, blocking.method, trace)


def _explosion_exposure(origin: Room, room: Room, evacuation: Evacuation) -> Exposure:
    """An explosion in another room blocks the way out at once, unless this room has a `spread_s`."""
    blocking = Blocking(room.spread_s or 0.0, Factor.EXPLOSION, "burning_room" if room.spread_s is None else "given")
    without_sprinklers = origin.model_copy(update={"sprinklers": False})
    lethality = probabilities(without_sprinklers, room, blocking.time_s, evacuation)["lethality"]
    trace = partial(_trace, without_sprinklers, room, blocking, evacuation, {})
    frequency = origin.explosion_frequency or 0.0
    return Exposure(origin, "explosion", frequency, lethality, blocking.factor, blocking.method, trace)


def _trace(origin: Room, room: Room, blocking: Blocking, evacuation: Evacuation, flame: Quantities) -> Quantities:
    quantities = {**flame, **blocking.quantities, **probabilities(origin, room, blocking.time_s, evacuation)}
    del quantities["lethality"]
    return quantities
