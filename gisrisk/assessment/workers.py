"""The individual risk of each group of workers (paragraphs 50 to 54): where the risks indoors and outdoors meet."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeVar

from gisrisk.assessment.results import RoomRisk, Stay, WorkerRisk, ZoneRisk
from gisrisk.assessment.verdicts import judge, judged_value
from gisrisk.assessment.zonal.extremes import FireLocations
from gisrisk.assessment.zonal.statistics import zonal_statistics
from gisrisk.buildings.results import IndoorRisk
from gisrisk.field.fast import Field
from gisrisk.norms import limits
from gisrisk.site.buildings import Room
from gisrisk.site.declaration import normalize_name
from gisrisk.site.features import StaffRow, Zone, ZoneKind
from gisrisk.site.site import Site

Place = TypeVar("Place", Zone, Room)


def room_risks(
    site: Site, indoors: Sequence[IndoorRisk], field: Field, locations: FireLocations
) -> tuple[RoomRisk, ...]:
    """Adds the outdoor risk to each room's own. Walls give no shelter, so a room takes that of a zone in its place."""
    rooms = as_staffed(site, [each.room for each in indoors])
    found = zonal_statistics((room.geometry for room in rooms), field, locations)
    outdoors = [judged_value(site, *pair) for pair in zip(found.greatest.tolist(), found.mean.tolist(), strict=True)]
    risks = []
    for room, indoor, outdoor in zip(rooms, indoors, outdoors, strict=True):
        individual = room.presence * (indoor.risk + outdoor)
        verdict = judge(individual, limits.WORKER, site.settings.special_process)
        risks.append(RoomRisk(indoor, outdoor, indoor.risk + outdoor, room.presence, individual, verdict))
    return tuple(risks)


def worker_risks(site: Site, zones: Sequence[ZoneRisk], rooms: Sequence[RoomRisk]) -> tuple[WorkerRisk, ...]:
    """Sums, for each group, the time in each place × that place's potential risk (formulas 14 and 15)."""
    places = {normalize_name(each.zone.name): ("zone", 0.0, each.judged_potential) for each in zones}
    places |= {normalize_name(each.room.name): ("room", each.indoors.risk, each.outdoor_risk) for each in rooms}
    workers = []
    for posts in site.staff.values():
        stays = tuple(Stay(post.place, post.share_of_year, *places[normalize_name(post.place)]) for post in posts)
        risk = sum(stay.individual_risk for stay in stays)
        verdict = judge(risk, limits.WORKER, site.settings.special_process)
        workers.append(WorkerRisk(posts[0].group, risk, verdict, stays))
    return tuple(workers)


def as_staffed(site: Site, places: Sequence[Place]) -> list[Place]:
    """Replaces the default presence of 1, for places on the site, with the longest stay in the staff table.

    Nobody works all year round.
    """
    stays: dict[tuple[str, str], float] = defaultdict(float)
    for post in site.features(StaffRow):
        stays[normalize_name(post.group), normalize_name(post.place)] += post.share_of_year
    longest = {place: share for (_, place), share in sorted(stays.items(), key=lambda stay: stay[1])}
    return [
        place.model_copy(update={"presence": longest.get(normalize_name(place.name), 1.0)})
        if (isinstance(place, Room) or place.kind is ZoneKind.SITE) and place.presence == 1
        else place
        for place in places
    ]
