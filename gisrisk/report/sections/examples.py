"""The worked examples of section 4: the fewest traces that show every kind of fire and every formula of a release."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from gisrisk.assessment.contributions.trace import ScenarioTrace, nearest_point_source, trace_scenario
from gisrisk.assessment.hazards import reaches_m
from gisrisk.footprints.profile import CALM
from gisrisk.footprints.severity import widest_profile
from gisrisk.footprints.surroundings import Surroundings
from gisrisk.norms.frequencies import hole_mm
from gisrisk.report.document import Cell, Math
from gisrisk.report.draft import Draft
from gisrisk.report.findings import importance
from gisrisk.report.locale import ReportLocale
from gisrisk.report.sections.layers import substance_name
from gisrisk.scenarios.scenario import Scenario
from gisrisk.scenarios.trace import Quantity, Step, fire_steps

_EXAMPLE_LETHALITY = 0.1
_LATIN = {"_НКПР": "_LFL", "_обв": "_bund", "_пл": "_flame", "_пр": "_red", "_сг": "_c", "_п": "_v", "_н": "_sat"}
_LATIN |= {"_р": "_s", "_к": "_b", "_б": "_safe"}


def write(draft: Draft, scenarios: Sequence[Scenario]) -> None:
    locale, surroundings = draft.locale, draft.findings.surroundings
    draft.heading(2, "examples.heading")
    draft.text("examples.how")
    draft.add(Math(locale("examples.constants")))
    kinds_traced = set()
    for scenario in _chosen(draft, scenarios):
        fire, event, source = locale(f"fire.{scenario.fire}"), locale.event(scenario.event), scenario.source
        draft.heading(3, "examples.title", fire=fire, source=source.name)
        case = locale("examples.case", event=event, substance=substance_name(draft, source.substance))
        if kind_of(scenario) in kinds_traced:
            draft.add(f"{case} {locale('examples.as_above')}")
            rows = [_row(locale, step) for step in fire_steps(draft.site, scenario)]
        else:
            x, y = _example_point(scenario, surroundings)
            draft.add(f"{case} {locale('examples.point', x=f'{x:.0f}', y=f'{y:.0f}')}")
            rows = list(_rows(locale, trace_scenario(draft.site, scenario, surroundings, x, y)))
        draft.table("examples.steps", rows, fire=fire, source=source.name)
        kinds_traced.add(kind_of(scenario))


def kind_of(scenario: Scenario) -> str:
    """Returns the kind of fire by which plots and examples are chosen. Horizontal and vertical jets count as two."""
    return scenario.fire if scenario.outcome == "jet_fire" else scenario.outcome


def _chosen(draft: Draft, scenarios: Sequence[Scenario]) -> Iterator[Scenario]:
    """Picks scenarios greedily, until every kind of fire and every numbered formula has been shown."""
    candidates: dict[tuple, Scenario] = {}
    for each in sorted(scenarios, key=importance, reverse=True):
        source = each.source
        event = "leak" if hole_mm(each.event) else each.event
        release = source.layer, getattr(source, "kind", ""), source.substance, event
        candidates.setdefault((*release, each.fire, *each.quantities), each)
    shows = [
        (each, {kind_of(each), *(step.number for step in fire_steps(draft.site, each) if step.number)})
        for each in candidates.values()
    ]
    kinds, shown = {kind_of(each) for each in scenarios}, set[str]()

    def preference(pair: tuple[Scenario, set[str]]) -> tuple[bool, bool, int]:
        """Prefers a new kind of fire, then a point source, which is easier to check by hand, then more new formulas."""
        return bool(pair[1] & kinds - shown), shapely.get_dimensions(pair[0].source.geometry) != 1, len(pair[1] - shown)

    while shows := [pair for pair in shows if pair[1] - shown]:
        scenario, new = max(shows, key=preference)
        shown |= new
        yield scenario


def _example_point(scenario: Scenario, surroundings: Surroundings) -> tuple[float, float]:
    """Returns a point downwind where the probability of fatality is about 0.1, or one inside a flash fire."""
    wind_case = max(surroundings.wind_cases, key=lambda wind_case: wind_case.share, default=None)
    bearing = math.radians(wind_case.towards_deg if wind_case else 0)
    start = shapely.get_coordinates(scenario.source.geometry.representative_point())[0]
    profile, heading = widest_profile(scenario.footprint), np.array([math.sin(bearing), math.cos(bearing)])
    reach_m = np.nan_to_num(reaches_m("lethality", [profile], [_EXAMPLE_LETHALITY], CALM)[profile][0]) if profile else 0

    def is_near(along_m: float) -> bool:
        x, y = (start + along_m * heading)[:, None]
        point_source = nearest_point_source(scenario.footprint, x[0], y[0])
        return bool(
            point_source.origin.distance(x, y)[0] <= reach_m
            or (point_source.lethal and not point_source.lethal.distance(x, y)[0])
        )

    near_m, far_m = 0.0, 16.0
    while is_near(far_m):
        near_m, far_m = far_m, 2 * far_m
    while far_m - near_m > 1:
        middle_m = (near_m + far_m) / 2
        near_m, far_m = (middle_m, far_m) if is_near(middle_m) else (near_m, middle_m)
    x, y = (start + (far_m + 1 if profile else 0.8 * near_m) * heading).round().tolist()
    return x, y


def _rows(locale: ReportLocale, trace: ScenarioTrace) -> Iterator[list[Cell]]:
    parts = (
        (locale("examples.fire"), trace.fire),
        (locale("examples.at_point"), trace.at_point),
        (locale("examples.in_wind", speed=locale.number(trace.wind_ms)), trace.in_wind),
    )
    for title, steps in parts:
        if steps:
            yield [title]
            yield from (_row(locale, step) for step in steps)
    yield [locale("examples.total")]
    if trace.weather:
        terms = (_weather_term(locale, each.share, each.lethality, each.speed_ms) for each in trace.weather)
        mean = Quantity("Q_d", sum(each.share * each.lethality for each in trace.weather))
        yield [locale("examples.weather"), " + ".join(terms), _notation(locale, _equation(locale, mean))]
    yield from (_row(locale, step) for step in trace.total)


def _weather_term(locale: ReportLocale, share: float, lethality: float, speed_ms: float) -> str:
    factors = (f"({each})" if "<" in each else each for each in (locale.number(share, 4), locale.number(lethality, 4)))
    wind = locale("examples.wind" if speed_ms else "examples.upright", speed=locale.number(speed_ms))
    return f"{'·'.join(factors)} {wind}"


def _row(locale: ReportLocale, step: Step) -> list[Cell]:
    expression = step.expression and f"{step.result.symbol} = {step.expression.replace('.', locale.decimal('.'))}"
    given = "; ".join(_equation(locale, quantity) for quantity in step.given)
    name = f"{locale(step.name)} ({step.number})" if step.number else locale(step.name)
    quantities = "\n".join(filter(None, (expression, given)))
    return [name, _notation(locale, quantities), _notation(locale, _equation(locale, step.result))]


def _equation(locale: ReportLocale, quantity: Quantity) -> str:
    value = locale.number(quantity.value, 5)
    parts = quantity.symbol, "" if value.startswith("<") else "=", value, locale.unit(quantity.unit)
    return "\u00a0".join(filter(None, parts))


def _notation(locale: ReportLocale, text: str) -> Math:
    """Marks text as a formula. The English report gets Latin subscripts for the order's Russian ones."""
    for russian, latin in _LATIN.items() if locale.lang == "en" else ():
        text = text.replace(russian, latin)
    return Math(text)
