"""Section 4: released masses, the effects of fires against distance, and the worked examples."""

from collections import defaultdict
from collections.abc import Iterator
from math import isnan

import numpy as np

from gisrisk.assessment.hazards import reaches_m
from gisrisk.footprints.severity import flame_reach_m, lethal_area_m2, widest_profile
from gisrisk.grouping import group_by
from gisrisk.report.draft import Draft, Row
from gisrisk.report.figures.plots import harm_plot, mass_plot
from gisrisk.report.sections import examples
from gisrisk.report.sections.events import note_unlisted, numbered
from gisrisk.scenarios.scenario import Scenario

_CURVES, _BARS = 5, 12
_CLOUD_FIRES = ("explosion", "flash_fire")
_LETHALITIES = (0.5, 0.01)
_RELEASE = ("rate_kg_s", "released_kg", "airborne_share", "overtopping", "pool_area_m2", "cloud_kg")
_FLAME = ("flame_diameter_m", "flame_length_m", "emissive_power_kw_m2")
_CLOUD = ("flammable_radius_m", "flame_length_m", "regime", "flame_speed_ms", "energy_j")


def write(draft: Draft) -> None:
    draft.heading(1, "fields.heading")
    if not draft.assessment.scenarios:
        draft.text("fields.none")
        return
    everything = [scenario for group in draft.findings.source_groups for scenario in group.scenarios]
    masses = {(each.source.name, each.event): each for each in everything if "released_kg" in each.quantities}
    if masses:
        draft.subsection("fields.masses")
        largest = sorted(masses.values(), key=lambda each: -each.quantities["released_kg"])[:_BARS]
        bars = [(_name(draft, each), each.quantities["released_kg"]) for each in largest]
        draft.picture("fields.mass_figure", mass_plot(bars, draft.locale))
        draft.table("fields.releases", _release_rows(draft))
        note_unlisted(draft)

    draft.subsection("fields.harm")
    _plots(draft, everything)
    draft.table("fields.flames", _fire_rows(draft, _FLAME, "heat_flux", 4.0, is_cloud=False))
    draft.table("fields.clouds", _fire_rows(draft, _CLOUD, "overpressure", 5.0, is_cloud=True))
    note_unlisted(draft)
    examples.write(draft, everything)


def _name(draft: Draft, scenario: Scenario) -> tuple[str, str]:
    return scenario.source.name, draft.locale.event(scenario.event)


def _release_rows(draft: Draft) -> Iterator[Row]:
    for names, scenarios in numbered(draft):
        releases: dict[tuple, dict[str, float]] = defaultdict(dict)
        for _, each in scenarios:
            if "released_kg" in each.quantities:
                releases[each.event, each.quantities.get("rate_kg_s")].update(each.quantities)
        if releases:
            yield [names]
        for (event, _), quantities in releases.items():
            yield [draft.locale.event(event), *map(quantities.get, _RELEASE)]


def _plots(draft: Draft, scenarios: list[Scenario]) -> None:
    for kind, own in group_by(scenarios, examples.kind_of).items():
        curves = [(_name(draft, each), each) for each in plotted(own)]
        figure = harm_plot(curves, draft.findings.surroundings.speeds_ms, draft.locale)
        draft.picture("fields.harm_figure", figure, fire=draft.locale(f"fire.{kind}"))


def plotted(scenarios: list[Scenario]) -> list[Scenario]:
    """Returns the scenarios to plot: those with the largest and smallest lethal area, and some evenly between."""
    largest_first = sorted(((lethal_area_m2(each.footprint), each) for each in scenarios), key=lambda pair: -pair[0])
    ranked = [alike[0][1] for alike in group_by(largest_first, lambda pair: f"{pair[0]:.2g}").values()]
    return [ranked[at] for at in sorted({round(step * (len(ranked) - 1) / (_CURVES - 1)) for step in range(_CURVES)})]


def _fire_rows(draft: Draft, quantities: tuple[str, ...], effect: str, level: float, is_cloud: bool) -> Iterator[Row]:
    locale, speeds_ms = draft.locale, draft.findings.surroundings.speeds_ms
    for names, scenarios in numbered(draft):
        own = [(number, each) for number, each in scenarios if (each.outcome in _CLOUD_FIRES) == is_cloud]
        profiles = [widest_profile(each.footprint) for _, each in own]
        to_level = reaches_m(effect, filter(None, profiles), [level], speeds_ms)
        to_death = reaches_m("lethality", filter(None, profiles), _LETHALITIES, speeds_ms)
        if own:
            yield [names]
        for (number, scenario), profile in zip(own, profiles, strict=True):
            reaches = [*to_level[profile], *to_death[profile]] if profile else [float("nan")] * 3
            if not is_cloud:
                reaches[1:] = np.fmax(reaches[1:], _flame_reaches_m(scenario))
            figures = [*map(scenario.quantities.get, quantities), *(None if isnan(each) else each for each in reaches)]
            yield [number, locale(f"fire.{scenario.fire}"), *figures]


def _flame_reaches_m(scenario: Scenario) -> list[float]:
    """Returns the flame's length for each level of fatality that a horizontal jet's direct impingement reaches."""
    reach_m, share = flame_reach_m(scenario.footprint), scenario.footprint.sector_deg / 360
    return [reach_m if reach_m and share >= level else float("nan") for level in _LETHALITIES]
