"""The results of an assessment. Risks and frequencies are per year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from gisrisk.assessment.contributions.results import Contributions
from gisrisk.buildings.results import IndoorRisk
from gisrisk.diagnostics import Problem
from gisrisk.footprints.shape import FloatArray
from gisrisk.i18n import Term
from gisrisk.norms.limits import OFF_SITE_INDIVIDUAL, WORKER
from gisrisk.scenarios.scenario import Scenario
from gisrisk.site.buildings import Room
from gisrisk.site.features import Parcel, TrunkLine, Zone
from gisrisk.site.site import Site

LIMITS = tuple(sorted({*OFF_SITE_INDIVIDUAL, *WORKER}))


class Verdict(Term):
    """How a risk stands against its limits. The members run from best to worst."""

    ACCEPTABLE = "acceptable"
    ACCEPTABLE_WITH_MEASURES = "acceptable_with_measures"
    EXCEEDED = "exceeded"


@dataclass(frozen=True)
class ZoneRisk:
    """A zone's least, mean and greatest potential risk, and the individual risk of a person in it."""

    zone: Zone
    risk_min: float
    risk_mean: float
    risk_max: float
    individual_risk: float
    individual_risk_mean: float
    verdict: Verdict
    judged_potential: float
    """The greatest or the mean potential risk, whichever the verdict rests on."""
    peak: tuple[float, float] | None = None
    """East and north of the greatest risk."""

    @property
    def judged_risk(self) -> float:
        """The individual risk that is held against the limit."""
        return self.zone.presence * self.judged_potential


@dataclass(frozen=True)
class SectionRisk:
    """A hazardous section of the trunk lines, and the societal risk of the fires that start on it."""

    name: str
    line: shapely.Geometry
    societal_risk: float
    verdict: Verdict


@dataclass(frozen=True)
class SocietalRisk:
    """The societal risk. `fn_curve` pairs a number of deaths with the frequency of fires that kill at least so many."""

    frequency: float
    fn_curve: tuple[tuple[int, float], ...]
    verdict: Verdict
    sections: tuple[SectionRisk, ...] = ()
    by_scenario: tuple[float, ...] = ()
    """What each of the assessment's scenarios adds to `frequency`."""


@dataclass(frozen=True)
class CrossProfile:
    """The potential risk by distance from a long, straight line like each of `lines`, in its worst direction.

    `limits_m` gives, for each limit of risk, the distance beyond which it is met.
    """

    lines: tuple[TrunkLine, ...]
    failures_per_m: Mapping[str, float]
    distance_m: tuple[float, ...]
    risk: tuple[float, ...]
    limits_m: Mapping[float, float]


@dataclass(frozen=True)
class RoomRisk:
    """A room's potential risk, from its building's fires and from those outdoors, and that of a person in it."""

    indoors: IndoorRisk
    outdoor_risk: float
    potential_risk: float
    presence: float
    individual_risk: float
    verdict: Verdict

    @property
    def room(self) -> Room:
        return self.indoors.room

    @property
    def judged_risk(self) -> float:
        return self.individual_risk


@dataclass(frozen=True)
class Stay:
    """A worker's time in one place, whose `kind` is `zone` or `room`, and the two parts of its potential risk."""

    place: str
    presence: float
    kind: str
    indoor_risk: float
    outdoor_risk: float

    @property
    def individual_risk(self) -> float:
        return self.presence * (self.indoor_risk + self.outdoor_risk)


@dataclass(frozen=True)
class WorkerRisk:
    """The individual risk of one worker of a group, summed over the places where they stay."""

    group: str
    individual_risk: float
    verdict: Verdict
    stays: tuple[Stay, ...] = ()


@dataclass(frozen=True)
class Assessment:
    """Every judged risk of a site, and the verdict on the whole."""

    site: Site
    scenarios: tuple[Scenario, ...]
    zones: tuple[ZoneRisk, ...]
    societal: SocietalRisk
    verdict: Verdict
    warnings: tuple[Problem, ...]
    workers: tuple[WorkerRisk, ...] = ()
    profiles: tuple[CrossProfile, ...] = ()
    rooms: tuple[RoomRisk, ...] = ()
    contributions: Contributions = field(default_factory=Contributions)


@dataclass(frozen=True)
class ParcelRisks:
    """The potential risk, with a row for each parcel. `above_m2` has a column for each of LIMITS."""

    parcels: Sequence[Parcel]
    geometries: np.ndarray
    area_m2: FloatArray
    risk_min: FloatArray
    risk_mean: FloatArray
    risk_max: FloatArray
    above_m2: FloatArray
