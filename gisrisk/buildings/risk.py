"""The potential risk in each room from the fires of its building (formula 4).

Each room has one fire, its worst, at the frequency of all its fires (paragraph 40), and perhaps an explosion.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from gisrisk.buildings.blocking import Blockings
from gisrisk.buildings.checks import neighbour_faults, room_faults, short_route_faults, size_faults
from gisrisk.buildings.fires import certain_death, fire_frequency
from gisrisk.buildings.flow import Flows, evacuation_by
from gisrisk.buildings.network import Network
from gisrisk.buildings.probabilities import delay, probabilities
from gisrisk.buildings.results import Blocking, Evacuation, Exposure, Factor, IndoorRisk, Quantities
from gisrisk.diagnostics import InputError, Problem, warning
from gisrisk.physics.indoor.escape import GREATEST_PROBABILITY
from gisrisk.site.buildings import FireLoad, Room, Route
from gisrisk.site.declaration import fold
from gisrisk.site.site import Site


class _Fire(NamedTuple):
    origin: Room
    frequency: float
    frequency_working: Quantities
    killer: Factor | None
    flame_working: Quantities


def indoor_risks(site: Site) -> tuple[tuple[IndoorRisk, ...], list[Problem]]:
    """The risk in each room, in the layer's order, and what is wrong. If there are errors, it is not to be used."""
    rooms, routes = site.features(Room), site.features(Route)
    if not rooms:
        unused = [warning(route.where, "There are no rooms, so routes are not used.", "Draw them.") for route in routes]
        return (), unused[:1]
    # A feature that was left out as faulty must not be reported again as a gap.
    spoilt = {(problem.where.file, problem.where.layer) for problem in site.problems if problem.is_error}
    if any((each.where.file, each.where.layer) in spoilt for each in (*rooms, *routes, *site.features(FireLoad))):
        return (), []

    buildings: dict[str | int, list[Room]] = {}
    for room in rooms:
        buildings.setdefault(fold(room.building) or id(room), []).append(room)
    if too_large := list(size_faults(list(buildings.values()))):
        return (), too_large

    network = Network(routes, rooms)
    problems = [
        *(message for room in rooms for message in room_faults(room)),
        *neighbour_faults(rooms),
        *network.problems,
    ]
    assessor = _Assessor(Blockings(site, problems), None if network.has_errors else Flows(network), problems)
    risks = {id(risk.room): risk for building in buildings.values() for risk in assessor.of(building)}
    return tuple(risks[id(room)] for room in rooms), list(dict.fromkeys(problems))


class _Assessor:
    """`flows` is None if the routes have errors."""

    def __init__(self, blockings: Blockings, flows: Flows | None, problems: list[Problem]) -> None:
        self._blockings, self._flows, self._problems = blockings, flows, problems

    def of(self, building: Sequence[Room]) -> Iterator[IndoorRisk]:
        fires = [self._fire(room, building) for room in building]
        for own in fires:
            room, exposures = own.origin, []
            threats = [fire for fire in fires if fire.frequency and not (fire is own and own.killer)]
            blasts = [each for each in building if each.explosion_frequency and each is not room]
            evacuation = self._evacuation(room) if threats or blasts else Evacuation(0, 0)
            if own.killer and own.frequency:
                steps: Callable[[], Quantities] = partial(dict, own.flame_working)
                exposures.append(Exposure(room, "fire", own.frequency, 1.0, own.killer, "", steps))
            if room.explosion_frequency:
                exposures.append(Exposure(room, "explosion", room.explosion_frequency, 1.0, Factor.EXPLOSION, "", dict))
            for fire in threats:
                with self._noting_refusals():
                    exposures.append(self._threat(fire, room, evacuation))
            exposures.extend(_blast(origin, room, evacuation) for origin in blasts)
            exposures.sort(key=lambda exposure: -exposure.risk)
            yield IndoorRisk(room, own.frequency, tuple(exposures), evacuation.passages, own.frequency_working)

    @contextmanager
    def _noting_refusals(self) -> Iterator[None]:
        """The study goes on after an error, so that all of them are listed at once."""
        try:
            yield
        except InputError as error:
            self._problems.extend(error.problems)

    def _fire(self, room: Room, building: Sequence[Room]) -> _Fire:
        """After an error it has made-up values, which serve only to find the other errors."""
        frequency: tuple[float, Quantities] = 1.0, {}
        flame: tuple[Factor | None, Quantities] = None, {}
        with self._noting_refusals():
            frequency = fire_frequency(room, building)
        with self._noting_refusals():
            flame = certain_death(room, self._blockings.load_of(room))
        return _Fire(room, *frequency, *flame)

    def _evacuation(self, room: Room) -> Evacuation:
        if room.evacuation_s is not None:
            return Evacuation(room.evacuation_s, room.evacuation_s)
        if self._flows and (paths := self._flows.paths_from(room)):
            self._problems.extend(short_route_faults(room, paths))
            return evacuation_by(paths)
        if self._flows:
            message = f"No escape route runs through the room on floor {room.floor}."
            hint = "Draw one in escape_routes from its farthest place, or give the time."
            self._problems.append(Problem(room.where.at("evacuation_s"), message, hint))
        return Evacuation(1, 1)  # Made up, to find the other errors.

    def _threat(self, fire: _Fire, room: Room, evacuation: Evacuation) -> Exposure:
        origin, blocking = fire.origin, self._blockings.by_fire(fire.origin, room)
        steps = partial(_working, origin, room, blocking, evacuation, fire.flame_working if room is origin else {})
        found = _probabilities(origin, room, blocking, evacuation)
        if blocking.factor is Factor.END_OF_SERIES and found["p_escape"] < GREATEST_PROBABILITY:
            message = "The series ends before the way out is blocked, so its end is taken as the blocking time."
            self._problems.append(warning(origin.where.at("device_file"), message, "Simulate for longer."))
        return Exposure(origin, "fire", fire.frequency, found["lethality"], blocking.factor, blocking.method, steps)


def _blast(origin: Room, room: Room, evacuation: Evacuation) -> Exposure:
    """An explosion in another room blocks the way out at once, unless this room says how long it holds."""
    blocking = Blocking(room.spread_s or 0.0, Factor.EXPLOSION, "burning_room" if room.spread_s is None else "given")
    unfought = origin.model_copy(update={"sprinklers": False})
    lethality = _probabilities(unfought, room, blocking, evacuation)["lethality"]
    steps = partial(_working, unfought, room, blocking, evacuation, {})
    frequency = origin.explosion_frequency or 0.0
    return Exposure(origin, "explosion", frequency, lethality, blocking.factor, blocking.method, steps)


def _probabilities(origin: Room, room: Room, blocking: Blocking, evacuation: Evacuation) -> Quantities:
    start = delay(origin, room)
    return {**start, **probabilities(origin, room, blocking.time_s, evacuation, start)}


def _working(origin: Room, room: Room, blocking: Blocking, evacuation: Evacuation, flame: Quantities) -> Quantities:
    quantities = {**flame, **blocking.quantities, **_probabilities(origin, room, blocking, evacuation)}
    del quantities["lethality"]
    return quantities
