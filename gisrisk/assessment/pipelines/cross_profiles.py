"""The potential risk across a trunk line, P(r) of formula (19), and how far it exceeds each limit."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely

from gisrisk.assessment.results import LIMITS, CrossProfile
from gisrisk.field.fast import Field
from gisrisk.footprints.shape import FloatArray
from gisrisk.scenarios.build import build_scenarios
from gisrisk.scenarios.contents import Contents
from gisrisk.scenarios.events import events_of
from gisrisk.scenarios.outcomes.profiles import PoolFlame
from gisrisk.scenarios.scenario import fires_of
from gisrisk.site.declaration import field_specs
from gisrisk.site.features import TrunkLine
from gisrisk.site.site import Site

_LENGTH_M = 100_000.0
_HEADINGS = 8
_DISTANCES = np.linspace(0, 1, 161) ** 2


def cross_profiles(site: Site, field: Field) -> tuple[CrossProfile, ...]:
    """Returns a profile for each set of lines that differ only in name and route. It reuses `field`'s tables."""
    own_trees = any(tree.sources for tree in site.settings.trees)
    traits = [spec.name for spec in field_specs(TrunkLine) if spec.name != "name" or own_trees]
    alike = defaultdict(list)
    for line in site.features(TrunkLine):
        alike[tuple(getattr(line, trait) for trait in traits)].append(line)
    return tuple(_profile(site, tuple(lines), field) for lines in alike.values())


def _profile(site: Site, lines: tuple[TrunkLine, ...], field: Field) -> CrossProfile:
    """Computes the risk beside a long, straight copy of the line, in its worst direction to the winds."""
    straight = lines[0].model_copy(update={"geometry": shapely.LineString([(0, -_LENGTH_M / 2), (0, _LENGTH_M / 2)])})
    alone = replace(site, layers={TrunkLine.layer: (straight,)})
    fires, weather = fires_of(build_scenarios(alone)[0]), replace(field.surroundings, barriers=())
    # Turning the winds is turning the line.
    is_directed = any(isinstance(footprint.places[0].profile, PoolFlame) for _, footprint in fires)
    turns_deg = np.arange(_HEADINGS if is_directed else 1) * 180 / _HEADINGS
    fields = [field.with_fires(fires, weather.turned(turn_deg)) for turn_deg in turns_deg.tolist()]

    def risk_at(distance_m: FloatArray) -> FloatArray:
        sides = [each.at(side * distance_m, 0 * distance_m, LIMITS[0] * 1e-6) for each in fields for side in (-1, 1)]
        return np.asarray(np.max(sides, axis=0))

    distance_m = _DISTANCES * max(fields[0].reaches(LIMITS[0] / 100)[:, 2].max(initial=0), 10)
    risk, limits_m = risk_at(distance_m), {}
    for limit in LIMITS:
        above = np.flatnonzero(risk[:-1] > limit)
        finer_m = np.linspace(distance_m[above[-1]], distance_m[above[-1] + 1], 65) if len(above) else np.zeros(1)
        limits_m[limit] = float(finer_m[min(np.flatnonzero(risk_at(finer_m) > limit).max(initial=-1) + 1, 64)])
    failures = {event.name: event.frequency / _LENGTH_M for event in events_of(Contents(alone, straight))}
    return CrossProfile(lines, failures, tuple(distance_m.tolist()), tuple(risk.tolist()), limits_m)
