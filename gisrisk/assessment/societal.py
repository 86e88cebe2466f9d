"""Societal risk: how often a fire kills ten or more people off the site (paragraphs 55, 56 and 59)."""

from collections.abc import Callable, Iterator, Sequence
from itertools import compress

import numpy as np
import shapely

from gisrisk.assessment.results import SectionRisk, SocietalRisk, Verdict
from gisrisk.assessment.trunk_lines import hazardous_sections, path_within, started_within
from gisrisk.assessment.verdicts import judge
from gisrisk.assessment.zonal import ZonalStatistics
from gisrisk.field.direct import WeightedFootprint
from gisrisk.field.fast import Deaths, Field
from gisrisk.footprints.shape import FloatArray, segments
from gisrisk.norms import limits
from gisrisk.scenarios.scenario import Scenario, fires_of
from gisrisk.site.features import TrunkLine, Zone, ZoneKind
from gisrisk.site.site import Site

_MIN_DEATHS = limits.SOCIETAL_DEATHS

Count = Callable[[Field], Deaths]


def societal_risk(site: Site, scenarios: Sequence[Scenario], field: Field, places: ZonalStatistics) -> SocietalRisk:
    """Returns the societal risk of the plant's fires, plus that of the trunk lines' worst hazardous section."""
    zones = site.features(Zone)
    people = np.array([0.0 if zone.kind is ZoneKind.SITE else zone.people for zone in zones])
    at_points = people[places.zone] * places.share
    points = places.point[at_points > 0]
    if not len(points):
        return SocietalRisk(0.0, _steps(np.zeros(_MIN_DEATHS + 1)), _judge(site, 0.0), (), (0.0,) * len(scenarios))

    def count(field: Field) -> Deaths:
        found = field.deaths(points.real, points.imag, at_points[at_points > 0], _MIN_DEATHS)
        return found._replace(at_least=np.append(found.at_least, np.zeros(_MIN_DEATHS)))

    is_trunk = np.array([isinstance(each.source, TrunkLine) for each in scenarios], bool)
    sections, by_scenario = [], np.zeros(len(scenarios))
    plant = field.with_fires(fires_of(compress(scenarios, ~is_trunk))) if is_trunk.any() else field
    at_least, by_scenario[~is_trunk] = count(plant)
    if is_trunk.any():
        settlements, worst = list(compress(zones, people)), np.zeros_like(at_least)
        for section, found in _sections(site, fires_of(compress(scenarios, is_trunk)), field, settlements, count):
            sections.append(section)
            if section.societal_risk > worst[_MIN_DEATHS]:
                by_scenario[is_trunk] = found.by_fire
            worst = np.maximum(worst, found.at_least)
        at_least = at_least + worst
    frequency = float(at_least[_MIN_DEATHS])
    return SocietalRisk(
        frequency, _steps(at_least), _judge(site, frequency), tuple(sections), tuple(by_scenario.tolist())
    )


def _judge(site: Site, frequency: float) -> Verdict:
    return judge(frequency, limits.SOCIETAL, site.settings.special_process)


def _sections(
    site: Site, fires: Sequence[WeightedFootprint], field: Field, settlements: Sequence[Zone], count: Count
) -> Iterator[tuple[SectionRisk, Deaths]]:
    """Yields the risk and the counts of deaths of each hazardous section of the trunk lines."""
    # Beyond this reach, no fire would kill one person even if everyone stood together.
    reach_m = field.with_fires(fires).farthest_m(min(0.01, 1 / sum(zone.people for zone in settlements)))
    route = np.vstack([segments(line.geometry) for line in site.features(TrunkLine)])
    for name, area in hazardous_sections(site, settlements, max(reach_m, 1.0)):
        path = path_within(route, area)
        if not len(path):  # An outline of the user's that misses the lines, which the checks warn of.
            continue
        found = count(field.with_fires(started_within(fires, area)))
        frequency = float(found.at_least[_MIN_DEATHS])
        line = shapely.line_merge(shapely.multilinestrings(path.reshape(-1, 2, 2)))
        yield SectionRisk(name, line, frequency, _judge(site, frequency)), found


def _steps(at_least: FloatArray) -> tuple[tuple[int, float], ...]:
    """Returns the F-N curve at 1 and 10 deaths, and at the last number of deaths before each fall."""
    before_fall = np.flatnonzero(np.diff(at_least) < 0)
    deaths = sorted({1, _MIN_DEATHS, *before_fall.tolist()} - {0})
    return tuple((count, float(at_least[count])) for count in deaths)
