"""When a fire in one room blocks the way out of another, or its own (paragraph 49)."""

from gisrisk.buildings.fires import integral_blocking, refusal
from gisrisk.buildings.probabilities import is_seen
from gisrisk.buildings.results import Blocking, Factor
from gisrisk.buildings.series import REQUIRED, places_matching, series_blocking
from gisrisk.diagnostics import Problem, suggest, warning
from gisrisk.norms.tenability import least_visibility_m
from gisrisk.site.buildings import FireLoad, Room
from gisrisk.site.declaration import fold
from gisrisk.site.devices import DeviceFile
from gisrisk.site.site import Site


class Blockings:
    """Raises InputError where the time can't be told, and adds its warnings to `problems`."""

    def __init__(self, site: Site, problems: list[Problem]) -> None:
        self._site, self._problems = site, problems
        self._areas_m2 = {id(room): room.geometry.area for room in site.features(Room)}
        self._own: dict[tuple[int, float, bool], Blocking] = {}

    def by_fire(self, origin: Room, room: Room) -> Blocking:
        # The way out of a small room may lead through the large one that burns.
        area_m2 = max(self._areas_m2[id(origin)], self._areas_m2[id(room)])
        warning_type = room.notice_type if room.warning and not is_seen(origin, room) else None
        visibility_m = least_visibility_m(area_m2, warning_type)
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
        loads = self._site.features(FireLoad)
        named = [load for load in loads if fold(load.name) == fold(room.fire_load)]
        if len(named) != 1:
            hint = "Give each its own name." if named else suggest(room.fire_load, (load.name for load in loads))
            message = f'The table fire_loads has {len(named) or "no"} rows named "{room.fire_load}".'
            raise refusal(room, "fire_load", message, hint or "Add one.")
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
                message = "Nothing tells when this room's fire blocks the way out."
                raise refusal(
                    room, "blocking_s", message, "Give the time, a fire_load with height_m, or a device_file."
                )
        return self._own[key]

    def _file(self, origin: Room) -> DeviceFile:
        if origin.device_file not in self._site.device_files:
            raise refusal(origin, "device_file", f'"{origin.device_file}" could not be read.', "Mend it, or clear it.")
        return self._site.device_files[origin.device_file]

    def _places(self, origin: Room, room: Room) -> list[str]:
        """Those on the way out of `room` in the file of the fire in `origin`, which may leave other rooms out."""
        file = self._file(origin)
        matches = places_matching(file, room.devices.strip(";, ") or "*")
        absent = [pattern for pattern, places in matches.items() if not places]
        if absent:
            message = f'"{origin.device_file}" has no place "{absent[0]}".'
            hint = suggest(absent[0], file.places) or f"It has: {', '.join(list(file.places)[:20])}."
            if room is origin:
                raise refusal(room, "devices", message, hint)
            self._problems.append(warning(room.where.at("devices"), f"{message} It is not used for this room.", hint))
            return []
        return [place for places in matches.values() for place in places]

    def _from_series(self, origin: Room, places: list[str], visibility_m: float, is_clothed: bool) -> Blocking:
        file = self._file(origin)
        for place in places:
            if absent := [quantity for quantity in REQUIRED if quantity not in file.places[place]]:
                message = f'In "{origin.device_file}", the place "{place}" has no {", ".join(absent)}.'
                raise refusal(origin, "device_file", message, "Add those devices, or name other places in `devices`.")
        if not all("hcl" in file.places[place] for place in places):
            message = f'"{origin.device_file}" lacks HCl, so the fire is taken to give none.'
            self._problems.append(warning(origin.where.at("device_file"), message, "Add it if the load has chlorine."))
        return series_blocking(
            file, places, visibility_m, self._site.settings.method.room_criteria == "doses", is_clothed
        )
