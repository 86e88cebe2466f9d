"""The worked calculations: the fewest that show every kind of fire, and every numbered formula of the releases."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from gisrisk.assessment.contributions.trace import ScenarioTrace, nearest_point_source, work
from gisrisk.assessment.effects.hazards import reaches_m
from gisrisk.footprints.profile import CALM
from gisrisk.footprints.severity import widest_profile
from gisrisk.footprints.surroundings import Surroundings
from gisrisk.norms.frequencies import hole_mm
from gisrisk.report.document import Cell, Math
from gisrisk.report.draft import Draft
from gisrisk.report.findings import weight
from gisrisk.report.locale import ReportLocale
from gisrisk.report.sections.layers import substance_name
from gisrisk.scenarios.scenario import Scenario
from gisrisk.scenarios.trace.recorder import Quantity, Step
from gisrisk.scenarios.trace.replay import fire_steps
from gisrisk.writers.wording import decimal

_TELLING_LETHALITY = 0.1
_LATIN = {"_НКПР": "_LFL", "_обв": "_bund", "_пл": "_flame", "_пр": "_red", "_сг": "_c", "_п": "_v", "_н": "_sat"}
_LATIN |= {"_р": "_s", "_к": "_b", "_б": "_safe"}


def write(draft: Draft, scenarios: Sequence[Scenario]) -> None:
    say, surroundings = draft.locale, draft.findings.surroundings
    draft.heading(2, "examples.heading")
    draft.text("examples.how")
    draft.add(Math(say("examples.constants")))
    kinds_worked = set()
    for scenario in _chosen(draft, scenarios):
        fire, event, source = say(f"fire.{scenario.fire}"), say.event(scenario.event), scenario.source
        draft.heading(3, "examples.title", fire=fire, source=source.name)
        case = say("examples.case", event=event, substance=substance_name(draft, source.substance))
        if kind_of(scenario) in kinds_worked:
            draft.add(f"{case} {say('examples.as_above')}")
            rows = [_row(say, step) for step in fire_steps(draft.site, scenario)]
        else:
            x, y = _telling_point(scenario, surroundings)
            draft.add(f"{case} {say('examples.point', x=f'{x:.0f}', y=f'{y:.0f}')}")
            rows = list(_rows(say, work(draft.site, scenario, surroundings, x, y)))
        draft.table("examples.steps", rows, fire=fire, source=source.name)
        kinds_worked.add(kind_of(scenario))


def kind_of(scenario: Scenario) -> str:
    return scenario.fire if scenario.outcome == "jet_fire" else scenario.outcome


def _chosen(draft: Draft, scenarios: Sequence[Scenario]) -> Iterator[Scenario]:
    candidates: dict[tuple, Scenario] = {}
    for each in sorted(scenarios, key=weight, reverse=True):
        source = each.source
        release = (
            source.layer,
            getattr(source, "kind", ""),
            source.substance,
            "leak" if hole_mm(each.event) else each.event,
        )
        candidates.setdefault((*release, each.fire, *each.quantities), each)
    shows = [
        (each, {kind_of(each), *(step.number for step in fire_steps(draft.site, each) if step.number)})
        for each in candidates.values()
    ]
    kinds, shown = {kind_of(each) for each in scenarios}, set[str]()

    def merit(pair: tuple[Scenario, set[str]]) -> tuple[bool, bool, int]:
        """A source in one place is the easier to check by hand."""
        return bool(pair[1] & kinds - shown), shapely.get_dimensions(pair[0].source.geometry) != 1, len(pair[1] - shown)

    while shows := [pair for pair in shows if pair[1] - shown]:
        scenario, new = max(shows, key=merit)
        shown |= new
        yield scenario


def _telling_point(scenario: Scenario, surroundings: Surroundings) -> tuple[float, float]:
    """Down the commonest wind, where death is neither certain nor negligible; within the zone, for a flash fire."""
    wind_case = max(surroundings.wind_cases, key=lambda wind_case: wind_case.share, default=None)
    bearing = math.radians(wind_case.towards_deg if wind_case else 0)
    start = shapely.get_coordinates(scenario.source.geometry.representative_point())[0]
    profile, heading = widest_profile(scenario.footprint), np.array([math.sin(bearing), math.cos(bearing)])
    reach_m = np.nan_to_num(reaches_m("lethality", [profile], [_TELLING_LETHALITY], CALM)[profile][0]) if profile else 0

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


def _rows(say: ReportLocale, worked: ScenarioTrace) -> Iterator[list[Cell]]:
    parts = (
        (say("examples.fire"), worked.fire),
        (say("examples.at_point"), worked.at_point),
        (say("examples.in_wind", speed=say.number(worked.wind_ms)), worked.in_wind),
    )
    for title, steps in parts:
        if steps:
            yield [title]
            yield from (_row(say, step) for step in steps)
    yield [say("examples.total")]
    if worked.weather:
        terms = (
            f"{say.number(each.share, 4)}·{say.number(each.lethality, 4)} "
            + (f"({say.number(each.speed_ms)}\u00a0{say.unit('m/s')})" if each.speed_ms else say("examples.upright"))
            for each in worked.weather
        )
        mean = Quantity("Q_d", sum(each.share * each.lethality for each in worked.weather))
        yield [say("examples.weather"), " + ".join(terms), _notation(say, _stated(say, mean))]
    yield from (_row(say, step) for step in worked.total)


def _row(say: ReportLocale, step: Step) -> list[Cell]:
    expression = step.expression and f"{step.result.symbol} = {decimal(step.expression, say.lang)}"
    given = "; ".join(_stated(say, quantity) for quantity in step.given)
    name = f"{say(step.name)} ({step.number})" if step.number else say(step.name)
    quantities = "\n".join(filter(None, (expression, given)))
    return [name, _notation(say, quantities), _notation(say, _stated(say, step.result))]


def _stated(say: ReportLocale, quantity: Quantity) -> str:
    parts = quantity.symbol, "=", say.number(quantity.value, 5), say.unit(quantity.unit)
    return "\u00a0".join(filter(None, parts))


def _notation(say: ReportLocale, text: str) -> Math:
    for russian, latin in _LATIN.items() if say.lang == "en" else ():
        text = text.replace(russian, latin)
    return Math(text)
