"""The blocking time: when a fire makes the way out of its own room, or of another, untenable (paragraph 49)."""

from gisrisk.buildings.fires import integral_blocking
from gisrisk.buildings.probabilities import is_seen
from gisrisk.buildings.results import Blocking, Factor
from gisrisk.buildings.series import REQUIRED, places_matching, series_blocking
from gisrisk.diagnostics import Problem, input_error, suggest, warning
from gisrisk.norms.tenability import min_visibility_m
from gisrisk.site.buildings import FireLoad, Room
from gisrisk.site.declaration import normalize_name
from gisrisk.site.devices import DeviceFile
from gisrisk.site.site import Site


class BlockingTimes:
    """Finds blocking times. It raises InputError if the input gives none, and adds its warnings to `problems`."""

    def __init__(self, site: Site, problems: list[Problem]) -> None:
        self._site, self._problems = site, problems
        self._areas_m2 = {id(room): room.geometry.area for room in site.features(Room)}
        self._own: dict[tuple[int, float, bool], Blocking] = {}

    def by_fire(self, origin: Room, room: Room) -> Blocking:
        """Returns when the fire in `origin` blocks the way out of `room`."""
        # The way out of a small room may lead through the large one that burns.
        area_m2 = max(self._areas_m2[id(origin)], self._areas_m2[id(room)])
        warning_type = room.notice_type if room.warning and not is_seen(origin, room) else None
        visibility_m = min_visibility_m(area_m2, warning_type)
        if room is origin:
            return self._in_own_room(origin, visibility_m, room.protective_clothing)
        if origin.device_file and room.devices and (places := self._places(origin, room)):
            return self._from_series(origin, places, visibility_m, room.protective_clothing)
        if room.spread_s is not None:
            return Blocking(room.spread_s, Factor.GIVEN, "given")
        # Smoke and heat reach no other place before they are critical where the fire is.
        there = self._in_own_room(origin, visibility_m, room.protective_clothing)
        return Blocking(there.time_s, there.factor, "burning_room", there.quantities)

    def load_of(self, room: Room) -> FireLoad | None:
        if not room.fire_load:
            return None
        loads, where = self._site.features(FireLoad), room.where.at("fire_load")
        named = [load for load in loads if normalize_name(load.name) == normalize_name(room.fire_load)]
        if len(named) > 1:
            raise input_error(where, "fire-load-name-repeated", count=len(named), name=room.fire_load)
        if not named:
            hint = suggest(room.fire_load, (load.name for load in loads))
            raise input_error(where, "fire-load-not-found", hint, name=room.fire_load)
        return named[0]

    def _in_own_room(self, room: Room, visibility_m: float, is_clothed: bool) -> Blocking:
        key = id(room), visibility_m, is_clothed
        if key not in self._own:
            if room.blocking_s is not None:
                self._own[key] = Blocking(room.blocking_s, Factor.GIVEN, "given")
            elif room.device_file:
                self._own[key] = self._from_series(room, self._places(room, room), visibility_m, is_clothed)
            elif load := self.load_of(room):
                self._own[key] = integral_blocking(room, load, visibility_m, self._problems)
            else:
                raise input_error(room.where.at("blocking_s"), "blocking-time-unknown")
        return self._own[key]

    def _file(self, origin: Room) -> DeviceFile:
        if origin.device_file not in self._site.device_files:
            raise input_error(origin.where.at("device_file"), "device-file-not-loaded", file=origin.device_file)
        return self._site.device_files[origin.device_file]

    def _places(self, origin: Room, room: Room) -> list[str]:
        """Returns the places on the way out of `room` in the device file of `origin`. It may not cover other rooms."""
        file = self._file(origin)
        matches = places_matching(file, room.devices.strip(";, ") or "*")
        if absent := [pattern for pattern, places in matches.items() if not places]:
            where, hint = room.where.at("devices"), suggest(absent[0], file.places)
            values = {"file": origin.device_file, "place": absent[0], "places": list(file.places)[:20]}
            if room is origin:
                raise input_error(where, "device-place-not-found", hint, **values)
            self._problems.append(warning(where, "device-file-skips-room", hint, **values))
            return []
        return [place for places in matches.values() for place in places]

    def _from_series(self, origin: Room, places: list[str], visibility_m: float, is_clothed: bool) -> Blocking:
        file, where = self._file(origin), origin.where.at("device_file")
        for place in places:
            if absent := [quantity for quantity in REQUIRED if quantity not in file.places[place]]:
                raise input_error(
                    where, "device-quantities-missing", file=origin.device_file, place=place, quantities=absent
                )
        if not all("hcl" in file.places[place] for place in places):
            self._problems.append(warning(where, "device-file-without-hcl", file=origin.device_file))
        return series_blocking(
            file, places, visibility_m, self._site.settings.method.room_criteria == "doses", is_clothed
        )
