"""Calculates one scenario again, under the recorder."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from gisrisk.footprints.profile import Profile, fatality_probability
from gisrisk.scenarios.contents import Contents
from gisrisk.scenarios.events import Event, events_of
from gisrisk.scenarios.outcomes import clouds, flashback, profiles
from gisrisk.scenarios.releases import phases
from gisrisk.scenarios.scenario import Scenario
from gisrisk.scenarios.sources import pipes, tanks, vessels
from gisrisk.scenarios.trace.blasts import BLASTS
from gisrisk.scenarios.trace.flames import FLAMES
from gisrisk.scenarios.trace.recorder import Quantity, Step, recording
from gisrisk.scenarios.trace.releases import RELEASES
from gisrisk.site.declaration import Label
from gisrisk.site.site import Site

FORMULAS = (*RELEASES, *FLAMES, *BLASTS)

# Checks, searches and comparisons of rival fires, whose trial figures are no part of the scenario.
_ASIDE = (
    vessels.Vessel.frequencies,
    vessels.Vessel.warn_of_doubts,
    vessels.Vessel._after_burst,
    phases.state_of,
    pipes.warn_of_an_idle_flow,
    pipes._warn_of_joints,
    profiles._safe_distances_m,
    tanks._roof_fires,
    flashback.harms_beyond_its_cloud,
)

_FREQUENCY = Label(
    "Frequency of the scenario, from its event's and its chance in the tree",
    "Частота сценария по частоте события и вероятности исхода в дереве",
)


def fire_steps(site: Site, scenario: Scenario) -> list[Step]:
    """From the frequency and the release to the size of the fire."""
    # New contents and releases have empty caches, so that every call is made again.
    with recording(FORMULAS, _ASIDE) as released:
        events = list(events_of(Contents(site, scenario.source), only=scenario.event))
    event, burnt = next(_burning_as(scenario, events))
    given = Quantity("F_i", event.frequency, "1/year"), Quantity("E_j", scenario.frequency / event.frequency)
    frequency = Step("2", _FREQUENCY, "F_i·E_j", given, Quantity("Q_j", scenario.frequency, "1/year"))
    return list(dict.fromkeys([frequency, *released, *burnt]))


def clouds_of(site: Site, scenario: Scenario) -> list[clouds._Cloud]:
    """The cloud at each place of a flash fire or an explosion."""
    event, _ = next(_burning_as(scenario, list(events_of(Contents(site, scenario.source), only=scenario.event))))
    fire = event.event_tree.fires[scenario.fire]
    assert isinstance(fire, partial)
    return clouds._clouds(*fire.args)[0]


def _burning_as(scenario: Scenario, events: list[Event]) -> Iterator[tuple[Event, list[Step]]]:
    """Leaks above and below a vessel's level share a name, so the fire tells which is the scenario's."""
    for event in events:
        if any(branch.fire == scenario.fire for branch in event.event_tree.tree):
            with recording(FORMULAS, _ASIDE) as steps:
                fire = event.event_tree.fires[scenario.fire]()
            if fire.quantities == scenario.quantities:
                yield event, steps


def harm_steps(profile: Profile, distance_m: float, wind_ms: float = 0.0) -> list[Step]:
    """From the fire to the chance of death. Of a row of cylinders, only the first is worked."""
    with recording(FORMULAS, _ASIDE) as steps:
        fatality_probability(profile.probit(np.array([distance_m]), (wind_ms,)))
    first = {(step.name, step.expression): step for step in reversed(steps)}
    return [step for step in steps if first[step.name, step.expression] is step]
