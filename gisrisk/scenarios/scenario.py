"""A scenario: one outcome of one initiating event."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from gisrisk.footprints.footprint import Footprint
from gisrisk.site.features import Source


@dataclass(frozen=True)
class Scenario:
    """A fire or explosion with its frequency per year. `quantities` are its main figures, named with their units."""

    source: Source
    event: str
    outcome: str
    frequency: float
    footprint: Footprint
    quantities: Mapping[str, float]
    fire: str = ""
    """The outcome in more detail, such as `horizontal_jet` for a `jet_fire`."""
    reference: str = ""
    """Where the frequency or tree comes from, if it is the user's own."""


def fires_of(scenarios: Iterable[Scenario]) -> list[tuple[float, Footprint]]:
    """Returns the frequency and footprint of each scenario, which is all that the field needs."""
    return [(scenario.frequency, scenario.footprint) for scenario in scenarios]
