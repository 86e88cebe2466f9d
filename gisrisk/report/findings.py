"""What a report is made from, and which of a large site's sources it shows in full."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gisrisk.assessment.contours.isolines import Contours
from gisrisk.assessment.parcels.results import ParcelRisks
from gisrisk.assessment.results import Assessment
from gisrisk.field.grid import Grid
from gisrisk.footprints.surroundings import Surroundings
from gisrisk.scenarios.scenario import Scenario
from gisrisk.site.declaration import field_specs
from gisrisk.site.features import Source


class Family(NamedTuple):
    """Sources that differ only in name and place, and the scenarios of the first."""

    sources: list[Source]
    scenarios: list[Scenario]


@dataclass(frozen=True)
class Findings:
    """`families` run from the one that matters most. `source_maps` are those of the leading sources, each alone."""

    assessment: Assessment
    surroundings: Surroundings
    grid: Grid
    contours: Contours
    parcels: ParcelRisks | None
    families: Sequence[Family]
    source_maps: Sequence[tuple[Source, Contours]]


def ranked_sources(assessment: Assessment) -> list[list[Scenario]]:
    """Each source's scenarios. First come those with the greatest part in a risk, measured against its limit."""
    by_source: dict[int, list[Scenario]] = defaultdict(list)
    for scenario in assessment.scenarios:
        by_source[id(scenario.source)].append(scenario)
    parts: dict[int, float] = defaultdict(float)
    for account in assessment.causes.accounts:
        for cause in account.causes:
            parts[id(cause.source)] = max(parts[id(cause.source)], cause.risk / account.limit)
    return sorted(by_source.values(), key=lambda own: (parts[id(own[0].source)], sum(map(weight, own))), reverse=True)


def families_of(sources: Sequence[list[Scenario]]) -> list[Family]:
    families: dict[tuple, Family] = {}
    for own in sources:
        source = own[0].source
        fields = (getattr(source, spec.name) for spec in field_specs(type(source)) if spec.name != "name")
        figures = (f"{value:.4g}" for each in own for value in (each.frequency, *each.quantities.values()))
        families.setdefault((source.layer, *fields, *figures), Family([], own)).sources.append(source)
    for family in families.values():
        family.sources.sort(key=lambda source: (len(source.name), source.name))
    return list(families.values())


def _size_m(scenario: Scenario) -> float:
    quantities = scenario.quantities
    return max(quantities.get(name, 0.0) for name in ("flammable_radius_m", "flame_length_m", "flame_diameter_m"))


def weight(scenario: Scenario) -> float:
    """A rough measure of how much a scenario matters, for choosing examples."""
    return scenario.frequency * _size_m(scenario) ** 2
