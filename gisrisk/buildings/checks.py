"""Faults between the fields of a room, between rooms, and between a room and its routes."""

from collections.abc import Iterator, Sequence

import shapely

from gisrisk.buildings.network import WALL_M
from gisrisk.buildings.results import Passage
from gisrisk.diagnostics import Problem, warning
from gisrisk.norms import buildings as tables
from gisrisk.site.buildings import Room
from gisrisk.site.declaration import fold

_MAX_ROOMS = 1000
"""In one building. Formula 4 has a term for each pair of its rooms."""
_UNDRAWN_WALK_M = 5.0
"""Three seconds on foot."""


def size_faults(buildings: Sequence[Sequence[Room]]) -> Iterator[Problem]:
    if (pairs := sum(len(building) ** 2 for building in buildings)) > _MAX_ROOMS**2:
        largest = max(buildings, key=len)
        message = (
            f"The buildings have {pairs:,} pairs of a fire and a room that it threatens. "
            f"The most is {_MAX_ROOMS**2:,}, as in one building of {_MAX_ROOMS:,} rooms; this has {len(largest):,}."
        )
        hint = "Draw neighbouring rooms that are alike as one."
        yield Problem(largest[0].where.at("building"), message, hint)


def room_faults(room: Room) -> Iterator[Problem]:
    where = room.where
    if room.category in tables.EXPLOSIVE_CATEGORIES and room.explosion_frequency is None:
        message = "In categories А and Б a burning cloud kills everyone (paragraph 47), and the tables don't count it."
        yield Problem(where.at("explosion_frequency"), message, "Give its frequency, from the room's equipment.")
    if room.category in tables.EXPLOSIVE_CATEGORIES and room.fire_frequency is None and room.use:
        message = "In categories А and Б the tables don't cover the fires of leaks (appendix 1, paragraph 12)."
        yield warning(where.at("use"), message, "Give a fire_frequency that includes them.")
    if (room.pool_area_m2 or room.jet_length_m) and room.category is None and room.explosion_frequency is None:
        message = "A leak may also make a cloud, whose burning kills everyone (paragraph 47), but none is counted."
        yield warning(where.at("category"), message, "Give the category, or the explosion_frequency.")
    if room.platform_m and (room.devices or (room.device_file and room.blocking_s is None)):
        message = "Device files take no account of the platform, and CFAST's are read 1.7 m above the floor."
        yield warning(where.at("platform_m"), message, "Put FDS's devices 1.7 m above it, or give the blocking times.")
    if room.statistical and room.category not in tables.STATISTICAL_CATEGORIES:
        message = "Formula 7 is only for categories В3, В4, Г and Д."
        yield Problem(where.at("statistical"), message, "Give the room's category, or clear this.")
    if room.sprinklers and room.response_s is None:
        message = "The extinguishing is counted, though without its response time formula П2.2 can't be checked."
        yield warning(where.at("response_s"), message, "Give it: a late one counts for nothing.")
    if not room.alarm and (room.warning or room.smoke_control or (room.sprinklers and room.started_by_alarm)):
        message = "Without an alarm, a fire here starts none of the systems that wait for one (formulas 9 and 10)."
        yield warning(where.at("alarm"), message, "Set it, if the room has one.")


def neighbour_faults(rooms: Sequence[Room]) -> Iterator[Problem]:
    """Rooms that were meant as one building would silently miss each other's fires."""
    outlines, adjoining = [room.geometry for room in rooms], set()
    for first, second in shapely.STRtree(outlines).query(outlines, "dwithin", WALL_M).T.tolist():
        room, other = rooms[first], rooms[second]
        if first == second:
            continue
        if not room.building:
            message = "The room adjoins another, but has no building, so neither counts the other's fire."
            yield warning(room.where.at("building"), message, "Name the building of each.")
        elif len(names := frozenset((fold(room.building), fold(other.building)))) > 1:
            if other.building and names not in adjoining:
                adjoining.add(names)
                message = f'Buildings "{room.building}" and "{other.building}" adjoin, but count only their own fires.'
                yield warning(room.where.at("building"), message, "Give them one name, unless a fire wall parts them.")
        elif first > second and room.floor == other.floor:
            shared_m2 = room.geometry.intersection(other.geometry).area
            if shared_m2 > 0.1 * min(room.geometry.area, other.geometry.area):
                message = f'It overlaps room "{other.name}" on the same floor.'
                yield warning(room.where.at("floor"), message, "Check the floors of both.")


def short_route_faults(room: Room, paths: Sequence[Sequence[Passage]]) -> Iterator[Problem]:
    """The time is that from the farthest place (appendix 5, paragraph 9), which is no nearer than the crow flies."""
    exits = shapely.union_all([path[-1].route.geometry for path in paths])
    farthest_m = shapely.distance(shapely.points(shapely.get_coordinates(room.geometry)), exits).max()
    drawn_m = max(sum(passage.route.walk_m for passage in path) for path in paths)
    if farthest_m > drawn_m + _UNDRAWN_WALK_M:
        message = (
            f"Its longest route is {drawn_m:.0f} m long, but a corner is {farthest_m:.0f} m from the nearest exit."
        )
        yield warning(room.where.at("evacuation_s"), message, "Draw a route from the farthest place where people stay.")
