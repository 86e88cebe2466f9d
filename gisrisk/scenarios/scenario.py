"""A scenario: one way in which an event ends in fire."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from gisrisk.footprints.footprint import Footprint
from gisrisk.site.features import Source


@dataclass(frozen=True)
class Scenario:
    """`frequency` is per year. `working` holds the main quantities behind the footprint, named with their units."""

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
    """What the field needs of them."""
    return [(scenario.frequency, scenario.footprint) for scenario in scenarios]
