"""Joins the drawn sections into routes, and finds those that lead nowhere."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from gisrisk.diagnostics import Problem, warning
from gisrisk.norms.flows import DEEPEST_DOOR_M, NARROWEST_M
from gisrisk.site.buildings import GROUND_FLOOR, Room, Route, RouteKind

JOIN_M = 0.05
"""Ends this close are one point."""
WALL_M = 0.6
"""Rooms this close share a wall."""
_GAP_M = 1.0
_LONGEST_DOOR_M = 2.0
_MIN_SHARE_OF_DRAWN = 0.9


class Network:
    """`onward` gives, for each section, the next one, or None at the end of a route. Use it only without errors."""

    def __init__(self, routes: Sequence[Route], rooms: Sequence[Room]) -> None:
        self.routes = routes
        self.lines = shapely.line_merge(np.array([route.geometry for route in routes], dtype=object), directed=True)
        self.index = shapely.STRtree(self.lines)
        self.onward: list[int | None] = []
        self.problems = [message for pair in zip(routes, self.lines, strict=True) for message in _section_faults(*pair)]
        if not routes or self.has_errors:
            return
        self._starts, self._ends = shapely.get_point(self.lines, 0), shapely.get_point(self.lines, -1)
        self.onward = [self._next(section) for section in range(len(routes))]
        if self.has_errors:
            return
        # Rooms are drawn inside their walls, and a wall between two of them is not outdoors.
        grown = shapely.buffer([room.geometry for room in rooms], WALL_M / 2, join_style="mitre")
        self._indoors = shapely.union_all(grown).buffer(-WALL_M / 2 - JOIN_M, join_style="mitre")
        self.problems.extend(self._route_faults())

    @property
    def has_errors(self) -> bool:
        return any(problem.is_error for problem in self.problems)

    def path(self, section: int | None) -> list[int]:
        """The sections from this one on, until the route ends or would repeat itself."""
        path: dict[int, None] = {}
        while section is not None and section not in path:
            path[section] = None
            section = self.onward[section]
        return list(path)

    def _next(self, section: int) -> int | None:
        end = self._ends[section]
        gaps_m = {
            other: end.distance(self._starts[other])
            for other in self._near_end(section, JOIN_M)
            if end.distance(self._starts[other]) <= JOIN_M
        }
        nearest = [other for other, gap_m in gaps_m.items() if gap_m <= min(gaps_m.values()) + 1e-3]
        if len(nearest) > 1:
            names = " and ".join(f'"{self.routes[other].name}"' for other in nearest)
            hint = "The flow model has no forks: draw a route of its own for the people of each exit."
            self.problems.append(self._at_end(section, f"forks into {names}", hint))
        return nearest[0] if nearest else None

    def _near_end(self, section: int, distance_m: float) -> list[int]:
        """The other sections that start on the floor where this one ends, and pass near its end."""
        found = sorted(self.index.query(self._ends[section], "dwithin", distance_m).tolist())
        floor = self.routes[section].end_floor
        return [other for other in found if other != section and self.routes[other].start_floor == floor]

    def _route_faults(self) -> Iterator[Problem]:
        fed = set(self.onward)
        for section, route in enumerate(self.routes):
            path = self.path(section)
            if self.onward[path[-1]] == section and section == min(path):
                names = ", ".join(f'"{self.routes[each].name}"' for each in path)
                yield self._at_end(section, f"runs in a loop through {names}", "Draw each line towards the exit.")
            if section not in fed and not route.people:
                message = (
                    f"Nobody starts on this section, and no route leads to its start at {_xy(self._starts[section])}."
                )
                yield Problem(route.where.at("people"), message, "Give its people, or close the gap before it.")
            if self.onward[section] is None and not route.exit:
                yield from self._end_faults(section)
            elif self.onward[section] is not None and route.exit:
                yield self._at_end(section, "is marked as an exit, but goes on", "Clear `exit`, or end it here.")

    def _end_faults(self, section: int) -> Iterator[Problem]:
        route, end = self.routes[section], self._ends[section]
        is_outside = route.end_floor == GROUND_FLOOR and not self._indoors.contains(end)
        # Two exits may stand side by side, so a door that leads outside is in doubt only beside a loose start.
        targets = self._starts if is_outside and route.kind is RouteKind.DOOR else self.lines
        gaps = [
            (end.distance(targets[other]), other)
            for other in self._near_end(section, _GAP_M)
            if section not in self.path(other) and (targets is self.lines or other not in self.onward)
        ]
        gap_m, other = min(gaps, default=(np.inf, section))
        mark = "If it ends in safety, set `exit`."
        if gap_m <= JOIN_M:
            hint = "Split that line there, and check that both are drawn towards the exit."
            yield self._at_end(section, f'meets "{self.routes[other].name}" away from its start', hint)
        elif gap_m <= _GAP_M:
            message = f'has a gap of {gap_m:.2f} m before "{self.routes[other].name}"'
            yield self._at_end(section, message, f"Snap it to the start of the next section. {mark}")
        elif not is_outside:
            hint = f"Draw it on to the outside, and check its direction and floors. {mark}"
            yield self._at_end(section, "stops short of an exit", hint)
        elif route.kind is not RouteKind.DOOR and not any(
            self.routes[each].kind is RouteKind.DOOR for each, onward in enumerate(self.onward) if onward == section
        ):
            message = f"The route is taken to be outside at {_xy(end)}, though it ends with no door."
            yield warning(route.where, message, f"Draw the door, where a queue may form. {mark}")

    def _at_end(self, section: int, message: str, hint: str) -> Problem:
        route = self.routes[section]
        return Problem(
            route.where, f"At {_xy(self._ends[section])} on floor {route.end_floor}, the route {message}.", hint
        )


def _section_faults(route: Route, line: shapely.Geometry) -> Iterator[Problem]:
    where = route.where
    if line.geom_type != "LineString":
        yield Problem(where, "The section is drawn in pieces that don't join.", "Make each a feature of its own.")
    if route.width_m < NARROWEST_M:
        message = f"A way narrower than {NARROWEST_M} m is no escape route (appendix 5, paragraph 7)."
        yield Problem(where.at("width_m"), message, "Lead the people another way, or give the rooms' evacuation_s.")
    if route.kind is RouteKind.DOOR and route.people:
        yield Problem(where.at("people"), "Nobody starts in a doorway.", "Put the people on the way that leads to it.")
    if route.kind is RouteKind.DOOR and line.length > _LONGEST_DOOR_M:
        message = f"The door is drawn {line.length:.1f} m long, but a door has no length, so that walk is not counted."
        yield warning(where, message, "Draw it just across the wall, and the rest as a level way.")
    if route.kind is RouteKind.DOOR and (route.length_m or 0) > DEEPEST_DOOR_M:
        message = f"A door's length is not counted, but one over {DEEPEST_DOOR_M} m is a level way (appendix 5)."
        yield warning(where.at("length_m"), message, "Draw it as one.")
    if route.kind is RouteKind.LEVEL and route.walk_m < _MIN_SHARE_OF_DRAWN * line.length:
        message = f"The way is taken as {route.walk_m:g} m long, though it is drawn {line.length:.1f} m long."
        yield warning(where.at("length_m"), message, "Correct it, or clear it.")
    if route.kind is not RouteKind.DOOR and route.crowd_m2 > (floor_m2 := route.walk_m * route.width_m):
        message = (
            f"Its people cover {route.crowd_m2:.3g} m², and it has only {floor_m2:.3g} m². "
            "Table П5.1 gives such a crowd no more time than one that fits, so the time is understated."
        )
        yield warning(where.at("people"), message, "Spread them over the aisles where they stand.")
    if route.kind in (RouteKind.STAIRS_DOWN, RouteKind.STAIRS_UP) and route.length_m is None:
        message = "The stairs are taken as long as they are on the plan, which is less than along the flight."
        yield warning(where.at("length_m"), message, "Give their length.")


def _xy(point: shapely.Point) -> str:
    return f"{point.x:.1f}, {point.y:.1f}"
