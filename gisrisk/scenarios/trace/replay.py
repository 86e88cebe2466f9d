"""Calculates one scenario again, recording its steps."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from gisrisk.footprints.profile import Profile, fatality_probability
from gisrisk.i18n import Text
from gisrisk.physics.recording import record, recording
from gisrisk.scenarios.contents import Contents
from gisrisk.scenarios.events import Event, events_of
from gisrisk.scenarios.outcomes import clouds
from gisrisk.scenarios.scenario import Scenario
from gisrisk.scenarios.trace.steps import Quantity, Step, steps_from
from gisrisk.site.site import Site


def fire_steps(site: Site, scenario: Scenario) -> list[Step]:
    """Returns the steps from the frequency and the release to the size of the fire."""
    # New contents and releases have empty caches, so that every call is made again.
    with recording() as released:
        events = list(events_of(Contents(site, scenario.source), only=scenario.event))
    event, burnt = next(_matching_events(scenario, events))
    given = Quantity("F_i", event.frequency, "1/year"), Quantity("E_j", scenario.frequency / event.frequency)
    frequency = Step("2", Text("step.frequency"), "F_i·E_j", given, Quantity("Q_j", scenario.frequency, "1/year"))
    return list(dict.fromkeys([frequency, *steps_from(released), *burnt]))


def clouds_of(site: Site, scenario: Scenario) -> list[clouds._Cloud]:
    """Returns the cloud at each place of a flash fire or an explosion."""
    event, _ = next(_matching_events(scenario, list(events_of(Contents(site, scenario.source), only=scenario.event))))
    fire = event.event_tree.fires[scenario.fire]
    assert isinstance(fire, partial)
    return clouds._clouds(*fire.args)[0]


def _matching_events(scenario: Scenario, events: list[Event]) -> Iterator[tuple[Event, list[Step]]]:
    """Yields the event whose outcome is the scenario's, with the steps of that outcome.

    Leaks above and below a vessel's level share a name, so their quantities tell them apart.
    """
    for event in events:
        if any(branch.fire == scenario.fire for branch in event.event_tree.branches):
            with recording() as records:
                fire = event.event_tree.fires[scenario.fire]()
            if fire.quantities == scenario.quantities:
                yield event, steps_from(records)


def harm_steps(profile: Profile, distance_m: float, wind_ms: float = 0.0) -> list[Step]:
    """Returns the steps from the fire to the probability of fatality. Of a row of cylinders, the first is shown."""
    with recording() as records:
        probit = profile.probit(np.array([distance_m]), (wind_ms,))
        record("fatality_probability", fatality_probability(probit), probit)
    steps = steps_from(records)
    first = {(step.name, step.expression): step for step in reversed(steps)}
    return [step for step in steps if first[step.name, step.expression] is step]
