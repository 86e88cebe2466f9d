"""The risk at one point, scenario by scenario, straight from the formulas."""

from collections.abc import Sequence
from typing import Any, NotRequired, TypedDict

import numpy as np
import shapely

from gisrisk.field import direct
from gisrisk.footprints.surroundings import Surroundings
from gisrisk.scenarios.scenario import Scenario

_SUSPICIOUSLY_FAR_M = 50_000


class Contribution(TypedDict):
    """`risk` is `frequency`, per year, times `lethality`. `working` holds the scenario's main quantities."""

    source: str
    event: str
    outcome: str
    fire: str
    frequency: float
    lethality: float
    risk: float
    working: dict[str, float]


class Explanation(TypedDict):
    """Contributions run from the greatest to the least, and add up to `potential_risk`."""

    x: float
    y: float
    potential_risk: float
    contributions: list[Contribution]
    warnings: list[str]
    worked: NotRequired[dict[str, Any]]
    """The full working of one contribution, if it was asked for."""


def explain(scenarios: Sequence[Scenario], surroundings: Surroundings, x: float, y: float) -> Explanation:
    return ranked(scenarios, surroundings, x, y)[0]


def ranked(
    scenarios: Sequence[Scenario], surroundings: Surroundings, x: float, y: float
) -> tuple[Explanation, list[Scenario]]:
    """The explanation, and the scenarios in the order of its contributions."""
    contributions = []
    for scenario in scenarios:
        lethality = float(direct.lethality(scenario.footprint, surroundings, np.array([x]), np.array([y]))[0])
        contributions.append(
            Contribution(
                source=scenario.source.name,
                event=scenario.event,
                outcome=scenario.outcome,
                fire=scenario.fire,
                frequency=scenario.frequency,
                lethality=lethality,
                risk=scenario.frequency * lethality,
                working=dict(scenario.quantities),
            )
        )
    order = sorted(range(len(scenarios)), key=lambda index: -contributions[index]["risk"])
    contributions = [contributions[index] for index in order]
    total = sum(part["risk"] for part in contributions)
    found = Explanation(x=x, y=y, potential_risk=total, contributions=contributions, warnings=_remarks(scenarios, x, y))
    return found, [scenarios[index] for index in order]


def _remarks(scenarios: Sequence[Scenario], x: float, y: float) -> list[str]:
    """A point in degrees, or with north first, would get a reassuring zero."""
    distances_m = shapely.distance([scenario.source.geometry for scenario in scenarios], shapely.Point(x, y))
    if distances_m.min(initial=np.inf) < _SUSPICIOUSLY_FAR_M or not scenarios:
        return []
    source = scenarios[distances_m.argmin()].source
    east, north = shapely.get_coordinates(source.geometry)[0]
    return [
        f'The point is {distances_m.min() / 1000:,.0f} km from the nearest source, "{source.name}" at '
        f"{east:.0f},{north:.0f}. Give east, then north, in the results' coordinate system."
    ]
